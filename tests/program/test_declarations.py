"""What a file declares is obeyed, wherever it declares it."""
import struct
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest
import xarray
from osgeo import gdal, ogr

from support import (close, info, read, refused, run, table, time_of, times, write_netcdf, write_segy,
                     write_tiff)

TEN = np.arange(11.0)
MERCATOR = pyproj.CRS(3857)
NORTHERN = {"y": 8.4e6 + 1000 * TEN, "x": 1e6 + 1000 * TEN}
ENDS = "-source 1001000,8401000 -receiver 1009000,8407000"


def geodesic_time():
    ends = pyproj.Transformer.from_crs(3857, 4326, always_xy=True).transform([1001e3, 1009e3],
                                                                             [8401e3, 8407e3])
    return pyproj.Geod(ellps="WGS84").line_length(*ends) / 2000


def add_mapping(path, name, attributes):
    with netCDF4.Dataset(path, "a") as file:
        file.createVariable(name, "i4").setncatts(attributes)


@pytest.mark.parametrize("on_speed, on_file, mapping", [
    ({"coordinates": "ref"}, {}, MERCATOR.to_cf()), ({}, {}, {"spatial_ref": MERCATOR.to_wkt()}),
    ({"grid_mapping": "ref"}, {}, {"epsg_code": "EPSG:3857"}), ({"grid_mapping": "gone"}, {}, {"epsg": 3857}),
    ({"crs_wkt": MERCATOR.to_wkt()}, {}, None), ({"crs": "+init=epsg:3857"}, {}, None),
    ({}, {"crs": "EPSG:3857"}, None), ({}, {"EPSG": 3857}, None), ({}, {"projection": "epsg:3857"}, None)])
def test_a_crs_anywhere_in_netcdf(on_speed, on_file, mapping):
    write_netcdf("a.nc", NORTHERN, {"vp": 2000}, {"vp": on_speed, "": on_file})
    if mapping:
        add_mapping("a.nc", "ref", mapping)
    close(time_of(f"{ENDS} a.nc"), geodesic_time(), 1e-4)


def test_a_crs_of_cf_parameters_survives_an_edit_and_a_group():
    write_netcdf("a.nc", NORTHERN, {"vp": 1000}, {"vp": {"grid_mapping": "ref"}})
    add_mapping("a.nc", "ref", {"grid_mapping_name": "mercator", "standard_parallel": 0.0,
                                "longitude_of_projection_origin": 0.0, "earth_radius": 6378137.0})
    with xarray.open_dataset("a.nc", decode_coords="all") as model:
        (2 * model).to_netcdf("b.nc", group="twice")
    close(time_of(f"{ENDS} b.nc"), 5 / np.cosh(8404e3 / 6378137), 1e-4)


def test_a_crs_that_cannot_be_used_is_refused_unless_it_cannot_be_meant():
    for on_speed, cause in ({"grid_mapping": "gone"}, "missing"), ({"crs": "ours"}, "not known"):
        write_netcdf("a.nc", NORTHERN, {"vp": 2000}, {"vp": on_speed})
        refused("info a.nc", "a.nc", cause, "-a_srs", "-planar")
        assert time_of(f"-planar {ENDS} a.nc") == pytest.approx(5)
    write_netcdf("a.nc", NORTHERN, {"vp": 2000}, {"vp": {"crs": "EPSG:4326"}})
    assert time_of(f"{ENDS} a.nc") == pytest.approx(5)
    for on_speed in {}, {"grid_mapping": "ref"}:
        write_netcdf("a.nc", {"lat": TEN, "lon": TEN}, {"vp": 2000}, {"vp": on_speed})
        add_mapping("a.nc", "ref", MERCATOR.to_cf())
        close(time_of("-source 0,0 -receiver 1,0 a.nc"), np.radians(6378137) / 2000, 1e-3)


def test_axes_without_units_beside_a_crs():
    axes, bare = {"y": 5000 + TEN, "x": 500 + TEN}, {"units": None}
    ends = "-planar -source 500,5000 -receiver 503,5004 a.nc"
    write_netcdf("a.nc", axes, {"vp": 2000}, {"x": bare, "y": bare, "": {"crs": "EPSG:32633"}})
    refused("info a.nc", "far outside", "-units xy=km")
    write_netcdf("a.nc", axes, {"vp": 2000}, {"x": bare, "y": bare, "": {"crs": "EPSG:4326"}})
    close(time_of(f"-units xy=km {ends}"), 2.5, 1e-5)
    write_netcdf("a.nc", axes, {"vp": 2000}, {name: bare | {"long_name": "km"} for name in axes})  # as GMT
    add_mapping("a.nc", "ref", pyproj.CRS(32633).to_cf())
    close(time_of(ends), 2.5, 1e-5)


def test_a_recorded_crs_is_never_a_files_name():
    Path("crs.txt").write_text(MERCATOR.to_wkt())
    write_netcdf("a.nc", NORTHERN, {"vp": 2000}, {"": {"ngspm_crs": "crs.txt"}})
    refused("info a.nc", "ngspm_crs", "not a known CRS")
    write_tiff("a.tif", {"": np.full((3, 3), 100)}, (0, 1, 0, 0, 0, 1))
    gdal.Open("a.tif", gdal.GA_Update).SetMetadataItem("ngspm_crs", "crs.txt")
    refused("info a.tif", "ngspm_crs", "not a known CRS")


def test_groups():
    write_netcdf("a.nc", {"z": 100 * TEN, "x": 100 * TEN}, {})
    with netCDF4.Dataset("a.nc", "a") as file:
        file.createGroup("final/p").createVariable("vp", "f4", ("z", "x"))[:] = 2000
        file.createGroup("final/s").createVariable("vs", "f4", ("z", "x"))[:] = 1000
    ends = "-source 0,0 -receiver 600,800"
    close([time_of(f"{ends} -wave {wave} a.nc") for wave in "PS"], [0.5, 1], 1e-5)
    with netCDF4.Dataset("a.nc", "a") as file:
        file.createGroup("start").createVariable("vp", "f4", ("z", "x"))[:] = 4000
    refused("info a.nc", "two variables", "a.nc@start")
    close([time_of(f"{ends} a.nc@{part}") for part in ("start", "/final/p", "final/p/vp", "vs")],
          [0.25, 0.5, 0.5, 1], 1e-5)
    with netCDF4.Dataset("a.nc", "a") as file:
        file.createVariable("v", "f4", ("z", "x"))[:] = 5000
    close(time_of(f"{ends} a.nc"), 0.2, 1e-5)
    assert "start/vp" in info("a.nc")["notes"][0]


@pytest.mark.parametrize("label, down", [
    ({"long_name": "Depth", "units": "km"}, 1), ({"long_name": "depth below sea level [km]"}, 1),
    ({"long_name": "z (km)"}, 1), ({"long_name": "Elevation (km)"}, -1),
    ({"long_name": "Height above sea level", "units": "km"}, -1),
    ({"standard_name": "altitude", "Units": "km"}, -1)])
def test_a_label_tells_a_section_from_a_map(label, down):
    write_netcdf("a.grd", {"y": down * TEN, "x": 1000 * TEN}, {"z": 2},
                 {"y": {"axis": "Y", "units": None} | label, "x": {"axis": "X"},
                  "z": {"units": None, "long_name": "Vp [km/s]"}})
    found = info("a.grd")
    assert found["notes"] == [] and found["grid"]["axes"][1]["positive"] == ("down" if down > 0 else "up")
    close(time_of(f"-p epsilon=0.2 -source 0,0 -receiver 0,{8 * down} a.grd"), 4, 1e-4)


def test_coordinates_that_are_not_named_as_their_dimensions():
    xarray.Dataset({"vp": (("k", "i"), np.full((11, 11), 2000.0))},
                   {"depth": ("k", TEN, {"units": "km"}), "x": ("i", 1000 * TEN, {"units": "m"})}
                   ).to_netcdf("a.nc")
    close(time_of("-source 0,0 -receiver 6000,8 a.nc"), 5, 1e-4)


def test_axes_that_cannot_be_taken_as_they_are():
    write_netcdf("a.nc", {"lat": TEN, "lon": TEN}, {"vp": 2000}, {"lon": {"units": "degrees_west"}})
    refused("info a.nc", "degrees_west", "negate")
    write_netcdf("a.nc", {"radius": 6361 + TEN, "lat": TEN, "lon": TEN}, {"vp": 2000},
                 {"radius": {"units": "km", "positive": "up"}})
    refused("info a.nc", "radius", "depths")


def write_cells(edges, places, speeds, methods="z: mean"):
    write_netcdf("a.nc", {"z": places, "x": 100 * TEN}, {"vp": np.c_[speeds]},
                 {"z": {"bounds": "z_bounds"}, "vp": {"cell_methods": methods}})
    with netCDF4.Dataset("a.nc", "a") as file:
        file.createDimension("side", 2)
        file.createVariable("z_bounds", "f8", ("z", "side"))[:] = np.c_[edges[:-1], edges[1:]]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("edges, places", [
    ([0, 100, 300, 1000], [50, 200, 650]), ([0, 100, 200, 1000], [0, 100, 200]),
    ([0, 200, 400, 600], [0, 200, 400]), ([0, 130, 470, 1000], [100, 400, 700])])
def test_a_sample_holds_between_its_bounds(edges, places, way):
    speeds = [1000, 2000, 4000]
    write_cells(edges[::way], places[::way], speeds[::way])
    close(time_of(f"-source 0,0 -receiver 0,{edges[-1]} a.nc"), np.sum(np.diff(edges) / speeds), 1e-5)


def test_a_short_range_of_thick_cells_keeps_its_layers():
    write_cells([0, 100, 300, 3e5], [50, 200, 1e5], [1000, 2000, 4000])
    close(time_of("-zrange 0 1000 -source 0,0 -receiver 0,700 a.nc"), 0.3, 1e-4)


def test_bounds_of_points_and_of_pixels_change_nothing():
    write_cells([0, 100, 300, 1000], [0, 200, 400], [1000, 2000, 4000], "x: mean z: point")
    assert info("a.nc")["grid"]["axes"][1]["size"] == 3
    write_cells([0, 100, 300, 500], [0, 200, 400], [1000, 2000, 4000], None)
    assert info("a.nc")["grid"]["axes"][1]["size"] == 3


def test_units_and_nodata_in_labels_and_metadata():
    grid = (-50, 100, 0, -50, 0, 100)
    speeds = np.full((11, 11), 15)
    write_tiff("a.tif", {"Vp (m/s)": speeds, "Vs (m/s)": speeds / 3}, grid, "EPSG:32631")
    write_tiff("b.tif", {"": speeds}, grid, "EPSG:32631")
    gdal.Open("b.tif", gdal.GA_Update).SetMetadataItem("UNITS", "m/s")
    write_netcdf("c.nc", {"y": 100 * TEN, "x": 100 * TEN}, {"z": np.where(TEN == 9, -1, 1 / 15)},
                 {"z": {"units": None, "long_name": "slowness, s (s/m)", "nodata": -1}})
    for model in "a.tif", "b.tif", "c.nc":
        close(time_of(f"-planar -source 0,0 -receiver 0,300 {model}"), 20, 1e-4)
    close(time_of("-planar -wave S -source 0,0 -receiver 0,300 a.tif"), 60, 1e-3)
    assert info("c.nc")["barrier_nodes"] == 11
    np.full(121, 2000, "f4").tofile("d.bin")
    Path("d.rsf").write_text('n1=11 d1=1 label1="Depth (km)" n2=11 d2=1 label2="Distance (km)" in=d.bin')
    close(time_of("-source 0,0 -receiver 6,8 d.rsf"), 5, 1e-4)


def test_the_units_of_a_dem_and_of_firing_times():
    axes = {"y": 100 * TEN, "x": 100 * TEN}
    write_netcdf("a.nc", {"z": 100 * TEN} | axes, {"vp": 100})
    write_netcdf("sea.nc", axes, {"floor": 0.3},
                 {"floor": {"long_name": "Sea floor (km)", "positive": "down"}})
    close(time_of("-dem sea.nc -source 0,0,1000 -receiver 0,0 a.nc"), 7, 1e-4)
    write_netcdf("map.nc", axes, {"vp": 100})
    write_netcdf("start.nc", axes, {"t": np.where(TEN == 0, 1500, np.nan)}, {"t": {"units": "ms"}})
    close(times("-source_times start.nc map.nc")[0], 1.5 + TEN, 1e-4)


@pytest.mark.parametrize("name, label, wave", [
    ("Vs30", None, "S"), ("z", "Shear-wave velocity", "S"), ("model", "s_velocity", "S"),
    ("speed", "Crustal Vs (m/s)", "S"), ("z", "Vp", "P"), ("z", "Velocity vs depth", None),
    ("z", "speed in m s-1", None), ("z", "Earth's velocity", None), ("z", "Velocity scaled from Vs", None)])
def test_a_label_gives_the_wave(name, label, wave):
    write_netcdf("a.nc", {"y": TEN, "x": TEN}, {name: 100}, {name: {"long_name": label, "units": "m/s"}})
    times("-source 0,0 a.nc")
    with netCDF4.Dataset("times.nc") as file:
        assert file.ngspm_wave == (wave or "P")
    for asked in "PS":
        words = f"rays -wave {asked} -source 0,0 -receiver 1,1 a.nc"
        run(words) if wave in (None, asked) else refused(words, f"those of {wave}")


@pytest.mark.parametrize("header, titles", [
    ("# delimiter: |\n# depth_units: m\n# vs_units: m.s-1\n# vs_missing_value: 99999.0",
     "y_m|x_m|depth|vs"),
    ("# units: m\n# nodata: 99999", "y|x|depth|vs (m/s)"),
    ("# units: m\n# vs_missing_value: 99999", "y|x|depth|vs (m/s)"),
    ("# field_unit: m|m|m|m/s\n# field_missing: |||99999", "y|x|depth|vs"),
    ("# x_column: e\n# y_column: n\n# z_column: level\n# z_units: m\n# z_positive: down\n# x_units: m\n"
     "# y_units: m\n# vs__FillValue: 99999\n# vs_units: m/s\n# longitude_column: longitude", "n|e|level|vs")])
def test_geocsv(header, titles):
    extra = "|longitude" if "longitude" in header else ""
    rows = [f"{y}|{x}|{z}|{99999 if x == y == z == 100 else 10}" + (f"|{x + y}" if extra else "")
            for y in (0, 100) for x in (0, 100) for z in (0, 50, 100)]
    Path("a.csv").write_text(f"# dataset: GeoCSV 2.0\n{header}\n{titles}{extra}\n" + "\n".join(rows))
    close(time_of("-source 0,0,0 -receiver 0,0,100 a.csv"), 10, 1e-4)
    found = info("a.csv")
    assert found["barrier_nodes"] == 1 and not [note for note in found["notes"] if "unit" in note]


def patch(path, offset, form, *values, insert=b""):
    content = bytearray(Path(path).read_bytes())
    struct.pack_into(form, content, offset, *values)
    Path(path).write_bytes(content[:3600] + insert + content[3600:])


def write_line(speed):
    write_segy("a.sgy", np.full((11, 11), speed), [(x, 0) for x in 50 * TEN], [(0, 0)] * 11)


def test_a_segy_model_in_feet():
    write_line(10000)
    patch("a.sgy", 3254, ">h", 2)
    close(time_of("-source 0,0 -receiver 300,400 a.sgy"), 0.05, 1e-6)
    close(time_of("-p vs=5000 -wave S -source 0,0 -receiver 300,400 a.sgy"), 0.1, 1e-6)
    close(time_of("-units m/s -source 0,0 -receiver 300,400 a.sgy"), 0.05 * 0.3048, 1e-6)
    assert "ft/s" in run("info -p epsilon=0.1 a.sgy").stderr


@pytest.mark.parametrize("encoding", ["ascii", "cp500"])
def test_segy_extended_headers_up_to_end_text(encoding):
    write_line(1000)
    stanzas = "".join(text.ljust(3200) for text in ("((SEG: Location Data ver 1.0))", "((SEG: EndText))"))
    patch("a.sgy", 3504, ">h", -1, insert=stanzas.encode(encoding))
    close(time_of("-source 0,0 -receiver 300,400 a.sgy"), 0.5, 1e-6)
    write_line(1000)
    patch("a.sgy", 3504, ">h", -1)
    refused("info a.sgy", "EndText")


def test_the_extended_interval_of_segy_revision_2():
    write_line(1000)
    patch("a.sgy", 3500, "BB", 2, 0)
    patch("a.sgy", 3272, ">d", 100000)
    assert info("a.sgy")["grid"]["axes"][1]["step"] == 100


@pytest.mark.parametrize("numbered, placed", [(True, True), (True, False), (False, True)])
def test_a_segy_cube_without_the_standard_numbers(numbered, placed):
    lines = [(j + 1, i + 101) for j in range(4) for i in range(6)]
    places = [(50 * placed * (i - 101), 50 * placed * (j - 1)) for j, i in lines]
    write_segy("a.sgy", np.full((24, 5), 1000), places, lines if numbered else [(0, 0)] * 24, at=(9, 21))
    close(times(f"{'' if placed else '-oo SPACING=50'} -source 0,0,0 a.sgy"),
          0.05 * np.linalg.norm(np.indices((5, 4, 6)), axis=0), 1e-6)


def test_segy_numbers_that_make_no_cube():
    write_segy("a.sgy", np.full((8, 3), 1000), [(50 * n, 0) for n in range(8)],
               [(n // 4, n % 4) for n in range(8)], at=(9, 21))
    assert info("a.sgy")["grid"]["kind"] == "section"
    write_segy("a.sgy", np.full((8, 3), 1000), [(0, 0)] * 8, [(n // 4, n % 4) for n in range(8)], at=(9, 21))
    assert info("-oo SPACING=10,10 a.sgy")["grid"]["kind"] == "section"
    write_segy("a.sgy", np.full((8, 3), 1000), [(0, 0)] * 8, [(n // 4, min(n, 7 - n)) for n in range(8)])
    refused("info -oo SPACING=50 a.sgy", "trace 5", "sorted")


@pytest.fixture
def hill():
    axes = {"depth": np.arange(-20, 31) / 10, "lat": 45 + TEN / 100, "lon": 15 + TEN / 100}
    write_netcdf("a.nc", axes, {"vp": 1000})
    write_tiff("dem.tif", {"": np.full((4, 4), 1500)}, (14.9, 0.1, 0, 45.2, 0, -0.1), "EPSG:4326")
    return "-source 15.05,45.05,3 a.nc"


@pytest.mark.parametrize("mode, dem, height", [
    ("", True, 1500), ("clampToGround", True, 1500), ("relativeToGround", True, 1100),
    ("absolute", True, -400), ("absolute", False, -400), ("", False, None)])
def test_kml_altitudes(hill, mode, dem, height):
    Path("a.kml").write_text(
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><Point>'
        + (mode and f"<altitudeMode>{mode}</altitudeMode>")
        + "<coordinates>15.05,45.05,-400</coordinates></Point></Placemark></Document></kml>")
    words = f"{hill} -receivers a.kml" + " -dem dem.tif" * dem
    if height is None:
        refused(f"rays {words}", "a.kml", "-dem 0")
        words, height = words + " -dem 0", 0
    close(time_of(words), 3 + height / 1000, 1e-4)


def test_paths_in_kml_keep_their_heights(hill):
    run(f"rays {hill} -receiver 15.06,45.05,0 -of LIBKML rays.kml")
    assert "<altitudeMode>absolute</altitudeMode>" in Path("rays.kml").read_text()


def test_a_geopackage_with_styles_and_heights_in_feet(hill):
    Path("a.csv").write_text('WKT,name\n"POINT Z (15.05 45.05 1000)",A\n')
    gdal.VectorTranslate("a.gpkg", "a.csv", dstSRS="EPSG:4326+8228", reproject=False)
    package = ogr.Open("a.gpkg", 1)
    for name in "layer_styles", "log":
        layer = package.CreateLayer(name, geom_type=ogr.wkbNone)
        layer.CreateFeature(ogr.Feature(layer.GetLayerDefn()))
    del layer, package
    row, = table(f"rays {hill} -receivers a.gpkg")
    close(float(row["traveltime"]), 3.3048, 1e-4)
    assert run(f"rays {hill} -receivers a.gpkg").stderr.endswith("having no coordinates: log\n")


def test_many_sources_have_a_coordinate():
    write_netcdf("a.nc", {"y": TEN, "x": TEN}, {"vp": 100})
    for option in "", "-combine":
        times(f"{option} -source 0,0 -source 1,1 -source 2,2 a.nc")
        assert list(read("times.nc", "source")) == [0, 1, 2]
