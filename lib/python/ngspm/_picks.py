"""Observed arrivals."""
from __future__ import annotations

import os
from typing import Any, Iterator, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _ngspm
from ._layout import Floats
from ._model import Model, as_model
from ._ngspm import Error
from ._options import Path, call, codes, is_path, need_files, paths, temporary_file


class Picks:
    """Observed arrivals in a model's coordinates. Its arrays have a row for each, and may be changed.

    Args:
        sources: A point for each pick, or one for all.
        receivers: The same for the receivers.
        times: Seconds.
        errors: Their standard deviations; NaN where they are not known.
        phases: The code of each arrival, or one for all. An empty one is the first arrival.
        origin_times: When the sources fire.
    """

    sources: Floats  #: A row per pick.
    receivers: Floats  #: A row per pick.
    times: Floats  #: Seconds.
    errors: Floats  #: Seconds.
    origin_times: Floats  #: Seconds.
    phases: NDArray[np.object_]  #: The arrivals' codes.
    source_names: NDArray[np.object_]  #: What a file called them.
    receiver_names: NDArray[np.object_]  #: What a file called them.
    problems: NDArray[np.object_]  #: Why a pick is not to be used; empty if it is.

    def __init__(self, sources: ArrayLike, receivers: ArrayLike, times: ArrayLike, *,
                 errors: ArrayLike = np.nan, phases: Union[str, Sequence[str]] = "",
                 origin_times: ArrayLike = 0.0) -> None:
        self.times = np.array(times, dtype=float, ndmin=1)

        def each(name: str, values: Any, kind: type, axes: int = 0) -> NDArray[Any]:
            array: NDArray[Any] = np.asarray(values, dtype=kind)
            own = array.shape[array.ndim - axes:]
            if self.times.ndim != 1 or len(own) != axes or array.shape not in (own, self.times.shape + own):
                raise Error(f"{name} has the shape {array.shape}, and times {self.times.shape}; "
                            "give one for each pick, or one for all")
            return np.broadcast_to(array, self.times.shape + own).copy()

        self.sources = each("sources", sources, float, 1)
        self.receivers = each("receivers", receivers, float, 1)
        self.errors = each("errors", errors, float)
        self.origin_times = each("origin_times", origin_times, float)
        self.phases = each("phases", phases, object)
        self.source_names, self.receiver_names, self._origins, self.problems = (
            each("", "", object) for _ in range(4))
        self._files: list[str] = []

    def __len__(self) -> int:
        return len(self.times)

    def _rows(self, model: Model) -> Iterator[tuple[Any, ...]]:
        columns = (model._layout.padded(self.sources, True), model._layout.padded(self.receivers, True),
                   self.times, self.errors, self.phases, self.origin_times, self.source_names,
                   self.receiver_names, self._origins, self.problems)
        if any(len(column) != len(self) for column in columns):
            raise Error("the picks' arrays differ in length; make new Picks of those that you keep")
        return zip(*columns)


def read_picks(picks: Any, model: Any = None, *, sources: Union[Path, Sequence[Path]] = (),
               receivers: Union[Path, Sequence[Path]] = (), points_crs: Optional[str] = None,
               point_columns: Optional[Sequence[str]] = None,
               parameters: Union[str, Sequence[str], None] = None, extent: Optional[Sequence[float]] = None,
               resolution: Union[float, Sequence[float], None] = None,
               depth_range: Optional[Sequence[float]] = None,
               depth_step: Optional[float] = None) -> tuple[Model, Picks]:
    """Reads picks into a model's coordinates.

    Args:
        picks: A table, pyGIMLi's .sgt, or a pandas DataFrame with a table's columns.
        model: A Model, a path or an xarray Dataset. With None, a start is made from the picks, as
            `ngspm invert` makes it; the last four arguments, those of read_model(), then set its grid.
        sources: Files with the places of the sources that the picks name.
        receivers: The same for the receivers.
        points_crs: As for read_sources().
        point_columns: As for read_sources().
        parameters: Those that will be solved for. A start that is made takes its speed's name from them.

    Returns:
        The model, with the picks' ground if it had none and they give one; and the picks.
    """
    need_files()
    steps = None if resolution is None else np.ravel(resolution).tolist()
    grid = dict(extent=extent, resolution=steps, depth_range=depth_range, depth_step=depth_step)
    if model is not None and any(value is not None for value in grid.values()):
        raise Error("the model has its own grid; give those options to read_model()")
    given = None if model is None else as_model(model)
    with temporary_file("DataFrame.csv") as path:
        if not is_path(picks):
            picks.to_csv(path, index=False)
        inner, rows, files = call(
            _ngspm.read_picks, os.fspath(picks) if is_path(picks) else path, given and given._model,
            sources=paths(sources), receivers=paths(receivers), points_crs=points_crs,
            point_columns=point_columns, parameters=codes(parameters), **grid)
    found = given._snapshot(inner) if given else Model._of(inner, [])
    starts, ends, times, errors, phases, origin_times, *words = zip(*rows)
    axes = len(found.shape)
    read = Picks(np.array(starts)[:, :axes], np.array(ends)[:, :axes], times, errors=errors, phases=phases,
                 origin_times=origin_times)
    read.source_names, read.receiver_names, read._origins, read.problems = (
        np.array(column, dtype=object) for column in words)
    read._files = files
    return found, read


def survey_of(model: Any, picks: Any, parameters: Union[str, Sequence[str], None] = None
              ) -> tuple[Model, Picks]:
    if isinstance(picks, Picks):
        return as_model(model)._snapshot(), picks
    if not is_path(picks) and not hasattr(picks, "columns"):
        raise TypeError(f"the picks are a {type(picks).__name__}; give Picks, a path or a DataFrame")
    return read_picks(picks, model, parameters=parameters)
