import numpy as np
import pytest
import rasterio

import solargrid as sg

BOX = (50.975, 33.975, 51.025, 34.025)
FINE = 1 / 1200


def hills(east, north):
    return 1000 + 300 * np.sin(east / 700 + np.cos(north / 900)) + 250 * np.cos(north / 500)


def uniform(lon, lat):
    return 3.5 + 0 * lat


@pytest.fixture(scope="module")
def atlas(synthetic):
    return synthetic(BOX, FINE, uniform)


@pytest.fixture(scope="module")
def shaded(atlas, dem):
    return sg.layers(atlas, "shaded,slope,pv", dem=dem(hills))


def test_a_flat_dem_changes_nothing_even_among_the_bundled_mountains(atlas, dem):
    flat = sg.layers(atlas, "shaded,slope", dem=dem(lambda east, north: 10))
    for name in ("ghi_shaded_monthly", "ghi_slope_monthly"):
        np.testing.assert_allclose(flat[name], atlas["ghi"], rtol=1e-5)


def test_shade_only_takes_away_and_most_in_winter(atlas, shaded):
    left = shaded["ghi_shaded_monthly"] / atlas["ghi"]
    assert left.max() <= 1 + 1e-6 and left.sel(month=12).min() < 0.6 < left.sel(month=6).min()
    assert (shaded["ghi_slope_monthly"] / atlas["ghi"]).sel(month=12).max() > 1.3
    assert (shaded["pvout_annual"] / sg.layers(atlas, "pv")["pvout_annual"]).min() < 0.85


def test_a_slope_toward_the_equator_is_the_tilt_layer(atlas, dem):
    both = sg.layers(
        atlas, "slope,tilt=15", dem=dem(lambda east, north: 4000 + north * np.tan(np.radians(15)))
    )
    np.testing.assert_allclose(both["ghi_slope_monthly"], both["tilt_15_monthly"], rtol=0.02)


def test_tiles_and_regions_leave_no_seams(atlas, shaded, dem):
    part = np.s_[7:40], np.s_[13:]
    cut = sg.layers(atlas.isel(y=part[0], x=part[1]), "shaded,slope,pv", dem=dem(hills))
    for name in cut:
        np.testing.assert_allclose(cut[name], shaded[name][..., part[0], part[1]], rtol=1e-5)


def test_a_coarse_cell_is_the_mean_over_its_area(synthetic, shaded, dem):
    coarse = sg.layers(synthetic(BOX, 15 * FINE, uniform), "shaded,slope,pv", dem=dem(hills))
    for name in ("ghi_shaded_monthly", "ghi_slope_monthly", "pvout_monthly"):
        np.testing.assert_allclose(coarse[name], shaded[name].coarsen(x=15, y=15).mean(), rtol=0.007)


def test_a_projected_dem_agrees_with_a_geographic_one(atlas, shaded, dem):
    """Its grid is turned by 3° against north."""
    other = sg.layers(atlas, "shaded,slope", dem=dem(hills, crs=32638, cell=80))
    for name in other:
        assert float(np.sqrt(((other[name] / shaded[name] - 1) ** 2).mean())) < 0.01


def test_a_projected_map_agrees_with_the_sites_on_it(synthetic, dem):
    terrain = dem(hills, crs=32638, cell=80)
    atlas = synthetic(BOX, "80m", uniform, crs="EPSG:32638")[["ghi", "ghi_annual"]].isel(
        x=np.s_[20:40], y=np.s_[20:40]
    )
    mapped = (sg.layers(atlas, "slope", dem=terrain)["ghi_slope_annual"] / atlas["ghi_annual"])[::6, ::6]
    lon, lat = rasterio.warp.transform(
        32638, 4326, *(axis.ravel() for axis in np.meshgrid(mapped.x, mapped.y))
    )
    at = sg.sites(
        sg.fit(dem=terrain),
        mapped.to_dataframe("a").assign(lat=lat, lon=lon)[["lat", "lon"]].reset_index(drop=True),
        layers="slope",
    )
    ratio = (at["ghi_slope_annual_kwh_m2_day"] / at["ghi_annual_kwh_m2_day"])[::12]
    assert np.corrcoef(ratio, mapped.to_numpy().ravel())[0, 1] > 0.99


def test_hills_outside_the_region_cast_shadows_into_it(atlas, dem):
    ridge = dem(lambda east, north: 1500.0 * (north < -4000))
    left = (sg.layers(atlas, "shaded", dem=ridge)["ghi_shaded_monthly"] / atlas["ghi"]).sel(month=12)
    assert left[-1].max() < 0.4 and left[0].min() > 0.9


def test_land_that_the_dem_lacks_is_open_and_is_pointed_out(atlas, dem):
    with pytest.warns(sg.SolargridWarning, match="does not cover the whole atlas"):
        half = sg.layers(atlas, "shaded", dem=dem(hills)[:, :120])["ghi_shaded_annual"]
    np.testing.assert_allclose(half[:, 32:], atlas["ghi_annual"][:, 32:], rtol=1e-5)
    assert half[:, :28].min() < 3.2


@pytest.mark.parametrize("name", ["shaded", "slope"])
def test_the_bundled_heights_are_refused(atlas, name):
    with pytest.raises(sg.InputError, match=r"needs a DEM.*Copernicus"):
        sg.layers(atlas, name)


def test_the_dem_of_the_fit_is_used_and_its_loss_is_noticed(dem, tmp_path):
    dem(hills).rio.to_raster(tmp_path / "dem.tif")
    atlas = sg.fit(dem=tmp_path / "dem.tif").grid(BOX, 5 * FINE)
    sg.write_atlas(atlas, tmp_path / "out", plots=False, layers=["shaded", "pv=20"])
    with rasterio.open(tmp_path / "out" / "pvout_annual.tif") as raster:
        written = raster.read(1)
        assert raster.units[0] == "kWh/kWp/day"
    stored = sg.read_atlas(tmp_path / "out")
    np.testing.assert_allclose(
        sg.layers(stored, "pv=20", dem=tmp_path / "dem.tif")["pvout_annual"], written, rtol=1e-5
    )
    with pytest.warns(sg.SolargridWarning, match="without terrain shade"):
        assert sg.layers(stored, "pv=20")["pvout_annual"].mean() > 1.02 * written.mean()
