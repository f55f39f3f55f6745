#include <filesystem>
#include <ngspm/sites.hpp>

#include "assembly/assembly.hpp"
#include "points/places.hpp"

namespace ngspm {
namespace {

using namespace detail;

/// Appends the sources that rasters give, each named for its file. They are opened as the model's
/// own files were. Returns the files that were read.
std::vector<std::string> add_raster_sources(const Model& model, const ModelFiles& origin,
                                            const SiteList& list, std::vector<Place>& places) {
  ReadOptions options = origin.options;
  options.note = list.note;
  const Layout target = layout_of(model.grid());
  InputFiles files(origin.paths.empty() ? "" : origin.paths[0], options, origin.own, target);
  Names names;
  for (const Place& place : places) names.take(place.name);
  for (const bool mask : {true, false}) {
    for (const std::string& argument : mask ? list.masks : list.initial_times) {
      const auto [path, part] = split_part(argument);
      const std::string stem = std::filesystem::path(without_secrets(path)).stem().string();
      Place& place = places.emplace_back(
          Place::from(names.unique(part.empty() ? stem : text(stem, "_", part)),
                      Source::initial_times(files.read_firing_times(argument, mask))));
      place.origin = without_secrets(argument);
      place.from_file = true;
    }
  }
  return files.paths();
}

std::vector<Site> read_sites(const Model& model, const SiteList& list, PlaceReader::Role role) {
  const ModelFiles origin = ModelFiles::of(model);
  PlaceReader reader(model, list);
  std::vector<Place> places = reader.read(role);
  const auto files = std::make_shared<std::vector<std::string>>(reader.files());
  if (!list.masks.empty() || !list.initial_times.empty()) {
    if (role == PlaceReader::Role::receiver) fail("a receiver must be a point; give no rasters");
    std::ranges::copy(add_raster_sources(model, origin, list, places), std::back_inserter(*files));
  }
  std::vector<Site> sites;
  for (Place& place : places) {
    place.files = files;
    sites.push_back(place.site());
  }
  return sites;
}

}  // namespace

Site::Site(std::shared_ptr<const Place> place) : place_(std::move(place)) {}

Site::Site(std::string name, const Source& source)
    : Site(Place::from(std::move(name), source).site()) {}

const std::string& Site::name() const { return place_->name; }
Point Site::position() const { return place_->first(); }
double Site::origin_time() const { return place_->delay; }
Source Site::source() const { return place_->source(); }

Site Site::named(std::string name) const {
  Place place = *place_;
  place.name = std::move(name);
  return place.site();
}

std::vector<Site> read_sources(const Model& model, const SiteList& list) {
  return read_sites(model, list, PlaceReader::Role::source);
}

std::vector<Site> read_receivers(const Model& model, const SiteList& list) {
  return read_sites(model, list, PlaceReader::Role::receiver);
}

}  // namespace ngspm
