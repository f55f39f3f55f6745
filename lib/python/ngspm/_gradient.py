"""The adjoint method."""
from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _ngspm
from ._layout import Floats
from ._solver import Solver, Traveltimes


class Gradient:
    """The derivatives of a weighted sum of times by the values at a model's nodes.

    With the residuals over the squared errors as the weights, it is the gradient of the misfit. Each
    add() costs one sweep of the grid, and the sums of several sources add up. Use it from one thread
    at a time, and leave the model's arrays as they are meanwhile.

    Args:
        solver: That whose times will be added.
        threads: 0 means all cores. The result does not depend on it.
    """

    def __init__(self, solver: Solver, *, threads: int = 0) -> None:
        self._model = solver._model
        self._gradient = _ngspm.Gradient(self._model._model, solver._solver, threads)

    def add(self, times: Traveltimes, points: ArrayLike, weights: ArrayLike) -> Floats:
        """Adds the times at a list of points, each times its weight.

        Returns:
            That sum's derivative by the position of a point source, towards east, north and down.
        """
        places = self._model._layout.padded(points, True)
        each = np.full(len(places), weights) if np.ndim(weights) == 0 else np.ravel(weights)
        return np.array(self._gradient.add(times._times, places, each.tolist()))

    def add_field(self, times: Traveltimes, weights: ArrayLike) -> Floats:
        """The same as add(), with a weight for each node's time."""
        array = self._model._layout.inward("weights", weights)
        return np.array(self._gradient.add_field(times._times, array))

    def by(self, parameter: str) -> Floats:
        """The derivatives by a parameter of the model, or by "slowness", which scales all speeds."""
        return np.asarray(self._model._layout.outward(self._gradient.by(parameter)), dtype=float)
