"""Reproduces tables 5.1 to 5.5 of Ho, Pak, Jo and Kim for all three methods, with contour plots."""
import sys
import time
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

import ngspm

Array = NDArray[Any]
METHODS = ("classic", "oum", "ngspm")
SIZES = (101, 201, 401)

# The paper's largest, L1 and L2 errors and its CPU seconds, for each size.
PUBLISHED = {
    1: ((0.026509, 0.001085, 0.002214, 0.411), (0.017757, 0.000629, 0.001380, 1.757),
        (0.012297, 0.000420, 0.000976, 6.847)),
    2: ((0.074309, 0.013985, 0.021332, 0.575), (0.016033, 0.003654, 0.004721, 2.200),
        (0.003349, 0.001302, 0.001571, 8.852)),
    3: ((0.018783, 0.007593, 0.008857, 0.427), (0.012211, 0.002445, 0.003212, 1.774),
        (0.009819, 0.002275, 0.002843, 6.946)),
    4: ((0.023268, 0.004361, 0.006848, 0.509), (0.011557, 0.001968, 0.003044, 2.053),
        (0.004756, 0.000614, 0.000988, 8.309)),
    5: ((0.05100, 0.01815, 0.016422, 0.525), (0.025654, 0.005517, 0.007107, 2.085),
        (0.012993, 0.002192, 0.002826, 8.505)),
}


def speed_of(problem: int, x: Array, y: Array) -> tuple[Any, Any, Any]:
    """F, p and q in the speed F / sqrt(1 + (p a1 + q a2)^2) along the unit vector a."""
    if problem in (1, 3):
        return (1 + abs(x + y) if problem == 3 else 1), 5, -10
    if problem == 2:
        u, v = 2 * np.pi * x, 2 * np.pi * y
        return 1, 1.8 * np.pi * np.cos(u) * np.sin(v), 1.8 * np.pi * np.sin(u) * np.cos(v)
    return layer_of(problem, x, y - 0.1225 * np.sin(4 * np.pi * x))


def layer_of(problem: int, x: Array, above: Any) -> tuple[Any, Any, Any]:
    """The same for HJB-4 and HJB-5, in the layer that lies this far above the middle horizon."""
    slope = 0.1225 * 4 * np.pi * np.cos(4 * np.pi * x)
    if problem == 4:
        slow, fast = np.where(above >= 0, 0.5, 2), np.where(above >= 0, 1, 3)
    else:
        outer = (above > 0.25) | (above <= -0.25)
        slow, fast = np.where(outer, 0.2, 1), np.where(outer, 0.8, np.where(above > 0, 3, 1))
    m = np.sqrt(((fast / slow) ** 2 - 1) / (1 + slope**2))
    return fast, m * slope, -m


def solve(problem: int, size: int, method: str) -> tuple[Array, float]:
    axis = np.linspace(-0.5, 0.5, size)
    f, p, q = speed_of(problem, *np.meshgrid(axis, axis))
    model = ngspm.Model({"y": axis, "x": axis}, m_xx=(1 + p * p) / f**2, m_xy=p * q / f**2,
                        m_yy=(1 + q * q) / f**2)
    start = time.process_time()
    values = ngspm.solve(model, (0, 0), method=method, threads=1).values
    return values, time.process_time() - start


def solve_with_horizons(problem: int, size: int) -> Array:
    """As a section, whose z is the paper's y."""
    def metric(above: float) -> dict[str, Any]:
        f, p, q = layer_of(problem, axis[None, :], above)
        return {"m_xx": (1 + p * p) / f**2, "m_xz": p * q / f**2, "m_zz": (1 + q * q) / f**2}

    axis = np.linspace(-0.5, 0.5, size)
    model = ngspm.Model({"z": axis, "x": axis}, **metric(-1))
    for number, shift in enumerate((0,) if problem == 4 else (-0.25, 0, 0.25)):
        model.add_horizon(f"h{number}", shift + 0.1225 * np.sin(4 * np.pi * axis), **metric(shift + 0.1))
    return ngspm.solve(model, (0, 0)).values


def report_horizons() -> None:
    print("\n| Problem | Nodes | Staircase E∞ | E1 | Horizons E∞ | E1 | Order of E1 |\n" + "|---" * 7 + "|")
    for problem in 4, 5:
        truth, last = solve_with_horizons(problem, 3201), 0.0
        for size in *SIZES, 801:
            errors = norms(solve_with_horizons(problem, size), truth)[:2]
            staircase = norms(solve(problem, size, "ngspm")[0], truth)[:2]
            order = f"{np.log2(last / errors[1]):.1f}" if last else ""
            print(f"| HJB-{problem} | {size}² | {cells(staircase)} | {cells(errors)} | {order} |", flush=True)
            last = errors[1]


def norms(values: Array, reference: Array) -> tuple[float, float, float]:
    stride = (len(reference) - 1) // (len(values) - 1)
    error = abs(values - reference[::stride, ::stride])
    return error.max(), error.mean(), np.sqrt((error**2).mean())


def cells(numbers: Any) -> str:
    return " | ".join(f"{number:.1e}" for number in numbers)


def report(problem: int, panel: Any) -> None:
    if problem == 1:
        x, y = np.meshgrid(*[np.linspace(-0.5, 0.5, 801)] * 2)
        reference = truth = np.sqrt(x * x + y * y + (5 * x - 10 * y) ** 2)
    else:
        reference, truth = solve(problem, 801, "oum")[0], solve(problem, 3201, "ngspm")[0]
    print(f"\n### HJB-{problem}\n\n| Nodes | Method | E∞ | E1 | E2 | True E∞ | True E1 | CPU s |\n"
          + "|---" * 8 + "|")
    for size, published in zip(SIZES, PUBLISHED[problem]):
        print(f"| {size}² | *paper* | {cells(published[:3])} | | | {published[3]} |")
        for method in METHODS:
            values, seconds = solve(problem, size, method)
            print(f"| | {method} | {cells(norms(values, reference))} | "
                  f"{cells(norms(values, truth)[:2])} | {seconds:.2g} |", flush=True)
            if size == SIZES[-1]:
                colour, width = {"classic": ("tab:blue", 2.2), "oum": ("tab:orange", 1.2),
                                 "ngspm": ("black", 0.5)}[method]
                panel.contour(values, np.linspace(0, truth.max(), 16), colors=colour,
                              linewidths=width, extent=(-0.5, 0.5, -0.5, 0.5))
                panel.plot([], [], color=colour, label=method)
    panel.set(title=f"HJB-{problem}", aspect="equal")


def main(folder: Path) -> None:
    report_horizons()
    figure, panels = plt.subplots(2, 3, figsize=(11, 7.4), layout="constrained")
    for problem in PUBLISHED:
        report(problem, panels.flat[problem - 1])
    panels.flat[-1].axis("off")
    panels.flat[-1].legend(*panels.flat[0].get_legend_handles_labels(), loc="center")
    figure.savefig(folder / "paper.png", dpi=90)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
