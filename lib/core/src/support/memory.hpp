// Large arrays, and the check that they will fit.
#pragma once

#include <cstdlib>
#include <memory>
#include <string>

namespace ngspm::detail {

/// The bytes that this process can still have, by the machine and by any cap on it.
double available_memory();

/// Throws Error, saying what needs how much, unless this process can still have that many bytes.
/// The kernel would grant more than it has and kill the process later.
void require_memory(double bytes, const std::string& purpose);

/// Asks for huge pages: a wavefront touches far more small ones than the TLB holds.
void prefer_huge_pages(void* start, std::size_t bytes);

/// Aligned to a cache line, or to a huge page if it fills several. Free it with std::free.
void* allocate_pages(std::size_t bytes);

struct Free {
  void operator()(void* start) const { std::free(start); }
};

/// No vector holds more floats. An array that vectors read or write needs this much room past its
/// end.
constexpr int kWidestVector = 16;

/// Uninitialised, cache-aligned storage, so that the thread that fills a page is first to touch it.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count)
      : data_(static_cast<T*>(allocate_pages(count * sizeof(T) + kWidestVector * sizeof(float)))) {}

  T* data() const { return data_.get(); }
  T& operator[](std::ptrdiff_t n) const { return data_.get()[n]; }

 private:
  std::unique_ptr<T, Free> data_;
};

}  // namespace ngspm::detail
