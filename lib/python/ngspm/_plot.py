"""Pictures."""
from __future__ import annotations

import os
from typing import Any, Optional

from . import _ngspm
from ._options import Path, call, need_files, path_or_none, wave_number
from ._picks import survey_of


def plot(map: Path, picture: Path, *, source: Optional[str] = None,
         slice: Optional[tuple[str, float]] = None, model: Optional[Path] = None,
         rays: Optional[Path] = None, interval: Optional[float] = None, title: Optional[str] = None,
         width: int = 1000, overwrite: bool = False, plain: bool = False) -> None:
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
        plain: Leaves out a model's fast axes, and does not fade it by its coverage.
    """
    need_files()
    call(_ngspm.plot, os.fspath(map), os.fspath(picture), source=source, slice=slice,
         model=path_or_none(model), rays=path_or_none(rays), interval=interval, title=title, width=width,
         overwrite=overwrite, plain=plain)


def plot_picks(model: Any, picks: Any, picture: Path, *, source: Optional[str] = None,
               title: Optional[str] = None, width: int = 1000, overwrite: bool = False,
               wave: Optional[str] = None) -> None:
    """Draws picks against the times that a model predicts, as `ngspm plot -picks` does.

    `model`, `picks` and `wave` are as for predict(). `source` chooses one source's picks by its name.
    """
    need_files()
    model, picks = survey_of(model, picks)
    call(_ngspm.plot_picks, os.fspath(picture), model._model, picks._rows(model), None, files=picks._files,
         source=source, title=title, width=width, overwrite=overwrite, wave=wave_number(wave))
