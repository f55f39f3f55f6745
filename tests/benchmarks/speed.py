"""Speed beside scikit-fmm, and error against time. Each time is the best of three runs."""
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

import matplotlib.pyplot as plt
import numpy as np
import skfmm
from numpy.typing import NDArray

import ngspm

Array = NDArray[Any]


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def box(dimensions: int, size: int) -> dict[str, Array]:
    return {name: np.linspace(0, 1e4, size) for name in ("zx" if dimensions == 2 else "zyx")}


def source_in(axes: dict[str, Array]) -> list[float]:
    return [5000.0] * (len(axes) - 1) + [1000.0]


def smooth_fields(axes: dict[str, Array], tilted: bool) -> dict[str, Array]:
    """A gradient with ripples, in which every parameter varies."""
    z, *_, x = np.meshgrid(*(axis.astype("f4") for axis in axes.values()), indexing="ij")
    ripple = np.cos(x / 650) * np.sin(z / 550)
    vp = (1600 + 0.45 * z) * (1 + 0.1 * ripple)
    if not tilted:
        return {"vp": vp}
    return {"vp": vp, "vs": vp * (0.5 + 0.02 * ripple), "epsilon": 0.18 + 0.06 * ripple,
            "delta": 0.06 - 0.04 * ripple, "tilt": 35 * np.cos(x / 1800), "azimuth": z / 90}


def yardstick(axes: dict[str, Array], vp: Array) -> tuple[float, Array]:
    front, speed = np.ones(vp.shape), vp.astype(float)
    size = len(vp)
    front[(size // 10,) + (size // 2,) * (vp.ndim - 1)] = 0
    return timed(lambda: skfmm.travel_time(front, speed, dx=float(axes["x"][1])))


def report_speed() -> None:
    print("\n| Case | Nodes | ns per node | scikit-fmm, isotropic | Ratio | Gain from 2 threads |\n"
          + "|---" * 6 + "|")
    for dimensions, size in (2, 501), (2, 1601), (3, 101), (3, 221):
        axes, nodes = box(dimensions, size), size**dimensions
        theirs = yardstick(axes, smooth_fields(axes, False)["vp"])[0]
        for tilted in False, True:
            model = ngspm.Model(axes, **smooth_fields(axes, tilted))
            one, two = (timed(lambda: ngspm.solve(model, source_in(axes), threads=threads))[0]
                        for threads in (1, 2))
            print(f"| {'TTI' if tilted else 'isotropic'} {dimensions}D | {size}{'²³'[dimensions - 2]}"
                  f" | {one / nodes * 1e9:.0f} | {theirs / nodes * 1e9:.0f} | {theirs / one:.1f} | "
                  f"{one / two:.2f} |", flush=True)


def report_many_sources() -> None:
    axes = box(3, 101)
    solver = ngspm.Solver(ngspm.Model(axes, **smooth_fields(axes, True)))

    def survey(workers: int) -> None:
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(lambda n: solver.solve((500 * n, 4000, 0), threads=1).unreached, range(16)))

    print(f"\n16 sources in TTI at 101³: {timed(lambda: survey(1))[0] / timed(lambda: survey(2))[0]:.2f}"
          " times as fast on 2 threads")


def draw_error_against_time(folder: Path) -> None:
    """For a speed of 1500 + z / 2, down to where rays stay in the box."""
    figure, panels = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained", sharey=True)
    for panel, dimensions, sizes in zip(panels, (2, 3), ((51, 101, 201, 401, 801), (21, 41, 81, 161))):
        curves: dict[str, list[tuple[float, float]]] = {}
        for size in sizes:
            axes = box(dimensions, size)
            z, *level = np.meshgrid(*axes.values(), indexing="ij")
            vp, square = 1500 + z / 2, sum((c - 5000) ** 2 for c in level) + (z - 1000) ** 2
            exact, model = 2 * np.arccosh(1 + square / (8 * 2000 * vp)), ngspm.Model(axes, vp=vp)
            runs = {"scikit-fmm": yardstick(axes, vp)}
            for method in ("ngspm", "classic", "oum")[:3 if dimensions == 2 else 1]:
                runs[method] = timed(
                    lambda: ngspm.solve(model, source_in(axes), method=method, threads=1).values)
            for name, (seconds, values) in runs.items():
                curves.setdefault(name, []).append((seconds, abs(values - exact)[z <= 6000].mean()))
        for name, points in curves.items():
            panel.loglog(*zip(*points), "o-", label=name)
        panel.set(title=f"{dimensions}D, {sizes[0]} to {sizes[-1]} nodes a side", xlabel="time (s)")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("mean error (s)")
    panels[0].legend()
    figure.savefig(folder / "error-against-time.png", dpi=90)


def main(folder: Path) -> None:
    report_speed()
    report_many_sources()
    draw_error_against_time(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
