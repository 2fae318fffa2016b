"""The bundled background."""

import numpy as np
import pandas as pd
from scipy.ndimage import map_coordinates

from solargrid._bundled import bundled
from solargrid._fields.background import background_field
from solargrid.radiation import monthly_extraterrestrial


def test_background_is_scipys_b_spline(rng):
    nodes = np.load(bundled("reference/background.npz"))["clearness_per_10000"] / 1e4
    lat, lon = rng.uniform(-80, 80, 300), rng.uniform(-360, 360, 300)
    where = [(lat + 90) / 3, (lon + 180) / 3]
    expected = [map_coordinates(month, where, prefilter=False, mode="grid-wrap") for month in nodes]
    np.testing.assert_allclose(background_field().sample(lat, lon), expected, atol=1e-6)


def test_background_is_physical_and_smooth_everywhere():
    k = background_field().sample_grid(np.linspace(-90, 90, 361), np.linspace(0, 360, 721))
    assert k.min() > 0.1 and k.max() < 0.86
    assert max(np.abs(np.diff(k, axis=axis)).max() for axis in (1, 2)) < 0.05


def test_background_follows_saudi_pyranometers(shared):
    table = pd.read_csv(shared("networks/saudi.csv")).dropna(subset="ghi_mj_m2_day")
    rows, month = np.arange(len(table)), table.month.to_numpy() - 1
    measured = table.ghi_mj_m2_day / 3.6 / monthly_extraterrestrial(table.lat)[rows, month]
    guess = background_field().sample(table.lat, table.lon)[month, rows]
    assert np.corrcoef(guess, measured)[0, 1] > 0.5
    assert 1 < guess.mean() / measured.mean() < 1.2
