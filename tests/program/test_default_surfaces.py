"""What a ground or a horizon leaves unsaid is read in the one plausible way, or refused."""
from pathlib import Path

import numpy as np
import pytest

from readings import ABOVE, CRUST, CRUST_IN_METRES, near, settled, write_crust, write_flat
from support import mesh, refused, time_of, write_netcdf, write_tiff


@pytest.fixture(autouse=True)
def crust(in_scratch_folder):
    write_crust()


def test_horizons_that_miss_the_model():
    write_netcdf("a.nc", *CRUST_IN_METRES)
    words = f"-p moho:vp=8000 -source {ABOVE},41000 -receiver {ABOVE},0 a.nc"
    for value, remedy in (25, "-units moho=km"), (-25000, "-scale moho=-1"):
        write_flat("depth_km.tif", value)
        settled(f"-horizon moho=depth_km.tif {words}", remedy, 7, "depth_km.tif")
    refused(f"rays -horizon moho=25 {words}", "-units moho=km")
    near(time_of(f"-horizon moho=70000 {words}"), 8.2)


def test_a_ground_in_kilometres():
    write_flat("dem.tif", 1.5)
    settled(f"-dem dem.tif -source {ABOVE},6 -receiver {ABOVE} crust.nc", "-units ground=km", 1.5, "dem.tif")


def test_depths_that_count_from_the_ground():
    axes = CRUST | {"depth": np.arange(41) * 0.25}
    write_netcdf("a.nc", axes, {"vp": 2000 + 400 * mesh(axes)["depth"]},
                 {"depth": {"long_name": "depth below the ground surface"}})
    write_flat("dem.tif", 1100)
    words = f"-dem dem.tif -source {ABOVE},3.9 -receiver {ABOVE} a.nc"
    settled(words, "-oo DATUM=ground", 2.5 * np.log(2), "a.nc")
    settled(words, "-oo DATUM=sea", 0.55 + 2.5 * np.log(1.78), share=2e-3)


@pytest.mark.parametrize("mark", [-999, -9999, -32768])
def test_voids_that_are_not_declared(mark):
    def write_void(name, value):
        values = np.full((10, 10), value)
        values[3:7, 3:7] = mark
        write_tiff(name, {"": values}, (22, 0.05, 0, 37.5, 0, -0.05), "EPSG:4326")

    write_void("dem.tif", 600.0)
    words = "-dem dem.tif -source 22.05,37.05,20 -receiver 22.05,37.05 crust.nc"
    settled(words, f"-a_nodata {mark}", 20.6 / 5, "dem.tif")
    refused(f"rays -a_nodata {mark} {words.replace('22.05,37.05', ABOVE)}", "not known there")
    write_void("base.tif", 10.0)
    words = f"-horizon base=base.tif -p base:vp=8000 -source {ABOVE},30 -receiver {ABOVE},0 crust.nc"
    refused(f"rays {words}", f"-a_nodata {mark}")
    write_void("speeds.tif", 3.0)
    refused("info speeds.tif", f"-a_nodata {mark};")
    Path("a.csv").write_text(f"lon,lat,elevation_m\n{ABOVE},500\n{ABOVE},{mark}\n")
    refused(f"rays -source {ABOVE},9 -receivers a.csv crust.nc", "elevation_m", str(mark))


@pytest.mark.parametrize("label", ["water depth", "bathymetry", "sea floor (positive down)"])
def test_a_sea_floor(label):
    write_tiff("a.tif", {label: np.full((3, 3), 3000)}, (21, 1, 0, 39, 0, -1), "EPSG:4326")
    near(time_of(f"-dem a.tif -source {ABOVE},13 -receiver {ABOVE} crust.nc"), 2)


def test_a_bathymetry_is_turned_over_only_once():
    write_tiff("a.tif", {"bathymetry": np.full((3, 3), 3000)}, (21, 1, 0, 39, 0, -1), "EPSG:4326")
    near(time_of(f"-dem a.tif -scale ground=-1 -source {ABOVE},13 -receiver {ABOVE} crust.nc"), 2)


def test_horizons_that_are_heights_or_times():
    words = f"-horizon base=a.tif -p base:vp=8000 -source {ABOVE},18 -receiver {ABOVE},0 crust.nc"
    write_flat("a.tif", -2)
    settled(words, "-scale base=-1", 2 / 5 + 16 / 8)
    for label in "TWT (ms)", "TWT max":
        write_tiff("a.tif", {label: np.full((3, 3), 20)}, (21, 1, 0, 39, 0, -1), "EPSG:4326")
        refused(f"rays {words}", "a.tif", "times")
