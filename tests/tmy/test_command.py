import pandas as pd
import pvlib
import pytest
from PIL import Image

import solargrid as sg
from solargrid._plot.tmy import plot_years

SITE = ("--lat", 35.68, "--lon", 51.32, "--elevation", 1190, "--utc-offset", "+03:30")


@pytest.fixture(scope="module")
def file(record, tmp_path_factory):
    path = tmp_path_factory.mktemp("record") / "tehran.csv"
    record(2016, 2019).to_csv(path, index=False)
    return path


def test_the_command_writes_the_year_its_plot_and_its_summary(run, file, tmp_path):
    out, plot = tmp_path / "year.csv", tmp_path / "years.png"
    result = run("tmy", file, *SITE, "--out", out, "--plot", plot, "--exclude", "all:2017")
    assert result.exit_code == 0
    assert result.stdout.startswith("Typical year for tehran by the sandia method, from 2016-2019")
    for heading in ("Time", "Checks", "Hours without", "Chosen years", "Extremes", "Origin"):
        assert f"\n{heading}" in result.stdout
    assert "fewer than the 5 usable years" in result.stderr
    assert set(pd.read_csv(out)["source_year"]) == {2016, 2018, 2019}
    assert Image.open(plot).width > 1000


def test_the_plot_shows_each_year_against_the_typical_one(year):
    lines = {line.get_label(): line.get_ydata() for line in plot_years(year).axes[0].lines}
    assert list(lines) == ["2015", "2016", "2017", "2018", "2019", "Mean", "Typical"]
    assert lines["Typical"] == pytest.approx(year["ghi"].groupby("time.month").mean().values * 0.024)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (("--out", "year.tm2"), ".epw (EnergyPlus)"),
        (("--out", "year.epw", "--plot", "years.doc"), ".png"),
        (("--out", "year.epw", "--exclude", "dhi"), "VARIABLE:YEAR"),
        (("--out", "year.epw", "--time-zone", "UTC"), "shifted"),
    ],
)
def test_bad_options_exit_2_and_write_nothing(run, file, tmp_path, monkeypatch, extra, message):
    monkeypatch.chdir(tmp_path)
    result = run("tmy", file, *SITE, *extra)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not list(tmp_path.iterdir())


def test_an_earlier_file_needs_overwrite(run, file, tmp_path):
    out = tmp_path / "year.99"
    out.write_text("earlier")
    assert run("tmy", file, *SITE, "--out", out).exit_code == 2
    assert out.read_text() == "earlier"
    assert run("tmy", file, *SITE, "--out", out, "--overwrite").exit_code == 0
    assert out.read_text().startswith("<userdefined>")


def test_the_record_is_never_replaced(run, file, site):
    before = file.read_bytes()
    assert run("tmy", file, *SITE, "--out", file, "--overwrite").exit_code == 2
    with pytest.raises(sg.InputError, match="is an input"):
        sg.write_tmy(sg.tmy(file, **site), file, overwrite=True)
    assert file.read_bytes() == before


@pytest.mark.slow
def test_twenty_years_of_ten_minute_data(record, site):
    """How long this takes is measured by benchmarks/typical_year.py."""
    one = record(2015, 2015, 10)
    starts = {year: pd.Timestamp(str(year)) - pd.Timestamp("2015") for year in range(2000, 2020)}
    frame = pd.concat([one.assign(time=one["time"] + shift) for shift in starts.values()])
    year = sg.tmy(frame[["time", "ghi_w_m2", "temp_c"]], **site)
    assert "1,051,200 rows at steps of 10 min" in year.summary
    assert float(year["ghi"].mean()) == pytest.approx(one["ghi_w_m2"].mean(), rel=0.005)


def test_a_record_that_names_its_station_and_another_place(record, site):
    frame = record(2017, 2019).assign(name="Mehrabad", lat=32.6, lon=51.32)
    with pytest.warns(sg.SolargridWarning, match=r"its lat as 32\.6, but lat is 35\.68"):
        assert sg.tmy(frame, **site).attrs["station"] == "Mehrabad"


@pytest.mark.parametrize(
    ("name", "known", "zone"), [("nsrdb_psm4", "NSRDB", 1), ("power_hourly_utc", "NASA POWER hourly", 0)]
)
def test_a_publishers_download_needs_no_option(run, tables, tmp_path, name, known, zone):
    download = tables.parents[1] / "tests" / "inputs" / "downloads" / f"{name}.csv.gz"
    result = run("tmy", download, "--out", tmp_path / "year.epw")
    for said in (f"Format: {known}.", "is a satellite estimate", "agree with the sun"):
        assert said in result.stdout
    data, meta = pvlib.iotools.read_epw(tmp_path / "year.epw")
    assert (meta["latitude"], meta["longitude"], meta["TZ"]) == (41.4, 2.2, zone)
    assert data["ghi"].sum() / 365_000 == pytest.approx(4.34, rel=0.01)
