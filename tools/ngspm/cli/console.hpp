// What the program says, and how it hears of an interrupt.
#pragma once

#include <functional>

#include "cli/arguments.hpp"

namespace ngspm::program {

using Note = std::function<void(const std::string&)>;

/// Prints to standard error, unless -q is given or this is not a cluster's first process.
Note notes_for(const Arguments& arguments);

/// The same for what may make a result wrong, which -q does not silence.
Note warnings();

/// GDAL's "0...10...20" on standard output, for a job of the library's.
class ProgressLine {
 public:
  ProgressLine(const Arguments& arguments, bool wanted);
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  /// For Options::progress. From its first call on, an interrupt cancels the job.
  std::function<bool(double)> callback();

  /// Words that come while the line is unfinished wait for its end.
  Note notes() { return after_line(note_); }
  Note after_line(const Note& say);

  /// The line stops short of its end until this says that the output is in place.
  void finish();

 private:
  void print_up_to(int tick);

  bool shown_, started_ = false;
  int ticks_ = 0;
  Note note_;
  std::vector<std::pair<Note, std::string>> waiting_;
};

/// From here on SIGINT and SIGTERM ask the work to stop, so that it can tidy up. A second one
/// kills.
void catch_interrupts();

bool interrupted();

}  // namespace ngspm::program
