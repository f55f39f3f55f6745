// Look-ups in stored tables.
#include <ngspm/stored.hpp>

#include "bindings.hpp"

namespace ngspm::python {
namespace {

/// The numbers of a contiguous float64 array, as items of one or of three.
template <class Item>
std::pair<Item*, std::size_t> items_of(const py::buffer& array) {
  const py::buffer_info info = array.request(true);
  return {static_cast<Item*>(info.ptr), info.size * info.itemsize / sizeof(Item)};
}

void sample_table(const StoredTables& tables, std::size_t map, bool on_map,
                  const py::buffer& points, const py::buffer& times,
                  const std::optional<py::buffer>& slowness) {
  const auto [first, count] = items_of<Point>(points);
  double* seconds = items_of<double>(times).first;
  Direction* gradients = slowness ? items_of<Direction>(*slowness).first : nullptr;
  const py::gil_scoped_release unlocked;
  (tables.*(on_map ? &StoredTables::sample_on_map : &StoredTables::sample))(map, first, count,
                                                                            seconds, gradients);
}

}  // namespace

void bind_stored(py::module_& module) {
  py::class_<StoredTables>(module, "StoredTables")
      .def(py::init([](const std::string& path, const std::vector<std::string>& open_options,
                       std::size_t cache_bytes) {
        return unlocked([&] { return StoredTables(path, {open_options, cache_bytes}); });
      }))
      .def("grid", &StoredTables::grid)
      .def("has_map", &StoredTables::has_map)
      .def("find", &StoredTables::find)
      .def("sample", &sample_table)
      .def("maps",
           [](const StoredTables& tables) {
             py::list maps;
             for (const StoredTables::Map& map : tables.maps())
               maps.append(py::make_tuple(map.source, map.arrival, map.position, map.origin_time));
             return maps;
           })
      .def("move_from",
           [](const StoredTables& tables, const std::string& crs, const py::buffer& points) {
             const auto [first, count] = items_of<Point>(points);
             tables.move_from(crs, first, count);
           });
}

}  // namespace ngspm::python
