/// @file
/// What the library throws.
#pragma once

#include <ngspm/export.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace ngspm {

/// What the library throws. The message names the cause, the place and the remedy. Where the
/// remedy is an option, its name stands between backquotes.
class NGSPM_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  /// The choice that a misspelt word most likely stands for, to suggest in a message.
  static std::string likely(std::string_view word, const std::vector<std::string>& choices);
};

/// Thrown, before anything is allocated, when a grid will not fit in memory.
class NGSPM_API OutOfMemory : public Error {
 public:
  using Error::Error;
};

/// Thrown when a progress callback returns false.
class NGSPM_API Cancelled : public Error {
 public:
  /// The message is always the same.
  Cancelled() : Error("the solve was cancelled") {}
};

}  // namespace ngspm
