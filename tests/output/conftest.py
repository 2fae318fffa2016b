import numpy as np
import pandas as pd
import pytest

import solargrid as sg
from solargrid._atlas.dataset import Context, atlas_dataset
from solargrid._messages import phrase, serious
from solargrid._regions.grid import make_grid
from solargrid._regions.region import resolve_region
from solargrid._units import MONTH_WEIGHTS

NAMES = ["<b>x</b>", "$a_1$", "صنعاء", "서울"]


def _truth(lon, lat):
    """A field that is different in every direction and month, so that a flip or a shift shows."""
    month = np.arange(12).reshape(12, *[1] * np.ndim(lon))
    return 5 + 0.1 * month + np.sin(np.radians(lon) * 7) + 0.8 * np.sin(np.radians(lat) * 5)


def _stations(region):
    centre = region.geometry.representative_point()
    rows = [
        {"station": f"0{n}", "name": name, "lat": centre.y + n / 3, "lon": (centre.x + n + 180) % 360 - 180}
        | {"elevation_m": 10, "month": month, "sunshine_h": 30 if (n, month) == (0, 1) else 6}
        for n, name in enumerate(NAMES)
        for month in range(1, 13)
    ]
    return sg.estimate(sg.read_stations(pd.DataFrame(rows)), cloud=False)


def _make(region="Yemen", resolution=0.25, *, crs=None, monthly=True, field=_truth, **context):
    region = resolve_region(region)
    grid = make_grid(region, resolution, crs)
    whole = slice(0, grid.shape[0]), slice(0, grid.shape[1])
    ghi = np.where(grid.mask(whole), field(*grid.lonlat(whole)), np.nan)
    annual = np.tensordot(MONTH_WEIGHTS, ghi, 1)
    values = {"ghi": ghi, "ghi_stderr": ghi / 15} if monthly else {}
    values |= {"ghi_annual": annual, "ghi_annual_stderr": annual / 20}
    values = {name: array.astype("float32") for name, array in values.items()}
    return atlas_dataset(values, grid, Context(_stations(region), region, **context))


@pytest.fixture(scope="session")
def truth():
    return _truth


@pytest.fixture(scope="session")
def make_atlas():
    """An atlas of a known field, with a Context but without any fitting."""
    return _make


@pytest.fixture(scope="session")
def atlas():
    return _make(
        notes=(serious("test", phrase("A {what} problem.", what="<i>grave</i>")),),
        parameters={"range_km": np.float32(250), "none": np.nan},
    )


@pytest.fixture(scope="session")
def without_stations():
    return sg.fit().grid("Oman", 0.25)


@pytest.fixture(scope="session")
def written(atlas, tmp_path_factory):
    """The folder of ``atlas``, without plots. Tests only read it."""
    folder = tmp_path_factory.mktemp("written") / "out"
    sg.write_atlas(atlas, folder, plots=False)
    return folder
