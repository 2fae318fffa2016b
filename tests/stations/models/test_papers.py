"""The figures of the source papers, as far as they follow from the papers' own inputs."""

import numpy as np
import pandas as pd
import pytest

import solargrid as sg

NODES = {"Kamaran": 40, "Sanaa": 45, "Riyan": 50, "Aden": 45, "Perim": 45}


@pytest.fixture(scope="module")
def yemen(tables):
    """As the paper has it: every station on the 15° row, at a nearby node of the cloud grid."""
    table = pd.read_csv(tables / "yemen_stations.csv")
    return sg.compare(table.assign(lat=15.0, lon=table["station"].map(NODES)))


@pytest.mark.parametrize(
    ("station", "ours", "printed", "months"),
    [
        ("Perim", "from_station", "from_station_cloud_w_m2", 12),
        ("Kamaran", "from_station", "from_station_cloud_w_m2", 11),
        ("Sanaa", "from_station", "from_station_cloud_w_m2", 10),
        ("Sanaa", "from_grid", "from_cloud_grid_w_m2", 11),
        ("Riyan", "from_grid", "from_cloud_grid_w_m2", 11),
    ],
)
def test_yemen_estimates_within_two_percent(yemen, tables, station, ours, printed, months):
    published = (
        pd.read_csv(tables / "yemen_published_estimates.csv").set_index("station").loc[station, printed]
    )
    ratio = yemen[ours].sel(station=station).to_numpy() * 1000 / 24 / published.to_numpy()
    assert np.count_nonzero(abs(ratio - 1) <= 0.02) == months


@pytest.mark.parametrize(
    ("name", "recomputed"),
    [
        ("delta1", [8.8, 11.2, 11.9, 11.9, 12.7]),
        ("delta2", [8.0, 10.7, 6.3, 8.0, 7.0]),
        ("delta3", [10.6, 15.2, 15.4, 16.1, 13.9]),
    ],
)
def test_yemen_deviations(yemen, name, recomputed):
    np.testing.assert_allclose(yemen[name].sel(station=list(NODES)), recomputed, atol=0.2)


def test_bird_at_isfahan(tables):
    result = sg.estimate(tables / "isfahan_climate.csv", model="bird").squeeze()
    expected = [11.5, 14.9, 18.5, 21.2, 24.6, 27.1, 26.3, 24.8, 21.6, 16.8, 12.5, 10.5]
    np.testing.assert_allclose(result["ghi"] * 3.6, expected, rtol=0.02)
    assert float(result["ghi_annual"]) * 3.6 == pytest.approx(19.2, abs=0.1)
    np.testing.assert_allclose(result["beam"] + result["diffuse"], result["ghi"])


def test_moinis_coefficients_at_isfahan(tables):
    result = sg.estimate(tables / "isfahan_climate.csv", model="angstrom", coefficients="iran")
    assert result["ghi_annual"].item() * 3.6 == pytest.approx(19.1, abs=0.1)
