#!/usr/bin/python3
"""The time and the peak memory of a gradient and of an inversion, for many picks in a volume of 100³ nodes.

    tests/benchmarks/tomography.py build/benchmarks [EVENTS]

Each event is recorded at 100 stations. The speed rises evenly along a tilted direction, so that the times
have a closed form; the start has only the vertical part of that gradient.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

import netCDF4
import numpy as np

SIDE, TOP_SPEED, GRADIENT, ERROR = 99e3, 5000.0, np.array([0.004, -0.003, 0.025]), 0.05


def write_picks(path: Path, events: int) -> None:
    random = np.random.default_rng(0)
    sources = np.repeat(random.uniform(0, SIDE, (events, 3)).round(), 100, axis=0)
    receivers = np.tile(random.uniform(0, SIDE, (100, 3)).round() * (1, 1, 0), (events, 1))
    speeds = [TOP_SPEED + ends @ GRADIENT for ends in (sources, receivers)]
    rise, squares = np.linalg.norm(GRADIENT), ((sources - receivers) ** 2).sum(1)
    times = np.arccosh(1 + rise ** 2 * squares / (2 * speeds[0] * speeds[1])) / rise
    np.savetxt(path, np.c_[sources, receivers, times + random.normal(0, ERROR, len(times))], "%.10g", ",",
               header="source_x,source_y,source_z,receiver_x,receiver_y,receiver_z,time", comments="")


def write_start(path: Path) -> None:
    with netCDF4.Dataset(path, "w") as file:
        for name in "zyx":
            file.createDimension(name, 100)
            axis = file.createVariable(name, "f8", (name,))
            axis[:], axis.units = np.linspace(0, SIDE, 100), "m"
        speed = file.createVariable("vp", "f4", tuple("zyx"))
        speed[:] = np.broadcast_to((TOP_SPEED + GRADIENT[2] * file["z"][:])[:, None, None], speed.shape)
        speed.units = "m/s"


def main(program: Path, events: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_picks(Path(folder, "picks.csv"), events)
        write_start(Path(folder, "start.nc"))
        for words in ("gradient -q -picks picks.csv start.nc gradient.nc",
                      "invert -iterations 1 -start start.nc picks.csv found.nc"):
            subprocess.run(["/usr/bin/time", "-f", f"{100 * events} picks, {words.split()[0]}: %e s, %M kB",
                            str(program), *words.split(), "-error", str(ERROR)],
                           cwd=folder, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve().parent / "bin/ngspm", int(sys.argv[2]) if sys.argv[2:] else 10000)
