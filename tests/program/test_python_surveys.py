"""The Python package with many sources, with xarray, and on the Earth."""
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas
import pyproj
import pytest
import xarray

import ngspm
from support import (ROOT, SECTION, close, gradient_speed, gradient_time, info, mesh, read, run, table,
                     write_netcdf, write_tiff)

X, Z = mesh(SECTION)["x"], mesh(SECTION)["z"]
SHOTS = {"west": (1000, 200), "east": (2050, 130)}
LON, LAT = np.linspace(170, 190, 81), np.linspace(50, 40, 41)


@pytest.fixture
def section():
    return ngspm.Model(SECTION, vp=gradient_speed(Z))


def geodesic_seconds(source, speed):
    lon, lat = np.meshgrid(LON, LAT)
    return pyproj.Geod(ellps="WGS84").inv(*np.broadcast_arrays(*source, lon, lat))[2] / speed


def test_many_sources_are_one_dataset(section):
    tables = ngspm.compute_tables(section, SHOTS, origin_times=[0, 2], slowness=True)
    assert tables.traveltime.dims == ("source", "z", "x") and list(tables.source_x) == [1000, 2050]
    close(tables.traveltime.sel(source="east")[:12], 2 + gradient_time(X, Z, SHOTS["east"])[:12], 2e-4)
    close(np.hypot(tables.slowness_east, tables.slowness_down)[1] * gradient_speed(Z), 1, 1e-3)
    first = ngspm.compute_tables(section, SHOTS, origin_times=[0, 0.2], combine=True)
    each = [gradient_time(X, Z, SHOTS["west"]), 0.2 + gradient_time(X, Z, SHOTS["east"])]
    close(first.traveltime[:12], np.minimum(*each)[:12], 2e-4)
    assert (first.source_index[0, 0], first.source_index[0, -1]) == (0, 1)


def test_sources_of_all_kinds_keep_their_order():
    model = ngspm.Model(SECTION, vp=2000)
    Path("a.csv").write_text("name,x,z\nA,0,0\n")
    sites = ngspm.read_sources(model, [ngspm.Source.line([(0, 0), (3000, 0)]), "a.csv", (3000, 1000),
                                       ngspm.Source.initial_times(np.where(X == 0, 1, np.nan))])
    assert [site.name for site in sites] == ["source1", "A", "source3", "source4"]
    close(ngspm.compute_tables(model, sites).traveltime,
          np.array([Z, np.hypot(X, Z), np.hypot(X - 3000, Z - 1000), 2000 + X]) / 2000, 1e-5)
    close(ngspm.solve(model, sites[1]).at((300, 400)), 0.25, 1e-6)


def test_names_and_titles_count_wherever_points_come_from(section):
    Path("a.csv").write_text("x,z\n5,0\n7,0\n")
    assert [site.name for site in ngspm.read_receivers(section, [(0, 0), "a.csv", (9, 0)])] \
        == [f"receiver{n}" for n in (1, 2, 3, 4)]
    site, = ngspm.read_sources(section, pandas.DataFrame({"z": [10], "x": [30]}, index=["A"]))
    assert (site.name, list(site.position)) == ("A", [30, 10])
    with pytest.raises(ngspm.Error, match="also an input"):
        ngspm.write_rays("a.csv", section, {"B": ngspm.read_sources(section, "a.csv")[0]}, (0, 0),
                         overwrite=True)
    with pytest.raises(ngspm.Error, match="points_crs"):
        ngspm.read_sources(section, ngspm.Source.line([(0, 0), (1, 0)]), points_crs="EPSG:4326")


def test_a_labelled_array_is_turned_to_fit_the_model():
    square = {"z": SECTION["z"], "x": SECTION["z"]}
    speeds = xarray.DataArray(gradient_speed(mesh(square)["z"]), square)
    for given in speeds[::-1], speeds.T[:, ::-1], speeds.rename(z="depth").T:
        close(ngspm.Model(square, vp=given)["vp"], speeds, 1e-3)


def test_a_dataset_is_a_model_with_its_units_and_its_place_on_the_earth():
    speeds = xarray.DataArray(np.full((81, 41), 4.0), {"lon": LON, "lat": LAT}, attrs={"units": "km/s"})
    dataset = speeds.to_dataset(name="vs")
    for model in dataset, speeds, ngspm.Model(dataset), ngspm.Model(dataset).to_xarray():
        times = ngspm.solve(model, (-175, 45)).to_xarray()
        assert times.dims == ("lon", "lat")
        close(times.T, geodesic_seconds((185, 45), 4000), 0.02)
    assert ngspm.read_model(dataset, resolution=0.5).shape == (41, 21)
    with pytest.raises(ngspm.Error, match="^Dataset: .*no speed"):
        ngspm.Model(dataset.rename(vs="epsilon"))


def test_a_changed_dataset_is_not_rounded_to_its_files_packing():
    dataset = xarray.Dataset({"vp": (("z", "x"), np.full(X.shape, 2000.0), {"units": "m/s"})},
                             {name: (name, values, {"units": "m"}) for name, values in SECTION.items()})
    dataset.to_netcdf("packed.nc", encoding={"vp": dict(dtype="i1", scale_factor=100, _FillValue=-1)})
    packed = xarray.load_dataset("packed.nc")
    packed["vp"].values += 12
    assert np.all(ngspm.Model(packed)["vp"] == 2012)


@pytest.mark.parametrize("earth, speed", [(ngspm.WGS84, 4000), ((6378.137, ngspm.WGS84[1]), 4)])
def test_arrays_on_the_earth_are_written_in_their_place(earth, speed):
    model = ngspm.Model({"lat": LAT, "lon": LON}, earth=earth, vs=speed)
    times = ngspm.solve(model, (185, 45))
    close(times.values, geodesic_seconds((185, 45), 4000), 0.02)
    times.write("times.nc")
    assert xarray.load_dataset("times.nc").lon.units == "degrees_east"
    if speed == 4:
        with pytest.raises(ngspm.Error, match="in km"):
            model.write("model.nc")
    else:
        model.write("model.nc")
        close(ngspm.solve("model.nc", (185, 45)).values, times.values, 1e-3)


def test_rays_are_the_programs_and_make_a_matrix():
    model, stations = ROOT / "data/crust.nc", ROOT / "data/stations.csv"
    rays = ngspm.trace_rays(model, [(10.2, 46.1, 12), (10.5, 46.3, 5)], stations)
    rows = table(f"rays -source 10.2,46.1,12 -source 10.5,46.3,5 -receivers {stations} {model}")
    found = rays.to_xarray().to_dataframe(["source", "receiver"]).reset_index()
    assert list(found) == list(rows[0])
    for name in found:
        if found[name].dtype == object:
            assert list(found[name]) == [row[name] for row in rows]
        else:
            close(found[name], [float(row[name]) for row in rows], 1e-4)
    model = ngspm.read_model(model)
    close(ngspm.Solver(model).sensitivity(rays) @ (1 / model["vp"].ravel()), found.traveltime, 0.05)


def test_stations_stand_on_the_ground_and_rasters_fire():
    axes = {"z": np.arange(0, 500, 50.0), "y": np.arange(0, 500, 50.0), "x": np.arange(0, 600, 50.0)}
    write_netcdf("model.nc", axes, {"vp": 2000})
    write_tiff("dem.tif", {"height": np.full((10, 12), 100)}, (-25, 50, 0, 475, 0, -50))
    model = ngspm.read_model("model.nc", dem="dem.tif")
    close(ngspm.read_receivers(model, (200, 300))[0].position, (200, 300, -100), 1e-6)
    write_netcdf("deep.nc", axes, {"fires": mesh(axes)["z"] == 450})
    tables = ngspm.compute_tables("model.nc", ngspm.read_sources("model.nc", masks="deep.nc"))
    close(tables.traveltime.sel(source="deep", z=50), 0.2, 1e-6)


def test_messages_name_the_librarys_options_and_the_program_its_own(section):
    section.write("model.nc")
    with pytest.raises(ngspm.Error, match="`overwrite`"):
        section.write("model.nc")
    with pytest.raises(ngspm.Error, match="below the grid.*`depth_range`"):
        ngspm.compute_tables("model.nc", (0, 5000))
    with pytest.raises(ngspm.Error, match="also an input"):
        ngspm.write_tables("model.nc", "model.nc", (0, 0), overwrite=True)
    with pytest.warns(ngspm.InputWarning, match="past `max_time`") as caught:
        ngspm.compute_tables(section, (0, 0), max_time=0.1)
    assert caught[0].filename == __file__
    assert "past -max_time" in run("traveltime -source 0,0 -max_time 0.1 model.nc times.nc").stderr
    with pytest.raises(ngspm.Error, match="two sources are called"):
        ngspm.compute_tables(section, 2 * ngspm.read_sources(section, (0, 0)))


def test_inspect_agrees_with_the_program():
    ours, theirs = ngspm.inspect(ROOT / "data/valley.tif"), info(ROOT / "data/valley.tif")
    assert all(ours[key] == theirs[key] for key in ("medium", "barrier_nodes", "parameters"))
    assert ours["grid"]["crs_name"] == "WGS 84 / UTM zone 33N"


def test_a_cancelled_job_resumes_and_counts_all_its_sources(section):
    shots = [(x, 0) for x in range(0, 3000, 100)]
    with pytest.raises(ngspm.Cancelled):
        ngspm.write_tables("times.nc", section, shots, threads=1, progress=lambda done: done < 0.5)
    assert not Path("times.nc").exists()
    with pytest.warns(ngspm.InputWarning, match="resuming"):
        summary = ngspm.write_tables("times.nc", section, shots, summary="run.json")
    assert summary["resumed_sources"] == 15
    close(read("times.nc")[29, :8, 20:], gradient_time(X, Z, shots[29])[:8, 20:], 2e-4)
    each = [ngspm.solve(section, shot).counts for shot in shots]
    total = {key: sum(counts[key] for counts in each) for key in each[0]}
    assert summary["counts"] == json.loads(Path("run.json").read_text())["counts"] == total


def test_a_communicator_shares_out_the_sources(section):
    barrier, posted = threading.Barrier(2, timeout=60), {}

    class Communicator:
        size = 2

        def __init__(self, rank):
            self.rank = rank

        def allreduce(self, values):
            posted[self.rank] = values
            barrier.wait()
            total = posted[0] + posted[1]
            barrier.wait()
            return total

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(
            lambda rank: ngspm.write_tables("times.nc", section, SHOTS, comm=Communicator(rank)), (0, 1))
    assert X.size <= second["counts"]["updates"] < 2 * X.size <= first["counts"]["updates"]
    close(read("times.nc")[:, :12], [gradient_time(X, Z, shot)[:12] for shot in SHOTS.values()], 2e-4)
