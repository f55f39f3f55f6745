"""Speed beside scikit-fmm, and error against time. Each time is the best of several runs."""
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, Callable

import matplotlib.pyplot as plt
import numpy as np
import skfmm
from numpy.typing import NDArray

import ngspm

Array = NDArray[Any]


def timed(work: Callable[[], Any], runs: int = 3) -> tuple[float, Any]:
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def in_turn(*works: Callable[[], Any]) -> list[float]:
    """The best of nine rounds, so that a slow spell of the machine falls on all alike."""
    rounds = [[timed(work, 1)[0] for work in works] for _ in range(9)]
    return [min(seconds) for seconds in zip(*rounds)]


def box(dimensions: int, size: int) -> dict[str, Array]:
    return {name: np.linspace(0, 1e4, size) for name in ("zx" if dimensions == 2 else "zyx")}


def source_in(axes: dict[str, Array]) -> list[float]:
    return [5000.0] * (len(axes) - 1) + [1000.0]


def smooth_fields(axes: dict[str, Array], tilted: bool) -> dict[str, Any]:
    """A gradient with ripples, in which every parameter varies."""
    z, *_, x = np.meshgrid(*(axis.astype("f4") for axis in axes.values()), indexing="ij")
    ripple = np.cos(x / 650) * np.sin(z / 550)
    vp = (1600 + 0.45 * z) * (1 + 0.1 * ripple)
    if not tilted:
        return {"vp": vp}
    return {"vp": vp, "vs": vp * (0.5 + 0.02 * ripple), "epsilon": 0.18 + 0.06 * ripple,
            "delta": 0.06 - 0.04 * ripple, "tilt": 35 * np.cos(x / 1800), "azimuth": z / 90}


def layered_speed(axes: dict[str, Array]) -> Array:
    """A section of 150 folded and faulted beds, whose speeds jump by up to 40%."""
    z, x = np.meshgrid(*axes.values(), indexing="ij")
    depth = z + 700 * np.sin(x / 1300) + 250 * ((x - 0.6 * z) // 1700 % 2)
    beds = np.random.default_rng(1).uniform(0.83, 1.17, 150)
    return np.asarray((1600 + 0.45 * z) * beds[(depth // 80).astype(int) % len(beds)])


def yardstick(axes: dict[str, Array], vp: Array) -> Callable[[], Any]:
    front, speed = np.ones(vp.shape), vp.astype(float)
    size = len(vp)
    front[(size // 10,) + (size // 2,) * (vp.ndim - 1)] = 0
    return partial(skfmm.travel_time, front, speed, dx=float(axes["x"][1]))


def solving(axes: dict[str, Array], fields: dict[str, Any], threads: int = 1) -> Callable[[], Any]:
    return partial(ngspm.solve, ngspm.Model(axes, **fields), source_in(axes), threads=threads)


def report_speed() -> None:
    print("\n| Case | Nodes | ns per node | scikit-fmm, isotropic | Ratio | Gain from 2 threads |\n"
          + "|---" * 6 + "|")
    for dimensions, size in (2, 501), (2, 1601), (3, 91), (3, 201):
        axes, nodes = box(dimensions, size), size**dimensions
        media = {"isotropic": smooth_fields(axes, False), "TTI": smooth_fields(axes, True)}
        theirs = timed(yardstick(axes, media["isotropic"]["vp"]))[0]
        ours = in_turn(*(solving(axes, fields, n) for fields in media.values() for n in (1, 2)))
        for name, one, two in zip(media, ours[::2], ours[1::2]):
            print(f"| {name} {dimensions}D | {size}{'²³'[dimensions - 2]} | {one / nodes * 1e9:.0f} | "
                  f"{theirs / nodes * 1e9:.0f} | {theirs / one:.1f} | {one / two:.2f} |", flush=True)


def report_many_sources() -> None:
    axes = box(3, 71)
    solver = ngspm.Solver(ngspm.Model(axes, **smooth_fields(axes, True)))

    def survey(workers: int) -> None:
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(lambda n: solver.solve((250 * n, 4000, 0), threads=1).unreached, range(32)))

    one, two = in_turn(partial(survey, 1), partial(survey, 2))
    print(f"\n32 sources in TTI at 71³: {one / two:.2f} times as fast on 2 threads")


def report_roughness() -> None:
    axes = box(2, 1001)
    smooth, rough = in_turn(solving(axes, smooth_fields(axes, False)),
                            solving(axes, {"vp": layered_speed(axes)}))
    print(f"Faulted beds at 1001²: {rough / smooth:.2f} times the smooth model's cost")


def report_globe() -> None:
    def on_earth(lon: Array, lat: Array) -> Callable[[], Any]:
        model = ngspm.Model({"lat": lat, "lon": lon}, earth=(6371, 0), vp=4)
        return partial(ngspm.solve, model, (10, 20), threads=1)

    columns, rows = np.arange(720), np.arange(361)
    whole, region = in_turn(on_earth(columns / 2, rows / 2 - 90), on_earth(columns / 20, rows / 10))
    print(f"A global map of 720 by 361 nodes: {whole / region:.1f} times a regional one's cost")


def report_preparation() -> None:
    axes = box(3, 91)
    fields = smooth_fields(axes, True)
    prepare, whole = in_turn(partial(ngspm.Solver, ngspm.Model(axes, **fields), threads=1),
                             solving(axes, fields))
    print(f"Preparing TTI at 91³: {prepare / whole:.0%} of one source's cost")


def report_yardsticks_order() -> None:
    """In the gradient of the picture: from one node, and from the whole top row."""
    errors = []
    for size in 201, 801:
        axes = box(2, size)
        z, x = np.meshgrid(*axes.values(), indexing="ij")
        vp = 1500 + z / 2
        exact = 2 * np.arccosh(1 + ((x - 5000) ** 2 + (z - 1000) ** 2) / (8 * 2000 * vp))
        from_row = skfmm.travel_time(z, vp, dx=float(axes["x"][1]))
        errors.append([abs(yardstick(axes, vp)() - exact)[z <= 6000].mean(),
                       abs(from_row - 2 * np.log(vp / 1500)).mean()])
    node, row = np.log2(np.divide(errors[0], errors[1])) / 2
    print(f"scikit-fmm's order: {node:.2f} from one node, {row:.2f} from a row")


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
            runs = {"scikit-fmm": timed(yardstick(axes, vp))}
            for method in ("ngspm", "classic", "oum")[:3 if dimensions == 2 else 1]:
                runs[method] = timed(
                    lambda: ngspm.solve(model, source_in(axes), method=method, threads=1).values)
            for name, (seconds, values) in runs.items():
                curves.setdefault(name, []).append((seconds, abs(values - exact)[z <= 6000].mean()))
        for name, points in curves.items():
            panel.loglog(*zip(*points), "o-", label=name)
            print(f"{name} in {dimensions}D at {sizes[-1]} nodes a side: mean error {points[-1][1]:.1e} s")
        panel.set(title=f"{dimensions}D, {sizes[0]} to {sizes[-1]} nodes a side", xlabel="time (s)")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("mean error (s)")
    panels[0].legend()
    figure.savefig(folder / "error-against-time.png", dpi=90)


def main(folder: Path) -> None:
    report_speed()
    report_many_sources()
    report_roughness()
    report_globe()
    report_preparation()
    report_yardsticks_order()
    draw_error_against_time(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
