"""Locates NonLinLoc's Alaska sample on our grids and on Grid2Time's, and prints how they differ.

Vel2Grid, Grid2Time and NLLoc must be on the PATH, and NLLOC_SAMPLE must name the folder nlloc_sample.
"""
import os
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

PROGRAM = str(Path(__file__).resolve().parents[2] / "build/bin/ngspm")
SAMPLE = Path(os.environ["NLLOC_SAMPLE"]).resolve()
Table = NDArray[np.float64]


def run(folder: Path, *words: str) -> None:
    subprocess.run(words, cwd=folder, check=True, capture_output=True)


def locate(folder: Path, control: str, *solver: str) -> tuple[Table, dict[str, Table]]:
    """Each event's x, y, z and origin time; and each pick's ray azimuth, dip and quality."""
    for name in "model", "time", "loc":
        (folder / name).mkdir(parents=True)
    (folder / "obs").symlink_to(SAMPLE / "obs")
    (folder / "run.in").write_text(control)
    for words in ("Vel2Grid",), solver, ("NLLoc",):
        run(folder, *words, "run.in")
    hypocentres, picks = [], {}
    for path in sorted(folder.glob("loc/alaska.2*.hyp")):
        report = path.read_text()
        hypocentres.append(re.findall(r"HYPOCENTER +x (\S+) y (\S+) z (\S+) +OT (\S+)", report)[0])
        for station, phase, found in re.findall(r"^(\S+) +\S+ +\S+ +\S+ +([PS]\S*) .*>(.*)$", report, re.M):
            picks[f"{path.name} {station} {phase}"] = np.array(found.split()[8:11], float)
    return np.array(hypocentres, float), picks


def compare(title: str, control: str, folder: Path) -> None:
    ours, our_picks = locate(folder / "ngspm", control, PROGRAM, "traveltime", "-sources")
    theirs, their_picks = locate(folder / "grid2time", control, "Grid2Time")
    moved = abs(ours - theirs)
    pairs = np.array([(our_picks[key], their_picks[key]) for key in our_picks.keys() & their_picks.keys()])
    good = pairs[(pairs[:, :, 2] >= 5).all(1)]
    azimuth, dip = abs((good[:, 0, :2] - good[:, 1, :2] + 180) % 360 - 180).T
    print(f"| {title} | {np.hypot(moved[:, 0], moved[:, 1]).max():.2f} km | {moved[:, 2].max():.2f} km "
          f"| {moved[:, 3].max():.2f} s | {len(good)} | {np.median(dip):.1f}°, {dip.max():.1f}° "
          f"| {np.median(azimuth):.1f}°, {azimuth.max():.1f}° |", flush=True)


def in_three_dimensions(control: str, grids: Path) -> str:
    """The same job on a cube 300 km wide, with the stations that have picks and lie in it."""
    picks = "".join(path.read_text() for path in SAMPLE.glob("obs/*alaska.obs"))
    stations = [path.read_text().splitlines()[1].split() for path in sorted(grids.glob("*.time.hdr"))]
    inside = [f"GTSRCE {name} XYZ {x} {y} {z} 0" for name, x, y, z in stations
              if name in picks and max(abs(float(x)), abs(float(y))) < 148]
    control = re.sub("^VGGRID.*", "VGGRID 301 301 106 -150 -150 -5 1 1 1 SLOW_LEN", control, flags=re.M)
    return re.sub("^INCLUDE.*", "\n".join(inside), control.replace("GRID2D", "GRID3D"), flags=re.M)


def main() -> None:
    control = (SAMPLE / "run/nlloc_sample.in").read_text()
    print("| Grids | Epicentre | Depth | Origin time | Rays | Dip | Azimuth |\n" + "|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        compare("2D", control, Path(scratch, "2d"))
        compare("3D", in_three_dimensions(control, Path(scratch, "2d/grid2time/time")), Path(scratch, "3d"))


if __name__ == "__main__":
    main()
