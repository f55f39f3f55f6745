"""ngspm.torch, against PyTorch's own derivatives of closed forms."""
import ngspm
import ngspm.torch
import numpy as np
import pytest
import torch

Z, X = np.arange(0, 1001, 10.0), np.arange(0, 2001, 10.0)
MODEL = ngspm.Model({"z": Z, "x": X})


def leaf(values):
    return torch.tensor(values, dtype=torch.float64, requires_grad=True)


def agree(ours, theirs, leaves, share):
    weights = torch.linspace(1, 2, ours.numel(), dtype=ours.dtype).reshape(ours.shape)
    torch.testing.assert_close(ours, theirs, rtol=1e-3, atol=1e-5)
    for found, expected in zip(*(torch.autograd.grad((weights * times).sum(), leaves)
                                 for times in (ours, theirs))):
        assert (found - expected).norm() < share * expected.norm()


def test_a_rising_speed_by_its_parameters_and_both_ends():
    top, rise = leaf(2000.0), leaf(0.8)
    sources, receivers = leaf([[305, 120], [1700, 600]]), leaf([[1500, 33], [900, 700], [100, 800]])
    ours = ngspm.torch.traveltimes(MODEL, sources, receivers, vp=top + rise * torch.tensor(Z)[:, None])
    speeds = (top + rise * sources[:, 1:]) * (top + rise * receivers[:, 1])
    theirs = torch.acosh(1 + (rise * torch.cdist(sources, receivers)) ** 2 / 2 / speeds) / rise
    agree(ours, theirs, [top, rise, sources, receivers], 0.01)


def test_whole_maps_of_an_elliptic_rock():
    speed, thomsen = leaf(3000.0), leaf(0.2)
    ours = ngspm.torch.traveltimes(MODEL, [(705, 405)], vp=speed, epsilon=thomsen, delta=thomsen)
    x, z = torch.tensor(X - 705), torch.tensor(Z - 405)[:, None]
    agree(ours, torch.sqrt(x ** 2 / (1 + 2 * thomsen) + z ** 2)[None] / speed, [speed, thomsen], 0.01)


def test_positions_on_the_earth_count_in_degrees():
    model = ngspm.Model({"lat": np.arange(70, 39.9, -0.25), "lon": np.arange(0, 40, 0.25)}, earth=(6371, 0),
                        velocity=4)
    source, receiver = leaf([[5.1, 60.1]]), leaf([[31, 48]])
    (a, b), (c, d) = torch.deg2rad(source[0]), torch.deg2rad(receiver[0])
    arc = torch.acos(b.sin() * d.sin() + b.cos() * d.cos() * (a - c).cos())
    agree(ngspm.torch.traveltimes(model, source, receiver), (6371 * arc / 4).reshape(1, 1),
          [source, receiver], 0.01)


def test_an_optimiser_fits_picks_in_single_precision():
    model = ngspm.Model({"z": Z[::5], "x": X[::5]})
    change = torch.zeros(model.shape, requires_grad=True)
    receivers = np.array([(2000, z) for z in range(0, 1001, 100)])
    observed = torch.tensor(np.hypot(2000, receivers[:, 1] - 500) / 2200, dtype=torch.float32)
    optimiser = torch.optim.LBFGS([change], line_search_fn="strong_wolfe")

    def misfit():
        optimiser.zero_grad()
        times = ngspm.torch.traveltimes(model, [(0, 500)], receivers, vp=2000 * torch.exp(change.mean()))
        loss = (((times - observed) / 0.01) ** 2).sum()
        loss.backward()
        return loss

    optimiser.step(misfit)
    assert abs(2000 * change.mean().exp() - 2200) < 1


def test_a_tensor_that_a_horizon_overrides_is_refused():
    model = ngspm.Model({"z": Z, "x": X}, vp=2000)
    model.add_horizon("base", 505, vp=4000)
    with pytest.raises(ngspm.Error, match="horizon"):
        ngspm.torch.traveltimes(model, [(0, 0)], [(900, 0)], vp=leaf(2000.0))
