import numpy as np
import pandas as pd
import pytest
import xarray as xr

import solargrid as sg
from solargrid.radiation import monthly_day_length, monthly_extraterrestrial


@pytest.fixture(scope="session")
def table():
    """A station table from clearness by station, or by (station, month). Unmeasured stations get sunshine."""

    def make(lat, lon, clearness=0.6, elevation=200.0, measured=True):
        lat, lon, elevation, measured = np.broadcast_arrays(
            np.array(lat, float, ndmin=1), lon, elevation, measured
        )
        clearness = np.broadcast_to(np.array(clearness, float, ndmin=1).T, (12, len(lat))).T
        columns = {
            "station": [f"s{i}" for i in range(len(lat))],
            "lat": lat,
            "lon": lon,
            "elevation_m": elevation,
        }
        frame = pd.DataFrame({name: np.repeat(values, 12) for name, values in columns.items()})
        frame["month"] = np.tile(np.arange(1, 13), len(lat))
        frame["ghi_kwh_m2_day"] = np.where(
            measured[:, None], clearness * monthly_extraterrestrial(lat), np.nan
        ).ravel()
        if not measured.all():
            frame["sunshine_h"] = ((clearness - 0.25) / 0.5 * monthly_day_length(lat)).ravel()
        return frame

    return make


@pytest.fixture(scope="session")
def scattered(table):
    """Stations in the flat Sahara under a smooth pattern with a little noise."""

    def make(count, seed=0, extra=lambda lat, lon: 0, **options):
        random = np.random.default_rng(seed)
        lat, lon = random.uniform(20, 25, count), random.uniform(-8, -2, count)
        pattern = 0.6 + 0.02 * np.sin(lat / 2) + 0.01 * np.cos(lon) + extra(lat, lon)
        return table(lat, lon, pattern[:, None] + random.normal(0, 0.006, (count, 12)), 300.0, **options)

    return make


@pytest.fixture(scope="session")
def sahara(scattered):
    return sg.fit(scattered(20))


@pytest.fixture(scope="session")
def raster():
    """A DataArray over the Sahara stations, from a function of latitude and longitude."""

    def make(function, name="extra"):
        lat, lon = np.arange(18, 27, 0.05), np.arange(-10, 0, 0.05)
        values = function(*np.meshgrid(lat, lon, indexing="ij"))
        coords = {"month": np.arange(1, 13)} if values.ndim == 3 else {}
        coords |= {
            "lat": ("lat", lat, {"units": "degrees_north"}),
            "lon": ("lon", lon, {"units": "degrees_east"}),
        }
        return xr.DataArray(values, coords, list(coords), name)

    return make


@pytest.fixture(scope="session")
def physical():
    """Assert that results at these latitudes are possible, and return their clearness."""

    def check(result):
        lat = result["lat"] if "lat" in result.coords else result["y"]
        top = xr.DataArray(monthly_extraterrestrial(lat.to_numpy()), dims=(lat.dims[0], "month"))
        assert all(np.isfinite(array).all() for array in result.data_vars.values())
        assert ((result["ghi"] >= 0) & (result["ghi"] <= top * 1.000001)).all()
        assert ((result["ghi_stderr"] > 0) | (top == 0)).all()
        return (result["ghi"] / top.where(top > 0)).transpose("month", ...).to_numpy()

    return check
