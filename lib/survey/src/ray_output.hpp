#pragma once

#include <fstream>
#include <ngspm/survey.hpp>

#include "output/staging.hpp"
#include "output/vector_writer.hpp"

namespace ngspm::detail {

/// The columns that every table of rays has. The status is the last.
VectorWriter::Fields ray_fields(const std::string& source, const std::string& receiver,
                                const Ray& ray);

/// A CSV table of rays, or their paths in a vector file.
class RayOutput {
 public:
  /// The table goes to `stream` if there is one, and `path` then only names it in messages.
  /// Every ray has fields of the same names and types as `fields`.
  RayOutput(std::string path, std::ostream* stream, const Grid& grid,
            const VectorWriter::Fields& fields, const Metadata& metadata, const RayFiles& files,
            const Protection& protection);

  bool has_paths() const { return paths_.has_value(); }
  void add(const VectorWriter::Fields& fields, const std::vector<Point>& path);

  /// Returns what is then to be put in place.
  std::vector<Staging*> close();

 private:
  void add_row(const std::vector<Value>& values);

  std::string path_;
  std::optional<Staging> staging_;
  std::ofstream file_;
  std::ostream& table_;
  std::optional<VectorWriter> paths_;
};

}  // namespace ngspm::detail
