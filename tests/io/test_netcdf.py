"""NetCDF under an Arabic folder, with libraries that misread paths as they do on Windows."""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr

import solargrid as sg
from solargrid._bundled import bundled
from solargrid._io import netcdf
from solargrid._io.stored.atlas_file import AtlasWriter, open_atlas_file

FORMATS = ["NETCDF4", "NETCDF4_CLASSIC", "NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF3_64BIT_DATA"]
RELEASED = Path(__file__).parents[1] / "formats" / "1"


def misread(name):
    """UTF-8 taken for the ANSI code page."""
    return os.fsencode(name).decode("cp1256") if isinstance(name, str | os.PathLike) else name


class WindowsDataset(netCDF4.Dataset):
    def __init__(self, filename, *args, **options):
        super().__init__(misread(filename), *args, **options)


class WindowsFile(h5py.File):
    def __init__(self, name, *args, **options):
        super().__init__(misread(name), *args, **options)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user's folder on Windows, which holds the temporary folder too."""
    folder = tmp_path / "محمد"
    (folder / "Temp").mkdir(parents=True)
    (tmp_path / "ProgramData").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder / "Temp"))
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path / "ProgramData"))
    monkeypatch.setattr(netCDF4, "Dataset", WindowsDataset)
    monkeypatch.setattr(h5py, "File", WindowsFile)
    yield folder
    assert not list((tmp_path / "ProgramData").iterdir())


def sample(rows=3):
    values = np.random.default_rng(0).random((rows, 500))
    return xr.Dataset({"z": (("time", "x"), values, {"units": "1"}), "a": ("x", values[0])}, attrs={"t": "é"})


def test_the_mock_fails_as_reported(home):
    with pytest.raises(PermissionError):
        sample().to_netcdf(home / "a.nc")
    shutil.copy(RELEASED / "atlas.nc", home)
    with pytest.raises(FileNotFoundError):
        xr.open_dataset(home / "atlas.nc", engine="netcdf4")


@pytest.mark.parametrize("rows", [0, 3, 1100])  # a header and little else, read whole, and mapped
@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_is_read_also_after_closing_and_pickling(home, tmp_path, kind, rows):
    expected = sample(rows or 1).isel(x=slice(None if rows else 1))
    expected.attrs["history"] = "x" * 5000
    expected.to_netcdf(tmp_path / "a.nc", format=kind, engine="netcdf4", unlimited_dims=["time"])
    path = (tmp_path / "a.nc").rename(home / "داده.nc")
    with netcdf.open_dataset(path, cache=False) as opened:
        xr.testing.assert_identical(opened, expected)
        assert opened.encoding["source"] == str(path)
    pickled = pickle.dumps(opened)
    assert len(pickled) < 20_000
    with pickle.loads(pickled) as copy:
        xr.testing.assert_identical(copy, expected)


def test_a_relative_path_is_judged_by_its_folder(home, monkeypatch):
    monkeypatch.chdir(home)
    netcdf.write_dataset(sample(), "a.nc")
    with netcdf.open_dataset("a.nc") as opened:
        xr.testing.assert_identical(opened, sample())


@pytest.mark.parametrize("content", [b"", b"text", b"\x89HDF\r\n\x1a\n" + bytes(100)])
def test_a_damaged_file_is_an_ordinary_error(home, content):
    (home / "atlas.nc").write_bytes(content)
    with pytest.raises(sg.InputError, match="damaged"):
        open_atlas_file(home / "atlas.nc", 1)


def test_the_files_are_the_same_in_any_folder(home, tmp_path):
    with open_atlas_file(RELEASED / "atlas.nc", 1) as stored:
        atlas = stored.load().drop_encoding()
    for folder in (home, tmp_path):
        netcdf.write_dataset(sample(), folder / "small.nc")
        writer = AtlasWriter(folder / "atlas.nc", atlas)
        for name, array in atlas.data_vars.items():
            writer.write(name, (slice(0, None), slice(0, None)), array.to_numpy())
        writer.close()
    assert (home / "small.nc").read_bytes() == (tmp_path / "small.nc").read_bytes()
    moved = shutil.copy(home / "atlas.nc", tmp_path / "moved.nc")
    with netCDF4.Dataset(moved, "a") as first, netCDF4.Dataset(tmp_path / "atlas.nc") as second:
        assert str(first) == str(second)
    with open_atlas_file(moved, 1) as written:
        xr.testing.assert_equal(written, atlas)


def test_without_any_usable_folder_the_remedy_is_named(home, monkeypatch):
    def refuse(**_):
        raise PermissionError

    monkeypatch.setattr(tempfile, "TemporaryDirectory", refuse)
    with pytest.raises(sg.OutputError, match="Set TMPDIR"):
        netcdf.write_dataset(sample(), home / "a.nc")


def test_bundled_grids_are_read_from_an_installation_in_that_folder(home):
    path = shutil.copy(bundled("reference/sea_share.h5"), home)
    with netcdf.open_hdf5(path) as moved, netcdf.open_hdf5(bundled("reference/sea_share.h5")) as original:
        (key,) = original
        np.testing.assert_array_equal(moved[key][..., :300, :], original[key][..., :300, :])


READ_IN_PIECES = """
import re, sys, netCDF4
from solargrid._io import netcdf
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
data = netcdf.open_dataset(sys.argv[1], cache=False)
before = peak()
print(sum(float(data["z"][start : start + 500].sum()) for start in range(0, 20_000, 500)), peak() - before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory from /proc")
def test_a_large_file_does_not_gather_in_memory(home):
    large = sample(20_000)  # 80 MB
    netcdf.write_dataset(large, home / "large.nc")
    total, kilobytes = subprocess.check_output(
        [sys.executable, "-c", READ_IN_PIECES, home / "large.nc"]
    ).split()
    assert float(total) == pytest.approx(float(large["z"].sum()))
    assert int(kilobytes) < 50_000


def test_the_commands_read_and_write_in_that_folder(home, run, tables, monkeypatch):
    monkeypatch.chdir(home)
    shutil.copy(tables / "yemen_stations.csv", "in.csv")
    lat, lon = np.arange(5.0, 25), np.arange(35.0, 60)
    dem = xr.Dataset(
        {"z": (("lat", "lon"), 20 * np.add.outer(lat, lon), {"units": "m"})}, {"lat": lat, "lon": lon}
    )
    netcdf.write_dataset(dem, "dem.nc")
    series = {"ghi_kwh_m2_day": (("station", "month"), np.full((1, 12), 5.0))}
    places = {"station": ["a"], "month": range(1, 13), "lat": ("station", [15.0]), "lon": ("station", [44.0])}
    netcdf.write_dataset(xr.Dataset(series, places), "table.nc")
    for words in (
        "map in.csv --dem dem.nc --resolution 0.5 --no-plots --out atlas",
        "exceedance atlas --threshold 5 --out p.tif",
        "estimate atlas/stations.nc --out estimates.nc",
        "check table.nc",
    ):
        result = run(*words.split())
        assert result.exit_code == 0, result.stderr
    with sg.read_atlas("atlas") as atlas, pickle.loads(pickle.dumps(atlas)) as copy:
        assert 4 < float(copy["ghi_annual"].mean()) < 8
