"""What a model leaves unsaid is read in the one plausible way, or refused with words that settle it."""
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest
from osgeo import gdal

from readings import (ABOVE, BARE, CRUST, CRUST_IN_METRES, SECTION, TEN, WGS84, near, settled, write_crust,
                      write_flat)
from support import info, mesh, refused, run, table, time_of, write_netcdf, write_segy, write_tiff


@pytest.fixture(autouse=True)
def crust(in_scratch_folder):
    write_crust()


@pytest.mark.parametrize("speed, spacing, metres", [
    (6.2, 0.5, 1000), (3.6, 1, 1000), (1.2, 0.05, 1000), (4.6, 5, 1000),
    (350, 0.5, 1), (2400, 20, 1), (5900, 1, 1), (2.5, 250, 1)])
def test_arrays_with_one_plausible_scale_need_no_unit(speed, spacing, metres):
    np.save("a.npy", np.full((41, 201), speed, "f4"))
    near(time_of(f"-oo SPACING={spacing} -source 0,0 -receiver {100 * spacing},0 a.npy"),
         100 * spacing * metres / (speed * 1000 if speed < 20 else speed))


@pytest.mark.parametrize("speed, spacing", [(1.8, 1), (2.2, 10), (4.5, 25)])
def test_km_per_second_do_not_make_a_spacing_kilometres(speed, spacing):
    np.save("a.npy", np.full((61, 81), speed, "f4"))
    ends = f"-source 0,0 -receiver {50 * spacing},0 a.npy"
    settled(f"-oo SPACING={spacing} {ends}", "-units xyz=m", 0.05 * spacing / speed, "a.npy", "xyz=km")
    near(time_of(f"-oo SPACING={spacing}m {ends}"), 0.05 * spacing / speed)


def test_numbers_carry_their_units():
    np.save("a.npy", np.full((21, 21), 8000, "f4"))
    near(time_of("-oo SPACING=50,25ft -source 0,0 -receiver 800,0 a.npy"), 0.1)
    words = "-oo SPACING=100m -oo ORIGIN=1km,0m -p vp=2km/s -horizon base=0.5km -p base:vp=4000m/s"
    near(time_of(f"{words} -source 2000,0 -receiver 2000,1500 a.npy"), 0.5)
    refused("info -oo SPACING=5kg a.npy", "5kg", "12.5m")


def test_the_axes_are_judged_against_each_other():
    write_netcdf("a.nc", CRUST, {"vp": 5000}, {"depth": BARE})
    near(time_of(f"-source {ABOVE},30 -receiver {ABOVE},0 a.nc"), 6)
    write_netcdf("a.nc", CRUST_IN_METRES[0], {"vp": 5}, {"depth": BARE, "vp": {"units": "km/s"}})
    near(time_of(f"-source {ABOVE},30000 -receiver {ABOVE},0 a.nc"), 6)
    write_netcdf("a.nc", {"z": 3 * TEN, "x": 9000 * TEN}, {"vp": 5000}, {"z": BARE})
    settled("-source 0,0 -receiver 0,30 a.nc", "-units z=km", 6, "a.nc", "z=m")


def test_eastings_are_too_large_for_kilometres():
    write_tiff("a.tif", {"": np.full((9, 9), 2.5)}, (612000, 50, 0, 4100000, 0, -50))
    near(time_of("-source 612025,4099975 -receiver 612425,4099975 a.tif"), 0.16)


def test_a_raster_that_lost_its_crs():
    seconds = WGS84.inv(-30, 10.5, -30, 14.5)[2] / 180
    ends = "-source -30,10.5 -receiver -30,14.5 a.tif"
    write_tiff("a.tif", {"": np.full((150, 300), 180)}, (-35, 1 / 30, 0, 15, 0, -1 / 30))
    near(time_of(ends), seconds)
    write_tiff("a.tif", {"": np.full((50, 100), 180)}, (-35, 0.1, 0, 15, 0, -0.1))
    settled(ends, "-units xy=degrees", seconds, "a.tif", "xy=m")
    write_tiff("a.tif", {"": np.full((50, 100), 180)}, (0, 1, 0, 50, 0, -1))
    near(time_of("-source 5,5 -receiver 95,5 a.tif"), 0.5)


def test_a_second_file_does_not_take_a_unit_that_makes_it_a_thousand_times_too_large():
    write_netcdf("b.nc", CRUST_IN_METRES[0], {"vp": 6000}, {"depth": BARE})
    refused("info -p vp=b.nc crust.nc", "b.nc", "depth_m", "depth_km")
    write_netcdf("a.nc", SECTION, {"vp": 2000})
    Path("ground.csv").write_text("x,elevation\n0,-100\n3,-400\n")
    refused("info -dem ground.csv a.nc", "ground.csv", "x_km")


@pytest.mark.parametrize("axes, value, unit, seconds", [
    ("yx", 11.0, "m/s", 1000 / 11), ("zx", 12000.0, "ft/s", 1000 / 3657.6)])
def test_speeds_that_two_units_fit(axes, value, unit, seconds):
    write_netcdf("a.nc", {axes[0]: 100 * TEN, "x": 100 * TEN}, {"velocity": value}, {"velocity": BARE})
    settled("-source 0,0 -receiver 1000,0 a.nc", f"-units velocity={unit}", seconds, "a.nc")


def test_radar():
    write_netcdf("a.nc", {"z": TEN, "x": TEN}, {"velocity": 0.12}, {"velocity": BARE})
    settled("-source 0,0 -receiver 6,0 a.nc", "-units velocity=m/ns", 5e-8, "km/s")
    Path("p.csv").write_text("source_x,source_z,receiver_x,receiver_z,time (ns)\n0,0,6,0,51\n")
    near(float(table("rays -units m/ns -picks p.csv a.nc")[0]["residual"]), 1e-9)


@pytest.mark.parametrize("fill, step", [(9999, 50), (32767, 50), (1e6, 50), (99999, 150)])
def test_a_mark_for_nodata_is_no_speed(fill, step):
    write_netcdf("a.nc", SECTION, {"vp": np.where(mesh(SECTION)["z"] == 1400, fill, 2000)})
    words = f"-dz {step} -source 0,1000 -receiver 3000,1000 a.nc"
    refused(f"rays {words}", "a.nc", "-a_nodata nan")
    near(time_of(f"-a_nodata {fill} {words}"), 1.5)
    assert info("-a_nodata nan a.nc")["barrier_nodes"] == 0


def test_a_label_that_makes_no_waves_speed():
    write_netcdf("a.nc", SECTION, {"vp": 2000}, {"vp": {"units": "km/s"}})
    settled("-source 0,0 -receiver 3000,0 a.nc", "-units vp=m/s", 1.5, "a.nc")
    refused("info -p vp=65535 crust.nc", "-units vp=")


def test_per_cent_and_radians():
    write_netcdf("a.nc", SECTION, {"vp": 2000, "epsilon": 22, "delta": 22})
    ends = "-source 0,500 -receiver 2400,500 a.nc"
    settled(f"-units delta=% {ends}", "-units epsilon=%", 1, "a.nc")
    refused("info -p epsilon=22 crust.nc", "-units epsilon=%")
    # Both signs are one axis, which a mean of the two would turn upright.
    tilt = np.pi / 2 * (-1) ** np.arange(61)
    write_netcdf("a.nc", SECTION, {"vp": 2000, "epsilon": 0.22, "delta": 0.22, "tilt": tilt})
    settled(f"-tr 25 {ends}", "-units tilt=rad", 1.2, "a.nc", "tilt=degree")


@pytest.mark.parametrize("unit, value, remedy", [
    ("1", 0.04, ""), (None, 4, ""), (None, 0.04, "-units dvp=fraction"), (None, 0.2, "-units dvp=km/s")])
def test_perturbations(unit, value, remedy):
    Path("a.nd").write_text("-5 5 3\n6371 5 3\n")
    write_netcdf("a.nc", CRUST, {"dvp": value}, {"dvp": {"units": unit}})
    words = f"-reference a.nd -source {ABOVE},26 -receiver {ABOVE},0 a.nc"
    settled(words, remedy, 5) if remedy else near(time_of(words), 5)


@pytest.mark.parametrize("unit, sign", [("km_downward", 1), ("km below sea level", 1), ("km_upward", -1)])
def test_a_unit_may_give_its_direction(unit, sign):
    write_netcdf("a.nc", {"z": sign * CRUST["depth"], "lat": CRUST["lat"], "lon": CRUST["lon"]},
                 {"vp": 5000}, {"z": {"units": unit}})
    Path("e.csv").write_text(f"lon,lat,depth_km\n{ABOVE},20\n")
    near(time_of(f"-sources e.csv -receiver {ABOVE},0 a.nc"), 4)


def test_cf_bounds_may_end_in_a_half_space_but_not_leave_gaps():
    write_netcdf("a.nc", {"z": [100, 300, 700], "x": 100 * TEN}, {"vp": [[1000], [2000], [3000]]},
                 {"z": {"bounds": "sides"}})
    with netCDF4.Dataset("a.nc", "a") as file:
        file.createDimension("two", 2)
        file.createVariable("sides", "f8", ("z", "two"))[:] = [[0, 200], [200, 400], [400, np.inf]]
    near(time_of("-source 0,0 -receiver 0,700 a.nc"), 0.4)
    with netCDF4.Dataset("a.nc", "a") as file:
        file["sides"][0, 1] = 150
    settled("-source 0,100 -receiver 0,300 a.nc", "-oo LAYERS=linear", 0.15, "a.nc", "bounds")


def test_models_in_time_are_refused():
    write_netcdf("a.nc", {"twt": TEN, "x": TEN}, {"vp": 2000})
    write_netcdf("b.nc", {"z": TEN, "x": TEN}, {"vp": 2000}, {"z": {"units": "ms"}})
    np.full(121, 2000, "f4").tofile("c.bin")
    Path("c.rsf").write_text("n1=11 d1=0.008 label1=Time n2=11 d2=25 in=c.bin")
    write_segy("d.sgy", np.full((5, 9), 2000), [(25 * n, 0) for n in range(5)], [(1, 1)] * 5, interval=4000)
    Path("d.sgy").write_bytes("C 1 INTERVAL VELOCITY, TWT".ljust(3200).encode("cp500")
                              + Path("d.sgy").read_bytes()[3200:])
    for words in "a.nc", "-oo AXES=z,x a.nc", "b.nc", "c.rsf", "d.sgy":
        refused(f"info {words}", "convert")


def test_a_segy_interval_in_whole_metres():
    write_segy("a.sgy", np.full((21, 41), 2000), [(20 * n, 0) for n in range(21)], [(1, 1)] * 21, interval=5)
    settled("-source 0,0 -receiver 0,200 a.sgy", "-oo SPACING=20,5", 0.1, "a.sgy", "0.005")


def test_the_order_of_an_arrays_axes():
    speeds, down = np.tile(1500 + 50 * TEN, (11, 1)), "-source 0,0 -receiver 0,1000"
    np.save("a.npy", speeds)
    np.savez("a.npz", x=100 * TEN, z=100 * TEN, vp=speeds)
    for words in "-oo SPACING=100 a.npy", "a.npz":
        settled(f"{down} {words}", "-oo AXES=x,z", 2 * np.log(4 / 3), "AXES=z,x")
    np.savez("a.npz", x=100 * TEN, z=100 * TEN, vp=0 * speeds + 2000)
    near(time_of(f"{down} a.npz"), 0.5)


@pytest.mark.parametrize("name, label, others, remedy, speed", [
    ("theta", None, {"epsilon": 0.22, "delta": 0.22}, "-p tilt=@theta", 2000),
    ("angle", "Dip of the bedding", {"epsilon": 0.22, "delta": 0.22}, "-p tilt=@angle", 2000),
    ("Thomsen_eps", None, {}, "-p epsilon=@Thomsen_eps", 2400)])
def test_a_variable_that_looks_like_a_parameter(name, label, others, remedy, speed):
    write_netcdf("a.nc", SECTION, {"vp": 2000, name: 90 if others else 0.22} | others,
                 {name: {"long_name": label}})
    settled("-source 0,500 -receiver 2400,500 a.nc", remedy, 2400 / speed, "a.nc", name)


def test_variables_that_would_change_no_time_are_no_reason_to_ask():
    write_netcdf("a.nc", SECTION, {"vp": 2000, "theta": 30, "epsilon_std": 0.01, "delta_vp": 3, "qs": 90,
                                   "gamma_ray": 80})
    near(time_of("-source 0,0 -receiver 3000,0 a.nc"), 1.5)


def test_a_shear_label_makes_vs_beside_xi():
    write_netcdf("a.nc", SECTION, {"v": 3000}, {"v": {"long_name": "Voigt shear velocity"}})
    near(time_of("-p xi=1.21 -wave qSV -source 0,0 -receiver 0,1500 a.nc"), 0.5 * np.sqrt(3.21 / 3))


@pytest.mark.parametrize("name", ["a.csv", "vzmodel.txt"])
def test_rows_of_depths_are_tops_or_samples_whatever_the_files_name(name):
    Path(name).write_text("depth,vp\n0,4\n10,6\n")
    words = f"-te 0 10 -source 0,10 -receiver 0,0 {name}"
    settled(words, "-oo LAYERS=linear", 5 * np.log(1.5), name)
    settled(words, "-oo LAYERS=constant", 2.5)


def test_the_unit_of_layers():
    down = "-source 0,0 -receiver 0,12 a.csv"
    Path("a.csv").write_text("top,vp\n0,0.4\n4,1.6\n20,2.5\n")
    settled(down, "-units z=m", 0.015, "a.csv")
    Path("a.csv").write_text("top,vp\n0,4000\n4,6400\n30,8000\n")
    settled(down, "-units z=km", 2.25, "a.csv")


def test_layers_down_to_the_core_are_not_silently_flat():
    Path("a.csv").write_text("top_km,vp\n0,9\n2900,9\n")
    settled("-source 0,0 -receiver 20,0 a.csv", "-units x=degrees", 2 * 6371 * np.sin(np.radians(10)) / 9)
    settled("-source 0,0 -receiver 900,0 a.csv", "-planar", 100)


def test_a_planet_is_known_by_its_core():
    Path("a.nd").write_text("0 12 6\n1500 12 6\n1500 7 0\n3000 7 0\n")
    near(time_of("-source 0,0 -receiver 10,0 a.nd"), 6000 * np.sin(np.radians(5)) / 12)


def test_locators_crusts():
    Path("a.crh").write_text("Deep\n 6.00 0.00\n 8.25110.0\n")
    near(time_of("-te 0 50 -zrange 0 150 -source 0,143 -receiver 0,0 a.crh"), 110 / 6 + 4)
    Path("top.in").write_text("LAYER 0 3 0.5 2 0 2.4 0\n")
    Path("a.in").write_text("INCLUDE top.in\nLAYER 4 6 0 3 0.25 2.7 0\n")
    down = "-zrange 0 10 -source 0,10 -receiver 0,0 a.in"
    near(time_of(down), 2 * np.log(5 / 3) + 1)
    near(time_of(f"-wave S {down}"), 2 + 4 * np.log(1.5))
    Path("top.in").write_text("LAYER 0 3 0.5 2 0 2.4 0\nSPHERE 0 0 5 2 7 4 3\n")
    refused("info a.in", "a.in", "line 2", "SPHERE", "Vel2Grid")


def test_nodes_in_degrees_and_with_s_speeds():
    Path("MOD").write_text("0.1 3 3 2\n20 21 22\n36 37 38\n0 40\n" + "6 6 6\n" * 6 + "3.5 3.5 3.5\n" * 6)
    settled("-source 21,37,0 -receiver 21,38,0 MOD", "-units xy=degrees", WGS84.inv(21, 37, 21, 38)[2] / 6000)
    near(time_of("-units xy=degrees -wave S -source 21,37,0 -receiver 21,37,35 MOD"), 10)


def test_a_wall_survives_a_coarser_grid_in_another_crs():
    for step in 0.0002, 0.0011:
        speeds = np.full((300, 300), 1500.0)
        speeds[np.arange(300), 100 + np.arange(300) // 3] = np.nan
        write_tiff("wall.tif", {"": speeds}, (599000, 10, 0, 4101000, 0, -10), "EPSG:32634")
        write_netcdf("a.nc", {"lat": np.arange(37.03, 37.045, step), "lon": np.arange(22.116, 22.144, step)},
                     {"vp": 1})
        rows = table("rays -p vp=wall.tif -source 22.118,37.04 "
                     "-receiver 22.14,37.04 -receiver 22.12,37.04 a.nc")
        assert [row["status"] for row in rows] == ["unreached", "ok"]
        near(float(rows[1]["traveltime"]), WGS84.inv(22.118, 37.04, 22.12, 37.04)[2] / 1500)


def test_emcs_datum_gives_the_crs():
    write_netcdf("a.nc", {"z": 1000 * TEN, "y": 4090 + 2 * TEN, "x": 590 + 2 * TEN}, {"vp": 5000},
                 {"x": {"units": "km"}, "y": {"units": "km"}, "": {"geodetic_datum": "UTM 34N, EPSG:32634"}})
    lon, lat = pyproj.Proj("EPSG:32634")(600e3, 4100e3, inverse=True)
    Path("s.csv").write_text(f"lon,lat,elevation\n{lon},{lat},0\n")
    near(time_of("-source 600,4100,5000 -receivers s.csv a.nc"), 1)


def test_a_truncated_envi_raster():
    write_flat("dem.tif", 900)
    gdal.Translate("dem.img", "dem.tif", format="ENVI")
    near(time_of(f"-dem dem.img -source {ABOVE},4.1 -receiver {ABOVE} crust.nc"), 1)
    Path("dem.img").write_bytes(Path("dem.img").read_bytes()[:-4])
    refused("info -dem dem.img crust.nc", "dem.img", "truncated")


# What a saved model keeps

@pytest.mark.parametrize("name", ["saved.nc", "saved.tif"])
def test_a_saved_model_keeps_its_interpolation_and_its_wave(name):
    axes = {"z": 100 * TEN, "x": 100 * TEN}
    write_netcdf("a.nc", axes, {"vp": 9000, "vs": 300 + 3 * mesh(axes)["z"]})
    run(f"model -interpolation speed -wave S a.nc {name}")
    down = f"-source 0,0 -receiver 0,1000 {name}"
    near(time_of(down), np.log(11) / 3)
    near(time_of(f"-wave P {down}"), 1 / 9)
    near(time_of(f"-interpolation slowness {down}"), np.trapz(1 / (300 + 300 * TEN), dx=100))
    metadata = gdal.Open(name).GetMetadata()
    assert metadata.get("ngspm_format_version", metadata.get("NC_GLOBAL#ngspm_format_version")) == "3"


def test_depths_in_kilometres_under_eastings():
    axes = {"z": 2 * TEN, "y": 4e6 + 2000 * TEN, "x": 5e5 + 2000 * TEN}
    write_netcdf("a.nc", axes, {"vp": 5}, dict.fromkeys([*axes, "vp"], BARE))
    near(time_of("-source 510000,4010000,10 -receiver 510000,4010000,0 a.nc"), 2)


@pytest.mark.parametrize("top, bottom, spacing", [(1500, 4500, 0.02), (5200, 7800, 0.5)])
def test_metres_per_second_do_not_make_a_spacing_metres(top, bottom, spacing):
    np.save("a.npy", np.tile(np.linspace(top, bottom, 101, dtype="f4")[:, None], 301))
    settled(f"-oo SPACING={spacing} -source 0,0 -receiver 0,{100 * spacing} a.npy", "-units xyz=km",
            1e5 * spacing * np.log(bottom / top) / (bottom - top), "xyz=m")


def test_maps_that_may_be_in_degrees():
    bare = {"x": BARE, "y": BARE}
    write_netcdf("a.nc", {"y": np.arange(-20, 21.0), "x": np.arange(-40, 15.0)}, {"velocity": 200}, bare)
    settled("-source -30,0 -receiver -10,0 a.nc", "-units xy=degrees", WGS84.inv(-30, 0, -10, 0)[2] / 200)
    write_netcdf("a.nc", dict.fromkeys("yx", np.linspace(10, 20, 61)), {"velocity": 3000}, bare)
    settled("-source 11,11 -receiver 17,11 a.nc", "-units xy=km", 2)


@pytest.mark.parametrize("name, label", [("v1", "velocity in ft/s"), ("vel_ft_s", None), ("vp_fts", None)])
def test_a_unit_in_words(name, label):
    write_netcdf("a.nc", SECTION, {name: 8000}, {name: BARE | {"long_name": label}})
    near(time_of("-wave P -source 0,0 -receiver 1000,0 a.nc"), 1000 / 0.3048 / 8000)


def test_segy_in_feet():
    traces = np.tile(np.linspace(5000, 14000, 41), (21, 1))
    write_segy("a.sgy", traces, [(50 * n, 0) for n in range(21)], [(1, n) for n in range(21)])
    words, seconds = "-source 0,0 -receiver 0,2000 a.sgy", 2000 * np.log(2.8) / 9000
    settled(words, "-units velocity=ft/s", seconds)
    with open("a.sgy", "r+b") as file:
        file.write("C 1 VELOCITY UNITS: FT/S".ljust(3200).encode("cp500"))
    near(time_of(f"-wave P {words}"), seconds)
    near(time_of(f"-units xyz=m {words}"), seconds / 0.3048)


def test_the_order_of_raw_binary():
    speeds = np.tile(np.linspace(2000, 4000, 51, dtype="f4")[:, None], 101)
    ends, seconds = "-oo SPACING=20 -source 0,0 -receiver 0,1000 a.bin", np.log(2) / 2
    speeds.tofile("a.bin")
    settled(f"-oo SIZE=101,51 {ends}", "-oo AXES=z,x", seconds)
    speeds.T.tofile("a.bin")
    refused(f"rays -oo SIZE=51,101 {ends}", "-oo SIZE=101,51")
    near(time_of(f"-oo SIZE=101,51 {ends}"), seconds)


@pytest.mark.parametrize("name", ["elevation", "vrms", "resistivity"])
def test_a_lone_variable_that_is_no_speed(name):
    write_netcdf("a.nc", SECTION, {name: 2000}, {name: BARE})
    settled("-source 0,0 -receiver 1000,0 a.nc", f"-p velocity=@{name}", 0.5)


@pytest.mark.parametrize("name", ["a.txt", "a.vel", "vzmodel"])
def test_the_third_column_of_untitled_layers(name):
    Path(name).write_text("0 5.0 1.75\n10 5.0 1.75\n10 7.0 1.75\n40 7.0 1.75\n")
    settled(f"-wave S -source 0,10 -receiver 0,0 {name}", "-oo COLUMNS=depth,vp,vpvs", 3.5)


def test_gradients_of_layers_are_not_passed_over():
    Path("a.csv").write_text("top_km,vp,vp_gradient\n0,4,0.2\n20,8,0\n")
    refused("info a.csv", "vp_gradient", "LAYER")


def test_a_spreadsheets_error_is_no_comment():
    Path("a.csv").write_text("top_km,vp\n#REF!,5\n10,6\n")
    refused("info a.csv", "line 2", "#REF!")
