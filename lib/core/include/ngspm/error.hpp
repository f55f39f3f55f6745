#pragma once

#include <ngspm/export.h>

#include <stdexcept>

namespace ngspm {

/// What the library throws. The message names the cause, the place and the remedy.
class NGSPM_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown, before anything is allocated, when a grid will not fit in memory.
class NGSPM_API OutOfMemory : public Error {
 public:
  using Error::Error;
};

/// Thrown when a progress callback returns false.
class NGSPM_API Cancelled : public Error {
 public:
  Cancelled() : Error("the solve was cancelled") {}
};

}  // namespace ngspm
