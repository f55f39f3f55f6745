"""Many sources, rays, further outputs, pictures and clusters."""
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import scipy.io
from osgeo import ogr

from support import (MPIRUN, PROGRAM, SECTION, close, command, gradient_speed, gradient_time, mesh, picture,
                     read, read_raster, refused, run, table, times, write_netcdf, write_tiff)

X, Z = mesh(SECTION)["x"], mesh(SECTION)["z"]


@pytest.fixture
def section():
    write_netcdf("model.nc", SECTION, {"vp": gradient_speed(Z)})


def write_survey(sources, side):
    axes = {"z": np.arange(side) * 10.0, "x": np.arange(side) * 10.0}
    write_netcdf("model.nc", axes, {"vp": gradient_speed(mesh(axes)["z"])})
    Path("shots.csv").write_text("x,z\n" + "".join(f"{n},0\n" for n in range(sources)))
    return "traveltime -q -threads 1 -sources shots.csv model.nc"


def wait_for_maps(process, count):
    while len(list(Path().glob(".*partial/kept/*"))) < count:
        assert process.poll() is None, "it ended before it could be killed"
        time.sleep(0.002)


def test_a_rays_row(section):
    row, outside = table("rays -source 500,0 -receiver 2500,0 -receiver 9000,0 model.nc")
    # The ray is an arc whose centre lies where the speed would be zero, 2500 m up.
    angle = np.degrees(np.arctan2(2500, 1000))
    expected = {"traveltime": gradient_time(2500, 0, (500, 0)), "takeoff_angle": angle,
                "incidence_angle": angle, "takeoff_azimuth": 90, "incidence_azimuth": 90,
                "slowness_east": np.sin(np.radians(angle)) / 2000, "slowness_north": 0,
                "slowness_down": -np.cos(np.radians(angle)) / 2000}
    assert {key: float(row[key]) for key in expected} == pytest.approx(expected, rel=5e-3)
    assert (row["source"], row["receiver"], row["status"]) == ("source1", "receiver1", "ok")
    assert (outside["status"], outside["traveltime"]) == ("outside", "")


@pytest.mark.parametrize("name", ["rays.gpkg", "rays.geojson", "rays.shp"])
def test_paths_in_the_models_crs(name):
    write_tiff("map.tif", {"": np.full((30, 30), 500)}, (5e5, 10, 0, 5e6, 0, -10), "EPSG:32633")
    run(f"rays -source 500010,4999990 -receiver 500250,4999810 map.tif {name}")
    dataset = ogr.Open(name)
    layer = dataset.GetLayer()
    feature = layer.GetNextFeature()
    assert layer.GetSpatialRef().GetAuthorityCode(None) == "32633"
    close(feature["traveltime"], 300 / 0.9996 / 500, 1e-5)
    close(feature.geometry().Length(), 300, 0.01)
    close(np.array(feature.geometry().GetPoints())[[0, -1]], [[500010, 4999990], [500250, 4999810]], 1e-6)


def test_the_matrix_times_the_slowness_is_the_time(section):
    rows = table("rays -source 0,100 -source 0,500 -receiver 3000,0 -receiver 2000,300 -receiver 5,5 "
                 "-p epsilon=0.1 -sensitivity slowness=s.mtx -sensitivity epsilon=e.mtx model.nc")
    matrix = scipy.io.mmread("s.mtx")
    assert matrix.shape == (6, Z.size) == scipy.io.mmread("e.mtx").shape
    close(matrix @ (1 / gradient_speed(Z)).ravel(), [float(row["traveltime"]) for row in rows], 3e-4)
    refused("rays -source 0,0 -receiver 5,5 -sensitivity tilt=t.mtx model.nc", "tilt")


def test_slowness_angles_and_isochrones_beside_the_map():
    write_netcdf("model.nc", SECTION, {"vp": 2000})
    times("-extra slowness -extra angles -isochrones lines.gpkg -interval 0.25 -source 1010,210 model.nc")
    distance = np.hypot(X - 1010, Z - 210)
    close(read("times.nc", "slowness_east"), (X - 1010) / distance / 2000, 1e-7)
    close(read("times.nc", "slowness_down"), (Z - 210) / distance / 2000, 1e-7)
    close(read("times.nc", "takeoff_angle"), np.degrees(np.arccos((210 - Z) / distance)), 0.01)
    close(read("times.nc", "takeoff_azimuth"), np.where(X < 1010, 90, 270), 1e-4)
    dataset = ogr.Open("lines.gpkg")
    levels = set()
    for feature in dataset.GetLayer():
        x, z = np.array(feature.geometry().GetPoints()).T
        close(np.hypot(x - 1010, z - 210), 2000 * feature["traveltime"], 5)
        levels.add(feature["traveltime"])
    assert levels == {0.25, 0.5, 0.75, 1}


@pytest.mark.parametrize("options", ["", "-ot Float64", "-co COMPRESS=NONE", "-isochrones a.gpkg"])
def test_many_sources_equal_each_alone(options):
    axes = {"x": np.arange(700) * 10.0, "z": np.arange(400) * 10.0}  # two chunks, z fastest
    write_netcdf("model.nc", axes, {"vp": gradient_speed(mesh(axes)["z"])})
    sources = ["-source 100,0", "-source 5000,300", "-source 6000,3000"]
    together = times(f"{' '.join(sources)} {options} model.nc")
    with netCDF4.Dataset("times.nc") as file:
        assert file["traveltime"].dimensions == ("source", "x", "z")
        assert file["traveltime"].filters()["zlib"] == ("NONE" not in options)
    assert np.array_equal(together[1], times(f"{sources[1]} model.nc"))
    run(f"traveltime {' '.join(sources)} model.nc times.tif")
    assert np.array_equal(read_raster("times.tif", band=3)[0], together[2].T)


def test_one_bad_source_is_reported_before_any_solving():
    words = write_survey(50, 50)
    with open("shots.csv", "a") as file:
        file.write("9999,0\n")
    refused(f"{words} times.nc", "shots.csv, line 52", "outside", "x from -5 to 495")


@pytest.mark.skipif("NGSPM_SANITIZED" in os.environ, reason="the sanitizers hold freed memory")
def test_memory_does_not_grow_with_the_sources():
    peaks = []
    for sources in 10, 1000:
        # Through a small parent, since a child's peak starts from its parent's.
        words = command(f"{write_survey(sources, 150)} times{sources}.nc")
        subprocess.run(["time", "-o", "peak", "-f", "%M", *words], check=True)
        peaks.append(int(Path("peak").read_text()))
    assert peaks[1] - peaks[0] < 9000  # kB; the maps themselves take 90000


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_resumes(number):
    words = write_survey(60, 300)
    process = subprocess.Popen(command(f"{words} times.nc"))
    wait_for_maps(process, 4)
    process.send_signal(number)
    assert process.wait() != 0 and not Path("times.nc").exists()
    damaged = next(Path().glob(".*partial/kept/0"))
    damaged.write_bytes(damaged.read_bytes()[:-9])
    run(f"{words} -summary run.json times.nc")
    assert 2 <= json.loads(Path("run.json").read_text())["resumed_sources"] < 60
    run(f"{words} whole.nc")
    assert np.array_equal(read("times.nc"), read("whole.nc"))
    assert not list(Path().glob(".*"))


@pytest.mark.parametrize("change", ["-p vp=1000", "-interpolation speed"])
def test_maps_of_another_model_are_not_taken_up(change):
    words = write_survey(60, 300)
    process = subprocess.Popen(command(f"{words} times.nc"))
    wait_for_maps(process, 4)
    process.kill()
    process.wait()
    run(f"{words} {change} -summary run.json times.nc")
    assert json.loads(Path("run.json").read_text())["resumed_sources"] == 0


@pytest.mark.skipif(not shutil.which("mpirun") or "NGSPM_WITHOUT_MPI" in os.environ, reason="no MPI")
def test_two_ranks_of_which_one_is_killed():
    words = write_survey(120, 300)
    launch = [*MPIRUN, *command(f"{words} -summary run.json times.nc")]
    process = subprocess.Popen(launch)
    wait_for_maps(process, 6)
    ranks = "".join(path.read_text() for path in Path(f"/proc/{process.pid}/task").glob("*/children"))
    assert [os.readlink(f"/proc/{rank}/exe") for rank in ranks.split()] == [PROGRAM] * 2
    os.kill(int(ranks.split()[1]), signal.SIGKILL)
    assert process.wait() != 0 and not Path("times.nc").exists()
    subprocess.run(launch, check=True, timeout=120)
    summary = json.loads(Path("run.json").read_text())
    assert summary["processes"] == 2 and summary["resumed_sources"] > 0
    run(f"{words} alone.nc")
    assert np.array_equal(read("times.nc"), read("alone.nc"))


@pytest.mark.skipif(not shutil.which("mpirun") or "NGSPM_WITHOUT_MPI" in os.environ, reason="no MPI")
def test_a_script_on_one_rank_may_run_the_program_twice(section):
    subprocess.run([*MPIRUN[:-1], "1", "sh", "-c", '"$0" info model.nc && "$0" info model.nc', PROGRAM],
                   check=True, timeout=120)


def red_spot(path):
    """Where the red of sources and rays lies in the picture, and how many pixels have it."""
    red, green, _ = picture(path)[:3].astype(int)
    rows, columns = np.nonzero(red - green > 100)
    return columns.mean() / red.shape[1], rows.mean() / red.shape[0], rows.size


def test_pictures_put_things_where_they_belong(section):
    run("traveltime -source 300,100 -source 2700,900 model.nc times.nc")
    run("plot times.nc first.png")
    run("plot -source source2 -size 1200 times.nc second.png")
    assert picture("second.png").shape[2] == 1200
    assert max(red_spot("first.png")[:2]) < 0.3 and min(red_spot("second.png")[:2]) > 0.6
    run("traveltime -source 300,100 -source 2700,900 model.nc times.tif")
    run("plot times.tif@2 band.png")
    assert min(red_spot("band.png")[:2]) > 0.6
    run("rays -source 300,100 -receiver 2900,0 -receiver 9000,0 model.nc rays.geojson")
    run("plot -model model.nc -rays rays.geojson times.nc rays.png")
    assert red_spot("rays.png")[2] > red_spot("first.png")[2] + 200

    write_netcdf("cube.nc", {name: np.arange(11) * 100.0 for name in "zyx"}, {"vp": 2000})
    run("traveltime -source 900,900,900 cube.nc cube_times.nc")
    run("plot cube_times.nc level.png")
    run("plot -slice x=900 cube_times.nc upright.png")
    assert red_spot("level.png")[1] < 0.3 and red_spot("upright.png")[1] > 0.7  # north up, depth down
    refused("plot -slice z=5000 cube_times.nc deep.png", "from 0 to 1000 m")
