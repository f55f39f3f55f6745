// What the program says, and how it hears of an interrupt.
#pragma once

#include <mutex>

#include "arguments.hpp"
#include "dataset.hpp"

namespace ngspm::program {

/// Prints to standard error, unless -q is given or this is not a cluster's first process.
Note notes_for(const Arguments& arguments);

/// GDAL's "0...10...20" on standard output. Any thread may advance it.
class ProgressLine {
 public:
  explicit ProgressLine(bool shown);
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  /// Stops short of the end, which finish() marks once the output is in place.
  void advance(double fraction);
  void finish();

 private:
  void print_up_to(int tick);

  bool shown_;
  std::mutex mutex_;
  double done_ = 0;
  int ticks_ = 0;
};

/// From here on SIGINT and SIGTERM ask the work to stop, so that it can tidy up. A second one
/// kills.
void catch_interrupts();

bool interrupted();

/// Throws Cancelled after an interrupt.
void stop_if_interrupted();

}  // namespace ngspm::program
