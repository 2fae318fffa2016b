import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import xarray as xr

import solargrid as sg
from solargrid._atlas import model as model_module
from solargrid._kriging.tuned import TunedPredictor


def assert_equals_predict(model, atlas, rtol):
    rows, columns = np.nonzero(np.isfinite(atlas["ghi_annual"].to_numpy()))
    chosen = np.random.default_rng(0).choice(len(rows), 300)
    cells = atlas.isel(
        y=xr.DataArray(rows[chosen], dims="station"), x=xr.DataArray(columns[chosen], dims="station")
    )
    lon, lat = pyproj.Transformer.from_crs(atlas.rio.crs, 4326, always_xy=True).transform(
        cells["x"], cells["y"]
    )
    for name, expected in model.predict(lat, lon).items():
        np.testing.assert_allclose(cells[name].transpose("station", ...), expected, rtol=rtol)


@pytest.mark.parametrize("options", [{"resolution": 0.1}, {"resolution": "10km", "crs": "EPSG:32638"}])
def test_a_cell_holds_the_prediction_at_its_centre(tables, options):
    model = sg.fit(tables / "yemen_stations.csv", model="berlyand")
    assert_equals_predict(model, model.grid("Yemen", **options), 3e-6)


@pytest.mark.parametrize("gaps", [0, 0.1])
@pytest.mark.parametrize("count", [30, 400])
def test_tuned_maps_stay_within_1e_4_of_float64(scattered, monkeypatch, count, gaps):
    monkeypatch.setattr(model_module, "_SMALL_JOB", 0)
    model = sg.fit(scattered(count, measured=np.arange(count) % 3 == 0).sample(frac=1 - gaps, random_state=0))
    assert isinstance(model._default_engine(1).interpolator, TunedPredictor)
    assert_equals_predict(model, model.grid((-8, 22, -2, 22.6), 0.01), 1e-4)


def test_a_covariance_too_delicate_for_float32_gets_float64(scattered):
    model = sg.fit(
        scattered(40), covariance={"family": "gaussian", "range_km": 900, "sill": 0.01, "nugget": 0}
    )
    assert not isinstance(model._default_engine(10**9).interpolator, TunedPredictor)


@pytest.mark.parametrize(("name", "without"), [("berlyand", []), ("auto", []), ("auto", ["ghi_w_m2"])])
def test_pykrige_gives_the_same_yemen_atlas(tables, name, without):
    model = sg.fit(pd.read_csv(tables / "yemen_stations.csv").drop(columns=without), model=name)
    grid = model_module.map_grid(None, "Yemen", 0.2, None)
    mappers = [model._prepare(grid, engine, {})[0] for engine in ("solargrid", "pykrige")]
    places = mappers[0].grids.at(*np.random.default_rng(0).uniform([12, 42], [19, 54], (200, 2)).T)
    for ours, theirs in zip(*(mapper.surface(places).values() for mapper in mappers), strict=True):
        np.testing.assert_allclose(theirs, ours, rtol=0, atol=1e-9)
    xr.testing.assert_allclose(
        model.grid("Yemen", 0.2, engine="pykrige"), model.grid("Yemen", 0.2), rtol=0, atol=1e-6
    )


def test_pykrige_refuses_what_it_cannot_express(scattered):
    with pytest.raises(sg.InputError, match=r"several kinds of station.*measured, angstrom"):
        sg.fit(scattered(8, measured=np.arange(8) < 3)).grid(engine="pykrige")


@pytest.mark.parametrize("chunks", [16, {"y": 20, "x": -1}, "auto"])
def test_a_lazy_atlas_equals_the_eager_one(sahara, chunks):
    pytest.importorskip("dask")
    lazy = sahara.grid("Mali", 0.3, chunks=chunks)
    assert all(array.chunks for array in lazy.data_vars.values())
    xr.testing.assert_allclose(lazy.compute(), sahara.grid("Mali", 0.3), rtol=1e-6)


def test_rioxarray_writes_a_raster_with_nodata(sahara, tmp_path):
    atlas = sahara.grid("Mali", 1)
    for array in (atlas["ghi"], sg.exceedance(atlas, 6)):
        array.rio.to_raster(tmp_path / "map.tif")
        with rasterio.open(tmp_path / "map.tif") as raster:
            assert np.isnan(raster.nodata)
            assert raster.crs.to_epsg() == 4326


def test_what_would_not_fit_in_memory_is_refused_with_a_remedy(sahara):
    with pytest.raises(sg.InputError, match="chunks='auto'"):
        sahara.grid("Mali", 0.001)


def test_a_region_far_from_every_station_gets_a_warning(sahara):
    with pytest.warns(sg.SolargridWarning, match="No station is within"):
        sahara.grid("Kenya", 1)
