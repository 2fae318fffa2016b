"""Earlier results and the user's own files survive whatever happens to a run."""

import dataclasses
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import solargrid as sg
from solargrid._io.safe_writing.atomic import replacing_file, replacing_folder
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


KILLED = """
import os, signal, sys
from solargrid._io.safe_writing.atomic import replacing_folder

left = int(sys.argv[2])
def count(event, args):
    global left
    left -= event == "os.rename"
    if left < 0 and event == "os.rename":
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(count)
with replacing_folder(sys.argv[1], overwrite=True) as staging:
    for name in ("atlas.nc", "extra.tif", "run.json"):
        (staging / name).write_text("new")
"""


@posix
@pytest.mark.parametrize("renames", range(6))
def test_a_killed_run_is_undone_even_while_it_moves_files_into_place(earlier, renames):
    before = contents(earlier)
    assert subprocess.run([sys.executable, "-c", KILLED, earlier, str(renames)]).returncode == -signal.SIGKILL
    assert renames or contents(earlier) == before
    with replacing_folder(earlier, overwrite=True):
        assert contents(earlier) == before
    assert set(contents(earlier.parent)) == {"out"}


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


def test_a_run_leaves_alone_the_work_of_one_that_is_still_going(tmp_path):
    with replacing_file(tmp_path / "a.csv", overwrite=True) as slow:
        slow.write_text("slow")
        with replacing_file(tmp_path / "a.csv", overwrite=True) as quick:
            quick.write_text("quick")
    assert contents(tmp_path) == {"a.csv": b"slow"}


@posix
def test_results_get_ordinary_permissions(written):
    mask = os.umask(0)
    os.umask(mask)
    assert written.stat().st_mode & 0o777 == 0o777 & ~mask


@pytest.mark.parametrize(("name", "message"), [("out", "is a folder"), ("out/notes.txt/a.csv", "is a file")])
def test_impossible_places_are_refused_by_name(earlier, name, message):
    with pytest.raises(sg.InputError, match=message), replacing_file(earlier.parent / name, overwrite=True):
        pass
