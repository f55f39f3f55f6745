"""Errors in smooth media, flat cells, ak135 and white noise, and beside a cusp."""
import tempfile
from pathlib import Path

import numpy as np
from scipy.ndimage import map_coordinates

import ngspm
from speed import Array, timed

# ak135 (Kennett, Engdahl and Buland, 1995): depth in km and P speed in km/s, as deep as these rays go.
AK135 = [(0, 5.8), (20, 5.8), (20, 6.5), (35, 6.5), (35, 8.04), (120, 8.05), (210, 8.3), (410, 9.03),
         (410, 9.36), (660, 10.2), (660, 10.79), (760, 11.0558), (809.5, 11.1353), (859, 11.2221)]

# Kennett's published P times in seconds, by the source's depth in km, at these distances in degrees.
DISTANCES = [1, 2, 5, 10, 15, 20, 25, 30]
PUBLISHED = {0: [19.17, 35.03, 76.27, 144.90, 213.23, 274.10, 325.43, 370.27],
             100: [20.39, 32.54, 72.67, 140.62, 206.63, 264.56, 314.40, 359.08]}


def gradient_errors(axes: dict[str, Array], source: tuple[float, ...], interpolation: str) -> str:
    """The mean and the largest error above 1.5 km, in 2000 m/s + z / s, and the cost of a node."""
    places = np.meshgrid(*axes.values(), indexing="ij")
    speed = 2000 + places[0]
    solver = ngspm.Solver(ngspm.Model(axes, vp=speed, interpolation=interpolation))
    seconds, times = timed(lambda: solver.solve(source, threads=1).values)
    square = sum((place - start) ** 2 for place, start in zip(places, source[::-1]))
    errors = abs(times - np.arccosh(1 + square / (2 * speed * (2000 + source[-1]))))[places[0] <= 1500]
    return f"{errors.mean() * 1e3:.2g} | {errors.max() * 1e3:.2g} | {seconds / times.size * 1e9:.0f} |"


def report_interpolations() -> None:
    print("\n| Nodes | Interpolation | Mean error, ms | Largest, ms | ns per node |\n" + "|---" * 5 + "|")
    for names, size, source in ("zx", 201, (2510, 330)), ("zyx", 101, (2510, 2470, 330)):
        for interpolation in "slowness", "speed", "cubic":
            axes = {name: np.linspace(0, 5000, size) for name in names}
            print(f"| {size}{'²³'[len(names) - 2]} | `{interpolation}` |",
                  gradient_errors(axes, source, interpolation))


def report_flat_cells() -> None:
    print("\n| Rows, m | Mean error, ms | Largest, ms | ns per node |\n" + "|---" * 4 + "|")
    across = np.arange(0, 16001, 250.0)
    for height in 250.0, 50.0, 12.5, 5.0:
        axes = {"z": np.arange(0, 5001, height), "y": across, "x": across}
        print(f"| {height:g} |", gradient_errors(axes, (8130, 7770, 0), "slowness"))


def report_ak135() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ak135.nd")
        path.write_text("".join(f"{depth} {vp} {vp / 1.8}\n" for depth, vp in AK135))
        solver = ngspm.Solver(ngspm.read_model(path, open_options={"RADIUS": "6371"}, depth_range=(0, 850)))
    errors = np.array([solver.solve((0, depth)).at([(distance, 0) for distance in DISTANCES]) - times
                       for depth, times in PUBLISHED.items()])
    print(f"\nak135, P from 1° to 30°: {errors.min():+.3f} to {errors.max():+.3f} s")


def noise_model(slowness: Array, finer: int) -> ngspm.Model:
    """The same medium, whose slowness is linear between the given samples, on a finer grid."""
    axis = np.arange((len(slowness) - 1) * finer + 1) / finer
    sampled = map_coordinates(slowness, np.meshgrid(axis, axis, indexing="ij"), order=1)
    return ngspm.Model({"z": axis, "x": axis}, slowness=sampled)


def report_white_noise() -> None:
    print("\n| Decades of speed | Median error | Largest error | µs per node |\n" + "|---" * 4 + "|")
    for decades in 1, 2, 4:
        slowness = 10 ** np.random.default_rng(7).uniform(0, decades, (101, 101))
        solver = ngspm.Solver(noise_model(slowness, 1))
        seconds, times = timed(lambda: solver.solve((50, 50), threads=1).values)
        closer = ngspm.solve(noise_model(slowness, 16), (50, 50)).values[::16, ::16]
        errors = times[closer > 0] / closer[closer > 0] - 1
        print(f"| {decades} | {np.median(errors):+.1%} | {abs(errors).max():.0%} | "
              f"{seconds / times.size * 1e6:.1f} |")


def qsv_speed(angle: Array, epsilon: float) -> Array:
    """Thomsen's exact phase speed at an angle from the axis, for vp = 2, vs = 1 and delta = 0."""
    f, sin2 = 0.75, np.sin(angle) ** 2
    root = np.sqrt((1 + 2 * epsilon * sin2 / f) ** 2 - 2 * epsilon * np.sin(2 * angle) ** 2 / f)
    return np.asarray(2 * np.sqrt(1 + epsilon * sin2 - f / 2 - f / 2 * root))


def report_cusp() -> None:
    """In a uniform medium, the time to a point is the latest of the plane waves' times."""
    angle, axis = np.linspace(0, 2 * np.pi, 7201), np.arange(-50.0, 51)
    low, high = 0.0, 1.0
    for _ in range(30):  # the front folds where the speed plus its second derivative is negative
        middle = (low + high) / 2
        speed = qsv_speed(angle, middle)
        folds = (speed[1:-1] + np.diff(speed, 2) / angle[1] ** 2).min() < 0
        low, high = (low, middle) if folds else (middle, high)
    epsilon, tilt = 0.99 * low, 25
    speed = qsv_speed(angle - np.radians(tilt), epsilon)
    exact = np.array([[np.max((x * np.sin(angle) + z * np.cos(angle)) / speed) for x in axis] for z in axis])
    model = ngspm.Model({"z": axis, "x": axis}, vp=2, vs=1, epsilon=epsilon, tilt=tilt)
    error = abs(ngspm.solve(model, (0, 0), wave="qSV").values - exact).max()
    print(f"\nqSV with epsilon = {epsilon:.3f}, 1% short of a cusp: {error:.3f} of the time across a cell")


if __name__ == "__main__":
    report_interpolations()
    report_flat_cells()
    report_ak135()
    report_white_noise()
    report_cusp()
