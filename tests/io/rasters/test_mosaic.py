"""Tiles give what the whole raster would."""

import pickle
import tempfile
from itertools import pairwise

import numpy as np
import pyproj
import pytest
import rasterio.merge
from hypothesis import given, settings
from hypothesis import strategies as st
from rasterio import Affine
from rasterio.transform import from_origin

from solargrid import InputError
from solargrid._fields.terrain import elevation_field
from solargrid._io.rasters import open_raster
from solargrid._io.rasters.formats import gdal


def test_two_tiles_equal_gdals_mosaic(downloads):
    tiles = [downloads / "dem_w.tif", downloads / "dem_e.tif"]
    np.testing.assert_array_equal(open_raster(tiles, "elevation").read(), rasterio.merge.merge(tiles)[0])
    field = elevation_field(tuple(tiles))
    assert (field.name, field.paths) == ("dem_w.tif with dem_e.tif", tuple(tiles))
    assert field.bounds == pytest.approx((-8, 37, -1, 43))
    assert elevation_field(()) is elevation_field()


@settings(max_examples=12)
@given(
    cuts=st.tuples(st.integers(2, 17), st.integers(2, 27)),
    overlap=st.integers(0, 1),
    west=st.sampled_from([44, -0.7, 179.3]),
    seed=st.integers(0, 99),
)
def test_any_cutting_leaves_no_seam(tmp_path_factory, geotiff, cuts, overlap, west, seed):
    rng, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("tiles")
    heights = rng.uniform(0, 3000, (20, 30)).astype("f4")
    whole = elevation_field(
        geotiff(tmp_path_factory.mktemp("whole") / "a.tif", heights, from_origin(west, 16, 0.1, 0.1))
    )
    for top, bottom in pairwise((0, cuts[0], 20)):
        for left, right in pairwise((0, cuts[1], 30)):
            part, x, y = (
                heights[top : bottom + overlap, left : right + overlap],
                west + left / 10,
                16 - top / 10,
            )
            x -= 360 * (x >= 180)
            south_up = Affine(0.1, 0, x, 0, 0.1, y - len(part) / 10)
            place = (part[::-1], south_up) if rng.random() < 0.3 else (part, from_origin(x, y, 0.1, 0.1))
            geotiff(folder / f"{rng.integers(10**6)}.tif", *place)
    lat, lon = np.linspace(13.9, 16.1, 57), west + np.linspace(-0.1, 3.1, 83)
    field = pickle.loads(pickle.dumps(elevation_field(folder)))
    np.testing.assert_allclose(field.sample_grid(lat, lon), whole.sample_grid(lat, lon), atol=0.01)


def slope(lon, lat):
    return 1000 + 300 * (lon - 48) + 200 * (lat - 15)


def tile(geotiff, path, transform, shape, crs="EPSG:4326"):
    x, y = transform * np.meshgrid(np.arange(shape[1]) + 0.5, np.arange(shape[0]) + 0.5)
    return geotiff(
        path, slope(*pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)), transform, crs
    )


@pytest.mark.parametrize(
    "east",
    [
        (from_origin(48, 16, 0.015, 0.01), (100, 60)),  # wider cells, as Copernicus has toward the poles
        (from_origin(47.996, 16.003, 0.01, 0.01), (100, 100)),
        (from_origin(170e3, 1780e3, 1200, 1200), (110, 90), "EPSG:32639"),
        (from_origin(170e3, 1780e3, 700, 700), (180, 160), "EPSG:32639"),
    ],
)
def test_tiles_on_other_cells_are_resampled(tmp_path, geotiff, rng, east):
    west = tile(geotiff, tmp_path / "w.tif", from_origin(47, 16, 0.01, 0.01), (100, 100))
    dem = elevation_field([west, tile(geotiff, tmp_path / "e.tif", *east)]).dem
    lat, lon = rng.uniform(15.1, 15.9, 2000), rng.uniform(47.1, 48.8, 2000)
    error = np.abs(dem.sample(lat, lon)[0] - slope(lon, lat))
    assert error.max() < 1.6 and error[np.abs(lon - 48) > 0.1].max() < 0.01  # half a cell's rise is 1.5 m


def test_a_fine_dem_lies_over_a_coarse_one(tmp_path, geotiff):
    fine = np.full((10, 10), 700, "f4")
    fine[5:] = np.nan
    coarse = geotiff(tmp_path / "coarse.tif", np.full((4, 4), 500, "f4"))
    field = elevation_field([coarse, geotiff(tmp_path / "fine.tif", fine, from_origin(41, 39, 0.1, 0.1))])
    assert field.sample([38.8, 38.2, 37], 41.5)[0] == pytest.approx([700, 500, 500])


def test_zipped_srtm_tiles_are_unpacked_when_needed(tmp_path, zipped, monkeypatch):
    for folder in ("srtm", "plain", "temporary"):
        (tmp_path / folder).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    for west in (71, 70):
        (west * 1200 - np.arange(1201) - 82000 + np.zeros((1201, 1))).astype(">i2").tofile(
            path := tmp_path / "plain" / f"S20W0{west}.hgt"
        )
        zipped(
            tmp_path / "srtm" / f"{path.stem}.SRTMGL3.hgt.zip", {path.name: path, f"{path.stem}.num": path}
        )
    field, lon = elevation_field(tmp_path / "srtm"), np.linspace(-70.9, -69.1, 50)
    assert field.sample(-19.5, -70.9) == pytest.approx(3080)
    assert [path.name for path in (tmp_path / "temporary").rglob("*.*")] == ["S20W071.hgt"]
    nested = zipped(tmp_path / "all.zip", {path.name: path for path in (tmp_path / "srtm").iterdir()})
    for each in (field, elevation_field(tmp_path / "plain"), elevation_field(nested)):
        np.testing.assert_allclose(each.sample(-19.5, lon)[0], -lon * 1200 - 82000, atol=1e-3)


@pytest.mark.parametrize(
    "names",
    [
        ("ASTGTMV003_N39E0{}_dem", "ASTGTMV003_N39E0{}_num"),
        ("ALPSMLC30_N039E0{}_DSM", "ALPSMLC30_N039E0{}_MSK"),
        ("Copernicus_DSM_COG_10_N39_00_E0{}_00_DEM", "Copernicus_DSM_COG_10_N39_00_E0{}_00_HEM"),
    ],
)
def test_the_layers_that_come_with_heights_are_passed_over(tmp_path, geotiff, names):
    for west in (40, 41):
        for name, value in zip(names, (900, 3), strict=True):
            geotiff(
                tmp_path / f"{name.format(west)}.tif",
                np.full((2, 2), value, "i2"),
                from_origin(west, 40, 0.5, 0.5),
            )
    assert open_raster(tmp_path, "elevation").read().tolist() == [[[900] * 4] * 2]


def test_tiles_that_do_not_match_are_refused(tmp_path, geotiff):
    metres = geotiff(tmp_path / "a.tif", np.ones((2, 2)))
    feet = geotiff(tmp_path / "b.tif", np.ones((2, 2)), from_origin(42, 40, 1, 1), unit="ft")
    with pytest.raises(InputError, match=r"a\.tif is in no stated unit, and b\.tif in 'ft'"):
        elevation_field([metres, feet])
    with pytest.raises(InputError, match="different months"):
        open_raster([metres, geotiff(tmp_path / "c.tif", np.ones((12, 2, 2)), from_origin(42, 40, 1, 1))])


def test_few_tiles_are_open_at_once(tmp_path, geotiff, monkeypatch):
    monkeypatch.setattr(gdal, "_MOST_OPEN", 3)
    for i in range(12):
        geotiff(tmp_path / f"tile_{i + 1}.tif", np.full((2, 2), i, "i2"), from_origin(2 * i, 40, 1, 1))
    raster = open_raster(tmp_path)
    assert raster.read(slice(0, 1))[0, 0, ::2].tolist() == list(range(12))
    assert sum(tile.layers._file is not None for tile in raster.layers.tiles) == 3


def test_an_alpha_band_is_a_mask(downloads):
    with rasterio.open(path := downloads / "dem_with_alpha.tif") as file:
        heights, alpha = file.read()
    assert (alpha == 0).any()
    np.testing.assert_array_equal(open_raster(path, "elevation").read()[0], np.where(alpha, heights, np.nan))
