"""What surfaces cost, as multiples of the same volume without them."""
import subprocess
import sys
import time

import numpy as np

import ngspm

CASES = "none", "A ground", "A flat horizon", "Four flat horizons"


def measure(case: str) -> None:
    """Prints the best time of five solves, and the most memory that the process held."""
    x, z = np.arange(201) * 1e3, np.arange(61) * 1e3
    model = ngspm.Model({"z": z, "y": x, "x": x}, vp=(5000 + 0.05 * z)[:, None, None])
    if case == "A ground":
        model.set_ground(2000 + 1500 * np.sin(x / 9e3) * np.cos(x[:, None] / 7e3))
    for number, depth in enumerate({CASES[2]: [35e3], CASES[3]: [5e3, 12e3, 20e3, 35e3]}.get(case, [])):
        model.add_horizon(f"h{number}", depth, vp=5500 + 0.075 * depth)
    before, solver, seconds = peak_kb(), ngspm.Solver(model, threads=1), []
    for _ in range(5):
        start = time.process_time()
        solver.solve((7e4, 9e4, 1e4), threads=1)
        seconds.append(time.process_time() - start)
    print(min(seconds), peak_kb() - before)


def peak_kb() -> int:
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))


def main() -> None:
    plain, *others = (np.array(subprocess.check_output([sys.executable, __file__, "", case]).split(), float)
                      for case in CASES)
    print("\n| Surfaces | Time | Memory |\n|---|---|---|")
    for case, figures in zip(CASES[1:], others):
        print(f"| {case} | {figures[0] / plain[0]:.1f} | {figures[1] / plain[1]:.2f} |")


if __name__ == "__main__":
    measure(sys.argv[2]) if len(sys.argv) > 2 else main()
