#include "ray_output.hpp"

#include "base/words.hpp"

namespace ngspm::detail {

VectorWriter::Fields ray_fields(const std::string& source, const std::string& receiver,
                                const Ray& ray) {
  constexpr std::array kStatus{"ok", "outside", "unreached", "lost"};
  const Angles takeoff(ray.takeoff), arrival(ray.arrival);
  return {{"source", source},
          {"receiver", receiver},
          {"traveltime", ray.time},
          {"takeoff_angle", takeoff.from_down},
          {"takeoff_azimuth", takeoff.azimuth},
          {"incidence_angle", 180 - arrival.from_down},
          {"incidence_azimuth", arrival.azimuth},
          {"slowness_east", ray.slowness[0]},
          {"slowness_north", ray.slowness[1]},
          {"slowness_down", ray.slowness[2]},
          {"path_time", ray.path_time},
          {"status", std::string(kStatus.at(static_cast<std::size_t>(ray.status)))}};
}

RayOutput::RayOutput(std::string path, std::ostream* stream, const Grid& grid,
                     const VectorWriter::Fields& fields, const Metadata& metadata,
                     const RayFiles& files, const Protection& protection)
    : path_(std::move(path)), table_(stream ? *stream : file_) {
  const std::string format = lower(files.format);
  const bool table =
      stream || format == "csv" ||
      (format.empty() && (lower_extension(path_) == "csv" || is_standard_output(path_)));
  if (table && (!files.target_crs.empty() || !files.creation_options.empty() ||
                (!format.empty() && format != "csv")))
    fail(
        "`format`, `creation_options` and `target_crs` are for paths; give an output such as "
        "rays.gpkg");
  const std::string file = stream ? "" : staging_.emplace(path_, protection).file();
  if (!table) {
    in_file(path_, [&] {
      paths_.emplace(format, file, "rays", layout_of(grid), files.target_crs, fields,
                     files.creation_options);
      paths_->record(metadata);
    });
    return;
  }
  if (staging_) file_.open(file);
  std::vector<Value> titles;
  for (const auto& field : fields) titles.emplace_back(field.first);
  add_row(titles);
}

void RayOutput::add(const VectorWriter::Fields& fields, const std::vector<Point>& path) {
  std::vector<Value> values;
  for (const auto& field : fields) values.push_back(field.second);
  paths_ ? in_file(path_, [&] { paths_->add(path, values); }) : add_row(values);
}

std::vector<Staging*> RayOutput::close() {
  if (paths_) in_file(path_, [&] { paths_->close(); });
  if (file_.is_open()) file_.close();
  if (!table_.flush()) fail(path_, ": it cannot be written; check that the disk has room");
  return staging_ ? std::vector{&*staging_} : std::vector<Staging*>();
}

void RayOutput::add_row(const std::vector<Value>& values) {
  std::vector<std::string> cells(values.size());
  std::ranges::transform(values, cells.begin(), csv_cell);
  table_ << joined(cells, ",") << '\n';
}

}  // namespace ngspm::detail
