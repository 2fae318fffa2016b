"""Cloud given as a table of nodes."""

import numpy as np
import pandas as pd
import pytest

from solargrid import InputError
from solargrid._fields.cloud import cloud_field
from solargrid._units import MONTH_NAMES


def smooth(lat, lon, month):
    return 40 + 20 * np.sin(lat / 6) * np.cos(lon / 7) + month


def table(lat, lon):
    lat, lon, month = np.repeat(lat, 12), np.repeat(lon, 12), np.tile(np.arange(1, 13), len(lat))
    cloud = smooth(lat, lon, month)
    return pd.DataFrame({"lat": lat, "lon": (lon + 180) % 360 - 180, "month": month, "cloud_pct": cloud})


@pytest.mark.parametrize("west", [40, -10, 170])
@pytest.mark.parametrize(("scattered", "tolerance"), [(False, 0.001), (True, 0.02)])
def test_nodes_recover_a_smooth_surface(rng, west, scattered, tolerance):
    lat, lon = (a.ravel() for a in np.meshgrid(np.arange(20, 41, 2.0), west + np.arange(0, 21, 2.5)))
    lat, lon = (a + scattered * rng.uniform(-0.8, 0.8, len(a)) for a in (lat, lon))
    field = cloud_field(table(lat, lon), [], [])
    lat, lon = rng.uniform(23, 37, 99), west + rng.uniform(3, 17, 99)
    expected = smooth(lat, lon, np.arange(1, 13)[:, None]) / 100
    np.testing.assert_allclose(field.sample(lat, lon), expected, atol=tolerance)
    assert field.covers([19.5, 10, 30], [west, west, west + 40]).tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("lat", "lon"),
    [([10, 15], [40, 45]), ([15, 15, 15], [40, 45, 50]), ([10, 10.001, 14.3, 19], [41, 41, 47.7, 43.1])],
)
def test_few_nodes_and_a_missing_month(lat, lon):
    nodes = table(np.array(lat), np.array(lon)).drop(index=3)
    cloud = cloud_field(nodes, [], []).sample(nodes.lat, nodes.lon)
    np.testing.assert_allclose(
        cloud[nodes.month - 1, np.arange(len(nodes))], nodes.cloud_pct / 100, atol=0.01
    )


@pytest.mark.parametrize("across", [False, True])
def test_a_table_without_its_scale(tmp_path, tables, across):
    nodes = pd.read_csv(tables / "yemen_cloud_grid.csv").set_index(["lat", "lon", "month"]).cloud_tenths
    nodes = nodes.unstack().set_axis(MONTH_NAMES, axis=1) if across else nodes.rename("Cloud")
    nodes.to_csv(path := tmp_path / "nodes.csv", sep=";", decimal=",")
    with pytest.raises(InputError, match=r"nodes\.csv.*--cloud-unit") as refusal:
        cloud_field(path, [], [])
    assert "--column" not in str(refusal.value)
    field = cloud_field(path, [], [], unit="tenths")
    np.testing.assert_allclose(field.sample(13, 47), cloud_field("yemen", [], []).sample(13, 47))
    assert field.path == path


def test_the_unit_option_outweighs_the_header():
    nodes = table(np.array([10, 15]), np.array([40, 40]))
    field = cloud_field(nodes.rename(columns={"cloud_pct": "cloud_okta"}), [], [], unit="%")
    np.testing.assert_allclose(field.sample(10, 40)[:, 0], nodes.cloud_pct[:12] / 100, atol=1e-6)


def test_too_little_is_refused():
    with pytest.raises(InputError, match="only one place"):
        cloud_field(table(np.array([10]), np.array([40])), [], [])
    with pytest.raises(InputError, match="no cloud for December"):
        cloud_field(table(np.array([10, 15]), np.array([40, 40])).query("month < 12"), [], [])
