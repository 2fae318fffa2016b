import numpy as np
import pandas as pd
import pytest

from solargrid import InputError, SolargridWarning
from solargrid._tables import read_hourly
from solargrid._tables.values import hijri

AT = "32.6,51.7"
DAYS = pd.date_range("2019-12-20", periods=90)


def dated(dates):
    return "date;sunshine_h\n" + "".join(f"{date};7\n" for date in dates)


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y",
     "%d-%b-%y", "%m/%d/%Y 12:00:00 AM", "%a %d %b %Y", "%Y-%m-%dT09:00Z", "%m/%d/%y"],
)  # fmt: skip
def test_spellings(read, form):
    assert read(dated(DAYS.strftime(form)), AT)["date"].tolist() == list(DAYS)


def test_spreadsheet_day_counts(read):
    assert read(dated([43831, 43832]), AT)["date"][0] == pd.Timestamp("2020-01-01")


def test_an_open_order_is_refused_until_it_is_given(read, refusal):
    text = dated(["01/02/2020", "02/02/2020", "03/02/2020"])
    assert "--date-order dmy or --date-order mdy" in refusal(text, AT)
    assert read(text, AT, date_order="dmy")["date"][2] == pd.Timestamp("2020-02-03")


def test_two_orders_in_one_column_are_refused(refusal):
    assert "row 4" in refusal(dated(["13/01/2020", "14/01/2020", "01/15/2020"]), AT)


def test_dates_that_a_spreadsheet_half_swapped_are_refused(refusal):
    mangled = [day.strftime("%Y-%d-%m" if day.day <= 12 else "%d/%m/%Y") for day in DAYS]
    assert "day and month swapped" in refusal(dated(mangled), AT)


@pytest.mark.parametrize("form", ["%Y-%m", "%b %Y", "%Y%m", "%Y-%m-01", "%Y-%m-15", "01/%m/%Y"])
def test_one_date_a_month_means_the_month(read, form):
    months = pd.date_range("2019-01-01", periods=24, freq="MS")
    frame = read(dated(months.strftime(form)), AT)
    assert frame[["year", "month"]].to_numpy().tolist() == [[m.year, m.month] for m in months]


@pytest.mark.parametrize(
    ("solar", "gregorian"),
    [((1357, 11, 22), "1979-02-11"), ((1399, 12, 30), "2021-03-20"), ((1403, 1, 1), "2024-03-20"),
     ((1404, 1, 1), "2025-03-21")],
)  # fmt: skip
def test_known_solar_hijri_days(solar, gregorian):
    assert str(hijri.to_date(*solar)) == gregorian


def test_solar_hijri_dates(read, refusal):
    with pytest.warns(SolargridWarning, match="Solar Hijri"):
        frame = read(dated(["۱۳۸۹/۰۲/۳۱", "1389/03/01"]), AT)
    assert frame["date"].tolist() == list(pd.date_range("2010-05-21", periods=2))
    assert "mixes" in refusal(dated(["1389/02/30", "2010/05/21"]), AT)
    assert "--calendar" in refusal(dated([f"89/01/{day}" for day in range(10, 31)]), AT)


def test_solar_hijri_months_follow_the_seasons(read):
    days = pd.date_range("2010-03-21", "2011-03-20")
    wave = pd.Series(8 + 3 * np.sin(2 * np.pi * np.arange(365) / 365), days)
    means = wave.groupby(np.repeat(np.arange(12), [31] * 6 + [30] * 5 + [29])).mean()
    names = "فروردین,اردیبهشت,خرداد,تیر,مرداد,شهریور,مهر,آبان,آذر,دی,بهمن,اسفند"
    frame = read(f"ساعات آفتابی\nایستگاه,{names}\nA," + ",".join(map(str, means.round(2))), AT)
    np.testing.assert_allclose(
        frame.sort_values("month")["sunshine"], wave.groupby(days.month).mean(), atol=0.15
    )


def test_bare_month_numbers_from_iran(read, refusal, sunshine):
    rows = "".join(f"32.6,51.7,{m + 1},{sunshine[(m + 3) % 12]}\n" for m in range(12))
    assert "January or Farvardin" in refusal("عرض,طول,ماه,ساعات آفتابی\n" + rows)
    with pytest.warns(SolargridWarning, match="Farvardin"):
        read("lat,lon,month,sunshine_h\n" + rows)
    assert read("lat,lon,month,sunshine_h\n" + rows, calendar="solar-hijri")["month"][0] == 4


@pytest.mark.parametrize("text", ["month,sunshine_h\nرمضان,7", "year,month,sunshine_h\n1441,1,7"])
def test_the_lunar_calendar_is_refused(refusal, text):
    assert "lunar" in refusal(text, AT)


def test_seasons_and_hours_are_not_taken_for_years_and_days(refusal):
    assert "part of a year" in refusal("station,season,sunshine_h\nA,winter,5", AT)
    assert "cannot be hours in steps of 60 minutes" in refusal(
        dated(pd.date_range("2020-01-01", periods=48, freq="h")), AT
    )


HOURS = pd.date_range("2020-01-12", periods=48, freq="h")


@pytest.mark.parametrize(
    ("header", "form"),
    [("time", "%Y-%m-%d %H:%M"), ("Date,Time", "%d/%m/%Y,%I:%M %p"), ("Date,Hour", "%Y%m%d,%H%M"),
     ("Year,Month,Day,Hour,Minute", "%Y,%m,%d,%H,%M"), ("Year,DOY,Hour", "%Y,%j,%H"), ("time", "%Y%m%d%H")],
)  # fmt: skip
def test_hourly_stamps(save, header, form):
    text = f"{header},GHI (J/cm2)\n" + "".join(f"{stamp},36\n" for stamp in HOURS.strftime(form))
    frame = read_hourly(save(text)).frame
    assert frame["time"].tolist() == list(HOURS)
    np.testing.assert_allclose(frame["ghi"], 100)


def test_an_hourly_record_is_of_one_station(save):
    with pytest.raises(InputError, match="several stations"):
        read_hourly(save("station,time,ghi_w_m2\nA,2020-01-01 10:00,5\nB,2020-01-01 11:00,5"))


@pytest.mark.parametrize("zone", [None, "UTC", "Asia/Tehran", "America/St_Johns"])
def test_the_times_of_a_dataframe_keep_their_clock_and_offset(zone):
    times = pd.date_range("2020-03-01", "2020-04-01", freq="h", tz=zone)  # both zones change their clocks
    frame = read_hourly(pd.DataFrame({"ghi_w_m2": 100.0}, times)).frame
    assert frame["time"].tolist() == list(times.tz_localize(None))
    offsets = [time.utcoffset().total_seconds() / 3600 if zone else np.nan for time in times]
    np.testing.assert_equal(frame["utc_offset"].to_numpy(), offsets)
