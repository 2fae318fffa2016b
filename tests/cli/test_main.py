import io
import json
import os
import shlex
import subprocess
import sys

import click
import pytest
import rioxarray
import xarray as xr

from solargrid import _progress
from solargrid._cli.main import COMMANDS, cli


def loaded_by(*runs):
    """The top-level packages that a fresh process holds after running these command lines."""
    code = (
        "import sys; from solargrid._cli.main import cli\n"
        f"for args in {[list(map(str, run)) for run in runs]!r}: cli(args, standalone_mode=False)\n"
        "print(*{name.partition('.')[0] for name in sys.modules})"
    )
    return set(subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()[-1].split())


def test_help_loads_no_heavy_library():
    loaded = loaded_by(["--help"], *([command, "--help"] for command in COMMANDS))
    assert "click" in loaded
    assert not loaded & {"numpy", "pandas", "xarray", "scipy", "matplotlib", "shapely", "rasterio"}


def test_a_command_loads_only_what_it_uses(tables, tmp_path):
    unused = {"matplotlib", "cartopy", "pvlib", "openpyxl"}
    assert not loaded_by(["check", tables / "yemen_stations.csv"]) & (unused | {"pykrige", "geopandas"})
    assert not loaded_by(["demo", "--no-plots", "--resolution", 0.5, "--out", tmp_path]) & unused


@pytest.mark.parametrize("name", ["yemen", "libya"])
def test_the_demo_prints_a_map_command_that_does_the_same(run, tmp_path, name):
    demo = run("demo", name, "--out", tmp_path / "a", "--no-plots", "--resolution", 0.25)
    assert demo.exit_code == 0
    assert "implausibly high" in demo.stderr
    words = shlex.split(demo.stdout.splitlines()[0].partition("solargrid ")[2], posix=sys.platform != "win32")
    words[words.index("--out") + 1] = tmp_path / "b"
    assert run(*words).exit_code == 0
    with (
        xr.open_dataset(tmp_path / "a/atlas.nc") as first,
        xr.open_dataset(tmp_path / "b/atlas.nc") as second,
    ):
        xr.testing.assert_equal(first, second)


def test_the_demo_runs_through_pykrige(run, tmp_path):
    for engine in ("solargrid", "pykrige"):
        assert (
            run(
                "demo", "--engine", engine, "--out", tmp_path / engine, "--no-plots", "--resolution", 0.25
            ).exit_code
            == 0
        )
    with (
        rioxarray.open_rasterio(tmp_path / "solargrid/ghi_monthly_stderr.tif") as ours,
        rioxarray.open_rasterio(tmp_path / "pykrige/ghi_monthly_stderr.tif") as theirs,
    ):
        xr.testing.assert_allclose(ours, theirs, rtol=1e-6)
    assert json.loads((tmp_path / "pykrige/run.json").read_text("utf-8"))["options"]["engine"] == "pykrige"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--resolution", "0.00001"], "cells"),
        (["--region", "Yeman"], "Yemen"),
        (["--engine", "gdal"], "Choose from solargrid, pykrige"),
        (["--method", "splines"], "Choose from cokriging"),
        (["--units", "btu"], "Unknown unit"),
        (["--layers", "ultraviolet"], "diffuse"),
        (["--covariate", "absent.tif"], "absent.tif"),
    ],
)
def test_bad_options_exit_2_and_write_nothing(run, tmp_path, options, message):
    result = run("demo", "--out", tmp_path / "out", *options)
    assert result.exit_code == 2
    assert message in result.stderr.splitlines()[-1]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "region", "low", "high"),
    [
        ("networks/iran.csv", "Iran", 3.3, 7),
        ("networks/iran.csv", "Isfahan", 5, 6.5),
        ("networks/libya_by_year.csv", "Libya", 4.8, 7.2),
        ("native/wmo_normals_9120_TSUN.csv", "Turkey", 2.9, 5.8),
    ],
)
def test_real_networks_give_credible_maps(run, shared, tmp_path, name, region, low, high):
    assert (
        run(
            "map", shared(name), "--region", region, "--resolution", 0.1, "--no-plots", "--out", tmp_path
        ).exit_code
        == 0
    )
    with xr.open_dataset(tmp_path / "atlas.nc") as atlas:
        assert low < atlas["ghi_annual"].min() < atlas["ghi_annual"].max() < high
        assert 0.02 < (atlas["ghi_annual_stderr"] / atlas["ghi_annual"]).median() < 0.12


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_progress_on_a_terminal_only(monkeypatch, terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(_progress, "_PATIENCE", -1)
    assert list(_progress.progress(range(4), 4, "Mapping")) == [0, 1, 2, 3]
    assert ("Mapping [###############---------------]  50%" in stream.getvalue()) == terminal


def test_ctrl_c_while_a_compiled_module_loads_is_a_plain_stop(run, monkeypatch):
    def interrupted(**_):
        raise ImportError("initialization failed") from KeyboardInterrupt()

    monkeypatch.setattr("solargrid._cli.commands.check.command.callback", interrupted)
    result = run("check", "stations.csv")
    assert (result.exit_code, result.stderr.split()[0]) == (130, "Stopped.")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
def test_a_file_name_in_another_encoding_gets_a_message(run, tables, tmp_path):
    name = "عدن".encode("cp1256").decode(errors="surrogateescape")
    result = run(
        "map", tables / "yemen_stations.csv", "--resolution", 1, "--no-plots", "--out", tmp_path / name
    )
    assert result.exit_code == 2
    assert "Rename it" in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", COMMANDS)
def test_no_option_of_any_command_is_dropped_when_given_twice(run, name):
    command = cli.get_command(None, "map" if name == "demo" else name)
    single = [p for p in command.params if isinstance(p, click.Option) and not (p.multiple or p.is_flag)]
    assert single
    for option in single:
        flag = option.opts[0]
        result = run(name, flag, "1", "input.csv", f"{flag}=2")
        assert result.exit_code == 2
        assert f"{flag} takes one value, but was given 1 and 2" in result.stderr


def test_harmless_repeats_pass_and_the_demos_presets_give_way(run, tmp_path):
    twice = ["--no-plots", "--resolution", 0.5, "--out", tmp_path] * 2
    assert run("demo", "yemen", *twice, "--region", "Hadramawt", "--model", "berlyand").exit_code == 0
    assert json.loads((tmp_path / "run.json").read_text())["region"]["name"] != "Yemen"


@pytest.mark.parametrize("renamed", [False, True])
def test_ctrl_c_at_the_last_rename_tells_what_became_of_the_file(run, tables, tmp_path, monkeypatch, renamed):
    def interrupted(source, target):
        if renamed:
            os.replace(source, target)  # noqa: PTH105
        raise KeyboardInterrupt

    (out := tmp_path / "out.csv").write_text("earlier")
    monkeypatch.setattr(type(out), "replace", interrupted)
    result = run("estimate", tables / "yemen_stations.csv", "--out", out, "--overwrite")
    assert result.exit_code == 130
    assert (out.read_text() != "earlier") == renamed
    assert ("untouched" in result.stderr, f"results: {out}." in result.stderr) == (not renamed, renamed)
