import numpy as np
import pandas as pd
import pytest
import rasterio

import solargrid as sg
from solargrid._planning.layers import layer_function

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


def test_seasons_are_the_isfahan_papers(tables):
    ghi = pd.read_csv(tables / "isfahan_published_mj_m2_day.csv")["ghi"].to_numpy() / 3.6
    layer = layer_function(["seasons"], None)(ghi[:, None, None], np.array([[32.6]]))["ghi_seasonal"]
    assert layer.bands[0] == "January-March"
    assert layer.values[0, 0, 0] * 3.6 == pytest.approx((31 * 13.4 + 28 * 16.01 + 31 * 19.86) / 90)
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


def test_measured_diffuse_calibrates_the_split(shared):
    stations = sg.read_stations(shared("networks/saudi.csv"))
    ghi, lat = stations.ghi.to_numpy().T[:, None], stations.lat.to_numpy()[None]

    def bias(calibration):
        diffuse = layer_function(["diffuse"], calibration)(ghi, lat)["diffuse_monthly"].values[:, 0].T
        return np.nanmean(diffuse - stations.dhi.to_numpy()) / float(stations.dhi.mean())

    assert bias(None) < -0.2
    assert abs(bias(stations.isel(station=slice(None, None, 5)))) < 0.06


@pytest.mark.parametrize("name", ["tilt", "tilt=91", "tilt=-20", "tilt=nan", "dni", "", "tilt=22,5"])
def test_bad_names_are_refused_at_once(name):
    with pytest.raises(sg.InputError, match=r"(?i)layer"):
        layer_function([name], None)


def test_names_are_forgiving():
    derive = layer_function(["Best_Tilt, tilt=22.5", "tilt = latitude"], None)
    result = derive(np.full((12, 2, 3), np.nan), np.zeros((2, 3)))
    assert {"best_tilt", "tilt_22_5_annual", "tilt_latitude_monthly"} <= set(result)
    assert all(np.isnan(layer.values).all() for layer in result.values())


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
