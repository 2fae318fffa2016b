import calendar
import dataclasses
import json
import shutil
import subprocess
from xml.etree import ElementTree

import dask.array
import numpy as np
import pyproj
import pytest
import rasterio
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from rio_cogeo.cogeo import cog_validate

import solargrid as sg
from solargrid._atlas.dataset import context_of
from solargrid._output import overview
from solargrid._output.tiles import as_tiles

DAYS = np.array(calendar.mdays[1:])


def read(path):
    with rasterio.open(path) as raster:
        return raster.read()


@pytest.mark.parametrize(
    ("region", "resolution", "crs"),
    [("Yemen", 0.25, None), ("Yemen", "20km", "EPSG:32638"), ("Fiji", 0.1, None)],
)
def test_each_cell_holds_the_field_at_its_centre(make_atlas, truth, tmp_path, region, resolution, crs):
    sg.write_atlas(make_atlas(region, resolution, crs=crs), tmp_path, plots=False)
    with rasterio.open(tmp_path / "ghi_monthly.tif") as raster:
        assert raster.crs == (crs or "EPSG:4326")
        assert raster.transform.e < 0
        values = raster.read()
        rows, columns = np.nonzero(np.isfinite(values[0]))
        to_lonlat = pyproj.Transformer.from_crs(raster.crs, 4326, always_xy=True)
        expected = truth(*to_lonlat.transform(*raster.xy(rows, columns)))
    assert 0 < len(rows) < values[0].size
    np.testing.assert_allclose(values[:, rows, columns], expected, rtol=1e-6)
    total = read(tmp_path / "ghi_annual_total.tif")[0, rows, columns]
    np.testing.assert_allclose(total, DAYS @ expected, rtol=1e-6)


def test_an_atlas_of_several_tiles_is_exact_and_cloud_optimized(make_atlas, tmp_path):
    atlas = make_atlas("Yemen", 0.0125, monthly=False)
    sg.write_atlas(atlas, tmp_path, plots=False)
    assert cog_validate(tmp_path / "ghi_annual.tif", strict=True, quiet=True) == (True, [], [])
    np.testing.assert_array_equal(read(tmp_path / "ghi_annual.tif")[0], atlas["ghi_annual"])
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "atlas.nc", decode_coords="all"), atlas)
    assert not list(tmp_path.glob("*monthly*"))
    with rasterio.open(tmp_path / "ghi_annual.tif", overview_level=1) as coarse:
        means = atlas["ghi_annual"].coarsen(y=4, x=4, boundary="pad").mean().values
        assert np.nanmax(np.abs(coarse.read(1) - means)) < 0.01
        assert np.isnan(coarse.read(1)).mean() == pytest.approx(np.isnan(means).mean(), abs=0.01)


@pytest.mark.skipif(not shutil.which("gdalinfo"), reason="needs GDAL's command-line tools")
def test_gdal_shows_crs_bands_units_and_nodata(written):
    info = json.loads(subprocess.check_output(["gdalinfo", "-json", written / "ghi_monthly.tif"]))
    assert 'ID["EPSG",4326]' in info["coordinateSystem"]["wkt"]
    assert [band["description"] for band in info["bands"]] == list(calendar.month_name)[1:]
    described = {(band["unit"], band["type"], str(band["noDataValue"]).lower()) for band in info["bands"]}
    assert described == {("kWh/m²/day", "Float32", "nan")}
    lines = subprocess.run(
        ["ogrinfo", "-so", "-al", written / "isolines.gpkg"], capture_output=True, text=True
    )
    assert not lines.stderr
    assert all(
        text in lines.stdout for text in ('ID["EPSG",4326]', "level: Real", "unit: String", "month: Int")
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("crs", [None, "EPSG:32638"])
def test_netcdf_passes_the_cf_checker(make_atlas, tmp_path, crs):
    from compliance_checker.runner import CheckSuite, ComplianceChecker

    sg.write_atlas(make_atlas("Yemen", "50km", crs=crs), tmp_path, plots=False)
    CheckSuite.load_all_available_checkers()
    report = tmp_path / "cf.txt"
    passed, crashed = ComplianceChecker.run_checker(
        str(tmp_path / "atlas.nc"), ["cf:1.8"], 0, "normal", output_filename=str(report)
    )
    assert passed and not crashed, report.read_text()


@pytest.mark.parametrize(
    ("units", "factor", "label", "total", "total_label"),
    [("mj", 3.6, "MJ/m²/day", 3.6 * 365, "MJ/m²/year"), ("w", 41.66667, "W/m²", 365, "kWh/m²/year")],
)
def test_units_apply_to_rasters_but_not_to_netcdf(atlas, tmp_path, units, factor, label, total, total_label):
    sg.write_atlas(atlas, tmp_path, plots=False, units=units, layers=["best-tilt"])
    layers = sg.layers(atlas, ["best-tilt"])
    for stem, expected, unit in [
        ("ghi_monthly_stderr", atlas["ghi_stderr"] * factor, label),
        ("ghi_annual_total", atlas["ghi_annual"] * total, total_label),
        ("best_tilt_annual", layers["best_tilt_annual"] * factor, label),
        ("best_tilt", layers["best_tilt"], "degree"),
    ]:
        with rasterio.open(tmp_path / f"{stem}.tif") as raster:
            np.testing.assert_allclose(raster.read().squeeze(), expected, rtol=1e-5)
            assert raster.units[0] == unit
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "atlas.nc", decode_coords="all"), atlas)


def test_every_raster_has_a_style_that_spans_its_values(written):
    rasters = list(written.glob("*.tif"))
    assert len(rasters) == 5
    for path in rasters:
        stops = [
            float(item.get("value")) for item in ElementTree.parse(path.with_suffix(".qml")).iter("item")
        ]
        low, high = np.nanmin(read(path)), np.nanmax(read(path))
        assert stops[0] <= low < high <= stops[-1] < stops[0] + 1.3 * (high - low)


def test_a_lazy_atlas_is_computed_once_and_in_parts(make_atlas, tmp_path):
    atlas = make_atlas("Yemen", 0.01, monthly=False)
    calls = []

    def both(block):
        calls.append(block.shape)
        return np.stack([block, block / 20])

    blocks = dask.array.from_array(atlas["ghi_annual"].values, chunks=(300, 350))
    stacked = blocks.map_blocks(
        both, new_axis=0, chunks=(2, *blocks.chunks), meta=np.empty((0, 0, 0), "float32")
    )
    lazy = atlas.copy(data={"ghi_annual": stacked[0], "ghi_annual_stderr": stacked[1]})
    next(as_tiles(lazy).compute())
    assert 0 < len(calls) < blocks.npartitions
    calls.clear()
    sg.write_atlas(lazy, tmp_path, plots=False)
    assert len(calls) == blocks.npartitions
    np.testing.assert_array_equal(read(tmp_path / "ghi_annual.tif")[0], atlas["ghi_annual"])
    np.testing.assert_array_equal(xr.load_dataset(tmp_path / "atlas.nc")["ghi_annual"], atlas["ghi_annual"])


@given(most=st.integers(20, 2000), row=st.integers(1, 20), column=st.integers(1, 40))
def test_the_overview_is_the_block_mean_however_it_is_tiled(atlas, most, row, column):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(overview, "MOST_CELLS", most)
        gathered = overview.Overview(as_tiles(atlas))
    for rows in (slice(row, None), slice(0, row)):
        for columns in (slice(0, column), slice(column, None)):
            gathered.add((rows, columns), {name: atlas[name].values[..., rows, columns] for name in atlas})
    expected = atlas["ghi"].coarsen(y=gathered.factor, x=gathered.factor, boundary="pad").mean()
    result = gathered.finish()
    np.testing.assert_allclose(result["ghi"], expected, rtol=1e-5)
    np.testing.assert_allclose(result["x"][:-1], expected["x"][:-1])


def test_a_south_up_transposed_atlas_is_written_north_up(atlas, written, tmp_path):
    sg.write_atlas(atlas.sortby("y").transpose("x", "month", "y"), tmp_path, plots=False)
    assert (tmp_path / "ghi_monthly.tif").read_bytes() == (written / "ghi_monthly.tif").read_bytes()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a: a["ghi"], "not an atlas"),
        (lambda a: a.drop_vars("ghi_stderr"), "no ghi_stderr"),
        (lambda a: a.sel(month=[1, 2]), "all 12 months"),
        (lambda a: a.sel(month=1), "dimensions"),
        (lambda a: a.sel(y=slice(13, 17)), "no cells"),
        (lambda a: a.where(a["ghi_annual"] < 0), "empty"),
        (lambda a: a.isel(x=[0, 1, 5]), "even"),
    ],
)
def test_what_is_not_a_whole_atlas_is_refused(atlas, tmp_path, spoil, message):
    with pytest.raises(sg.InputError, match=message):
        sg.write_atlas(spoil(atlas), tmp_path / "out", plots=False)
    assert not list(tmp_path.iterdir())


def test_bad_layers_are_refused_before_any_tile_is_computed(atlas, tmp_path):
    tiles = dataclasses.replace(as_tiles(atlas), compute=pytest.fail)
    assert tiles.context is context_of(atlas)
    with pytest.raises(sg.InputError, match="Unknown layer"):
        sg.write_atlas(tiles, tmp_path, layers=["moonlight"])
    with pytest.raises(sg.InputError, match="annual means only"):
        sg.write_atlas(dataclasses.replace(tiles, monthly=False), tmp_path, layers=["beam"])
