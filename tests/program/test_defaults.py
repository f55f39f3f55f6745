"""What a file leaves unsaid is read in the one plausible way, or refused with words that settle it."""
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest
from osgeo import gdal

from support import (close, info, mesh, read, refused, run, table, time_of, write_netcdf, write_segy,
                     write_tiff)

TEN = np.arange(11.0)
BARE = {"units": None}
CRUST = {"depth": np.arange(-3, 46, 3.0), "lat": 37 + TEN / 20, "lon": 22 + TEN / 20}
CRUST_IN_METRES = CRUST | {"depth": 1000 * CRUST["depth"]}, {"vp": 5000}, {"depth": {"units": "m"}}
SECTION = {"z": np.arange(31) * 50.0, "x": np.arange(61) * 50.0}
ABOVE = "22.25,37.25"
WGS84 = pyproj.Geod(ellps="WGS84")


@pytest.fixture(autouse=True)
def crust(in_scratch_folder):
    write_netcdf("crust.nc", CRUST, {"vp": 5000})


def near(actual, expected, share=1e-3):
    np.testing.assert_allclose(actual, expected, rtol=share)


def settled(words, remedy, seconds, *named, share=1e-3):
    """It is refused with the remedy, which then gives the right time."""
    refused(f"rays {words}", remedy, *named)
    near(time_of(f"{remedy} {words}"), seconds, share)


def write_flat(name, value):
    write_tiff(name, {"": np.full((3, 3), value)}, (21, 1, 0, 39, 0, -1), "EPSG:4326")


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


def test_horizons_that_miss_the_model():
    write_netcdf("a.nc", *CRUST_IN_METRES)
    words = f"-p moho:vp=8000 -source {ABOVE},41000 -receiver {ABOVE},0 a.nc"
    for value, remedy in (25, "-units moho=km"), (-25000, "-scale moho=-1"):
        write_flat("depth_km.tif", value)
        settled(f"-horizon moho=depth_km.tif {words}", remedy, 7, "depth_km.tif")
    refused(f"rays -horizon moho=25 {words}", "-units moho=km")
    near(time_of(f"-horizon moho=70000 {words}"), 8.2)


def test_a_ground_in_kilometres():
    write_flat("dem.tif", 1.5)
    settled(f"-dem dem.tif -source {ABOVE},6 -receiver {ABOVE} crust.nc", "-units ground=km", 1.5, "dem.tif")


def test_depths_that_count_from_the_ground():
    axes = CRUST | {"depth": np.arange(41) * 0.25}
    write_netcdf("a.nc", axes, {"vp": 2000 + 400 * mesh(axes)["depth"]},
                 {"depth": {"long_name": "depth below the ground surface"}})
    write_flat("dem.tif", 1100)
    words = f"-dem dem.tif -source {ABOVE},3.9 -receiver {ABOVE} a.nc"
    settled(words, "-oo DATUM=ground", 2.5 * np.log(2), "a.nc")
    settled(words, "-oo DATUM=sea", 0.55 + 2.5 * np.log(1.78), share=2e-3)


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


# Points

@pytest.mark.parametrize("model, title, values, remedy, kilometres", [
    ("crust.nc", "elevation", (1.25, 0.4), "elevation_km", (-1.25, -0.4)),
    ("crust.nc", "elevation", (1250, 4), "", (-1.25, -0.004)),
    ("crust.nc", "depth", (14, 0.5), "", (14, 0.5)),
    ("crust.nc", "depth", (14000, 500), "", (14, 0.5)),
    ("metres.nc", "depth", (14, 7), "depth_km", (14, 7)),
    ("metres.nc", "depth", (14000, 7), "", (14, 0.007)),
    ("crust.nc", "Hypocentre depth (km)", (14, 7), "depth_km", (14, 7))])
def test_vertical_columns(model, title, values, remedy, kilometres):
    write_netcdf("metres.nc", *CRUST_IN_METRES)
    rows = "".join(f"{ABOVE},{value}\n" for value in values)
    words = f"rays -source {ABOVE},{30 if model == 'crust.nc' else 30000} -receivers a.csv {model}"
    Path("a.csv").write_text(f"lon,lat,{title}\n{rows}")
    if remedy:
        refused(words, "a.csv", remedy)
        Path("a.csv").write_text(f"lon,lat,{remedy}\n{rows}")
    near([float(row["traveltime"]) for row in table(words)], (30 - np.array(kilometres)) / 5)


def test_shallow_shots_and_distances_in_another_unit():
    write_netcdf("a.nc", SECTION, {"vp": 2000})
    Path("a.csv").write_text("x,depth\n1000,1\n")
    near(time_of("-sources a.csv -receiver 1000,1001 a.nc"), 0.5)
    for content, remedy in ("x,z\n0.5,0\n2.5,0\n", "x_km"), ("x_km,z\n0.5,1.2\n", "z_km"):
        Path("a.csv").write_text(content)
        refused("rays -sources a.csv -receiver 0,0 a.nc", "a.csv", remedy)


@pytest.mark.parametrize("name", ["stations.dat", "events.dat"])
def test_lists_without_titles_are_read_by_their_content_alone(name):
    words = f"-source {ABOVE},30 -receivers {name} crust.nc"
    Path(name).write_text("* from hypoDD\nA 37.25 22.25 1500 1\nB 37.25 22.25 320 1\n")
    near(time_of(words), 6.3)
    Path(name).write_text("A 37.25 22.25 15.0\n")
    settled(words, "-point_columns name,lat,lon,depth_km", 3, name, "elevation_m")


def test_degrees_that_fit_in_either_order():
    write_netcdf("a.nc", {"lat": 35 + TEN, "lon": 35 + TEN}, {"vp": 4000})
    Path("a.txt").write_text("A 38 41\n")
    settled("-source 41,40 -receivers a.txt a.nc", "-point_columns name,lat,lon",
            WGS84.inv(41, 40, 41, 38)[2] / 4000, "name,lon,lat")


def test_latitudes_show_the_decimal_mark_among_semicolons():
    Path("a.csv").write_text("lon;lat;depth_km\n22.250;37.250;12.500\n")
    near(time_of(f"-sources a.csv -receiver {ABOVE},0 crust.nc"), 2.5)


def test_degrees_have_no_place_on_a_model_without_a_crs():
    write_netcdf("a.nc", {"y": 5 * TEN, "x": 5 * TEN}, {"vp": 10})
    Path("a.geojson").write_text('{"type": "Point", "coordinates": [30, 40]}')
    settled("-source 0,0 -receivers a.geojson a.nc", "-points_srs none", 5, "a.geojson", "-a_srs")


def station(code, lat, dates="", inside=""):
    return (f'<Station code="{code}" {dates}><Latitude>{lat}</Latitude><Longitude>22.25</Longitude>'
            f"<Elevation>1000</Elevation>{inside}</Station>")


def test_a_stations_name_goes_to_its_latest_epoch_and_its_sensor_down_the_hole():
    sensor = station("HHZ", 37.25, inside="<Depth>250</Depth>").replace("Station", "Channel")
    Path("a.xml").write_text(
        '<FDSNStationXML><Network code="N">' + station("A", 37.4, 'endDate="2009-05-01T00:00:00"')
        + station("A", 37.25) + station("B", 37.25, inside=sensor) + "</Network></FDSNStationXML>")
    Path("a.txt").write_text("#Network|Station|Latitude|Longitude|Elevation|StartTime|EndTime\n"
                             "N|A|37.4|22.25|1000|2001-01-01|2009-05-01\nN|A|37.25|22.25|1000|2009-05-01|\n")
    for name, expected in ("a.xml", {"N.A": 2, "N.B": 1.95}), ("a.txt", {"N.A": 2}):
        rows = table(f"rays -source {ABOVE},9 -receivers {name} crust.nc")
        found = {row["receiver"]: float(row["traveltime"]) for row in rows}
        assert found.pop("N.A_2") > 3 and found == pytest.approx(expected, rel=1e-3)


def test_an_event_must_prefer_one_of_its_origins():
    origins = "".join(f'<origin publicID="o{depth}"><latitude><value>37.2</value></latitude><longitude>'
                      f"<value>22.2</value></longitude><depth><value>{depth}</value></depth></origin>"
                      for depth in (8000, 15000))
    Path("a.xml").write_text(f'<quakeml><eventParameters><event publicID="e">{origins}</event>'
                             "</eventParameters></quakeml>")
    refused("traveltime -sources a.xml crust.nc t.nc", "a.xml", "preferredOriginID", "o15000")


def test_one_speed_serves_one_wave_in_a_run():
    write_netcdf("a.nc", SECTION, {"velocity": 2000})
    words = "rays -arrival P -arrival S -source 0,0 -receiver 1000,0 a.nc"
    refused(words, "a.nc", "-vpvs")
    near([float(row["traveltime"]) for row in table(f"{words} -vpvs 2")], [0.5, 1])


# Picks

PICKS = "source_x,source_z,receiver_x,receiver_z,"


def test_columns_and_units_of_picks():
    write_netcdf("a.nc", SECTION, {"vp": 2000, "vs": 1000})
    for titles, row, remedy in ("time,phase_name", "1,S", "title it phase"), ("time", "500", "time_ms"):
        Path("p.csv").write_text(f"{PICKS}{titles}\n0,0,1000,0,{row}\n")
        refused("rays -picks p.csv a.nc", "p.csv", remedy)


def test_a_pick_without_an_error_has_that_of_the_others():
    write_netcdf("a.nc", SECTION, {"vp": 2000})
    Path("p.csv").write_text(f"{PICKS}time,error\n0,0,1000,0,0.5,0.01\n0,0,2000,0,1.03,\n")
    run("gradient -picks p.csv a.nc g.nc")
    near(float(gdal.Open("g.nc").GetMetadataItem("NC_GLOBAL#ngspm_misfit")), 4.5)


def write_sgt(points, pairs, ground=(), titles="x z"):
    """With straight rays at 1200 m/s."""
    def listed(rows):
        return f"{len(rows)}\n#{titles}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)
    picks = [f"{s + 1} {g + 1} {np.linalg.norm(np.subtract(points[s], points[g])) / 1200}\n"
             for s, g in pairs]
    Path("p.sgt").write_text(listed(points) + f"{len(picks)}\n#s g t\n" + "".join(picks)
                             + (listed(ground) if ground else ""))


def ground_of_the_start():
    run("invert -iterations 0 -overwrite p.sgt start.nc")
    surface = info("start.nc")["surfaces"][0]
    return surface["min"], surface["max"]


def test_the_ground_passes_over_what_is_buried():
    spread = [(10 * n, 50 + n) for n in range(12)]
    write_sgt(spread + [(x, 47 + x / 10) for x in (15, 55, 95)],
              [(s, g) for s in (12, 13, 14) for g in range(12)])
    run("invert -iterations 0 p.sgt start.nc")
    x = read("start.nc", "x")
    close(read("start.nc", "surface_ground"), np.interp(x, [0, 110], [50, 61]), 0.01)
    holes = [(x + way * 3 * n, -n) for x, way in ((0, 1), (60, -1)) for n in range(1, 7)]
    write_sgt(holes, [(s, g) for s in range(6) for g in range(6, 12)], [(-10, 0), (30, 0), (70, 0)])
    close(ground_of_the_start(), 0, 1e-6)


def test_a_valley_between_listed_ends_is_no_borehole():
    spread = [(10 * n, abs(n - 5)) for n in range(11)]
    write_sgt(spread, [(s, g) for s in (0, 10) for g in range(1, 10)], [(-20, 5), (120, 5)])
    close(ground_of_the_start(), (0, 5), 0.25)


def test_a_northing_is_no_elevation():
    line = [(600000 + 3 * n, 4100000 + 4 * n, 0) for n in range(12)]
    write_sgt(line, [(s, g) for s in (0, 11) for g in range(1, 11)], titles="x y z")
    close(ground_of_the_start(), 0, 1e-6)
    near(np.nanmedian(read("start.nc", "velocity")), 1200, 0.01)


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


@pytest.mark.parametrize("start", ["", "-start a.nc"])
def test_a_model_from_s_picks_gives_no_p_times(start):
    write_netcdf("a.nc", SECTION, {"velocity": 800})
    Path("p.csv").write_text(f"{PICKS}time\n" + "".join(f"0,0,{400 * n},0,{n / 2}\n" for n in range(1, 6)))
    run(f"invert -wave S -iterations 0 {start} p.csv s.nc")
    refused("rays -wave P -source 0,0 -receiver 800,0 s.nc", "s.nc", "those of S")
    near(time_of("-source 0,0 -receiver 800,0 s.nc"), 1, 0.01)
