"""No column that may hold radiation drops out quietly, and following a hint gives the right number."""

# ruff: noqa: E501

import re
import shlex

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from solargrid import InputError, SolargridWarning
from solargrid._tables import TableOptions, read_station_table
from solargrid._tables.words.meanings import meaning

DAYS = pd.date_range("2021-01-01", "2021-12-31")
KWH = 5.2 - 2 * np.cos(2 * np.pi * (DAYS.day_of_year.to_numpy() + 10) / 365)


def days(**columns):
    return pd.DataFrame({"lat": 35, "lon": 51, "elevation_m": 1200, "date": DAYS, **columns})


def told(frame, **columns):
    """All that the reader says of a table."""
    try:
        return " ".join(n.worded() for n in read_station_table(frame, TableOptions(columns=columns)).notices)
    except InputError as error:
        return str(error)


def hints(text):
    """The options that come ready to paste."""
    pairs = (
        shlex.split(found)[0].rstrip(".;,").rsplit("=", 1)
        for found in re.findall(r'--column ("[^"]*"|\S+=\S+)', text)
    )
    return [(header, name) for header, name in pairs if name not in ("MEANING", "ignore")]


@pytest.mark.parametrize("beside", [{}, {"tmax_c": 25.0, "tmin_c": 12.0}], ids=["alone", "beside"])
@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Globalstrahlung (kWh/m²)", 1), ("Globalstrahlung (MJ/m²)", 3.6), ("Q (J/cm2)", 360),
        ("Pyranometer radiation", 1), ("solar", 1000 / 24), ("Radiation", 3.6), ("glorad", 1000),
        ("ghi_kwh_m2_day", 3.6), ("ghi_mj_m2_day", 1), ("ghi_w_m2", 1000), ("GHI (J/cm2)", 1000 / 24),
    ],
)  # fmt: skip
def test_following_a_hint_gives_the_right_value(read, header, factor, beside):
    frame = days(**{header: KWH * factor}, **beside)
    [(column, name)] = hints(told(frame))
    assert_allclose(read(frame, columns={column: name})["ghi"], KWH)
    assert not beside or "=ignore" in told(frame)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("solar", KWH), ("Globalstrahlung (MJ/m²)", KWH * 100), ("Sunshine (%)", KWH * 12),
        ("Diffusstrahlung (MJ/m²)", KWH * 1.5), ("Net radiation (W/m2)", KWH * 25), ("Low cloud (oktas)", KWH),
        ("Clear sky GHI (kWh/m2/day)", KWH), ("Tilted irradiation (kWh/m2)", KWH), ("cloud", KWH), ("X7", KWH),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_no_hint_is_given_that_could_be_wrong(header, values):
    assert not hints(told(days(tmax_c=25.0, tmin_c=12.0, **{header: values})))


def test_a_column_without_a_telling_name_is_reported_if_a_worse_model_would_take_over():
    temperatures = {"tmax_c": 25.0, "tmin_c": 12.0}
    assert "'Q'" in told(days(Q=KWH * 360, **temperatures))
    assert "'Q'" in told(days(Q=KWH * 360, sunshine_h=KWH * 1.6))
    assert not told(days(Q=KWH * 360, ghi_kwh_m2_day=KWH))
    assert not told(days(Q=KWH * 360, **temperatures), Q="ignore")
    assert not told(days(rain_mm=KWH, wind_m_s=KWH, observer="Ali", **temperatures))


def test_also_in_netcdf(tmp_path):
    data = xr.Dataset(
        {"tmax": ("time", KWH * 4), "qg": ("time", KWH * 1000 / 24, {"units": "W m-2"})},
        {"time": DAYS, "lat": 35.0, "lon": 51.0},
    )
    data.to_netcdf(tmp_path / "series.nc")
    assert hints(told(tmp_path / "series.nc")) == [("qg", "ghi_w_m2")]


@pytest.mark.parametrize(
    "command", ["check", "estimate", "calibrate", pytest.param("map", marks=pytest.mark.slow)]
)
def test_every_command_says_so(run, inputs, tmp_path, command):
    out = {"map": ["--out", tmp_path / "map", "--region", "50,34,52,36"]}.get(command, [])
    result = run(command, inputs / "downloads/solar_column.csv", "--coordinates", "35,51,1200", *out)
    assert "column 'solar' was not understood" in result.stderr


def test_an_option_that_contradicts_the_header_warns(read, inputs):
    with pytest.warns(SolargridWarning, match="in kWh/m²/day, but it is read in MJ/m²/day"):
        read(
            inputs / "downloads/french_kwh.csv", columns={"Rayonnement global (kWh/m²/jour)": "ghi_mj_m2_day"}
        )


def test_a_header_may_say_that_radiation_is_from_a_satellite(read):
    assert set(read(days(**{"Satellite GHI (kWh/m2/day)": KWH}))["ghi_origin"]) == {"satellite"}
    both = read(days(**{"Satellite GHI (kWh/m2/day)": KWH + 1, "GHI (kWh/m2/day)": KWH}))
    assert "ghi_origin" not in both and both["ghi"][0] == KWH[0]


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Rayonnement global (kWh/m²/j)", "ghi_kwh_m2_day"), ("Ensoleillement (h/jour)", "sunshine_h"),
        ("Nébulosité (octas)", "cloud_okta"), ("Température de l'air à 2 m (°C)", "temp_c"),
        ("Radiación solar global (MJ/m²/día)", "ghi_mj_m2_day"), ("Horas de sol", "sunshine_h"),
        ("Brillo solar (horas/mes)", "sunshine_h_month"), ("Temperatura máxima media (°C)", "tmax_c"),
        ("Insolação total (h)", "sunshine_h"), ("Umidade relativa do ar (%)", "rh_pct"),
        ("Pressão ao nível do mar (hPa)", "pressure_msl_hpa"), ("Año", "year"), ("Mês", "month"),
        ("Altitud (msnm)", "elevation_m"), ("Température du sol (°C)", None), ("Insolation théorique (h)", None),
        ("Radiación neta (W/m2)", None), ("Días de sol", None), ("Rayonnement au sol (W/m2)", "ghi_w_m2"),
    ],
)  # fmt: skip
def test_french_spanish_and_portuguese(header, name):
    assert getattr(meaning(header), "name", None) == name


@pytest.mark.parametrize(
    ("header", "factor"),
    [("Rso (MJ/m2/day)", 4.2), ("Rn (MJ/m2/day)", 2), ("Daylight hours", 2.2), ("Solar (Btu/ft2)", 317), ("Radiation (lux)", 4000),
     ("Solar (mV)", 1), ("Solar PV output (kWh)", 0.8), ("Tilted irradiance (W/m2)", 46), ("n/N", 0.12), ("Kt", 0.1), ("H", 3.6),
     ("S", 1.6), ("Bedeckungsgrad", 150)],
)  # fmt: skip
def test_what_may_not_be_global_radiation_is_named_without_a_hint(header, factor):
    said = told(days(tmax_c=25.0, tmin_c=12.0, **{header: KWH * factor}))
    assert f"'{header}'" in said and not hints(said)


@pytest.mark.parametrize("header", ["ghi_w_m2", "Radiation (W/m2)", "Solar radiation at noon", "Peak solar"])
def test_readings_at_noon_are_not_offered_as_a_day_in_another_unit(header):
    said = told(days(tmax_c=25.0, tmin_c=12.0, **{header: KWH * 135}))
    assert f"'{header}'" in said and "=ignore" in said
    assert "cm2" not in said and not hints(said)


def test_calories_are_not_offered_as_monthly_totals_alone():
    months = (
        days(solar_radiation=KWH * 86).groupby(DAYS.month).mean(numeric_only=True).reset_index(names="month")
    )
    said = told(months)
    assert "ghi_cal_cm2_day" in said and not hints(said)


@pytest.mark.parametrize("header", ["Rayonnement global", "Nubosidad", "Insolação", "Radiación difusa"])
def test_a_romance_column_without_a_unit_does_not_stop_a_usable_table(header):
    with pytest.warns(SolargridWarning, match=f"'{header}' states no unit, and is ignored"):
        frame = read_station_table(days(sunshine_h=8.0, **{header: KWH})).frame
    assert list(frame.columns[-2:]) == ["date", "sunshine"]
    assert "does not guess" in told(days(**{header: KWH}))


def test_the_dull_year_of_an_arctic_island_is_no_wrong_unit(read, refusal):
    assert read("lat,lon,ghi_kwh_m2_day\n74.5,19,1.6")["ghi"][0] == 1.6
    assert "far too low" in refusal("lat,lon,ghi_kwh_m2_day\n34.5,19,1.6")
