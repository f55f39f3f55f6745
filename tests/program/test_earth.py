"""True distances on any CRS, against PROJ's geodesics and Earth-centred chords."""
import json

import numpy as np
import pyproj
import pytest
import xarray
from osgeo import gdal

from support import (close, mesh, read, read_raster, refused, run, table, times, write_netcdf,
                     write_tiff)

EARTH = pyproj.Geod(ellps="WGS84")


def geodesic(lon, lat, source):
    azimuth, _, distance = EARTH.inv(*np.broadcast_arrays(*source, lon, lat))
    return distance, azimuth


def to_degrees(crs):
    return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform


@pytest.mark.parametrize("lon, lat, source, tolerance", [
    (np.linspace(-10, 10, 81), np.linspace(-8, 8, 65), (1.23, 2.34), 0.005),
    (np.linspace(190, 170, 81), np.linspace(8, -8, 65), (-175.1, 1), 0.005),
    ((np.linspace(170, 190, 81) + 180) % 360 - 180, np.linspace(-8, 8, 65), (183, 1), 0.005),
    (np.arange(-180, 180.0), np.arange(-90, 91.0), (170.2, 61.3), 0.5),
    (np.arange(-180, 181.0), np.arange(90, -91.0, -1), (33, -90), 0.05),
    (np.arange(0.5, 360), np.arange(-89.5, 90), (-20, 75), 1.5),  # rays meet again at the antipode
    (np.arange(0.5, 360), np.arange(-89.5, 90), (0, 90), 0.05),
    (np.arange(0, 360.0), np.arange(-90, 91.0), (10.3, 88.6), 0.5),
])
def test_longitude_and_latitude(lon, lat, source, tolerance):
    axes = {"lat": lat, "lon": lon}
    write_netcdf("model.nc", axes, {"velocity": 4000})
    exact = geodesic(mesh(axes)["lon"], mesh(axes)["lat"], source)[0] / 4000
    found = times(f"-source {source[0]},{source[1]} model.nc")
    close(found, exact, tolerance)
    assert abs(found - exact).mean() < 0.03


def test_rays_cross_the_date_line_and_pass_the_pole():
    write_netcdf("model.nc", {"lat": np.arange(-90, 91.0), "lon": np.arange(-180, 180.0)},
                 {"velocity": 4000})
    receivers = [(-160, 40), (-12, 70), (100, -20), (0, 90)]
    rows = table("rays -source 170,60 model.nc " + " ".join(f"-receiver {x},{y}"
                                                            for x, y in receivers))
    for row, receiver in zip(rows, receivers, strict=True):
        distance, azimuth = geodesic(*receiver, (170, 60))
        assert row["status"] == "ok"
        close(float(row["traveltime"]), distance / 4000, 0.5)
        close(float(row["path_time"]) / (distance / 4000), 1, 0.005)
        close((float(row["takeoff_azimuth"]) - azimuth + 180) % 360, 180, 1)


@pytest.mark.parametrize("crs, transform, point", [
    ("EPSG:3857", (0, 5e3, 0, 8e6, 0, -5e3), False),
    ("EPSG:2263", (9e5, 2e3, 0, 3e5, 0, -2e3), False),  # US survey feet
    ("EPSG:3035", (6e6, 4e3, 0, 5e6, 0, -4e3), True),  # equal-area, so its axes are skew
    ("EPSG:3031", (-2e5, 5e3, 0, 1.5e5, 0, -5e3), False),  # with the pole inside
    ("EPSG:32633", (2e5, 2600, 1000, 6e6, 1500, -1732), False),  # rotated, oblong pixels
])
def test_projections(crs, transform, point):
    write_tiff("model.tif", {"": np.full((61, 71), 4000)}, transform, crs, point=point)
    _, x, y = read_raster("model.tif")
    source = to_degrees(crs)(x[25, 30] + 100, y[25, 30])
    run(f"traveltime -points_srs EPSG:4326 -source {source[0]},{source[1]} model.tif times.tif")
    values, x_out, y_out = read_raster("times.tif")
    close([x_out, y_out], [x, y], 1e-6)
    assert gdal.Open("times.tif").GetSpatialRef().IsSame(gdal.Open("model.tif").GetSpatialRef())
    exact = geodesic(*to_degrees(crs)(x, y), source)[0] / 4000
    close(values[3:-3, 3:-3], exact[3:-3, 3:-3], 2e-5 * exact.max())

    run(f"traveltime -planar -overwrite -source {x[0, 0]},{y[0, 0]} model.tif times.tif")
    metres = pyproj.CRS(crs).axis_info[0].unit_conversion_factor
    close(read_raster("times.tif")[0], np.hypot(x - x[0, 0], y - y[0, 0]) * metres / 4000, 1e-4)


def test_a_fast_axis_is_given_from_true_north():
    # Here grid north is about 8 degrees from true north.
    write_tiff("model.tif", {"": np.full((81, 81), 3000)}, (8e5, 100, 0, 7.9e6, 0, -100),
               "EPSG:32633")
    run("traveltime -p epsilon=0.3 -p delta=0.3 -p tilt=90 -p azimuth=40 -source 804050,7895950 "
        "model.tif times.tif")
    values, x, y = read_raster("times.tif")
    degrees = to_degrees("EPSG:32633")
    distance, azimuth = geodesic(*degrees(x, y), degrees(804050, 7895950))
    angle = np.radians(azimuth - 40)
    close(values, distance / 3000 * np.hypot(np.cos(angle), np.sin(angle) / 1.6 ** 0.5), 5e-4)


@pytest.mark.parametrize("lon, lat, source, tolerance", [
    (np.linspace(5, 12, 36), np.linspace(40, 46, 31), (8.3, 42.1, 70), 0.01),
    (np.arange(1, 360, 2.0), np.arange(71, 90, 2.0), (20, 84, 30), 1),
])
def test_rays_are_chords_in_a_uniform_earth(lon, lat, source, tolerance):
    axes = {"depth": np.arange(0, 301, 15.0), "lat": lat, "lon": lon}
    write_netcdf("model.nc", axes, {"vp": 8000})
    centred = pyproj.Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True).transform
    nodes = mesh(axes)
    offsets = np.stack(centred(nodes["lon"], nodes["lat"], -1e3 * nodes["depth"]), -1) \
        - centred(source[0], source[1], -1e3 * source[2])
    errors = times("-source {},{},{} model.nc".format(*source)) \
        - np.linalg.norm(offsets, axis=-1) / 8000
    close(errors[:8, 2:, 2:-2][:, :-2], 0, tolerance)


def test_a_layered_sphere_gives_chords_and_head_waves():
    with open("earth.nd", "w") as file:
        file.write("0 6 3.5 2.7\n30 6 3.5 2.7 # the crust\nmantle\n30 8 4.5 3.3\n6371 8 4.5 3.3\n")
    rows = table("rays -source 0,0 -receiver 0.5,0 -receiver 8,0 -te 0 10 earth.nd")
    # A ray is straight in each shell; its parameter fixes how near the centre each piece points.
    near = np.linspace(6200, 6341, 200001)
    crust = np.sqrt(6371**2 - (near * 6 / 8) ** 2) - np.sqrt(6341**2 - (near * 6 / 8) ** 2)
    angle = np.arccos(near * 6 / 8 / 6371) - np.arccos(near * 6 / 8 / 6341) + np.arccos(near / 6341)
    time = 2 * crust / 6 + 2 * np.sqrt(6341**2 - near**2) / 8
    close(float(rows[0]["traveltime"]), 2 * 6371 * np.sin(np.radians(0.25)) / 6, 1e-3)
    close(float(rows[1]["traveltime"]), np.interp(np.radians(4), angle[::-1], time[::-1]), 0.04)

    spread = times("-te 10 45 11 46 -tr 0.1 -zrange 0 48 -dz 4 -wave S -source 10,45,0 earth.nd")
    close(spread[-1, 0, 0], 30 / 3.5 + 18 / 4.5, 1e-3)


def test_no_ray_goes_through_air():
    axes = {"z": np.arange(0, 1001, 20.0), "y": np.arange(5) * 20.0, "x": np.arange(101) * 20.0}
    write_netcdf("model.nc", axes, {"vp": 2000})
    east = np.arange(201) * 10.0
    heights = np.tile(300 - 0.8 * np.maximum(1000 - abs(east - 1000), 0), (11, 1))  # a V of a valley
    write_tiff("dem.tif", {"": heights}, (-5, 10, 0, 105, 0, -10))
    values = times("-dem dem.tif -source 0,40 model.nc")
    depth = read("times.nc", "z")
    assert depth[0] == -300
    assert np.array_equal(np.isnan(values[:, 2]), depth[:, None] < -heights[0, ::2])
    row, = table("rays -dem dem.tif -source 0,40 -receiver 2000,40 model.nc")
    close(float(row["traveltime"]), 2 * np.hypot(1000, 800) / 2000, 3 * 20 / 2000)
    assert row["status"] == "ok"


def test_the_output_in_another_crs():
    write_tiff("model.tif", {"": np.full((50, 60), 4000)}, (3e5, 1e3, 0, 6e6, 0, -1e3), "EPSG:32633")
    run("traveltime -t_srs EPSG:4326 -source 330000,5970000 model.tif times.tif")
    values, lon, lat = read_raster("times.tif")
    exact = geodesic(lon, lat, to_degrees("EPSG:32633")(330000, 5970000))[0] / 4000
    assert 0.85 < np.isfinite(values).mean() < 1
    close(values[np.isfinite(values)], exact[np.isfinite(values)], 1e-4)


def test_an_output_in_degrees_covers_a_pole():
    write_tiff("model.tif", {"": np.full((40, 40), 4000)}, (-2e5, 1e4, 0, 2e5, 0, -1e4), "EPSG:3031")
    run("traveltime -t_srs EPSG:4326 -source 1e5,0 model.tif times.tif")
    values, lon, lat = read_raster("times.tif")
    assert np.isfinite(values[-1]).all() and lat.min() < -89.5 and np.ptp(lon) > 359


@pytest.mark.parametrize("order", ["zyx", "xyz", "yzx"])
def test_a_volume_keeps_its_axes_and_has_its_zero_at_the_source(order):
    all_axes = {"z": np.arange(5) * 30.0, "y": 5e6 - np.arange(7) * 20.0,
                "x": 5e5 + np.arange(11) * 10.0}
    write_netcdf("model.nc", {name: all_axes[name] for name in order}, {"vp": 2000})
    run("traveltime -a_srs EPSG:32633 -source 500070,4999960,90 model.nc times.nc")
    with xarray.open_dataset("times.nc") as file:
        assert file.traveltime.dims == tuple(order) and file.traveltime.dtype == "f4"
        assert file.traveltime.sel(x=500070, y=4999960, z=90) == 0
        close(file.traveltime.sel(x=500070, y=4999960, z=0), 90 / 2000, 1e-6)
        assert pyproj.CRS.from_cf(file.crs.attrs).to_epsg() == 32633
        assert file.crs.grid_mapping_name == "transverse_mercator"
    run("traveltime -a_srs EPSG:32633 -source 500070,4999960,90 model.nc times.tif")
    values, x, y = read_raster("times.tif", band=4)
    assert (x[values == 0], y[values == 0]) == (500070, 4999960)


def test_gdal_reads_the_netcdf_output_in_place():
    write_tiff("model.tif", {"": np.full((7, 11), 300)}, (15e5, 100, 0, 52e5, 0, -50), "EPSG:2193")
    run("traveltime -source 1500250,5199925 model.tif times.nc")
    values, x, y = read_raster("times.nc")
    assert (x[values == 0], y[values == 0]) == (1500250, 5199925)
    assert gdal.Open("times.nc").GetSpatialRef().GetAuthorityCode(None) == "2193"
    info = json.loads(run("info -json times.nc -units m/s").stdout)
    assert "New Zealand" in info["grid"]["crs"]["name"]


def test_swapped_coordinates_get_a_hint():
    write_netcdf("model.nc", {"lat": np.arange(40, 50.0), "lon": np.arange(-125, -115.0)},
                 {"vs": 3500})
    refused("traveltime -source 45,-120 model.nc times.nc", "outside", "x from -125.5", "swapped")
