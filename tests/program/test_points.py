"""Sources and receivers from files, as people save them."""
import json
from pathlib import Path

import numpy as np
import pyproj
import pytest
from osgeo import gdal

from support import close, mesh, read, read_raster, refused, run, table, times, write_netcdf, write_tiff

PLAIN = "name,lon,lat,elevation\nZürich,8.55,47.25,500\nB2,9.5,46.75,-1500\n"


@pytest.fixture(autouse=True)
def volume(in_scratch_folder):
    write_netcdf("model.nc", {"depth": np.arange(-2, 7, 2.0), "lat": np.arange(46, 48.1, 0.5),
                              "lon": np.arange(8, 10.1, 0.5)}, {"vp": 6000})


def places(words):
    run(f"traveltime -overwrite {words} model.nc times.nc")
    return list(read("times.nc", "source_name")), np.stack([read("times.nc", "source_" + a)
                                                            for a in "xyz"], -1)


@pytest.mark.parametrize("content, encoding", [
    (PLAIN, "utf-8"), (PLAIN, "utf-8-sig"), (PLAIN, "utf-16"), (PLAIN, "utf-16-be"), (PLAIN, "cp1252"),
    (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-8"),
    (PLAIN.replace(",", "   ").replace("\n", "\r"), "utf-8"),
    ("Our stations, 2024\n\n" + PLAIN.replace(",", ";").replace(".", ",") + ";;;\n", "utf-8"),
    ('"LAT","Depth (km)","Station","Long"\n"47,25","-0,5",Zürich,"8,55"\n\n46.75,1.5,B2,9.5', "utf-8"),
    ("# code latitude longitude depth_m\nZürich 47.25 8.55 -500\n# gone 0 0 0\nB2 46.75 9.5 1500", "utf-8"),
    ("Zürich 8.55 47.25 \u22120.5\nB2 9.5 46.75 1.5\n", "utf-8"),
    ("TRANS NONE\nGTSRCE Zürich LATLON 47.25 8.55 0 0.5\nGTSRCE B2 LATLONDS 46 45 0 N 9 30 0 E 2 0.5",
     "utf-8"),
])
def test_the_same_stations_in_any_dress(content, encoding):
    Path("stations.txt").write_bytes(content.encode(encoding))
    names, points = places("-sources stations.txt")
    assert names == ["Zürich", "B2"]
    close(points, [[8.55, 47.25, -0.5], [9.5, 46.75, 1.5]], 1e-9)


def test_fdsn_text_with_repeated_epochs():
    Path("fdsn.txt").write_text(
        "#Network | Station | Latitude | Longitude | Elevation | SiteName | StartTime | EndTime\n"
        + "CH|AAA|47|9|250.0|Bay, Island, CH|2004-09-19T00:00:00|\n" * 2
        + "CH|AAA|47.5|9|100.0|Moved|2010-08-18T00:00:00|2599-12-31T23:59:59\n")
    names, points = places("-sources fdsn.txt")
    assert names == ["CH.AAA", "CH.AAA_2"]
    close(points, [[9, 47, -0.25], [9, 47.5, -0.1]], 1e-9)


@pytest.mark.parametrize("name", ["points.gpkg", "points.shp"])
def test_vector_files_bring_their_crs_and_heights(name):
    Path("a.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"Name": label},
         "geometry": {"type": "Point", "coordinates": point}}
        for label, point in [("A", [8.5, 47, 700]), ("B", [9, 46.5, -3000])]]}))
    gdal.VectorTranslate(name, "a.geojson", dstSRS="EPSG:32632")
    names, points = places(f"-sources {name}")
    assert names == ["A", "B"]
    close(points, [[8.5, 47, -0.7], [9, 46.5, 3]], 1e-7)


def test_projected_points_in_a_table():
    x, y = pyproj.Transformer.from_crs(4326, 32632, always_xy=True).transform(8.7, 46.9)
    Path("a.csv").write_text(f"northing,easting,z\n{y},{x},1\n{y},{x},2\n")
    close(places("-sources a.csv -points_srs EPSG:32632")[1], [[8.7, 46.9, 1], [8.7, 46.9, 2]], 1e-7)


@pytest.mark.parametrize("content, expected", [
    (PLAIN.replace("46.75", "46.7.5"), ["line 3", "46.7.5"]),
    (PLAIN.replace(",-1500", ""), ["line 3", "no elevation"]),
    (PLAIN.replace(",", ";").replace("-1500", "-1,500"), ["line 3", "thousands"]),
    (PLAIN.replace("8.55", "8,55"), ["line 2", "5 columns"]),
    (PLAIN.replace("lon,lat", "lat,lon"), ["line 2", "Zürich", "swapped"]),
    (PLAIN.replace("500\nB", "5000\nB"), ["line 2", "above the model's top"]),
    ("1 8.5 47 0\n", ["line 1", "header"]),
    ("a,b,c,d\nA,8.5,47,0\n", ["line 1", "title the columns"]),
    ("lon,lat\n8.5,47\n", ["line 2", "no depth"]),
    ("lon,lat,depth,elevation\n8.5,47,3,100\n", ["depth_km"]),
    (PLAIN + "Total,18.05,94,-1000\n", ["line 4", "totals"]),
    ("# nothing\n", ["no points"]),
])
def test_doubtful_tables_are_refused(content, expected):
    Path("a.csv").write_text(content)
    refused("traveltime -sources a.csv model.nc times.nc", "a.csv", *expected)


def test_names_stay_text():
    names = ["../../up", "=1+1", 'a,"b"', "Sta", "STA", "007"]
    Path("a.csv").write_text("name,lon,lat,z\n" + "".join(
        '"{}",9,47,{}\n'.format(name.replace('"', '""'), n) for n, name in enumerate(names)))
    assert places("-sources a.csv")[0] == names
    run("rays -source 9,46,0 -receivers a.csv model.nc rays.json")
    features = json.loads(Path("rays.json").read_text())["features"]
    assert [feature["properties"]["receiver"] for feature in features] == names
    rows = table("rays -source 9,46,0 -receivers a.csv model.nc")
    assert [row["receiver"] for row in rows] == [name.replace("=", "'=") for name in names]
    Path("time").mkdir()
    run("traveltime -sources a.csv -of NonLinLoc model.nc time/root")
    assert len({path.name.lower() for path in Path("time").iterdir()}) == 12


def test_lines_polygons_masks_and_initial_times():
    grid = (0, 10, 0, 400, 0, -10)
    write_tiff("map.tif", {"": np.full((40, 50), 500)}, grid)
    _, x, y = read_raster("map.tif")
    for geometry, distance in [
            ({"type": "LineString", "coordinates": [[-50, 123], [600, 123]]}, abs(y - 123)),
            ({"type": "Polygon", "coordinates": [[[-9, -9], [222, -9], [222, 500], [-9, 500], [-9, -9]]]},
             np.maximum(x - 222, 0))]:
        Path("a.geojson").write_text(json.dumps(geometry))
        close(times("-sources a.geojson map.tif"), distance / 500, 1e-3)
    write_tiff("mask.tif", {"": x < 100}, grid)
    close(times("-source_mask mask.tif map.tif"), np.maximum(x - 95, 0) / 500, 1e-5)
    write_tiff("start.tif", {"": np.where(y > 390, 7, -1)}, grid, nodata=-1)
    close(times("-source_times start.tif map.tif"), 7 + (395 - y) / 500, 1e-5)


def test_a_z_with_a_unit_follows_a_height_axis():
    write_netcdf("model.nc", {"z": [-2000, 0, 2000], "y": [0, 1000], "x": [0, 1000]}, {"vp": 2000},
                 {"z": {"positive": "up"}})
    Path("a.csv").write_text("x,y,z_km\n0,0,0.75\n")
    Path("b.csv").write_text("x,y,depth_km\n0,0,0.75\n")
    close(places("-sources a.csv -sources b.csv")[1][:, 2], [750, -750], 1e-9)


@pytest.mark.parametrize("shape", ["LINESTRING (178 0,-178 0)",
                                   "POLYGON ((178 -2,-178 -2,-178 2,178 2,178 -2))"])
@pytest.mark.parametrize("name", ["a.csv", "a.gpkg"])
def test_shapes_cross_the_date_line_the_short_way(shape, name):
    write_netcdf("map.nc", {"lat": np.arange(-4, 4.1, 0.5), "lon": np.arange(170, 190.1, 0.5)}, {"vp": 3000})
    Path("a.csv").write_text(f'name,WKT\nA,"{shape}"\n')
    gdal.VectorTranslate("a.gpkg", "a.csv", dstSRS="EPSG:4326", reproject=False)
    close(times(f"-sources {name} map.nc")[8, [4, 20, 36]], np.radians([6, 0, 6]) * 6378137 / 3000, 0.5)


def test_origin_times_combine_and_a_time_limit():
    axes = {"y": np.arange(30) * 10.0, "x": np.arange(40) * 10.0}
    write_netcdf("map.nc", axes, {"vp": 100})
    Path("a.csv").write_text("x,y,origin_time\n300,200,0.33\n")
    x, y = mesh(axes)["x"], mesh(axes)["y"]
    each = np.array([1 + np.hypot(x - 50, y - 60) / 100, 0.33 + np.hypot(x - 300, y - 200) / 100])
    close(times("-source 50,60@1 -sources a.csv map.nc"), each, 1e-5)
    close(times("-combine -source 50,60@1 -sources a.csv map.nc"), each.min(0), 1e-5)
    assert np.array_equal(read("times.nc", "source_index"), each.argmin(0))
    close(times("-max_time 2.005 -sources a.csv map.nc"), np.where(each[1] < 2.005, each[1], np.nan), 1e-5)
