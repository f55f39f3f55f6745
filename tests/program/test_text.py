"""Text follows its own format's grammar, and no row goes without a word."""
from pathlib import Path

import numpy as np
import pytest

from support import close, read, refused, run, table, time_of, times, write_netcdf

TEN = np.arange(11.0)
LAYERS = "0 5 3 2.7\n30 5 3 2.7\n30 10 6 3.3\n6371 10 6 3.3\n"
DOWN = "-te 0 1 -zrange 0 60 -source 0,0 -receiver 0,50"  # which takes 8 s


@pytest.fixture(autouse=True)
def models(in_scratch_folder):
    write_netcdf("cube.nc", {name: 1000 * TEN for name in "zyx"}, {"vp": 1000})
    write_netcdf("section.nc", {"z": TEN, "x": TEN}, {"vp": 1000})
    write_netcdf("earth.nc", {"depth": 10 * TEN - 10, "lat": 6 * TEN, "lon": 6 * TEN}, {"vp": 1000})


def points_in(content, words="cube.nc"):
    """The points, and the notes on their file."""
    Path("a.txt").write_text(content)
    notes = run(f"traveltime -overwrite -sources a.txt {words} times.nc").stderr
    return np.column_stack([read("times.nc", "source_" + axis) for axis in "xyz"]), notes


@pytest.mark.parametrize("name, content", [
    ("a.tvel", ' P (2 layers) no "jump" at 120, 760 km /* none\n 1991 5 6 7\n'
     + LAYERS.replace("30", "30.000")),
    ("a.tvel", "\n\n" + LAYERS), ("a.tvel", LAYERS), ("a.tvel", "0 1 2\n0 1 2\n" + LAYERS),
    ("a.nd", "/* 1,5 km\n10 3 2 2\n*/ " + LAYERS.replace("\n30 10", "// x\nmoho#y\n30 /* z */ 10")),
    ("a.nd", LAYERS.replace("2.7\n", "2.7\t# 1 2 3\n")), ("a.nd", LAYERS.replace(" ", ",")),
    ("a.nd", LAYERS.replace(" ", "\t").replace("5", "5,0"))])
def test_taup_files(name, content):
    Path(name).write_text(content)
    close(time_of(f"{DOWN} {name}"), 8, 1e-4)


def test_a_tvel_without_titles_may_start_above_sea_level():
    Path("a.tvel").write_text("-2 2 1\n0 2 1\n" + LAYERS)
    close(time_of("-te 0 1 -zrange -2 10 -source 0,-2 -receiver 0,5 a.tvel"), 2, 1e-4)


@pytest.mark.parametrize("content, expected", [
    (LAYERS.replace("30 5", "3O 5"), "line 2"), ("/* a\n*/\n" + LAYERS + "/* b", "line 7"),
    (LAYERS.replace("30 10 6 3.3", "30"), "line 3")])
def test_broken_taup_files(content, expected):
    Path("a.nd").write_text(content)
    refused("info a.nd", "a.nd", expected)


@pytest.mark.parametrize("bottom, speed, option, radius", [
    (200, 5, "", 6371), (2891, 13, "", 6371), (1737, 5, "", 1737), (200, 5, "-oo RADIUS=200", 200),
    (200, 5, "-oo RADIUS=3390", 3390), (6371, 5, "", 6371)])
def test_the_radius_of_layers_that_stop_short(bottom, speed, option, radius):
    Path("a.nd").write_text(f"0 {speed} 3\n{bottom} {speed} 3\n")
    words = f"{option} -te 0 2 -source 0,0 -receiver 2,0 a.nd"
    close(time_of(words), 2 * radius * np.sin(np.radians(1)) / speed, 2e-3)
    assert ("-oo RADIUS" in run(f"rays {words}").stderr) == (not option and bottom != 6371)
    volume = f"{option} -te 0 -1 2 1 -tr 0.1 -zrange 0 10 -dz 1 -source 0,0,0 -receiver 2,0,0 a.nd"
    assert time_of(volume) == pytest.approx(2 * radius * np.sin(np.radians(1)) / speed, rel=2e-3)


def test_a_source_below_the_default_depth():
    Path("a.nd").write_text(LAYERS)
    refused("traveltime -te 0 1 -source 0,900 a.nd t.nc", "below", "-zrange")
    assert "-zrange" in run("rays -te 0 1 -source 0,0 -receiver 0,900 a.nd").stderr


@pytest.mark.parametrize("content", [
    "Depths from 1,5 km\nname x y z\nA 1.500 2 3\n",
    "name;x;y;z;gain\nA;1.500;2.0;3;0,5\n", "name\tx\ty\tz\n1,5\t1.500\t2\t3\n",
    "x y z\n1.500 2 3\t# moved 0,5 m\n", "  # 1,2,3,4,5,6\n  # 7,8,9,10\nx y z\n1.5 2 3\n",
    "Lines 1,2,3,4,5,6,7\nx y z\n1.5 2 3\n", "sep=;\nx;y;z\n1,5;2;3\n",
    "# y and x are in metres\nx y z\n1.5 2 3\n", "# y x z\nx y z\n1.5 2 3\n",
    "# columns: z, y, x\n3 2 1.5\n", "# z y x\n3,2,1.5\n", "# z y x in metres\n3 2 1.5\n",
    "# x y z\n# Sorted by: z, y, x\n# z y x in metres\n1.5 2 3\n", "# x y z in km\n0.0015 0.002 0.003\n",
    "# units: km\nx y z\n0.0015 0.002 0.003\n", "% z y x\n3 2 1.5\n", "## z y x\n3 2 1.5\n",
    "x,y,z,a,b,c,d\n1.5,2,3,X,Y,Z,W\n", "name,x,y,z,start\nA,1.5,2,3,2020 01 02 10 30 00\n",
    "x y z\n---- ---- ----\n1.5 2 3\n", "x,y,z\nkm,m,(m)\n0.0015,2,3\n",
    "# field_unit: km|m|m\nx|y|z\n0.0015|2|3\n", "name\tx\ty\tz\nWell #5\t1.5\t2\t3\n"])
def test_titles_and_comments_change_no_number(content):
    close(points_in(content)[0], [[1.5, 2, 3]], 1e-9)


@pytest.mark.parametrize("content, count, note", [
    ("x;y;z\n1.450;2;3\n", None, "line 2: the mark in '1.450'"),
    ("x;y;z\n1.450;2.5;3\n", 1, None), ("x,y,z\n1.450,2,3\n", 1, None),
    ("name,x,y,z\n#5,1,2,3\nA,1,2,3\n", 1, "line 2 looks like data"),
    ("name x y z\n# B 1 2 3\nA 1 2 3\n", 1, None),
    ("B 4 5 6\nname x y z\nA 1 2 3\n", 1, "line 1 has numbers"),
    ("B 4\nA 1 2 3\n", 1, "line 1 has numbers"),
    ("name,x,y,z\nA,1,2,3\nA,1,2,3\n", 1, "line 3 (A): left out"),
    ('name,x,y,z\n"A,1,2,3\n"B",4,5,6\n', None, "line 2"),
    ("# x and y in km\n1 2 3\n", 1, "taken as x, y, z (m, down)")])
def test_no_row_goes_without_a_word(content, count, note):
    if count is None:
        Path("a.txt").write_text(content)
        return refused("traveltime -sources a.txt cube.nc times.nc", note)
    points, notes = points_in(content)
    assert len(points) == count and (note in notes if note else notes == "")


def test_heights_and_longitudes_count_as_their_units_say():
    close(points_in("lon,lat,z [m a.s.l.]\n12,42,1200\n", "earth.nc")[0], [[12, 42, -1.2]], 1e-9)
    for title in "Lon (deg W)", "lon_degW", "lon (degrees_west)":
        Path("a.csv").write_text(f"{title},lat,z\n12,42,0\n")
        refused("traveltime -sources a.csv earth.nc t.nc", "east and north")


def test_columns_without_titles():
    points, notes = points_in("CSP1 42 12 12\n", "-te 30 0 60 24 earth.nc")
    close(points, [[42, 12, 12]], 0)
    assert "a.txt" in notes and "name, longitude, latitude, depth (km, down)" in notes
    assert "-point_columns" in notes
    for content, columns in [("CSP1 42 12 1200\n", "name,lat,lon,elevation"),
                             ("no breite laenge hoehe\n7 42 12 1.2\n", "name,lat,lon,elevation_km"),
                             ("# x y z\n42 12 -1.2\n", "lat,lon,z"),
                             ("2024 42 12 -1200 3.5\n", "-,lat,lon,depth_m")]:
        points, notes = points_in(content, f"-point_columns {columns} earth.nc")
        close(points, [[12, 42, -1.2]], 1e-9)
        assert "taken as name" not in notes
    Path("events.csv").write_text("lon,lat,depth_km\n12,42,8.8\n")
    words = "rays -sources events.csv -receivers a.txt -point_columns=-,lat,lon,depth_m earth.nc"
    close(float(table(words)[0]["traveltime"]), 10, 1e-4)
    assert "events.csv: it has titles of its own" in run(words).stderr
    refused("rays -sources a.txt -point_columns name,lat -receiver 1,1,1 earth.nc", "no two coordinates")


@pytest.mark.parametrize("content", [
    "name,x\nA,1\nB,2\n", "x\n1\n2\n", "id,x\n1,1\n", "A 1\nB 2\n", "1\n2\n"])
def test_a_missing_column_is_named(content):
    Path("a.csv").write_text(content)
    refused("traveltime -sources a.csv section.nc t.nc", "a.csv: line 1", "z or depth")


@pytest.mark.parametrize("head", [
    "Gridded at 0,5 m\nx z vp (m/s)\n", "x z vp\nm m m/s\n", "# distance in m along it\n# x z vp(m/s)\n",
    "# x z vp(m/s)\n# x varies fastest\n# x in m\n", "x z vp[m/s]\n=== === ===\n"])
def test_the_head_of_a_gridded_table(head):
    Path("a.txt").write_text(head + "".join(f"{x:.3f} {z:.3f} 10.000\n" for x in TEN for z in TEN))
    close(times("-source 0,0 a.txt"), np.hypot(*np.indices((11, 11))) / 10, 1e-5)


def test_the_first_row_of_a_gridded_table_is_never_a_title():
    rows = "".join(f"{x} {z} 100 50\n" for x in TEN for z in TEN)
    Path("a.txt").write_text("x z vp vs\n0 0 1OO 5O\n" + rows.split("\n", 1)[1])
    refused("info a.txt", "line 2", "1OO")
    Path("a.csv").write_text("x;z;vp\n" + "".join(f"{x:g};{z:g};1.450\n" for x in TEN for z in TEN))
    refused("info a.csv", "line 2", "'1.450'", "1.4500")
