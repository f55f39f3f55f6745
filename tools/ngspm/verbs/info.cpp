// ngspm info: how the input was understood.
#include <iostream>
#include <ngspm/inspect.hpp>
#include <nlohmann/json.hpp>

#include "cli/common_options.hpp"
#include "verbs/verbs.hpp"

namespace ngspm::program {
namespace {

using Json = nlohmann::ordered_json;

Json describe_grid(const Grid& grid, const GridInfo& info) {
  constexpr std::array kKinds{"map", "section", "volume"};
  Json json{{"kind", kKinds.at(static_cast<std::size_t>(grid.kind()))},
            {"nodes", grid.size()},
            {"axes", Json::array()}};
  for (int a = 0; a < grid.dimensions(); ++a) {
    const Axis& axis = grid.axis(a);
    Json entry{{"name", info.axes[a].name},
               {"size", axis.size},
               {"first", axis.origin},
               {"last", axis.origin + axis.step * static_cast<double>(axis.size - 1)},
               {"step", axis.step},
               {"units", info.axes[a].units}};
    if (a == grid.dimensions() - 1 && grid.kind() != Grid::Kind::map)
      entry["positive"] = info.axes[a].up ? "up" : "down";
    json["axes"].push_back(entry);
  }
  if (!info.geotransform.empty()) json["geotransform"] = info.geotransform;
  json["wraps"] = info.wraps;
  json["distances"] = info.distances;
  json["crs"] =
      info.crs_wkt.empty() ? Json() : Json{{"name", info.crs_name}, {"wkt", info.crs_wkt}};
  return json;
}

Json describe_parameters(const ModelInfo& info) {
  Json json = Json::object();
  for (const ModelInfo::Range& range : info.parameters) {
    json[name_of(range.parameter)] = {{"min", range.min},
                                      {"max", range.max},
                                      {"units", range.units},
                                      {"from", range.from},
                                      {"read_as", range.read_as}};
  }
  return json;
}

Json describe_surfaces(const ModelInfo& info) {
  Json json = Json::array();
  for (const ModelInfo::Surface& surface : info.surfaces)
    json.push_back({{"name", surface.name}, {"min", surface.min}, {"max", surface.max}});
  return json;
}

void print(const Json& info) {
  const Json& grid = info["grid"];
  const auto word = [](const Json& value) {
    return value.is_string()         ? value.get<std::string>()
           : value.is_number_float() ? (std::ostringstream() << value.get<double>()).str()
                                     : value.dump();
  };
  std::cout << "Grid:       " << word(grid["kind"]) << " of " << grid["nodes"] << " nodes"
            << (grid["wraps"] ? ", round the Earth" : "")
            << (grid.contains("geotransform")
                    ? ", rotated by the geotransform " + grid["geotransform"].dump()
                    : "")
            << "\n";
  for (const Json& axis : grid["axes"]) {
    std::cout << text(
        "  ", word(axis["name"]), ": ", axis["size"], " from ", axis["first"].get<double>(), " to ",
        axis["last"].get<double>(), " by ", axis["step"].get<double>(), " ", word(axis["units"]),
        axis.contains("positive") ? ", positive " + word(axis["positive"]) : "", "\n");
  }
  std::cout << "CRS:        " << (grid["crs"].is_null() ? "none" : word(grid["crs"]["name"]))
            << "\nDistances:  " << word(grid["distances"])
            << "\nMedium:     " << word(info["medium"]) << "\nBarriers:   " << info["barrier_nodes"]
            << " nodes\nParameters:\n";
  for (const auto& [name, parameter] : info["parameters"].items()) {
    const bool has_unit = parameter["units"] != "1";
    std::cout << "  " << name << ": " << word(parameter["min"])
              << (parameter["min"] == parameter["max"] ? "" : " to " + word(parameter["max"]))
              << (has_unit ? " " + word(parameter["units"]) : "") << ", from "
              << word(parameter["from"]) << (has_unit ? " in " + word(parameter["read_as"]) : "")
              << "\n";
  }
  if (!info["surfaces"].empty()) std::cout << "Surfaces:\n";
  for (const Json& surface : info["surfaces"]) {
    std::cout << "  " << word(surface["name"]) << ": " << word(surface["min"])
              << (surface["min"] == surface["max"] ? "" : " to " + word(surface["max"])) << " "
              << word(grid["axes"].back()["units"]) << "\n";
  }
}

void run_info(const Arguments& arguments) {
  std::vector<std::string> notes;
  ReadOptions options = read_options(arguments);
  if (arguments.has("json"))
    options.note = [&](const std::string& note) { notes.push_back(for_command_line(note)); };
  const Model model = read_model(arguments.operand(0), options);
  const ModelInfo found = inspect(model, wave_of(arguments));
  const Json info{{"grid", describe_grid(model.grid(), found.grid)},
                  {"medium", found.medium},
                  {"barrier_nodes", found.barrier_nodes},
                  {"parameters", describe_parameters(found)},
                  {"surfaces", describe_surfaces(found)},
                  {"notes", notes}};
  arguments.has("json")
      ? void(std::cout << info.dump(2, ' ', false, Json::error_handler_t::replace) << "\n")
      : print(info);
}

}  // namespace

Verb info_verb() {
  return {
      "info",
      "MODEL",
      "Says how a model is understood: its grid, CRS, units, medium and ranges.",
      {model_options(),
       grid_options(),
       {"Output",
        {{"json", "", "Prints JSON, with the notes in it."}, {"q", "", "Prints no notes."}}}},
      {"ngspm info cascadia.nc", "ngspm info -json -oo SIZE=737,240 -oo SPACING=12.5 marmousi.bin"},
      run_info};
}

}  // namespace ngspm::program
