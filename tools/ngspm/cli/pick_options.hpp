// The options of the verbs that read picks.
#pragma once

#include <ngspm/picks.hpp>

#include "cli/common_options.hpp"

namespace ngspm::program {

/// Those that place the picks' points, after these.
OptionGroup pick_group(std::vector<Option> own);

Option error_option();

PickList pick_list(const Arguments& arguments, const std::string& file);
PickOptions pick_options(const Arguments& arguments, ProgressLine& progress);

/// What -for names.
std::vector<Parameter> parameters_of(const Arguments& arguments);

}  // namespace ngspm::program
