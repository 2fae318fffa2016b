"""Headers, units, numbers and marks for no value."""

import numpy as np
import pytest

from solargrid import SolargridWarning
from solargrid._tables.words.meanings import meaning

AT = "32.6,51.7"


@pytest.mark.parametrize(
    ("header", "cell", "variable", "expected"),
    [
        ("Global radiation (MJ/m2/day)", "18", "ghi", 5),
        ("Mean global radiation (MJ m⁻² d⁻¹)", "18", "ghi", 5),
        ("GHI [J/cm²]", "1800", "ghi", 5),
        ("GHI (Wh/m²)", "5000", "ghi", 5),
        ("Solar radiation (kW-hr/m^2/day)", "5", "ghi", 5),
        ("Radiation (cal/cm2/day)", "430.21", "ghi", 5),
        ("ghi_w_m2", "250", "ghi", 6),
        ("GHI (kWh/m2/month)", "155", "ghi", 5),
        ("GHI (MJ/m2)", "558", "ghi", 5),
        ("GHI", "18 MJ/m2", "ghi", 5),
        ("الإشعاع الشمسي الكلي (كيلو واط ساعة/م2/يوم)", "٥٫٥", "ghi", 5.5),
        ("تابش کل (مگاژول بر متر مربع در روز)", "۱۸/۰", "ghi", 5),
        ("Diffuse radiation (MJ/m2/day)", "7.2", "dhi", 2),
        ("sunshine_h_month", "248", "sunshine", 8),
        ("Sunshine (min)", "480", "sunshine", 8),
        ("Sunshine (0.1 h)", "85", "sunshine", 8.5),
        ("sunshine_h", "٨ر٥", "sunshine", 8.5),
        ("Sunshine", "8:30", "sunshine", 8.5),
        ("عدد ساعات السطوع الشمسي", "8", "sunshine", 8),
        ("مجموع ساعات آفتابی", "248", "sunshine", 8),
        ("Cloud (0-8)", "2", "cloud", 0.25),
        ("Total cloud cover (%)", "25", "cloud", 0.25),
        ("cloud_tenths", "2,5", "cloud", 0.25),
        ("Air temperature (°F)", "50", "temp", 10),
        ("درجة الحرارة العظمى (°م)", "31", "tmax", 31),
        ("تابش کل (ژول بر سانتیمتر مربع)", "1800", "ghi", 5),
        ("Sun Shine (hrs)", "8", "sunshine", 8),
        ("Tmin", "−2,5", "tmin", -2.5),
        ("الرطوبة النسبية", "45", "rh", 45),
        ("Atmospheric pressure (kPa)", "84.5", "pressure", 845),
        ("Mean sea level pressure", "1.013,2", "pressure_msl", 1013.2),
    ],
)
def test_units(read, header, cell, variable, expected):
    assert read(f"month;{header}\nJan;{cell}", AT)[variable].item() == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "header",
    [
        "GHI Uncertainty (Wh/m2)", "Net radiation (W/m2)", "Atmospheric radiation (W/m2)", "Sky radiation "
        "(W/m2)",
        "Extraterrestrial radiation (MJ/m2/day)", "Estimated GHI (kWh/m2/day)", "Tilted irradiation (kWh/m2)",
        "Direct radiation (W/m2)", "Sunshine (%)", "Relative sunshine (h/h)", "Max sunshine (h)", "Sunshine "
        "days",
        "Low cloud (oktas)", "Cloud height (m)", "Vapour pressure (hPa)", "Soil temperature (C)", "ضغط "
        "البخار",
        "Global radiation (10 kJ/m2)", "طول النهار",
    ],
)  # fmt: skip
def test_lookalikes_have_no_meaning(header):
    assert meaning(header) is None


def test_a_column_under_estimated_is_no_measurement(read, year):
    frame = read(",Observed,Estimated\nMonth,Sunshine (h),GHI (kWh/m2/day)\n" + year("{m},{s},5"), AT)
    assert "sunshine" in frame and "ghi" not in frame


def test_a_near_miss_is_reported(read, year):
    with pytest.warns(SolargridWarning, match="'Pyranometer radiation' was not understood"):
        read("month,sunshine_h,Pyranometer radiation\n" + year("{m},{s},5"), AT)


@pytest.mark.parametrize(
    ("header", "cell", "remedy"),
    [
        ("Radiation", "5", "--column Radiation=ghi_kwh_m2_day"),
        ("Cloud", "3", "=cloud_tenths"),
        ("ghi_kwh_m2_day", "19", "=ghi_mj_m2_day"),
        ("ghi_mj_m2_day", "5.5", "=ghi_kwh_m2_day"),
        ("GHI (W/m2/day)", "5400", "=ghi_wh_m2_day"),
        ("sunshine_h", "250", "=sunshine_h_month"),
        ("cloud_okta", "35", "=cloud_pct"),
        ("temp_c", "290", "=temp_k"),
        ("pressure_msl_hpa", "845", "=pressure_hpa"),
        ("sunshine_h", "n.v.", '--missing "n.v."'),
        ("sunshine_h_month", "25¹", "not a number"),
        ("sunshine_h", "7-8", "Leave only the number"),
        ("ghi_wh_m2_day", '"5,400"', "--decimal"),
    ],
)
def test_refusals_name_the_remedy(refusal, year, header, cell, remedy):
    assert remedy in refusal(f"month,{header}\n" + year("{m}," + cell), AT)


def test_daily_means_mixed_with_monthly_totals_are_refused(refusal, year):
    text = "station,lat,lon,month,Sunshine (h)\n" + year("A,12,45,{m},{s}") + year("B,13,45,{m},250")
    assert "seems to hold both" in refusal(text)


@pytest.mark.parametrize(
    "mark", ["", "NA", "n/a", "-", "—", "***", "#N/A", "-999", "-99.9", "-9999", "9999", "مفقود"]
)
def test_marks_for_no_value(read, mark):
    assert np.isnan(read(f"month,sunshine_h\n1,7\n2,{mark}", AT)["sunshine"][1])


def test_a_mark_of_ones_own(read):
    assert read("month,sunshine_h\n1,7\n2,88\n3,n.v.", AT, missing=[88, "n.v."])["sunshine"].count() == 1


@pytest.mark.parametrize(
    "row", ['A,12.5,45.5,"2,190",7.5', '"A","12,5","45,5","2.190","7,5"', "A,12,45,2 190,7"]
)
def test_thousands_are_told_by_the_rest_of_the_file(read, row):
    assert read(f"station,lat,lon,elevation,sunshine_h\n{row}")["elevation"].item() == 2190


def test_two_columns_of_one_variable_must_agree(read, refusal):
    assert read("month,ghi_mj_m2_day,ghi_kwh_m2_day\n1,18,5\n2,,6", AT)["ghi"].tolist() == [5, 6]
    assert "row 2" in refusal("month,ghi_mj_m2_day,ghi_kwh_m2_day\n1,18,6", AT)


def test_a_misspelt_option_is_refused(refusal):
    assert "has no column 'SUN'" in refusal("month,sunshine_h\n1,7", AT, columns={"SUN": "sunshine_h"})
    assert "not a known meaning" in refusal("month,SD\n1,7", AT, columns={"SD": "sunshyne"})
