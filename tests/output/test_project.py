"""``atlas.qgs`` and the styles, as QGIS itself reads and draws them."""

import json
import os
import subprocess
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import rasterio
from matplotlib.colors import LinearSegmentedColormap
from PIL import Image

import solargrid as sg
from solargrid._atlas.dataset import context_of
from solargrid._plot.scales import RADIATION, colour_limits
from solargrid._units import MONTH_NAMES

SYSTEM_PYTHON = "/usr/bin/python3"


@pytest.fixture(scope="module")
def qgis():
    if not Path(SYSTEM_PYTHON).exists() or subprocess.run([SYSTEM_PYTHON, "-Ic", "import qgis"]).returncode:
        pytest.skip("needs python3-qgis")

    def opened(folder):
        command = [SYSTEM_PYTHON, "-I", Path(__file__).with_name("in_qgis.py"), folder, folder / "render.png"]
        settings = {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(folder / "profile")}
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True, timeout=300)
        assert done.stdout, done.stderr
        return json.loads(done.stdout)

    return opened


def test_stations_are_points_with_their_values(atlas, written):
    points, stations = gpd.read_file(written / "stations.gpkg", layer="stations"), context_of(atlas).stations
    assert points["name"].tolist() == stations["name"].values.tolist()
    assert set(points["source"]) == {"angstrom"}
    np.testing.assert_allclose(points.get_coordinates(), np.column_stack([stations["lon"], stations["lat"]]))
    np.testing.assert_allclose(points["ghi_jun_kwh_m2_day"], stations["ghi"].sel(month=6), atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("region", "resolution", "crs"), [("Yemen", "10km", "EPSG:32638"), ((177, -20, 186, -14), 0.1, None)]
)
def test_a_moved_folder_opens_styled_and_labelled(qgis, make_atlas, tmp_path, region, resolution, crs):
    sg.write_atlas(
        make_atlas(region, resolution, crs=crs), tmp_path / "first", plots=False, layers=["diffuse"]
    )
    folder = (tmp_path / "first").rename(tmp_path / "أطلس 2")
    found = qgis(folder)
    tree = {node["name"]: node for node in found["tree"]}
    layers = [layer for node in found["tree"] for layer in node.get("layers", [node])]
    assert found["crs"] == (crs or "EPSG:4326")
    assert all(layer["valid"] and layer["crs"] and layer.get("features", 1) for layer in layers)
    assert {layer["renderer"] for layer in layers if "band" in layer} == {"singlebandpseudocolor"}
    months = [(layer["band"], layer["name"]) for layer in tree["Months"]["layers"]]
    assert months == list(enumerate(MONTH_NAMES, start=1))
    assert "Annual mean diffuse horizontal irradiation" in [layer["name"] for layer in layers]
    assert {"<b>x</b>", "صنعاء", "서울"} <= set(found["labels"])
    levels = gpd.read_file(folder / "isolines.gpkg", layer="annual")["level"]
    assert len({f"{level:g}" for level in levels} & set(found["labels"])) >= 4
    assert found["june"] == {"band": 6, "colours": list(RADIATION)}

    pixels, (left, bottom, right, top) = np.asarray(Image.open(folder / "render.png")), found["extent"]
    with rasterio.open(folder / "ghi_annual.tif") as raster:
        rows, columns = np.nonzero(raster.read_masks(1))
        values, (x, y) = raster.read(1)[rows, columns], raster.xy(rows, columns)
    low, high = colour_limits(values.min(), values.max())
    expected = LinearSegmentedColormap.from_list("", RADIATION)((values - low) / (high - low), bytes=True)
    shown = pixels[
        (800 * (top - y) / (top - bottom)).astype(int), (1200 * (x - left) / (right - left)).astype(int)
    ]
    assert (
        np.abs(shown[:, :3] - expected[:, :3].astype(int)).max(axis=1) <= 4
    ).mean() > 0.85  # less the lines
