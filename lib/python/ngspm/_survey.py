"""Many sources on one model."""
from __future__ import annotations

import math
import os
from typing import Any, Mapping, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _ngspm
from ._layout import Layout
from ._model import as_model
from ._options import Path, Progress, call, cluster_of, codes, method_number, pairs, path_or_none, wave_number
from ._sites import Site, sites_of
from ._solver import Ray, wrap_ray


class _Job:
    """The arguments that all of this module's functions share, as the library takes them."""

    def __init__(self, model: Any, sources: Any, *,
                 wave: Optional[str] = None, method: str = "ngspm", threads: int = 0,
                 max_time: float = math.inf, progress: Optional[Progress] = None,
                 origin_times: Optional[ArrayLike] = None, points_crs: Optional[str] = None,
                 phases: Union[str, Sequence[str], None] = None, **unknown: Any) -> None:
        if unknown:
            raise TypeError(f"there is no option {', '.join(unknown)} here; those for the model go to "
                            "read_model(), and those for points to read_sources()")
        self.model = as_model(model, phases)._snapshot()
        self.progress, self.points_crs, self.phases = progress, points_crs, codes(phases)
        self.sources = sites_of(self.model, sources, "source", origin_times, points_crs=points_crs)
        self.keywords = dict(wave=wave_number(wave), method=method_number(method), threads=threads,
                             max_time=max_time, phases=self.phases)

    def receivers(self, given: Any) -> list[Site]:
        return sites_of(self.model, given, "receiver", points_crs=self.points_crs)


def _inner(sites: Sequence[Site]) -> list[_ngspm.Site]:
    return [site._site for site in sites]


def _window(options: dict[str, Any]) -> dict[str, Any]:
    """Takes the output's own extent and steps from among the options."""
    given = {name: options.pop(name, None)
             for name in ("output_extent", "output_resolution", "output_depth_range", "output_depth_step")}
    return {name: value if name == "output_depth_step" else np.ravel(value).tolist()
            for name, value in given.items() if value is not None}


def compute_tables(model: Any, sources: Any, *, combine: bool = False, slowness: bool = False,
                   angles: bool = False, target_crs: Optional[str] = None, **options: Any) -> Any:
    """Maps the times from each source, as `ngspm traveltime` does, into an xarray.Dataset.

    Its variables are "traveltime" and whatever else is asked for. Unless they are combined, they
    have a first dimension "source", labelled with the sources' names. What the program would note
    is an InputWarning.

    Args:
        model: A Model, a path or an xarray Dataset.
        sources: Anything that read_sources() takes or returns.
        combine: Keeps only the earliest arrival, with the winner in "source_index" [-combine].
        slowness: Adds the slowness vector [-extra slowness].
        angles: Adds the take-off angles towards the source [-extra angles].
        target_crs: Samples the maps on a grid in this CRS [-t_srs].
        options: `wave` as for Solver; `method`, `threads`, `max_time` and `progress` as for
            Solver.solve(), but for the whole job; `origin_times` and `points_crs` as for read_sources().
            `phases` has the code of an arrival to map in the place of the first, or a list of them. With
            several, each variable's name ends in its code, as in "traveltime_PmP" [-arrival].
            `output_extent`, `output_resolution`, `output_depth_range` and `output_depth_step` choose the
            nodes that are kept, as their namesakes in read_model() choose those that are solved on [-out_te].
    """
    import xarray

    window = _window(options)
    job = _Job(model, sources, **options)
    grid, sites, tables, _ = call(_ngspm.compute_tables, job.model._model, _inner(job.sources), job.progress,
                                  combine=combine, slowness=slowness, angles=angles, target_crs=target_crs,
                                  **window, **job.keywords)
    layout = Layout.of(grid) if target_crs or window else job.model._layout
    outward, dims = (layout.outward, layout.dims) if combine \
        else (layout.outward_each, ["source", *layout.dims])
    coordinates = layout.coordinates() | {
        "source": [site.name() for site in sites],
        "source_origin_time": ("source", [site.origin_time() for site in sites], {"units": "s"})}
    for a, (name, _) in enumerate(layout.labels):
        coordinates[f"source_{name}"] = ("source", [site.position()[a] for site in sites])
    return xarray.Dataset({table.name: (dims, outward(np.asarray(table)),
                                        {"long_name": table.description, "units": table.units})
                           for table in tables}, coordinates, layout.attributes)


def write_tables(path: Path, model: Any, sources: Any, *, combine: bool = False, slowness: bool = False,
                 angles: bool = False, target_crs: Optional[str] = None, isochrones: Optional[Path] = None,
                 interval: Optional[float] = None, summary: Optional[Path] = None,
                 phase: Optional[str] = None, format: str = "",
                 creation_options: Optional[Mapping[str, str]] = None, overwrite: bool = False,
                 float64: bool = False, comm: Any = None, **options: Any) -> dict[str, Any]:
    """Writes what compute_tables() computes, in memory that does not grow with the sources.

    After an interrupt, the same call takes up the maps that were finished. The other arguments are
    those of compute_tables() and of Traveltimes.write().

    Args:
        isochrones: A vector file for lines of equal time [-isochrones].
        interval: The seconds between those lines [-interval].
        summary: A JSON file about the run [-summary].
        phase: The phase in the file names of the format "NonLinLoc" [-phase]. It does not choose
            the arrival; `phases` does.
        comm: An mpi4py communicator, whose processes all make this call and share out the sources.
            If one of them fails, the others wait for it, so end the job with ``comm.Abort()``.

    Returns:
        What the solves did, with the entries of SurveySummary in C++.
    """
    window = _window(options)
    job = _Job(model, sources, **options)
    total, processes = cluster_of(comm)
    return call(_ngspm.write_tables, os.fspath(path), job.model._model, _inner(job.sources), job.progress,
                total, combine=combine, slowness=slowness, angles=angles, target_crs=target_crs,
                isochrones=path_or_none(isochrones), interval=interval, summary=path_or_none(summary),
                phase=phase, format=format, creation_options=pairs("creation_options", creation_options),
                overwrite=overwrite, float64=float64, **processes, **window, **job.keywords)


class Rays(list[Ray]):
    """The list that trace_rays() returns: a Ray for each source, phase and receiver, receivers fastest."""

    sources: list[Site]  #: In the order of the rays.
    receivers: list[Site]  #: In the order of each source's rays.
    phases: Sequence[str] = ()  #: The codes that were asked for, if any.

    def to_xarray(self) -> Any:
        """An xarray.Dataset by source and receiver, with the fields that `ngspm rays` prints.

        With several phases, it has the dimension "arrival" too.
        """
        import xarray

        takeoff = np.array([_ngspm.angles(ray._ray.takeoff) for ray in self])
        arrival = np.array([_ngspm.angles(ray._ray.arrival) for ray in self])
        slowness = np.array([ray.slowness for ray in self])
        fields: dict[str, ArrayLike] = {
            "traveltime": [ray.time for ray in self],
            "takeoff_angle": takeoff[:, 0], "takeoff_azimuth": takeoff[:, 1],
            "incidence_angle": 180 - arrival[:, 0], "incidence_azimuth": arrival[:, 1],
            "slowness_east": slowness[:, 0], "slowness_north": slowness[:, 1],
            "slowness_down": slowness[:, 2], "path_time": [ray.path_time for ray in self],
            "status": [ray.status for ray in self]}
        names = {"source": [site.name for site in self.sources],
                 **({"arrival": list(self.phases)} if len(self.phases) > 1 else {}),
                 "receiver": [site.name for site in self.receivers]}
        return xarray.Dataset({name: (list(names), np.reshape(values, [len(n) for n in names.values()]))
                               for name, values in fields.items()}, names)


def trace_rays(model: Any, sources: Any, receivers: Any, **options: Any) -> Rays:
    """Traces a ray from each source to each receiver, as `ngspm rays` does.

    Solver.sensitivity() turns the result into a tomography matrix.

    Args:
        model: A Model, a path or an xarray Dataset.
        sources: Anything that read_sources() takes or returns.
        receivers: Anything that read_receivers() takes or returns.
        options: As for compute_tables().
    """
    job, rays = _Job(model, sources, **options), Rays()
    rays.sources, rays.receivers, rays.phases = job.sources, job.receivers(receivers), job.phases
    found = call(_ngspm.trace_rays, job.model._model, _inner(rays.sources), _inner(rays.receivers),
                 job.progress, **job.keywords)
    rays.extend(wrap_ray(ray, job.model._layout) for ray in found)
    return rays


def write_rays(path: Path, model: Any, sources: Any, receivers: Any, *,
               sensitivities: Optional[Mapping[str, Path]] = None, target_crs: Optional[str] = None,
               format: str = "", creation_options: Optional[Mapping[str, str]] = None,
               overwrite: bool = False, **options: Any) -> dict[str, Any]:
    """Writes what trace_rays() traces: a CSV table, or the paths in a vector file.

    The other arguments are those of trace_rays() and of Traveltimes.write().

    Args:
        sensitivities: Parameters, each with a Matrix Market file for the times' derivatives by it,
            as in ``{"slowness": "G.mtx"}`` [-sensitivity].
        target_crs: The CRS of the paths. By default it is the model's [-t_srs].

    Returns:
        What the solves did, as for write_tables().
    """
    job = _Job(model, sources, **options)
    return call(_ngspm.write_rays, os.fspath(path), job.model._model, _inner(job.sources),
                _inner(job.receivers(receivers)), job.progress, target_crs=target_crs, format=format,
                sensitivities=[(name, os.fspath(file)) for name, file in (sensitivities or {}).items()],
                creation_options=pairs("creation_options", creation_options), overwrite=overwrite,
                **job.keywords)
