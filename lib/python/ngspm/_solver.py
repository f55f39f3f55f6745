"""One source at a time."""
from __future__ import annotations

import math
import os
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ngspm
from ._layout import Floats, Layout
from ._model import as_model
from ._options import Path, Progress, call, method_number, need_files, pairs, wave_number
from ._sites import Site, Source


@dataclass(frozen=True, eq=False)
class Ray:
    """An arrival's path, as ray_to() returns it. Directions run east, north and down."""

    #: "ok", or why there is no path: "outside", "unreached", or "lost" if none came within 10% of `time`.
    status: str
    time: float  #: Seconds, at the receiver.
    path_time: float  #: The source's time plus the integral along the path: a check on the time.
    path: Floats  #: A row per point, the source first.
    takeoff: Floats  #: The unit direction of travel at the source.
    arrival: Floats  #: The unit direction of travel at the receiver.
    slowness: Floats  #: The time's gradient at the receiver.
    _ray: _ngspm.Ray = field(repr=False)

    @property
    def pieces(self) -> NDArray[np.int_]:
        """The leg of the phase and the layer of each straight piece, both from 0.

        There are none if the model has no surfaces.
        """
        return np.array(self._ray.pieces, dtype=int).reshape(-1, 2)


def wrap_ray(ray: _ngspm.Ray, layout: Layout) -> Ray:
    path = np.array(ray.path).reshape(-1, 3)[:, :len(layout.order)]
    return Ray(("ok", "outside", "unreached", "lost")[ray.status], ray.time, ray.path_time,
               path, np.array(ray.takeoff), np.array(ray.arrival), np.array(ray.slowness), ray)


class Traveltimes:
    """The times in seconds of one arrival from one source, as Solver.solve() returns them."""

    values: NDArray[np.float32]  #: At the nodes, read-only; NaN where nothing arrives.
    unreached: int  #: How many nodes that are no barrier have no time.
    #: What the solve did: its "bands", "updates" and "retries", and the nodes "deferred" and "reopened".
    counts: dict[str, int]

    def __init__(self, times: _ngspm.Traveltimes, layout: Layout) -> None:
        self._times, self._layout = times, layout
        self.values = layout.outward(np.asarray(times))
        self.unreached, self.counts = times.unreached(), times.counts()

    def _sample(self, function: Callable[[Floats], Floats], points: ArrayLike, *each: int) -> Floats:
        array = self._layout.points(points)
        rows = function(np.require(array.reshape(-1, array.shape[-1]), "=f8", ["C", "A"]))
        return rows.reshape(array.shape[:-1] + each)

    def at(self, points: ArrayLike) -> Floats:
        """The time at a point, or at an array of them, as accurate as at the nodes."""
        return self._sample(self._times.at, points)[()]

    def slowness_at(self, points: ArrayLike) -> Floats:
        """The time's gradient towards east, north and down."""
        return self._sample(self._times.slowness_at, points, 3)

    def direction_at(self, points: ArrayLike) -> Floats:
        """The unit direction in which the ray travels, towards east, north and down."""
        return self._sample(self._times.direction_at, points, 3)

    def ray_to(self, receiver: ArrayLike) -> Ray:
        """Follows the group direction from a receiver back to the source."""
        return wrap_ray(self._times.ray_to(self._layout.padded(receiver)), self._layout)

    def to_xarray(self) -> Any:
        """An xarray.DataArray with the model's coordinates, and its CRS as an attribute."""
        import xarray

        return xarray.DataArray(self.values, coords=self._layout.coordinates(), name="traveltime",
                                dims=self._layout.dims, attrs={"units": "s"} | self._layout.attributes)

    def write(self, path: Path, *, format: str = "", creation_options: Optional[Mapping[str, str]] = None,
              overwrite: bool = False, float64: bool = False) -> None:
        """Writes the map. A Cartesian model that came from no file is labelled in metres.

        Args:
            path: The file, which appears whole or not at all.
            format: "netCDF" or a GDAL driver. By default the extension decides [-of].
            creation_options: Those of the format, as in ``{"COMPRESS": "NONE"}`` [-co].
            overwrite: Replaces an existing file, which is otherwise an error.
            float64: Stores double precision [-ot].
        """
        need_files()
        call(_ngspm.write, os.fspath(path), self._times, format=format, overwrite=overwrite, float64=float64,
             creation_options=pairs("creation_options", creation_options))


class Solver:
    """A model, checked and prepared for one arrival.

    Args:
        model: A Model, a path or an xarray Dataset.
        wave: "qP", "qSV", "qSH", "P" or "S". The default is qP, or the only speed that the model has.
        threads: For the preparation. 0 means all cores.
        phase: In the place of `wave`, the code of an arrival, such as "PmP" or "P,reflect=moho,S".
    """

    def __init__(self, model: Any, wave: Optional[str] = None, *, threads: int = 0,
                 phase: Optional[str] = None) -> None:
        if wave is not None and phase is not None:
            raise _ngspm.Error("`phase` names its own waves; leave out `wave`")
        self._model = as_model(model, phase)._snapshot()
        self._layout = self._model._layout
        self._solver = _ngspm.Solver(self._model._model, wave_number(wave) if phase is None else phase,
                                     threads)

    def solve(self, source: Union[ArrayLike, Source, Site], *, origin_time: float = 0.0,
              method: str = "ngspm", threads: int = 0, max_time: float = math.inf,
              progress: Optional[Progress] = None) -> Traveltimes:
        """Finds the arrival at every node.

        Args:
            source: A point, a Source or a Site.
            origin_time: When it fires, in seconds. It adds to a Site's own.
            method: "ngspm", or one of the paper's first-order 2D methods, "classic" and "oum".
            threads: 0 means all cores. The result does not depend on it.
            max_time: Nodes that the wave reaches later get NaN.
            progress: Is called with the fraction done. If it returns False, Cancelled is raised.
        """
        start = source._make(self._layout) if isinstance(source, Source) \
            else source._site.source() if isinstance(source, Site) \
            else _ngspm.Source(self._layout.padded(source))
        times = self._solver.solve(start.delayed(origin_time), method_number(method), threads, max_time,
                                   progress)
        return Traveltimes(times, self._layout)

    def sensitivity(self, rays: Sequence[Ray], parameter: str = "slowness") -> Any:
        """The derivatives of the rays' times by a parameter, as a scipy.sparse matrix.

        It has a row per ray, and a column per node in the order of `values.ravel()`.
        """
        from scipy.sparse import csr_matrix

        rows = _ngspm.sensitivity(self._model._model, self._solver, [r._ray for r in rays], parameter)
        matrix = csr_matrix(rows, shape=(len(rays), math.prod(self._layout.shape)))
        columns = self._layout.outward(np.arange(matrix.shape[1]))  # type: ignore[arg-type]
        return matrix[:, columns.ravel()]


def solve(model: Any, source: Union[ArrayLike, Source, Site], *, wave: Optional[str] = None,
          phase: Optional[str] = None, **options: Any) -> Traveltimes:
    """Prepares a Model, a file or an xarray Dataset, and solves once with Solver.solve()'s options."""
    return Solver(model, wave, threads=options.get("threads", 0), phase=phase).solve(source, **options)
