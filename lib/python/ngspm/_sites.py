"""Sources and receivers."""
from __future__ import annotations

import os
import re
from dataclasses import dataclass
from typing import Any, Callable, Mapping, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _ngspm
from ._layout import Floats, Layout
from ._model import Model, as_model
from ._ngspm import Error
from ._options import Path, call, is_path, need_files, paths, temporary_file


@dataclass(frozen=True)
class Source:
    """A source that is more than a point. Make one with line(), polygon() or initial_times()."""

    _make: Callable[[Layout], _ngspm.Source]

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


class Site:
    """A source or a receiver with its name, as read_sources() and read_receivers() return it."""

    name: str  #: What outputs call it.
    position: Floats  #: Its first point, in the model's coordinates; NaN for a raster.
    origin_time: float  #: Seconds.

    def __init__(self, site: _ngspm.Site, layout: Layout) -> None:
        self._layout = layout
        self._site, self.name, self.origin_time = site, site.name(), site.origin_time()
        self.position = np.array(site.position()[:len(layout.order)])

    def _named(self, name: str) -> Site:
        return Site(self._site.named(name), self._layout)

    def __repr__(self) -> str:
        return f"Site({self.name!r}, {self.position.tolist()})"


def _named_items(given: Any) -> list[tuple[str, Any]]:
    """Each point, path, Source or Site, with its name if it has one."""
    if isinstance(given, Mapping):
        return [(str(name), item) for name, item in given.items()]
    if is_path(given) or isinstance(given, (Source, Site)):
        return [("", given)]
    items = list(np.asarray(given) if hasattr(given, "__array__") else given)
    one_point = items and not is_path(items[0]) and np.isscalar(items[0])
    return [("", item) for item in ([items] if one_point else items)]


def sites_of(model: Model, given: Any, role: str, origin_times: Optional[ArrayLike] = None,
             **keywords: Any) -> list[Site]:
    """In the order given. `keywords` are the members of the library's SiteList."""
    need_files()
    if hasattr(given, "columns"):  # a DataFrame, whose titles count as a table's do
        with temporary_file("DataFrame.csv") as path:
            given.to_csv(path, index=given.index.dtype == object, index_label=given.index.name or "name")
            return sites_of(model, path, role, origin_times, **keywords)
    items, layout = _named_items(given), model._layout
    if origin_times is not None and (np.size(origin_times) not in (1, len(items))
                                     or any(is_path(item) or isinstance(item, Site) for _, item in items)):
        raise Error("`origin_times` go with points and Sources; give one for each, and no file or Site")
    delays = np.broadcast_to(0.0 if origin_times is None else origin_times, len(items)).tolist()

    def read(**more: Any) -> list[Site]:
        found = call(_ngspm.read_sites, model._model, role == "source", **(keywords | more))
        return [Site(site, layout) for site in found]

    def point(n: int) -> tuple[list[float], float, str]:
        return np.asarray(items[n][1], dtype=float).tolist(), delays[n], items[n][0] or f"{role}{n + 1}"

    # The library settles repeated names within one call, so a list of one kind goes in one.
    if all(is_path(item) and not name for name, item in items):
        return read(files=[os.fspath(item) for _, item in items])
    if not any(is_path(item) or isinstance(item, (Source, Site)) for _, item in items):
        return read(points=[point(n) for n in range(len(items))])
    sites: list[Site] = []
    rasters: dict[str, Any] = {"masks": [], "initial_times": []}  # they come once, at the end
    for n, (name, item) in enumerate(items):
        if isinstance(item, Site):
            sites.append(item._named(name) if name else item)
        elif isinstance(item, Source):
            if keywords.get("points_crs"):
                raise Error("a Source is in the model's coordinates; leave `points_crs` out, or give a file")
            source = item._make(layout).delayed(delays[n])
            sites.append(Site(_ngspm.Site(name or f"{role}{len(sites) + 1}", source), layout))
        elif name and is_path(item):
            raise Error(f"{name} names a file, whose points have names of their own; give it in a list")
        else:
            for site in read(**rasters, **({"files": [os.fspath(item)]} if is_path(item)
                                           else {"points": [point(n)]})):
                unnamed = not name and re.fullmatch(role + r"\d+", site.name)
                sites.append(site._named(f"{role}{len(sites) + 1}") if unnamed else site)
    return sites + read()


def read_sources(model: Any, sources: Any = (), *, origin_times: Optional[ArrayLike] = None,
                 masks: Sequence[Path] = (), initial_times: Sequence[Path] = (),
                 points_crs: Optional[str] = None,
                 point_columns: Optional[Sequence[str]] = None) -> list[Site]:
    """Brings sources into a model's coordinates, and stands them on its ground if they have no depth.

    Args:
        model: A Model, a path or an xarray Dataset.
        sources: A point, a file of points, lines or polygons, a Source or a Site; or a list of
            these; or a dict of names and points; or a pandas DataFrame with a table's columns.
        origin_times: Seconds, for each point or Source. A file gives its own.
        masks: Rasters whose nonzero samples fire together [-source_mask].
        initial_times: Rasters of firing times [-source_times].
        points_crs: The CRS of points that carry none, with longitude or easting first [-points_srs].
        point_columns: The titles of tables that have none, such as "name", "lat", "lon" [-point_columns].
    """
    return sites_of(as_model(model), sources, "source", origin_times, masks=paths(masks),
                    initial_times=paths(initial_times), points_crs=points_crs, point_columns=point_columns)


def read_receivers(model: Any, receivers: Any, *, points_crs: Optional[str] = None,
                   point_columns: Optional[Sequence[str]] = None) -> list[Site]:
    """The same as read_sources(), for receivers, which must be points."""
    return sites_of(as_model(model), receivers, "receiver", points_crs=points_crs,
                    point_columns=point_columns)
