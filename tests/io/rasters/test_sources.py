"""Zips, folders and lists of files."""

import gc
import pickle
import shutil
import tempfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from rasterio.transform import from_origin

from solargrid import InputError, SolargridWarning
from solargrid._fields.cloud import cloud_field
from solargrid._fields.covariate import covariate_field
from solargrid._fields.radiation_map import radiation_map
from solargrid._fields.sources import as_grids, input_files
from solargrid._io.rasters import open_raster

ATLAS = "Yemen_GISdata_LTAy_YearlyMonthlyTotals_GlobalSolarAtlas-v2_GEOTIFF"


@pytest.fixture
def unpacked(tmp_path, downloads):
    def unpack(name):
        shutil.unpack_archive(downloads / name, tmp_path / "unpacked")
        return sorted((tmp_path / "unpacked").iterdir())

    return unpack


@pytest.fixture
def atlas(tmp_path, geotiff, zipped):
    layers = {"DIF": 1, "DNI": 2, "GHI": 3, "GTI": 4, "OPTA": 5, "PVOUT": 6, "TEMP": 7, "ELE": 8}
    layers |= {f"monthly/PVOUT_{month:02}": 10 + month for month in range(1, 13)}
    (tmp_path / "about.pdf").write_text("%PDF")
    files = {
        f"{ATLAS}/{name}.tif": geotiff(tmp_path / f"{v}.tif", np.full((2, 2), v, "f4"))
        for name, v in layers.items()
    }
    return zipped(tmp_path / "yemen.zip", files | {f"{ATLAS}/GHI.tif.pdf": tmp_path / "about.pdf"})


def corner(source, purpose=None):
    return open_raster(source, purpose).read()[:, 0, 0].tolist()


def test_worldclim_as_a_zip_a_folder_or_twelve_files(downloads, unpacked, rng):
    files = unpacked(zip_name := "wc2.1_10m_srad.zip")
    expected = np.concatenate([xr.load_dataarray(file, engine="rasterio") for file in files])
    shutil.copy(downloads / zip_name, files[0].parent)  # beside what was unpacked from it
    for source, paths in [
        (downloads / zip_name, [downloads / zip_name]),
        (files[0].parent, files),
        (list(rng.permutation(files)), files),
    ]:
        raster = open_raster(source)
        np.testing.assert_array_equal(raster.read(), expected)
        assert (raster.unit, sorted(raster.paths)) == ("kJ m-2 day-1", paths)
    with pytest.raises(InputError, match="with 10 more files has no layer for December"):
        open_raster(*as_grids(files[:11]))


def test_a_zip_of_the_copernicus_store_serves_each_purpose(tmp_path, downloads, unpacked):
    radiation, cloud = (
        xr.load_dataarray(file).groupby("valid_time.month").mean() for file in unpacked("era5.zip")
    )
    path = shutil.copy(downloads / "era5.zip", tmp_path / "download.nc")  # as the store may name it
    with pytest.warns(SolargridWarning, match="ssrd is used, and not tcc") as caught:
        np.testing.assert_allclose(open_raster(path).read(), radiation, rtol=1e-6)
    assert caught[0].message.severity == "minor"
    for field in (cloud_field(path, [], []), covariate_field(f"{path}:tcc")):
        np.testing.assert_allclose(field.sample_grid(cloud.latitude, cloud.longitude), cloud, atol=1e-6)
    with pytest.raises(InputError, match="holds no elevation by the names of its layers, ssrd, tcc"):
        open_raster(path, "elevation")


def test_a_zip_of_the_global_solar_atlas(atlas):
    assert corner(atlas) == corner(atlas, "radiation") == [3] and open_raster(atlas).unit == "kWh/m2/year"
    assert corner(atlas, "elevation") == [8]
    assert corner(f"{atlas}:dni") == corner(f"{atlas}:DNI.tif") == [2]
    assert corner(f"{atlas}:PVOUT") == corner(f"{atlas}:monthly") == list(range(11, 23))
    with pytest.raises(InputError, match=r"holds no cloud .* DIF, DNI, ELE, GHI, GTI, OPTA, PVOUT, TEMP"):
        open_raster(atlas, "cloud")


@pytest.mark.parametrize("names", [("a.tif", "b.tif"), ("daily/GHI.tif", "yearly/GHI.tif")])
def test_two_maps_of_one_area_are_never_merged(tmp_path, geotiff, zipped, monkeypatch, names):
    monkeypatch.chdir(tmp_path)
    files = [geotiff(tmp_path / f"{value}.tif", np.full((2, 2), value, "f4")) for value in (20, 30)]
    with pytest.raises(InputError, match="cover the same area") as refusal:
        open_raster(zipped(tmp_path / "two.zip", dict(zip(names, files, strict=True))))
    assert corner(str(refusal.value).rpartition("as in ")[2]) == [20]
    for purpose in ("elevation", "cloud"):
        with pytest.raises(InputError, match=r"20\.tif and 30\.tif cover the same area.*Give one of them"):
            open_raster(files, purpose)


def test_files_of_several_years_are_one_series(tmp_path, unpacked):
    whole = xr.load_dataarray(source := unpacked("era5.zip")[0])
    whole[12:] *= 1.2
    for year, part in whole.groupby("valid_time.year"):
        part.to_netcdf(tmp_path / f"era5_{year}.nc")
    files = sorted(tmp_path.glob("era5_*.nc"))
    assert as_grids([files[0], source, files[1]]) == [files, source]
    np.testing.assert_allclose(open_raster(files).read(), whole.groupby("valid_time.month").mean(), rtol=1e-6)


def test_a_repeated_option_is_sorted_into_grids(tmp_path, downloads, unpacked, geotiff, monthly):
    months, tiles = unpacked("wc2.1_10m_srad.zip"), [downloads / "dem_w.tif", downloads / "dem_e.tif"]
    numbered = [geotiff(tmp_path / f"cov{i}.tif", np.ones((2, 2))) for i in (1, 2)]
    bio = [geotiff(tmp_path / f"wc2.1_10m_bio_{i}.tif", np.ones((2, 2))) for i in range(1, 13)]
    array = monthly(np.ones((12, 2, 2)))
    grids = as_grids([tiles[0], *months, *numbered, tiles[1], downloads / "era5.zip", *bio, array])
    assert grids[:-1] == [tiles, months, *numbered, downloads / "era5.zip", *bio] and grids[-1] is array
    assert (as_grids(None), as_grids("a.tif")) == ([], ["a.tif"])


def test_months_of_tiles(tmp_path, geotiff):
    files = [
        geotiff(
            tmp_path / f"ghi_{west}_{month:02}.tif",
            np.full((2, 2), west + month, "f4"),
            from_origin(west, 40, 1, 1),
        )
        for month in range(1, 13)
        for west in (40, 42)
    ]
    assert as_grids(files) == [files]
    assert open_raster(files).read()[:, 0].tolist() == [
        [40 + m, 40 + m, 42 + m, 42 + m] for m in range(1, 13)
    ]


def test_every_file_behind_an_option_is_listed(downloads, unpacked):
    files, layers = unpacked("era5.zip"), downloads / "gadm41_XXX.gpkg"
    assert input_files((files[0].parent, f"{layers}:ADM_ADM_1", "none", None, "", "https://a/b")) == [
        *files,
        layers,
    ]


def test_a_zip_is_unpacked_only_in_part_and_for_a_while(tmp_path, atlas, downloads, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    rasters = [open_raster(atlas), open_raster(shutil.copy(downloads / "era5.zip", tmp_path))]
    assert [path.name for path in temporary.rglob("*.tif")] == ["GHI.tif"]
    kept, values = pickle.dumps(rasters), [raster.read().tolist() for raster in rasters]
    del rasters
    gc.collect()
    assert not list(temporary.iterdir())
    assert [raster.read().tolist() for raster in pickle.loads(kept)] == values


def test_the_limit_holds_for_unpacked_rasters(tmp_path, geotiff, zipped, monkeypatch):
    monkeypatch.setattr("solargrid._io.rasters.files.MOST_UNPACKED", 10**6)
    path = zipped(tmp_path / "a.zip", {"dem.tif": geotiff(tmp_path / "a.tif", np.zeros((600, 600), "f4"))})
    with pytest.raises(InputError, match=r"a\.zip unpacks to more than the limit of 1 MB"):
        open_raster(path)


def test_a_zipped_grid_keeps_its_side_files(tmp_path, geotiff, zipped):
    geotiff(tmp_path / "a.asc", np.full((2, 2), 7, "i2"), driver="AAIGrid")
    assert corner(zipped(tmp_path / "a.zip", {f"in/{p.name}": p for p in tmp_path.glob("a.*")})) == [7]


def test_regional_csvs_of_nasa_power(tmp_path, downloads):
    path = downloads / "power_regional.csv"
    head, _, body = path.read_text().partition("ANN\n")
    nodes, rows = pd.read_csv(path, skiprows=6), body.splitlines(keepends=True)
    # POWER gives at most ten degrees and one parameter at a time.
    halves = [tmp_path / "north.csv", tmp_path / "south.csv"]
    for half, part in zip(halves, (rows[:27], rows[27:]), strict=True):
        half.write_text(f"{head}ANN\n{''.join(part)}")
    cloud = f"{head}ANN\n{body}".replace("ALLSKY_SFC_SW_DWN", "CLOUD_AMT").replace(
        "Irradiance (kW-hr/m^2/day)", "Cloud Amount (%)"
    )
    (cloudy := tmp_path / "cloud.csv").write_text(cloud)
    assert as_grids([halves[0], cloudy, halves[1]]) == [halves, cloudy]
    for field, factor in [
        (radiation_map(path), 1),
        (radiation_map(halves), 1),
        (covariate_field(path), 1),
        (cloud_field(cloudy, [], []), 100),
    ]:
        np.testing.assert_allclose(
            field.sample(nodes.LAT, nodes.LON).T * factor, nodes.loc[:, "JAN":"DEC"], atol=1e-4
        )
    assert radiation_map(halves).paths == tuple(halves)
    for wrong in (lambda: cloud_field(path, [], []), lambda: radiation_map(cloudy)):
        with pytest.raises(InputError, match="has no monthly or daily"):
            wrong()


def test_a_plain_csv_must_list_a_grid(tmp_path, downloads):
    nodes = pd.MultiIndex.from_product([(10, 11), (40, 41), range(1, 13)], names=["lat", "lon", "month"])
    pd.Series(18.0, nodes, name="ghi_mj_m2_day").to_csv(tmp_path / "nodes.csv")
    np.testing.assert_allclose(radiation_map(tmp_path / "nodes.csv").sample(10.5, 40.5), 5, rtol=1e-6)
    with pytest.raises(InputError, match="scattered places"):
        radiation_map(downloads / "stations.csv")
