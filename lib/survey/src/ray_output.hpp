#pragma once

#include <fstream>

#include "job.hpp"
#include "output/vector_writer.hpp"

namespace ngspm::detail {

/// A CSV table of rays, or their paths in a vector file.
class RayOutput {
 public:
  /// The table goes to `stream` if there is one, and `path` then only names it in messages.
  RayOutput(std::string path, std::ostream* stream, const Job& job, const RayFiles& files,
            const Protection& protection);

  void add(const std::string& source, const std::string& receiver, const Ray& ray);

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
