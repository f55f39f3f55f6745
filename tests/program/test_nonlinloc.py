"""NonLinLoc's models, control files and grids. Its facts are those of its version 7.1."""
import json
from pathlib import Path

import numpy as np
import pyproj
import pytest

from support import (close, info, mesh, read, refused, run, table, time_of, times, write_netcdf,
                     write_nonlinloc)

SIMPLE = "TRANSFORM  SIMPLE LatOrig 45.000000  LongOrig 15.000000  RotCW 0.000000"
KM_PER_DEGREE = np.pi * 6371.0087714 / 180


def write_section(transform=SIMPLE, name="a.P.mod", speed=5):
    write_nonlinloc(np.full((2, 11, 6), speed), "2 2 2", "VELOCITY", transform, name=name)


def header(path):
    return [line.split() for line in Path(path).read_text().splitlines()]


def station(path):
    return np.array(header(path)[1][1:], float)


def angles(path):
    """The dips in degrees, the qualities and the azimuths' words."""
    words = np.fromfile(f"{path}.angle.buf", "u2").reshape(*map(int, header(f"{path}.angle.hdr")[0][:3]), 2)
    return words[..., 0] // 16 / 10, words[..., 0] % 16, words[..., 1]


@pytest.mark.parametrize("kind, value", [
    ("VELOCITY", 5), ("VELOCITY_METERS FLOAT", 5000), ("SLOWNESS DOUBLE", 0.2), ("VEL2", 25),
    ("SLOW2", 0.04), ("SLOW2_METERS", 4e-8), ("SLOW_LEN", 0.4)])
def test_types_whose_last_planes_are_unused(kind, value):
    values = np.pad(np.full((3, 4, 5), value, float), (0, 1), constant_values=7 * value)
    write_nonlinloc(values, "2 2 2", kind)
    close(times("-source 0,0,0 a.P.mod.hdr"), 0.4 * np.linalg.norm(np.indices((6, 5, 4)), axis=0), 1e-5)


@pytest.mark.parametrize("kind, form", [("SLOW_LEN", lambda v: 1 / v), ("VELOCITY", lambda v: v)])
@pytest.mark.parametrize("speed", [1.5, 3.3, 3.46, 5.8, 6, 6.5, 8.04])
def test_swapped_bytes_are_never_taken_for_another_speed(kind, form, speed):
    write_nonlinloc(np.full((4, 4, 4), form(speed)), "1 1 1", kind)
    close(time_of("-source 0,0,0 -receiver 3,0,0 a.P.mod.hdr"), 3 / speed, 1e-5)
    np.fromfile("a.P.mod.buf", "f4").byteswap().tofile("a.P.mod.buf")
    refused("info a.P.mod.hdr", "-oo ENDIAN=big")
    close(time_of("-oo ENDIAN=big -source 0,0,0 -receiver 3,0,0 a.P.mod.hdr"), 3 / speed, 1e-5)


def test_head_waves_and_2d_output():
    write_nonlinloc(np.broadcast_to(np.where(np.arange(31) < 22, 6, 8), (2, 201, 31)), "1 1 1",
                    "VELOCITY", SIMPLE, "0 0 -2")
    Path("stations.in").write_text("GTSRCE A/1 LATLON 45.5 15 0 1\n")
    done = run("traveltime -sources stations.in -of NonLinLoc -extra angles a.P.mod.buf out")
    assert "'A/1' are named A_1" in done.stderr
    assert Path("out.P.A_1.time.hdr").read_text().splitlines()[:3] == [
        "1 201 31  0.000000 0.000000 -2.000000  1.000000 1.000000 1.000000 TIME2D FLOAT",
        f"A_1 0.000000 {0.5 * KM_PER_DEGREE:.6f} -1.000000", SIMPLE]
    values = np.fromfile("out.P.A_1.time.buf", "f4").reshape(201, 31)
    delay = np.sqrt(1 / 36 - 1 / 64)  # of the head wave, per km of the crust that it crosses
    close(values[[30, 200], 1], [30 / 6, 200 / 8 + 42 * delay], 0.01)
    dips, quality, azimuths = (part[0] for part in angles("out.P.A_1"))
    close(dips[[0, 30, 200], [9, 1, 1]], [180, 90, np.degrees(np.arcsin(0.75))], 0.11)
    assert set(np.delete(azimuths.ravel(), 1)) == {10}  # towards the station, from all but its own node
    crossover = 42 * delay / (1 / 6 - 1 / 8)
    doubtful = np.flatnonzero(quality[10:, 1] < 5) + 10
    assert doubtful.size > 0 and abs(doubtful - crossover).max() < 12
    assert (quality[10:40, :18] == 10).all() and (quality[150:, :18] == 10).all()


def test_a_2d_ray_may_leave_away_from_its_station():
    """Where the speed rises with distance, the quickest way up from beneath starts outward."""
    axes = {"z": np.arange(41) * 100.0, "x": np.arange(41) * 100.0}
    write_netcdf("a.nc", axes, {"vp": 1000 + mesh(axes)["x"]})
    run("traveltime -source 0,0 -of NLL -extra angles a.nc out")
    azimuths = angles("out.P.source1")[2][0]
    assert (azimuths[2, 35], azimuths[35, 2]) == (65535, 10)


@pytest.mark.parametrize("transform, projection", [
    ("LAMBERT RefEllipsoid Clarke-1880 LatOrig 44 LongOrig 7 FirstStdParal 43 SecondStdParal 45 RotCW 30",
     "+proj=lcc +lat_1=43 +lat_2=45 +ellps=clrk80"),
    ("TRANS_MERC RefEllipsoid WGS-84 LatOrig 44 LongOrig 7 RotCW 30 UseFalseEasting 0 FalseEasting 500000 "
     "ScaleFactor 0.9996", "+proj=tmerc +k=0.9996 +ellps=WGS84"),
    ("AZIMUTHAL_EQUIDIST RefEllipsoid WGS-84 LatOrig 44 LongOrig 7 RotCW 30", "+proj=aeqd +R=6378137"),
    ("SIMPLE LatOrig 44 LongOrig 7 RotCW 30", None)])
def test_transforms_and_3d_output(transform, projection):
    write_nonlinloc(np.full((11, 13, 6), 5), "5 5 5", "VELOCITY", "TRANSFORM " + transform, "-20 -30 0")
    Path("stations.in").write_text("GTSRCE ST LATLONDM 44 6 N 7 12 E 2.5 0.5\n")
    run("traveltime -sources stations.in -of NonLinLoc -extra angles a.P.mod.hdr out")
    east, north = pyproj.Proj(projection + " +lat_0=44 +lon_0=7 +units=km")(7.2, 44.1) \
        if projection else (0.2 * KM_PER_DEGREE * np.cos(np.radians(44.1)), 0.1 * KM_PER_DEGREE)
    a = np.radians(-30)
    place = east * np.cos(a) - north * np.sin(a), east * np.sin(a) + north * np.cos(a), 2
    close(station("out.P.ST.time.hdr"), place, 1e-5)
    back = np.subtract(place, 5 * np.moveaxis(np.indices((11, 13, 6)), 0, -1) + (-20, -30, 0))
    close(np.fromfile("out.P.ST.time.buf", "f4"), np.linalg.norm(back, axis=-1).ravel() / 5, 1e-4)
    dip, quality, azimuth = (part[0, 0, -1] for part in angles("out.P.ST"))
    x, y, z = back[0, 0, -1]
    close([dip, azimuth / 10], np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(x, y)]), 0.1)
    assert quality == 10


@pytest.mark.parametrize("transform, place", [  # where Grid2Time puts the station
    ("SDC LatOrig -33 LongOrig 151 RotCW -40", (255.883158, -31.380445)),
    ("SDC LatOrig 0 LongOrig 151 RotCW 0", (202.003470, -3836.934649)),
    ("LAMBERT RefEllipsoid NAD-83 LatOrig -33 LongOrig 151 FirstStdParal -30 SecondStdParal -36 RotCW 0",
     (173.908958, -189.895119)),
    ("TRANS_MERC RefEllipsoid WGS-84 LatOrig -33 LongOrig 151 RotCW 20 UseFalseEasting 1",
     (568.382276, -409.288390)),
    ("AZIMUTHAL_EQUIDIST RefEllipsoid Clarke-1866 LatOrig -33 LongOrig 151 RotCW 10",
     (138.125758, -218.139025))])
def test_transforms_agree_with_grid2time_and_survive_saving(transform, place):
    write_section("TRANSFORM " + transform)
    Path("a.in").write_text("GTSRCE A LATLON -34.7 152.9 0 0\n")
    run("model a.P.mod.hdr a.nc")
    for model in "a.P.mod.hdr", "a.nc":
        run(f"traveltime -overwrite -sources a.in -of NLL {model} out")
        close(station("out.P.A.time.hdr")[:2], place, 2e-5)


def test_paths_return_from_sdc_to_the_earth():
    write_nonlinloc(np.full((9, 9, 3), 5), "20 20 20", "VELOCITY",
                    "TRANSFORM SDC LatOrig 45 LongOrig 9 RotCW 9")
    run("rays -points_srs EPSG:4326 -t_srs EPSG:4326 -source 9.2,45.1,0 -receiver 10,46,0 a.P.mod.hdr a.json")
    path = np.array(json.loads(Path("a.json").read_text())["features"][0]["geometry"]["coordinates"])
    close(path[[0, -1], :2], [[9.2, 45.1], [10, 46]], 1e-7)


def test_a_crs_that_an_old_release_recorded_gives_way_to_its_transform():
    old = pyproj.CRS("+proj=tmerc +lat_0=-33 +lon_0=151 +ellps=WGS84 +units=km").to_wkt()
    write_netcdf("a.nc", {"z": [0, 1000], "x": [0, 1000]}, {"vp": 5000}, {"": {
        "ngspm_format_version": "1", "ngspm_radial": "true", "ngspm_planar": "true", "ngspm_crs": old,
        "ngspm_nonlinloc_transform": "TRANSFORM TRANS_MERC RefEllipsoid WGS-84 LatOrig -33 LongOrig 151 "
                                     "RotCW 0 UseFalseEasting 1"}})
    run("traveltime -points_srs EPSG:4326 -source 151,-33,0 -of NLL a.nc out")
    close(station("out.P.source1.time.hdr"), [500, 0, 0], 1e-6)


def test_the_wave_is_in_the_models_name():
    write_section(name="a.S.mod", speed=3)
    write_section(name="a.P.mod", speed=6)
    run("model a.S.mod.hdr saved.nc")
    run("model a.S.mod.hdr saved.tif")
    for n, words in enumerate(["a.S.mod.hdr", "-wave S a.S.mod.buf", "saved.nc", "saved.tif"]):
        run(f"traveltime -source 0,0 -of NLL {words} out{n}")
        assert sorted(path.name for path in Path().glob(f"out{n}.*.buf")) == [f"out{n}.S.source1.time.buf"]
    assert list(info("a.S.mod.hdr")["parameters"]) == ["slowness"]
    refused("traveltime -source 0,0 -wave P a.S.mod.hdr t.nc", "those of S")
    refused("traveltime -source 0,0 -wave S a.P.mod.hdr t.nc", "those of P")
    refused("traveltime -source 0,0 -of NLL -phase Sn a.P.mod.hdr t", "-wave S")
    ends = "-source 0,0 -receiver 6,0"
    close([time_of(f"{ends} -p vs=a.S.mod.hdr -wave {wave} a.P.mod.hdr") for wave in "PS"], [1, 2], 1e-5)
    close([time_of(f"{ends} -p vp=12 -wave {wave} a.S.mod.hdr") for wave in "PS"], [0.5, 2], 1e-5)


@pytest.mark.parametrize("lon, west", [
    (np.arange(230, 250.0), -130), (np.arange(249, 229.0, -1), -130), (np.arange(0, 360.0, 5), -180),
    (np.arange(2.5, 360, 5), -177.5), (np.arange(360, -1.0, -5), -180), (np.arange(-180, 180.0, 5), -180)])
def test_global_longitudes_are_within_180_of_zero(lon, west):
    write_netcdf("a.nc", {"depth": [0, 100], "lat": [-5, 0, 5], "lon": lon}, {"vp": 5000})
    east = west + abs(lon[1] - lon[0]) * np.arange(lon.size)
    here = east[12]
    run(f"traveltime -source {here + 360},0,0 -of NLL a.nc out")
    assert float(header("out.P.source1.time.hdr")[0][3]) == west
    close(station("out.P.source1.time.hdr"), [here, 0, 0], 1e-9)
    values = np.fromfile("out.P.source1.time.buf", "f4").reshape(lon.size, 3, 2)[:, 1, 0]
    assert values[12] == 0
    close(values, np.radians(abs((east - here + 180) % 360 - 180)) * 6378.137 / 5, 0.03 * values.max())


def test_a_control_file_in_all_its_forms():
    write_section()
    Path("run").mkdir()
    Path("obs").mkdir()
    Path("obs/more.txt").write_text("GTSRCE\tC\tLATLON\t45.3\t15\t0\t0\r\nINCLUDE beside.txt\n")
    Path("obs/beside.txt").write_text("GTSRCE;D;LATLON;45,4;15;0;0\nGTSRCE E#1 LATLONDM 45 30N 15 0 E 0 0\n")
    Path("run/a.in").write_text(
        'CONTROL 1 54321\nLOCCOM 1,5 km; "a quote\nTRANS SIMPLE 45 15 0\n#GTSRCE gone XYZ 0 0 0 0\n'
        "  GTSRCE A LATLON 45.1 15 0 0# on the hill\nGTSRCE \tB\tLATLON \t45.2 15 0 0 more words\n"
        "INCLUDE obs/more.txt\t# all of them\nEQSRCE event LATLON 45 15 9 0\nLAYER 0 5 0 3 0 2 0\n")
    done = run("traveltime -sources run/a.in -of NLL a.P.mod.hdr out")
    assert "a.in" not in done.stderr
    close([station(path)[1] for path in sorted(Path().glob("out.*.hdr"))],
          KM_PER_DEGREE * np.arange(1, 6) / 10, 1e-5)
    run("traveltime -sources ../run/a.in ../a.P.mod.hdr t.nc", cwd="obs")
    assert list(read("obs/t.nc", "source_name")) == ["A", "B", "C", "D", "E#1"]
    refused("traveltime -overwrite -sources run/a.in -summary obs/more.txt a.P.mod.hdr t.nc", "also an input")


@pytest.mark.parametrize("content, expected", [
    ("GTSRCE A XYZ 0 0 0 0\nINCLUDE absent.txt\n", ["line 2", "absent.txt", "no such file"]),
    ("GTSRCE A XYZ 0 0 0 0\nINCLUDE a.in\n", ["line 2", "leads back"]),
    ("INCLUDE bad.txt\n", ["INCLUDE bad.txt, line 2", "no elevation"]),
    ("INCLUDE 0.txt\n", ["over 16"]),
    ("CONTROL 1 54321\nTRANS NONE\n", ["no GTSRCE"]),
    ("TRANS LAMBERT WGS-84 45 15\nGTSRCE A XYZ 0 0 0 0\n", ["line 1", "needs 5 numbers"])])
def test_broken_control_files(content, expected):
    write_section()
    Path("a.in").write_text(content)
    Path("bad.txt").write_text("\nGTSRCE A XYZ 0 0 0\n")
    for n in range(20):
        Path(f"{n}.txt").write_text(f"INCLUDE {n + 1}.txt\n")
    refused("traveltime -sources a.in a.P.mod.hdr t.nc", "a.in", *expected)


@pytest.mark.parametrize("line, note", [
    ("GTSRC B LATLON 45 15 0 0", "line 2 is not read"), ("B 45 15 0", "line 2 is not read"),
    ("GTLINESRCE fibre.txt B XYZ 0 0 0 0", "line 2 is not read"),
    ("LOCSRCE A XYZ 0 0 0 0", "left out")])
def test_what_a_control_file_does_not_give_is_noted(line, note):
    write_section()
    Path("a.in").write_text(f"GTSRCE A XYZ 0 0 0 0\n{line}\n")
    assert note in run("traveltime -sources a.in a.P.mod.hdr t.nc").stderr


def test_a_control_files_trans_places_its_stations():
    write_section(transform="")
    Path("a.in").write_text("TRANS SIMPLE 45 15 0\nGTSRCE A LATLON 45.1 15 0 0\n")
    run("traveltime -sources a.in -of NLL a.P.mod.hdr out")
    close(station("out.P.A.time.hdr"), [0, 0.1 * KM_PER_DEGREE, 0], 1e-5)
    write_netcdf("a.nc", {"depth": [0, 5], "lat": [44, 46], "lon": [14, 16]}, {"vp": 5000})
    for content in f"TRANS SIMPLE 45 15 0\nGTSRCE A XYZ 0 {KM_PER_DEGREE / 2} 1 0", \
            "TRANS GLOBAL\nGTSRCE A XYZ 15 45.5 1 0":
        Path("a.in").write_text(content)
        times("-sources a.in a.nc")
        close([read("times.nc", "source_" + axis) for axis in "xyz"], [15, 45.5, 1], 1e-8)


def test_a_control_file_alone_gives_grid2times_job():
    write_section(name="a.S.mod", speed=4)
    np.fromfile("a.S.mod.buf", "f4").byteswap().tofile("a.S.mod.buf")
    Path("a.in").write_text("GTFILES ./a ./out S 1\nGTMODE GRID2D ANGLES_YES\nGTSRCE A XYZ 0 0 0 0\n")
    run("traveltime -sources a.in")
    close(np.fromfile("out.S.A.time.buf", "f4").reshape(11, 6)[4, 3], 2.5, 1e-4)
    close(angles("out.S.A")[0][0, 4, 3], np.degrees(np.arctan2(4, -3)), 0.1)
    Path("a.in").write_text("GTSRCE A XYZ 0 0 0 0\n")
    refused("traveltime -sources a.in", "MODEL OUTPUT")


def test_the_grids_have_the_control_files_transform():
    Path("c.in").write_text("TRANS SIMPLE 37 22 0\nGTSRCE A LATLON 37.05 22.05 0 0\n")
    write_nonlinloc(np.full((11, 11, 5), 5.0), "1 1 1", "VELOCITY FLOAT", "")
    run("traveltime -sources c.in -of NLL a.P.mod.hdr t")
    assert "SIMPLE LatOrig 37.000000  LongOrig 22.000000" in Path("t.P.A.time.hdr").read_text()
    write_nonlinloc(np.full((11, 11, 5), 5.0), "1 1 1", "VELOCITY FLOAT",
                    "TRANSFORM SIMPLE LatOrig 37.02 LongOrig 22 RotCW 0")
    refused("traveltime -sources c.in -of NLL a.P.mod.hdr u", "c.in", "TRANSFORM=SIMPLE,37,22,0")
    run("traveltime -sources c.in -of NLL -co TRANSFORM=SIMPLE,37,22,0 a.P.mod.hdr u")
    close(np.array(Path("u.P.A.time.hdr").read_text().splitlines()[1].split()[1:3], float),
          np.radians(0.05) * 6371.009 * np.array([np.cos(np.radians(37.05)), 1]), 1e-4)


def test_a_model_grid_with_oblong_cells_reads_back():
    write_netcdf("m.nc", {"z": np.arange(5) * 1e3, "y": np.arange(5) * 3e3, "x": np.arange(11) * 1e3},
                 {"vp": 4000})
    run("traveltime -source 0,0,0 -of NLL -co TRANSFORM=NONE m.nc t")
    close(time_of("-source 0,0,0 -receiver 8,0,0 t.P.mod.hdr"), 2, 1e-5)


def test_grid2times_2d_tables_have_a_spare_plane():
    plane, distance, depth = np.indices((2, 21, 11))
    np.sqrt(plane**2 + distance**2 + depth**2).astype("f4").tofile("t.P.A.time.buf")
    Path("t.P.A.time.hdr").write_text("1 21 11 0 0 0 1 1 1 TIME2D FLOAT\nA 0 0 0\nTRANSFORM NONE\n")
    close(float(table("sample -receiver 12,5 t.P.A.time.hdr")[0]["traveltime"]), 13, 1e-4)
