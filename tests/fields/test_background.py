"""The bundled background."""

import numpy as np
import pandas as pd
import pytest
import rasterio

from solargrid._fields.background import background_field, background_setting
from solargrid._units import MONTH_WEIGHTS
from solargrid.radiation import monthly_extraterrestrial


def annual(lat, lon):
    return background_field().sample(lat, lon).T * monthly_extraterrestrial(np.ravel(lat)) @ MONTH_WEIGHTS


def test_it_is_physical_everywhere():
    lat, lon = np.linspace(-90, 90, 181), np.linspace(0, 360, 361)
    k, (error, _, snow) = background_field().sample_grid(lat, lon), background_setting().sample_grid(lat, lon)
    assert k.min() > 0.1 and k.max() < 0.87
    assert error.min() > 0.005 and error.max() < 0.08
    assert snow.min() >= 0 and snow.max() <= 1


def test_there_is_no_seam_between_tiles_or_at_the_date_line():
    steps = np.abs(
        np.diff(background_field().sample_grid(np.arange(-50, 70, 0.5), np.arange(-181, 179, 0.25)))
    )
    by_column = steps.mean(axis=(0, 1))
    assert (by_column[3::120] < 1.5 * (by_column[1::120] + by_column[5::120]) / 2).all()


def test_it_matches_the_global_solar_atlas(shared, rng):
    with rasterio.open(shared("grids/gsa_ghi_annual.tif")) as file:
        atlas = file.read(1)
    rows, columns = rng.permutation(np.argwhere(np.isfinite(atlas)))[:3000].T
    errors = annual(90 - rows / 4, columns / 4 - 180) / atlas[rows, columns] - 1
    assert abs(errors.mean()) < 0.005
    assert errors.std() < 0.03


@pytest.mark.parametrize("name", ["saudi", "oceania"])
def test_its_level_is_that_of_pyranometers_that_it_never_saw(shared, name):
    table = (
        pd.read_csv(shared(f"networks/{name}.csv")).groupby("station")[["lat", "lon", "ghi_mj_m2_day"]].mean()
    )
    errors = annual(table["lat"], table["lon"]) * 3.6 / table["ghi_mj_m2_day"] - 1
    assert np.sqrt((errors**2).mean()) < 0.05
