import base64
import zlib

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from solargrid._plot.maps.quantities import quantity_of
from solargrid._report import packing
from solargrid._units import KWH


def packed(**maps):
    overview = xr.Dataset({name: (("month", "y", "x")[-v.ndim :], v) for name, v in maps.items()})
    return packing.packed_maps(overview, {name: quantity_of(overview[name], KWH) for name in maps})


def unpacked(stored, shape):
    """As the module's docstring describes the format."""
    content = np.frombuffer(zlib.decompress(base64.b64decode(stored["data"])), "u1").astype(int)
    known = content[: np.prod(shape)].reshape(shape).astype(bool)
    low, high = content[known.size :].reshape(len(stored["limits"]), 2, -1).swapaxes(0, 1)
    unsigned = low + 256 * high
    values = np.full((len(low), *shape), np.nan)
    values[:, known] = np.where(unsigned % 2, -(unsigned + 1) // 2, unsigned // 2).cumsum(axis=1)
    return (values + stored["offset"]) * stored["step"]


@given(seed=st.integers(0, 99), level=st.floats(-5, 13), spread=st.floats(0, 2))
def test_a_value_comes_back_as_it_would_be_printed(seed, level, spread):
    random = np.random.default_rng(seed)
    values = np.where(random.random((7, 9)) < 0.3, np.nan, random.normal(level, spread + 1e-4, (12, 7, 9)))
    np.testing.assert_allclose(
        unpacked(packed(ghi=values)["ghi"], (7, 9)).round(2), values.round(2), atol=1e-9
    )


def test_large_maps_are_averaged_to_fit_and_radiation_last(monkeypatch):
    monkeypatch.setattr(packing, "BUDGET", 60_000)
    values = np.random.default_rng(0).normal(5, 0.3, (12, 60, 60))
    found = packed(ghi=values, beam_monthly=values)
    block = found["beam_monthly"]["block"]
    assert (found["ghi"]["block"], block > 1) == (1, True)
    assert sum(len(each["data"]) for each in found.values()) <= 80_000
    corner = unpacked(found["beam_monthly"], (-(-60 // block),) * 2)[:, 0, 0]
    assert corner == pytest.approx(values[:, :block, :block].mean(axis=(1, 2)), abs=0.005)
