"""The outputs of a real fit, written by the command."""

import hashlib
import json
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pyproj
import pytest
import rasterio
from click.testing import CliRunner
from rio_cogeo.cogeo import cog_validate

import solargrid as sg
from solargrid._bundled import bundled
from solargrid._cli.main import cli

TABLE = bundled("tables/yemen_stations.csv")
pytestmark = pytest.mark.filterwarnings("ignore::solargrid.SolargridWarning")


def run(*arguments, status=0):
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "out"
    run("demo", "--out", folder, "--resolution", 0.1, "--layers", "diffuse,beam", "--layers", "tilt=15")
    return folder


def test_the_demo_draws_cloud_and_explains_itself(demo):
    assert (demo / "cloud_monthly.png").exists()
    page = (demo / "report.html").read_text("utf-8")
    for text in ("Co-kriging (these maps)", "Berlyand and Strokina", "Their values are implausible"):
        assert text in page
    assert not re.search("Bias|reads? low", page)  # against those values, it would not be the map's


@pytest.mark.slow
def test_a_stored_atlas_can_be_written_in_another_language(demo, tmp_path):
    with sg.read_atlas(demo) as atlas:
        sg.write_atlas(atlas.isel(x=slice(20, 40)), tmp_path, language="fa")
    page = (tmp_path / "report.html").read_text("utf-8")
    text = re.sub(r"<(script|style).*?</\1>|<.*?>", " ", page, flags=re.S)
    assert '<html lang="fa" dir="rtl">' in page
    assert all(word in text for word in ("بخشی از", "لحج", "کوکریجینگ"))
    assert not re.findall(r"\b(?:the|of|is|are|from|January)\b.{0,40}", text)


def test_every_raster_is_cloud_optimized(demo):
    rasters = list(demo.glob("*.tif"))
    assert len(rasters) == 11
    for path in rasters:
        assert cog_validate(path, strict=True, quiet=True) == (True, [], [])


@pytest.mark.parametrize("grid", [("--resolution", 0.2), ("--resolution", "20km", "--crs", "EPSG:32638")])
def test_each_cell_equals_predict_at_its_centre(tmp_path, grid):
    run("map", TABLE, "--region", "Yemen", "--no-plots", "--out", tmp_path, *grid)
    with rasterio.open(tmp_path / "ghi_annual.tif") as raster:
        rows, columns = np.nonzero(raster.read_masks(1))
        lon, lat = pyproj.Transformer.from_crs(raster.crs, 4326, always_xy=True).transform(
            *raster.xy(rows, columns)
        )
    predicted = sg.fit(TABLE).predict(lat, lon)
    for name in predicted.data_vars:
        stem = name if "annual" in name else name.replace("ghi", "ghi_monthly")
        with rasterio.open(tmp_path / f"{stem}.tif") as raster:
            np.testing.assert_allclose(
                raster.read()[:, rows, columns].T.squeeze(), predicted[name], rtol=1e-5
            )


def test_run_json_is_enough_to_repeat_the_run(tmp_path):
    options = "--region Taiz --resolution 5km --crs EPSG:32638 --units mj --cloud none --drop-suspect "
    options += "--covariance range_km=300 --layers beam,seasons --no-plots"
    run("map", TABLE, *options.split(), "--out", tmp_path / "first")
    record = json.loads((tmp_path / "first" / "run.json").read_text())
    assert record["inputs"] == [
        {"name": TABLE.name, "sha256": hashlib.sha256(TABLE.read_bytes()).hexdigest()}
    ]

    options = record["options"]
    again = [TABLE.with_name(name) for name in options.pop("stations")]
    options["no_plots"] = not options.pop("plots")
    options["covariance"] = ",".join(f"{key}={value}" for key, value in options["covariance"].items())
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        for item in filter(None, value if isinstance(value, list) else [value]):
            again += [flag] if item is True else [flag, item]
    run("map", *again, "--out", tmp_path / "second")
    first, second = contents(tmp_path / "first"), contents(tmp_path / "second")
    assert first.keys() == second.keys()
    assert [name for name in first if name.endswith((".tif", ".json")) and first[name] != second[name]] == []


def test_a_region_file_is_not_replaced_by_the_run_that_reads_it(demo):
    before = contents(demo)
    output = run("map", TABLE, "--region", demo / "region.gpkg", "--out", demo, "--overwrite", status=2)
    assert "is an input" in output
    assert contents(demo) == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_command_stopped_while_writing_leaves_the_earlier_run(tmp_path, name, status):
    out = tmp_path / "out"
    arguments = ["demo", "--out", str(out), "--no-plots", "--overwrite", "--resolution"]
    run(*arguments, 0.5)
    before = contents(out)
    with subprocess.Popen(
        [sys.executable, "-m", "solargrid", *arguments, "0.004"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # background jobs ignore it
    ) as process:
        while process.poll() is None and not list(tmp_path.glob(".out*/new/*.scratch")):
            time.sleep(0.01)
        process.send_signal(getattr(signal, name))
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == status
    assert contents(out) == before
    if name == "SIGKILL":
        run(*arguments, 0.5)
    assert list(tmp_path.iterdir()) == [out]
