#include "cli/console.hpp"

#include <atomic>
#include <csignal>
#include <iostream>
#include <utility>

#include "cli/cluster.hpp"

namespace ngspm::program {
namespace {

constexpr int kTicks = 40;
std::atomic<bool> caught = false;

void remember(int number) {
  caught = true;
  std::signal(number, SIG_DFL);
}

}  // namespace

Note notes_for(const Arguments& arguments) {
  const bool shown = !arguments.has("q") && cluster().rank == 0;
  return [shown](const std::string& message) {
    if (shown) std::cerr << "ngspm: note: " + for_command_line(message) + "\n";
  };
}

Note warnings() {
  return [](const std::string& message) {
    if (cluster().rank == 0) std::cerr << "ngspm: warning: " + for_command_line(message) + "\n";
  };
}

// The work matters more than its progress, so it goes on when nothing reads that any more.
ProgressLine::ProgressLine(const Arguments& arguments, bool wanted)
    : shown_(wanted && !arguments.has("q") && !arguments.pipes_output() && cluster().rank == 0),
      note_(notes_for(arguments)) {
  if (shown_) std::signal(SIGPIPE, SIG_IGN);
}

ProgressLine::~ProgressLine() {
  if (ticks_ > 0 && ticks_ <= kTicks) std::cout << std::endl;
  if (shown_) std::cout.clear();
  for (const auto& [say, message] : waiting_) say(message);
}

std::function<bool(double)> ProgressLine::callback() {
  return [this](double fraction) {
    if (!std::exchange(started_, true)) catch_interrupts();
    if (fraction > 0) print_up_to(std::min(static_cast<int>(fraction * kTicks), kTicks - 1));
    return !interrupted();
  };
}

Note ProgressLine::after_line(const Note& say) {
  return [this, say](const std::string& message) {
    ticks_ > 0 ? void(waiting_.emplace_back(say, message)) : say(message);
  };
}

void ProgressLine::finish() { print_up_to(kTicks); }

void ProgressLine::print_up_to(int tick) {
  for (; shown_ && ticks_ <= tick; ++ticks_) {
    std::cout << (ticks_ % 4 == 0 ? text(ticks_ * 100 / kTicks) : ".")
              << (ticks_ == kTicks ? " - done.\n" : "") << std::flush;
  }
}

void catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, remember);
}

bool interrupted() { return caught; }

}  // namespace ngspm::program
