// ngspm info: how the input was understood.
#include <iostream>
#include <nlohmann/json.hpp>

#include "common_options.hpp"
#include "contours.hpp"
#include "inspection.hpp"
#include "units.hpp"
#include "verbs.hpp"

namespace ngspm::program {
namespace {

using Json = nlohmann::ordered_json;

std::string distances_on(const Grid& grid) {
  if (!GridData::of(grid).surface) return "Cartesian";
  return grid.kind() == Grid::Kind::section
             ? text("on a sphere of radius ", layout_of(grid).sphere_radius / 1000, " km")
             : "on the ellipsoid";
}

Json describe_grid(const Grid& grid) {
  const Layout layout = layout_of(grid);
  constexpr std::array kKinds{"map", "section", "volume"};
  Json json{{"kind", kKinds.at(static_cast<std::size_t>(grid.kind()))},
            {"nodes", grid.size()},
            {"axes", Json::array()}};
  for (int a = 0; a < grid.dimensions(); ++a) {
    const Axis& axis = grid.axis(a);
    Json entry{{"name", layout.axes[a].name},
               {"size", axis.size},
               {"first", axis.origin},
               {"last", axis.origin + axis.step * static_cast<double>(axis.size - 1)},
               {"step", axis.step},
               {"units", layout.axes[a].units}};
    if (a >= layout.horizontal_axes()) entry["positive"] = layout.axes[a].up ? "up" : "down";
    json["axes"].push_back(entry);
  }
  if (layout.rotated()) json["geotransform"] = layout.geotransform();
  json["wraps"] = GridData::of(grid).period() != 0;
  json["distances"] = distances_on(grid);
  const std::string wkt = crs_of(layout);
  json["crs"] = wkt.empty() ? Json() : Json{{"name", parse_crs(wkt).GetName()}, {"wkt", wkt}};
  return json;
}

Json describe_parameters(const Assembly& assembly, const Model& model) {
  Json json = Json::object();
  for (const auto& [parameter, input] : assembly.inputs()) {
    const auto [low, high] = range_of(model.values(parameter));
    json[name_of(parameter)] = {{"min", low},
                                {"max", high},
                                {"units", si_unit(quantity_of(parameter))},
                                {"from", input.origin()},
                                {"read_as", input.unit}};
  }
  return json;
}

void print(const Json& info) {
  const Json& grid = info["grid"];
  const auto word = [](const Json& value) {
    return value.is_string()         ? value.get<std::string>()
           : value.is_number_float() ? brief(value)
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
}

void run(const Arguments& arguments) {
  std::vector<std::string> notes;
  ReadOptions options = read_options(arguments);
  if (arguments.has("json")) options.note = [&](const std::string& note) { notes.push_back(note); };
  Assembly assembly(arguments.operand(0), options);
  const Model model = assembly.read(false);
  const Inspection inspection =
      in_file(origin_of(assembly), [&] { return inspect(model, wave_of(arguments)); });
  const Json info{{"grid", describe_grid(model.grid())},
                  {"medium", inspection.medium},
                  {"barrier_nodes", inspection.barriers},
                  {"parameters", describe_parameters(assembly, model)},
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
      run};
}

}  // namespace ngspm::program
