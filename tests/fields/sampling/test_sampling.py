"""Points, grids, tiles, crops, copies and threads all give one answer."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import from_origin
from rasterio.windows import Window

from solargrid._fields.background import background_field
from solargrid._fields.cloud import cloud_field
from solargrid._fields.covariate import covariate_field
from solargrid._fields.sampling.gaps import fill
from solargrid._fields.sea import sea_field
from solargrid._fields.terrain import elevation_field

NAMES = ["elevation", "background", "sea", "yemen", "dem", "utm", "netcdf", "covariate"]


@pytest.fixture(scope="module")
def fields(tmp_path_factory, geotiff, monthly):
    """Each reaches at least part of 12-18°N, 43-50°E."""
    rng, folder = np.random.default_rng(1), tmp_path_factory.mktemp("fields")
    heights = rng.uniform(0, 3000, (600, 700)).astype("f4")
    heights[100:400, 200:450] = np.nan
    lat, lon = 17.995 - np.arange(600) / 100, 43.005 + np.arange(700) / 100
    monthly(heights[None], lat, lon).to_netcdf(
        folder / "dem.nc", encoding={"cld": {"chunksizes": (1, 90, 70)}}
    )
    coarse = monthly(heights[::10, ::10] * rng.random((12, 1, 1)), lat[::10], lon[::10])
    return {
        "elevation": elevation_field(),
        "background": background_field(),
        "sea": sea_field(),
        "yemen": cloud_field("yemen", [], []),
        "dem": elevation_field(geotiff(folder / "dem.tif", heights, from_origin(43, 18, 0.01, 0.01))),
        "utm": elevation_field(
            geotiff(folder / "utm.tif", heights, from_origin(3e5, 2e6, 1e3, 1e3), "EPSG:32638")
        ),
        "netcdf": elevation_field(folder / "dem.nc"),
        "covariate": covariate_field(coarse),
    }


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, atol=2e-6 * np.nanmax(np.nan_to_num(expected), initial=1))


boxes = st.tuples(st.floats(40, 50), st.floats(10, 18), st.floats(0.01, 6), st.floats(0.01, 6))


@pytest.mark.parametrize("name", NAMES)
@given(box=boxes, shape=st.tuples(st.integers(1, 70), st.integers(1, 70)))
def test_grid_points_and_crop_agree(fields, name, box, shape):
    west, south, width, height = box
    field = fields[name]
    lat, lon = np.linspace(south + height, south, shape[0]), np.linspace(west, west + width, shape[1])
    grid = field.sample_grid(lat, lon)
    assert grid.dtype == np.float32 and grid.shape == (field.bands, *shape)
    close(grid, field.sample(lat[:, None], lon - 360).reshape(grid.shape))
    part = field.crop((west, south, west + width, south + height))
    close(part.sample_grid(lat, lon), grid)
    close(part.sample(lat[0], lon), grid[:, 0])


@pytest.mark.parametrize("name", NAMES)
def test_tiles_from_threads_of_a_copy_equal_the_whole(fields, name, monkeypatch):
    monkeypatch.setattr("solargrid._fields.sampling.gridded._GRID_BATCH", 5000)
    monkeypatch.setattr("solargrid._fields.sampling.cells.CACHE_BYTES", 0)
    copy = pickle.loads(pickle.dumps(fields[name]))
    lat, lon = np.linspace(11, 19, 160), np.linspace(42, 51, 150)
    with ThreadPoolExecutor(4) as pool:
        tiles = list(pool.map(lambda rows: copy.sample_grid(rows, lon), np.split(lat, 16)))
    close(np.concatenate(tiles, axis=1), fields[name].sample_grid(lat, lon))


@pytest.mark.parametrize("name", NAMES)
def test_no_points_and_unknown_points(fields, name):
    field = fields[name]
    assert field.sample([], []).shape == (field.bands, 0)
    assert field.sample_grid([], [45]).shape == (field.bands, 0, 1)
    assert field.covers([np.nan, 17.5, 17.5], [45, np.inf, 44]).tolist() == [False, False, True]


@pytest.mark.parametrize(
    "bounds", [(170, 60, 195, 70), (170, 60, -165, 70), (-180, 60, 180, 70), (0, 60, 360, 70)]
)
def test_a_crop_across_180_degrees(bounds):
    lat, lon = np.linspace(60, 70, 20), np.linspace(170, 195, 90)
    for field in (elevation_field(), background_field()):
        close(field.crop(bounds).sample_grid(lat, lon), field.sample_grid(lat, lon))


def test_a_crop_is_small_and_needs_no_file(tmp_path, geotiff, rng):
    path = geotiff(tmp_path / "a.tif", rng.uniform(0, 900, (800, 800)), from_origin(50, 35, 0.01, 0.01))
    expected = elevation_field(path).sample(33.2, 52.3)
    sent = pickle.dumps(elevation_field(path).crop((52, 33, 52.5, 33.5)))
    path.unlink()
    assert len(sent) < 50_000
    assert pickle.loads(sent).sample(33.2, 52.3) == expected


def test_a_dem_of_ten_billion_cells_is_never_read_whole(tmp_path, rng):
    size = {"width": 100_000, "height": 100_000, "count": 1, "dtype": "int16", "nodata": -32768}
    place = {"crs": "EPSG:4326", "transform": from_origin(45, 38, 1e-4, 1e-4)}
    with rasterio.open(
        tmp_path / "a.tif", "w", tiled=True, sparse_ok=True, bigtiff="yes", **size, **place
    ) as file:
        file.write(np.full((1, 100, 100), 4321, "int16"), window=Window(70_000, 50_000, 100, 100))
    lat, lon = np.append(rng.uniform(28, 38, 400), 32.995), np.append(rng.uniform(45, 55, 400), 52.005)
    tracemalloc.start()
    heights = elevation_field(tmp_path / "a.tif").sample(lat, lon)[0]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6  # of 40 GB; keeping all 400 blocks would take more than this
    assert heights[-1] == pytest.approx(4321)
    close(heights[:-1].clip(0), elevation_field().sample(lat[:-1], lon[:-1])[0].clip(0))


@pytest.mark.parametrize("cell", [0.05, 0.5], ids=["regional", "worldwide"])
def test_gaps_in_a_large_raster_are_filled_without_seams(tmp_path, geotiff, rng, monkeypatch, cell):
    values = rng.random((300, 720)).astype("f4")
    values[200:290, 230:300] = values[:50, :20] = values[:50, -1:] = np.nan
    path = geotiff(tmp_path / "a.tif", values, from_origin(0, 75, cell, cell))
    monkeypatch.setattr("solargrid._fields.sampling.gaps.LARGEST_HELD", 0)
    monkeypatch.setattr("solargrid._fields.sampling.gaps.WINDOWED_REACH", 12)
    filled = covariate_field(path).sample_grid(
        75 - cell * (np.arange(300) + 0.5), cell * (np.arange(720) + 0.5)
    )
    close(filled, fill(values[None], 12, wraps=cell == 0.5))
    assert np.isnan(filled[0, 200:290, 230:300]).sum() == (90 - 24) * (70 - 24)


@given(seed=st.integers(0, 999), share=st.floats(0.1, 0.95))
def test_filling_keeps_the_data_and_their_range(monthly, seed, share):
    rng = np.random.default_rng(seed)
    array = monthly(rng.random((12, 14, 20)))
    kept = rng.random(array.shape) > share
    kept[:, :, 8:], kept[:, 0, 0] = False, True
    holed = array.where(kept)
    filled = covariate_field(holed).sample_grid(array.lat, array.lon)
    close(filled[holed.notnull()], holed.values[holed.notnull()])
    assert (filled.min((1, 2)) >= holed.min(["lat", "lon"]) - 1e-6).all()
    assert (filled.max((1, 2)) <= holed.max(["lat", "lon"]) + 1e-6).all()
