"""Tables for locators and migration programs, and an output's own window."""
import shlex
from pathlib import Path

import numpy as np
import pyproj
import pytest
import segyio

from support import (SECTION, close, gradient_speed, gradient_time, mesh, read, read_raster, refused, run,
                     time_of, times, write_netcdf, write_nonlinloc, write_tiff)

SHOTS = "-source 1000,200 -source 1500,200"


@pytest.fixture
def section(in_scratch_folder):
    write_netcdf("m.nc", SECTION, {"vp": gradient_speed(mesh(SECTION)["z"])})
    at = mesh(SECTION)
    return np.array([gradient_time(at["x"], at["z"], (x, 200)) for x in (1000, 1500)])


def test_a_window_that_leaves_its_source_outside(section):
    found = times(f"{SHOTS} -out_te 1620 2900 -out_tr 160 -out_zrange 330 930 -out_dz 75 m.nc")
    at = mesh({"z": 330 + 75 * np.arange(9), "x": 1620 + 160 * np.arange(9)})
    close(read("times.nc", "x"), at["x"][0], 1e-9)
    close(found[0], gradient_time(at["x"], at["z"]), 2e-4)
    close(times(f"{SHOTS} -out_te 1650 2000 m.nc"), section[..., 17:21], 2e-4)
    refused(f"traveltime {SHOTS} -out_te 5000 6000 -out_tr 100 m.nc t.nc", "outside", "-out_te")
    refused(f"traveltime {SHOTS} -out_tr -5 m.nc t.nc", "-out_tr")


def test_a_window_keeps_the_ground_and_a_rasters_pixels(section):
    Path("ground.csv").write_text("x,depth\n0,0\n3000,300\n")
    run("traveltime -source 1000,200 -dem ground.csv -out_te 1000 2000 -out_tr 250 m.nc t.nc")
    close(read("t.nc", "surface_ground"), [100, 125, 150, 175, 200], 1e-6)
    write_tiff("m.tif", {"vp": np.full((20, 30), 2000)}, (0, 100, 0, 2000, 0, -100))
    run("traveltime -source 150,150 -out_te 1000 500 2000 1500 -out_tr 250 m.tif t.tif")
    found, x, y = read_raster("t.tif")
    close([x[0, 0], y[0, 0], found.size], [1125, 1375, 16], 1e-9)
    close(found, np.hypot(x - 150, y - 150) / 2000, 1e-5)


def test_npy_for_pylops_and_by_axes(section):
    run(f"traveltime {SHOTS} m.nc t.npy")
    close(np.load("t.npy"), section.transpose(2, 1, 0).reshape(-1, 2), 2e-4)
    run(f"traveltime {SHOTS} -co AXES=z,x -ot Float64 -extra slowness -max_time 0.5 -co NODATA=-1 m.nc u.npy")
    found, down = np.load("u.npy"), np.load("u.slowness_down.npy")
    assert found.dtype == float and np.all(found[section > 0.51] == -1)
    close(found[section < 0.49], section[section < 0.49], 2e-4)
    close(down[0, 12, 10], 1 / gradient_speed(600), 2e-6)
    refused("model m.nc m.npy", "m.npy", "NetCDF")


def test_rsf_has_depth_downward_and_an_axis_of_sources(section):
    write_netcdf("up.nc", {"elevation": -SECTION["z"][::-1], "x": SECTION["x"]},
                 {"vp": gradient_speed(mesh(SECTION)["z"])[::-1]}, {"elevation": {"units": "m"}})
    Path("out").mkdir()
    run("traveltime -source 1000,-200 -source 1500,-200 up.nc out/t.rsf")
    header = dict(word.split("=") for word in shlex.split(Path("out/t.rsf").read_text()))
    axes = [[float(header[key + n]) for key in "nod"] for n in "123"]
    assert axes == [[21, 0, 50], [31, 0, 100], [2, 1000, 500]]
    close(np.fromfile(header["in"], "f4").reshape(2, 31, 21), section.transpose(0, 2, 1), 2e-4)
    refused(f"traveltime {SHOTS} m.nc out/t.rsf", "-overwrite")


def test_segy(section):
    run(f"traveltime {SHOTS} -out_dz 25 m.nc t.sgy")
    with segyio.open("t.sgy", ignore_geometry=True) as file:
        close(file.samples, 25 * np.arange(41), 1e-9)
        close(file.trace.raw[:].reshape(2, 31, 41)[..., ::2], section.transpose(0, 2, 1), 2e-4)
        header = file.header[31 + 7]
        close([header[9], *(header[n] / -header[71] for n in (73, 81, 181)), header[49] / -header[69]],
              [2, 1500, 700, 700, 200], 1e-9)
    assert "depths from 0 by 50" in run(f"traveltime {SHOTS} m.nc u.sgy").stderr
    assert np.frombuffer(Path("u.sgy").read_bytes()[3272:3280], ">f8")[0] == 50000


def nonlinloc_grid(stem):
    """Its samples, its nodes' coordinates, its station's place, and the way from km to degrees."""
    lines = [line.split() for line in Path(f"{stem}.hdr").read_text().splitlines() if line]
    size, origin, step = np.array(lines[0][:9], float).reshape(3, 3)
    nodes = np.meshgrid(*(o + d * np.arange(n) for n, o, d in zip(size, origin, step)), indexing="ij")
    given = dict(zip(lines[-1][2::2], lines[-1][3::2]))
    names = {"LatOrig": "lat_0", "LongOrig": "lon_0", "FirstStdParal": "lat_1", "SecondStdParal": "lat_2",
             "FalseEasting": "x_0", "ScaleFactor": "k"}
    assert given["RefEllipsoid"] == "WGS-84" and float(given["RotCW"]) == 0
    place = pyproj.Proj(proj={"LAMBERT": "lcc", "TRANS_MERC": "tmerc"}[lines[-1][1]], ellps="WGS84",
                        units="km", **{names[key]: given[key] for key in given if key in names})
    return (np.fromfile(f"{stem}.buf", "f4").reshape(size.astype(int)), nodes,
            np.array(lines[1][1:], float) if len(lines) > 2 else None, place)


def chord(a, b):
    """In km, between longitudes, latitudes and depths in km."""
    centred = pyproj.Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True).transform
    ends = [centred(lon, lat, -1e3 * depth) for lon, lat, depth in (a, b)]
    return np.sqrt(sum((u - v) ** 2 for u, v in zip(*ends))) / 1e3


@pytest.mark.parametrize("lon, lat, option", [
    (11, 45, "LAMBERT"), (180, 0, "LAMBERT"), (-71, -33, "TRANS_MERC"),
    (11, 45, "LAMBERT,WGS-84,44,12,43,46,0")])
def test_grids_in_km_from_a_model_in_degrees(lon, lat, option):
    steps = np.arange(-10, 11) * 0.03
    write_netcdf("m.nc", {"depth": np.arange(-2, 13, 2.0), "lat": lat + steps, "lon": lon + steps},
                 {"vp": 6000, "vs": 3000})
    station = (lon + 0.1, lat - 0.05, -0.5)
    notes = run("traveltime -source {},{},{} -arrival P -arrival S -extra angles -of NLL ".format(*station)
                + f"-co TRANSFORM={option} -co STEP=2 m.nc layer").stderr
    assert f"TRANS {option.split(',')[0]} WGS-84" in notes
    found, (x, y, z), at, place = nonlinloc_grid("layer.S.source1.time")
    assert min(found.shape[:2]) >= 22
    close(at, (*place(*station[:2]), -0.5), 1e-5)
    close(found, chord((*place(x, y, inverse=True), z), station) / 3, 2e-3)
    azimuth = np.fromfile("layer.S.source1.angle.buf", "u2")[1::2].reshape(found.shape)[0, 0, 2] / 10
    close(azimuth, np.degrees(np.arctan2(at[0] - x[0, 0, 0], at[1] - y[0, 0, 0])), 0.2)
    close(nonlinloc_grid("layer.P.mod")[0], 2 / 6, 1e-4)
    close(nonlinloc_grid("layer.S.mod")[0], 2 / 3, 1e-4)


@pytest.mark.parametrize("code, east, north, kind", [
    (32633, 400e3, 5000e3, "LAMBERT"), (32719, 350e3, 6300e3, "LAMBERT"),
    (3874, 20.5e6, 6700e3, "TRANS_MERC"),
    (2154, 900e3, 6400e3, "LAMBERT"), (2056, 2600e3, 1200e3, "LAMBERT"), (23031, 4e5, 46e5, "LAMBERT")])
def test_a_projected_model_keeps_its_place(code, east, north, kind):
    write_netcdf("m.nc", {"z": np.arange(5) * 1e3, "y": north + np.arange(12) * 1e3,
                          "x": east + np.arange(15) * 1e3}, {"vp": 5000})
    run(f"traveltime -a_srs EPSG:{code} -source {east + 3e3},{north + 4e3},0 -of NLL m.nc a")
    assert f"TRANSFORM  {kind} " in Path("a.P.source1.time.hdr").read_text()
    found, (x, y, z), at, place = nonlinloc_grid("a.P.source1.time")
    station = pyproj.Transformer.from_crs(code, 4326, always_xy=True).transform(east + 3e3, north + 4e3)
    close(at[:2], place(*station), 1e-3)
    close(found, chord((*place(x, y, inverse=True), z), (*station, 0)) / 5, 5e-4)
    run(f"traveltime -a_srs EPSG:{code} -source {east},{north},0 -of NLL -co TRANSFORM=NONE m.nc b")
    assert f"15 12 5  {east / 1e3:f} {north / 1e3:f}" in Path("b.P.source1.time.hdr").read_text()


def test_2d_grids_and_their_model_from_layer_tops():
    Path("a.crh").write_text("CRUST\n 5.00 0.00\n 8.0010.00\n")
    Path("s.csv").write_text("name,lon,lat,elevation\nA,8,46,0\nB,9,47,0\n")
    run("traveltime -sources s.csv -of NLL -co TRANSFORM=LAMBERT -out_tr 2 -out_dz 2 a.crh a")
    found, (_, distance, _), at, place = nonlinloc_grid("a.P.B.time")
    close(at[:2], place(9, 47), 1e-5)
    close(found[0, -1, 0], distance[0, -1, 0] / 8 + 20 * np.sqrt(1 / 25 - 1 / 64), 1e-3)
    model = nonlinloc_grid("a.P.mod")[0]
    close(model[:, 3], [[0.4] * 5 + [0.25] * (model.shape[2] - 5)] * 2, 1e-5)
    close(time_of("-source 0,0 -receiver 0,12 a.P.mod.hdr"), 2.25, 1e-4)


def test_angles_turn_with_a_rotated_models_map():
    write_nonlinloc(np.full((21, 21, 4), 5), "1 1 1", "VELOCITY", origin="-10 -10 0",
                    transform="TRANSFORM  SIMPLE LatOrig 43 LongOrig 7 RotCW 30")
    run("traveltime -source 0,0,0 -extra angles -of NLL -co TRANSFORM=LAMBERT a.P.mod.hdr b")
    found, (x, y, _), at, _ = nonlinloc_grid("b.P.source1.time")
    azimuth = np.fromfile("b.P.source1.angle.buf", "u2")[1::2].reshape(found.shape)[0, 0, 1] / 10
    close(azimuth, np.degrees(np.arctan2(at[0] - x[0, 0, 0], at[1] - y[0, 0, 0])), 0.3)
    refused("traveltime -overwrite -source 0,0,0 -of NLL -co TRANSFORM=LAMBERT a.P.mod.hdr a", "a.P.mod")


@pytest.mark.parametrize("option, expected", [
    ("TRANSFORM=LAMBERT", "no place on the Earth"), ("TRANSFORM=MERCATOR", "not known"),
    ("TRANSFORM=LAMBERT,WGS-84,0,0,-5,5,0", "mirror"), ("COMPRESS=LZW", "TRANSFORM=LAMBERT")])
def test_transforms_that_cannot_serve(option, expected):
    write_netcdf("m.nc", {"z": [0, 1e3], "y": [0, 1e3], "x": [0, 1e3]}, {"vp": 5000})
    refused(f"traveltime -source 0,0,0 -of NLL -co {option} m.nc a", expected)
