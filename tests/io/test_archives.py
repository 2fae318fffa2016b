import gc
import io
import pickle
import tempfile
import zipfile

import openpyxl
import pytest

from solargrid import InputError
from solargrid._io.archives import Archive, is_archive


def zipped(target, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(target, "w", method) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return target


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "deep" / "temporary").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def test_members_keep_their_names_and_neighbours(tmp_path, temporary):
    members = {
        "b/يمن.asc": "1",
        "b/يمن.prj": "2",
        "a\\يمن.asc": "3",
        "b/": "",
        "__MACOSX/b/._x": "",
        ".DS_Store": "",
    }
    with Archive(zipped(tmp_path / "a.zip", members), 100) as archive:
        assert archive.members == ["a/يمن.asc", "b/يمن.asc", "b/يمن.prj"]
        assert not list(temporary.iterdir())
        other, grid, side = map(archive.unpack, archive.members)
        assert [path.read_text() for path in (grid, side, other)] == ["1", "2", "3"]
        assert grid.with_suffix(".prj") == side and grid.name == "يمن.asc"
    assert not list(temporary.iterdir())


def test_no_name_leads_out_of_the_temporary_folder(tmp_path, temporary):
    names = ["../../up.csv", f"{tmp_path}/absolute.csv", "..\\..\\back.csv", "C:drive.csv", "a/..", "nul.csv"]
    archive = Archive(zipped(tmp_path / "a.zip", dict.fromkeys(names, "x")), 100)
    paths = [archive.unpack(member) for member in archive.members]
    assert len(paths) == len(names) and all(temporary in path.resolve().parents for path in paths)
    del archive
    gc.collect()
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["a.zip"]


def test_the_limit_counts_all_unpacked_bytes(tmp_path, temporary):
    inner = zipped(io.BytesIO(), {"c": bytes(600_000)}).getvalue()
    archive = Archive(
        zipped(tmp_path / "a.zip", {"a": bytes(600_000), "b": bytes(600_000), "i.zip": inner}), 10**6
    )
    assert archive.unpack("a") == archive.unpack("a")
    for attempt in (lambda: archive.unpack("b"), lambda: archive.inner("i.zip").unpack("c")):
        with pytest.raises(InputError, match=r"a\.zip unpacks to more than the limit of 1 MB"):
            attempt()
    assert sum(path.stat().st_size for path in temporary.rglob("*") if path.is_file()) < 10**6


def test_a_member_larger_than_it_says_is_refused(tmp_path):
    content = zipped(io.BytesIO(), {"a": bytes(70_000)}).getvalue()
    (tmp_path / "a.zip").write_bytes(
        content.replace((70_000).to_bytes(4, "little"), (9).to_bytes(4, "little"))
    )
    with pytest.raises(InputError, match="damaged"):
        Archive(tmp_path / "a.zip", 100).unpack("a")


def test_what_cannot_be_unpacked_is_named(tmp_path):
    path = zipped(tmp_path / "a.zip", {"a": "x"}, zipfile.ZIP_BZIP2)
    with pytest.raises(InputError, match=r"a\.zip is packed in an unusual way"):
        Archive(path, 100).unpack("a")
    path.write_bytes(path.read_bytes()[:-30])
    assert is_archive(path)
    with pytest.raises(InputError, match=r"a\.zip is a damaged or incomplete zip"):
        Archive(path, 100)


def test_a_workbook_is_no_archive(tmp_path):
    openpyxl.Workbook().save(tmp_path / "a.xlsx")
    assert not is_archive(tmp_path / "a.xlsx")
    assert is_archive(zipped(tmp_path / "download.nc", {"data.nc": "x"}))


def test_a_pickled_archive_unpacks_again(tmp_path):
    inner = zipped(io.BytesIO(), {"c": "text"}).getvalue()
    with Archive(zipped(tmp_path / "a.zip", {"i.zip": inner}), 1000) as archive:
        kept = pickle.dumps(archive.inner("i.zip"))
    copy = pickle.loads(kept)
    assert copy.unpack("c").read_text() == "text"
