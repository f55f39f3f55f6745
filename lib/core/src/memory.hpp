// Large arrays, and the check that they will fit.
#pragma once

#include <cstddef>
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

/// Uninitialised, cache-aligned storage, so that the thread that fills a page is first to touch it.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count)
      : data_(static_cast<T*>(::operator new(count * sizeof(T) + kSlack, kAlignment))) {
    prefer_huge_pages(data_.get(), count * sizeof(T));
  }

  T* data() const { return data_.get(); }
  T& operator[](std::ptrdiff_t n) const { return data_.get()[n]; }

 private:
  static constexpr std::size_t kSlack = 64;  // vector loads may run past the last element
  static constexpr std::align_val_t kAlignment{64};
  struct Free {
    void operator()(T* data) const { ::operator delete(data, kAlignment); }
  };
  std::unique_ptr<T, Free> data_;
};

}  // namespace ngspm::detail
