"""Seismic traveltimes in anisotropic media.

One source on a model made from arrays::

    model = ngspm.Model({"z": z, "x": x}, vp=vp, epsilon=0.2, delta=0.05, tilt=30)
    times = ngspm.solve(model, (4600, 25))
    times.values, times.at((1000, 0)), times.to_xarray()

Many sources on a model from a file or an xarray Dataset::

    tables = ngspm.compute_tables("crust.nc", "stations.csv")

A model from picks::

    found = ngspm.invert(None, "line.sgt", error=0.0007)

Arrays have the axes of the model's coordinates, in that order. A point is always (x, y) on a map,
(x, z) in a section and (x, y, z) in a volume, with z down unless a file's own axis is a height.
Solving releases the GIL, and several threads may use one Solver.
"""
from . import _ngspm
from ._gradient import Gradient
from ._model import Model, inspect, read_model
from ._ngspm import Cancelled, Error, OutOfMemory
from ._options import InputWarning
from ._picks import Picks, read_picks
from ._plot import plot, plot_picks
from ._sites import Site, Source, read_receivers, read_sources
from ._solver import Ray, Solver, Traveltimes, solve
from ._stored import StoredTables
from ._survey import Rays, compute_tables, trace_rays, write_rays, write_tables
from ._tomography import (Inversion, Iteration, Misfit, Prediction, invert, misfit_gradient, predict,
                          write_inversion)

__all__ = ["Cancelled", "Error", "Gradient", "InputWarning", "Inversion", "Iteration", "Misfit", "Model",
           "OutOfMemory", "Picks", "Prediction", "Ray", "Rays", "Site", "Solver", "Source", "StoredTables",
           "Traveltimes", "WGS84", "compute_tables", "inspect", "invert", "misfit_gradient", "plot",
           "plot_picks", "predict", "read_model", "read_picks", "read_receivers", "read_sources", "solve",
           "trace_rays", "write_inversion", "write_rays", "write_tables"]
__version__ = _ngspm.version()

#: The equatorial radius in metres and the flattening of WGS 84, for the `earth` of a Model.
WGS84 = (6378137.0, 1 / 298.257223563)

Error.__doc__ = "Bad input. The message names the cause, the place and the remedy."
Cancelled.__doc__ = "A progress function returned False."
OutOfMemory.__doc__ = "A grid will not fit in memory. It is raised before anything is allocated."
