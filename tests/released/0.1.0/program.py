"""A program written against 0.1.0. Its argument is the folder of that release's files."""
import sys
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import ngspm

axes = {"z": np.arange(9) * 100.0, "x": np.arange(11) * 100.0}
model = ngspm.Model(axes, vp=np.full((9, 11), 2000.0))
model["vs"] = 1000
assert model.shape == (9, 11) and "vs" in model and "tilt" not in model and model.notes == []
assert model["vs"].dtype == np.float32 and (model["vs"] == 1000).all()

for wave, speed in {"qP": 2000, "P": 2000, "qSV": 1000, "qSH": 1000, "S": 1000, None: 2000}.items():
    assert_allclose(ngspm.solve(model, (0, 0), wave=wave, threads=1).at((600, 800)), 1000 / speed, 1e-4)

solver = ngspm.Solver(model, "P", threads=1)
for method in "ngspm", "classic", "oum":
    times = solver.solve((0, 0), origin_time=0.1, method=method, threads=1, max_time=0.41,
                         progress=lambda done: None)
    assert isinstance(times, ngspm.Traveltimes) and times.unreached > 0
    assert_allclose(times.values[0, 4], 0.3, 1e-4)

for source in (ngspm.Source.line([(0, 0), (1000, 0)]),
               ngspm.Source.polygon([(-90, -90), (1090, -90), (1090, 1), (-90, 1)]),
               ngspm.Source.initial_times(np.where(axes["z"][:, None] == 0, 0, np.nan))):
    assert_allclose(solver.solve(source).at([(500, 800)]), [0.4], 2e-3)

times = solver.solve(source=(0, 0))
ray = times.ray_to(receiver=(600, 800))
assert isinstance(ray, ngspm.Ray) and ray.status == "ok"
assert_allclose([ray.time, ray.path_time], 0.5, 1e-3)
assert_allclose(ray.path[-1], (600, 800))
assert_allclose([ray.takeoff, ray.arrival, 2000 * ray.slowness, 2000 * times.slowness_at(points=(600, 800))],
                [[0.6, 0, 0.8]] * 4, atol=1e-3)
assert_allclose(solver.sensitivity([ray]).tocsr().sum(), 1000, 1e-3)
assert_allclose(solver.sensitivity(rays=[ray], parameter="vp").sum(), -0.5 / 2000, 1e-3)
assert_allclose(times.to_xarray().sel(x=600, z=800), 0.5, 1e-4)

with np.testing.assert_raises(ngspm.Cancelled):
    solver.solve((0, 0), progress=lambda done: False)
assert issubclass(ngspm.Error, ValueError) and issubclass(ngspm.Cancelled, ngspm.Error)
assert issubclass(ngspm.OutOfMemory, ngspm.Error) and issubclass(ngspm.OutOfMemory, MemoryError)

files = Path(sys.argv[1])
model = ngspm.read_model(
    files / "volume.nc", parameters={"vp": 4}, units={"vp": "km/s"}, open_options={"POSITIVE": "down"},
    band=None, crs="EPSG:4326", nodata=-1, extent=(10, 45, 10.2, 45.2), resolution=0.05, depth_range=(0, 10),
    depth_step=2, dem=None, planar=False)
assert model.shape == (6, 5, 5) and model.notes
times = ngspm.solve(model, model.to_grid((10, 45, 0), crs="EPSG:4326"))
assert_allclose(times.at((10, 45, 8)), 2, 1e-4)
times.write("times.nc")
times.write("times.nc", format="netCDF", creation_options={"COMPRESS": "NONE"}, overwrite=True)
assert_allclose(ngspm.solve(files / "section.nc", (0, 0)).at((0, 500)), 0.1, 1e-4)
assert_allclose(ngspm.Solver(str(files / "section.tif")).solve((0, 0)).at((600, 0)), 0.1, 1e-4)
print(ngspm.__version__)
