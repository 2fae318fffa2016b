"""Radiation from a satellite, a reanalysis or another model never passes for a measurement."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import solargrid as sg
from solargrid._io.stored.stations_file import write_stations
from solargrid._stations.normals import read

GHI = "ghi_kwh_m2_day"


@pytest.fixture
def marked(monkeypatch, station):
    """Stations A, B, ... whose radiation the table reader has given these origins."""

    def make(*origins, **columns):
        names = "ABCD"[: len(origins)]
        reader = read.read_station_table

        def marking(*args, **kwargs):
            table = reader(*args, **kwargs)
            table.frame["ghi_origin"] = table.frame.station.map(dict(zip(names, origins, strict=True)))
            return table

        monkeypatch.setattr(read, "read_station_table", marking)
        return pd.concat([station(name, 30 + n, clearness=0.6, **columns) for n, name in enumerate(names)])

    return make


def test_each_origin_takes_its_place_among_the_models(marked):
    table = marked("measured", "satellite", "reanalysis", "computed", relative=np.linspace(0.6, 0.8, 12))
    result = sg.estimate(table)
    assert result.source[:, 0].values.tolist() == ["measured", "satellite", "reanalysis", "angstrom"]
    assert result.ghi_measured.notnull().any("month").values.tolist() == [True, False, False, False]
    np.testing.assert_allclose(result.ghi[:3].values.ravel(), table[GHI][:36])
    assert (np.diff((result.ghi_stderr / result.ghi)[:3, 0]) > 0).all()
    assert sg.estimate(table.drop(columns="sunshine_h")).source[3, 0] == "computed"


@pytest.mark.parametrize("annual", [False, True])
def test_the_origin_outlives_another_model_a_file_and_a_table(marked, tmp_path, annual):
    table = marked("measured", "satellite", relative=0.6)
    table = table.groupby("station", as_index=False).mean().drop(columns="month") if annual else table
    write_stations(sg.estimate(table, model="angstrom"), tmp_path / "stations.nc")
    xr.testing.assert_allclose(sg.estimate(tmp_path / "stations.nc"), sg.estimate(table))
    by_hand = sg.estimate(table, model="angstrom").drop_vars("findings").drop_attrs(deep=False)
    assert sg.estimate(by_hand).source[1].values.ravel()[0] == "satellite"


def test_it_is_no_truth_to_calibrate_or_compare_with(marked):
    table = marked("measured", "satellite", relative=np.linspace(0.6, 0.8, 12))
    assert set(sg.calibrate(table).points.station) == {"A"}
    assert sg.compare(table, model="angstrom").delta1.notnull().values.tolist() == [True, False]
    with pytest.raises(sg.InputError, match="satellite radiation only"):
        sg.calibrate(sg.read_stations(table).sel(station=["B"]))
