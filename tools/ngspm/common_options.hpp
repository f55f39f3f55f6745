// The options that several verbs share, and what they mean to the libraries.
#pragma once

#include <ngspm/geo.hpp>

#include "arguments.hpp"
#include "assembly.hpp"
#include "writers/map_writer.hpp"
#include "writers/staging.hpp"

namespace ngspm::program {

OptionGroup model_options();
OptionGroup grid_options();
OptionGroup source_options();
OptionGroup solver_options();

/// -overwrite and -q, after these.
OptionGroup output_options(std::vector<Option> own);

Option format_option();
Option creation_option();
Option type_option();

ReadOptions read_options(const Arguments& arguments);
Wave wave_of(const Arguments& arguments);

/// The versions and the command line.
Metadata describe_run(const Arguments& arguments);

/// With the command line, -co and -ot.
MapPlan plan_for(const Arguments& arguments, const Grid& grid);

}  // namespace ngspm::program
