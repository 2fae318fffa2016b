"""What solargrid modelled must never come back as a measurement."""

import pandas as pd
import pytest

import solargrid as sg


@pytest.fixture(scope="module")
def estimate(run, save, year):
    """Estimates for a station that measures 5 kWh/m²/day, one that has only sunshine, or both."""
    rows = {"A": year("A,15,44,2000,{m},{s},5"), "B": year("B,14,45,900,{m},{s},")}

    def write(stations, *options, suffix=".csv"):
        table = save(
            "station,lat,lon,elevation_m,month,sunshine_h,ghi_kwh_m2_day\n" + "".join(map(rows.get, stations))
        )
        out = table.with_name("estimates" + suffix)
        assert run("estimate", table, "--out", out, *options).exit_code == 0
        return out

    return write


def assert_only_measurements(frame):
    assert frame.groupby("station", observed=True)["ghi"].count().to_dict() == {"A": 12, "B": 0}
    assert set(frame["ghi"].dropna()) == {5}
    assert "dhi" not in frame and "dni" not in frame


@pytest.mark.parametrize("options", [(), ("--model", "angstrom")])
def test_estimates_give_back_their_measurements_alone(read, estimate, options):
    with pytest.warns(sg.SolargridWarning, match="own results"):
        assert_only_measurements(read(estimate("AB", *options)))


@pytest.mark.parametrize("dropped", ["measured", "source", "stderr|model|measured|beam|annual"])
def test_also_after_columns_were_deleted(read, estimate, dropped):
    table = pd.read_csv(estimate("AB"))
    assert_only_measurements(read(table.drop(columns=table.filter(regex=dropped).columns)))


def test_also_from_a_workbook_or_netcdf(read, estimate, tmp_path):
    pd.read_csv(estimate("AB")).to_excel(tmp_path / "saved.xlsx", index=False)
    assert_only_measurements(read(tmp_path / "saved.xlsx"))
    assert_only_measurements(read(estimate("AB", suffix=".nc")))


@pytest.mark.parametrize("command", ["check", "calibrate"])
def test_estimates_without_any_measurement_are_refused(run, estimate, command):
    result = run(command, estimate("B"))
    assert result.exit_code == 2 and "own results" in result.stderr


def test_values_at_sites_are_refused(refusal):
    assert "own results" in refusal("lat,lon,month,ghi_kwh_m2_day,ghi_stderr_kwh_m2_day\n15,44,1,5,0.3")


def test_a_users_own_source_column(read):
    text = "lat,lon,month,ghi_kwh_m2_day,Source\n15,44,1,5,CAMA\n15,44,2,6,Estimated"
    assert read(text)["ghi"].count() == 1
    assert read(text, columns={"Source": "ignore"})["ghi"].count() == 2


@pytest.mark.parametrize("header", ["source", "ghi_origin"])
def test_a_column_may_give_the_origin_of_each_row(read, header):
    frame = read(f"lat,lon,ghi_kwh_m2_day,{header}\n12,45,6,measured\n13,45,6,Satellite\n14,45,6,\n")
    assert frame["ghi_origin"].tolist() == ["measured", "satellite", "measured"]


def test_satellite_values_do_not_come_back_as_measured(read, inputs):
    stations = sg.read_stations(inputs / "downloads/power_daily.csv")
    frame = stations.to_dataframe().reset_index()
    again = read(frame, columns={name: "ghi_kwh_m2_day" for name in frame if name in ("ghi", "ghi_provided")})
    assert set(again["ghi_origin"]) == {"satellite"}
