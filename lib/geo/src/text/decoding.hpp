// Text in the encodings that editors and spreadsheets save.
#pragma once

#include <string>

namespace ngspm::detail {

/// From a file, a pipe, or any of GDAL's virtual paths, such as /vsistdin/.
std::string read_bytes(const std::string& path);

/// UTF-8, from UTF-8, UTF-16 or UTF-32. Any other bytes are read as Windows-1252, and `guessed` is
/// set.
std::string decode(std::string bytes, bool& guessed);

}  // namespace ngspm::detail
