// What the library needs beyond OpenMP's own constructs.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <limits>
#include <mutex>

#include "support/text.hpp"

namespace ngspm::detail {

/// Resolves 0 to all cores, and leaves each thread enough nodes to pay for its waits.
inline int thread_count(int wanted, int nodes) {
  if (wanted < 0) fail("threads is ", wanted, "; it must be 0, for all cores, or more");
  constexpr int kNodesPerThread = 30000;
  return std::clamp(std::min(wanted ? wanted : omp_get_max_threads(), nodes / kNodesPerThread), 1,
                    255);
}

/// Carries an exception out of a parallel region. The lowest rank wins, so that the error that a
/// user sees does not depend on timing.
class FirstError {
 public:
  template <class Work>
  void guard(int rank, const Work& work) {
    if (rank > rank_) return;
    try {
      work();
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (rank < rank_) {
        rank_ = rank;
        error_ = std::current_exception();
      }
    }
  }

  bool happened() const { return rank_ != kNone; }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  static constexpr int kNone = std::numeric_limits<int>::max();
  std::atomic<int> rank_ = kNone;
  std::mutex mutex_;
  std::exception_ptr error_;
};

/// Calls work(n) for n from 0 to count - 1, and throws what the lowest failing n threw.
template <class Work>
void parallel_for(int count, int threads, const Work& work) {
  FirstError error;
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int n = 0; n < count; ++n) error.guard(n, [&] { work(n); });
  error.rethrow();
}

/// A barrier for waits of microseconds. OpenMP's spins for a whole time slice when the awaited
/// thread has lost its core to another process. This one soon sleeps, and the sooner the more
/// often it has had to.
class Barrier {
 public:
  /// `patience` is the calling thread's own count of spins, which this adapts. It starts at
  /// first_patience().
  __attribute__((noinline)) void wait(int threads, int& patience) {
    const int round = round_.load(std::memory_order_acquire);
    if (arrived_.fetch_add(1, std::memory_order_acq_rel) == threads - 1) {
      arrived_.store(0, std::memory_order_relaxed);
      round_.store(1 - round);
      round_.notify_all();
      return;
    }
    int spins = 0;
    while (spins < patience && round_.load(std::memory_order_relaxed) == round) ++spins;
    if (patience > 0)
      patience = std::clamp(spins < patience ? patience + patience / 8 : patience / 2,
                            kLeastPatience, kMostPatience);
    // Merely entering wait() makes the last thread pay for a system call.
    if (round_.load(std::memory_order_acquire) == round) round_.wait(round);
  }

  /// With more threads than cores, spinning would only keep the awaited ones from running.
  static int first_patience(int threads) {
    return threads > omp_get_num_procs() ? 0 : kMostPatience;
  }

 private:
  static constexpr int kLeastPatience = 1 << 15, kMostPatience = 1 << 21;
  alignas(64) std::atomic<int> arrived_ = 0;
  alignas(64) std::atomic<int> round_ = 0;
};

}  // namespace ngspm::detail
