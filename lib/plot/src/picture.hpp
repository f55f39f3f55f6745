#pragma once

#include <ngspm/plot.hpp>

#include "base/words.hpp"
#include "output/staging.hpp"

namespace ngspm::detail {

/// Writes the bytes that `draw` gives, whole or not at all.
inline void write_picture(const std::string& path, const PlotOptions& options,
                          std::vector<std::string> inputs,
                          const std::function<std::string()>& draw) {
  if (options.width < 200 || options.width > 8000)
    fail("`width` is ", options.width, "; give a whole number from 200 to 8000");
  if (lower_extension(path) != "png") fail(path, ": pictures are PNG; give it the extension .png");
  Staging staging(path, {options.overwrite, std::move(inputs)});
  in_file(path, [&] { write_bytes(staging.file(), draw()); });
  staging.commit();
}

}  // namespace ngspm::detail
