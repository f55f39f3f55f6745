#include "spool.hpp"

#include <cstring>
#include <fstream>

#include "writers/staging.hpp"

namespace ngspm::program {
namespace {

// A file is a checksum, the count of unreached nodes, and each layer after its length.
void append(std::string& bytes, std::size_t number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

std::size_t take(std::string_view& bytes) {
  std::size_t number = 0;
  std::memcpy(&number, bytes.data(), sizeof number);
  bytes.remove_prefix(sizeof number);
  return number;
}

}  // namespace

Spool::Spool(const std::string& output, std::size_t fingerprint)
    : folder_(detail::Staging::kept_folder(output)), fingerprint_(fingerprint) {}

void Spool::store(std::size_t source, const Entry& entry) const {
  std::string bytes;
  append(bytes, 0);
  append(bytes, entry.unreached);
  for (const std::string& layer : entry.layers) {
    append(bytes, layer.size());
    bytes += layer;
  }
  const std::size_t checksum =
      std::hash<std::string_view>()(std::string_view(bytes).substr(sizeof checksum)) ^ fingerprint_;
  std::memcpy(bytes.data(), &checksum, sizeof checksum);
  std::error_code ignored;
  std::filesystem::create_directories(folder_, ignored);
  try {
    detail::write_bytes(folder_ / std::to_string(source), bytes);
  } catch (...) {
    std::filesystem::remove(folder_ / std::to_string(source), ignored);
    throw;
  }
}

std::optional<Spool::Entry> Spool::load(std::size_t source) const {
  std::ifstream file(folder_ / std::to_string(source), std::ios::binary | std::ios::ate);
  if (!file) return std::nullopt;
  std::string bytes(file.tellg(), '\0');
  file.seekg(0).read(bytes.data(), std::ssize(bytes));
  std::string_view left = bytes;
  if (left.size() < 2 * sizeof(std::size_t)) return std::nullopt;
  const std::size_t checksum = take(left);
  if (checksum != (std::hash<std::string_view>()(left) ^ fingerprint_)) return std::nullopt;
  Entry entry{take(left), {}};
  while (!left.empty()) {
    const std::size_t length = take(left);
    entry.layers.emplace_back(left.substr(0, length));
    left.remove_prefix(length);
  }
  return entry;
}

}  // namespace ngspm::program
