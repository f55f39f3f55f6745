#pragma once

#include <cstdint>
#include <filesystem>

#include "job.hpp"

namespace ngspm::detail {

/// Finished maps on disk, a file per source, until the output is put together from them. They let a
/// killed run resume, and carry the maps from a cluster's processes to the first.
class Spool {
 public:
  struct Entry {
    std::size_t unreached = 0;
    Traveltimes::Counts counts;
    std::vector<std::string> layers;  ///< packed
  };

  /// Entries count only if they were stored with the same fingerprint.
  Spool(const std::string& output, std::uint64_t fingerprint);

  void store(std::size_t source, const Entry& entry) const;

  /// Nothing unless it is there, whole and of this run's making.
  std::optional<Entry> load(std::size_t source) const;

 private:
  std::filesystem::path folder_;
  std::uint64_t fingerprint_;
};

}  // namespace ngspm::detail
