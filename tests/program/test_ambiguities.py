"""Input that could be read in two ways is read in the right one, or refused."""
from pathlib import Path

import numpy as np
import pyproj
import pytest
from osgeo import gdal

from support import (close, info, mesh, read, refused, run, table, time_of, times, write_netcdf, write_segy,
                     write_tiff)

TEN = np.arange(11.0)
CUBE = {name: 100 * TEN for name in "zyx"}


@pytest.fixture(autouse=True)
def models(in_scratch_folder):
    write_netcdf("map.nc", {"y": 100 * TEN, "x": 100 * TEN}, {"vp": 100})
    write_netcdf("cube.nc", CUBE, {"vp": 100})


@pytest.mark.parametrize("title, value", [("t0", 2), ("t0_s", 2), ("Delay (ms)", 2000), ("delay_ms", 2000)])
def test_origin_times_have_units(title, value):
    Path("a.csv").write_text(f"x,y,{title}\n0,0,{value}\n")
    close(time_of("-sources a.csv -receiver 500,0 map.nc"), 7, 1e-5)


def test_late_origin_times():
    refused("traveltime -source 0,0@1700000000 map.nc times.nc", "origin time", "nearer moment")
    refused("traveltime -source 0,0@10 -max_time 9 map.nc times.nc", "-max_time", "before")
    assert "rounds" in run("traveltime -source 0,0@43200 map.nc times.nc").stderr
    close(time_of("-source 0,0@1700000000 -receiver 123,0 map.nc"), 1700000001.23, 1e-5)
    rows = table("rays -source 0,0@10 -max_time 12 -receiver 100,0 -receiver 300,0 map.nc")
    assert [row["status"] for row in rows] == ["ok", "unreached"]


@pytest.mark.parametrize("content, depth", [
    ("x,y,Elev. [m],Sensor depth (m)\n0,0,-100,300\n", 400),
    ("channel,x,y,elev_masl,depth_m\n1,0,0,0,400\n", 400),
    ("x,y,z,burial_m\n0,0,400,2\n", 400),
    ("Survey of 12 May 2021\n# z y x\n400 0 0\n", 400),
    ("WKT1,0,0,300\n# east north corner\nB,0,0,500\n", 300)])
def test_no_depth_is_dropped(content, depth):
    Path("a.csv").write_text(content)
    close(time_of("-source 0,0,0 -receivers a.csv cube.nc"), depth / 100, 1e-5)


def test_unused_columns_are_named_and_a_map_needs_no_elevation():
    Path("a.csv").write_text("x,y,elevation,cover\n300,400,,12\n")
    assert "not used: cover" in run("rays -source 0,0 -receivers a.csv map.nc").stderr
    close(time_of("-source 0,0 -receivers a.csv map.nc"), 5, 1e-5)


def test_units_of_coordinates_meet_those_of_a_crs():
    Path("km.csv").write_text("x_km,y_km\n0.3,0.4\n")
    close(time_of("-a_srs EPSG:32631 -planar -points_srs EPSG:32631 -source 0,0 -receivers km.csv map.nc"),
          5, 1e-5)
    refused("rays -a_srs EPSG:32631 -points_srs EPSG:4807 -source 1,1 -receiver 2,2 map.nc", "degrees")
    write_tiff("feet.tif", {"": np.full((9, 9), 100)}, (6e6, 100, 0, 2.11e6, 0, -100), "EPSG:2227")
    Path("feet.csv").write_text("easting (ft),northing (ft)\n6000250,2109750\n")
    close(time_of("-source 6000250,2109750 -receivers feet.csv feet.tif"), 0, 1e-6)
    write_netcdf("section.nc", {"z": TEN, "x": TEN}, {"vp": 100})
    Path("degrees.csv").write_text("distance_deg,z\n1,1\n")
    refused("rays -source 0,0 -receivers degrees.csv section.nc", "degrees")


def test_geometry_without_a_crs_or_with_an_empty_part():
    Path("a.csv").write_text('WKT,name\n"POINT Z (0 0 -300)",A\n')
    close(time_of("-a_srs EPSG:32631 -planar -source 0,0,0 -receivers a.csv cube.nc"), 3, 1e-5)
    Path("a.geojson").write_text('{"type": "MultiLineString", "coordinates": [[], [[0, 0], [0, 1000]]]}')
    close(times("-sources a.geojson map.nc")[5], TEN, 1e-4)


def test_where_a_dem_has_no_height_points_stand_on_the_top():
    write_netcdf("rising.nc", CUBE | {"z": 100 * TEN[::-1]}, {"vp": 100})
    write_netcdf("dem.nc", {"y": 100 * TEN, "x": 100 * TEN}, {"height": np.where(TEN < 5, np.nan, 0)})
    close(time_of("-dem dem.nc -source 0,0,0 -receiver 200,0 rising.nc"), 2, 1e-5)


def test_heights_are_told_from_depths():
    axes = {"z": -TEN, "x": TEN}
    write_netcdf("a.nc", axes, {"vp": 100}, {"z": {"standard_name": "altitude"}})
    write_netcdf("b.nc", axes, {"vp": 100})
    np.full(121, 100, "f4").tofile("c.bin")
    Path("c.rsf").write_text("n1=11 d1=1 label1=Lateral n2=11 d2=2 label2=Elevation in=c.bin")
    for words in "a.nc", "b.nc", "c.rsf":
        assert info(words)["grid"]["axes"][1]["positive"] == "up"
    assert info("c.rsf")["grid"]["axes"][1]["step"] == 2
    assert info("-oo POSITIVE=down b.nc")["grid"]["axes"][1]["positive"] == "down"
    write_netcdf("b.nc", {"z": -500 - TEN, "x": TEN}, {"vp": 100})
    refused("info b.nc", "b.nc", "POSITIVE=up", "POSITIVE=down")


def test_grids_that_lack_an_axis_are_refused():
    write_netcdf("line.nc", {"y": TEN}, {"vp": 100 + TEN})
    refused("info line.nc", "y alone")
    refused("info -p vp=line.nc map.nc", "y alone")
    write_netcdf("parallel.nc", {"z": TEN, "lon": TEN}, {"vp": 100}, {"lon": {"units": "degrees_E"}})
    refused("info parallel.nc", "latitude")
    Path("a.csv").write_text("lon,lat,depth,vp\n" + "".join(f"{x},60,{z},5\n" for x in TEN for z in TEN))
    refused("info -oo SELECT=lat=60 a.csv", "latitude")
    write_segy("a.sgy", np.full((8, 3), 100), [(x, y) for y in (0, 100, 200, 1000) for x in (0, 50)],
               [(n // 2, n % 2) for n in range(8)])
    refused("info a.sgy", "-oo SPACING")


def test_another_files_speed_waits_for_the_models_unit():
    bare = {name: {"units": None} for name in "xy"}
    write_netcdf("bare.nc", {"y": TEN, "x": TEN}, {"vp": 1}, bare)
    write_netcdf("speed.nc", {"y": 1e3 * TEN, "x": 1e3 * TEN}, {"vp": 2 + TEN}, {"vp": {"units": "km/s"}})
    run("model -p vp=speed.nc bare.nc out.nc")
    close(read("out.nc", "vp")[0], 2000 + 1000 * TEN, 0.01)


def test_a_map_without_coordinates_is_cropped_with_its_volume():
    write_tiff("epsilon.tif", {"": np.tile(TEN / 100, (11, 1))}, None)
    run("model -p epsilon=epsilon.tif -te 0 0 500 500 -tr 50 cube.nc out.nc")
    close(read("out.nc", "epsilon")[3, 3], TEN / 200, 1e-6)


def test_coarser_grids_keep_walls_at_a_seam_and_on_uneven_axes():
    axes = {"lat": TEN, "lon": np.arange(360.0)}
    write_netcdf("globe.nc", axes, {"vp": np.where(mesh(axes)["lon"] == 359, 0, 3000)})
    axes = {"y": TEN, "x": np.array([0, 1, 2, 3, 4, 4.6, 5, 6, 7, 8, 10])}
    write_netcdf("uneven.nc", axes, {"vp": np.where(mesh(axes)["x"] == 4.6, 0, 3000)})
    for words in ("-te -20 0 20 10 -tr 4 1 -source -12,5 -receiver 12,5 globe.nc",
                  "-tr 2 1 -source 0,5 -receiver 9,5 uneven.nc"):
        assert table(f"rays {words}")[0]["status"] == "unreached"
    write_netcdf("pacific.nc", {"lat": TEN, "lon": 175 + TEN}, {"vp": 3000})
    assert info("-te -180 0 180 10 pacific.nc")["grid"]["axes"][0]["size"] == 11


def test_open_options_leave_files_that_describe_themselves():
    np.full(121, 100, ">f4").tofile("big.bin")
    np.save("tilt.npy", np.full((11, 11), 30, "<f4"))
    Path("epsilon.csv").write_text("x,z,epsilon\n" + "".join(f"{x},{z},0.25\n" for x in TEN for z in TEN))
    found = info("-oo SIZE=11,11 -oo SPACING=1 -oo ENDIAN=big -p tilt=tilt.npy -p epsilon=epsilon.csv "
                 "big.bin")["parameters"]
    assert (found["tilt"]["max"], found["epsilon"]["max"]) == (30, 0.25)
    write_tiff("a.tif", {"": np.full((3, 3), 100)}, (0, 1, 0, 0, 0, 1))
    refused("info -oo AXES=x,z a.tif", "AXES", "applies to none")


def test_signed_bytes_and_empty_last_cells():
    signed = hasattr(gdal, "GDT_Int8")
    raster = gdal.GetDriverByName("GTiff").Create("tilt.tif", 11, 11, 1, gdal.GDT_Int8 if signed else 1,
                                                  [] if signed else ["PIXELTYPE=SIGNEDBYTE"])
    raster.WriteRaster(0, 0, 11, 11, np.full(121, -30, "i1").tobytes())
    del raster
    assert info("-p epsilon=0.1 -p tilt=tilt.tif map.nc")["parameters"]["tilt"]["max"] == -30
    Path("a.csv").write_text("x,y,vp\n0,0,\n1,0,300\n0,1,300\n1,1,\n")
    assert info("a.csv")["barrier_nodes"] == 2


def test_the_wave_is_never_a_surprise():
    write_netcdf("a.nc", CUBE, {"vs": 100})
    assert "those of S" in run("traveltime -source 0,0,0 a.nc times.nc").stderr
    refused("traveltime -source 0,0,0 -p vs=50 -of NonLinLoc -phase S cube.nc root", "-wave S")
    refused("traveltime -source 0,0,0 -phase P cube.nc other.nc", "-of NonLinLoc")


def test_a_ray_that_the_bottom_holds_back_is_noted():
    axes = {"z": 100 * TEN, "x": np.arange(0, 9000, 100.0)}
    write_netcdf("a.nc", axes, {"vp": 1000 + mesh(axes)["z"]})
    assert "deeper grid" in run("rays -source 0,0 -receiver 8000,0 a.nc").stderr
    assert run("rays -source 0,0 -receiver 1500,0 a.nc").stderr == ""


def test_nonlinloc_azimuths_count_from_grid_north():
    write_netcdf("utm.nc", CUBE | {"x": 665e3 + 100 * TEN, "y": 665e4 + 100 * TEN}, {"vp": 100})
    words = "-a_srs EPSG:32631 -source 665000,6650000,0 -extra angles utm.nc"
    run(f"traveltime -of NonLinLoc {words} root")
    close(np.fromfile("root.P.source1.angle.buf", "u2").reshape(11, 11, 11, 2)[0, -1, 0, 1], 1800, 1)
    projection = pyproj.Proj("EPSG:32631")
    convergence = projection.get_factors(*projection(665e3, 6651e3, inverse=True)).meridian_convergence
    run(f"traveltime {words} times.nc")
    close(read("times.nc", "takeoff_azimuth")[0, -1, 0], 180 + convergence, 0.05)


def test_a_projection_may_start_from_grads():
    write_tiff("france.tif", {"": np.full((21, 21), 1000)}, (7e5, 1000, 0, 2.5e6, 0, -1000), "EPSG:27572")
    ends = pyproj.Transformer.from_crs("EPSG:27572", "EPSG:4275", always_xy=True).transform(
        [700500, 720500], [2499500, 2484500])
    metres = pyproj.CRS("EPSG:4275").get_geod().line_length(*ends)
    close(time_of("-source 700500,2499500 -receiver 720500,2484500 france.tif"), metres / 1000, 1e-4)
