"""The whole command's peak memory, and its time beside the solve's, on float32 NetCDF volumes."""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import netCDF4

from speed import box, smooth_fields


def write_volume(path: Path, size: int, tilted: bool) -> None:
    axes = box(3, size)
    with netCDF4.Dataset(path, "w") as file:
        for name, values in axes.items():
            file.createDimension(name, size)
            file.createVariable(name, "f8", (name,))[:] = values
        for level in range(size):
            for name, plane in smooth_fields(axes | {"z": axes["z"][level:][:1]}, tilted).items():
                if level == 0:
                    file.createVariable(name, "f4", tuple(axes))
                file[name][level] = plane[0]


def main(folder: Path) -> None:
    print("\n| Volume | Peak bytes per node | Solve, s | Whole command ÷ solve |\n"
          + "|---" * 4 + "|")
    for size, tilted in (301, False), (301, True), (501, True):
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            write_volume(Path(scratch, "model.nc"), size, tilted)
            subprocess.run(["time", "-o", "usage", "-f", "%e %M", folder.parent / "bin/ngspm",
                            "traveltime", "-q", "-threads", "1", "-source", "5000,5000,1000",
                            "-summary", "run.json", "model.nc", "times.nc"], cwd=scratch, check=True)
            whole, kilobytes = map(float, Path(scratch, "usage").read_text().split())
            solve = json.loads(Path(scratch, "run.json").read_text())["solve_seconds"]
        print(f"| {'TTI' if tilted else 'isotropic'} {size}³ | {kilobytes * 1024 / size**3:.1f} | "
              f"{solve:.1f} | {whole / solve:.2f} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
