"""Picks from files, with rays, gradient, invert and plot."""
import csv
import os
import shutil
import signal
import subprocess
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest

from support import (MPIRUN, ROOT, SECTION, close, command, gradient_speed, gradient_time, mesh, picture,
                     read, refused, run, table, write_netcdf)

TITLES = "source_x,source_z,receiver_x,receiver_z,time"


@pytest.fixture
def section():
    write_netcdf("model.nc", SECTION, {"vp": gradient_speed(mesh(SECTION)["z"])})


def write_table(titles, rows, path="picks.csv"):
    Path(path).write_text("\n".join([titles, *(",".join(map(str, row)) for row in rows)]) + "\n")


def write_line(slope=0.0):
    """A refraction line on a plane, under which the speed rises at right angles to that."""
    along = np.arange(0, 101, 4.0)
    pairs = [(s, g) for s in range(0, 26, 5) for g in range(26) if s != g]
    times = [2 * np.arcsinh(40 * abs(along[s] - along[g]) / 1000) / 40 for s, g in pairs]
    Path("line.sgt").write_text(
        "26 # points\n#x y\n" + "".join(f"{d * np.cos(slope)} {50 + d * np.sin(slope)}\n" for d in along)
        + f"{len(pairs)} # picks\n#s g t\n"
        + "".join(f"{s + 1} {g + 1} {t}\n" for (s, g), t in zip(pairs, times)))
    return np.array(times)


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


def test_rays_keep_the_files_order_and_name_what_is_not_used(section):
    write_table(TITLES + ",phase", [(1000, 200, 2500, 0, 0.7, ""), (500, 0, 0, 0, 0, ""),
                                    (1000, 200, 9000, 0, 1, ""), (1000, 200, 100, 600, 0.4, "P"),
                                    (500, 0, 900, 0, "", ""), (500, 0, 900, 0, 1, "PmP")])
    done = run("rays -q -picks picks.csv -sensitivity slowness=G.mtx model.nc")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    exact = gradient_time(np.array([2500, 100]), np.array([0, 600]))
    close(column(rows, "traveltime")[[0, 3]], exact, 2e-4)
    close(column(rows, "residual"), [0.7 - exact[0], np.nan, np.nan, 0.4 - exact[1], np.nan, np.nan], 2e-4)
    assert [row["status"] for row in rows] == ["ok", "ok", "unused", "ok", "ok", "unused"]
    assert [bool(row["problem"]) for row in rows] == [False, True, True, False, True, True]
    for words in "4 of the 6", "line 3: its traveltime is 0", "line 4: its receiver", "line 6: it has no":
        assert words in done.stderr
    entries = np.loadtxt("G.mtx", comments="%")[1:]
    close(np.bincount(entries[:, 0].astype(int) - 1, entries[:, 2])[[2, 3]], [0, np.hypot(900, 400)], 8)


@pytest.mark.parametrize("content", [
    "Source X (km);Source Depth (km);Receiver X (km);Receiver Elevation;Time (ms);Error\n1;0,2;2,5;0;700;2\n",
    "# shot_x shot_z rec_x rec_z t_ms\n1000 200 2500 0 700\n",
    "\ufeffEvent\tStation\tOrigin_Time\tObserved\tComment\r\nA\t007\t10\t10.7\tclear\r\n",
    "source,receiver,time\nA,007,0.7\n",
    "source\tsource_x\tsource_z\treceiver\ttime\nShot 2\t1000\t200\t007\t0.7\n",
    "2\n# x z\n2500 0\n1000 -200\n1# data\n# g s t/ms valid\n1 2 700 1\n0\n"])
def test_files_as_people_save_them(section, content):
    Path("picks.txt").write_text(content)
    write_table("name,x,z", [("A", 1000, 200)], "a.csv")
    write_table("name,x,z", [("007", 2500, 0), ("7", 0, 0)], "b.csv")
    run("model -dem " + write_ground() + " model.nc grounded.nc")
    row, = table("rays -picks picks.txt -sources a.csv -receivers b.csv grounded.nc")
    close(float(row["residual"]), 0.7 - gradient_time(2500, 0), 2e-4)


def write_ground():
    write_table("x,elevation", [(0, 0), (3000, 0)], "ground.csv")
    return "ground.csv"


def test_names_that_are_unknown_or_ambiguous_are_named(section):
    write_table("source,receiver,time", [("A", "B", 1), ("A", "C", 1), ("A", "D", 1)])
    write_table("name,x,z", [("A", 0, 0), ("B", 500, 0), ("D", 600, 0), ("D", 700, 0)], "a.csv")
    said = run("rays -q -picks picks.csv -sources a.csv -receivers a.csv model.nc").stderr
    assert "line 3: its receiver 'C' is not among the -receivers" in said
    assert "'D' stands at two places" in said
    refused("rays -picks picks.csv -sources a.csv model.nc", "picks.csv", "-receivers")


@pytest.mark.parametrize("name, content, words", [
    ("a.csv", "0,0,500,0,1\n", "no header"),
    ("a.csv", "source_x,source_z,receiver_x,receiver_z\n0,0,500,0\n", "no times"),
    ("a.csv", "source_x,source_z,time\n0,0,1\n", "no receivers"),
    ("a.csv", TITLES + "\n0,0,500,0,1\n0,0,500,0,soon\n", "line 3"),
    ("a.csv", TITLES + "\n0,0,500,0,1\n0,0,far,0,1\n", "the receiver's x 'far'"),
    ("a.csv", TITLES + " (weeks)\n0,0,500,0,1\n", "'weeks'"),
    ("a.csv", TITLES + "\n0,0,5e6,0,1\n", "1 of the 1 picks"),
    ("a.sgt", "2\n0 0\n9 0\n3\n1 2 0.1\n", "announces 3 picks"),
    ("a.sgt", "1\n0 0\n9 0\n1\n1 2 0.1\n", "line 3"),
    ("a.sgt", "2\n0 0\n9 0\n1\n0.5 9 0.1\n", "no positions")])
def test_bad_files_are_refused(section, name, content, words):
    Path(name).write_text(content)
    refused(f"gradient -picks {name} model.nc out.nc", name, words)


def test_the_gradient_of_a_uniform_rock():
    write_netcdf("model.nc", SECTION, {"vp": 2000, "epsilon": 0, "delta": 0})
    write_table(TITLES + ",error", [(200, 300, 2200, 300, 0.9, 0.1), (700, 100, 700, 900, 0.45, 0.05)])
    done = run("gradient -picks picks.csv -for vp,epsilon,slowness model.nc out.nc")
    assert "the misfit is " in done.stderr
    # The weights are 10 and -20. Along x a time falls by t for a unit of epsilon, and along z by nothing.
    close([read("out.nc", f"d_{name}").sum() for name in ("epsilon", "vp", "slowness")]
          / np.array([-10 * 1, -(10 * 1 - 20 * 0.4) / 2000, 10 * 2000 - 20 * 800]), 1, 2e-3)
    with netCDF4.Dataset("out.nc") as file:
        close(float(file.ngspm_misfit), 1, 1e-3)
    refused("gradient -picks picks.csv -for gamma model.nc other.nc", "gamma", "epsilon")
    refused("gradient -overwrite -of netCDF -picks picks.csv model.nc picks.csv", "also an input")


@pytest.mark.skipif(not shutil.which("mpirun") or "NGSPM_WITHOUT_MPI" in os.environ, reason="no MPI")
def test_two_ranks_give_the_gradient_of_one(section):
    write_table(TITLES, [(x, 0, 3000 - x, z, 1) for x in range(0, 1000, 200) for z in (0, 500)])
    run("gradient -picks picks.csv model.nc one.nc")
    subprocess.run([*MPIRUN, *command("gradient -picks picks.csv model.nc two.nc")], check=True, timeout=120)
    close(read("two.nc", "d_vp"), read("one.nc", "d_vp"), 1e-6 * abs(read("one.nc", "d_vp")).max())


def test_a_sloping_line_needs_nothing_but_its_picks():
    times = write_line(0.2)
    done = run("invert -error 0.0002 -residuals left.csv -checkerboard 20 10 line.sgt found.nc")
    assert "the grid has" in done.stderr and "iteration 0: rms" in done.stdout
    assert "warning" not in done.stderr
    again = run("rays -picks line.sgt found.nc")
    rows = list(csv.DictReader(again.stdout.splitlines()))
    assert "coverage" not in again.stderr
    assert np.std(column(rows, "traveltime") - times) < 2.1e-4
    close(column(list(csv.DictReader(open("left.csv"))), "residual"), column(rows, "residual"), 2e-6)
    x, z = np.meshgrid(read("found.nc", "x"), read("found.nc", "elevation"))
    depth = (50 - z) * np.cos(0.2) + x * np.sin(0.2)
    seen = (read("found.nc", "coverage") > 5) & (depth > 0.5)
    errors = (read("found.nc", "velocity") / (500 + 40 * depth))[seen] - 1
    assert np.sqrt(np.mean(errors ** 2)) < 0.03 and abs(errors).max() < 0.1
    assert np.isnan(read("found.nc", "velocity")[(depth < -2) & (x > 0)]).all()
    assert np.corrcoef(read("found.nc", "checkerboard")[seen],
                       read("found.nc", "checkerboard_velocity")[seen])[0, 1] > 0.3


def test_the_tutorials_picks_are_fitted_to_their_noise():
    said = run(["invert", "-error", 0.0007, ROOT / "data/picks.sgt", "found.nc"]).stderr
    assert "are fitted" in said and "warning" not in said


def test_paths_across_the_date_line_give_their_fast_axis():
    random = np.random.default_rng(1)
    places = np.c_[(random.uniform(177, 183, 14) + 180) % 360 - 180, random.uniform(-3, 3, 14)]
    ends = np.array([(*a, *b) for n, a in enumerate(places) for b in places[:n]])
    azimuths, _, lengths = pyproj.Geod(ellps="WGS84").inv(*ends.T)
    times = lengths / (3500 + 50 * np.cos(2 * np.radians(azimuths - 60)))
    write_table("source_lon,source_lat,receiver_lon,receiver_lat,time", np.c_[ends, times])
    run("invert -error 0.1 -for velocity,cos2psi,sin2psi picks.csv found.nc")
    assert np.ptp(read("found.nc", "lon")) < 9
    close([np.median(read("found.nc", name)) for name in ("velocity", "cos2psi", "sin2psi")],
          [3500, -25, 43.3], 3)
    run("plot found.nc marked.png")
    run("plot -plain found.nc plain.png")
    rows, columns = np.nonzero(picture("marked.png")[:3, 250:500, 300:650].max(0) < 30)
    assert rows.size > 200 and picture("plain.png")[:3, 250:500, 300:650].max(0).min() > 30
    tick = np.hypot(rows - rows[rows.size // 2], columns - columns[rows.size // 2]) < 11
    close(np.degrees(np.arctan(-1 / np.polyfit(columns[tick], rows[tick], 1)[0])), 60, 10)


def test_earthquakes_of_p_and_s_make_a_volume():
    random = np.random.default_rng(2)
    ends = np.array([(*event, *station) for event in random.uniform((0, 0, 2), 10, (20, 3))
                     for station in [(0, 0, 0), (10, 0, 0), (0, 10, 0), (10, 10, 0)]])
    lengths = np.linalg.norm(ends[:, :3] - ends[:, 3:], axis=1)
    titles = ",".join(f"{end}_{axis}_km" for end in ("source", "receiver") for axis in ("x", "y", "depth"))
    write_table(titles + ",phase,time", [(*pair, phase, length / speed) for pair, length in zip(ends, lengths)
                                         for phase, speed in (("P", 6), ("S", 3.5))])
    run("invert -error 0.01 picks.csv found.nc")
    close(read("found.nc", "vp"), 6000, 30)
    close(read("found.nc", "vs"), 3500, 20)
    Path("picks.csv").write_text(Path("picks.csv").read_text().replace("_km", ""))
    refused("invert picks.csv other.nc", "picks.csv", "source_x_km")


def test_boreholes_make_no_ground():
    wells = [(x, -z) for x in (0, 50) for z in range(5, 60, 10)]
    Path("wells.sgt").write_text(
        "12\n" + "".join(f"{x} {y}\n" for x, y in wells) + "36\n"
        + "".join(f"{s + 1} {g + 7} {np.hypot(50, 10 * (s - g)) / 2500}\n"
                  for s in range(6) for g in range(6)))
    assert "ground" not in run("invert wells.sgt found.nc").stderr
    close(read("found.nc", "velocity"), 2500, 5)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_inversion_resumes(number):
    words = f"invert -error 0.0007 -iterations 3 -tr 8 {ROOT / 'data/picks.sgt'}"
    process = subprocess.Popen(command(f"{words} found.nc"), stdout=subprocess.PIPE, text=True)
    assert any(line.startswith("iteration 1") for line in process.stdout)
    process.send_signal(number)
    assert process.wait() != 0 and not Path("found.nc").exists()
    assert "resuming after iteration" in run(f"{words} found.nc").stderr
    assert "resuming" not in run(f"{words} whole.nc").stderr
    np.testing.assert_array_equal(read("found.nc", "velocity"), read("whole.nc", "velocity"))
    assert not list(Path().glob(".*"))


@pytest.mark.parametrize("options, words", [
    ("-error 0", "-error"), ("-bounds velocity=900,300", "least first"), ("-bounds vs=1,2", "not solved for"),
    ("-smoothing y=2", "axes xz"), ("-smoothing velocity=-1", "-smoothing"), ("-coarsen 1.5", "whole"),
    ("-checkerboard 0.1", "-checkerboard"), ("-p epsilon=0.1", "-start"), ("-for vs,vp", "vs"),
    ("-residuals line.sgt -overwrite", "also an input"), ("-co SPEED=1", "SPEED"),
    ("-reference line.sgt", "-start")])
def test_bad_choices_are_refused(options, words):
    write_line()
    refused(f"invert {options} line.sgt found.nc", words)


def test_an_error_in_milliseconds_is_refused():
    write_line()
    refused("invert -iterations 0 -error 700 line.sgt loose.nc", "in seconds")
    assert "in seconds" not in run("invert -iterations 0 -error 0.0007 line.sgt found.nc").stderr


def test_pictures_of_a_model_and_of_its_picks():
    write_line()
    run("invert -iterations 0 line.sgt found.nc")
    run("plot found.nc faded.png")
    run("plot -plain found.nc whole.png")
    corner = np.s_[:3, -80, 130]  # at the bottom of the first column, where no ray goes
    assert picture("faded.png")[corner].min() == 255 > picture("whole.png")[corner].min()
    run("plot -picks line.sgt found.nc all.png")
    run("plot -picks line.sgt -source 1 found.nc one.png")
    rows, columns = np.nonzero(np.ptp(picture("one.png")[:3, 50:480].astype(int), axis=0) > 80)
    assert np.corrcoef(columns, rows)[0, 1] < -0.95  # the first shot's times rise to the right
    assert (np.ptp(picture("all.png")[:3, 50:480].astype(int), axis=0) > 80).sum() > 4 * rows.size
    refused("plot -picks line.sgt -source 99 found.nc none.png", "'99'")
