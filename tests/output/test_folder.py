"""Earlier results and the user's own files survive whatever happens to a run."""

import dataclasses
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solargrid as sg
from solargrid._output.tiles import as_tiles

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def earlier(written, tmp_path):
    folder = shutil.copytree(written, tmp_path / "out")
    (folder / "notes.txt").write_text("mine")
    return folder


def test_an_earlier_run_is_refused_before_any_work(atlas, earlier):
    with pytest.raises(sg.InputError, match=r"already exists.*--overwrite"):
        sg.write_atlas(dataclasses.replace(as_tiles(atlas), compute=pytest.fail), earlier)


def test_overwrite_clears_the_earlier_run_and_nothing_else(make_atlas, earlier):
    (earlier / "ghi_annual.tif.aux.xml").write_text("<PAMDataset/>")
    (earlier / "mine").mkdir()
    (earlier.parent / "outside.txt").write_text("mine")
    record = json.loads((earlier / "run.json").read_text())
    (earlier / "run.json").write_text(
        json.dumps(record | {"files": [*record["files"], "../outside.txt", "mine"]})
    )
    atlas = make_atlas(monthly=False, inputs=(earlier / "ghi_monthly_stderr.qml",))
    paths = sg.write_atlas(atlas, earlier, plots=False, overwrite=True)
    assert set(contents(earlier)) == {p.name for p in paths} | {"notes.txt", "mine", "ghi_monthly_stderr.qml"}
    assert set(contents(earlier.parent)) == {"out", "outside.txt"}
    assert not (earlier / "ghi_monthly.tif").exists()


def test_an_input_is_never_replaced(make_atlas, earlier):
    before = contents(earlier)
    atlas = make_atlas(inputs=(earlier / ".." / "out" / "stations.nc",))
    with pytest.raises(sg.InputError, match=r"stations\.nc is an input"):
        sg.write_atlas(atlas, earlier, plots=False, overwrite=True)
    assert contents(earlier) == before


def test_the_working_directory_can_take_the_atlas(atlas, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("stations.csv").write_text("mine")
    paths = sg.write_atlas(atlas, ".", plots=False)
    assert set(Path().iterdir()) == {*paths, Path("stations.csv")}


def test_ctrl_c_leaves_nothing_behind(atlas, earlier):
    before, tiles = contents(earlier), as_tiles(atlas)

    def interrupted():
        yield from tiles.compute()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sg.write_atlas(dataclasses.replace(tiles, compute=interrupted), earlier, overwrite=True)
    assert contents(earlier) == before
    assert set(contents(earlier.parent)) == {"out"}


@posix
@pytest.mark.parametrize("kilobytes", [1, 16, 40, 64, 100, 300, 1000])
def test_a_write_that_runs_out_of_room_leaves_the_earlier_run(atlas, earlier, kilobytes):
    import resource

    before, limits = contents(earlier), resource.getrlimit(resource.RLIMIT_FSIZE)
    try:
        # Writes past the limit fail as they do on a full disk.
        resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes * 1024, limits[1]))
        with pytest.raises(sg.OutputError, match=r"Cannot write .*out: .*untouched"):
            sg.write_atlas(atlas, earlier, plots=False, overwrite=True, units="mj")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(earlier) == before
    assert set(contents(earlier.parent)) == {"out"}


def test_a_full_disk_is_called_by_its_name(atlas, earlier, monkeypatch):
    before, usage = contents(earlier), shutil.disk_usage(earlier)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=1000))
    with pytest.raises(sg.OutputError, match="the disk is full"):
        sg.write_atlas(atlas, earlier, plots=False, overwrite=True)
    assert contents(earlier) == before


def test_a_file_that_another_program_holds_open_undoes_the_swap(atlas, earlier, monkeypatch):
    before, rename = contents(earlier), Path.rename

    def as_on_windows(path, target):
        if path == earlier / "ghi_annual.tif":
            raise PermissionError(13, "in use")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    with pytest.raises(sg.OutputError, match="Close any program"):
        sg.write_atlas(atlas, earlier, plots=False, overwrite=True, units="w")
    assert contents(earlier) == before


@posix
def test_results_get_ordinary_permissions(written):
    mask = os.umask(0)
    os.umask(mask)
    assert written.stat().st_mode & 0o777 == 0o777 & ~mask


PAUSED = """
import sys
from solargrid._cli.main import main

def pause(event, args):
    if event == "open" and str(args[0]).endswith("run.json") and args[1] == "w":
        print("ready", flush=True)
        sys.stdin.readline()
sys.addaudithook(pause)
main(sys.argv[1:])
"""


@pytest.mark.slow
def test_of_two_overlapping_maps_the_folder_holds_the_last_alone(tables, tmp_path):
    command = [sys.executable, "-c", PAUSED, "map", tables / "yemen_stations.csv", "--resolution", "0.5"]
    command += ["--no-plots", "--overwrite", "--out", tmp_path / "out"]
    runs = [
        subprocess.Popen([*command, *more], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        for more in (["--layers", "diffuse"], ["--units", "mj"])
    ]
    assert [run.stdout.readline() for run in runs] == ["ready\n"] * 2
    for run in runs:
        run.communicate("\n")
        assert run.returncode == 0
    record = json.loads((tmp_path / "out" / "run.json").read_text())
    assert record["options"]["units"] == "mj"
    assert sorted(contents(tmp_path / "out")) == record["files"]


def test_a_run_that_finishes_meanwhile_is_cleared_too(atlas, tmp_path):
    tiles = as_tiles(atlas)

    def overtaken():
        sg.write_atlas(atlas, tmp_path, plots=False, layers=["diffuse"])
        yield from tiles.compute()

    slow = dataclasses.replace(tiles, compute=overtaken)
    paths = sg.write_atlas(slow, tmp_path, plots=False, units="mj", overwrite=True)
    assert set(tmp_path.iterdir()) == set(paths)


def test_layers_of_a_run_whose_record_is_lost_are_named(atlas, tmp_path):
    sg.write_atlas(atlas, tmp_path, plots=False, layers=["diffuse"])
    (tmp_path / "run.json").write_text("{")
    with pytest.warns(
        sg.SolargridWarning, match=r"not of this run: diffuse_annual.tif, diffuse_monthly.tif\."
    ):
        sg.write_atlas(atlas, tmp_path, plots=False, overwrite=True)
