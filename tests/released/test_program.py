"""The command lines of 0.1.0 still work, and its files still open."""
import csv
import json
from pathlib import Path

import numpy as np
import pyproj
import pytest
import scipy.io
from osgeo import gdal, ogr

from support import close, read, read_raster, run, table

RELEASE = Path(__file__).parent / "0.1.0"
PICTURES = ["many.png"]
EARTH = pyproj.Geod(ellps="WGS84")
NORTH = 6371.00877 * np.radians(0.05)  # km, on NonLinLoc's sphere
Z, X = 100.0 * np.indices((9, 11))
pytestmark = pytest.mark.usefixtures("beside_the_files")


def elliptic_time(x, z):
    """The section's speed is 6 km/s across and 5 km/s down."""
    return np.hypot(x / 6000, z / 5000)


@pytest.mark.parametrize("words, seconds", [
    ("section.nc -source 0,0 -receiver 600,400", elliptic_time(600, 400)),
    ("section.tif -source 0,0 -receiver 600,400", elliptic_time(600, 400)),
    ("planar.tif -source 500000,5000000 -receiver 500600,4999200", 0.5),
    ("utm.nc -source 500200,4999900 -receiver 500500,4999500", 0.25 / 0.9996),
    ("rotated.nc -source 0,0 -receiver 1000,0", 0.5),
    ("turned.nc -points_srs EPSG:4326 -source 10,45,0 -receiver 10,45.05,0", NORTH / 5),
    ("mars.nc -source 0,0 -receiver 2,0", 2 * 3390 * np.sin(np.radians(1)) / 5),
    ("volume.nc -wave S -source 10,45,0 -receiver 10,45,18", 6),
    ("ground.nc -source 500000,4999600,200 -receiver 500600,4999600,200", 0.12 / 0.9996 * (1 - 0.2 / 6389))])
def test_models_give_their_times(words, seconds):
    close(float(table(f"rays {words}")[-1]["traveltime"]), seconds, 5e-5 * seconds)


def test_models_keep_their_air_and_their_transform():
    assert table("rays ground.nc -source 500000,4999600,200 -receiver 500000,4999600,0")[0]["status"] != "ok"
    run("traveltime -of NLL -points_srs EPSG:4326 -source 10,45.05,0 turned.nc again")
    _, station, transform = Path("again.P.source1.time.hdr").read_text().splitlines()[:3]
    assert transform.split()[1:] == "SIMPLE LatOrig 45 LongOrig 10 RotCW 30".split()
    close(np.array(station.split()[1:3], float), [NORTH / 2, NORTH * np.sqrt(0.75)], 1e-5)


def test_maps_hold_their_times():
    each = [elliptic_time(X, Z), 0.01 + elliptic_time(X - 1000, Z)]
    close(read("one.nc"), 1 + each[0], 1e-5)
    close([read("one.nc", name)[0, 5] for name in ("takeoff_angle", "takeoff_azimuth")], [90, 270], 0.01)
    close([read("one.nc", "slowness_east")[0, 5], read("one.nc", "slowness_down")[5, 0]],
          [1 / 6000, 1 / 5000], 1e-8)
    close(read("many.nc"), each, 1e-5)
    assert list(read("many.nc", "source_name")) == ["A", "B"]
    close([read("many.nc", f"source_{name}")[1] for name in ("x", "z", "origin_time")], [1000, 0, 0.01], 1e-9)
    close(read_raster("many.tif", 2)[0], each[1], 0.012)  # of first order
    close(read_raster("first.tif")[0][0], np.min(each, 0)[0], 1e-3)
    assert list(read_raster("first.tif", 2)[0][0, [0, -1]]) == [0, 1]
    close(read("fired.nc"), np.array([0, 1])[:, None, None] + 0 * X, 0)
    close(read("shear.nc")[:, 0, 0], np.arange(0, 21, 5) / 3, 1e-4)
    values, lon, lat = read_raster("degrees.tif")
    known = np.isfinite(values)
    assert known.mean() > 0.7
    close(values[known], EARTH.inv(*np.broadcast_arrays(15, 45.15, lon, lat))[2][known] / 2000, 1e-4)


def test_nonlinloc_grids():
    distance = 2 * np.linalg.norm(np.indices((5, 5, 5)), axis=0)
    close(np.fromfile("turned.P.STA.time.buf", "<f4"), distance.ravel() / 5, 1e-5)
    close(np.fromfile("flat.Pn.STA.time.buf", "<f4"), distance[0].ravel() / 5, 1e-4)
    dip, azimuth = np.fromfile("turned.P.STA.angle.buf", "<u2").reshape(5, 5, 5, 2)[2, 0, 2]
    assert (dip // 16, azimuth) == (1350, 2700)


@pytest.mark.parametrize("words", [
    "one.nc -model section.nc -rays rays.gpkg", "one.nc@takeoff_angle", "many.nc -source B",
    "many.tif -source B", "first.tif", "degrees.tif -rays rays.geojson", "shear.nc -slice x=10", "fired.nc"])
def test_maps_are_drawn(words):
    run(f"plot -size 300 {words} picture.png")
    assert len(set(gdal.Open("picture.png").ReadRaster())) > 100


def test_a_map_and_its_isochrones_start_a_solve():
    run("traveltime -source_times one.nc@traveltime section.nc again.nc")
    close(read("again.nc"), 1 + elliptic_time(X, Z), 1e-3)
    run("traveltime -sources isochrones.gpkg section.nc lines.nc")
    close(read("lines.nc")[0, 0, 0], 0.05, 2e-3)


def test_tables_and_descriptions():
    row = next(csv.DictReader(Path("rays.csv").open()))
    assert [row.pop(name) for name in ("source", "receiver", "status")] == ["source1", "receiver1", "ok"]
    close(np.array(list(row.values())[:9], float), [0.1, 90, 90, 90, 90, 1 / 6000, 0, 0, 0.1], 1e-5)
    close(scipy.io.mmread("matrix.mtx").sum(1), np.c_[[500, 0, 1000 / 1.2]], 0.01)
    paths = ogr.Open("rays.gpkg")
    close(paths.GetLayer().GetNextFeature()["traveltime"], elliptic_time(600, 400), 1e-5)
    summary = json.loads(Path("summary.json").read_text())
    assert summary.keys() >= {"version", "format_version", "command", "method", "medium", "resumed_sources",
                              "unreached_nodes", "threads", "processes", "vector_target", "solve_seconds"}
    assert (summary["nodes"], summary["sources"]) == (99, 1)
    info = json.loads(Path("info.json").read_text())
    assert info["grid"]["axes"][1] == {"name": "z", "size": 9, "first": 0, "last": 800, "step": 100,
                                       "units": "m", "positive": "down"}
    assert (info["parameters"]["velocity"]["max"], info["barrier_nodes"]) == (5000, 0)
