#include "spool.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cstring>
#include <fstream>

#include "media/field_reader.hpp"

namespace ngspm::detail {
namespace {

// A file is a checksum of the rest, the count of unreached nodes, the solve's counts, and each
// layer after its length.
template <class Plain>
void append(std::string& bytes, const Plain& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class Plain>
Plain take(std::string_view& bytes) {
  Plain value{};
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes.remove_prefix(sizeof value);
  return value;
}

/// xxHash is the same in every build, so any machine can check what another wrote.
template <class Values>
std::uint64_t hash(const Values& values, std::uint64_t seed) {
  return XXH3_64bits_withSeed(values.data(), values.size() * sizeof values[0], seed);
}

/// Differs if any time would.
std::uint64_t fingerprint_of(const Job& job) {
  const Layout layout = layout_of(job.grid());
  const SurveyOptions& options = job.options();
  std::string words = text(
      version(), static_cast<int>(options.method), static_cast<int>(options.wave), options.max_time,
      layout.crs, layout.planar, layout.sphere_radius, layout.x_per_row, layout.y_per_column);
  std::uint64_t result = 0;
  for (const Coordinate& axis : layout.axes) {
    words += text(axis.units, axis.up);
    result = hash(axis.values, result);
  }
  for (const Parameter parameter : job.model().parameters()) {
    words += name_of(parameter);
    result = hash(job.model().values(parameter), result);
  }
  for (const Place& source : job.sources()) {
    words += text(static_cast<int>(source.kind), " ", source.delay);
    for (const std::vector<Point>& part : source.parts) result = hash(part, result);
    if (source.times)
      result = hash(FieldReader(*source.times, job.grid(), "times").copy(job.grid()), result);
  }
  return hash(words, result);
}

}  // namespace

Spool::Spool(const std::string& output, const Job& job, const std::string& packing)
    : folder_(Staging::kept_folder(output)), fingerprint_(hash(packing, fingerprint_of(job))) {}

void Spool::store(std::size_t source, const Entry& entry) const {
  std::string bytes;
  append(bytes, std::uint64_t{0});
  append(bytes, entry.unreached);
  append(bytes, entry.counts);
  for (const std::string& layer : entry.layers) {
    append(bytes, layer.size());
    bytes += layer;
  }
  const std::uint64_t checksum =
      hash(std::string_view(bytes).substr(sizeof checksum), fingerprint_);
  std::memcpy(bytes.data(), &checksum, sizeof checksum);
  std::error_code ignored;
  std::filesystem::create_directories(folder_, ignored);
  try {
    write_bytes(folder_ / std::to_string(source), bytes);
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
  if (left.size() < sizeof(std::uint64_t)) return std::nullopt;
  const auto checksum = take<std::uint64_t>(left);
  if (checksum != hash(left, fingerprint_)) return std::nullopt;
  Entry entry{take<std::size_t>(left), take<Traveltimes::Counts>(left), {}};
  while (!left.empty()) {
    const auto length = take<std::size_t>(left);
    entry.layers.emplace_back(left.substr(0, length));
    left.remove_prefix(length);
  }
  return entry;
}

}  // namespace ngspm::detail
