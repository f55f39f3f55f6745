"""First-arrival seismic traveltimes in anisotropic media.

    model = ngspm.Model({"z": z, "x": x}, vp=vp, epsilon=0.2, delta=0.05, tilt=30)
    times = ngspm.solve(model, (4600, 25))
    times.values, times.at((1000, 0)), times.to_xarray()

Arrays have the axes of the model's coordinates, in that order. A point is always (x, y) on a map,
(x, z) in a section and (x, y, z) in a volume, with z down unless a file's own axis is a height.
Solving releases the GIL, and several threads may use one Solver.
"""
from __future__ import annotations

import math
import os
import sys
import warnings
from dataclasses import dataclass, field
from typing import Any, Callable, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ngspm
from ._ngspm import Cancelled, Error, OutOfMemory

__all__ = ["Cancelled", "Error", "InputWarning", "Model", "OutOfMemory", "Ray", "Solver", "Source",
           "Traveltimes", "read_model", "solve"]
__version__ = _ngspm.version()

_Path = Union[str, "os.PathLike[str]"]
_Floats = NDArray[np.float64]


class InputWarning(UserWarning):
    """A guess or a doubt about a file, which may mean a wrong time. It says how to override it."""


def _warn(message: str) -> None:
    """Points at the caller's own line, however deep in this module the file was read."""
    level = 1
    while sys._getframe(level).f_back and sys._getframe(level).f_globals is globals():
        level += 1
    warnings.warn(message, InputWarning, stacklevel=level + 1)


def _choice(what: str, word: str, choices: Mapping[str, int]) -> int:
    for name, number in choices.items():
        if name.lower() == word.lower():
            return number
    raise Error(f"{what} is {word!r}; give one of {', '.join(choices)}")


def _axis(name: str, coordinates: ArrayLike) -> tuple[int, float, float]:
    values = np.asarray(coordinates, dtype=float)
    if values.ndim != 1 or values.size == 0:
        raise Error(f"the coordinates of {name} have the shape {values.shape}; give a 1D array")
    step = (values[-1] - values[0]) / (values.size - 1) if values.size > 1 else 1.0
    if not np.all(abs(values - values[0] - step * np.arange(values.size)) <= 2e-3 * abs(step)):
        raise Error(f"the coordinates of {name} are not evenly spaced; resample the model")
    return values.size, float(values[0]), float(step)


def _pairs(name: str, mapping: Optional[Mapping[str, Any]]) -> list[str]:
    if not isinstance(mapping or {}, Mapping):
        raise TypeError(f"{name} is {mapping!r}; give a dict of names and values")
    return [f"{key}={value}" for key, value in (mapping or {}).items()]


def _need_files() -> None:
    if not hasattr(_ngspm, "read_model"):
        raise Error("this ngspm was built without GDAL; install it again without NGSPM_GEO=OFF")


@dataclass(frozen=True)
class _Layout:
    """How the user's arrays relate to the grid, whose axes run x first."""

    grid: _ngspm.Grid
    labels: Sequence[tuple[str, str]]  # each axis's name and unit
    order: Sequence[int]  # the grid's axis for each of an array's
    crs: str = ""
    rotated: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.grid.axes()[a][0] for a in self.order)

    def inward(self, name: str, values: ArrayLike) -> NDArray[Any]:
        """Without a copy, for float32 and float64."""
        array, axes = np.asarray(values), [self.labels[a][0] for a in self.order]
        if array.dtype.kind not in "biuf":
            raise Error(f"{name} is no number or array of numbers; give one")
        if isinstance(values, np.ma.MaskedArray):
            array = np.where(values.mask, np.nan, array)
        dims = list(getattr(values, "dims", []))
        if dims and set(dims) <= set(axes):
            dims += [axis for axis in axes if axis not in dims]
            array = array.reshape(array.shape + (1,) * (len(dims) - array.ndim))
            array = array.transpose([dims.index(axis) for axis in axes])
        # NumPy would lay a shorter shape along the last axes, whichever the user meant.
        if array.ndim not in (0, len(axes)) or any(n not in (1, m) for n, m in zip(array.shape, self.shape)):
            raise Error(f"{name} has the shape {array.shape}; the model's is {self.shape}, "
                        f"for the axes {axes}")
        array = np.require(array, "=f4" if array.dtype == np.float32 else "=f8", "A")
        return np.broadcast_to(array, self.shape).transpose(np.argsort(self.order))

    def outward(self, flat: NDArray[np.float32]) -> NDArray[np.float32]:
        sizes = [size for size, _, _ in self.grid.axes()]
        return flat.reshape(sizes, order="F").transpose(self.order)

    def points(self, given: ArrayLike) -> _Floats:
        points = np.asarray(given, dtype=float)
        if points.shape[-1:] != (len(self.order),):
            raise Error(f"a point has the shape {points.shape}; give "
                        f"({', '.join(name for name, _ in self.labels)})")
        return points

    def padded(self, given: ArrayLike, several: bool = False) -> Any:
        points = self.points(given)
        if points.ndim != 1 + several:
            raise Error(f"the points have the shape {points.shape}; "
                        f"give {'a list of them' if several else 'one at a time'}")
        return np.pad(points, [(0, 0)] * (points.ndim - 1) + [(0, 3 - len(self.order))]).tolist()

    def coordinates(self) -> dict[str, Any]:
        """As xarray takes them. A rotated grid has a place per node, and no axes of its own."""
        axes, names = self.grid.axes(), [name for name, _ in self.labels]
        result = {}
        for a, ((size, origin, step), (name, unit)) in enumerate(zip(axes, self.labels)):
            attributes = {"units": unit} if unit else {}
            values = origin + step * np.arange(size)
            if self.rotated and a < 2:
                skew = self.grid.node(axes[0][0] if a == 0 else 1)[a] - origin
                values = values + skew * np.arange(axes[1 - a][0])[:, None]
                result[name + "_of_node"] = ((names[1], names[0]), values.T if a else values, attributes)
            else:
                result[name] = ((name,), values, attributes)  # type: ignore[assignment]
        return result


class Model:
    """A medium on a grid.

    `coordinates` maps "x" and "y", "x" and "z", or all three to evenly spaced positions, in the
    order of the arrays' axes. Each parameter, such as vp or epsilon, is a number, or an array with
    all the axes, of which any may have length 1; an xarray's axes are matched by name. Lengths are
    in the unit of the speeds, and angles in degrees. A NaN, masked or zero speed is a barrier.
    Arrays of float32 and float64 are not copied: a Solver reads them when it is made, and again
    for sensitivity().
    """

    notes: list[str]  #: what read_model() inferred or chose, such as a unit

    def __init__(self, coordinates: Mapping[str, ArrayLike], **parameters: ArrayLike) -> None:
        letters = "".join(sorted(coordinates))
        if letters not in ("xy", "xz", "xyz") or len(letters) != len(coordinates):
            raise Error(f"the axes are {list(coordinates)}; give x and y, x and z, or all three")
        grid = _ngspm.Grid(letters, [_axis(name, coordinates[name]) for name in letters])
        order = [letters.index(name) for name in coordinates]
        self._hold(_ngspm.Model(grid), _Layout(grid, [(name, "") for name in letters], order), [])
        for name, values in parameters.items():
            self[name] = values

    def _hold(self, model: _ngspm.Model, layout: _Layout, notes: list[str]) -> None:
        self._model, self._layout, self.notes = model, layout, notes
        self._arrays: dict[str, NDArray[Any]] = {}  # the memory that the model looks at

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its arrays."""
        return self._layout.shape

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """Sets or replaces a parameter; in SI units, if the model came from a file."""
        array = self._layout.inward(name, values)
        self._model.view(name, array)
        self._arrays[name.lower()] = array

    def __contains__(self, name: str) -> bool:
        return self._model.has(name)

    def __getitem__(self, name: str) -> NDArray[np.float32]:
        """A copy of a parameter."""
        return self._layout.outward(self._model.values(name))

    def to_grid(self, point: ArrayLike, crs: str = "EPSG:4326") -> _Floats:
        """A point in the model's coordinates, from one in any CRS, longitude or easting first."""
        _need_files()
        moved = _ngspm.to_grid(self._layout.grid, self._layout.padded(point), crs)
        return np.array(moved[:len(self.shape)])


def read_model(path: _Path, *, parameters: Optional[Mapping[str, Union[float, _Path]]] = None,
               units: Optional[Mapping[str, str]] = None,
               open_options: Optional[Mapping[str, str]] = None, band: Optional[int] = None,
               crs: Optional[str] = None, nodata: Optional[float] = None,
               extent: Optional[Sequence[float]] = None,
               resolution: Union[float, Sequence[float], None] = None,
               depth_range: Optional[Sequence[float]] = None, depth_step: Optional[float] = None,
               dem: Optional[_Path] = None, planar: bool = False) -> Model:
    """Reads any model that the ngspm program reads. Its parameters come in SI units.

    The options are, in order, the program's -p, -units, -oo, -b, -a_srs, -a_nodata, -te, -tr,
    -zrange, -dz, -dem and -planar. Whatever has to be guessed is an InputWarning.
    """
    _need_files()
    inner, notes, guesses = _ngspm.read_model(os.fspath(path), dict(
        parameters=_pairs("parameters", parameters), units=_pairs("units", units),
        open_options=_pairs("open_options", open_options), band=band, crs=crs, nodata=nodata,
        extent=extent, resolution=None if resolution is None else np.ravel(resolution).tolist(),
        depth_range=depth_range, depth_step=depth_step, dem=dem and os.fspath(dem), planar=planar))
    for guess in guesses:
        _warn(guess)
    model = Model.__new__(Model)
    model._hold(inner, _Layout(inner.grid(), *_ngspm.describe(inner.grid())), notes)
    return model


@dataclass(frozen=True)
class Source:
    """A source that is more than a point. Make one with line(), polygon() or initial_times()."""

    _make: Callable[[_Layout], _ngspm.Source]

    @staticmethod
    def line(points: ArrayLike) -> Source:
        """A polyline that fires at once."""
        return Source(lambda layout: _ngspm.Source.lines([layout.padded(points, True)]))

    @staticmethod
    def polygon(*rings: ArrayLike) -> Source:
        """The inside of closed rings, on a 2D grid. A ring within another is a hole."""
        return Source(lambda layout: _ngspm.Source.polygon([layout.padded(r, True) for r in rings]))

    @staticmethod
    def initial_times(times: ArrayLike) -> Source:
        """A firing time for each node; NaN where none fires."""
        return Source(lambda layout: _ngspm.Source.initial_times(layout.inward("times", times)))


@dataclass(frozen=True, eq=False)
class Ray:
    """A first arrival's path, as ray_to() returns it. Directions run east, north and down."""

    status: str  #: "ok", or why there is no path: "outside", "unreached" or "lost"
    time: float
    path_time: float  #: the source's time plus the integral along the path: a check
    path: _Floats  #: a row per point, the source first
    takeoff: _Floats
    arrival: _Floats
    slowness: _Floats  #: at the receiver
    _ray: _ngspm.Ray = field(repr=False)


class Traveltimes:
    """First-arrival times in seconds from one source, as Solver.solve() returns them."""

    values: NDArray[np.float32]  #: at the nodes, read-only; NaN where nothing arrives
    unreached: int  #: how many nodes that are no barrier have no time

    def __init__(self, times: _ngspm.Traveltimes, layout: _Layout) -> None:
        self._times, self._layout = times, layout
        self.values = layout.outward(np.asarray(times))
        self.unreached = times.unreached()

    def _sample(self, points: ArrayLike, with_slowness: bool) -> _Floats:
        array = self._layout.points(points)
        rows = self._times.sample(np.require(array.reshape(-1, array.shape[-1]), "=f8", "CA"), with_slowness)
        return rows.reshape(array.shape[:-1] + (4,))

    def at(self, points: ArrayLike) -> _Floats:
        """The time at a point, or at an array of them, as accurate as at the nodes."""
        return self._sample(points, False)[..., 0][()]

    def slowness_at(self, points: ArrayLike) -> _Floats:
        """The time's gradient towards east, north and down."""
        return self._sample(points, True)[..., 1:]

    def ray_to(self, receiver: ArrayLike) -> Ray:
        """Follows the group direction from a receiver back to the source."""
        ray = self._times.ray_to(self._layout.padded(receiver))
        path = np.array(ray.path).reshape(-1, 3)[:, :self.values.ndim]
        return Ray(("ok", "outside", "unreached", "lost")[ray.status], ray.time, ray.path_time,
                   path, np.array(ray.takeoff), np.array(ray.arrival), np.array(ray.slowness), ray)

    def to_xarray(self) -> Any:
        """An xarray.DataArray with the model's coordinates, and its CRS as an attribute."""
        import xarray

        layout = self._layout
        attributes = {"units": "s"} | ({"crs_wkt": layout.crs} if layout.crs else {})
        return xarray.DataArray(self.values, coords=layout.coordinates(), name="traveltime",
                                dims=[layout.labels[a][0] for a in layout.order], attrs=attributes)

    def write(self, path: _Path, *, format: str = "",
              creation_options: Optional[Mapping[str, str]] = None, overwrite: bool = False) -> None:
        """Writes NetCDF, GeoTIFF or another of GDAL's formats, by default as the extension says.

        A model that came from no file is labelled in metres.
        """
        _need_files()
        _ngspm.write(os.fspath(path), self._times, format,
                     _pairs("creation_options", creation_options), overwrite)


class Solver:
    """A model, or a file's, checked and prepared for one wave: "qP", "qSV", "qSH", "P" or "S".

    The default is qP, or the only speed that the model has. 0 threads means all cores.
    """

    def __init__(self, model: Union[Model, _Path], wave: Optional[str] = None, *,
                 threads: int = 0) -> None:
        model = model if isinstance(model, Model) else read_model(model)
        waves = {"qP": 1, "qSV": 2, "qSH": 3, "P": 1, "S": 4}
        # A copy, so that sensitivity() still sees these parameters after the model gets others.
        self._model, self._arrays = model._model.copy(), dict(model._arrays)
        self._layout = model._layout
        number = 0 if wave is None else _choice("wave", wave, waves)
        self._solver = _ngspm.Solver(self._model, number, threads)

    def solve(self, source: Union[ArrayLike, Source], *, origin_time: float = 0.0,
              method: str = "ngspm", threads: int = 0, max_time: float = math.inf,
              progress: Optional[Callable[[float], Optional[bool]]] = None) -> Traveltimes:
        """Solves from a point or a Source. The result does not depend on `threads`.

        `method` is "ngspm", "classic" or "oum". Nodes later than `max_time` get NaN. `progress`
        is called with the fraction done; if it returns False, Cancelled is raised.
        """
        start = source._make(self._layout) if isinstance(source, Source) \
            else _ngspm.Source(self._layout.padded(source))
        number = _choice("method", method, {"ngspm": 0, "classic": 1, "oum": 2})
        times = self._solver.solve(start.delayed(origin_time), number, threads, max_time, progress)
        return Traveltimes(times, self._layout)

    def sensitivity(self, rays: Sequence[Ray], parameter: str = "slowness") -> Any:
        """The derivatives of the rays' times by a parameter, as a scipy.sparse matrix.

        It has a row per ray, and a column per node in the order of `values.ravel()`.
        """
        from scipy.sparse import csr_matrix

        rows = _ngspm.sensitivity(self._model, self._solver, [r._ray for r in rays], parameter)
        matrix = csr_matrix(rows, shape=(len(rays), math.prod(self._layout.shape)))
        columns = self._layout.outward(np.arange(matrix.shape[1]))  # type: ignore[arg-type]
        return matrix[:, columns.ravel()]


def solve(model: Union[Model, _Path], source: Union[ArrayLike, Source], *,
          wave: Optional[str] = None, **options: Any) -> Traveltimes:
    """Prepares a model, or a file's, and solves once. The options are those of Solver.solve()."""
    return Solver(model, wave, threads=options.get("threads", 0)).solve(source, **options)
