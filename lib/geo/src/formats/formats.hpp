// Chooses a file's reader or writer. Each format has a folder beside this file.
#pragma once

#include "dataset/dataset.hpp"
#include "output/map_writer.hpp"

namespace ngspm::detail {

/// Chooses the reader by content and extension. `options` must outlive the dataset.
Dataset open_dataset(const std::string& path, const OpenOptions& options);

// One per format.
Dataset open_raster(const std::string& path, const OpenOptions& options);
Dataset open_netcdf(const std::string& path, const OpenOptions& options);
Dataset open_segy(const std::string& path, const OpenOptions& options);
Dataset open_raw(const std::string& path, const OpenOptions& options);
Dataset open_npy(const std::string& path, const OpenOptions& options);
Dataset open_npz(const std::string& path, const OpenOptions& options);
Dataset open_rsf(const std::string& path, const OpenOptions& options);
Dataset open_nonlinloc(const std::string& path, const OpenOptions& options);
Dataset open_layers(const std::string& path, const OpenOptions& options);
Dataset open_velest(const std::string& path, const OpenOptions& options);
Dataset open_hypoinverse_crust(const std::string& path, const OpenOptions& options);
Dataset open_control_layers(const std::string& path, const OpenOptions& options);
Dataset open_nodes(const std::string& path, const OpenOptions& options);
Dataset open_tomoatt(const std::string& path, const OpenOptions& options);
Dataset open_table(const std::string& path, const OpenOptions& options);

/// Nothing unless the table varies only with depth.
std::optional<Dataset> open_layer_table(const std::string& path, const OpenOptions& options);

// Whether a text's first lines are those of a format whose files have no usual names.
bool starts_as_nodes(const std::string& opening);
bool starts_as_layer_table(const std::string& opening);
bool starts_as_velest(const std::string& opening);

enum class MapFormat { netcdf, nonlinloc, raster, npy, rsf, segy };

/// By the format's name, or else by the path's extension.
MapFormat map_format(const std::string& format, const std::string& path);

/// Throws Error if the format cannot hold what is planned.
std::unique_ptr<MapWriter> make_writer(const std::string& format, const std::string& path,
                                       MapPlan plan);

std::unique_ptr<MapWriter> make_netcdf_writer(const std::string& path, MapPlan plan);
std::unique_ptr<MapWriter> make_nonlinloc_writer(const std::string& path, MapPlan plan);
std::unique_ptr<MapWriter> make_npy_writer(const std::string& path, MapPlan plan);
std::unique_ptr<MapWriter> make_rsf_writer(const std::string& path, MapPlan plan);
std::unique_ptr<MapWriter> make_segy_writer(const std::string& path, MapPlan plan);
std::unique_ptr<MapWriter> make_raster_writer(const std::string& format, const std::string& path,
                                              MapPlan plan);

}  // namespace ngspm::detail
