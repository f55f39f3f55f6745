"""The command lines of 0.2.0 still work, and its files still open."""
import csv
import json
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest
from osgeo import gdal

from support import close, picture, read, read_raster, run, table, time_of

RELEASE = Path(__file__).parent / "0.2.0"
PICTURES = ["plain.png", "picks.png"]
EARTH = pyproj.Geod(ellps="WGS84")
Z, X = 100.0 * np.indices((9, 21))
OFFSETS = np.array([X, 2000 - X])  # from the two shots, which stand at z = 50 above a Moho at 450
WINDOW = np.s_[:, 2::2, 4:17:2]
DIRECT = np.hypot(OFFSETS, Z - 50) / 2000
REFLECTED = np.hypot(OFFSETS, 850 - Z) / 2000
LENGTHS = np.array([800, 1000, 1000, 800, 600])  # between the wells, whose picks are for 2500 m/s
pytestmark = pytest.mark.usefixtures("beside_the_files")


def head_wave(offset, legs, slow):
    """The lower layer is twice as fast, and the two legs cross this thickness of the upper one."""
    return (offset / 2 + legs * np.sqrt(0.75)) / slow


def rows(name, *fields):
    return [[row[field] for field in fields] for row in csv.DictReader(Path(name).open())]


def numbers(name, *fields):
    return np.array([[cell or "nan" for cell in row] for row in rows(name, *fields)], float)


def recorded(name, key):
    with netCDF4.Dataset(name) as file:
        return file.getncattr(f"ngspm_{key}")


def samples(words):
    return np.array([row["traveltime"] for row in table(f"sample {words}")], float)


@pytest.mark.parametrize("words, seconds", [
    ("layers.nc -arrival SmS -source 0 -receiver 600", 1),
    ("layers.nc -arrival Pn -source 0 -receiver 2000", head_wave(2000, 800, 2000)),
    ("layers.tif -arrival PmP -source 0 -receiver 600", 0.5),
    ("layers.tif -source 0 -receiver 0,800", 400 / 2000 + 350 / 4000),
    ("dipping.nc -arrival P,reflect=floor,P -source 1000,0 -receiver 1000,0", 0.5 / np.sqrt(1.01)),
    ("dipping.nc -interpolation speed -source 1000,600 -receiver 1000,800", np.log(3800 / 3600)),
    ("block.nc -arrival PmP -source 500000,5000000 -receiver 503000,5000000", 1),
    ("crust.nc -source 0,0 -receiver 60,0", head_wave(60, 20, 4)),
    ("plain.nc -source 0,0 -receiver 0,20", 10 / 4 + 10 / 8),
    ("slower.nc -source 0,0 -receiver 600,800", 1000 / 1600),
    ("simulps.nc -points_srs EPSG:4326 -source 10,45,0 -receiver 10,45,10", 2),
    ("volume.nc -source 10,45,0 -receiver 10,45,8", 1.6),
    ("start.nc -source 0 -receiver 300", 0.12),
    ("LAMBERT.S.mod.hdr -wave S -source 0,0,0 -receiver 0,0,6", 2),
    ("none.P.mod.hdr -source 500,5000,0 -receiver 503,5004,0", 1)])
def test_models_give_their_times(words, seconds):
    close(time_of(words), seconds, 1e-3 * seconds)


def test_models_keep_their_surfaces():
    assert [recorded(name, "format_version") for name in ("layers.nc", "plain.nc")] == ["2", "1"]
    assert gdal.Open("layers.tif").GetMetadataItem("ngspm_format_version") == "2"
    assert recorded("layers.nc", "surfaces") == "ground moho"
    close(read("dipping.nc", "surface_floor"), 400 + X[0] / 10, 1e-6)
    close(read("layers.nc", "vs"), np.select([Z < 50, Z < 450], [np.nan, 1000], 2000), 0)
    assert json.loads(Path("info.json").read_text())["surfaces"] == [
        {"name": "ground", "min": 50, "max": 50}, {"name": "moho", "min": 450, "max": 450}]


def test_maps_hold_their_arrivals():
    crust = (Z > 50) & (Z < 450)
    for band, (code, seconds) in enumerate({"Pg": DIRECT, "PmP": REFLECTED}.items(), 1):
        close(read("arrivals.nc", f"traveltime_{code}"), np.where(crust, seconds, np.nan), 1e-4)
        close(read_raster("arrivals.tif", band)[0], np.where(crust, seconds[0], np.nan), 1e-4)
    refracted, far = read("arrivals.nc", "traveltime_Pn"), crust & (OFFSETS > 600)
    close(refracted[far], head_wave(OFFSETS, 850 - Z, 2000)[far], 1e-3)
    assert np.isnan(refracted[0, 1, 0])
    close(read("arrivals.nc", "traveltime_P_reflect_moho_S")[0, 1:5, 0], 0.2 + (450 - Z[1:5, 0]) / 1000, 1e-4)
    summary = json.loads(Path("summary.json").read_text())
    assert summary["arrivals"] == recorded("arrivals.nc", "arrivals") == "Pg PmP Pn P,reflect=moho,S"
    assert summary["counts"].keys() >= {"bands", "updates", "retries", "deferred", "reopened"}


def test_tables_have_their_own_grids():
    close(read("window.nc"), DIRECT[WINDOW], 1e-5)
    close([read_raster("window.tif", band)[0] for band in (1, 2)], DIRECT[WINDOW], 1e-5)
    z, y, x = np.meshgrid([0, 4], [0, 2, 4], [1, 2.5, 4], indexing="ij")
    close(read("box.nc"), np.sqrt(x**2 + y**2 + z**2) / 5, 1e-5)
    close(read("box.nc", "slowness_east")[0, 0], [1 / 5000] * 3, 1e-7)
    close(read("box.nc", "takeoff_azimuth")[0, 0], [270] * 3, 0.01)


def test_tables_for_migration():
    seconds = DIRECT[WINDOW]
    traces = seconds.transpose(0, 2, 1).reshape(14, 4)
    close(np.load("window.npy"), traces.reshape(2, -1).T, 1e-5)
    close(np.load("axes.npy"), np.where(seconds < 0.6, seconds, -1), 1e-5)
    close(np.load("axes.slowness_down.npy")[0, :, 0], ((Z - 50) / DIRECT / 2000**2)[WINDOW][0, :, 0], 1e-7)
    close(np.load("axes.slowness_east.npy")[0, :, 0], (X / DIRECT / 2000**2)[WINDOW][0, :, 0], 1e-7)
    close(np.fromfile("window.rsf@", "<f4"), traces.ravel(), 1e-5)
    assert set(Path("window.rsf").read_text().split()) >= {
        "n1=4", "o1=200", "d1=200", "n2=7", "o2=400", "d2=200", "n3=2", "o3=0", "d3=2000", 'in="window.rsf@"'}
    stored = np.fromfile("window.sgy", [("header", ">i4", 60), ("samples", ">f4", 4)], offset=3600)
    close(stored["samples"], traces, 1e-5)
    assert list(stored["header"][:, 2]) == [1] * 7 + [2] * 7


@pytest.mark.parametrize("words, seconds", [
    ("arrivals.nc -source B -arrival PmP -receiver 1200,250", [0.5]),
    ("arrivals.tif -receiver 800,250", [np.hypot(800, 200) / 2000, 0.5]),
    ("window.nc -receiver 900,450", np.hypot([900, 1100], 400) / 2000),
    ("window.tif -source B -receiver 1100,450", [np.hypot(900, 400) / 2000]),
    ("box.nc -receiver 503000,5000000,4000", [1]),
    ("control -receiver 3,0,4", [1]),
    ("flat -receiver 3,4", [1]),
    ("none -receiver 503,5004,0", [1 / 0.9996]),
    ("utm.P.source1.time.hdr -points_srs EPSG:32633 -receiver 503000,5004000,0", [1 / 0.9996])])
def test_stored_tables_are_sampled(words, seconds):
    close(samples(words), seconds, 2e-4)


@pytest.mark.parametrize("kind", ["LAMBERT", "TRANS_MERC", "AZIMUTHAL_EQUIDIST", "SDC", "SIMPLE"])
def test_nonlinloc_grids_keep_their_transforms(kind):
    grid, station, transform = map(str.split, Path(f"{kind}.S.STA.time.hdr").read_text().splitlines()[:3])
    assert transform[1] == kind and grid[6:9] == ["2.000000"] * 3
    nodes = 2 * np.indices(list(map(int, grid[:3]))).reshape(3, -1).T + np.array(grid[3:6], float)
    seconds = np.linalg.norm(nodes - np.array(station[1:], float), axis=1) / 3
    np.testing.assert_allclose(np.fromfile(f"{kind}.S.STA.time.buf", "<f4"), seconds, 4e-3, 1e-4)
    close(np.fromfile(f"{kind}.S.mod.buf", "<f4"), np.full(len(nodes), 2 / 3), 1e-6)
    close(samples(f"{kind} -points_srs EPSG:4326 -receiver 10.13,45.15,0"),
          [EARTH.inv(10.1, 45.1, 10.13, 45.15)[2] / 3000], 1e-3)


def test_nonlinloc_defaults(files):
    kinds = [Path(f"{root}.P.source1.time.hdr").read_text().splitlines()[2].split()[1]
             for root in ("utm", "none")]
    # Only 0.2.0 wrote UTM as TRANS_MERC by default; the changelog has the upgrade step.
    assert kinds == ["TRANS_MERC" if files == RELEASE / "files" else "LAMBERT", "NONE"]
    dip, azimuth = np.fromfile("flat.P.STA.angle.buf", "<u2").reshape(5, 5, 2)[2, 2]
    assert (dip // 16, azimuth) == (1350, 10)


def test_tables_of_rays_and_samples():
    assert rows("rays.csv", "arrival", "status") == [["PmP", "ok"], ["SmS", "ok"]]
    angle = np.degrees(np.arctan(0.75))
    close(numbers("rays.csv", "traveltime", "takeoff_angle"), [[0.5, angle], [1, angle]], 1e-3)
    close(numbers("distant.csv", "traveltime", "incidence_angle"), [[20, 0]], 1e-3)
    assert rows("samples.csv", "source", "arrival", "status") == [["A", "PmP", "ok"], ["A", "PmP", "outside"]]
    close(numbers("samples.csv", "traveltime", "slowness_east", "slowness_down")[0] * [1, 2000, 2000],
          [0.5, 0.8, -0.6], 2e-3)
    for name, seconds in {"shots.csv": [0, 1], "below.csv": [2], "big.csv": [5]}.items():
        close(numbers(name, "traveltime")[:, 0], seconds, 1e-4)


def test_tables_of_picks():
    close(numbers("picks.csv", "traveltime", "observed", "residual"),
          [[0.5, 0.51, 0.01], [0.6, 0.6, 0], [np.nan, 1, np.nan]], 1e-5)
    assert [(status, bool(problem)) for status, problem in rows("picks.csv", "status", "problem")] == [
        ("ok", False), ("ok", False), ("unused", True)]
    assert rows("residuals.csv", "source", "receiver", "arrival", "problem")[1] == ["W1", "E2", "", ""]
    predicted, observed, residual = numbers("residuals.csv", "traveltime", "observed", "residual").T
    close([observed, predicted + residual], [LENGTHS / 2500] * 2, 1e-8)
    close(residual, 0, 2e-3)


def test_a_gradient_adds_up_along_its_rays():
    late = LENGTHS / 2000 - LENGTHS / 2500
    close(float(recorded("gradient.nc", "misfit")), np.sum((late / 0.01) ** 2) / 2, 0.01)
    sums = read("gradient.nc", "d_slowness").sum(), -read("gradient.nc", "d_vp").sum() * 2000**2
    np.testing.assert_allclose(sums, late @ LENGTHS / 0.01**2, 1e-3)


@pytest.mark.parametrize("name", ["inverted.nc", "damped.nc"])
def test_inversions_hold_the_rock(name):
    close(read(name, "vp")[1:8, :9], 2500, 25)
    close(time_of(f"{name} -source 0,100 -receiver 800,700"), 0.4, 2e-3)
    close(read(name, "coverage").sum(), LENGTHS.sum(), 10)
    close(np.abs(read(name, "checkerboard")).max(), 1, 0.01)
    assert np.isfinite(read(name, "checkerboard_vp")).all()
    assert float(recorded(name, "chi")) < 1.1 and float(recorded(name, "rms")) < 1.1e-3


@pytest.mark.parametrize("words", [
    "arrivals.nc@traveltime_PmP -source B", "arrivals.tif", "window.nc -model layers.nc", "dipping.nc",
    "gradient.nc@d_vp", "damped.nc"])
def test_maps_and_models_are_drawn(words):
    run(f"plot -size 300 {words} picture.png")
    assert len(np.unique(picture("picture.png"))) > 100
