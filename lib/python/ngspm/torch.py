"""Traveltimes as a differentiable function for PyTorch. Only this module needs that.

::

    import ngspm.torch

    vp = torch.full((len(z), len(x)), 3000.0, requires_grad=True)
    times = ngspm.torch.traveltimes(ngspm.Model({"z": z, "x": x}), sources, receivers, vp=vp)
    ((times - observed) ** 2).sum().backward()
"""
from __future__ import annotations

from typing import Any, Optional

import numpy as np
import torch

from ._gradient import Gradient
from ._layout import Floats
from ._model import Model, as_model
from ._ngspm import Error
from ._solver import Solver

__all__ = ["traveltimes"]


def _array(tensor: Any) -> Floats:
    """A copy, so that an optimiser may change the tensor before the backward pass."""
    return np.array(tensor.detach().to("cpu", torch.float64).numpy())


def _by_coordinates(model: Model, points: Floats, slownesses: Floats) -> Floats:
    """From derivatives towards east, north and down."""
    layout = model._layout
    bases = np.reshape([layout.grid.basis_at(point) for point in layout.padded(points, True)], (-1, 3, 3))
    return np.asarray(np.einsum("nij,nj->ni", bases, slownesses))[:, :points.shape[1]]


def _model_with(model: Model, parameters: dict[str, Floats]) -> Model:
    own = model._snapshot()
    for name, values in parameters.items():
        own[name] = values
        if own._model.horizons() and np.any(abs(own[name] - values) > 1e-6 * abs(values)):
            raise Error(f"a horizon of the model sets its own {name}, in the place of the tensor's; "
                        "leave that out, and put the jump in the tensor")
    return own


class _Traveltimes(torch.autograd.Function):  # type: ignore[misc]
    @staticmethod
    def forward(context: Any, model: Model, options: dict[str, Any], names: list[str], sources: Any,
                receivers: Any, *values: Any) -> Any:
        model = _model_with(model, dict(zip(names, map(_array, values))))
        solver, places = Solver(model, **options), _array(sources)
        points = None if receivers is None else _array(receivers)
        maps = [solver.solve(place, threads=options["threads"]) for place in places]
        context.solved = model, solver, options["threads"], names, places, points, maps
        context.inputs = [None if tensor is None else (tensor.shape, tensor.dtype, tensor.device)
                          for tensor in (sources, receivers, *values)]
        like = values[0] if values else sources
        times = np.array([one.values if points is None else one.at(points) for one in maps])
        return torch.as_tensor(times, dtype=like.dtype, device=like.device)

    @staticmethod
    @torch.autograd.function.once_differentiable  # type: ignore[misc]
    def backward(context: Any, outputs: Any) -> tuple[Any, ...]:
        model, solver, threads, names, places, points, maps = context.solved
        needed, gradient = context.needs_input_grad[3:], Gradient(solver, threads=threads)
        by_sources, by_receivers = [], np.zeros((0 if points is None else len(points), 3))
        for times, weights in zip(maps, _array(outputs)):
            if points is None:
                by_sources.append(gradient.add_field(times, weights))
                continue
            weights = np.where(np.isnan(times.at(points)), 0, weights)
            by_sources.append(gradient.add(times, points, weights))
            if needed[1]:
                by_receivers += weights[:, None] * np.nan_to_num(times.slowness_at(points))
        found = [_by_coordinates(model, places, np.array(by_sources)) if needed[0] else None,
                 _by_coordinates(model, points, by_receivers) if needed[1] else None,
                 *(gradient.by(name) if wanted else None for name, wanted in zip(names, needed[2:]))]
        return (None, None, None, *(
            None if array is None else torch.as_tensor(array).sum_to_size(like[0]).to(like[2], like[1])
            for array, like in zip(found, context.inputs)))


def _tensor(values: Any) -> Any:
    tensor = values if torch.is_tensor(values) else torch.as_tensor(np.array(values, dtype=float))
    return tensor if tensor.is_floating_point() else tensor.double()


def traveltimes(model: Any, sources: Any, receivers: Any = None, *, wave: Optional[str] = None,
                phase: Optional[str] = None, threads: int = 0, **parameters: Any) -> Any:
    """The times from each source, differentiable once by the parameters, the sources and the receivers.

    The work is done on the CPU, and each source's map is kept for the backward pass.

    Args:
        model: Gives the grid, the surfaces, and the parameters that stay fixed.
        sources: A row for each point.
        receivers: A row for each point. With None, the times are those at the nodes.
        wave: As for Solver, as are `phase` and `threads`.
        parameters: Tensors that set parameters. Each has no axis, or all the model's, of which any may
            have length 1.

    Returns:
        A tensor (source, receiver), or a map for each source; NaN where nothing arrives. It has the
        type and the device of the first parameter.
    """
    ends = [None if points is None else _tensor(points) for points in (sources, receivers)]
    if any(points is not None and points.dim() != 2 for points in ends):
        raise Error("the sources and the receivers need a row for each point; give each two axes")
    return _Traveltimes.apply(as_model(model, phase), dict(wave=wave, phase=phase, threads=threads),
                              list(parameters), *ends, *map(_tensor, parameters.values()))
