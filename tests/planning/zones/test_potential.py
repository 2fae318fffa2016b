import numpy as np
import pytest
import shapely

import solargrid as sg

BOX = (50.95, 33.95, 51.05, 34.05)


def ramp(east, north):
    """Flat in the west, and rising by 10° east of a line that no edge of a cell follows."""
    return 1000 + np.maximum(east - 1000, 0) * np.tan(np.radians(10))


@pytest.fixture(scope="module")
def atlas(synthetic):
    return synthetic(BOX, 0.025, lambda lon, lat: 3.5 + 0 * lat)


def test_potential_is_area_times_density_times_yield(atlas, boxes):
    row = sg.zones(atlas, boxes(a=BOX), density=40).iloc[0]
    layers = sg.layers(atlas, "pv").mean()
    assert row["usable_km2"] == pytest.approx(row["area_km2"], rel=1e-4)
    assert row["potential_gw"] == pytest.approx(row["area_km2"] * 0.04, rel=1e-4)
    for column, layer in (
        ("potential_twh_year", "pvout_annual"),
        ("potential_stderr_twh_year", "pvout_annual_stderr"),
    ):
        kwh = row["potential_gw"] * 1e6 * float(layers[layer]) * 365
        assert row[column] == pytest.approx(kwh / 1e9, rel=1e-3)


@pytest.mark.parametrize(
    ("limits", "metres_east"),
    [
        ({"max_slope": 5}, 1000),
        ({"max_slope": 11}, 4620),
        ({"max_elevation": 1200}, 1000 + 200 / np.tan(np.radians(10))),
    ],
)
def test_limits_are_judged_on_the_dems_own_cells(atlas, boxes, dem, limits, metres_east):
    row = sg.zones(atlas, boxes(a=BOX), dem=dem(ramp), layers=(), **limits).iloc[0]
    assert row["usable_km2"] / row["area_km2"] == pytest.approx((4620 + metres_east) / 9240, abs=0.01)


def test_exclusions_are_cut_out_exactly_and_once(atlas, boxes):
    strip = shapely.box(50.96, 33, 50.98, 35)
    table = sg.zones(
        atlas, boxes(a=BOX, b=(50.95, 34, 50.96, 34.05), c=(50.96, 34, 50.97, 34.05)), exclude=[strip, strip]
    )
    table = table.set_index("name").sort_index()
    assert list(table["usable_km2"] / table["area_km2"]) == pytest.approx([0.8, 1, 0], abs=1e-4)
    assert table["potential_twh_year"]["c"] == 0 and np.isnan(table["pvout_mean_kwh_kwp_day"]["c"])


def test_layers_add_their_means_by_year_and_by_month(atlas, boxes):
    layers = sg.layers(atlas, "dni,best-tilt,seasons,pv").mean(["x", "y"])
    year = sg.zones(atlas, boxes(a=BOX), layers="dni,best-tilt,seasons", units="mj").iloc[0]
    assert year["dni_mean_mj_m2_day"] == pytest.approx(3.6 * float(layers["dni_annual"]), rel=1e-3)
    assert year["best_tilt_mean_deg"] == pytest.approx(float(layers["best_tilt"]), rel=1e-3)
    assert year["ghi_april_june_mj_m2_day"] == pytest.approx(3.6 * float(layers["ghi_seasonal"][1]), rel=1e-3)
    months = sg.zones(atlas, boxes(a=BOX), monthly=True)
    np.testing.assert_allclose(months["pvout_mean_kwh_kwp_day"], layers["pvout_monthly"], rtol=1e-3)


def test_annual_means_give_land_and_capacity_only(synthetic, boxes):
    table = sg.zones(synthetic(BOX, 0.025, monthly=False), boxes(a=BOX))
    assert table["potential_gw"][0] > 5 and "potential_twh_year" not in table


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_slope": 5}, "needs a DEM"),
        ({"max_slope": 120}, "degrees"),
        ({"density": 0}, "MWp"),
        ({"density": 5e4}, "MWp"),
    ],
)
def test_refusals(atlas, boxes, options, message):
    with pytest.raises(sg.InputError, match=message):
        sg.zones(atlas, boxes(a=BOX), **options)


def test_exceedance_rules_out_cells_that_are_mostly_too_steep(atlas, dem):
    empty = sg.exceedance(atlas, 3, max_slope=5, dem=dem(ramp)).isnull()
    assert empty.to_numpy().tolist() == [[False, False, True, True]] * 4
    with pytest.raises(sg.InputError, match="needs a DEM"):
        sg.exceedance(atlas, 3, max_slope=5)
