"""``solargrid check``."""

import pandas as pd
import pytest

import solargrid as sg

GHI = "ghi_kwh_m2_day"


@pytest.fixture
def messy(daily, tmp_path):
    places = [(f"S{n:02}", 32 + n / 20, 52.0, 1500) for n in range(30)]
    table = daily(places).assign(Observer="x")
    table.loc[::50, GHI] = -2.0
    table.to_csv(tmp_path / "messy.csv", index=False)
    return tmp_path / "messy.csv"


def test_a_clean_table(run, tables):
    result = run("check", tables / "isfahan_climate.csv")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "1 station, 12 rows of long-term monthly means" in result.stdout
    assert result.stdout.endswith("No problems found.\n")


def test_libya(run, tables):
    text = run("check", tables / "libya_stations_annual.csv").stdout
    assert "Kufra  8.58 kWh/m²/day, limit 7.14" in text
    assert "implausibly high" in text
    assert "only annual maps" in text


def test_long_lists_are_cut_short_unless_asked_for(run, messy):
    short, full = run("check", messy).stdout, run("check", messy, "--all").stdout
    assert len(short.splitlines()) < 40
    assert "Ignored: Observer" in short
    assert "negative (439)" in short
    assert "and 22 more stations" in short
    assert " more" not in full.split("In short")[0]


def test_runs_of_months_are_joined(run, monthly, tmp_path):
    table = monthly(years=3)
    table.loc[[10, 11, 12, 13, 20], GHI] = -1.0
    table.to_csv(tmp_path / "t.csv", index=False)
    assert "2001-11 to 2002-02, 2002-09" in run("check", tmp_path / "t.csv").stdout


@pytest.mark.parametrize(("name", "read"), [("found.csv", pd.read_csv), ("found.xlsx", pd.read_excel)])
def test_every_finding_goes_to_a_file(run, messy, name, read):
    out = messy.with_name(name)
    assert run("check", messy, "--out", out).exit_code == 0
    columns = ["station", "year", "month", "day", "value", "severity"]
    assert read(out)[columns].values.tolist() == sg.check(messy)[columns].values.tolist()
    assert run("check", messy, "--out", out).exit_code == 2


def test_the_input_is_never_replaced(run, messy):
    before = messy.read_bytes()
    assert run("check", messy, "--out", messy, "--overwrite").exit_code == 2
    assert messy.read_bytes() == before


def test_a_table_with_nothing_usable_is_still_explained(run, daily, tmp_path):
    daily().iloc[::3].to_csv(tmp_path / "t.csv", index=False)
    result = run("check", tmp_path / "t.csv")
    assert result.exit_code == 0
    assert "more than 10 days missing" in result.stdout


def test_a_missing_file_exits_2(run, tmp_path):
    result = run("check", tmp_path / "absent.csv")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "absent.csv" in result.stderr


def test_the_years_are_drawn(run, monthly, iran, tmp_path):
    table = monthly(iran[:3], years=10)
    table.loc[(table.station == "Kashan") & (table.year < 2009), GHI] = None
    table = table[
        (table.station != "Yazd") | (table.year > 2005) | ((table.year == 2005) & (table.month > 9))
    ]
    table.to_csv(tmp_path / "t.csv", index=False)
    text = run("check", tmp_path / "t.csv", "--plot", tmp_path / "years.svg").stdout
    assert "  2001     2010\n  ##########  Isfahan\n  ========##  Kashan\n  ....:#####  Yazd\n" in text
    assert "A map takes 2001-2010" in text
    assert "Kashan" in (tmp_path / "years.svg").read_text("utf-8")
    assert "brought to 2003-2008" in run("check", tmp_path / "t.csv", "--period", "2003-2008").stdout


def test_normals_have_no_years_to_plot(run, tables, tmp_path):
    result = run(
        "check", tables / "isfahan_climate.csv", "--plot", tmp_path / "a.png", "--out", tmp_path / "a.csv"
    )
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
