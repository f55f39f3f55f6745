"""Changing a grid keeps all that was not asked to change."""
from pathlib import Path

import numpy as np
import pyproj
import pytest
from osgeo import gdal

from support import (close, gradient_speed, gradient_time, info, mesh, read_raster, refused, run, table,
                     time_of, write_netcdf, write_segy, write_tiff)

EARTH = pyproj.Geod(ellps="WGS84")
GLOBES = {"nodes": (np.arange(-180, 180, 2.0), np.arange(-90, 91, 2.0)),
          "closed": (np.arange(0, 361, 2.0), np.arange(90, -91, -2.0)),
          "centres": (np.arange(359, 0, -2.0), np.arange(-89, 90, 2.0)),
          "cap": (np.arange(0, 360, 2.0), np.arange(89, 40, -2.0))}


def check_round_and_over(words):
    for source, receiver in ((170, 60), (-170, 60)), ((-10, 60), (10, 60)), ((20, 75), (-160, 75)):
        close(time_of("{} -source {},{} -receiver {},{}".format(words, *source, *receiver)),
              EARTH.inv(*source, *receiver)[2] / 4000, 5)


@pytest.mark.parametrize("step", [1, 1.7, 3, 4.9])
@pytest.mark.parametrize("name", GLOBES)
def test_a_globe_keeps_its_wrap_and_its_poles(name, step):
    write_netcdf("a.nc", dict(zip(("lat", "lon"), GLOBES[name][::-1])), {"vp": 4000})
    check_round_and_over(f"-tr {step} a.nc")
    found = info(f"-tr {step} a.nc")["grid"]["axes"]
    close([abs(axis["step"]) for axis in found], step, 0.02 * step)


@pytest.mark.parametrize("options", ["-tr 1.7", "-tr 3.3 -te -180 30 180 90", "-te -180 30 180 90"])
@pytest.mark.parametrize("corner, shape", [((-180, 90), (90, 180)), ((-181, 91), (91, 180))])
def test_a_global_raster_does_too(corner, shape, options):
    write_tiff("a.tif", {"": np.full(shape, 4000)}, (corner[0], 2, 0, corner[1], 0, -2), "EPSG:4326")
    check_round_and_over(f"{options} a.tif")


def test_a_layered_earth_spreads_round_the_globe_and_a_window_stays_one():
    Path("a.nd").write_text("0 4 2\n6371 4 2\n")
    assert info("-te -180 -90 180 90 -tr 7 -zrange 0 100 -dz 50 a.nd")["grid"]["wraps"]
    write_netcdf("a.nc", dict(zip(("lat", "lon"), GLOBES["nodes"][::-1])), {"vp": 4000})
    check_round_and_over("-te -180 20 178 90 -tr 0.7 a.nc")
    found = info("-te -100 -50 100 50 -tr 7 a.nc")["grid"]
    assert not found["wraps"] and [axis["step"] for axis in found["axes"]] == [7, 7]


@pytest.mark.parametrize("lon", [np.arange(0, 360.0), np.arange(0, 361.0)])
def test_a_coarser_globe_keeps_a_wall_on_its_seam(lon):
    axes = {"lat": np.arange(11.0), "lon": lon}
    write_netcdf("a.nc", axes, {"vp": np.where(np.isin(mesh(axes)["lon"], [180, 359]), 0, 3000)})
    assert table("rays -tr 5 1 -source -12,5 -receiver 12,5 a.nc")[0]["status"] == "unreached"


@pytest.mark.parametrize("z, positive", [
    (np.arange(1000, -1, -50.0), "down"), (np.arange(-1000, 1, 50.0), "up")])
def test_new_rows_start_at_the_top(z, positive):
    write_netcdf("a.nc", {"z": z, "x": [0, 500, 1000]}, {"vp": 1000}, {"z": {"positive": positive}})
    found = info("-dz 350 a.nc")
    assert "lowest 300 m" in found["notes"][0]
    axis = found["grid"]["axes"][1]
    assert (axis["last"], axis["size"], np.sign(axis["step"])) == (0, 3, np.sign(z[1] - z[0]))


@pytest.mark.parametrize("mirror", [1, -1])
def test_a_rotated_raster_keeps_its_bearing_and_its_walls(mirror):
    transform = np.array([0, 8, 6 * mirror, 0, 6, -8 * mirror])
    columns = np.indices((40, 40))[1]
    write_tiff("a.tif", {"": np.where(columns == 30, 0, 100 + columns)}, tuple(transform))
    run("model -tr 40 20 a.tif coarse.tif")
    close(gdal.Open("coarse.tif").GetGeoTransform(), transform * [0, 4, 2, 0, 4, 2], 1e-9)
    speeds = read_raster("coarse.tif")[0]
    assert speeds.shape == (20, 10) and (speeds[:, 7] == 0).all()
    close(speeds[:, 2], 109.5, 0.02)

    _, x, y = read_raster("a.tif")
    box = f"{x[20, 10] - 30} {y[20, 10] - 30} {x[20, 10] + 30} {y[20, 10] + 30}"
    run(f"model -te {box} a.tif cut.tif")
    speeds, cut_x, cut_y = read_raster("cut.tif")
    assert speeds.shape == (9, 9) and (speeds == np.arange(106, 115)).all()
    close([cut_x, cut_y], [x[16:25, 6:15], y[16:25, 6:15]], 1e-9)
    assert "geotransform" not in info(f"-te {box} -tr 5 a.tif")["grid"]
    refused("info -te 5000 5000 6000 6000 a.tif", "does not meet")


def write_cube(along, across, origin=(4e5, 5e6)):
    """Its speed is 2000 m/s at the first trace, and rises by 100 m/s from line to line."""
    j, i = np.indices((11, 7)).reshape(2, -1)
    places = origin + np.outer(i, along) + np.outer(j, across)
    write_segy("a.sgy", np.repeat(2000.0 + 100 * j[:, None], 5, 1), places, np.c_[j + 1, i + 1])


@pytest.mark.parametrize("along, across, spacing", [
    ((10, 0), (0, -10), "25,50"), ((-10, 0), (0, 10), "25,50"), ((0, 10), (10, 0), "50,25"),
    ((0, -10), (-10, 0), "50,25"), ((6, 8), (-8, 6), "25,50"), ((8, -6), (-6, -8), "25,50")])
@pytest.mark.parametrize("origin", ["", "-oo ORIGIN=400000,5000000,0"])
def test_spacing_keeps_a_cubes_bearing_and_handedness(along, across, spacing, origin):
    write_cube(along, across)
    source = np.array([4e5, 5e6]) + 15 * np.array(along)
    ends = "-source {},{},0 -receiver {},{},0".format(*source, *source + 50 * np.array(across))
    close(time_of(f"-oo SPACING={spacing},10 {origin} {ends} a.sgy"), np.log(1.5) / 2, 1e-4)


def test_an_origin_of_zero_asks_for_a_cubes_own_frame():
    write_cube((6, 8), (8, -6))
    close(time_of("-oo SPACING=25,50,10 -oo ORIGIN=0,0,0 -source 0,0,0 -receiver 0,500,0 a.sgy"),
          np.log(1.5) / 2, 1e-4)


def test_a_rotated_cube_is_still_straightened_for_nonlinloc():
    write_cube((30, 40), (-40, 30), (0, 0))
    run("traveltime -tr 20 -source -100,250,0 -of NLL a.sgy out")
    assert Path("out.P.source1.time.hdr").read_text().split()[6:8] == ["0.020000"] * 2


def test_spacing_keeps_a_section_that_runs_backward():
    x = 1000 - 10 * np.arange(11.0)
    write_segy("a.sgy", np.repeat(2000 + 100 * np.arange(11.0)[:, None], 5, 1), np.c_[x, 0 * x],
               [(0, 0)] * 11)
    close(time_of("-oo SPACING=50 -source 1000,0 -receiver 500,0 a.sgy"), np.log(1.5) / 2, 1e-4)


@pytest.mark.parametrize("name, speeds, options, noted", [
    ("vp", lambda x, z: np.where(z == 500, 4000, 3000), "-dz 200", "-dz"),
    ("vp", lambda x, z: np.where(z < 100, 6000, 3000), "-dz 250", "-dz"),
    ("slowness", lambda x, z: np.where(x == 500, 1 / 3300, 1 / 3000), "-tr 200", "-tr"),
    ("vp", lambda x, z: np.where(z == 500, 4000, 3000), "-dz 25 -tr 200", None),
    ("vp", lambda x, z: np.where(z == 500, 2000, 3000), "-dz 200", None),
    ("vp", lambda x, z: np.where(z > 520, 6000, 3000), "-dz 200", None),
    ("vp", lambda x, z: 1000 + 3 * z + x, "-dz 200 -tr 130", None)])
def test_thin_fast_layers_are_not_lost_in_silence(name, speeds, options, noted):
    axes = {"z": np.arange(41) * 50.0, "x": np.arange(41) * 50.0}
    write_netcdf("a.nc", axes, {name: speeds(**mesh(axes))})
    notes = [note for note in info(f"{options} a.nc")["notes"] if "head waves" in note]
    assert [note[-3:] for note in notes] == ([noted] if noted else [])


def test_the_interpolation_holds_in_resampling_and_in_the_solve():
    axes = {"z": np.arange(5) * 400.0, "x": np.arange(4) * 1000.0}
    write_netcdf("a.nc", axes, {"vp": gradient_speed(mesh(axes)["z"])})
    errors = {name: abs(time_of(f"-interpolation {name} -tr 50 -dz 50 -source 1000,200 -receiver 2800,0 a.nc")
                        - gradient_time(2800, 0)) for name in ("slowness", "speed", "cubic")}
    assert errors["speed"] < 5e-6 and errors["cubic"] < errors["slowness"] / 10
    refused("rays -interpolation sinc -source 0,0 -receiver 1,1 a.nc", "-interpolation", "cubic")


def test_a_cubic_follows_a_smooth_map_into_another_crs():
    def ratio(lon, lat):
        return 0.1 + 0.01 * (lon - 1) ** 2 + 0.02 * (lat - 43) ** 2

    axes = {"lat": np.arange(42, 48.1, 0.5), "lon": np.arange(0, 6.1, 0.5)}
    write_netcdf("ratio.nc", axes, {"epsilon": ratio(mesh(axes)["lon"], mesh(axes)["lat"])})
    write_tiff("a.tif", {"vp": np.full((20, 20), 4000)}, (4e5, 1e4, 0, 5.1e6, 0, -1e4), "EPSG:32631")
    run("model -interpolation cubic -p epsilon=ratio.nc -p delta=0 a.tif b.tif")
    values, x, y = read_raster("b.tif", 2)
    close(values, ratio(*pyproj.Transformer.from_crs(32631, 4326, always_xy=True).transform(x, y)), 2e-5)
