"""The variation of annual radiation from year to year."""

import pickle

import numpy as np
import pytest

import solargrid as sg
from solargrid._stations.models.estimate import no_stations
from solargrid._stations.variability import PERSISTENCE, Variability, variability

GHI = "ghi_kwh_m2_day"


def learned(table):
    return float(variability(sg.read_stations(table)).at(32.4, 52.2))


@pytest.mark.parametrize("swing", [0.012, 0.06])
@pytest.mark.parametrize("column", [GHI, "sunshine_h"])
def test_it_is_learned_from_pyranometers_or_from_sunshine(network, swing, column):
    table = network(years=30, swing=swing, sunshine=True)
    annual = table.groupby(["station", "year"])[GHI].mean().groupby("station")
    only = table.drop(columns=list({GHI, "sunshine_h"} - {column}))
    assert learned(only) == pytest.approx((annual.std() / annual.mean()).mean(), rel=0.2)


def test_faulty_sensors_hardly_move_it(network):
    table = network(swing=0.02)
    sound = learned(table)
    table.loc[(table.station == "S0") & (table.year > 2000), GHI] *= 0.89
    table.loc[table.station == "S1", GHI] *= 1 - 0.006 * (table.year - 1991)
    table.loc[table.station == "S2", GHI] *= 1 - 0.12 * (table.year % 2)
    assert learned(table) == pytest.approx(sound, rel=0.15)


def test_normals_and_short_records_give_the_default_and_say_so(network, tables):
    default = variability(None)
    for stations in (
        sg.read_stations(tables / "yemen_stations.csv"),
        sg.read_stations(network(years=2)),
        no_stations(),
    ):
        found = variability(stations)
        assert not found.learned
        assert "is a default" in found.basis.template
        assert found.at(15, 45) == default.at(15, 45)
    sahara, germany = default.at([24, 50], [23, 9])
    assert 0.015 < sahara < 0.026 < 0.035 < germany < 0.06


def test_the_field_is_smooth_everywhere_and_the_same_at_points(network):
    found = pickle.loads(pickle.dumps(variability(sg.read_stations(network(swing=0.06)))))
    lat, lon = np.arange(25, 40, 0.05), np.arange(45, 60, 0.05)
    grid = found.at(lat[:, None], lon)
    assert max(np.abs(np.diff(np.log(grid), axis=axis)).max() for axis in (0, 1)) < 0.03
    assert found.at(lat[100], lon[200]) == pytest.approx(grid[100, 200])
    assert (
        found.at(-17, 179.999)
        == pytest.approx(found.at(-17, -180.001))
        == pytest.approx(found.at(-17, 180), rel=1e-3)
    )
    assert np.isfinite(found.at([90, -90, np.nan], 0)).tolist() == [True, True, False]


@pytest.mark.parametrize("years", [1, 2, 10])
def test_a_mean_of_several_years_against_the_sum_of_their_correlations(years):
    lags = np.abs(np.subtract.outer(np.arange(years), np.arange(years)))
    assert Variability.of_mean(years) == pytest.approx(np.sqrt((PERSISTENCE**lags).mean()))
