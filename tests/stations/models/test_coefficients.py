import json
import warnings

import numpy as np
import pandas as pd
import pytest

import solargrid as sg
from solargrid import radiation


def clearness(table, coefficients, model="angstrom"):
    result = sg.estimate(table, model=model, coefficients=coefficients)
    return (result["ghi"] / radiation.monthly_extraterrestrial(result["lat"])).to_numpy()


@pytest.fixture(scope="module")
def three(station):
    return sg.read_stations(
        pd.concat(
            [
                station("40800", lon=51, name="Esfahan", zone="1", relative=0.5),
                station("0076", lon=52, name="Naein", zone="3", relative=0.5),
                station("x", lon=53, name="Tripolis (Int. Airp.)", zone="", relative=0.5),
            ]
        )
    ).sel(station=["40800", "0076", "x"])


@pytest.mark.parametrize(
    "given", ["0.2,0.6", "0.2 0.6", (0.2, 0.6), np.array([0.2, 0.6]), {"b": 0.6, "a": 0.2}]
)
def test_two_numbers(three, given):
    np.testing.assert_allclose(clearness(three, given), 0.5 * 0.6 + 0.2)
    assert json.loads(sg.estimate(three, coefficients=given).attrs["coefficients"])["rows"][0]["b"] == 0.6


def test_numbers_belong_to_the_named_model(station):
    table = station(tmax_c=30, tmin_c=21, cloud_tenths=5)
    np.testing.assert_allclose(clearness(table, "0.19", "hargreaves"), 0.19 * 3)
    np.testing.assert_allclose(clearness(table, "0.6,0.2", "berlyand"), 0.79 * (1 - 0.3 - 0.05))


def test_iran_matches_by_name_then_zone_and_says_what_is_left(three):
    with pytest.warns(sg.SolargridWarning, match="do not cover x,"):
        found = clearness(three, "iran")[:, 0]
    np.testing.assert_allclose(found, [0.35 + 0.361 / 2, 0.343 + 0.347 / 2, 0.5])


def test_every_iranian_row_is_a_preset(three, tables):
    stations, zones = (pd.read_csv(tables / f"iran_angstrom_{kind}.csv") for kind in ("stations", "zones"))
    rows = pd.concat([stations, zones.assign(station="zone-" + zones["zone"].astype(str))])
    assert len(rows) == 26
    for row in rows.itertuples():
        np.testing.assert_allclose(clearness(three, f"iran:{row.station}"), row.a + row.b / 2)


def test_the_wmo_spellings_of_iranian_stations_are_recognised(shared):
    result = sg.estimate(shared("networks/iran.csv"), coefficients="iran")
    matched = [row["station"] for row in json.loads(result.attrs["coefficients"])["rows"] if "station" in row]
    assert len(set(matched)) == len(matched) == 20  # Karaj has no normals


def test_libya_by_station_country_and_half_year(three):
    with pytest.warns(sg.SolargridWarning, match="too high"):
        np.testing.assert_allclose(
            clearness(three, "libya")[1:, 0], [0.4468 + 0.503 / 2, 0.3625 + 0.6212 / 2]
        )
    winter, summer = 0.4285 + 0.5886 / 2, 0.7332 + 0.2343 / 2
    np.testing.assert_allclose(
        clearness(three, "libya-seasonal:Kufra")[0], [winter] * 3 + [summer] * 6 + [winter] * 3
    )
    doubtful, usual = (
        sg.estimate(three, coefficients=name)["ghi_stderr"] for name in ("libya:country", "fao")
    )
    assert (doubtful > 3 * usual).all()


def test_only_the_doubtful_iranian_pair_warns(three):
    with pytest.warns(sg.SolargridWarning, match="Ramsar"):
        clearness(three, "iran:5")
    with warnings.catch_warnings():
        warnings.simplefilter("error", sg.SolargridWarning)
        clearness(three, "iran:4")


TYPED = "station,zone,season,a,b\n0076,,Apr-Sep,0.30,0.5\n,3,,0.20,0.5\n,,,0.10,0.5\nEsfahan,,,0.35,0.5\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(TYPED, "utf-8"), (TYPED.replace(",", ";").replace(".", ","), "utf-8-sig"), (TYPED.upper(), "utf-16")],
)
def test_the_most_particular_row_of_a_typed_table_wins(three, tmp_path, text, encoding):
    (tmp_path / "own.csv").write_text(text, encoding)
    np.testing.assert_allclose(
        clearness(three, tmp_path / "own.csv")[:, [0, 6]] - 0.25, [[0.35] * 2, [0.2, 0.3], [0.1] * 2]
    )


def test_a_dataframe_of_coefficients(three):
    table = pd.DataFrame({"zone": [1.0, np.nan], "a": [0.3, 0.2], "b": 0.4})
    np.testing.assert_allclose(clearness(three, table)[:, 0], [0.5, 0.4, 0.4])


def test_coefficients_beyond_a_clear_sky_warn(three):
    with pytest.warns(sg.SolargridWarning, match="more than a cloudless sky"):
        clearness(three, "0.5,0.9")


def test_unused_coefficients_are_reported(station):
    with pytest.warns(sg.SolargridWarning, match="not used"):
        sg.estimate(station(cloud_okta=3), coefficients="iran:yazd")


@pytest.mark.parametrize(
    ("model", "given", "message"),
    [
        ("auto", "iran:isfahn", "Did you mean iran:isfahan"),
        ("auto", "absent.json", "no such file or preset"),
        ("auto", "25,50", "a = 25 cannot be"),
        ("auto", "0,25,0,5", "point for decimals"),
        ("auto", "nan,0.5", "cannot be"),
        ("berlyand", "iran", "are for the angstrom model"),
        ("bird", "fao", "takes no coefficients"),
    ],
)
def test_wrong_coefficients_are_refused(three, model, given, message):
    with pytest.raises(sg.InputError, match=message):
        sg.estimate(three, model=model, coefficients=given)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("c.json", '{"format_version": 2}', "c.json has format version 2"),
        ("c.json", '{"format_version": 1, "coefficients": [{"a": 0.2}]}', "entry 1: there is no b"),
        ("c.json", '{"format_version": 1, "coeff', "cannot be read as JSON"),
        ("c.json", "[0.2, 0.5]", "not a coefficient file"),
        ("c.csv", "a,b,format_version\n0.2,0.5,2\n", "c.csv has format version 2"),
        ("c.csv", "zone,a,b\n1,0.2,0.5\n2,0.2,half\n", "row 3: 'half' in b"),
        ("c.csv", "zone,a,b\n1,0.2,0.5\n1,0.3,0.5\n", "row 3: a second set"),
        ("c.csv", "season,a,b\nsummer,0.2,0.5\n", "unknown season 'summer'"),
        ("c.csv", "month,a,b\n1,0.2,0.5\n", "column 'month'"),
        ("c.csv", "zone,a,b\n", "no rows of data"),
    ],
)
def test_wrong_files_are_refused(three, tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(sg.InputError, match=message):
        sg.estimate(three, coefficients=tmp_path / name)


def test_an_id_that_a_spreadsheet_stripped_of_zeros_still_matches(three, tmp_path):
    (tmp_path / "own.csv").write_text("station,a,b\n,0.25,0.5\n76,0.2,0.4\n")
    np.testing.assert_allclose(clearness(three, tmp_path / "own.csv")[:, 0], [0.5, 0.4, 0.5], atol=1e-3)
    (tmp_path / "own.csv").write_text("station,a,b\n,0.25,0.5\n0076,0.3,0.5\n76,0.2,0.4\n")
    np.testing.assert_allclose(clearness(three, tmp_path / "own.csv")[:, 0], [0.5, 0.55, 0.5], atol=1e-3)


@pytest.mark.parametrize("kind", ["station", "zone"])
def test_rows_for_another_network_are_not_passed_over_in_silence(three, tmp_path, kind):
    (tmp_path / "own.csv").write_text(f"{kind},a,b\n,0.25,0.5\nelsewhere,0.2,0.4\n")
    with pytest.warns(sg.SolargridWarning, match=f"No {kind} named in"):
        clearness(three, tmp_path / "own.csv")
