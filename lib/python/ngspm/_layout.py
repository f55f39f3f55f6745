"""Between a user's arrays and the library's grid."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ngspm
from ._ngspm import Error

Floats = NDArray[np.float64]


def even_axis(name: str, coordinates: ArrayLike) -> tuple[int, float, float]:
    values = np.asarray(coordinates, dtype=float)
    if values.ndim != 1 or values.size == 0:
        raise Error(f"the coordinates of {name} have the shape {values.shape}; give a 1D array")
    step = (values[-1] - values[0]) / (values.size - 1) if values.size > 1 else 1.0
    if not np.all(abs(values - values[0] - step * np.arange(values.size)) <= 2e-3 * abs(step)):
        raise Error(f"the coordinates of {name} are not evenly spaced; resample the model")
    return values.size, float(values[0]), float(step)


@dataclass(frozen=True)
class Layout:
    """How the user's arrays relate to the grid, whose axes run x first."""

    grid: _ngspm.Grid
    labels: Sequence[tuple[str, str]]  # each axis's name and unit
    order: Sequence[int]  # the grid's axis for each of an array's
    crs: str = ""
    rotated: bool = False

    @staticmethod
    def of(grid: _ngspm.Grid) -> Layout:
        """That of a grid that came from a file."""
        info = _ngspm.describe_grid(grid)
        return Layout(grid, [(axis["name"], axis["units"]) for axis in info["axes"]], info["order"],
                      info["axes_wkt"], bool(info["geotransform"]))

    @property
    def dims(self) -> list[str]:
        return [self.labels[a][0] for a in self.order]

    @property
    def attributes(self) -> dict[str, str]:
        return {"crs_wkt": self.crs} if self.crs else {}

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.grid.axes()[a][0] for a in self.order)

    def _aligned(self, array: NDArray[Any], labelled: Any) -> NDArray[Any]:
        """An xarray's axes are matched by name, the rest in order, and each runs as the model's does."""
        dims, axes = list(labelled.dims), self.dims
        spare = [axis for axis in axes if axis not in dims]
        if not dims or not (set(dims) <= set(axes) or len(dims) == len(axes)):
            return array
        names = [dim if dim in axes else spare.pop(0) for dim in dims]
        steps = {name: axis[2] for (name, _), axis in zip(self.labels, self.grid.axes())}
        for n, dim in enumerate(dims):
            if dim in axes and dim in getattr(labelled, "coords", {}) and not self.rotated:
                places = np.asarray(labelled.coords[dim], dtype=float)
                array = np.flip(array, n) if (places[-1] - places[0]) * steps[dim] < 0 else array
        array = array.reshape(array.shape + (1,) * len(spare))
        return array.transpose([(names + spare).index(axis) for axis in axes])

    def inward(self, name: str, values: ArrayLike) -> NDArray[Any]:
        """Without a copy, for float32 and float64."""
        array, axes = np.asarray(values), self.dims
        if array.dtype.kind not in "biuf":
            raise Error(f"{name} is no number or array of numbers; give one")
        if isinstance(values, np.ma.MaskedArray):
            array = np.where(values.mask, np.nan, array)
        if hasattr(values, "dims"):
            array = self._aligned(array, values)
        # NumPy would lay a shorter shape along the last axes, whichever the user meant.
        if array.ndim not in (0, len(axes)) or any(n not in (1, m) for n, m in zip(array.shape, self.shape)):
            raise Error(f"{name} has the shape {array.shape}; the model's is {self.shape}, "
                        f"for the axes {axes}")
        array = np.require(array, "=f4" if array.dtype == np.float32 else "=f8", "A")
        return np.broadcast_to(array, self.shape).transpose(np.argsort(self.order))

    def _columns(self) -> list[int]:
        """The grid's horizontal axes, in the order of the arrays'."""
        return [a for a in self.order if a < len(self.order) - 1]

    def surface_inward(self, name: str, z: ArrayLike) -> list[float]:
        """A value for each column, x fastest, or one for all."""
        array = np.asarray(z, dtype=float)
        if isinstance(z, np.ma.MaskedArray):
            array = np.where(z.mask, np.nan, array)
        if array.ndim == 0:
            return [float(array)]
        shape = tuple(self.grid.axes()[a][0] for a in self._columns())
        if hasattr(z, "dims") and set(getattr(z, "dims")) < set(self.dims):
            array = self._aligned(array, z).squeeze(list(self.order).index(len(shape)))
        if array.shape != shape:
            raise Error(f"{name} has the shape {array.shape}; that of the model's columns is {shape}")
        return list(array.transpose(np.argsort(self._columns())).ravel(order="F"))

    def surface_outward(self, z: Sequence[float]) -> Floats:
        sizes = [size for size, _, _ in self.grid.axes()[:-1]]
        return np.reshape(z, sizes, order="F").transpose(self._columns())

    def outward(self, flat: NDArray[np.float32]) -> NDArray[np.float32]:
        return self.outward_each(flat)[0]  # type: ignore[no-any-return]

    def outward_each(self, flat: NDArray[np.float32]) -> NDArray[np.float32]:
        """For several maps, one after another. The result's first axis counts them."""
        sizes = [size for size, _, _ in self.grid.axes()]
        return flat.reshape([*sizes, -1], order="F").transpose([len(sizes), *self.order])

    def points(self, given: ArrayLike) -> Floats:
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
