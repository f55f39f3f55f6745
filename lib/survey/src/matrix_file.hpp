#pragma once

#include <fstream>

#include "dataset/provenance.hpp"
#include "output/staging.hpp"
#include "phases/ray_rows.hpp"

namespace ngspm::detail {

/// A sensitivity matrix in Matrix Market's coordinate format, written some rows at a time.
class MatrixFile {
 public:
  /// `row` says what a row stands for.
  MatrixFile(const std::string& path, Parameter parameter, const std::string& row,
             const Protection& protection, const Metadata& metadata);

  void append(const SparseRows& rows);

  /// Returns what is then to be put in place.
  Staging* close();

 private:
  std::string sizes() const;

  std::string path_;
  Staging staging_;
  std::ofstream file_;
  std::streampos sizes_at_;
  Eigen::Index rows_ = 0, columns_ = 0, entries_ = 0;
};

}  // namespace ngspm::detail
