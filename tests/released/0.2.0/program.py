"""A program written against 0.2.0. Its argument is the folder of that release's files."""
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from numpy.testing import assert_allclose

import ngspm

files = Path(sys.argv[1])
axes = {"z": np.arange(9) * 100.0, "x": np.arange(11) * 100.0}
rock = ngspm.Model(axes, vp=2000)
alone = SimpleNamespace(rank=0, size=1, allreduce=lambda values: values)  # as much of mpi4py as is used
writing = dict(format="netCDF", creation_options={"COMPRESS": "NONE"}, overwrite=True, float64=True)
running = dict(wave="P", threads=1, progress=lambda done: None)
warnings.simplefilter("ignore", ngspm.InputWarning)

# Models
assert ngspm.WGS84 == (6378137, 1 / 298.257223563) and issubclass(ngspm.InputWarning, UserWarning)
earth, part = (ngspm.Model({"depth": np.arange(n) * 5.0, "x": np.arange(n) * 0.1}, earth=(6371, 0), vp=5)
               for n in (41, 9))
part.set_outside(earth=earth)
assert_allclose(ngspm.solve(part, (0.5, 100)).at((0.5, 0)), 20, 1e-3)

layers = ngspm.Model(axes, interpolation="speed", vp=2000)
assert layers.interpolation == "speed"
layers.interpolation = "cubic"
layers.set_ground(z=50)
layers.add_horizon(name="moho", z=np.full(11, 450), vp=3000)
layers["moho:vp"] = 4000
assert {name: z[3] for name, z in layers.surfaces.items()} == {"ground": 50, "moho": 450}
assert layers.to_xarray().vp.sel(x=0, z=800) == 4000
layers.write(path="layers.nc", **writing)
rock.write("rock.nc")
assert_allclose(ngspm.solve(ngspm.Model(rock.to_xarray()), (0, 0)).at((600, 800)), 0.5, 1e-4)

slower = rock.to_xarray().rename(vp="dvp") / -100
for name, unit in {"x": "m", "z": "m", "dvp": "%"}.items():
    slower[name].attrs["units"] = unit
model = ngspm.read_model(slower, reference="rock.nc", parameters={"vpvs": 2}, horizons={"moho": 225},
                         scales={"moho": 2}, phases=["SmS"], interpolation="speed", north_up=True)
assert_allclose(ngspm.solve(model, (0, 50), phase="SmS").at((600, 50)), 1000 / 800, 1e-3)
Path("earth.nd").write_text("0 5 3 2.7\n6371 5 3 2.7\n")
volume = ngspm.read_model(files / "volume.nc", outside="earth.nd", horizons="none")
assert_allclose(ngspm.solve(volume, (10.1, 45.1, 20)).at((10.1, 45.1, 0)), 4, 1e-3)
info = ngspm.inspect(model=files / "layers.nc", wave="S")
assert info.keys() >= {"grid", "medium", "barrier_nodes", "parameters", "files", "surfaces"}
assert info["barrier_nodes"] == 21

# One source. The derivatives by the slowness add up to the ray's length times its weights.
times = ngspm.Solver("layers.nc", phase="PmP").solve((0, 50))
assert_allclose(times.direction_at(points=(800, 250)), [0.8, 0, -0.6], atol=1e-3)
assert times.ray_to((600, 50)).pieces[[0, -1]].tolist() == [[0, 0], [1, 0]]
assert times.counts.keys() >= {"bands", "updates", "retries", "deferred", "reopened"}
times.write("times.nc", float64=True)
solver = ngspm.Solver(rock)
times, gradient = solver.solve((0, 0)), ngspm.Gradient(solver=solver, threads=1)
assert_allclose(2000 * gradient.add(times=times, points=[(600, 800)], weights=[2]), [-1.2, 0, -1.6], 0.02)
gradient.add_field(times=times, weights=np.outer(axes["z"] == 800, axes["x"] == 600) * 1.0)
assert_allclose(gradient.by(parameter="slowness").sum(), 3000, 1e-3)

# Many sources
Path("shots.txt").write_text("0 B 1000\n")
a, = ngspm.read_sources(model=rock, sources={"A": (0, 0)}, origin_times=[1])
b, = ngspm.read_receivers(model=rock, receivers="shots.txt", point_columns=["z", "name", "x"],
                          points_crs=None)
assert isinstance(a, ngspm.Site) and (a.name, a.origin_time, list(b.position)) == ("A", 1, [1000, 0])
fired = ngspm.read_sources("rock.nc", masks=["rock.nc"], initial_times=["rock.nc"], points_crs=None,
                           point_columns=None)
assert_allclose([solver.solve(site).at((600, 800)) for site in (a, *fired)], [1.5, 0, 2000], 1e-4)

contents = dict(slowness=True, angles=True, target_crs=None, method="ngspm", max_time=9, **running)
window = dict(output_extent=(400, 800), output_resolution=200, output_depth_range=(0, 800),
              output_depth_step=400)
tables = ngspm.compute_tables(model=rock, sources=[a, b], combine=True, **contents, **window)
assert tables.traveltime.shape == (3, 3)
assert_allclose(tables[["traveltime", "source_index", "slowness_down", "takeoff_azimuth"]]
                .sel(x=400, z=800).to_array(), [0.5, 1, 0.8 / 2000, 90], 1e-3)
tables = ngspm.compute_tables(layers, {"A": (0, 50)}, phases=["Pg", "PmP"], origin_times=1, points_crs=None)
assert_allclose(tables.traveltime_PmP.sel(source="A", x=400, z=100), 1 + 850 / 2000, 1e-4)
assert (tables.source_x, tables.source_z, tables.source_origin_time) == (0, 50, 1)
summary = ngspm.write_tables(
    path="tables.nc", model=rock, sources=[a, b], combine=False, isochrones="lines.geojson", interval=0.1,
    summary="summary.json", phase=None, comm=alone, **contents, **window, **writing)
assert summary.keys() >= {"medium", "vector_target", "resumed_sources", "unreached_nodes", "threads",
                          "solve_seconds", "counts"} and summary["sources"] == 2

rays = ngspm.trace_rays(model=layers, sources={"A": (0, 50)}, receivers={"B": (600, 50)},
                        phases=["Pg", "PmP"])
assert isinstance(rays, ngspm.Rays) and rays.phases == ["Pg", "PmP"]
assert_allclose([ray.time for ray in rays], [0.3, 0.5], 1e-3)
assert_allclose(rays.to_xarray().takeoff_angle.sel(source="A", arrival="PmP", receiver="B"),
                np.degrees(np.arctan(0.75)), 1e-3)
assert ngspm.write_rays(path="rays.json", model=layers, sources=rays.sources, receivers=rays.receivers,
                        sensitivities={"slowness": "matrix.mtx"}, target_crs=None, format="GeoJSON",
                        creation_options={"WRITE_BBOX": "YES"}, overwrite=True, **running)["sources"] == 1

stored = ngspm.StoredTables(path=files / "arrivals.nc", open_options={}, cache_bytes=2**20)
assert (stored.sources[5], stored.arrivals[5], stored.origin_times[5]) == ("B", "PmP", 0)
assert list(stored.positions[5]) == [2000, 50]
seconds, slowness = stored.with_slowness(points=(1200, 250), source="B", arrival="PmP", points_crs=None)
assert_allclose([seconds[0], 2000 * slowness[0, 0]], [0.5, -0.8], 0.01)
assert_allclose(ngspm.StoredTables(files / "flat").at(points=(10, 45, 6), source="STA", arrival="P",
                                                      points_crs="EPSG:4326"), [1.2], 1e-3)

# Tomography
picks = ngspm.Picks(sources=(0, 0), receivers=[(600, 800), (9000, 0)], times=[1.3, 2], errors=0.5, phases="P",
                    origin_times=1)
prediction = ngspm.predict(model=rock, picks=picks, **running)
assert isinstance(prediction, ngspm.Prediction) and list(map(bool, prediction.problems)) == [False, True]
assert_allclose(prediction.times, [1.5, np.nan], 1e-4)
misfit = ngspm.misfit_gradient(model=rock, picks=picks, parameters="slowness", error=0.1, comm=alone,
                               **running)
assert isinstance(misfit, ngspm.Misfit)
assert_allclose([misfit.value, misfit.prediction.times[0], misfit.derivatives["slowness"].sum()],
                [2, 1.5, 1000 * 0.2 / 0.01], 1e-3)

# These cross a rock of 2500 m/s, where the model has 2000 m/s.
Path("wells.txt").write_text("A 0 100\nB 0 700\nC 800 100\nD 800 700\n")
Path("picks.csv").write_text("source,receiver,time_ms,error\nA,C,320,1\nA,D,400,1\nB,C,400,1\nB,D,320,1\n")
wells = dict(sources="wells.txt", receivers="wells.txt", point_columns=["name", "x", "z"], points_crs=None)
start, picks = ngspm.read_picks("picks.csv", **wells, parameters="vp", extent=(0, 800), resolution=100,
                                depth_range=(0, 800), depth_step=50)
assert start.shape == (17, 9) and "vp" in start
assert_allclose(ngspm.predict(start, picks).times, picks.times, 0.01)
start, picks = ngspm.read_picks(picks="picks.csv", model=rock, **wells)
assert len(picks) == 4 and (picks.source_names[1], picks.receiver_names[1]) == ("A", "D")
assert not any([*picks.phases, *picks.problems, *picks.origin_times])
assert_allclose([*picks.sources[1], *picks.receivers[1], picks.errors[1]], [0, 100, 800, 700, 0.001])

told = []
found = ngspm.invert(
    start=start, picks=picks, parameters=["vp"], error=0.001, smoothing={"vp": 2, "z": 0.5}, damping=0,
    bounds={"vp": (1000, None)}, robust=True, coarsening=2, iterations=20, checkerboard=400,
    report=told.append, **running)
assert isinstance(found, ngspm.Inversion) and isinstance(found.last, ngspm.Iteration)
assert found.fits and found.last == told[-1] and found.last.chi < 1.1
assert (told[0].number, told[0].roughness, told[0].weight) == (0, 0, 0)
assert_allclose([told[0].rms, found.prediction.times[1], found.coverage.sum()],
                [0.0082**0.5, 0.4, 3600], 0.01)
assert_allclose(found.model["vp"], 2500, 0.01)
assert found.checkerboard.shape == found.recovered["vp"].shape == (9, 11)
assert ngspm.write_inversion(path="inverted.nc", start=start, picks=picks, parameters="vp",
                             residuals="residuals.csv", **writing).fits

# Pictures
drawing = dict(source="A", title="A title", width=300, overwrite=True)
ngspm.plot(map="tables.nc", picture="map.png", model="rock.nc", rays="rays.json", interval=0.1, **drawing)
ngspm.plot(files / "volume.nc", "slice.png", slice=("y", 45.1), plain=True)
ngspm.plot_picks(model=found.model, picks=picks, picture="picks.png", wave="P", **drawing)
for name in ("times.nc lines.geojson summary.json matrix.mtx inverted.nc residuals.csv "
             "map.png slice.png picks.png").split():
    assert Path(name).stat().st_size > 0
print(ngspm.__version__)
