"""The models of other programs, and speeds that are given by their relation to others."""
import zipfile
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest

from support import (SECTION, close, gradient_speed, gradient_time, info, mesh, read, refused, run,
                     time_of, write_netcdf)

ACROSS = "-source 100,200 -receiver 2500,900"
SPEEDS = gradient_speed(mesh(SECTION)["z"])


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz_with_coordinates_in_either_order(save):
    for speeds in SPEEDS, SPEEDS.T, np.asfortranarray(SPEEDS):
        save("m.npz", vp=speeds, title="a gradient", **SECTION)
        close(time_of(f"{ACROSS} m.npz"), gradient_time(2500, 900, (100, 200)), 2e-4)


def test_npz_constants_and_scaled_parameters():
    np.savez("m.npz", Vp=np.full((31, 21), 2.0), theta=np.full((31, 21), -0.5), epsilon=0.3, delta=0.3)
    words = "-oo AXES=x,z -oo SPACING=100,50 -units xy=m -p tilt=@theta -scale tilt=-60 -scale vp=1.5"
    axis = np.array([np.sin(np.radians(30)), np.cos(np.radians(30))])
    along = axis @ [2400, 700]
    close(time_of(f"{words} {ACROSS} m.npz"),
          np.sqrt(along**2 + (2400**2 + 700**2 - along**2) / 1.6) / 3000, 1e-5)
    refused(f"rays {words} -scale gamma=2 {ACROSS} m.npz", "-scale gamma=2", "vp, epsilon")


def test_damaged_and_oversized_npz():
    np.savez("m.npz", vp=SPEEDS, **SECTION)
    whole = Path("m.npz").read_bytes()
    Path("m.npz").write_bytes(whole[:-30])
    refused("info m.npz", "m.npz", "no whole archive")
    Path("m.npz").write_bytes(whole[:1000] + b"\1" + whole[1001:])
    refused("info m.npz", "m.npz", "CRC")
    with zipfile.ZipFile("m.npz", "w") as archive:
        archive.writestr("vp.npy", b"")
        archive.filelist[0].file_size = 10**11
    refused("info m.npz", "m.npz", "limit of 16 GB")


def node_file(lists):
    """5 km/s at the origin, and 0.05 and 0.01 km/s more for each km of z and of x."""
    x, y, z = [-300, -20, 0, 10, 30, 300], [-300, -10, 0, 20, 300], [-90, 0, 4, 10, 20, 300]
    lines = [" 1.0  6  5  6 title", *("".join(f"{v:6.1f}" for v in nodes) for nodes in (x, y, z)), *lists]
    lines += ["".join(f"{5 + 0.05 * c + 0.01 * a if abs(c) < 50 else 9:5.2f}" for a in x)
              for c in z for _ in y]
    Path("MOD").write_text("\n".join(lines + [" 1.75" * 6] * 30) + "\n")


def node_time(a, b):
    speeds = [5 + 0.05 * p[2] + 0.01 * p[0] for p in (a, b)]
    slope = np.hypot(0.05, 0.01)
    return np.arccosh(1 + slope**2 * np.sum(np.subtract(a, b) ** 2) / (2 * np.prod(speeds))) / slope


@pytest.mark.parametrize("lists", [[], ["  2  2  2", "  0  0  0"], ["  0  0  0", "  0  0  0"]])
def test_simulps_and_tomodd_nodes(lists):
    node_file(lists)
    assert "thin layers" not in run("info MOD").stderr
    expected = node_time((-15, 0, 9), (25, 15, 0))
    close(time_of("-source -15,0,9 -receiver 25,15,0 MOD"), expected, 3e-4)
    run("model -tr 10 -dz 2 MOD saved.nc")
    run("traveltime -source 0,0,0 saved.nc t.nc")
    with netCDF4.Dataset("t.nc") as file:
        assert file.ngspm_interpolation == "speed"
    close(time_of("-wave S -source -15,0,9 -receiver 25,15,0 MOD"), 1.75 * expected, 5e-4)


@pytest.mark.parametrize("way, x_azimuth, y_azimuth", [("", 120, 30), ("east", 120, 30), ("west", 240, 330)])
def test_nodes_on_the_earth(way, x_azimuth, y_azimuth):
    node_file(["  0  0  0"] if way else [])
    if way:
        refused("info -oo CENTER=-120,36,30 MOD", "MOD", "-oo X=west", "-oo X=east")
    ends = [pyproj.Geod(ellps="WGS72").fwd(-120, 36, azimuth, 15e3)[:2] for azimuth in (x_azimuth, y_azimuth)]
    words = "-oo CENTER=-120,36,30 -points_srs EPSG:4326 -source {},{},9 -receiver {},{},0 MOD"
    close(time_of(words.format(*ends[0], *ends[1]) + (way and f" -oo X={way}")),
          node_time((15, 0, 9), (0, 15, 0)), 3e-3)


def test_a_short_row_of_nodes_is_named():
    node_file([])
    lines = Path("MOD").read_text().splitlines()
    Path("MOD").write_text("\n".join(lines[:9] + [lines[9][5:]] + lines[10:]))
    refused("info MOD", "MOD", "line 11", "row 1 of layer 2")


CRUSTS = {
    "tops.csv": "top_km,vp(km/s),vs(km/s)\n0,5,3\n10,8,4.5\n",
    "thick.txt": "H vp vs\n10 5 3\n0 8 4.5\n",
    "v.in": "CONTROL 1 1\nLAYER 0 5 0 3 0 2.7 0\nLAYER 10 8 0 4.5 0 3.3 0\n",
    "vzmodel.txt": "0 5 3\n10 5 3\n10 8 4.5\n",
    "a.crh": "1989 MODEL\n 5.00 0.00\n 8.0010.00\n",
    "a.mod": " 1D model\n  2    vel,depth,damp\n 5.00  -3.00  1.0  P-MODEL\n 8.00  10.00  1.0\n"}


@pytest.mark.parametrize("name", CRUSTS)
def test_layer_tops_give_the_head_wave(name):
    Path(name).write_text(CRUSTS[name])
    close(time_of(f"-source 0,4 -receiver 90,0 {name}"), 90 / 8 + 16 * np.sqrt(1 / 25 - 1 / 64), 1e-3)
    close(time_of(f"-arrival PmP -source 0,4 -receiver 12,0 {name}"), 4, 1e-3)


def test_elevations_of_layers_are_metres():
    Path("a.csv").write_text("elevation,vp\n500,5\n-10000,8\n")
    close(time_of("-oo LAYERS=constant -source 0,12000 -receiver 0,-500 a.csv"), 10.5 / 5 + 2 / 8, 1e-4)


def test_velest_s_layers_have_their_own_tops():
    Path("v").write_text(CRUSTS["a.mod"] + "  3\n 2.00 -3.00 1\n 3.00 2.37 1\n 4.50 10.00 1\n")
    close(time_of("-wave S -source 0,12 -receiver 0,0 v"), 2.37 / 2 + 7.63 / 3 + 2 / 4.5, 1e-4)
    Path("a.mod").write_text(CRUSTS["a.mod"].replace("  2  ", "  3  "))
    refused("info a.mod", "a.mod", "line 2 counts 3 layers")


def test_linear_layers_and_growclusts_missing_s_speeds():
    for content, option in ("0 4 0\n20 6 0\n", ""), ("0 4\n20 6\n", "-oo LAYERS=linear"):
        Path("g.txt").write_text(content)
        close(time_of(f"-wave S -vpvs 1.8 {option} -source 0,20 -receiver 0,0 g.txt"), 18 * np.log(1.5), 1e-4)
    Path("g.txt").write_text("depth vp\n0 4\n20 6\n15 7\n")
    refused("info -oo LAYERS=linear g.txt", "g.txt", "line 4", "sort")


def test_tomoatt():
    with netCDF4.Dataset("model.h5", "w") as file:
        for name, size in ("r", 11), ("t", 21), ("p", 25):
            file.createDimension(name, size)
        for name, value in ("vel", np.linspace(7, 6, 11)[:, None, None]), ("xi", 0.04), ("eta", -0.03):
            file.createVariable(name, "f8", ("r", "t", "p"))[:] = np.broadcast_to(value, (11, 21, 25))
    text = ("domain:\n  min_max_dep: [0, 10]\n  min_max_lat: [-0.01, 0.01]  # degrees\n"
            "  min_max_lon: [0, 0.024]\n  n_rtp: [11, 21, 25]\nmodel:\n  init_model_path: model.h5\n")
    Path("run.yaml").write_text(text)
    close(time_of("-source 0.01,0,0 -receiver 0.01,0,10 run.yaml"), np.log(7 / 6) / 0.1, 2e-4)
    step = np.radians([0.008, 0.006]) * 6371
    flat = np.sqrt(step @ np.linalg.inv([[1.08, -0.06], [-0.06, 0.92]]) @ step)
    close(time_of("-source 0.01,0,0 -receiver 0.018,0.006,0 run.yaml"), flat / 6, 2e-5)
    refused("info model.h5", "model.h5", "YAML")
    Path("run.yaml").write_text(text.replace("[11,", "[12,"))
    refused("info run.yaml", "model.h5", "n_rtp")
    Path("run.yaml").write_text(text.replace("[0, 10]", "[0, 10"))
    refused("info run.yaml", "run.yaml", "line ")


def test_voigt_speed_and_xi():
    write_netcdf("m.nc", SECTION, {"vs": 3000, "xi": 1.21}, {"xi": {"units": "count"}})
    vsv = 3000 * np.sqrt(3 / 3.21)
    for wave, speed in ("-wave qSV", vsv), ("-wave qSH", 1.1 * vsv), ("-wave S", 3000), ("", 3000):
        close(time_of(f"{wave} -source 0,500 -receiver 3000,500 m.nc"), 3000 / speed, 1e-5)
    refused("info -p xi=0.05 m.nc", "m.nc", "(vsh / vsv)^2")


def test_vpvs_in_each_layer_and_either_way():
    write_netcdf("p.nc", SECTION, {"vp": 2000})
    down = "-source 500,0 -receiver 500,1000"
    close(time_of(f"-vpvs 1.7 -wave S -horizon base=430 -p base:vp=4000 {down} p.nc"),
          1.7 * (430 / 2000 + 570 / 4000), 1e-5)
    write_netcdf("s.nc", SECTION, {"vs": 1000})
    close(time_of(f"-vpvs 2.5 -wave P {down} s.nc"), 0.4, 1e-5)
    refused(f"rays -vpvs 0.58 {down} p.nc", "vpvs", "1.73")


MANTLE = {"depth": np.arange(0, 61, 10.0), "lat": np.arange(44, 45.1, 0.25), "lon": np.arange(10, 11.1, 0.25)}
UPWARD = "-source 10.5,44.5,60 -receiver 10.5,44.5,0"


@pytest.mark.parametrize("name, unit, value, words", [
    ("dvp", "%", 5, ""), ("dlnVp", None, 5, ""), ("vp", "percent", 5, ""),
    ("dvp", None, 0.05, "-units dvp=fraction"), ("anomaly", None, -5, "-p dvp=@anomaly -scale dvp=-1")])
def test_perturbations_keep_their_references_moho(name, unit, value, words):
    Path("a.nd").write_text("0 6 3.5\n33 6 3.5\nmantle\n33 8 4.5\n6371 8 4.5\n")
    write_netcdf("m.nc", MANTLE, {name: value}, {name: {"units": unit}})
    close(time_of(f"-reference a.nd {words} {UPWARD} m.nc"), (33 / 6 + 27 / 8) / 1.05, 1e-4)
    if not words:
        refused(f"rays {UPWARD} m.nc", "m.nc", "-reference")


@pytest.mark.parametrize("words, crust, mantle", [
    ("-p moho:dvs=10", 3.5 * 1.05, 4.5 * 1.1), ("-p vp=a.nd@vp -wave P", 6, 8)])
def test_a_layered_file_serves_a_layer_without_smearing_its_jump(words, crust, mantle):
    Path("a.nd").write_text("0 6 3.5\n33 6 3.5\nmantle\n33 8 4.5\n6371 8 4.5\n")
    write_netcdf("m.nc", MANTLE, {"dvs": 5})
    close(time_of(f"-reference a.nd {words} {UPWARD} m.nc"), 33 / crust + 27 / mantle, 1e-4)
    assert "-dz of at most 16.5" in run("info -reference a.nd -dz 20 m.nc").stderr
    Path("a.nd").write_text("0 6 3.5\n20 6 3.5\n")
    refused("info -reference a.nd m.nc", "a.nd", "covers the model")


def test_a_perturbation_in_km_per_second_and_of_s_alone():
    Path("a.nd").write_text("0 6 3.5\n6371 6 3.5\n")
    write_netcdf("m.nc", MANTLE, {"dvs": 0.5}, {"dvs": {"units": "km/s"}})
    close(time_of(f"-reference a.nd {UPWARD} m.nc"), 15, 1e-4)
    assert list(info("-reference a.nd m.nc")["parameters"]) == ["vs"]
    write_netcdf("m.nc", MANTLE, {"vp": 6000})
    refused("info -reference a.nd m.nc", "m.nc", "no perturbation")


def test_a_model_that_starts_below_the_surface_says_what_to_type():
    write_netcdf("m.nc", MANTLE | {"depth": np.arange(25, 66, 10.0)}, {"vp": 8000})
    remedy = "-zrange 0 65 -dz 9.285714286"
    assert remedy in run("info m.nc").stderr
    refused("traveltime -source 10.5,44.5,0 m.nc t.nc", remedy)
    run(f"traveltime {remedy} -source 10.5,44.5,0 m.nc t.nc")
    close(read("t.nc")[-1, 2, 2], 65 / 8, 1e-4)
