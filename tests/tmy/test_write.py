"""What is written, as other programs read it."""

import re

import numpy as np
import pandas as pd
import pvlib
import pytest
import xarray as xr
from ladybug.epw import EPW
from ladybug.skymodel import calc_horizontal_infrared
from ladybug.sunpath import Sunpath

import solargrid as sg
from solargrid import InputError, SolargridWarning

SPIKE = 1300


@pytest.fixture(scope="module", params=["sandia", "design-year"])
def written(request, record, site, tmp_path_factory):
    """From leap years alone, with one bright hour: 12:00-13:00 on 21 June."""
    frame = pd.concat([record(leap, leap) for leap in (2008, 2012, 2016)], ignore_index=True)
    time = frame["time"].dt
    frame.loc[(time.month == 6) & (time.day == 21) & (time.hour == 13), "ghi_w_m2"] = SPIKE
    frame.loc[(time.month == 2) & (time.day == 29) & (time.hour > 0), "temp_c"] = 55
    year = sg.tmy(frame.assign(cloud_okta=4), **site, method=request.param, name="Tehrān, Mehrabad\n")
    path = tmp_path_factory.mktemp("epw") / "year.epw"
    sg.write_tmy(year, path)
    return year, path


def test_the_epw_has_the_documented_shape(written):
    lines = written[1].read_text("ascii").splitlines()
    rows = [line.split(",") for line in lines[8:]]
    assert lines[7].startswith("DATA PERIODS,1,1,")
    assert (len(rows), {len(row) for row in rows}) == (8760, {35})
    assert [rows[hour][1:4] for hour in (0, 743, 1415, 1416)] == [
        ["1", "1", "1"], ["1", "31", "24"], ["2", "28", "24"], ["3", "1", "1"],
    ]  # fmt: skip
    flags = rows[12][5]
    assert len(flags) == 44
    assert (flags[0], flags[10], flags[12], flags[14]) == ("A", "A", "D", "D")  # temperature, GHI, DNI, DHI


def test_pvlib_reads_the_epw(written, site):
    year, path = written
    data, meta = pvlib.iotools.read_epw(path)
    assert [meta[key] for key in ("latitude", "longitude", "altitude", "TZ")] == list(site.values())
    assert meta["city"] == "Tehran Mehrabad"
    assert len(data) == 8760
    for theirs, ours in {"ghi": "ghi", "dni": "dni", "dhi": "dhi", "temp_air": "temp"}.items():
        np.testing.assert_allclose(data[theirs], year[ours], atol=0.051 if ours == "temp" else 0.51)
    assert data["atmospheric_pressure"].mean() == pytest.approx(pvlib.atmosphere.alt2pres(1190), abs=5)
    middle = data.index + pd.Timedelta(minutes=30)  # pvlib labels an hour by its start
    zenith = pvlib.solarposition.spa_python(middle, site["lat"], site["lon"])["zenith"].to_numpy()
    parts = data["dhi"] + data["dni"] * np.maximum(np.cos(np.radians(zenith)), 0)
    assert parts.sum() == pytest.approx(data["ghi"].sum(), rel=0.01)
    assert (parts - data["ghi"]).abs().max() < 20
    assert data["ghi"].idxmax().strftime("%m-%d %H:%M%z") == "06-21 12:00+0330"
    assert data["ghi"].max() == SPIKE
    assert (data["month"] == 2).sum() == 28 * 24
    assert year["source_year"][1000] % 4 == 0
    assert data["temp_air"].max() < 50


def test_ladybug_reads_the_epw(written, site):
    year, path = written
    epw = EPW(str(path))
    place = epw.location
    assert [place.latitude, place.longitude, place.elevation, place.time_zone] == list(site.values())
    ghi, dni, dhi = (
        np.array(series.values)
        for series in (
            epw.global_horizontal_radiation, epw.direct_normal_radiation, epw.diffuse_horizontal_radiation
        )
    )  # fmt: skip
    assert not epw.is_leap_year
    np.testing.assert_allclose([ghi, dni, dhi], [year["ghi"], year["dni"], year["dhi"]], atol=0.51)
    # Ladybug moves temperatures to the time that ends their hour.
    np.testing.assert_allclose(np.roll(epw.dry_bulb_temperature.values, -1), year["temp"], atol=0.051)
    peak = epw.global_horizontal_radiation.datetimes[ghi.argmax()]
    assert (peak.month, peak.day, peak.hour) == (6, 21, 12)
    sunpath = Sunpath.from_location(place)
    altitude = np.radians([sunpath.calculate_sun_from_hoy(hour + 0.5).altitude for hour in range(8760)])
    assert np.sum(dhi + dni * np.maximum(np.sin(altitude), 0)) == pytest.approx(ghi.sum(), rel=0.01)
    infrared = calc_horizontal_infrared(5, float(year["temp"][4000]), float(year["dewpoint"][4000]))
    assert pvlib.iotools.read_epw(path)[0]["ghi_infrared"].iloc[4000] == pytest.approx(infrared, abs=1.5)


def test_a_stored_year_gets_the_default_wind_and_other_gaps_the_epws_codes(year, tmp_path):
    with pytest.warns(SolargridWarning, match="lacks cloud:"):
        sg.write_tmy(year.drop_vars(["wind", "wind_flag"]), tmp_path / "year.epw")
    data, _ = pvlib.iotools.read_epw(tmp_path / "year.epw")
    codes = data[["wind_speed", "total_sky_cover", "ghi_infrared"]].drop_duplicates()
    assert codes.values.tolist() == [[2.5, 99, 9999]]


def test_the_trnsys_header_describes_its_columns(year, tmp_path):
    sg.write_tmy(year, tmp_path / "year.99")
    header, body = (tmp_path / "year.99").read_text("ascii").split("<data>\n")
    tags = dict(re.findall(r"^<(\w+)> ([-\d.]+)", header, re.MULTILINE))
    assert header.startswith("<userdefined>\n")
    assert {tag: float(value) for tag, value in tags.items()} == {
        "longitude": -51.32, "latitude": 35.68, "gmt": 3.5, "interval": 1, "firsttime": 1,
    }  # fmt: skip
    data = np.loadtxt(body.splitlines())
    found = re.findall(r"<var> (\w+) <col> (\d) <interp> \d <add> 0 <mult> 1 <samp> -1", header)
    expected = {
        "IBEAM_H": year["ghi"] - year["dhi"], "IDIFF_H": year["dhi"], "TAMB": year["temp"],
        "RHUM": year["rh"], "WSPEED": year["wind"], "WDIR": year["wind_dir"],
    }  # fmt: skip
    assert [keyword for keyword, _ in found] == list(expected)
    for keyword, column in found:
        np.testing.assert_allclose(data[:, int(column) - 1], expected[keyword], atol=0.051)
    assert body.splitlines()[12].endswith(" 110000")


def test_the_docs_say_that_trnsys_was_never_run(tables):
    page = " ".join((tables.parents[1] / "docs" / "typical-year.md").read_text("utf-8").split())
    assert "follows the format's description and has not been loaded in TRNSYS" in page


def test_the_csv_can_be_read_again(year, prepared, tmp_path):
    sg.write_tmy(year, tmp_path / "year.csv")
    table = pd.read_csv(tmp_path / "year.csv")
    assert table["time_end"].iloc[[0, -1]].tolist() == ["2001-01-01T01:00+03:30", "2002-01-01T00:00+03:30"]
    assert set(table["dni_flag"]) == {"derived"}
    again = prepared(tmp_path / "year.csv").record
    for name in ("ghi", "dni", "temp", "pressure"):
        np.testing.assert_allclose(again.values[name][0], year[name], atol=0.0051)


def test_the_netcdf_is_cf_and_comes_back_whole(year, tmp_path):
    from compliance_checker.runner import CheckSuite, ComplianceChecker

    path, report = tmp_path / "year.nc", tmp_path / "report.txt"
    sg.write_tmy(year, path)
    CheckSuite.load_all_available_checkers()
    passed, errors = ComplianceChecker.run_checker(
        str(path), ["cf:1.8"], 0, "strict", output_filename=str(report)
    )
    assert passed and not errors, report.read_text()
    again = xr.load_dataset(path)
    xr.testing.assert_identical(again, year)
    assert again.attrs["format_version"] == 1
    sg.write_tmy(again, tmp_path / "again.epw")
    sg.write_tmy(year, tmp_path / "first.epw")
    assert (tmp_path / "again.epw").read_bytes() == (tmp_path / "first.epw").read_bytes()


def test_what_is_not_a_whole_year_is_refused(year, tmp_path):
    holed = year.assign(temp=year["temp"].where(year["temp"] > 5))
    for wrong, message in [
        (year.isel(time=slice(100)), "8,760 hours"),
        (holed, "gaps in temp"),
        (year.assign_attrs(format_version=2), "format version 2"),
    ]:
        with pytest.raises(InputError, match=message):
            sg.write_tmy(wrong, tmp_path / "year.epw")
    assert not list(tmp_path.iterdir())
