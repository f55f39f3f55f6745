#include "console.hpp"

#include <atomic>
#include <csignal>
#include <iostream>

#include "cluster.hpp"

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
  const bool shown = !arguments.has("q") && cluster_rank() == 0;
  return [shown](const std::string& message) {
    if (shown) std::cerr << "ngspm: note: " + message + "\n";
  };
}

// The work matters more than its progress, so it goes on when nothing reads that any more.
ProgressLine::ProgressLine(bool shown) : shown_(shown) {
  if (shown) std::signal(SIGPIPE, SIG_IGN);
}

ProgressLine::~ProgressLine() {
  if (ticks_ > 0 && ticks_ <= kTicks) std::cout << std::endl;
  if (shown_) std::cout.clear();
}

void ProgressLine::advance(double fraction) {
  const std::lock_guard lock(mutex_);
  done_ += fraction;
  print_up_to(std::min(static_cast<int>(done_ * kTicks), kTicks - 1));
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

void stop_if_interrupted() {
  if (interrupted()) throw Cancelled();
}

}  // namespace ngspm::program
