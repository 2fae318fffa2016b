import calendar

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import solargrid as sg
from solargrid._atlas.dataset import context_of
from solargrid._plot.scales import colour_limits, isoline_levels


@pytest.mark.parametrize(
    ("region", "resolution", "crs"),
    [("Yemen", 0.1, None), ("Yemen", "10km", "EPSG:32638"), ("Fiji", 0.02, None)],
)
def test_lines_lie_where_the_field_has_their_level(make_atlas, truth, tmp_path, region, resolution, crs):
    atlas = make_atlas(region, resolution, crs=crs)
    sg.write_atlas(atlas, tmp_path, plots=False, units="mj")
    inside = context_of(atlas).region.geometry.buffer(1e-3)
    for layer in ("annual", "monthly"):
        lines = gpd.read_file(tmp_path / "isolines.gpkg", layer=layer)
        assert lines.crs == (crs or "EPSG:4326")
        assert set(lines["unit"]) == {"MJ/m²/day"}
        assert lines["level"].nunique() >= 5
        for line in lines.to_crs(4326).itertuples():
            months = 3.6 * truth(*shapely.get_coordinates(line.geometry).T)
            field = (
                months[line.month - 1] if layer == "monthly" else np.average(months, 0, calendar.mdays[1:])
            )
            assert np.abs(field - line.level).max() < 0.06  # in the half cell along the border
            assert np.median(np.abs(field - line.level)) < 0.02
            assert inside.covers(line.geometry)
    assert set(lines["month"]) == set(range(1, 13))


def test_lines_reach_the_border(make_atlas, tmp_path):
    atlas = make_atlas((40, 10, 50, 20), 1, field=lambda lon, lat: np.stack([lat / 3] * 12))
    sg.write_atlas(atlas, tmp_path, plots=False)
    lines = gpd.read_file(tmp_path / "isolines.gpkg", layer="annual").set_index("level")
    np.testing.assert_allclose(lines.geometry[5.0].bounds, (40, 15, 50, 15), atol=1e-5)


def test_a_flat_field_has_layers_but_no_lines(make_atlas, tmp_path):
    noise = np.random.default_rng(0).normal
    sg.write_atlas(make_atlas(field=lambda lon, lat: noise(5, 1e-6, (12, *lon.shape))), tmp_path, plots=False)
    for layer in ("annual", "monthly"):
        assert pyogrio.read_info(tmp_path / "isolines.gpkg", layer=layer)["features"] == 0


@given(low=st.floats(0, 400), share=st.floats(1e-3, 10))
def test_any_range_gets_a_few_even_levels_inside_its_colour_scale(low, share):
    high = low + share * max(low, 0.01)
    levels = isoline_levels(np.linspace(low, high, 1000)[None], 13)
    bottom, top = colour_limits(low, high)
    assert 5 <= len(levels) <= 14
    assert bottom - 1e-9 <= low < levels[0] < levels[-1] < high <= top + 1e-9
    np.testing.assert_allclose(np.diff(levels), levels[1] - levels[0], rtol=1e-3)
