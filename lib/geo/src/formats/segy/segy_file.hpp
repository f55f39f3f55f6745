// A SEG-Y file's headers and traces, through segyio.
#pragma once

#include <segyio/segy.h>

#include <Eigen/Core>
#include <array>
#include <memory>
#include <string>
#include <vector>

namespace ngspm::detail {

class SegyFile {
 public:
  explicit SegyFile(const std::string& path);

  int samples = 0, traces = 0;

  /// Fields are known by their first byte, counted from 1.
  int binary_field(int field) const;
  int field(int trace, int field) const;

  /// The factor that a scalar's field stands for; a negative scalar divides.
  double scale(int trace, int scalar_field) const;

  /// The sample interval, in thousandths of the unit of depth; 0 if the headers give none.
  double interval() const;

  /// In lower case.
  std::string text_header() const;

  /// From the first pair of coordinate fields that differs along the file.
  Eigen::Vector2d place(int trace) const;

  void read(int trace, std::vector<float>& values) const;

 private:
  std::unique_ptr<segy_file, int (*)(segy_file*)> file_;
  std::array<char, SEGY_BINARY_HEADER_SIZE> header_{};
  int format_ = 0, trace_bytes_ = 0;
  bool little_endian_ = false;
  long first_trace_ = 0;
};

}  // namespace ngspm::detail
