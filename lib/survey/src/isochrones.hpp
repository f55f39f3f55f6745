#pragma once

#include <ngspm/survey.hpp>

#include "output/staging.hpp"
#include "output/vector_writer.hpp"

namespace ngspm::detail {

/// A vector file of lines of equal time. A volume's lines are drawn at each of its depths.
class Isochrones {
 public:
  Isochrones(const TableFiles& files, Grid grid, const Protection& protection,
             const Metadata& metadata);

  /// Without an interval, the first map decides on one that gives it 8 to 20 lines.
  void add(const std::string& source, std::span<const float> times);
  void close();
  Staging& staging() { return staging_; }

 private:
  std::string path_;
  Grid grid_;
  std::optional<double> interval_;
  Staging staging_;
  std::unique_ptr<VectorWriter> writer_;
};

}  // namespace ngspm::detail
