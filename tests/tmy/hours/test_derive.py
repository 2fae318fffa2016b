"""Derived variables, and years that depart from the others."""

from pathlib import Path

import numpy as np
import pvlib
import pytest

import solargrid as sg
from solargrid import InputError, SolargridWarning
from solargrid._tmy.hours.derive import complete_humidity, split_radiation
from solargrid._tmy.hours.record import Hours
from solargrid._tmy.hours.site import Site
from solargrid._tmy.hours.sun import Sun
from solargrid._tmy.hours.variables import Flag, measured_flags


def hours_of(**values):
    values = {name: np.array(v, float) for name, v in values.items()}
    return Hours(np.array([2001]), values, {name: measured_flags(v) for name, v in values.items()})


@pytest.fixture(scope="module")
def greensboro():
    data, meta = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    return data, Sun(Site(meta["latitude"], meta["longitude"], meta["altitude"], meta["TZ"]))


@pytest.fixture
def with_diffuse(record):
    """A quarter of the light is diffuse, but in 2018 the sensor's shade has slipped."""
    frame = record()
    return frame.assign(dhi_w_m2=frame["ghi_w_m2"] * np.where(frame["time"].dt.year == 2018, 0.6, 0.25))


@pytest.mark.parametrize(
    ("known", "tolerance"), [(["ghi"], 0.1), (["ghi", "dhi"], 0.02), (["ghi", "dni"], 0.02)]
)
def test_derived_beam_and_diffuse_match_a_published_year(greensboro, known, tolerance):
    data, sun = greensboro
    hours = hours_of(temp=data["temp_air"], **{name: data[name] for name in known})
    split_radiation(hours, sun)
    for name in ("dni", "dhi"):
        assert hours.values[name].sum() == pytest.approx(data[name].sum(), rel=tolerance)
        assert (hours.flags[name] == (Flag.MEASURED if name in known else Flag.DERIVED)).all()
        assert hours.values[name].min() >= 0


def test_humidity_matches_the_psychrometric_table():
    # Saturation pressures at 10, 20 and 30 °C are 12.28, 23.39 and 42.47 hPa.
    hours = hours_of(temp=[20, 30], dewpoint=[10, np.nan], rh=[np.nan, 100 * 23.39 / 42.47])
    complete_humidity(hours)
    assert hours.values["rh"][0] == pytest.approx(100 * 12.28 / 23.39, abs=0.15)
    assert hours.values["dewpoint"][1] == pytest.approx(20, abs=0.05)


@pytest.mark.parametrize("column", ["pressure_msl_hpa", "pressure_hpa"])
def test_sea_level_pressure_is_brought_to_the_station(record, prepared, site, column):
    standard = record(2015, 2015).assign(temp_c=15 - 0.0065 * site["elevation"], **{column: 1013.25})
    result = prepared(standard)
    expected = pvlib.atmosphere.alt2pres(site["elevation"]) / 100
    np.testing.assert_allclose(result.record.values["pressure"], expected, atol=0.1)
    assert (result.record.flags["pressure"] == Flag.DERIVED).all()
    assert ("taken as sea-level" in " ".join(result.notes["Checks"])) == (column == "pressure_hpa")


def test_station_pressure_is_kept(record, prepared):
    assert (prepared(record(2015, 2015).assign(pressure_hpa=880)).record.values["pressure"] == 880).all()


def test_only_the_faulty_year_and_variable_are_flagged(with_diffuse, prepared):
    with pytest.warns(SolargridWarning) as caught:
        prepared(with_diffuse)
    (message,) = (str(warning.message) for warning in caught if warning.category is SolargridWarning)
    assert message.startswith("dhi in 2018 is 1")
    assert message.endswith("exclude={'dhi': 2018}.")


@pytest.mark.parametrize(("method", "origin"), [("design-year", Flag.OTHER_YEAR), ("sandia", Flag.DERIVED)])
def test_a_year_is_excluded_for_one_variable_alone(with_diffuse, site, method, origin):
    whole = sg.tmy(with_diffuse, **site, method=method)
    year = sg.tmy(with_diffuse, **site, method=method, exclude={"dhi": 2018})
    from_2018 = (year["source_year"] == 2018).values
    assert from_2018.any()
    assert year["ghi"].equals(whole["ghi"])
    assert year["temp"].equals(whole["temp"])
    assert (year["dhi_flag"] == np.where(from_2018, origin, Flag.MEASURED)).all()
    assert (year["dhi"] <= year["ghi"]).all()
    np.testing.assert_allclose(year["dhi_long_term"] / year["ghi_long_term"], 0.25, rtol=0.06)
    assert "Excluded as asked: dhi in 2018" in year.summary


@pytest.mark.parametrize("exclude", [{"dhi": 2015}, {"ghi": [2008]}, ["ghi"]])
def test_excluding_what_the_record_lacks_is_refused(record, prepared, exclude):
    with pytest.raises(InputError, match="exclude"):
        prepared(record(2015, 2015), exclude=exclude)


def test_measured_components_that_do_not_add_up_are_reported(record, site):
    frame = record(2017, 2019)
    frame = frame.assign(dhi_w_m2=0.25 * frame["ghi_w_m2"], dni_w_m2=0.5 * frame["ghi_w_m2"])
    with pytest.warns(SolargridWarning, match=r"DHI \+ DNI cos z differs from GHI by -\d\d"):
        sg.tmy(frame, **site)
