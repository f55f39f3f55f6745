"""Keyword arguments on their way to the library, and its notes on their way back."""
from __future__ import annotations

import os
import re
import sys
import tempfile
import warnings
from contextlib import contextmanager
from typing import Any, Callable, Iterator, Mapping, Optional, Sequence, TypeVar, Union

import numpy as np

from . import _ngspm
from ._ngspm import Error

Path = Union[str, "os.PathLike[str]"]
Progress = Callable[[float], Optional[bool]]
Result = TypeVar("Result")
INTERPOLATIONS = ("slowness", "speed", "cubic")


class InputWarning(UserWarning):
    """How something that the input leaves unsaid was read, or what was left out.

    The message says how to choose another reading.
    """


def warn(message: str) -> None:
    """Points at the caller's own line, however deep in this package the note arose."""
    level = 1
    while sys._getframe(level).f_back and sys._getframe(level).f_globals.get("__package__") == __package__:
        level += 1
    warnings.warn(message, InputWarning, stacklevel=level + 1)


@contextmanager
def temporary_file(name: str) -> Iterator[str]:
    """A path for an object that goes through a file's reader. Messages give only its name."""
    with tempfile.TemporaryDirectory(prefix="ngspm-") as folder:
        yield os.path.join(folder, name)


def plain(message: str) -> str:
    return re.sub(re.escape(os.path.join(tempfile.gettempdir(), "ngspm-")) + r"\w+/", "", message)


def call(function: Callable[..., Result], *arguments: Any, **keywords: Any) -> Result:
    """Calls one of the library's functions, and turns what it notes into warnings.

    They are issued after a failure too, because they may explain it.
    """
    notes: list[str] = []
    try:
        return function(*arguments, keywords | {"warnings": notes})
    except Error as error:
        error.args = (plain(str(error)),)
        raise
    finally:
        for note in notes:
            warn(plain(note))


def _choice(what: str, word: str, choices: Mapping[str, int]) -> int:
    for name, number in choices.items():
        if name.lower() == word.lower():
            return number
    raise Error(f"{what} is {word!r}; give one of {', '.join(choices)}")


def wave_number(wave: Optional[str]) -> int:
    return 0 if wave is None else _choice("wave", wave, {"qP": 1, "qSV": 2, "qSH": 3, "P": 1, "S": 4})


def method_number(method: str) -> int:
    return _choice("method", method, {"ngspm": 0, "classic": 1, "oum": 2})


def interpolation_number(interpolation: str) -> int:
    return _choice("interpolation", interpolation, {name: n for n, name in enumerate(INTERPOLATIONS)})


def codes(phases: Union[str, Sequence[str], None]) -> list[str]:
    return [phases] if isinstance(phases, str) else list(phases or [])


def is_path(thing: Any) -> bool:
    return isinstance(thing, (str, os.PathLike))


def paths(given: Any) -> list[str]:
    return [os.fspath(path) for path in ([given] if is_path(given) else given)]


def path_or_none(path: Optional[Path]) -> Optional[str]:
    return None if path is None else os.fspath(path)


def pairs(name: str, mapping: Optional[Mapping[str, Any]]) -> list[str]:
    if not isinstance(mapping or {}, Mapping):
        raise TypeError(f"{name} is {mapping!r}; give a dict of names and values")
    return [f"{key}={value}" for key, value in (mapping or {}).items()]


def cluster_of(comm: Any) -> tuple[Callable[[list[float]], Any], dict[str, Any]]:
    """An mpi4py communicator or None, as the library's sum and its keywords."""
    return (lambda values: comm.allreduce(np.array(values)).tolist(),
            {} if comm is None else {"rank": comm.rank, "size": comm.size})


def need_files() -> None:
    if not hasattr(_ngspm, "read_model"):
        raise Error("this ngspm was built without GDAL; install it again without NGSPM_GEO=OFF")
