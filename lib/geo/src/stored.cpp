// The class and the functions of <ngspm/stored.hpp>.
#include <fstream>
#include <ngspm/stored.hpp>

#include "output/staging.hpp"
#include "output/vector_writer.hpp"
#include "points/places.hpp"
#include "stored/table_store.hpp"

namespace ngspm {
namespace {

using namespace detail;

/// Returns how many of its rows have no time.
std::size_t write_map(std::ostream& table, const StoredTables& tables, std::size_t number,
                      const std::vector<Site>& receivers, bool with_arrival) {
  const TableStore& store = TableStore::of(tables);
  std::vector<Point> points;
  std::vector<Eigen::Vector2d> bearings(receivers.size(), {1, 0});
  for (const Site& receiver : receivers) {
    const Place& place = Place::of(receiver);
    Point& point = points.emplace_back(place.first());
    if (place.has_map)
      std::tie(point, bearings[points.size() - 1]) =
          store.in_section(number, {place.on_map[0], place.on_map[1], point[1]});
  }
  std::vector<double> times(points.size());
  std::vector<Direction> slowness(points.size());
  store.sample(number, points, times.data(), slowness.data());

  const StoredTables::Map& map = tables.maps()[number];
  const std::string source = csv_cell(map.source),
                    end = with_arrival ? "," + csv_cell(map.arrival) + "\n" : "\n";
  std::size_t timeless = 0;
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Direction& p = slowness[n];
    table << source << ',' << csv_cell(receivers[n].name());
    for (const double value : {times[n], p[0] * bearings[n][0], p[1] + p[0] * bearings[n][1], p[2]})
      table << ',' << csv_cell(value);
    table << ','
          << (!std::isnan(times[n])               ? "ok"
              : tables.grid().contains(points[n]) ? "unreached"
                                                  : "outside")
          << end;
    timeless += std::isnan(times[n]);
  }
  return timeless;
}

}  // namespace

StoredTables::StoredTables(const std::string& path, const StoreOptions& options)
    : store_(std::make_shared<TableStore>(path, options)) {}

const Grid& StoredTables::grid() const { return store_->grid(); }
const std::vector<StoredTables::Map>& StoredTables::maps() const { return store_->file().maps; }
bool StoredTables::has_map() const { return store_->file().samples[0].on_map.has_value(); }

std::vector<std::size_t> StoredTables::find(const std::string& source,
                                            const std::string& arrival) const {
  std::vector<std::size_t> found;
  std::vector<std::string> sources;
  std::set<std::string> arrivals;
  for (const Map& map : maps()) {
    const bool named = source.empty() || map.source == source;
    if (named && (arrival.empty() || map.arrival == arrival)) found.push_back(sources.size());
    if (named) arrivals.insert(map.arrival.empty() ? "the first" : map.arrival);
    sources.push_back(map.source);
  }
  const std::string& path = store_->file().paths[0];
  if (arrivals.empty())
    fail(path, ": it has no source '", source, "'; did you mean ", Error::likely(source, sources),
         "?");
  if (found.empty())
    fail(path, ": it has no arrival '", arrival, "', only ",
         joined({arrivals.begin(), arrivals.end()}), "; leave that out");
  return found;
}

void StoredTables::sample(std::size_t map, const Point* points, std::size_t count, double* times,
                          Direction* slowness) const {
  store_->sample(map, {points, count}, times, slowness);
}

void StoredTables::sample_on_map(std::size_t map, const Point* points, std::size_t count,
                                 double* times, Direction* slowness) const {
  std::vector<Point> in_section(count);
  std::vector<Eigen::Vector2d> bearings(count);
  for (std::size_t n = 0; n < count; ++n)
    std::tie(in_section[n], bearings[n]) = store_->in_section(map, points[n]);
  store_->sample(map, in_section, times, slowness);
  for (std::size_t n = 0; n < count && slowness; ++n)
    slowness[n] = {slowness[n][0] * bearings[n][0], slowness[n][0] * bearings[n][1],
                   slowness[n][2]};
}

void StoredTables::move_from(const std::string& crs, Point* points, std::size_t count) const {
  const Layout& layout = store_->file().layout;
  if ((layout.kind == Grid::Kind::section && !has_map()) || crs_of(map_under(layout)).empty())
    fail(store_->file().paths[0], ": it has no CRS; give points in its own coordinates");
  Transformer(layout_in(crs), map_under(layout)).apply({points, count});
}

std::vector<Site> StoredTables::read_receivers(const SiteList& list) const {
  if (!list.masks.empty() || !list.initial_times.empty())
    fail("a receiver must be a point; give no rasters");
  Model model(grid());
  if (!store_->file().ground.empty()) model.set_ground(store_->file().ground);
  PlaceReader reader(model, list);
  std::vector<Place> places =
      reader.read(has_map() ? PlaceReader::Role::receiver_on_map : PlaceReader::Role::receiver);
  const auto files = std::make_shared<std::vector<std::string>>(reader.files());
  std::vector<Site> sites;
  for (Place& place : places) {
    if (place.on_map_in_degrees)
      fail(place.origin,
           ": it has geographic coordinates, and the tables have no transform; give x and y in km");
    place.files = files;
    sites.push_back(place.site());
  }
  return sites;
}

std::size_t write_samples(std::ostream& table, const StoredTables& tables,
                          const std::vector<std::size_t>& maps,
                          const std::vector<Site>& receivers) {
  const bool with_arrival = !tables.maps()[0].arrival.empty();
  table << "source,receiver,traveltime,slowness_east,slowness_north,slowness_down,status"
        << (with_arrival ? ",arrival\n" : "\n");
  std::size_t timeless = 0;
  for (const std::size_t map : maps)
    timeless += write_map(table, tables, map, receivers, with_arrival);
  if (!table.flush()) fail("the table cannot be written; check that the disk has room");
  return timeless;
}

std::size_t write_samples(const std::string& path, const StoredTables& tables,
                          const std::vector<std::size_t>& maps, const std::vector<Site>& receivers,
                          const WriteOptions& options) {
  Protection protection{options.overwrite, options.keep};
  std::ranges::copy(TableStore::of(tables).file().paths, std::back_inserter(protection.inputs));
  std::set<const std::vector<std::string>*> lists{nullptr};
  for (const Site& receiver : receivers) {
    const auto& files = Place::of(receiver).files;
    if (lists.insert(files.get()).second)
      std::ranges::copy(*files, std::back_inserter(protection.inputs));
  }
  Staging staging(path, protection);
  std::ofstream file(staging.file());
  const std::size_t timeless = write_samples(file, tables, maps, receivers);
  file.close();
  if (!file) fail(path, ": it cannot be written; check that the disk has room");
  if (options.cancelled && options.cancelled()) throw Cancelled();
  staging.commit();
  return timeless;
}

}  // namespace ngspm
