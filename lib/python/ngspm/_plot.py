"""Pictures."""
from __future__ import annotations

import os
from typing import Optional

from . import _ngspm
from ._options import Path, call, need_files, path_or_none


def plot(map: Path, picture: Path, *, source: Optional[str] = None,
         slice: Optional[tuple[str, float]] = None, model: Optional[Path] = None,
         rays: Optional[Path] = None, interval: Optional[float] = None, title: Optional[str] = None,
         width: int = 1000, overwrite: bool = False) -> None:
    """Draws a map, a section or a slice with its isochrones and sources, as `ngspm plot` does.

    Args:
        map: A NetCDF or raster file. ``FILE@NAME`` draws another variable than the time.
        picture: The PNG file to write.
        source: The name of one source of several. By default it is the first.
        slice: Where to cut a volume, as in ``("y", 46.5)``. By default it is at the source's depth.
        model: A model's file, whose speed then gives the colours.
        rays: A vector file of paths, from write_rays().
        interval: The seconds between isochrones.
        title: A heading.
        width: In pixels [-size].
        overwrite: Replaces an existing picture, which is otherwise an error.
    """
    need_files()
    call(_ngspm.plot, os.fspath(map), os.fspath(picture), source=source, slice=slice,
         model=path_or_none(model), rays=path_or_none(rays), interval=interval, title=title, width=width,
         overwrite=overwrite)
