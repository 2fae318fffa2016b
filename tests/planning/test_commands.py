import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from PIL import Image
from rio_cogeo import cog_validate

import solargrid as sg

MEAN = "ghi_mean_kwh_m2_day"


@pytest.mark.parametrize(
    ("suffix", "read"), [("csv", pd.read_csv), ("xlsx", pd.read_excel), ("gpkg", gpd.read_file)]
)
def test_zones_tables(run, yemen_folder, tmp_path, suffix, read):
    result = run("zones", yemen_folder, "--threshold", 6, "--out", tmp_path / f"zones.{suffix}")
    table, expected = read(tmp_path / f"zones.{suffix}"), sg.zones(sg.read_atlas(yemen_folder), threshold=6)
    assert result.exit_code == 0 and expected["name"][0] in result.stdout
    assert list(table["name"]) == list(expected["name"])
    for column in ("rank", "area_km2", MEAN, "area_above_km2", "ghi_dec_kwh_m2_day"):
        assert list(table[column]) == pytest.approx(list(expected[column]), abs=1e-4)


def test_own_zones_with_a_map(run, yemen_folder, boxes, tmp_path):
    zones = boxes(a=(44, 14, 45, 15), b=(47, 15, 48, 16), c=(30, 1, 31, 2)).assign(
        label=["مأرب", "$x^$", "=1+1"]
    )
    zones.to_crs(32638).to_file(tmp_path / "own.gpkg")
    result = run(
        "zones", yemen_folder, "--zones", tmp_path / "own.gpkg", "--name-column", "LABEL", "--monthly",
        "--out", tmp_path / "own.xlsx", "--plot", tmp_path / "own.png",
    )  # fmt: skip
    assert result.exit_code == 0 and "Outside the atlas" in result.stderr
    table = pd.read_excel(tmp_path / "own.xlsx")
    assert len(table) == 36 and set(table["name"]) == set(zones["label"])
    pixels = np.asarray(Image.open(tmp_path / "own.png")).astype(int)
    left = pixels[:, : pixels.shape[1] * 3 // 4]  # without the colour bar
    assert (np.ptp(left, axis=-1) > 50).mean() > 0.02


def test_inputs_and_earlier_results_are_kept(run, yemen_folder, boxes, tmp_path):
    own = tmp_path / "own.gpkg"
    boxes(a=(44, 14, 45, 15)).to_file(own)
    for args in (
        ("zones", yemen_folder, "--zones", own, "--overwrite", "--out", own),
        ("zones", yemen_folder, "--out", own),
        ("zones", yemen_folder, "--overwrite", "--out", yemen_folder / "region.gpkg"),
        (
            "exceedance",
            yemen_folder,
            "--threshold",
            6,
            "--overwrite",
            "--out",
            yemen_folder / "ghi_annual.tif",
        ),
    ):
        before = args[-1].read_bytes()
        assert run(*args).exit_code == 2 and args[-1].read_bytes() == before


def test_exceedance_raster(run, yemen_folder, boxes, tmp_path):
    reserve, out = tmp_path / "reserve.geojson", tmp_path / "p.tif"
    boxes(reserve=(47, 15, 48, 16)).to_file(reserve)
    limits = "--max-elevation", 1500, "--exclude", reserve
    result = run("exceedance", yemen_folder, "--threshold", 6, *limits, "--out", out)
    assert result.exit_code == 0 and "Year-to-year" in result.stdout
    expected = sg.exceedance(sg.read_atlas(yemen_folder), 6, max_elevation=1500, exclude=reserve)
    with rasterio.open(out) as raster:
        np.testing.assert_array_equal(raster.read(1), expected)
        assert raster.transform.almost_equals(expected.rio.transform())
    assert cog_validate(out, quiet=True)[0] and out.with_suffix(".qml").exists()


def test_a_refused_threshold_leaves_nothing(run, yemen_folder, tmp_path):
    result = run("exceedance", yemen_folder, "--threshold", 6, "--units", "mj", "--out", tmp_path / "p.tif")
    assert result.exit_code == 2 and "--units kwh" in result.stderr
    assert not list(tmp_path.iterdir())


def test_sites_agree_with_the_map_of_the_same_stations(run, yemen_folder, tmp_path):
    at, out = tmp_path / "at.csv", tmp_path / "sites.csv"
    cell = sg.read_atlas(yemen_folder).sel(x=47, y=15.5, method="nearest")
    at.write_text(f"lat,lon\n{float(cell.y)},{float(cell.x)}\n")
    assert "stations.nc in place of the folder" in run("sites", yemen_folder, "--at", at).stderr
    assert run("sites", yemen_folder / "stations.nc", "--at", at, "--out", out).exit_code == 0
    assert pd.read_csv(out)["ghi_kwh_m2_day"].to_numpy() == pytest.approx(cell.ghi.values, abs=1e-3)


def test_the_advice_for_a_table_of_sites_works(run, yemen_folder, tmp_path):
    at, out = tmp_path / "at.csv", tmp_path / "sites.csv"
    at.write_text("name,easting,northing\nمأرب,500000,1700000\n", encoding="cp1256")
    args = "sites", yemen_folder / "stations.nc", "--at", at, "--out", out
    advice = run(*args).stderr
    assert "--at-table-crs" in advice and "--at-encoding" in advice
    assert run(*args, "--at-table-crs", "EPSG:32638", "--at-encoding", "cp1256").exit_code == 0
    site = pd.read_csv(out).iloc[0]
    assert site["name"] == "مأرب" and site["lon"] == pytest.approx(45)  # the zone's central meridian


def test_sites(run, yemen, tables, tmp_path):
    at, out = tmp_path / "at.csv", tmp_path / "sites.csv"
    at.write_text("name,lat,lon\nMarib,15.46,45.32\n")
    result = run("sites", tables / "yemen_stations.csv", "--at", at, "--out", out)
    assert result.exit_code == 0 and "Marib" in result.stdout and "year-to-year" in result.stdout
    expected = yemen.predict(lat=[15.46], lon=[45.32]).ghi.values[0]
    assert pd.read_csv(out)["ghi_kwh_m2_day"].to_numpy() == pytest.approx(expected, abs=1e-4)
    assert run("sites", tables / "yemen_stations.csv", "--at", at, "--out", at, "--overwrite").exit_code == 2
