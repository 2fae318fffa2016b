import hashlib
import json
import shutil

import netCDF4
import pytest
import xarray as xr

import solargrid as sg
from solargrid._atlas.dataset import context_of


def record(folder):
    return json.loads((folder / "run.json").read_text(), parse_constant=pytest.fail)


def test_the_atlas_comes_back_lazily_with_its_context(atlas, written):
    with sg.read_atlas(written) as stored:
        assert not stored["ghi"].variable._in_memory
        xr.testing.assert_equal(stored, atlas)
        assert (stored.rio.crs, stored.rio.transform()) == (atlas.rio.crs, atlas.rio.transform())
    original, restored = context_of(atlas), context_of(stored)
    assert restored.region.geometry.equals(original.region.geometry)
    assert (restored.region.name, restored.notes) == ("Yemen", original.notes)
    xr.testing.assert_equal(restored.stations["ghi"], original.stations["ghi"])


def test_run_json_describes_the_run(written):
    run = record(written)
    assert (run["format_version"], run["solargrid_version"]) == (1, sg.__version__)
    assert run["parameters"] == {"range_km": 250, "none": None}
    assert run["options"] == {"units": "kwh", "plots": False, "layers": []}
    assert run["files"] == sorted(path.name for path in written.iterdir())


def test_checksums_outlive_the_inputs(make_atlas, tmp_path):
    source = tmp_path / "dem.tif"
    source.write_bytes(b"heights")
    sg.write_atlas(make_atlas(inputs=(source,)), tmp_path / "first", plots=False)
    source.unlink()
    with sg.read_atlas(tmp_path / "first") as stored:
        sg.write_atlas(stored, tmp_path / "second", plots=False)
    assert record(tmp_path / "first")["inputs"] == [
        {"name": "dem.tif", "sha256": hashlib.sha256(b"heights").hexdigest()}
    ]
    assert record(tmp_path / "second") == record(tmp_path / "first")


def test_a_slice_is_recorded_as_what_it_covers(atlas, tmp_path):
    sg.write_atlas(atlas.sel(x=slice(44, 46)), tmp_path, plots=False)
    region = record(tmp_path)["region"]
    assert (region["name"], region["bounds"][::2]) == ("Part of Yemen", [44, 46])


def test_atlas_nc_alone_is_enough(atlas, written, tmp_path):
    with sg.read_atlas(shutil.copy(written / "atlas.nc", tmp_path / "copy.nc")) as stored:
        assert context_of(stored) is None
        xr.testing.assert_equal(stored, atlas)


def test_newer_formats_are_refused_by_name(written, tmp_path):
    folder = shutil.copytree(written, tmp_path / "out")
    with netCDF4.Dataset(folder / "atlas.nc", "a") as file:
        file.format_version = 2
    with pytest.raises(sg.InputError, match=r"atlas\.nc has format version 2"):
        sg.read_atlas(folder)
    (folder / "run.json").write_text('{"format_version": 3}')
    with pytest.raises(sg.InputError, match=r"run\.json has format version 3"):
        sg.read_atlas(folder)


@pytest.mark.parametrize("name", ["atlas.nc", "run.json", "region.gpkg", "stations.nc"])
def test_a_damaged_file_is_named(written, tmp_path, name):
    folder = shutil.copytree(written, tmp_path / "out")
    (folder / name).write_bytes((written / name).read_bytes()[:300])
    with pytest.raises(sg.InputError, match=name):
        sg.read_atlas(folder)


def test_other_things_are_not_atlases(written, tmp_path):
    with pytest.raises(sg.InputError, match="holds no atlas"):
        sg.read_atlas(tmp_path)
    with pytest.raises(sg.InputError, match="is not an atlas"):
        sg.read_atlas(written / "stations.nc")
