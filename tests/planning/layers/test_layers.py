import numpy as np
import pandas as pd
import pytest
import rasterio

import solargrid as sg
from solargrid._planning.layers.plan import Plan

BOX = (50, 31, 53, 34)
ALL = ["diffuse", "beam", "tilt=30", "best-tilt", "seasons"]


def test_layers_add_up_and_keep_the_grid(synthetic, tmp_path):
    atlas = synthetic("Yemen", 0.25)
    result = sg.layers(atlas, ALL)
    np.testing.assert_allclose(result.diffuse_monthly + result.beam_monthly, atlas.ghi, rtol=1e-6)
    np.testing.assert_allclose(result.diffuse_annual + result.beam_annual, atlas.ghi_annual, rtol=1e-6)
    assert (result.best_tilt.isnull() == atlas.ghi_annual.isnull()).all()
    assert not (result.best_tilt_annual < result.tilt_30_annual - 1e-4).any()
    assert result.best_tilt.units == "degree"
    assert (result.rio.crs, result.rio.transform()) == (atlas.rio.crs, atlas.rio.transform())
    result.to_netcdf(tmp_path / "layers.nc")


def test_seasons_are_the_isfahan_papers(tables, synthetic):
    atlas = synthetic(BOX, 1)
    atlas["ghi"][:] = (
        pd.read_csv(tables / "isfahan_published_mj_m2_day.csv")["ghi"].to_numpy()[:, None, None] / 3.6
    )
    layer = sg.layers(atlas, "seasons")["ghi_seasonal"][:, 0, 0]
    assert layer.sel(season="January-March") * 3.6 == pytest.approx(
        (31 * 13.4 + 28 * 16.01 + 31 * 19.86) / 90
    )
    # The paper's means for the province. December to February would give the city 14.3 for winter.
    assert layer.values.ravel() * 3.6 == pytest.approx([16.91, 27.37, 27.04, 15.93], rel=0.07)


def test_a_projected_atlas_uses_each_cells_latitude(synthetic):
    def best(crs, resolution):
        atlas = synthetic(BOX, resolution, lambda lon, lat: 3 + 0 * lat, crs=crs)
        return float(sg.layers(atlas, "tilt=40").tilt_40_annual.mean())

    assert best("EPSG:32639", "10km") == pytest.approx(best(None, 0.1), rel=0.002)


def test_lazy_and_upside_down_atlases_give_the_same(synthetic):
    atlas = synthetic(BOX, 0.25)
    other = atlas.sortby("y").transpose("x", "month", "y").chunk(x=5, y=7)
    np.testing.assert_allclose(
        sg.layers(other, "best-tilt").best_tilt, sg.layers(atlas, "best-tilt").best_tilt
    )


def test_the_published_split_is_the_libyan_papers(synthetic):
    atlas = synthetic(BOX, 1, lambda lon, lat: 3 + 0 * lat)
    ghi = atlas["ghi"].to_numpy()[:, 0, 0]
    share = sg.radiation.diffuse_fraction(ghi / sg.radiation.monthly_extraterrestrial(atlas["y"][0]))
    diffuse = sg.layers(atlas, "diffuse", split="published")["diffuse_monthly"][:, 0, 0]
    np.testing.assert_allclose(diffuse, ghi * share, rtol=1e-4)
    with pytest.raises(sg.InputError, match="auto or published"):
        sg.layers(atlas, "diffuse", split="erbs")


@pytest.mark.parametrize(
    "name", ["tilt", "tilt=91", "tilt=-20", "tilt=nan", "dni=3", "pv=x", "", "tilt=22,5"]
)
def test_bad_names_are_refused_at_once(name):
    with pytest.raises(sg.InputError, match=r"(?i)layer"):
        Plan.of([name])


def test_names_are_forgiving_and_an_empty_atlas_gives_empty_layers(synthetic):
    names = ["Best_Tilt, tilt=22.5", "tilt = latitude", "PV=20°, pv, dni, variability"]
    result = sg.layers(synthetic(BOX, 1) * np.nan, names)
    assert {
        "best_tilt",
        "tilt_22_5_annual",
        "tilt_latitude_monthly",
        "pvout_20_annual",
        "pvout_annual",
    } <= set(result)
    assert all(layer.isnull().all() for layer in result.values())


@pytest.mark.parametrize("stem", ["pvout", "dni"])
def test_the_standard_error_is_the_maps_carried_through_and_the_models_own(yemen, stem):
    atlas = yemen.grid((44, 15, 45, 16), 0.5)
    error = atlas["ghi_annual_stderr"] / atlas["ghi_annual"]
    name = stem.removesuffix("out")
    low, high = (sg.layers(atlas.assign(ghi=atlas["ghi"] * (1 + side * error)), name) for side in (-0.5, 0.5))
    own = sg.layers(atlas.assign(ghi_annual_stderr=0 * error), name)[f"{stem}_annual_stderr"]
    expected = np.hypot(high[f"{stem}_annual"] - low[f"{stem}_annual"], own)
    np.testing.assert_allclose(sg.layers(atlas, name)[f"{stem}_annual_stderr"], expected, rtol=0.05)
    assert (own > 0).all()


def test_variability_says_that_it_is_a_default(synthetic):
    with pytest.warns(sg.SolargridWarning, match="default for the climate"):
        layer = sg.layers(synthetic(BOX, 1), "variability")["ghi_variability"]
    assert layer.units == "%" and "default" in layer.long_name and ((layer > 1) & (layer < 6)).all()


def test_annual_atlas_is_refused(synthetic):
    with pytest.raises(sg.InputError, match="12 months"):
        sg.layers(synthetic(BOX, 1, monthly=False), "beam")


def test_written_layers_convert_radiation_but_not_degrees(synthetic, tmp_path):
    atlas = synthetic(BOX, 0.25)
    sg.write_atlas(atlas, tmp_path, units="mj", plots=False, layers=["best-tilt"])
    expected = sg.layers(atlas, "best-tilt")
    for name, factor in (("best_tilt", 1), ("best_tilt_annual", 3.6)):
        with rasterio.open(tmp_path / f"{name}.tif") as raster:
            np.testing.assert_allclose(raster.read(1), expected[name] * factor, rtol=1e-6)
