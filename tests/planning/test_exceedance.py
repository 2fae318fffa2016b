import numpy as np
import pytest
import shapely
import xarray as xr
from scipy import stats

import solargrid as sg


@pytest.fixture(scope="module")
def atlas(synthetic):
    return synthetic("Yemen", 0.1, context=True)


def test_is_the_normal_tail(atlas):
    probability = sg.exceedance(atlas, 5.6)
    np.testing.assert_allclose(probability, stats.norm.sf(5.6, atlas.ghi_annual, 0.3), atol=1e-6)
    assert (probability.rio.crs, probability.rio.transform()) == (atlas.rio.crs, atlas.rio.transform())
    july = sg.exceedance(atlas, 18, units="mj", month=7)
    np.testing.assert_allclose(july, stats.norm.sf(5, atlas.ghi.sel(month=7), 0.4), atol=1e-6)


def test_areas_agree_with_zones(atlas):
    country = sg.zones(atlas, atlas.encoding["solargrid"].region.geometry, threshold=5.6).iloc[0]
    areas = sg.exceedance(atlas, 5.6).attrs
    assert areas["mapped_km2"] == pytest.approx(country["area_km2"], rel=1e-4)
    assert areas["likely_km2"] == pytest.approx(country["area_above_km2"], rel=1e-4)
    assert 0 < areas["very_likely_km2"] < areas["likely_km2"]


def test_no_error_gives_certainty(synthetic):
    atlas = synthetic((0, 80, 2, 81), 1, lambda lon, lat: lon - 0.5, monthly=False)
    atlas["ghi_annual_stderr"][:] = 0
    assert sg.exceedance(atlas, 0).to_numpy().tolist() == [[0, 1]]


def test_elevation_limits(atlas):
    sanaa, tihama = {"x": 44.2, "y": 15.4}, {"x": 43.1, "y": 14.8}  # about 2,250 m and 50 m
    low, high = sg.exceedance(atlas, 5.6, max_elevation=1500), sg.exceedance(atlas, 5.6, min_elevation=1500)
    assert low.sel(sanaa, method="nearest").isnull() and low.sel(tihama, method="nearest").notnull()
    assert high.sel(sanaa, method="nearest").notnull() and high.sel(tihama, method="nearest").isnull()
    assert low.eligible_km2 + high.eligible_km2 == pytest.approx(low.mapped_km2, rel=1e-3)


def test_own_elevation_grid(synthetic):
    atlas = synthetic((44, 14, 46, 15), 0.1)
    lon, lat = np.arange(43, 47, 0.05), np.arange(16, 13, -0.05)
    dem = xr.DataArray(np.tile(1000 * (lon - 43), (len(lat), 1)), {"y": lat, "x": lon}).rio.write_crs(4326)
    kept = sg.exceedance(atlas, 5.6, max_elevation=2000, dem=dem).notnull()
    assert (kept == (kept.x < 45)).all()


def test_exclusions_blank_the_cells_they_overlap_and_no_others(atlas):
    on_cell_edges, tiny = shapely.box(47, 15, 48, 16), shapely.Point(45.05, 15.05).buffer(0.001)
    whole, limited = sg.exceedance(atlas, 5.6), sg.exceedance(atlas, 5.6, exclude=[on_cell_edges, tiny])
    assert whole.count() - limited.count() == 101
    assert limited.sel(x=slice(47, 48), y=slice(16, 15)).isnull().all()
    assert limited.fillna(whole).equals(whole)


def test_useless_limits_are_pointed_out(atlas):
    with pytest.warns(sg.SolargridWarning, match="No exclusion polygon overlaps"):
        sg.exceedance(atlas, 5.6, exclude=shapely.box(0, 0, 1, 1))
    with pytest.warns(sg.SolargridWarning, match="every cell"):
        sg.exceedance(atlas, 5.6, min_elevation=6000)


@pytest.mark.parametrize("tool", [sg.exceedance, lambda atlas, t, **o: sg.zones(atlas, threshold=t, **o)])
@pytest.mark.parametrize(
    ("threshold", "units", "advice"),
    [
        (21, "kwh", "--units mj"),
        (240, "kwh", "--units w"),
        (2190, "kwh", "kWh/m²/year, give 6 "),
        (6, "mj", "--units kwh"),
        (20, "w", "--units mj"),
        (-1, "kwh", "not an amount"),
        (float("nan"), "kwh", "not an amount"),
    ],
)
def test_a_threshold_in_another_unit_is_refused(atlas, tool, threshold, units, advice):
    with pytest.raises(sg.InputError, match=advice):
        tool(atlas, threshold, units=units)


def test_a_threshold_that_is_merely_low_or_high_is_accepted(atlas):
    assert sg.exceedance(atlas, 1).min() == 1
    assert sg.exceedance(atlas, 10).max() < 1e-9


@pytest.mark.parametrize(
    "options", [{"month": 13}, {"min_elevation": 9, "max_elevation": 1}, {"dem": "a.tif"}]
)
def test_bad_options(atlas, options):
    with pytest.raises(sg.InputError):
        sg.exceedance(atlas, 5.6, **options)
