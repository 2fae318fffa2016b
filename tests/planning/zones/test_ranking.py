import tracemalloc
import warnings

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import solargrid as sg

MEAN = "ghi_mean_kwh_m2_day"
GEOD = pyproj.Geod(ellps="WGS84")


def geodesic_km2(shape):
    return abs(GEOD.geometry_area_perimeter(shapely.orient_polygons(shape.segmentize(0.01)))[0]) / 1e6


def cell_by_cell(atlas, zone):
    """Values and km² of the pieces of a zone, by GEOS's intersection and GeographicLib's areas."""
    half = atlas.rio.resolution()[0] / 2
    x, y = (axis.ravel() for axis in np.meshgrid(atlas.x, atlas.y))
    cells = gpd.GeoSeries(shapely.box(x - half, y - half, x + half, y + half), crs=atlas.rio.crs)
    pieces = cells.segmentize(half / 4).to_crs(4326).intersection(zone)
    values = atlas.ghi_annual.to_numpy().ravel().astype(float)
    inside = (shapely.area(pieces.to_numpy()) > 0) & np.isfinite(values)
    return values[inside], np.array([geodesic_km2(piece) for piece in pieces[inside]])


@pytest.mark.parametrize(
    ("crs", "resolution"),
    [(None, 0.25), ("EPSG:32633", "25km"), ("EPSG:3857", "50km"), ("EPSG:3035", "25km")],
)
def test_agrees_with_a_cell_by_cell_calculation(synthetic, crs, resolution):
    atlas = synthetic((10, 55, 18, 63), resolution, crs=crs)
    zone = shapely.Polygon([(10.3, 55.4), (17.1, 56.2), (14.2, 62.7)]) - shapely.Point(14, 58).buffer(0.8)
    values, areas = cell_by_cell(atlas, zone)
    row = sg.zones(atlas, zone, threshold=5.7).iloc[0]
    assert row["area_km2"] == pytest.approx(geodesic_km2(zone), rel=1e-5)
    assert row["covered_pct"] == pytest.approx(100, abs=0.02)
    assert row[MEAN] == pytest.approx(np.average(values, weights=areas), abs=2e-4)
    assert (row["ghi_min_kwh_m2_day"], row["ghi_max_kwh_m2_day"]) == (values.min(), values.max())
    percentiles = np.percentile(values, [10, 50, 90], weights=areas, method="inverted_cdf")
    found = [row[f"ghi_{key}_kwh_m2_day"] for key in ("q10", "median", "q90")]
    assert found == pytest.approx(percentiles, abs=0.002)
    assert 0.1 < areas[values > 5.7].sum() / areas.sum() < 0.9
    assert row["area_above_km2"] == pytest.approx(areas[values > 5.7].sum(), rel=1e-3)
    assert row["ghi_stderr_kwh_m2_day"] == pytest.approx(0.3)


@pytest.mark.parametrize(("crs", "resolution"), [(None, 1), ("ESRI:54030", "100km"), ("ESRI:54009", "100km")])
def test_the_whole_earth(synthetic, boxes, crs, resolution):
    atlas = synthetic((-180, -90, 180, 90), resolution, lambda lon, lat: 6 * np.cos(np.radians(lat)), crs=crs)
    row = sg.zones(atlas, boxes(earth=(-180, -90, 180, 90)), layers=()).iloc[0]
    assert row["area_km2"] == pytest.approx(510_065_622, rel=1e-7)
    assert row["covered_pct"] > 99
    assert row[MEAN] == pytest.approx(6 * np.pi / 4, rel=0.004)  # unweighted, it would be 6 · 2 / π


@pytest.mark.parametrize(("crs", "resolution"), [(None, 0.1), ("EPSG:3460", "10km"), ("EPSG:3832", "10km")])
def test_across_the_date_line(synthetic, crs, resolution):
    atlas = synthetic((176, -20, 184, -15), resolution, lambda lon, lat: 5 + (lon % 360 - 180) / 4, crs=crs)
    split = shapely.box(179, -19, 180, -16) | shapely.box(-180, -19, -177, -16)
    for zone in (split, shapely.box(179, -19, 183, -16), gpd.GeoSeries([split], crs=4326).to_crs(3832)):
        row = sg.zones(atlas, zone).iloc[0]
        assert row[MEAN] == pytest.approx(5.25, abs=0.002)
        assert row["area_km2"] == pytest.approx(geodesic_km2(shapely.box(0, -19, 4, -16)), rel=1e-3)
        assert row["covered_pct"] > 99.9


def test_around_a_pole(synthetic, boxes):
    atlas = synthetic(
        (-180, -90, 180, -70), "50km", lambda lon, lat: 3 + np.sin(np.radians(lon)), crs="EPSG:3031"
    )
    table = sg.zones(atlas, boxes(cap=(-180, -90, 180, -75), east=(0, -90, 180, -75)), layers=())
    assert list(table[MEAN]) == pytest.approx([3 + 2 / np.pi, 3], abs=0.005)
    assert table["covered_pct"].min() > 99.9


@pytest.fixture(scope="module")
def plain(synthetic):
    return synthetic((40, 10, 46, 16), 0.25)


@settings(max_examples=15)
@given(st.floats(41.01, 44.99), st.integers(5, 24))
def test_parts_add_up_however_the_atlas_is_cut(plain, boxes, cut, chunk):
    zones = boxes(whole=(41, 11, 45, 15), west=(41, 11, cut, 15), east=(cut, 11, 45, 15))
    table = sg.zones(plain.chunk(x=chunk), zones, threshold=5.3).set_index("name")
    energy = table["area_km2"] * table[MEAN]
    for amounts in (energy, table["area_above_km2"]):
        assert amounts["west"] + amounts["east"] == pytest.approx(amounts["whole"], rel=1e-6)
    uncut = sg.zones(plain, zones, threshold=5.3).set_index("name")
    np.testing.assert_allclose(table.filter(like="ghi"), uncut.filter(like="ghi"), atol=1.1e-3)


def test_a_plot_smaller_than_a_cell_gets_the_cells_value(plain, boxes):
    row = sg.zones(plain, boxes(roof=(43.1, 12.1, 43.1001, 12.1001))).iloc[0]
    assert row[MEAN] == pytest.approx(float(plain.ghi_annual.sel(x=43.125, y=12.125)))
    assert row["covered_pct"] == pytest.approx(100, abs=0.1)


def test_zones_beyond_the_atlas_are_named(plain, boxes):
    zones = boxes(away=(0, 0, 1, 1), half=(45, 11, 47, 12), inside=(41, 11, 42, 12), beside=(46, 11, 47, 12))
    with pytest.warns(sg.SolargridWarning) as caught:
        table = sg.zones(plain, zones, threshold=5).set_index("name")
    assert "without values or rank: away, beside" in str(caught[0].message)
    assert "half (50 %)" in str(caught[1].message)
    assert table["covered_pct"].to_dict() == pytest.approx(
        {"inside": 100, "half": 50, "away": 0, "beside": 0}
    )
    assert table.loc["away", ["rank", MEAN, "area_above_km2"]].isna().all()
    with pytest.raises(sg.InputError, match="No zone overlaps"):
        sg.zones(plain, zones[:1])


def test_months_and_units(plain, boxes):
    zones = boxes(a=(41, 11, 42, 12), b=(44, 14, 45, 15))
    annual, monthly = sg.zones(plain, zones, units="mj"), sg.zones(plain, zones, monthly=True, threshold=5)
    july = monthly[monthly["month"] == 7]
    assert len(monthly) == 24 and list(july["rank"]) == [1, 2]
    assert list(annual["ghi_jul_mj_m2_day"]) == pytest.approx(list(july[MEAN] * 3.6))
    cells = plain.ghi.sel(month=7, x=slice(41, 42), y=slice(12, 11))
    assert july.set_index("name").loc["a", "ghi_max_kwh_m2_day"] == cells.max()
    assert list(july["ghi_stderr_kwh_m2_day"]) == pytest.approx([0.4, 0.4])


def test_annual_only_atlas(plain, boxes):
    atlas, zones = plain.drop_dims("month"), boxes(a=(41, 11, 42, 12))
    assert sg.zones(atlas, zones)[MEAN][0] == sg.zones(plain, zones)[MEAN][0]
    with pytest.raises(sg.InputError, match="12 months"):
        sg.zones(atlas, zones, monthly=True)


@pytest.mark.parametrize("context", [True, False])
@pytest.mark.parametrize(("country", "resolution"), [("Yemen", 0.05), ("Yemen", 0.5), ("Iran", 0.25)])
def test_only_the_countrys_provinces_are_ranked(synthetic, country, resolution, context):
    table = sg.zones(synthetic(country, resolution, monthly=False, context=context))
    assert set(table["country"]) == {country}
    count, km2 = {"Yemen": (22, 453_000), "Iran": (31, 1_622_000)}[country]
    assert len(table) == count and table[MEAN].is_monotonic_decreasing
    assert table["area_km2"].sum() == pytest.approx(km2, rel=0.02)


@pytest.mark.filterwarnings("ignore::solargrid.SolargridWarning")
def test_a_small_country_inside_the_atlas_is_ranked(synthetic):
    table = sg.zones(synthetic((45, 22, 56, 31), 0.25, monthly=False).drop_encoding())
    assert {"Bahrain", "Qatar", "Kuwait"} <= set(table["country"])


def test_an_atlas_of_one_province_ranks_it_alone(synthetic):
    with warnings.catch_warnings(action="error", category=sg.SolargridWarning):
        assert len(sg.zones(synthetic("Isfahan, Iran", 0.25, context=True))) == 1


def test_an_atlas_inside_a_province_says_so(synthetic):
    with pytest.warns(sg.SolargridWarning, match="Only partly"):
        assert len(sg.zones(synthetic((49, 16, 49.5, 16.5), 0.1))) == 1


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ({"NAME_0": ["Yemen", "Yemen"], "GID_2": ["Y.1", "Y.2"], "NAME_2": ["a", "b"]}, {"a", "b"}),
        ({"ADM1_PCODE": ["YE11", "YE12"], "ADM1_EN": ["Ibb", None]}, {"Ibb", "Zone 2"}),
        ({"size": [0.5, 0.7], "id": [7, 8]}, {"7", "8"}),
        ({}, {"Zone 1", "Zone 2"}),
    ],
)
def test_names_are_found(plain, columns, names):
    zones = gpd.GeoDataFrame(columns, geometry=[shapely.box(41, 11, 42, 12)] * 2, crs=4326)
    table = sg.zones(plain, zones)
    assert set(table["name"]) == names and list(table["rank"]) == [1, 1]


def test_memory_does_not_grow_with_the_atlas(synthetic, boxes):
    def peak(resolution):
        atlas = synthetic((40, 10, 46, 16), resolution, monthly=False)
        tracemalloc.start()
        sg.zones(atlas, boxes(all=(40.1, 10.1, 45.9, 15.9)), layers=())
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(0.002) < 1.5 * peak(0.005)


def test_what_is_not_an_atlas_is_refused(plain, boxes):
    zones = boxes(a=(41, 11, 42, 12))
    for atlas, message in (
        (plain.ghi, "not an atlas"),
        (plain * 3.6, "cannot be kWh"),
        (plain.isel(x=[]), "no cells"),
    ):
        with pytest.raises(sg.InputError, match=message):
            sg.zones(atlas, zones)
