"""Each format's traits. Most hold one section whose speed rises linearly with depth."""
import json
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest
from osgeo import gdal

from support import (SECTION, close, gradient_speed, gradient_time, mesh, read, read_raster,
                     refused, run, table, times, write_netcdf, write_segy, write_tiff)

X, Z = mesh(SECTION)["x"], mesh(SECTION)["z"]
SPEED, EXACT = gradient_speed(Z), gradient_time(X, Z)


def check_section(words, transposed=False, source="1000,200"):
    values = times(f"-source {source} {words}")
    close((values.T if transposed else values)[:12], EXACT[:12], 2e-4)


def assembled(words, name):
    run(f"model -overwrite {words} assembled.nc")
    return read("assembled.nc", name)


@pytest.mark.parametrize("unit, factor", [("km.s-1", 1e-3), ("kmps", 1e-3), ("km/s", 1e-3),
                                          ("ft s^-1", 1 / 0.3048), (None, 1e-3), (None, 1)])
def test_speed_units(unit, factor):
    write_netcdf("model.nc", SECTION, {"VP": SPEED * factor}, {"VP": {"units": unit}})
    check_section("model.nc")
    assert ("taken as " + ("m/s" if factor == 1 else "km/s") in run("info model.nc").stderr) \
        == (unit is None)


def test_an_option_overrides_a_unit():
    write_netcdf("model.nc", {"z": SECTION["z"] / 1e3, "x": SECTION["x"]}, {"vp": SPEED / 1e3})
    check_section("-units vp=km/s -units z=km model.nc", source="1000,0.2")


def test_dimensions_are_matched_by_attribute_and_heights_point_up():
    write_netcdf("model.nc", {"a": SECTION["x"] / 1e3, "time": [0], "b": -SECTION["z"]},
                 {"anything": 1e3 / SPEED.T[:, None]},
                 {"a": {"axis": "X", "units": "km"}, "b": {"positive": "up", "units": "m"},
                  "anything": {"units": "s/km"}}, format="NETCDF3_CLASSIC")
    check_section("model.nc", transposed=True, source="1,-200")


def test_packing_missing_values_and_unmarked_degrees_as_gmt_writes_them():
    write_netcdf("model.grd", {"y": np.arange(10.25, 15, 0.5), "x": np.arange(100.25, 106, 0.5)}, {},
                 {"": {"node_offset": 1}, "x": {"units": None}, "y": {"units": None}}, kind="f4")
    with netCDF4.Dataset("model.grd", "a") as file:
        variable = file.createVariable("z", "i2", ("y", "x"), fill_value=-32768)
        variable[:] = 500
        variable[0, :2] = -32768, 9999
        variable.setncatts({"scale_factor": 0.002, "add_offset": 3.0,
                            "missing_value": np.int16(9999)})
    refused("info model.grd", "model.grd", "-units xy=degrees")
    values = times("-units xy=degrees -source 103.25,12.25 model.grd")
    assert np.argwhere(np.isnan(values)).tolist() == [[0, 0], [0, 1]]
    close(values[-1, 6], pyproj.Geod(ellps="WGS84").inv(0, 12.25, 0, 14.75)[2] / 4000, 1e-3)
    assert gdal.Open("times.nc").GetGeoTransform() == (100, 0.5, 0, 15, 0, -0.5)


def test_nearly_even_float32_axes_are_not_resampled():
    axes = {"lat": 38.2 + 0.1 * np.arange(30), "lon": 241 - 0.01 * np.arange(40)}
    write_netcdf("model.nc", axes, {"vs": 3500}, kind="f4")
    assert times("-source -119.1,39 model.nc")[8, 10] < 1e-6
    close(read("times.nc", "lon"), axes["lon"], 1e-9)


@pytest.mark.parametrize("order", ["zyx", "yxz"])
@pytest.mark.parametrize("with_wkt", [False, True])
def test_false_eastings_are_in_the_unit_of_the_axes(order, with_wkt):
    axes = {"z": [0, 1000], "y": np.arange(5000, 5005.0), "x": np.arange(500, 506.0)}
    write_netcdf("model.nc", {name: axes[name] for name in order}, {"vp": 4000},
                 {"vp": {"grid_mapping": "other: lat lon crs: x y" if with_wkt else "crs"}}
                 | {a: {"units": "km", "standard_name": f"projection_{a}_coordinate"} for a in "xy"})
    attributes = pyproj.CRS(32633).to_cf()
    if not with_wkt:
        attributes = {key: attributes[key] for key in attributes if key != "crs_wkt"}
        attributes["false_easting"] = 500
    with netCDF4.Dataset("model.nc", "a") as file:
        file.createVariable("crs", "i4").setncatts(attributes)
    lon, lat = pyproj.Transformer.from_crs(32633, 4326, always_xy=True).transform(502e3, 5003e3)
    times(f"-points_srs EPSG:4326 -source {lon},{lat},0 model.nc")
    close([read("times.nc", "source_x"), read("times.nc", "source_y")], [502, 5003], 1e-5)
    with netCDF4.Dataset("times.nc") as file:
        close(file["crs"].false_easting, 500, 1e-9)
        close(pyproj.Transformer.from_crs(file["crs"].crs_wkt, 4326, always_xy=True)
              .transform(502, 5003), (lon, lat), 1e-7)


def test_a_rotated_pole_is_refused():
    write_netcdf("model.nc", {"lat": [0, 1], "lon": [0, 1]}, {"vp": 4000},
                 {"vp": {"grid_mapping": "crs"}})
    with netCDF4.Dataset("model.nc", "a") as file:
        file.createVariable("crs", "i4").grid_mapping_name = "rotated_latitude_longitude"
    refused("info model.nc", "rotated pole")


def test_a_rotated_raster_keeps_its_place_in_netcdf():
    write_tiff("model.tif", {"": np.full((4, 5), 100)}, (0, 8, 6, 0, 6, -8))
    run("traveltime -source 7,-1 model.tif times.nc")
    values, x, y = read_raster("times.nc")
    close(values, np.hypot(x - 7, y + 1) / 100, 1e-6)


def test_a_projection_given_by_cf_parameters_with_axes_in_km():
    axes = {"y": np.arange(7000, 7200, 10.0), "x": np.arange(100, 300, 10.0)}
    write_netcdf("model.nc", axes, {"vp": 4000},
                 {"vp": {"grid_mapping": "crs"}}
                 | {a: {"units": "km", "standard_name": f"projection_{a}_coordinate"} for a in "xy"})
    crs = pyproj.CRS("EPSG:3395")
    with netCDF4.Dataset("model.nc", "a") as file:
        file.createVariable("crs", "i4").setncatts(
            {key: value for key, value in crs.to_cf().items() if key != "crs_wkt"})
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform([1e5, 1e5],
                                                                                [7e6, 7.19e6])
    close(times("-source 100,7000 model.nc")[-1, 0], crs.get_geod().line_length(lon, lat) / 4000, 1e-3)
    run("traveltime -source 100,7000 model.nc times.tif")
    raster = gdal.Open("times.tif")
    close(np.multiply(raster.GetGeoTransform(), raster.GetSpatialRef().GetLinearUnits()),
          (95000, 10000, 0, 7195000, 0, -10000), 1e-6)


@pytest.mark.parametrize("step", ["", "-dz 3", "-dz 7.5"])
def test_a_discontinuity_keeps_its_vertical_time(step):
    depths, speeds = [0, 11, 11, 34, 34, 50, 90], np.array([5, 5, 6.5, 6.5, 8, 8, 8])
    write_netcdf("model.nc", {"depth": depths, "lat": [0, 1, 2], "lon": [0, 1, 2]},
                 {"vp": 1e3 * speeds[:, None, None]})
    assert "the grid is" in run(f"traveltime {step} -source 1,1,0 model.nc times.nc").stderr
    close(read("times.nc")[-1, 1, 1], 11 / 5 + 23 / 6.5 + 56 / 8, 1e-4)


def test_cells_of_uneven_thickness():
    write_netcdf("model.nc", {"z": [50, 150, 350], "x": [0, 100]},
                 {"vp": np.array([[1e3], [2e3], [4e3]])}, {"": {"data_layout": "cell"}})
    close(assembled("-zrange 0 400 -dz 50 model.nc", "vp")[:, 0],
          [1e3, 1e3, 2e3, 2e3, 2e3, 4e3, 4e3, 4e3], 0.01)


def test_cropping_and_refining():
    write_netcdf("model.nc", SECTION, {"vp": SPEED})
    close(times("-te 500 2000 -zrange 0 600 -source 1000,200 model.nc")[:8], EXACT[:8, 5:21], 2e-4)
    close(times("-tr 25 -dz 12.5 -source 1000,200 model.nc")[:48:4, ::4], EXACT[:12], 2e-4)
    write_tiff("model.tif", {"": np.full((40, 40), 500)}, (0, 10, 0, 400, 0, -10))
    run("model -te 100 100 300 200 -tr 5 4 model.tif cut.tif")
    assert gdal.Open("cut.tif").GetGeoTransform() == (100, 5, 0, 200, 0, -4)
    assert read_raster("cut.tif")[0].shape == (25, 40)


def test_only_the_window_is_read():
    Path("huge.vrt").write_text(
        '<VRTDataset rasterXSize="400000" rasterYSize="400000">'
        "<GeoTransform>0,1,0,0,0,1</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><Offset>500</Offset></VRTRasterBand></VRTDataset>')
    close(times("-te 1000 1000 1050 1050 -source 1000.5,1000.5 huge.vrt")[0, -1], 49 / 500, 1e-6)
    refused("traveltime -source 1,1 huge.vrt all.nc", "huge.vrt", "GB of memory")


def test_a_crop_across_the_seam_of_a_global_grid():
    lon = np.arange(-180, 180.0)
    write_netcdf("model.nc", {"lat": np.arange(-5, 6.0), "lon": lon}, {"vs": 3000 + lon % 360})
    close(assembled("-te 175 -2 -175 2 model.nc", "vs")[0], 3000 + np.arange(175, 186), 1e-3)


def test_a_coarser_grid_keeps_a_thin_wall():
    write_netcdf("model.nc", SECTION, {"vp": np.where(X == 1600, -1, 2000)})
    assert np.isnan(times("-a_nodata -1 -tr 300 -source 0,0 model.nc")[:, 5:]).all()


def test_parameters_from_other_grids_and_crss():
    write_tiff("vp.tif", {"": np.full((20, 30), 3000)}, (5e5, 1e3, 0, 5e6, 0, -1e3), "EPSG:32633")
    axes = {"lat": np.linspace(44, 46, 21), "lon": np.linspace(374, 376, 21)}
    write_netcdf("extra.nc", axes, {"e": 100 * (mesh(axes)["lat"] - 44.9), "other": 0,
                                    "phi": np.where(np.arange(21) % 2, 179, 1)},
                 {"e": {"units": "%"}})
    run("model -p anisotropy=extra.nc@e -p fast_azimuth=extra.nc@3 vp.tif both.tif")
    values, x, y = read_raster("both.tif", band=2)
    close(values, pyproj.Transformer.from_crs(32633, 4326).transform(x, y)[0] - 44.9, 1e-6)
    close(abs((read_raster("both.tif", band=3)[0] + 90) % 180 - 90), 0.5, 0.501)
    refused("info -te 5e5 4e6 6e5 5e6 -tr 1e4 -p velocity=3000 -p epsilon=extra.nc@other vp.tif",
            "epsilon has no finite value")


def test_a_raster_parameter_for_a_section():
    write_netcdf("model.nc", SECTION, {"vp": 3000})
    for transform in None, (-50, 100, 0, -25, 0, 50), (-50, 100, 0, 25, 0, -50):
        write_tiff("eps.tif", {"": Z / 5000}, transform)
        close(assembled("-p epsilon=eps.tif model.nc", "epsilon"), Z / 5000, 1e-6)


@pytest.mark.parametrize("name", ["copy.nc", "copy.tif"])
def test_the_written_model_gives_the_same_times(name):
    write_netcdf("model.nc", SECTION, {"vp": SPEED / 1e3, "tilt": X / 3000},
                 {"vp": {"units": "km/s"}, "tilt": {"units": "rad"}})
    options = "-p epsilon=0.21 -p vs=0.9 -tr 70 -dz 35"
    run(f"model {options} model.nc {name}")
    assert np.array_equal(times(f"-source 5,5 {name}"), times(f"{options} -source 5,5 model.nc"))


def test_raw_binary():
    SPEED.T.astype("<f4").tofile("model.bin")
    grid = "-oo SIZE=31,21 -oo SPACING=100,50"
    check_section(f"{grid} model.bin", transposed=True)
    Path("other.dat").write_bytes(b"head" + SPEED.astype(">i2").tobytes())
    check_section(f"{grid} -oo AXES=z,x -oo TYPE=int16 -oo ENDIAN=big -oo OFFSET=4 other.dat")
    refused("info model.bin", "model.bin", "-oo SIZE")
    refused(f"info {grid} -oo SPACNG=1 model.bin", "did you mean SPACING")
    SPEED.T.astype(">f4").tofile("model.bin")
    refused(f"traveltime -source 0,0 {grid} model.bin t.nc", "swapped", "ENDIAN=big")


@pytest.mark.parametrize("array", [SPEED, np.asfortranarray(SPEED.astype(">f4")), SPEED.astype("u2")])
def test_npy(array):
    np.save("model.npy", array)
    check_section("-oo SPACING=100,50 -oo ORIGIN=-1000,0 model.npy", source="0,200")
    refused("info model.npy", "-oo SPACING")


def test_rsf():
    header = 'n1=3 d1=9\nsfput: later values win\n n1=21 d1=0.05 o1=0 unit1="km"\n n2=31 d2=0.1 '
    (SPEED.T / 1e3).astype("<f4").tofile("model.rsf@")
    Path("model.rsf").write_text(header + 'in="/an/old/folder/model.rsf@"')
    check_section("model.rsf", transposed=True, source="1,0.2")
    Path("whole.rsf").write_bytes(f'{header} data_format="xdr_float" in="stdin"\n\f\f\x04'.encode()
                                  + (SPEED.T / 1e3).astype(">f4").tobytes())
    check_section("whole.rsf", transposed=True, source="1,0.2")
    Path("model.rsf").write_text(header + 'in="touch ran; cat model.rsf@ |"')
    refused("info model.rsf", "never run")


@pytest.mark.parametrize("code, order", [(5, ">"), (1, ">"), (5, "<")])
def test_a_segy_section(code, order):
    write_segy("model.sgy", SPEED.T, [(0.6 * x, 0.8 * x) for x in X[0]], [(0, 0)] * 31, code, order)
    check_section("model.sgy")
    write_segy("model.sgy", SPEED.T, [(0, 0)] * 31, [(0, 0)] * 31, code, order, interval=4000)
    refused("info model.sgy", "-oo SPACING")
    write_segy("model.sgy", SPEED.T, [(min(x, 1500), max(x, 1500)) for x in X[0]], [(0, 0)] * 31, code,
               order)
    refused("info model.sgy", "-oo SPACING")  # the line is crooked
    check_section("-oo SPACING=100,50 model.sgy")


def test_a_rotated_segy_cube():
    lines = [(inline, crossline) for inline in range(4) for crossline in range(6)]
    places = [(1000 + 30 * j - 40 * i, 2000 + 40 * j + 30 * i) for i, j in lines]
    write_segy("model.sgy", np.full((24, 5), 2000.0), places, lines)
    values = times("-source 1000,2000,0 model.sgy")
    close(values, 50 * np.linalg.norm(np.indices((5, 4, 6)), axis=0) / 2000, 1e-6)
    close(read("times.nc", "x_of_node").ravel(), [x for x, _ in places], 1e-6)


def test_gridded_tables():
    rows = [f"{z:g} {period} {x:g} 0 {v * period / 2e4:.4f}" for period in (10, 20)
            for x, z, v in zip(X.T.flat, Z.T[:, ::-1].flat, SPEED.T[:, ::-1].flat)]
    Path("model.dat").write_text("\n".join(rows))
    columns = "-oo COLUMNS=z_m,period,x_m,-,vs"
    check_section(f"{columns} -oo SELECT=period=20 model.dat")
    refused(f"info {columns} model.dat", "lines 1 and 652", "SELECT")
    refused("info model.dat", "-oo COLUMNS")
    Path("typo.dat").write_text("O" + "\n".join(rows[:651]))
    refused(f"info {columns} typo.dat", "line 1", "not a plain number")
    Path("model.csv").write_text("A title\n\nDepth (m);X [m];Vp (km/s)\n" + "\n".join(
        f"{z:g};{x:g};{v / 1e3:.2f}".replace(".", ",") for x, z, v in zip(X.flat, Z.flat, SPEED.flat)),
        encoding="utf-16")
    check_section("model.csv")


def test_bands_other_drivers_and_info():
    bands = {"Sigma": np.full((6, 8), 1), "Vs30": np.where(np.indices((6, 8))[1] == 5, -9, 400)}
    write_tiff("model.tif", bands, (0, 10, 0, 60, 0, -10), nodata=-9)
    refused("traveltime -source 5,5 model.tif t.tif", "ambiguous", "Sigma, Vs30", "-b")
    done = run("traveltime model.tif t.img -b 2 --of ENVI -ot Float64 --source=5,5")
    assert done.stdout == "0...10...20...30...40...50...60...70...80...90...100 - done.\n"
    assert "12 nodes were not reached" in done.stderr
    close(read_raster("t.img")[0][-1], [0, 0.025, 0.05, 0.075, 0.1] + [np.nan] * 3, 1e-6)
    info = json.loads(run("info -json -p gamma=0.1 model.tif@vs30").stdout)
    assert (info["barrier_nodes"], info["parameters"]["velocity"]["max"]) == (6, 400)
    assert info["medium"].endswith("qSH") and info["grid"]["axes"][1]["step"] == -10


def test_a_fluid_stops_s_and_not_p():
    Path("sea.tvel").write_text("P\nS\n0 1.5 0 1\n3 1.5 0 1\n3 6 3.5 2.7\n6371 6 3.5 2.7\n")
    grid = "-te 0 1 -zrange 0 10 -source 0,6 -receiver 0,0 sea.tvel"
    close(float(table(f"rays {grid}")[0]["traveltime"]), 3 / 6 + 3 / 1.5, 1e-4)
    assert table(f"rays -wave S {grid}")[0]["status"] == "unreached"
