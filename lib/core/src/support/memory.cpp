#include "support/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>

#include "support/text.hpp"

namespace ngspm::detail {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr double kUnlimited = std::numeric_limits<double>::infinity();

/// The number after `label` in one of the kernel's tables; without a label, its first number.
double number_in(const std::string& path, const std::string& label, double otherwise) {
  std::ifstream file(path);
  for (std::string word; !label.empty() && file >> word && word != label;) {
  }
  double value = 0;
  return file >> value ? value : otherwise;
}

double left_by_limit(int resource, const std::string& used) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return kUnlimited;
  return static_cast<double>(limit.rlim_cur) - 1024 * number_in("/proc/self/status", used, 0);
}

/// Containers and batch schedulers cap memory through the process's control group or a parent.
double left_by_control_groups() {
  std::ifstream groups("/proc/self/cgroup");
  std::string line;
  while (std::getline(groups, line) && !line.starts_with("0::")) {
  }
  std::string group = line.starts_with("0::") ? line.substr(3) : "";
  for (double left = kUnlimited;; group.erase(group.rfind('/'))) {
    const std::string folder = "/sys/fs/cgroup" + group;
    left = std::min(left, number_in(folder + "/memory.max", "", kUnlimited) -
                              number_in(folder + "/memory.stat", "anon", 0));
    if (group.find('/') == std::string::npos) return left;
  }
}

std::string gigabytes(double bytes) {
  return text(std::round(std::max(bytes, 0.0) / 1e7) / 100, " GB");
}

}  // namespace

double available_memory() {
  const double free = 1024 * (number_in("/proc/meminfo", "MemAvailable:", kUnlimited) +
                              number_in("/proc/meminfo", "SwapFree:", 0));
  return std::min({free, left_by_control_groups(), left_by_limit(RLIMIT_AS, "VmSize:"),
                   left_by_limit(RLIMIT_DATA, "VmData:")});
}

void require_memory(double bytes, const std::string& purpose) {
  if (bytes < 64e6) return;  // not worth the files' reading in an inversion loop
  const double left = available_memory();
  if (bytes > left) {
    throw OutOfMemory(text(purpose, " needs ", gigabytes(bytes), " of memory, and ",
                           gigabytes(left), " is available; use a smaller or coarser grid"));
  }
}

void* allocate_pages(std::size_t bytes) {
  const std::size_t alignment = bytes > 2 * kHugePage ? kHugePage : 64,
                    whole = (bytes + alignment - 1) / alignment * alignment;
  void* start = std::aligned_alloc(alignment, whole);
  if (!start) throw std::bad_alloc();
  prefer_huge_pages(start, whole);
  return start;
}

void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(kHugePage, kHugePage, start, bytes)) {
    madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace ngspm::detail
