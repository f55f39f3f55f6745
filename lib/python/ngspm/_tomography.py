"""Picks' misfits, and the models that fit them."""
from __future__ import annotations

import math
import os
from dataclasses import dataclass
from typing import Any, Callable, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import NDArray

from . import _ngspm
from ._layout import Floats
from ._model import Model, as_model
from ._ngspm import Error
from ._options import (Path, Progress, call, cluster_of, codes, need_files, pairs, path_or_none,
                       wave_number)
from ._picks import survey_of

Names = Union[str, Sequence[str], None]


@dataclass(frozen=True, eq=False)
class Prediction:
    """What a model makes of some picks."""

    times: Floats  #: For each pick, with its origin time; NaN where there is none.
    problems: list[str]  #: Why each pick is not used; empty if it is.


@dataclass(frozen=True, eq=False)
class Misfit:
    """A misfit and its gradient, as misfit_gradient() returns them."""

    value: float  #: Half the sum of ((predicted - observed) / error)^2.
    prediction: Prediction  #: What it was summed from.
    derivatives: dict[str, Floats]  #: By each parameter's value at each node.


@dataclass(frozen=True)
class Iteration:
    """One model of an inversion."""

    number: int  #: 0 for the start.
    rms: float  #: Of the residuals, in seconds.
    chi: float  #: The rms of the residuals over their errors; 1 is a fit.
    roughness: float  #: Of its change from the start: the rms step from node to node.
    weight: float  #: That of the roughness against the misfit; 0 for the start.


@dataclass(frozen=True, eq=False)
class Inversion:
    """What invert() found."""

    model: Model  #: The last iteration's.
    last: Iteration  #: Its misfit.
    fits: bool  #: Whether that is about as small as the errors.
    prediction: Prediction  #: Its times.
    coverage: NDArray[np.float32]  #: The length of the rays round each node.
    checkerboard: Optional[NDArray[np.float32]]  #: The pattern of the test, if there was one.
    recovered: dict[str, NDArray[np.float32]]  #: What the picks recover of it in each parameter.


def predict(model: Any, picks: Any, *, wave: Optional[str] = None, threads: int = 0,
            progress: Optional[Progress] = None) -> Prediction:
    """Predicts picks. Those that cannot be used are named in an InputWarning.

    Args:
        model: A Model, a path or an xarray Dataset.
        picks: Picks, or anything that read_picks() takes.
        wave: That of the picks which name no phase, as for Solver.
        threads: 0 means all cores. The result does not depend on it.
        progress: Is called with the fraction of a pass over the sources that is done. If it returns
            False, Cancelled is raised.
    """
    model, picks = survey_of(as_model(model), picks)
    return Prediction(*call(_ngspm.predict, model._model, picks._rows(model), progress,
                            wave=wave_number(wave), threads=threads))


def misfit_gradient(model: Any, picks: Any, parameters: Names = None, *, error: Optional[float] = None,
                    wave: Optional[str] = None, threads: int = 0, progress: Optional[Progress] = None,
                    comm: Any = None) -> Misfit:
    """Differentiates the picks' misfit, as `ngspm gradient` does. See predict() for the other arguments.

    Args:
        parameters: Their names, or "slowness". By default they are the speeds of the picks' waves.
        error: Seconds, in the place of every pick's own. One that is not known counts as 1 s.
        comm: An mpi4py communicator, whose processes share out the sources and each get the result.
    """
    model, picks = survey_of(as_model(model), picks)
    total, processes = cluster_of(comm)
    value, prediction, derivatives = call(
        _ngspm.misfit_gradient, model._model, picks._rows(model), progress, total,
        parameters=codes(parameters), error=error, wave=wave_number(wave), threads=threads, **processes)
    return Misfit(value, Prediction(*prediction),
                  {name: np.asarray(model._layout.outward(flat), dtype=float)
                   for name, flat in derivatives.items()})


def _invert(function: Callable[..., dict[str, Any]], start: Any, picks: Any, parameters: Names,
            files: Mapping[str, Any], *, error: Optional[float] = None,
            smoothing: Optional[Mapping[str, float]] = None, damping: float = 0.0,
            bounds: Optional[Mapping[str, tuple[Optional[float], Optional[float]]]] = None,
            robust: bool = False, coarsening: Union[int, Sequence[int]] = 1, iterations: int = 30,
            checkerboard: Union[float, Sequence[float]] = (),
            report: Optional[Callable[[Iteration], Any]] = None, wave: Optional[str] = None,
            threads: int = 0, progress: Optional[Progress] = None) -> Inversion:
    start, picks = survey_of(start, picks, parameters)
    layout, weights, cells = start._layout, dict(smoothing or {}), np.ravel(coarsening).tolist()
    along = [weights.pop(name, 1.0) for name, _ in layout.labels]
    if len(cells) not in (1, len(along)):
        raise Error(f"`coarsening` is {coarsening!r}; give one number, or one for each axis")
    limits = {name: (-math.inf if least is None else least, math.inf if most is None else most)
              for name, (least, most) in (bounds or {}).items()}
    found = call(function, start._model, picks._rows(start), progress,
                 lambda members: report and report(Iteration(*members)),
                 parameters=codes(parameters), error=error, smoothing=weights,
                 smoothing_along=(along + [1.0])[:3], damping=damping, bounds=limits, robust=robust,
                 coarsening=(cells * 3)[:3], iterations=iterations,
                 checkerboard=np.ravel(checkerboard).tolist(), wave=wave_number(wave), threads=threads,
                 files=picks._files, **files)
    return Inversion(start._snapshot(found["model"]), Iteration(*found["last"]), found["fits"],
                     Prediction(*found["prediction"]), layout.outward(found["coverage"]),
                     layout.outward(found["checkerboard"]) if found["recovered"] else None,
                     {name: layout.outward(flat) for name, flat in found["recovered"].items()})


def invert(start: Any, picks: Any, parameters: Names = None, **options: Any) -> Inversion:
    """Finds the smoothest model that fits the picks to their errors, as `ngspm invert` does.

    An InputWarning says if they cannot be fitted, or cannot tell two parameters apart. Lists by axis
    are in the order of a point's coordinates.

    Args:
        start: A Model, a path or an xarray Dataset; or None, for one that is made from a file of picks.
        picks: Picks, or anything that read_picks() takes.
        parameters: The names of those to solve for. By default they are the speeds.

    Keyword Args:
        error: Seconds, in the place of every pick's own. One that is not known is 2% of the median time.
        smoothing: How much roughness counts in a parameter or along an axis, as in ``{"z": 0.5}``.
        damping: How much a change from the start counts.
        bounds: The least and the most value of a parameter, as in ``{"epsilon": (0, None)}``.
        robust: Gives little weight to outliers.
        coarsening: The cells from one unknown to the next, along all axes or along each [-coarsen].
        iterations: The most that are made; 30 by default.
        checkerboard: The side of a test's squares, along all axes or along each.
        report: Is called with each Iteration.
        wave: As for predict(), as are `threads` and `progress`.
    """
    return _invert(_ngspm.invert, start, picks, parameters, {}, **options)


def write_inversion(path: Path, start: Any, picks: Any, parameters: Names = None, *,
                    residuals: Optional[Path] = None, format: str = "",
                    creation_options: Optional[Mapping[str, str]] = None, overwrite: bool = False,
                    float64: bool = False, **options: Any) -> Inversion:
    """Writes what invert() finds, with its coverage. After an interrupt, the same call goes on.

    The other arguments are those of invert() and of Traveltimes.write().

    Args:
        residuals: A CSV table with a row for each pick.
    """
    need_files()
    files = dict(residuals=path_or_none(residuals), format=format, overwrite=overwrite, float64=float64,
                 creation_options=pairs("creation_options", creation_options))
    return _invert(lambda *arguments: _ngspm.write_inversion(os.fspath(path), *arguments),
                   start, picks, parameters, files, **options)
