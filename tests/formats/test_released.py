"""What a release wrote must open whole for ever. Each folder is one format version, and never changes."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import solargrid as sg

pytestmark = pytest.mark.parametrize(
    "folder", sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda path: path.name
)


def assert_holds_all_of(path, opened):
    with xr.open_dataset(path) as stored:
        for name in stored.variables:
            np.testing.assert_array_equal(opened[name], stored[name])


def test_stations_open_whole_and_can_be_mapped(folder):
    stations = sg.read_stations(folder / "stations.nc")
    assert_holds_all_of(folder / "stations.nc", stations)
    assert sg.fit(stations).parameters["variables"] == {"berlyand": 5}


def test_the_atlas_opens_whole_with_its_record(folder, tmp_path):
    with sg.read_atlas(folder) as atlas:
        assert_holds_all_of(folder / "atlas.nc", atlas)
        assert len(sg.zones(atlas)) == 22
        sg.write_atlas(atlas, tmp_path, plots=False)
    old, new = (json.loads((each / "run.json").read_text("utf-8")) for each in (folder, tmp_path))
    for key in ("options", "inputs", "parameters", "description", "notes", "grid"):
        assert new[key] == old[key]


@pytest.mark.parametrize("name", ["coefficients.json", "coefficients.csv"])
def test_coefficients_are_applied_as_stored(folder, tables, name):
    stored = pd.read_csv(folder / "coefficients.csv").set_index(["station", "season"]).loc["Aden", "apr-sep"]
    aden = sg.estimate(tables / "yemen_stations.csv", model="berlyand", coefficients=folder / name).sel(
        station="Aden"
    )
    expected = sg.radiation.berlyand(
        aden["cloud"].to_numpy(), aden["lat"].item(), a=stored["a"], b=stored["b"]
    )
    np.testing.assert_allclose(aden["ghi"][3:9], expected[3:9])


def test_the_opened_atlas_can_be_pickled(folder):
    with sg.read_atlas(folder) as atlas:
        xr.testing.assert_identical(pickle.loads(pickle.dumps(atlas.load())), atlas)
