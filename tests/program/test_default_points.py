"""What points and picks leave unsaid is read in the one plausible way, or refused."""
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

from readings import ABOVE, CRUST_IN_METRES, SECTION, TEN, WGS84, near, settled, write_crust
from support import close, info, read, refused, run, table, time_of, write_netcdf


@pytest.fixture(autouse=True)
def crust(in_scratch_folder):
    write_crust()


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


@pytest.mark.parametrize("title", ["H_km", "Tiefe", "TVDSS", "edepth"])
def test_events_do_not_stand_on_the_ground_beside_their_depths(title):
    Path("a.csv").write_text(f"lon,lat,{title}\n{ABOVE},10\n")
    refused(f"rays -dem 0 -sources a.csv -receiver {ABOVE} crust.nc", title, "depth_km")


def test_columns_that_are_not_the_points_own_depth():
    Path("a.csv").write_text(f"lon,lat,elevation_m,water_depth_m\n{ABOVE},-2000,2000\n")
    near(time_of(f"-source {ABOVE},12 -receivers a.csv crust.nc"), 2)
    Path("a.csv").write_text(f"lon,lat,dist_km,azimuth\n{ABOVE},70,12\n")
    near(time_of(f"-dem 0 -source {ABOVE},10 -receivers a.csv crust.nc"), 2)


def test_untitled_heights_that_fit_above_sea_level():
    Path("a.txt").write_text("22.25 37.25 1500 A\n")
    settled(f"-source {ABOVE},8.5 -receivers a.txt crust.nc", "-point_columns x,y,elevation_m,name", 2)


def test_streamers_on_a_deep_section():
    write_netcdf("a.nc", {"z": 1500 * TEN, "x": 3000 * TEN}, {"vp": 4000})
    Path("a.csv").write_text("x,depth\n8000,8\n")
    near(time_of("-source 0,8 -receivers a.csv a.nc"), 2)


def test_a_column_of_phases_is_known_by_its_content():
    write_netcdf("a.nc", SECTION, {"vp": 2000, "vs": 1000})
    Path("a.csv").write_text("source_x,source_z,receiver_x,receiver_z,time,kind\n0,0,1000,0,1,S\n")
    refused("rays -picks a.csv a.nc", "kind", "title it phase")


@pytest.mark.parametrize("start", ["", "-start a.nc"])
def test_a_model_from_s_picks_gives_no_p_times(start):
    write_netcdf("a.nc", SECTION, {"velocity": 800})
    Path("p.csv").write_text(f"{PICKS}time\n" + "".join(f"0,0,{400 * n},0,{n / 2}\n" for n in range(1, 6)))
    run(f"invert -wave S -iterations 0 {start} p.csv s.nc")
    refused("rays -wave P -source 0,0 -receiver 800,0 s.nc", "s.nc", "those of S")
    near(time_of("-source 0,0 -receiver 800,0 s.nc"), 1, 0.01)
