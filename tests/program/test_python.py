"""The Python package."""
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyproj
import pytest
import xarray

import ngspm
from support import (ROOT, SECTION, close, gradient_speed, gradient_time, mesh, read, read_raster, run,
                     write_netcdf, write_tiff)

X, Z = mesh(SECTION)["x"], mesh(SECTION)["z"]


@pytest.mark.parametrize("speeds", [gradient_speed(Z), np.asfortranarray(gradient_speed(Z), "f4"),
                                    gradient_speed(Z).astype(">i4"), gradient_speed(Z[::-1, :1])[::-1]])
def test_arrays_of_any_type_and_order(speeds):
    times = ngspm.solve(ngspm.Model(SECTION, vp=speeds), (1000, 200))
    close(times.values[:12], gradient_time(X, Z)[:12], 2e-4)
    turned = ngspm.solve(ngspm.Model({"x": SECTION["x"], "z": SECTION["z"]}, vp=speeds.T), (1000, 200))
    assert np.array_equal(turned.values, times.values.T)
    assert turned.to_xarray().sel(x=1000, z=200) == 0


def test_the_interpolation_is_chosen_by_name():
    write_netcdf("a.nc", SECTION, {"vp": gradient_speed(Z)})
    later = ngspm.Model(SECTION, vp=gradient_speed(Z))
    assert later.interpolation == "slowness"
    later.interpolation = "Speed"
    for model in (later, ngspm.Model(SECTION, vp=gradient_speed(Z), interpolation="speed"),
                  ngspm.read_model("a.nc", interpolation="speed")):
        assert model.interpolation == "speed"
        close(ngspm.solve(model, (1000, 200)).values[:12], gradient_time(X, Z)[:12], 2e-5)
    with pytest.raises(ngspm.Error, match="cubic"):
        later.interpolation = "sinc"


def test_arrays_never_land_on_the_wrong_axis():
    square = {"z": SECTION["z"], "x": SECTION["z"]}
    speeds = gradient_speed(SECTION["z"])
    with pytest.raises(ngspm.Error, match="shape"):
        ngspm.Model(square, vp=speeds)
    by_depth = xarray.DataArray(speeds, dims="z")
    for given in by_depth, by_depth.expand_dims(x=21), speeds[:, None]:
        close(ngspm.Model(square, vp=given)["vp"], gradient_speed(mesh(square)["z"]), 1e-3)


def test_sensitivities_refuse_arrays_that_have_changed():
    speeds = gradient_speed(Z)
    solver = ngspm.Solver(ngspm.Model(SECTION, vp=speeds))
    rays = [solver.solve((0, 0)).ray_to((900, 900))]
    close(solver.sensitivity(rays, "vp") @ speeds.ravel(), -rays[0].time, 2e-4)
    speeds *= 1.05
    with pytest.raises(ngspm.Error, match="no longer"):
        solver.sensitivity(rays, "vp")


def test_the_crs_of_an_xarray_fits_its_coordinates():
    axes = {"y": 5000 + np.arange(5.0), "x": 500 + np.arange(5.0)}
    write_netcdf("km.nc", axes, {"vp": 3000}, {name: {"units": "km"} for name in axes})
    array = ngspm.solve(ngspm.read_model("km.nc", crs="EPSG:32633"), (502, 5003)).to_xarray()
    close(pyproj.Proj(array.crs_wkt)(502, 5003, inverse=True),
          pyproj.Proj("EPSG:32633")(502e3, 5003e3, inverse=True), 1e-9)


def test_no_thread_prints(capfd):
    ngspm.read_model(ROOT / "data/crust.nc")
    with ThreadPoolExecutor() as pool:
        assert "vs" in pool.submit(ngspm.read_model, ROOT / "data/crust.nc").result()
    assert capfd.readouterr() == ("", "")


def test_points_rays_and_sensitivities():
    solver = ngspm.Solver(ngspm.Model({"x": SECTION["x"], "z": SECTION["z"]}, vp=gradient_speed(Z).T))
    times = solver.solve((1000, 200), origin_time=2)
    points = np.array([[[33, 44], [2222, 555]]])
    close(times.at(points), 2 + gradient_time(points[..., 0], points[..., 1]), 2e-4)
    close(np.linalg.norm(times.slowness_at((2222, 555))), 1 / gradient_speed(555), 1e-6)
    ray = times.ray_to((2222, 555))
    close(ray.path[[0, -1]], [[1000, 200], [2222, 555]], 1e-6)
    close(solver.sensitivity([ray]) @ (1 / gradient_speed(Z).T).ravel(), ray.time - 2, 2e-4)
    assert times.ray_to((-999, 0)).status == "outside"


def test_masks_and_other_sources():
    model = ngspm.Model(SECTION, vs=np.ma.masked_where(X == 2000, np.full(X.shape, 500)))
    for source in (ngspm.Source.line([(0, -100), (0, 2000)]),
                   ngspm.Source.initial_times(np.where(X == 0, 0, np.nan))):
        times = ngspm.solve(model, source, wave="S")
        close(times.values, np.where(X < 2000, X / 500, np.nan), 1e-4)
        assert times.unreached == (X > 2000).sum()


def test_files_in_and_out():
    path = ROOT / "data/crust.nc"
    model = ngspm.read_model(path, depth_range=(0, 20))
    assert model["vp"].min() > 5000 and "the grid is" in model.notes[0]
    times = ngspm.solve(model, model.to_grid((10, 46, 4)), wave="S")
    times.write("python.nc")
    run(["traveltime", "-zrange", 0, 20, "-wave", "S", "-source", "10,46,4", path, "program.nc"])
    assert np.array_equal(read("python.nc"), read("program.nc"))
    close(read("python.nc", "source_z"), 4, 1e-9)
    array = times.to_xarray()
    assert array.dims == ("depth", "latitude", "longitude") and array.depth.units == "km"
    with pytest.raises(ngspm.Error, match="exists"):
        times.write("python.nc")

    write_tiff("rotated.tif", {"": np.full((4, 5), 100)}, (0, 8, 6, 0, 6, -8), "EPSG:32633")
    with pytest.warns(ngspm.InputWarning, match="no unit"):
        array = ngspm.solve("rotated.tif", (7, -1)).to_xarray()
    close([array.x_of_node, array.y_of_node], read_raster("rotated.tif")[1:], 1e-9)


def test_guesses_are_warnings_at_the_callers_line():
    write_netcdf("bare.nc", SECTION, {"vp": 2}, {"vp": {"units": None}})
    for call in ngspm.read_model, ngspm.Solver, lambda path: ngspm.solve(path, (0, 0)):
        with pytest.warns(ngspm.InputWarning, match="taken as km/s") as caught:
            call("bare.nc")
        assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ngspm.read_model(ROOT / "data/crust.nc", depth_range=(0, 20)).notes


def test_an_xarray_keeps_its_crs_in_a_file():
    write_tiff("a.tif", {"": np.full((4, 5), 100)}, (1e6, 10, 0, 8e6, 0, -10), "EPSG:3857")
    model = ngspm.read_model("a.tif", units={"velocity": "m/s"})
    times = ngspm.solve(model, (1000005, 7999995))
    times.to_xarray().copy(data=model["velocity"]).assign_attrs(units="m/s").rename("vp").to_netcdf("a.nc")
    close(ngspm.solve("a.nc", (1000005, 7999995)).values[0, 4], 0.4 / np.cosh(8e6 / 6378137), 1e-3)


def test_the_module_does_not_depend_on_numpys_structs():
    """They differ between NumPy 1 and 2. A module reaches them through the table of this name."""
    assert b"_ARRAY_API" not in Path(ngspm._ngspm.__file__).read_bytes()
    times = ngspm.solve(ngspm.Model(SECTION, vp=2000), (0, 0))
    assert not times.values.flags.writeable and times.at(np.empty((0, 2))).shape == (0,)


def test_errors_and_cancelling():
    with pytest.raises(ngspm.Error, match="shape"):
        ngspm.Model(SECTION, vp=Z.T)
    with pytest.raises(ngspm.Error, match="evenly"):
        ngspm.Model({"x": [0, 1, 3], "z": [0, 1]})
    with pytest.raises(ValueError, match="did you mean 'tilt'"):
        ngspm.Model(SECTION, tlit=0)
    with pytest.raises(ngspm.OutOfMemory, match="GB"):
        ngspm.read_model(ROOT / "data/crust.nc", resolution=1e-6)
    solver = ngspm.Solver(ngspm.Model(SECTION, vp=2000))
    with pytest.raises(ngspm.Cancelled):
        solver.solve((0, 0), progress=lambda fraction: fraction < 0.5)
    with pytest.raises(ZeroDivisionError):
        solver.solve((0, 0), progress=lambda fraction: 1 / 0)


def test_python_runs_during_a_solve():
    axis = np.arange(900.0)
    solver = ngspm.Solver(ngspm.Model({"z": axis, "x": axis}, vp=1))
    started, turns = threading.Event(), 0
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(lambda: (started.set(), solver.solve((0, 0), method="classic"))[1])
        started.wait()
        while not solving.done():
            turns += 1
            threading.Event().wait(1e-4)  # each turn needs the GIL back
    assert turns > 20
    close(solving.result().at((800, 0)), 800, 0.1)


def test_no_output_replaces_the_file_that_its_model_came_from(monkeypatch):
    write_netcdf("m.nc", SECTION, {"vp": 2000})
    before, model = Path("m.nc").read_bytes(), ngspm.read_model("m.nc")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    for thing in model, ngspm.solve(model, (0, 0)):
        with pytest.raises(ngspm.Error, match="also an input"):
            thing.write("../m.nc", overwrite=True)
    assert Path("../m.nc").read_bytes() == before


def test_a_file_that_reads_in_two_ways_is_refused_as_in_the_program():
    np.save("m.npy", np.full((100, 100), 2.0))
    with pytest.raises(ngspm.Error, match="`units` xyz=m"):
        ngspm.read_model("m.npy", open_options={"SPACING": "10"})
