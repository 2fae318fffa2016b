"""Users' elevation rasters."""

import numpy as np
import pyproj
import pytest
import rasterio
from rasterio.transform import from_origin
from rasterio.warp import transform_bounds

from solargrid import InputError, SolargridWarning, fit
from solargrid._fields.extent import require_cover
from solargrid._fields.terrain import elevation_field


@pytest.mark.parametrize("name", ["iran_dem_30s.tif", "big_tujunga_dem_utm.tif"])
def test_cell_centres_equal_rasterio(shared, rng, name):
    with rasterio.open(path := shared(f"grids/{name}")) as file:
        x, y = file.xy(rng.integers(0, file.height, 200), rng.integers(0, file.width, 200))
        expected = np.concatenate(list(file.sample(zip(x, y, strict=True))))
        lon, lat = pyproj.Transformer.from_crs(file.crs, 4326, always_xy=True).transform(x, y)
    np.testing.assert_allclose(elevation_field(path).sample(lat, lon)[0], expected, atol=0.01)


@pytest.mark.parametrize(
    ("unit", "crs", "metres"),
    [
        (None, "EPSG:4326", 1000),
        ("Meters", "EPSG:4326", 1000),
        ("m above sea level", "EPSG:4326", 1000),
        ("ft", "EPSG:4326", 304.8),
        ("US survey foot", "EPSG:4326", 304.8006),
        (None, "EPSG:4326+6360", 304.8006),
        ("m**2 s**-2", "EPSG:4326", 101.9716),
    ],
)
def test_units(tmp_path, geotiff, unit, crs, metres):
    path = geotiff(tmp_path / "a.tif", np.full((2, 2), 1000, "i2"), crs=crs, unit=unit)
    assert elevation_field(path).sample(39, 41) == pytest.approx(metres, abs=1e-4)


def test_coordinates_in_feet_raise_a_doubt_about_the_heights(tmp_path, geotiff):
    path = geotiff(tmp_path / "a.tif", np.ones((2, 2)), from_origin(6.5e6, 1.9e6, 90, 90), "EPSG:2229")
    with pytest.warns(SolargridWarning, match="read as metres"):
        elevation_field(path)


@pytest.mark.parametrize(("mark", "declared"), [(32767, False), (-9999, False), (-500, False), (0, True)])
def test_holes_take_the_bundled_height_without_a_step(tmp_path, geotiff, mark, declared):
    values = np.full((10, 10), 2500, "i2")
    values[3:7, 3:7] = mark
    path = geotiff(
        tmp_path / "a.tif", values, from_origin(51, 33, 0.1, 0.1), nodata=mark if declared else None
    )
    heights = elevation_field(path).sample(32.5, np.linspace(51.1, 51.5, 401))[0]
    assert heights[0] == pytest.approx(2500)
    assert heights[-1] == pytest.approx(elevation_field().sample(32.5, 51.5)[0, 0])
    assert np.abs(np.diff(heights)).max() < 20


def test_a_mask_band_hides_cells(tmp_path, geotiff):
    with rasterio.open(path := geotiff(tmp_path / "a.tif", np.full((2, 2), 7, "i2")), "r+") as file:
        file.write_mask(np.array([[True, False], [True, True]]))
    assert elevation_field(path).has_data(39.5, [40.5, 41.5]).tolist() == [True, False]


def test_the_sea_floor_is_zero_and_dry_depressions_are_kept(tmp_path, geotiff):
    field = elevation_field(
        geotiff(tmp_path / "a.tif", np.full((30, 30), -400, "i2"), from_origin(30, 45, 1, 1))
    )
    assert field.sample([27, 31.5], [52, 35.5])[0].tolist() == [0, -400]  # the Gulf and the Dead Sea
    assert field.sample_grid([27], [52]) == 0


def test_a_mosaic_of_local_tiles(tmp_path, geotiff):
    parts = ""
    for i in range(2):
        geotiff(
            tmp_path / f"{i}.tif", np.full((2, 2), 100 + 100 * i, "i2"), from_origin(40 + 2 * i, 40, 1, 1)
        )
        parts += f"""<SimpleSource><SourceFilename relativeToVRT="1">{i}.tif</SourceFilename>
            <SrcRect xOff="0" yOff="0" xSize="2" ySize="2"/>
            <DstRect xOff="{2 * i}" yOff="0" xSize="2" ySize="2"/>
            </SimpleSource>"""
    (tmp_path / "all.vrt").write_text(
        f"""<VRTDataset rasterXSize="4" rasterYSize="2"><SRS>EPSG:4326</SRS>
        <GeoTransform>40, 1, 0, 40, 0, -1</GeoTransform>
        <VRTRasterBand dataType="Int16" band="1">{parts}</VRTRasterBand></VRTDataset>"""
    )
    assert elevation_field(tmp_path / "all.vrt").sample(39, [41, 42, 43]).tolist() == [[100, 150, 200]]


def test_a_dem_clipped_to_somewhere_else(tmp_path, geotiff):
    values = np.full((6, 10), -9999, "i2")
    values[:, :5] = 1500
    field = elevation_field(geotiff(tmp_path / "west.tif", values, from_origin(50, 36, 1, 1)))
    with pytest.raises(InputError, match=r"west\.tif has no data .* does not cover the region"):
        require_cover(field, 33, [57, 58], "the region")
    with pytest.warns(SolargridWarning, match="50% of the region"):
        require_cover(field, 33, [52, 58], "the region")


@pytest.mark.parametrize("factor", [1, 1 / 0.3048])
def test_a_map_warns_of_feet_that_the_file_does_not_state(tmp_path, geotiff, tables, recwarn, factor):
    lat, lon = 17 - (np.arange(40) + 0.5) / 10, 43 + (np.arange(40) + 0.5) / 10
    heights = elevation_field().sample_grid(lat, lon)[0] * factor + 10
    path = geotiff(tmp_path / "a.tif", heights, from_origin(43, 17, 0.1, 0.1))
    fit(tables / "yemen_stations.csv", dem=path).grid((44, 14, 46, 16), resolution=0.5)
    assert any("about 3.3 times" in str(warning.message) for warning in recwarn) == (factor != 1)
    assert factor != 1 or not any("times those" in str(warning.message) for warning in recwarn)


@pytest.mark.parametrize(("name", "km"), [("iran_dem_30s.tif", 0.927), ("big_tujunga_dem_utm.tif", 0.03)])
def test_a_dem_tells_its_cell_size_and_extent(shared, name, km):
    field = elevation_field(path := shared(f"grids/{name}"))
    with rasterio.open(path) as file:
        assert field.bounds == pytest.approx(transform_bounds(file.crs, 4326, *file.bounds), abs=1e-4)
    assert field.cell_km == pytest.approx(km, rel=0.01)
