"""Models from arrays, files and xarray objects."""
from __future__ import annotations

import os
from typing import Any, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ngspm
from ._layout import Floats, Layout, even_axis
from ._ngspm import Error
from ._options import (INTERPOLATIONS, Path, call, codes, interpolation_number, is_path, need_files, pairs,
                       path_or_none, plain, temporary_file, wave_number)

_ON_EARTH = {"lon": "x", "longitude": "x", "lat": "y", "latitude": "y", "depth": "z"}


def _is_xarray(thing: Any) -> bool:
    return hasattr(thing, "to_netcdf")


def _layout_of(coordinates: Mapping[str, ArrayLike], shape: Optional[ArrayLike]) -> Layout:
    earth = [] if shape is None else np.ravel(shape).tolist()
    if shape is not None and len(earth) != 2:
        raise Error(f"`earth` is {shape!r}; give its radius and its flattening, as in (6371, 0)")
    names = {(_ON_EARTH.get(name, name) if earth else name): name for name in coordinates}
    letters = "".join(sorted(names))
    if letters not in ("xy", "xz", "xyz") or len(letters) != len(coordinates):
        hint = "; lon and lat need `earth` too" if not earth and {"lon", "longitude"} & set(names) else ""
        raise Error(f"the axes are {list(coordinates)}; give x and y, x and z, or all three{hint}")
    if earth and letters == "xz" and names["x"] != "x":
        raise Error("a section has no longitude; give x as the distance in degrees, or add lat")
    grid = _ngspm.Grid(letters, [even_axis(names[a], coordinates[names[a]]) for a in letters])
    return Layout(grid.on_earth(*earth) if earth else grid, [(names[a], "") for a in letters],
                  [letters.index(a) for a in names])


class Model:
    """A medium on a grid.

    Arrays of float32 and float64 are not copied: a Solver reads them when it is made, and again
    for sensitivity(). ``model["vp"]`` is a copy of a parameter, ``model["vp"] = values`` sets one,
    and ``"vp" in model`` says whether it is set.

    Args:
        coordinates: Maps "x" and "y", "x" and "z", or all three to evenly spaced positions, in the
            order of the arrays' axes. Lengths are in the unit of the speeds. It may also be an
            xarray Dataset, which is read as read_model() reads it.
        earth: The radius and the flattening of the Earth, such as ``WGS84`` or ``(6371, 0)``. The
            axes are then "lon" and "lat" in degrees, and "depth" in the unit of the radius. A
            section has "x" as the distance in degrees.
        interpolation: What lies between the samples: a linear "slowness", a linear "speed", or a
            "cubic" for samples of a smooth field. The default is "slowness", unless a Dataset says more.
        parameters: Each, such as vp or epsilon, is a number, or an array with all the axes, of
            which any may have length 1; an xarray's axes are matched by name. Angles are degrees.
            A NaN, masked or zero speed is a barrier.
    """

    notes: list[str]  #: What read_model() inferred or chose, such as a unit.

    def __init__(self, coordinates: Mapping[str, ArrayLike], *, earth: Optional[ArrayLike] = None,
                 interpolation: Optional[str] = None, **parameters: ArrayLike) -> None:
        if _is_xarray(coordinates):
            if earth is not None:
                raise Error("a Dataset has its own place on the Earth; leave `earth` out")
            read = read_model(coordinates, interpolation=interpolation)
            self._hold(read._model, read._layout, read.notes)
        else:
            layout = _layout_of(coordinates, earth)
            self._hold(_ngspm.Model(layout.grid), layout, [])
            self.interpolation = interpolation or "slowness"
        for name, values in parameters.items():
            self[name] = values

    def _hold(self, model: _ngspm.Model, layout: Layout, notes: list[str]) -> None:
        self._model, self._layout, self.notes = model, layout, notes
        self._arrays: dict[str, NDArray[Any]] = {}  # the memory that the model looks at

    def _snapshot(self, inner: Optional[_ngspm.Model] = None) -> Model:
        """A copy that keeps these parameters, and their memory, after this model gets others.

        `inner` is one that the library made from this, and that may look at the same memory.
        """
        copy = Model.__new__(Model)
        copy._hold(inner or self._model.copy(), self._layout, self.notes)
        copy._arrays = dict(self._arrays)
        return copy

    @staticmethod
    def _of(inner: _ngspm.Model, notes: list[str]) -> Model:
        """For one whose grid and samples the library made."""
        model = Model.__new__(Model)
        model._hold(inner, Layout.of(inner.grid()), notes)
        return model

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its arrays."""
        return self._layout.shape

    @property
    def interpolation(self) -> str:
        """What lies between the samples. It may be set, and holds for later solvers."""
        return INTERPOLATIONS[self._model.interpolation]

    @interpolation.setter
    def interpolation(self, name: str) -> None:
        self._model.interpolation = interpolation_number(name)

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """Sets or replaces a parameter; in SI units, if the model came from a file.

        A name such as "moho:vp" sets it from that horizon down to the next.
        """
        array = self._layout.inward(name, values)
        horizon, _, parameter = name.rpartition(":")
        self._model.view(horizon, parameter, array)
        self._arrays[name.lower()] = array

    def set_ground(self, z: ArrayLike) -> None:
        """Sets the free surface of a section or a volume.

        Args:
            z: Its coordinate on the vertical axis: a number, or an array with the horizontal axes.
        """
        self._model.set_ground(self._layout.surface_inward("the ground", z))

    def add_horizon(self, name: str, z: ArrayLike, **parameters: ArrayLike) -> None:
        """Adds a surface at which the medium jumps, below those that the model has.

        Args:
            name: By which phases and parameters call it.
            z: As for set_ground(). It is NaN where the horizon is absent.
            parameters: Those that hold from it down to the next, in the place of the model's own.
        """
        self._model.add_horizon(name, self._layout.surface_inward(name, z))
        for parameter, values in parameters.items():
            self[f"{name}:{parameter}"] = values

    def set_outside(self, earth: Model) -> None:
        """Gives the layered Earth through which the wave of a source beyond the grid comes.

        Args:
            earth: A section on the Earth, whose x is the distance in degrees from 0 on. For a file,
                give `outside` to read_model().
        """
        self._model.set_outside(earth._model)
        self._arrays |= {f"outside {name}": array for name, array in earth._arrays.items()}

    @property
    def surfaces(self) -> dict[str, Floats]:
        """A copy of the z of the "ground" and of each horizon, from the top down."""
        names = ["ground"] * self._model.has_ground() + self._model.horizons()
        return {name: self._layout.surface_outward(self._model.surface(name)) for name in names}

    def __contains__(self, name: str) -> bool:
        return self._model.has(name)

    def __getitem__(self, name: str) -> NDArray[np.float32]:
        """A copy of a parameter. Each node has that of its layer, and a speed is NaN in the air."""
        return self._layout.outward(self._model.values(name))

    def to_grid(self, point: ArrayLike, crs: str = "EPSG:4326") -> Floats:
        """A point in the model's coordinates, from one in any CRS, longitude or easting first."""
        need_files()
        moved = _ngspm.to_grid(self._layout.grid, self._layout.padded(point), crs)
        return np.array(moved[:len(self.shape)])

    def to_xarray(self) -> Any:
        """An xarray.Dataset with a copy of each parameter."""
        import xarray

        from_file = self._layout.labels[0][1] != ""  # arrays have no units, and a file's become SI
        fields = {name: (self._layout.dims, self[name], {"units": unit} if from_file else {})
                  for name, unit in self._model.parameters()}
        return xarray.Dataset(fields, self._layout.coordinates(), self._layout.attributes)

    def write(self, path: Path, *, format: str = "", creation_options: Optional[Mapping[str, str]] = None,
              overwrite: bool = False, float64: bool = False) -> None:
        """Writes the model as `ngspm model` does. The options are those of Traveltimes.write()."""
        need_files()
        call(_ngspm.write, os.fspath(path), self._model, format=format, overwrite=overwrite, float64=float64,
             creation_options=pairs("creation_options", creation_options))


def _save(data: Any, path: str) -> None:
    """Without the packing of the file that it came from, which would round any changed values."""
    dataset = data if hasattr(data, "data_vars") else data.to_dataset(name=data.name or "velocity")
    dataset = dataset.copy()
    for variable in dataset.variables.values():
        variable.encoding = {key: value for key, value in variable.encoding.items()
                             if key in ("grid_mapping", "bounds")}
    dataset.to_netcdf(path)


def _read(source: Any, **options: Any) -> _ngspm.Model:
    """An xarray object goes through the NetCDF reader."""
    if not _is_xarray(source):
        return call(_ngspm.read_model, os.fspath(source), **options)
    with temporary_file("Dataset") as path:
        _save(source, path)
        return call(_ngspm.read_model, path, **options)


def read_model(path: Any, *, parameters: Optional[Mapping[str, Union[float, Path]]] = None,
               units: Optional[Mapping[str, str]] = None,
               open_options: Optional[Mapping[str, str]] = None, band: Optional[int] = None,
               crs: Optional[str] = None, nodata: Optional[float] = None,
               extent: Optional[Sequence[float]] = None,
               resolution: Union[float, Sequence[float], None] = None,
               depth_range: Optional[Sequence[float]] = None, depth_step: Optional[float] = None,
               dem: Optional[Path] = None, planar: bool = False, north_up: bool = False,
               interpolation: Optional[str] = None,
               horizons: Union[Mapping[str, Union[float, Path]], str, None] = None,
               scales: Optional[Mapping[str, float]] = None, outside: Optional[Path] = None,
               phases: Union[str, Sequence[str], None] = None, reference: Optional[Path] = None) -> Model:
    """Reads any model that the ngspm program reads. Its parameters come in SI units.

    Points on the model are in the file's own coordinates. A file that can be read in two ways is an
    Error; where one reading is the plausible one, an InputWarning says which. The manual's page on
    commands describes the options in brackets.

    Args:
        path: A file, ``FILE@VARIABLE``, or an xarray Dataset or DataArray. Those two are copied to a
            temporary file, and their names, units and CRS count as a NetCDF file's do.
        parameters: Constants or files that set parameters, as in ``{"epsilon": 0.2}``, or below a
            horizon ``{"moho:vp": 8040}`` [-p]. ``{"vpvs": 1.73}`` gives the other wave's speed [-vpvs].
        units: Units that override the files', as in ``{"vp": "km/s"}`` [-units].
        open_options: How to open the files, as in ``{"SPACING": "25,10"}`` [-oo].
        band: The one band or variable to read, counted from 1 [-b].
        crs: Overrides the model's CRS [-a_srs].
        nodata: A further value that means nodata [-a_nodata].
        extent: xmin, ymin, xmax and ymax; or xmin and xmax in a section [-te].
        resolution: The horizontal step, or one for x and one for y [-tr].
        depth_range: zmin and zmax [-zrange].
        depth_step: The vertical step [-dz].
        dem: A file with the heights of the ground [-dem].
        planar: Measures plain grid distances, whatever the CRS [-planar].
        north_up: Makes a rotated grid north-up if it is cropped or respaced, as NonLinLoc needs.
        interpolation: "slowness", "speed" or "cubic", in resampling and in the solve. By default it is
            what the file says, or else "slowness" [-interpolation].
        horizons: The file or the depth of each, from the top down; or "none", so that the jumps in the
            model's file make none [-horizon].
        scales: Factors for the values of parameters and horizons [-scale].
        outside: A layered Earth, for sources beyond the grid [-outside].
        phases: Those that will be solved for. A layered Earth's default section reaches their horizons.
        reference: The model that perturbations such as ``dvs`` are about [-reference].
    """
    need_files()
    notes: list[str] = []
    inner = _read(
        path, notes=notes,
        parameters=pairs("parameters", parameters), units=pairs("units", units),
        open_options=pairs("open_options", open_options), band=band, crs=crs, nodata=nodata,
        extent=extent, resolution=None if resolution is None else np.ravel(resolution).tolist(),
        depth_range=depth_range, depth_step=depth_step, dem=path_or_none(dem), planar=planar,
        north_up=north_up,
        interpolation=None if interpolation is None else interpolation_number(interpolation),
        horizons=[horizons] if isinstance(horizons, str) else pairs("horizons", horizons),
        scales=pairs("scales", scales), outside=path_or_none(outside), phases=codes(phases),
        reference=path_or_none(reference))
    return Model._of(inner, list(map(plain, notes)))


def as_model(model: Any, phases: Union[str, Sequence[str], None] = None) -> Model:
    if isinstance(model, Model):
        return model
    if not is_path(model) and not _is_xarray(model):
        raise TypeError(f"the model is a {type(model).__name__}; give a Model, a path or an xarray Dataset")
    return read_model(model, phases=phases)


def inspect(model: Any, wave: Optional[str] = None) -> dict[str, Any]:
    """Says how a model is understood, and checks every node, as `ngspm info` does.

    Args:
        model: A Model, a path or an xarray Dataset.
        wave: As for Solver.

    Returns:
        A dict with its "grid", "medium", "barrier_nodes", "parameters", "files" and "surfaces". Their
        entries are those of ModelInfo in C++.
    """
    need_files()
    inner = as_model(model)._model
    return call(lambda _: _ngspm.describe_model(inner, wave_number(wave)))
