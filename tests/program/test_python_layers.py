"""Surfaces and phases from Python, and random layers against a graph of shortest paths."""
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.sparse.csgraph import dijkstra

import ngspm
from support import close

X, DEPTH = np.arange(31) * 20.0, 400.0


def test_surfaces_follow_the_arrays_axes_and_phases_their_codes():
    x, y, z = np.arange(9) * 100.0, np.arange(7) * 100.0, np.arange(31) * 20.0
    model = ngspm.Model({"x": x, "z": z, "y": y}, vp=2000, vs=1000)
    model.set_ground(15)
    depth = 305 + np.add.outer(np.where(x > 750, 50, 0), 0 * y)
    model.add_horizon("moho", depth, vp=4000)
    close(model.surfaces["moho"], depth, 0)
    assert np.isnan(model["vp"][0, 0, 0]) and model["vp"][0, 16, 0] == 4000 and model["vp"][8, 16, 0] == 2000
    ray = ngspm.solve(model, (200, 300, 15), phase="PmS").ray_to((200, 300, 15))
    close(ray.time, 0.435, 1e-6)
    assert ray.pieces[0].tolist() == [0, 0] and ray.pieces[-1].tolist() == [1, 0]
    rays = ngspm.trace_rays(model, (200, 300), [(200, 300), (600, 300)], phases=["Pg", "PmP"]).to_xarray()
    close(rays.traveltime.sel(arrival="PmP")[0], np.hypot([0, 400], 580) / 2000, 1e-6)
    assert "traveltime_SmS" in ngspm.compute_tables(model, (200, 300), phases=["P", "SmS"])


def random_surfaces(random):
    """The ground and three horizons, which cross, and may have a cliff or a hole."""
    surfaces = [mean + random.uniform(10, 50) * np.sin(X / random.uniform(60, 250) + random.uniform(0, 6))
                for mean in (70, *np.sort(random.uniform(80, 330, 3)))]
    surfaces[random.integers(4)][random.integers(5, 25):] += random.uniform(0, 100)
    start = random.integers(25)
    surfaces[random.integers(1, 4)][start:start + random.integers(10)] = np.nan
    return surfaces


def stacked(surfaces):
    levels = [*np.where(np.isnan(surfaces), np.nan, np.fmax.accumulate(surfaces)).clip(0, DEPTH),
              DEPTH + 0 * X]
    for n in range(len(surfaces) - 1, 0, -1):
        levels[n] = np.where(np.isnan(levels[n]), levels[n + 1], levels[n])
    return levels


def straight_times(starts, ends, top, bottom, metric):
    """Infinite where the line leaves the layer, or crosses a part of it that has no thickness."""
    def holds(x, z):
        return (z >= np.interp(x, X, top) - 1e-6) & (z <= np.interp(x, X, bottom) + 1e-6)

    rows, columns = np.nonzero(np.outer(holds(*starts.T), holds(*ends.T)))
    start, path = starts[rows], ends[columns] - starts[rows]
    clear = np.ones(len(rows), bool)
    for x in np.arange(X[0], X[-1], 10):
        share = (x - start[:, 0]) / np.where(path[:, 0] == 0, 1e-30, path[:, 0])
        thick = x % 20 == 0 or np.interp(x, X, bottom - top) > 0
        clear &= (share <= 0) | (share >= 1) | (holds(x, start[:, 1] + share * path[:, 1]) & thick)
    times = np.full((len(starts), len(ends)), np.inf)
    times[rows[clear], columns[clear]] = np.sqrt(((path @ metric) * path).sum(1))[clear] + 1e-12
    return times


def shortest_paths(levels, metrics, source, receivers):
    """Through points 4 m apart on all the surfaces."""
    def times(starts, ends):
        return np.min([straight_times(starts, ends, *layer) for layer in zip(levels, levels[1:], metrics)], 0)

    points = np.concatenate([[source]] + [
        np.linspace((X[n], z[n]), (X[n + 1], z[n + 1]), int(np.hypot(20, z[n + 1] - z[n]) / 4) + 1)
        for z in levels[:-1] for n in range(len(X) - 1)])
    first = dijkstra(np.nan_to_num(times(points, points), posinf=0), indices=0)
    return (first[:, None] + times(points, receivers)).min(0)


@pytest.mark.parametrize("seed", range(6))
def test_random_layers_keep_to_the_shortest_paths(seed):
    random = np.random.default_rng(seed)
    surfaces, metrics = random_surfaces(random), []
    for _ in surfaces:
        turn = np.linalg.qr(random.normal(size=(2, 2)))[0]
        metrics.append(turn @ np.diag([1, random.uniform(0.5, 1)]) @ turn.T / random.uniform(1500, 5000) ** 2)
    fields = [{"m_xx": m[0, 0], "m_xz": m[0, 1], "m_zz": m[1, 1]} for m in metrics]
    model = ngspm.Model({"z": np.arange(0, DEPTH + 1, [20, 4][seed % 2]), "x": X}, **fields[0])
    model.set_ground(surfaces[0])
    for n in 1, 2, 3:
        model.add_horizon(f"h{n}", surfaces[n], **fields[n])
    along, shares = random.uniform(0, X[-1], 61), np.r_[np.zeros(21), random.uniform(0, 1, 40)]
    ground = np.interp(along, X, surfaces[0])
    source, *receivers = np.c_[along, ground + shares * (DEPTH - ground)]
    rays = list(map(ngspm.solve(model, source).ray_to, receivers))
    cell = 20 * max(np.linalg.eigvalsh(metric)[1] for metric in metrics) ** 0.5
    exact = shortest_paths(stacked(surfaces), metrics, source, np.array(receivers))
    errors = abs([ray.time for ray in rays] - exact) / cell
    assert errors.max() < 0.3 and errors.mean() < 0.03
    for ray in rays:
        assert ray.status == "ok"
        assert (ray.path[:, 1] > np.interp(ray.path[:, 0], X, surfaces[0]) - 1e-3).all()


def test_rays_find_the_point_where_a_shot_in_the_water_converts():
    """In flat cells the converted wave spreads from between the nodes of a dipping sea floor."""
    x, z = np.arange(15) * 3500.0, np.arange(31) * 500.0
    model = ngspm.Model({"x": x, "y": x, "z": z}, vp=1500, vs=0)
    model.add_horizon("seafloor", 3100 + np.add.outer(0.03 * x, 0.01 * x), vp=5000, vs=2800)
    random = np.random.default_rng(0)
    shots, receivers = random.uniform(7000, 42000, (2, 12, 2))
    rays = ngspm.trace_rays(model, np.c_[shots, np.full(12, 10)], np.c_[receivers, np.full(12, 9000)],
                            phases="P,cross=seafloor,S")
    for ray in rays:
        assert ray.status == "ok"

        def fermat(km):
            point = np.r_[1000 * km, 3100 + km @ (30, 10)]
            return np.linalg.norm(point - ray.path[0]) / 1500 + np.linalg.norm(point - ray.path[-1]) / 2800

        assert ray.path_time == pytest.approx(minimize(fermat, ray.path[0, :2] / 1000).fun, rel=2e-3)


@pytest.mark.parametrize("last_row, latitude, seconds", [(90, 69, 0.8), (90, 87, 0.8), (88.5, 81, 2)])
def test_rays_cross_a_pole_below_a_horizon(last_row, latitude, seconds):
    """In uniform shells a ray is three chords, which keep r sin(i) / v."""
    radius, inner, slow, fast = 6371.0, 5961.0, 8.0, 10.0
    axes = {"lon": np.arange(0, 360, 3.0), "lat": np.arange(-last_row, 91, 3.0),
            "z": np.arange(0, 1501, 25.0)}
    model = ngspm.Model(axes, earth=(radius, 0), vp=slow)
    model.add_horizon("d410", radius - inner, vp=fast)
    p = np.array([540.0, 560, 575])
    chords = [(radius, slow, 1), (inner, slow, -1), (inner, fast, 1)]
    degrees = sum(2 * sign * np.degrees(np.arccos(p * v / r)) for r, v, sign in chords)
    times = sum(2 * sign * np.sqrt((r / v) ** 2 - p ** 2) for r, v, sign in chords)
    rays = ngspm.trace_rays(model, (0, latitude, 0), [(180, 180 - latitude - arc, 0) for arc in degrees])
    assert [ray.time for ray in rays] == pytest.approx(times, abs=seconds)  # a row takes 42 s
    assert [ray.path_time for ray in rays] == pytest.approx(times, rel=0.01)
