"""Whatever stops a run, and whoever else is writing, an output is one run's and whole."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import solargrid as sg
from solargrid._io.safe_writing.atomic import replacing_file, replacing_folder
from solargrid._io.safe_writing.outcome import outcome, watching_outputs

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def contents(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


@pytest.fixture
def earlier(tmp_path):
    (folder := tmp_path / "out").mkdir()
    for name in ("atlas.nc", "run.json", "notes.txt"):
        (folder / name).write_text("old")
    return folder


STOPPED = """
import os, signal, sys
from solargrid._io.safe_writing.atomic import replacing_folder
from solargrid._io.safe_writing.outcome import outcome, watching_outputs

signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
left = int(sys.argv[2])
def count(event, args):
    global left
    if event in ("os.rename", "shutil.rmtree") and (left := left - 1) == -1:
        os.kill(os.getpid(), int(sys.argv[3]))
sys.addaudithook(count)
with watching_outputs():
    try:
        with replacing_folder(sys.argv[1], overwrite=True) as staging:
            for name in ("atlas.nc", "extra.tif", "run.json"):
                (staging / name).write_text("newer")
    except KeyboardInterrupt:
        print(outcome())
"""


def stopped(folder, steps, number):
    """Six renames put the files in place; the next step clears up."""
    command = [sys.executable, "-c", STOPPED, folder, str(steps), str(int(number))]
    return subprocess.run(command, capture_output=True, text=True)


@posix
@pytest.mark.parametrize("steps", range(6))
def test_a_killed_run_is_undone_even_while_it_moves_files_into_place(earlier, steps):
    before = contents(earlier)
    assert stopped(earlier, steps, signal.SIGKILL).returncode == -signal.SIGKILL
    assert steps or contents(earlier) == before
    with replacing_folder(earlier, overwrite=True):
        assert contents(earlier) == before
    assert set(contents(earlier.parent)) == {"out"}


@posix
def test_a_run_that_is_killed_meanwhile_is_undone_before_this_one_lands(earlier):
    with replacing_folder(earlier, overwrite=True) as staging:
        (staging / "atlas.nc").write_text("mine")
        stopped(earlier, 4, signal.SIGKILL)
    with replacing_folder(earlier, overwrite=True):
        assert contents(earlier) == {"atlas.nc": "mine", "run.json": "old", "notes.txt": "old"}


@posix
def test_a_killed_run_is_never_undone_into_a_folder_of_a_like_name(earlier):
    first, second = (shutil.copytree(earlier, earlier.with_name("x" * 50 + end)) for end in "12")
    stopped(first, 2, signal.SIGKILL)
    for folder in (second, first):
        with replacing_folder(folder, overwrite=True):
            assert contents(folder) == contents(earlier)


@posix
@pytest.mark.parametrize("steps", range(7))
def test_after_ctrl_c_the_message_matches_the_folder(earlier, steps):
    before = contents(earlier)
    said = stopped(earlier, steps, signal.SIGINT).stdout
    if steps < 6:
        assert (said, contents(earlier)) == ("Earlier results are untouched.\n", before)
    else:
        assert said.startswith("Already written in full")
        assert contents(earlier) == dict.fromkeys(["atlas.nc", "extra.tif", "run.json"], "newer") | {
            "notes.txt": "old"
        }
    assert set(contents(earlier.parent)) == {"out"}


def test_a_failure_names_the_output_that_was_written_before_it(tmp_path):
    with watching_outputs():
        with (
            pytest.raises(sg.OutputError, match=r"Cannot write .*b\.png.*Already written.*a\.csv"),
            replacing_file(tmp_path / "b.png", overwrite=True),  # and never made
            replacing_file(tmp_path / "a.csv", overwrite=True) as table,
        ):
            table.write_text("new")
        assert "untouched" not in outcome()


RACING = """
import sys, time
from pathlib import Path
from solargrid._errors import InputError
from solargrid._io.safe_writing.atomic import replacing_folder

folder, me, overwrite = Path(sys.argv[1]), sys.argv[2], sys.argv[3] == "True"
listed = lambda: (folder / "list").read_text().split() if (folder / "list").exists() else []
sys.addaudithook(lambda event, _: event == "os.rename" and time.sleep(0.01))
try:
    with replacing_folder(folder, overwrite=overwrite, stale=listed) as staging:
        for name in ("a.tif", "list", f"only-{me}.tif", "z.tif"):
            (staging / name).write_text(f"only-{me}.tif")
        print(flush=True)
        sys.stdin.read()
except InputError:
    sys.exit(2)
"""


@pytest.mark.parametrize("overwrite", [True, False])
@pytest.mark.parametrize("exists", [True, False])
def test_processes_that_finish_at_the_same_moment_take_turns(tmp_path, exists, overwrite):
    folder = tmp_path / "out"
    if exists:
        folder.mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    runs = [
        subprocess.Popen([sys.executable, "-c", RACING, folder, me, str(overwrite)], **pipes) for me in "abcd"
    ]
    for run in runs:
        run.stdout.readline()
        run.stdout.close()
    for run in runs:
        run.stdin.close()
    assert sorted(run.wait() for run in runs) == ([0, 0, 0, 0] if overwrite else [0, 2, 2, 2])
    own = (folder / "list").read_text()
    assert contents(folder) == dict.fromkeys(["a.tif", "list", own, "z.tif"], own)
    assert set(contents(tmp_path)) == {"out"}


def test_a_run_leaves_alone_the_work_of_one_that_is_still_going(tmp_path):
    with replacing_file(tmp_path / "a.csv", overwrite=True) as slow:
        slow.write_text("slow")
        with replacing_file(tmp_path / "a.csv", overwrite=True) as quick:
            quick.write_text("quick")
    assert contents(tmp_path) == {"a.csv": "slow"}


@pytest.mark.parametrize(("name", "message"), [("out", "is a folder"), ("out/notes.txt/a.csv", "is a file")])
def test_impossible_places_are_refused_by_name(earlier, name, message):
    with pytest.raises(sg.InputError, match=message), replacing_file(earlier.parent / name, overwrite=True):
        pass


def replace(path, whole_folder, make, **options):
    if whole_folder:
        with replacing_folder(path.parent, overwrite=True, **options) as staging:
            make(staging / path.name)
    else:
        with replacing_file(path, overwrite=True, **options) as temporary:
            make(temporary)


@pytest.mark.skipif(not shutil.which("gdaladdo"), reason="needs GDAL's programs")
@pytest.mark.parametrize(("whole_folder", "erdas"), [(True, "NO"), (False, "NO"), (False, "YES")])
def test_gdal_shows_nothing_of_the_raster_that_was_replaced(tmp_path, whole_folder, erdas):
    def gdal(*words):
        return subprocess.check_output(list(map(str, words)), text=True, env=os.environ | {"USE_RRD": erdas})

    path = tmp_path / "p.tif"
    gdal("gdal_create", "-outsize", 64, 64, "-burn", 1, path)
    gdal("gdaladdo", "-ro", path, 2)
    assert "Mean=1.000" in gdal("gdalinfo", "-stats", path)
    replace(path, whole_folder, lambda new: gdal("gdal_create", "-outsize", 64, 64, "-burn", 7, new))
    assert list(tmp_path.iterdir()) == [path]
    assert "Mean=7.000" in gdal("gdalinfo", "-stats", path)


@pytest.mark.parametrize("whole_folder", [True, False])
@pytest.mark.parametrize(
    ("name", "gone", "kept"),
    [
        ("p.tif", "p.tif.aux.xml p.tif.OVR p.tif.ovr.aux.xml p.tif.msk", "p.qml p.aux p.tif.bak pp.tif.ovr"),
        ("p.gpkg", "p.gpkg-wal p.gpkg-shm", "p.gpkg-old"),
        ("p.nc", "p.nc.aux.xml p.nc_0.ovr", "p.nc.md5"),
    ],
)
def test_only_sidecars_go_even_if_their_raster_was_deleted_by_hand(tmp_path, whole_folder, name, gone, kept):
    given = f"{name}.aux"
    for other in (*gone.split(), *kept.split(), given):
        (tmp_path / other).write_text("old")
    replace(tmp_path / name, whole_folder, Path.touch, inputs=[tmp_path / given])
    assert set(contents(tmp_path)) == {name, given, *kept.split()}


def test_sidecars_stay_if_the_raster_cannot_be_replaced(tmp_path, monkeypatch):
    def as_on_windows(*_):
        raise PermissionError(13, "in use")

    for name in ("p.tif", "p.tif.ovr"):
        (tmp_path / name).write_text("old")
    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(sg.OutputError, match="untouched"):
        replace(tmp_path / "p.tif", False, Path.touch)
    assert contents(tmp_path) == {"p.tif": "old", "p.tif.ovr": "old"}
