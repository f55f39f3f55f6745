#include "cli/pick_options.hpp"

#include <algorithm>

namespace ngspm::program {

OptionGroup pick_group(std::vector<Option> own) {
  for (const char* role : {"source", "receiver"}) {
    own.push_back({text(role, "s"), "FILE",
                   text("The places of the ", role, "s that the picks name."),
                   Option::Count::repeatable});
  }
  for (const Option& option : source_options().options) {
    if (option.name.starts_with("point")) own.push_back(option);
  }
  return {"The picks", own};
}

Option error_option() {
  return {"error", "SECONDS", "The standard deviation of every pick, in the place of the file's."};
}

PickList pick_list(const Arguments& arguments, const std::string& file) {
  return {file, site_files(arguments, "source"), site_files(arguments, "receiver")};
}

PickOptions pick_options(const Arguments& arguments, ProgressLine& progress) {
  return {solve_options(arguments, progress), wave_of(arguments), arguments.number("error"),
          progress.notes(), progress.after_line(warnings())};
}

std::vector<Parameter> parameters_of(const Arguments& arguments) {
  std::vector<Parameter> parameters;
  for (const std::string& list : arguments.all("for"))
    std::ranges::transform(split(list, ','), std::back_inserter(parameters), parameter_named);
  return parameters;
}

}  // namespace ngspm::program
