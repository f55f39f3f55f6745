#pragma once

#include <string>
#include <vector>

namespace ngspm::fuzz {

/// A good input for each parser. The first byte chooses the parser.
std::vector<std::string> seeds();

/// Whether the input was read.
bool parse(const std::string& input);

}  // namespace ngspm::fuzz
