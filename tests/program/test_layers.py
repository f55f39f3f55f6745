"""The ground, horizons and later arrivals, from files and into them."""
import json
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from osgeo import gdal

from support import (close, info, mesh, read, read_raster, refused, run, table, time_of, times,
                     write_netcdf, write_nonlinloc, write_tiff)

LINE = {"z": np.arange(41) * 20.0, "x": np.arange(101) * 20.0}
CRUST = "0 6 3.5 2.7\n30 6 3.5 2.7\nmantle\n30 8 4.6 3.3\n6371 8 4.6 3.3\n"
DELAY = np.sqrt(1500.0**-2 - 4000.0**-2)


def plane(x):
    return 203 + 0.1 * x


def head_wave(start, end):
    """Between two points at z = 0, in 1500 m/s over 4000 m/s below the plane."""
    return ((end - start) / 4000 + (plane(start) + plane(end)) * DELAY) / np.hypot(1, 0.1)


def line_of(points):
    return json.dumps({"type": "LineString", "coordinates": points})


@pytest.mark.parametrize("name, content, options", [
    ("a.csv", "x,depth\n0,203\n2000,403\n", ""),
    ("a.csv", "\ufeffElevation (km);Distance (km)\r\n-0,403;2\r\n-0,203;0\r\n", ""),
    ("a.txt", "# picked by hand\n0 203\n1000 303\n2000 403\n", ""),
    ("a.csv", "x,top,base\n0,1,203\n2000,1,403\n", "@base"),
    ("a.csv", "x,z\n0,-0.203\n2000,-0.403\n", " -scale base=-1 -units base=km"),
    ("a.geojson", line_of([[2000, 403], [0, 203]]), "")])
def test_a_horizon_in_a_section_comes_from_a_table_or_a_line(name, content, options):
    write_netcdf("m.nc", LINE, {"vp": 1500})
    Path(name).write_bytes(content.encode())
    close(time_of(f"-horizon base={name}{options} -p base:vp=4000 -source 100,0 -receiver 1900,0 m.nc"),
          head_wave(100, 1900), 2e-5)


@pytest.mark.parametrize("grid", ["", "-tr 12.5 -dz 7", "-tr 50 -dz 40"])
def test_a_staircase_of_samples_is_carried_up_to_its_horizon_on_any_grid(grid):
    at = mesh(LINE)
    write_netcdf("m.nc", LINE, {"vp": np.where(at["z"] > plane(at["x"]), 4000, 1500)})
    Path("a.csv").write_text("x,depth\n0,203\n2000,403\n")
    close(time_of(f"-horizon base=a.csv {grid} -source 100,0 -receiver 1900,0 m.nc"),
          head_wave(100, 1900), 1e-4)


def test_points_stand_on_the_ground_of_a_section_and_the_air_is_refused():
    write_netcdf("m.nc", LINE, {"vp": 2000})
    Path("ground.csv").write_text("x,elevation\n0,50\n1000,-250\n2000,50\n")
    Path("spread.csv").write_text("name,x\nA,1810\n")
    close(time_of("-dem ground.csv -source 130 -receivers spread.csv m.nc"), np.hypot(1, 0.3) * 0.84, 1e-5)
    values = times("-dem ground.csv -source 130 m.nc")
    assert values.shape == (43, 101) and np.isnan(values[14, 50]) and np.isfinite(values[15, 50])
    refused("rays -dem ground.csv -source 1000,100 -receiver 0 m.nc", "-source 1000,100", "in the air")
    assert "receiver1 is in the air" in run("rays -dem ground.csv -source 0 -receiver 1000,100 m.nc").stderr


def test_a_raster_horizon_takes_no_meaning_from_its_name():
    axes = {"depth": np.arange(31) * 2.0, "lat": np.linspace(45, 46, 11), "lon": np.linspace(9, 10, 11)}
    write_netcdf("m.nc", axes, {"vp": 6000})
    for name, value, remedy in (("moho_depth_m", 31300, "-units moho=m"), ("moho_elevation_m", 31.3, ""),
                                ("moho_elevation_km", -31.3, "-scale moho=-1")):
        write_tiff(f"{name}.tif", {"": np.full((4, 4), value)}, (8, 1, 0, 48, 0, -1), "EPSG:4326")
        words = f"-horizon moho={name}.tif -arrival PmP -source 9.5,45.5,10 -receiver 9.5,45.5,0 m.nc"
        if remedy:
            refused(f"rays {words}", f"{name}.tif", remedy)
        close(time_of(f"{remedy} {words}"), 52.6 / 6, 1e-4)


@pytest.mark.parametrize("name", ["saved.nc", "saved.tif"])
def test_a_saved_model_keeps_its_surfaces_and_a_layer_that_holds_no_node(name):
    write_netcdf("m.nc", LINE, {"vp": 500})
    Path("ground.csv").write_text("x,depth\n0,43\n2000,47\n")
    run(f"model -dem ground.csv -horizon rock=55 -p rock:vp=2000 -p rock:epsilon=0.1 m.nc {name}")
    close(time_of(f"-source 1000 -receiver 1000,455 {name}"), 10 / 500 + 0.2, 1e-6)
    close(time_of(f"-tr 25 -dz 8 -source 1000 -receiver 1000,455 {name}"), 10 / 500 + 0.2, 1e-6)
    assert [surface["name"] for surface in info(name)["surfaces"]] == ["ground", "rock"]
    metadata = gdal.Open(name).GetMetadata()
    assert metadata.get("ngspm_format_version", metadata.get("NC_GLOBAL#ngspm_format_version")) == "2"


def test_a_saved_volume_keeps_a_layers_own_samples():
    axes = {"z": np.arange(21) * 20.0, "y": np.arange(5) * 50.0, "x": np.arange(7) * 50.0}
    write_netcdf("m.nc", axes, {"vp": 1000})
    write_netcdf("deep.nc", axes, {"vp": 2000 + mesh(axes)["z"]})
    columns = {"y": axes["y"], "x": axes["x"]}
    write_netcdf("top.nc", columns, {"z": np.where(mesh(columns)["x"] > 290, 109, 105)})
    run("model -horizon top=top.nc -p top:vp=deep.nc m.nc saved.nc")
    done = run("rays -interpolation speed -source 50,100,0 -receiver 50,100,400 saved.nc")
    close(float(done.stdout.splitlines()[1].split(",")[2]), 0.105 + np.log(2400 / 2105), 2e-6)
    assert not done.stderr


def test_a_layered_earth_names_its_boundaries():
    rows = "0 5.8 3.4 1\n20 5.8 3.4 1\n20 6.5 3.8 1\n35 6.5 3.8 1\n35 8 4.5 1\n2890 13 7 1\n2890 8 0 1\n" \
           "5150 10 0 1\n5150 11 3.5 1\n6371 11 3.6 1\n"
    Path("e.tvel").write_text("title\ntitle\n" + rows)
    surfaces = info("-te 0 180 -tr 2 -dz 5 e.tvel")["surfaces"]
    assert [(s["name"], s["min"]) for s in surfaces] == [
        ("d20", 20), ("moho", 35), ("cmb", 2890), ("icb", 5150)]
    assert not info("-horizon none e.tvel")["surfaces"]
    # The default section is deepened to the core.
    down = 20 / 5.8 + 15 / 6.5 + 2855 / 5 * np.log(13 / 8)
    close(time_of("-te 0 4 -tr 0.2 -arrival PcP -source 0,0 -receiver 0,0 e.tvel"), 2 * down, 2e-3)


def test_an_option_moves_a_files_jump_with_the_rock_on_both_sides():
    Path("e.nd").write_text(CRUST)
    close(time_of("-horizon moho=47.3 -te 0 2 -source 0,0 -receiver 0,100 e.nd"), 47.3 / 6 + 52.7 / 8, 1e-5)


def test_cells_make_a_horizon_only_where_they_jump():
    speeds = np.where(np.arange(30) < 10, 4.0, 7.0) + 0.05 * np.arange(30)
    write_nonlinloc(np.broadcast_to(speeds, (9, 9, 30)), "1 1 1", "VELOCITY FLOAT")
    assert [surface["min"] for surface in info("a.P.mod.hdr")["surfaces"]] == [10]


def test_several_arrivals_come_from_one_run():
    Path("e.nd").write_text(CRUST)
    words = "-te 0 1 -tr 0.02 -zrange 0 50 -dz 1 -arrival P -arrival P,reflect=moho,S -source 0,10"
    exact = {"P": 10 / 6, "P_reflect_moho_S": 20 / 6 + 30 / 3.5}
    rows = table(f"rays {words} -receiver 0,0 -sensitivity vs=vs.mtx e.nd")
    assert [row["arrival"] for row in rows] == ["P", "P,reflect=moho,S"]
    close([float(row["traveltime"]) for row in rows], list(exact.values()), 1e-5)
    assert {line.split()[0] for line in Path("vs.mtx").read_text().splitlines()[-20:]} == {"2"}
    for more in "", "-source 0.5,20", "-source 0.5,20 -combine":
        run(f"traveltime -overwrite {words} {more} -extra angles e.nd t.nc")
        for name, time in exact.items():
            close(read("t.nc", f"traveltime_{name}").flat[0], time, 1e-5)
    run(f"traveltime {words} -of NLL -extra angles e.nd e")
    for name, time in exact.items():
        close(np.fromfile(f"e.{name}.source1.time.buf", "f4")[0], time, 1e-5)
        assert Path(f"e.{name}.source1.angle.buf").exists()


def test_a_distant_source_comes_through_the_earth_outside():
    Path("e.nd").write_text("0 8 4.6 3\n6371 8 4.6 3\n")
    words = "-a_srs EPSG:4047 -te 9 44 11 46 -tr 0.1 -zrange 0 100 -dz 5 -source 10,-5,0 -receiver 10,45,0"
    close(time_of(f"{words} -outside e.nd e.nd"), 2 * 6371 * np.sin(np.radians(25)) / 8, 0.01)
    refused(f"rays {words} e.nd", "outside the model")


def test_maps_record_their_surfaces_and_plots_draw_them():
    write_netcdf("m.nc", LINE, {"vp": 1500})
    Path("a.csv").write_text("x,depth\n0,203\n2000,403\n")
    for name, option in ("with", "-horizon base=a.csv"), ("without", ""):
        run(f"traveltime {option} -source 100,0 m.nc {name}.nc")
        run(f"plot {name}.nc {name}.png")
    close(read("with.nc", "surface_base"), plane(LINE["x"]), 1e-9)
    with netCDF4.Dataset("with.nc") as file:
        assert file.ngspm_format_version == "1"
    black = [np.count_nonzero(read_raster(f"{name}.png", 3)[0] < 20) for name in ("with", "without")]
    assert black[0] > black[1] + 300


@pytest.mark.parametrize("options, expected", [
    ("-horizon base=100 -p bass:vp=1", ["'bass'", "base"]),
    ("-horizon base=100 -arrival PmP", ["PmP", "'moho'"]),
    ("-horizon base", ["-horizon", "NAME=FILE"]),
    ("-horizon vp=100", ["vp", "taken"]),
    ("-horizon base=100 -scale top=2", ["-scale top=2"]),
    ("-horizon base=bad.csv", ["bad.csv", "line 3"]),
    ("-horizon base=far.csv", ["far.csv", "no value over the model"]),
    ("-horizon base=back.geojson", ["back.geojson", "turns back"]),
    ("-arrival P -wave S", ["-arrival", "-wave"]),
    ("-arrival Pq", ["'Pq'"]),
    ("-outside m.nc", ["m.nc", "layered Earth"])])
def test_faults_are_named(options, expected):
    write_netcdf("m.nc", LINE, {"vp": 1500})
    Path("bad.csv").write_text("x,depth\n0,1\n5,deep\n9,3\n")
    Path("far.csv").write_text("x,depth\n5000,1\n6000,1\n")
    Path("back.geojson").write_text(line_of([[0, 1], [900, 5], [700, 9], [2000, 9]]))
    refused(f"traveltime {options} -source 100,0 m.nc t.nc", *expected)
