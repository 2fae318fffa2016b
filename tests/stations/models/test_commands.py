import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from PIL import Image

import solargrid as sg
from solargrid._cli.options.model import MODELS
from solargrid._plot.calibration import plot_calibration
from solargrid._plot.comparison import plot_comparison
from solargrid._stations.models import estimate

RELATIVE = np.linspace(0.4, 0.9, 12)


@pytest.fixture
def table(station, tmp_path):
    measured = np.where(np.arange(12) < 9, 0.2 + 0.55 * RELATIVE, np.nan)
    rows = [
        station("007", name="یزد $1$", relative=RELATIVE, clearness=measured),
        station("B", lon=51, cloud_okta=2),
    ]
    pd.concat(rows).to_csv(tmp_path / "stations.csv", index=False)
    return tmp_path / "stations.csv"


def test_the_command_offers_every_model():
    assert MODELS == estimate.MODELS


@pytest.mark.parametrize(("name", "read"), [("out.csv", pd.read_csv), ("out.xlsx", pd.read_excel)])
def test_estimate_writes_a_table_and_says_what_it_chose(run, table, name, read):
    result = run("estimate", table, "--out", table.with_name(name))
    assert "measured (Jan-Sep); angstrom (Oct-Dec)" in result.stdout
    assert "12 Berlyand, from the station's cloud" in result.stdout
    written, expected = read(table.with_name(name), dtype={"station": str}), sg.estimate(table)
    assert list(written["station"].unique()) == ["007", "B"]
    assert list(written["source"]) == list(expected["source"].to_numpy().ravel())
    np.testing.assert_allclose(written["ghi_kwh_m2_day"], expected["ghi"].to_numpy().ravel(), atol=1e-4)


def test_a_netcdf_result_can_be_estimated_again(run, table):
    run("estimate", table, "--model", "angstrom", "--out", table.with_name("out.nc"))
    xr.testing.assert_equal(sg.estimate(table.with_name("out.nc")), sg.estimate(table))


def test_annual_means_are_written_one_row_per_station(run, tables, tmp_path):
    run("estimate", tables / "libya_stations_annual.csv", "--out", tmp_path / "out.csv")
    written = pd.read_csv(tmp_path / "out.csv").set_index("station")
    assert list(written.loc["Kufra", ["ghi_kwh_m2_day", "diffuse_kwh_m2_day", "source"]]) == [
        8.58,
        1.64,
        "measured",
    ]


def test_compare_prints_the_deviations_and_draws_them(run, tables, tmp_path):
    path = tables / "yemen_stations.csv"
    result = run("estimate", path, "--model", "berlyand", "--plot", tmp_path / "plot.png")
    comparison = sg.compare(path)
    aden = comparison.sel(station="Aden")
    printed = [line.split() for line in result.stdout.splitlines() if "Aden" in line][-1]
    assert printed[1:] == [f"{float(aden[name]):.1f}" for name in ("delta1", "delta2", "delta3")]
    assert Image.open(tmp_path / "plot.png").width > 1000
    (axes,) = plot_comparison(aden).axes
    drawn = [line.get_ydata() for line in axes.lines]
    np.testing.assert_array_equal(drawn, [aden["measured"], aden["from_station"], aden["from_grid"]])


def test_compare_without_a_grid_gives_the_first_deviation(station):
    comparison = sg.compare(station(relative=0.6, clearness=0.5), model="angstrom").squeeze()
    assert float(comparison["delta1"]) == pytest.approx(10)
    assert np.isnan([comparison["delta2"], comparison["delta3"]]).all()
    with pytest.raises(sg.InputError, match="nothing to compare"):
        sg.compare(station(cloud_okta=3))


def test_calibrate_feeds_estimate(run, table):
    saved = table.with_name("fit.json")
    result = run("calibrate", table, "--least-squares", "--out", saved)
    assert "0.2000 ± 0.0000" in result.stdout
    assert json.loads(saved.read_text())["format_version"] == 1
    assert Image.open(saved.with_suffix(".png")).width > 1000
    assert "RMSE of 0.0 %" in run("estimate", table, "--coefficients", saved).stdout


def test_the_scatter_shows_the_records_and_the_fit(table):
    pooled, own = plot_calibration(sg.calibrate(table, by="station", shrink=False)).axes
    assert (pooled.get_title(), own.get_title()) == ("Pooled", r"یزد \$1\$")
    x, k = own.collections[0].get_offsets().T
    np.testing.assert_allclose(sorted(x), RELATIVE[:9])
    np.testing.assert_allclose(k, np.interp(x, *own.lines[0].get_data()))


def test_the_scatter_marks_suspect_records(station):
    clearness = np.where(np.arange(12) == 6, 0.3, 0.2 + 0.55 * RELATIVE)
    (axes,) = plot_calibration(sg.calibrate(station(relative=RELATIVE, clearness=clearness))).axes
    sound, suspect = (dots.get_offsets() for dots in axes.collections)
    assert len(sound) == 11
    np.testing.assert_allclose(suspect, [[RELATIVE[6], 0.3]])


@pytest.mark.parametrize("command", ["estimate", "calibrate"])
def test_nothing_is_replaced_or_half_written(run, table, command):
    before, old = table.read_bytes(), table.with_name("old.csv")
    old.write_text("keep")
    for args, message in [
        (["--out", table, "--overwrite"], "is an input"),
        (["--out", old], "--overwrite"),
        (["--out", table.with_name("new.txt")], "End the name in"),
        (["--out", table.with_name("new.csv"), "--plot", table.with_name("new.bmp")], ".png"),
        (["--out", table.with_name("new.csv"), "--model", "hargreaves"], "tmax"),
    ]:
        result = run(command, table, *args)
        assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert sorted(path.name for path in table.parent.iterdir()) == ["old.csv", "stations.csv"]
    assert (table.read_bytes(), old.read_text()) == (before, "keep")


def test_a_cloud_raster_without_a_unit_takes_one_and_is_never_overwritten(run, tables, tmp_path):
    coords = {"month": range(1, 13), "lat": [10.0, 15.0, 20.0], "lon": [40.0, 45.0, 50.0]}
    xr.DataArray(4.0, coords, list(coords), "n").to_netcdf(tmp_path / "cloud.nc")
    args = ["estimate", tables / "yemen_stations.csv", "--compare", "--cloud", f"{tmp_path / 'cloud.nc'}:n"]
    assert "--cloud-unit" in run(*args).stderr
    assert run(*args, "--cloud-unit", "okta").stdout != run(*args, "--cloud-unit", "tenths").stdout
    refused = run(*args, "--cloud-unit", "okta", "--out", tmp_path / "cloud.nc", "--overwrite")
    assert refused.exit_code == 2
    assert "input" in refused.stderr
