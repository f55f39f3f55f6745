// Picks from files, and what is made of them to files.
#include <ngspm/plot.hpp>

#include "files.hpp"
#include "tomography.hpp"

namespace ngspm::python {
namespace {

/// Without a model, a start is made from the picks.
py::tuple read_pick_rows(const std::string& path, const std::optional<Model>& model,
                         const py::dict& keywords) {
  const Keywords given(keywords);
  PickList list{path};
  given.take("points_crs", list.sources.points_crs)
      .take("point_columns", list.sources.point_columns);
  list.sources.note = given.listener("warnings");
  list.receivers = list.sources;
  ReadOptions grid;
  given.take("sources", list.sources.files)
      .take("receivers", list.receivers.files)
      .take("extent", grid.extent)
      .take("resolution", grid.resolution)
      .take("depth_range", grid.depth_range)
      .take("depth_step", grid.depth_step);
  const std::vector<Parameter> parameters = parameters_in(given);
  const Survey survey = unlocked(
      [&] { return model ? read_picks(list, *model) : start_from_picks(list, grid, parameters); });
  py::list rows;
  for (const Pick& p : survey.picks) {
    rows.append(Row(p.source, p.receiver, p.time, p.error, p.phase, p.origin_time, p.source_name,
                    p.receiver_name, p.origin, p.problem));
  }
  return py::make_tuple(survey.model, rows, survey.files);
}

Survey survey_of(const Model& model, const py::iterable& rows, const Keywords& given) {
  Survey survey{model, picks_from(rows)};
  given.take("files", survey.files);
  return survey;
}

py::dict invert_to_file(const std::string& path, const Model& start, const py::iterable& rows,
                        const py::object& progress, const py::object& report,
                        const py::dict& keywords) {
  const Keywords given(keywords);
  const InversionOptions options = inversion_options(given, progress, report);
  const Survey survey = survey_of(start, rows, given);
  InversionFiles files{write_options(given)};
  given.take("residuals", files.residuals);
  return as_dict(unlocked([&] { return write_inversion(path, survey, options, files); }));
}

void draw_picks(const std::string& picture, const Model& model, const py::iterable& rows,
                const py::object& progress, const py::dict& keywords) {
  const Keywords given(keywords);
  const Survey survey = survey_of(model, rows, given);
  const PickOptions solving = pick_options(given, progress);
  PlotOptions options;
  given.take("source", options.source)
      .take("title", options.title)
      .take("width", options.width)
      .take("overwrite", options.overwrite);
  unlocked([&] { plot_picks(survey, picture, options, solving); });
}

}  // namespace

void bind_picks(py::module_& module) {
  module.def("read_picks", &read_pick_rows);
  module.def("write_inversion", &invert_to_file);
  module.def("plot_picks", &draw_picks);
}

}  // namespace ngspm::python
