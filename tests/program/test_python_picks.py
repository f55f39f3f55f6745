"""Gradients and inversions from Python, against straight rays."""
from pathlib import Path

import ngspm
import numpy as np
import pytest

from support import close

Z, X = np.arange(0, 301, 10.0), np.arange(0, 201, 10.0)
ENDS = np.array([(0, a, 200, b) for a in range(5, 300, 40) for b in range(5, 300, 20)], float)
WAYS = ENDS[:, 2:] - ENDS[:, :2]


def test_a_gradient_has_the_arrays_axes():
    for axes, level in ({"z": Z, "x": X}, np.s_[10, :]), ({"x": X, "z": Z}, np.s_[:, 10]):
        solver = ngspm.Solver(ngspm.Model(axes, vp=2000))
        times, gradient = solver.solve((20, 100)), ngspm.Gradient(solver)
        close(gradient.add(times, [(180, 100)], 3), [-3 / 2000, 0, 0], 1e-6)
        close([gradient.by("slowness")[level].sum(), gradient.by("slowness").sum()], 3 * 160, 0.1)
        gradient.add_field(times, 1.0)
        close(-2000 * gradient.by("vp").sum() / (times.values.sum() + 3 * 0.08), 1, 1e-4)
    with pytest.raises(ngspm.Error, match="weights"):
        gradient.add(times, [(180, 100)], [1, 2])


def test_picks_in_memory():
    times = np.hypot(WAYS[:, 0] / 1.2, WAYS[:, 1]) / 3000
    picks = ngspm.Picks(ENDS[:, :2], ENDS[:, 2:], times, errors=1e-5)
    start, steps = ngspm.Model({"x": X, "z": Z}, vp=3200), []
    close(ngspm.predict(start, picks).times, np.hypot(*WAYS.T) / 3200, 1e-6)
    misfit = ngspm.misfit_gradient(start, picks, "vp", error=0.01)
    close(misfit.value / (((np.hypot(*WAYS.T) / 3200 - times) / 0.01) ** 2).sum(), 0.5, 1e-3)
    assert misfit.derivatives["vp"].shape == start.shape
    picks.times[3] = 0
    with pytest.warns(ngspm.InputWarning, match="pick 4: its traveltime is 0"):
        found = ngspm.invert(start, picks, ["vp", "epsilon", "delta"], smoothing={"z": 0.5, "delta": 9},
                             bounds={"epsilon": (-0.1, None)}, coarsening=2, checkerboard=100,
                             report=steps.append)
    assert found.fits and steps[-1] == found.last and found.prediction.problems[3]
    close(found.model["epsilon"], 0.22, 0.01)
    assert found.coverage.shape == found.recovered["vp"].shape == start.shape and "epsilon" not in start
    with pytest.raises(ngspm.Cancelled):
        ngspm.invert(start, picks, progress=lambda done: False)
    with pytest.raises(ngspm.Error, match="one for each pick"):
        ngspm.Picks(ENDS[:3, :2], ENDS[:, 2:], times)


def test_picks_from_files():
    Path("picks.csv").write_text("source,receiver_x,receiver_z,time_ms\nA,200,50,100\nB,200,50,100\n")
    Path("shots.csv").write_text("name,x,z\nA,0,50\n")
    model, picks = ngspm.read_picks("picks.csv", ngspm.Model({"z": Z, "x": X}, vp=2500), sources="shots.csv")
    assert picks.sources[0].tolist() == [0, 50] and "'B'" in picks.problems[1]
    with pytest.warns(ngspm.InputWarning, match="picks.csv, line 3"):
        found = ngspm.write_inversion("found.nc", model, picks, error=1e-4, residuals="left.csv")
    close(ngspm.read_model("found.nc")["vp"], 2000, 5)
    assert found.fits and len(Path("left.csv").read_text().splitlines()) == 3
    with pytest.raises(ngspm.Error, match="also an input"):
        ngspm.write_inversion("other.nc", model, picks, residuals="shots.csv", overwrite=True)
