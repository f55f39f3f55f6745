#include "isochrones.hpp"

#include "dataset/dataset.hpp"
#include "output/contours.hpp"

namespace ngspm::detail {

Isochrones::Isochrones(const TableFiles& files, Grid grid, const Protection& protection,
                       const Metadata& metadata)
    : path_(files.isochrones),
      grid_(std::move(grid)),
      interval_(files.interval),
      staging_(path_, protection) {
  if (interval_ && !(*interval_ > 0)) fail("`interval` is ", *interval_, "; it must be positive");
  const VectorWriter::Fields fields{{"source", std::string()}, {"traveltime", 0.0}};
  writer_ = in_file(path_, [&] {
    return std::make_unique<VectorWriter>("", staging_.file(), "isochrones", layout_of(grid_), "",
                                          fields, std::vector<std::string>());
  });
  writer_->record(metadata);
}

void Isochrones::add(const std::string& source, std::span<const float> times) {
  const auto [low, high] = range_of(times);
  const double interval = interval_.value_or(round_interval(high - low, 20));
  interval_ = interval;
  const std::size_t plane = grid_.axis(0).size * grid_.axis(1).size;
  in_file(path_, [&] {
    for (std::size_t level = 0; level < grid_.axis(2).size; ++level) {
      for (const Contour& contour :
           contours_of(times.subspan(level * plane, plane), grid_.axis(0).size, interval)) {
        std::vector<Point> line;
        for (const Vector& index : contour.indices)
          line.push_back(
              GridData::of(grid_).point({index[0], index[1], static_cast<double>(level)}));
        writer_->add(line, {source, contour.level});
      }
    }
  });
}

void Isochrones::close() {
  in_file(path_, [&] { writer_->close(); });
}

}  // namespace ngspm::detail
