"""Regions by name."""

import numpy as np
import pytest

from solargrid import InputError, SolargridWarning
from solargrid._regions.borders_file import index
from solargrid._regions.names import find_place
from solargrid._regions.region import resolve_region

YEMEN = [15.4, 12.8, 14.5, 16.9], [44.2, 45.0, 49.1, 43.8]
SAUDI = [24.7, 21.5, 17.6, 29.8], [46.7, 39.2, 44.4, 40.1]
SPELLINGS = {
    "Yemen": ["yemen", " YEMEN ", "YE", "yem", "اليمن", "یمن", "Yémen"],
    "Iran": ["ایران", "إيران", "Iran (Islamic Republic of)", "IRN"],
    "Libya": ["ليبيا", "لیبی", "Libye"],
    "Türkiye": ["Turkey", "turkiye", "TÜRKİYE", "تركيا", "ترکیه"],
    "South Korea": ["Korea", "Korea, Republic of", "KOR"],
    "Saudi Arabia": ["saudi_arabia", "السعودية", "عربستان سعودی"],
    "Oman": ["عُمان"],
    "Netherlands": ["The Netherlands", "Holland"],
    "Isfahan": ["Esfahan", "Eşfahān", "isfahan province", "استان اصفهان", "Esfahan, IR", "اصفهان، ایران"],
    "Kermanshah": ["كرمانشاه"],
    "Kohgiluyeh and Boyer-Ahmad": ["کهگیلویه و بویر\u200cاحمد"],
    "Sana'a": ["Sanaa", "Sana’a", "صنعاء", "Sanaa (Yemen)"],
    "Hadramaut": ["Hadhramaut", "Hadramawt", "Hadramout", "محافظة حضرموت"],
    "Al Hudaydah": ["Hodeidah", "al-hudaydah", "الحديده"],
    "Kufra": ["Al Kufrah", "الكفرة"],
    "World": ["world", "WORLD"],
}


@pytest.mark.parametrize(("shown", "given"), SPELLINGS.items())
def test_spellings(shown, given):
    assert [resolve_region(spelling).name for spelling in given] == [shown] * len(given)


def test_every_place_is_found_under_the_name_it_is_shown_by():
    nowhere = np.empty(0)
    for code, country in index("countries").items():
        assert find_place(country["name"], nowhere, nowhere)[:2] == (code, "")
        for province in [*country["provinces"], *country["groups"]]:
            assert find_place(f"{province}, {country['name']}", nowhere, nowhere)[:2] == (code, province)


def test_stations_or_the_country_settle_namesakes():
    assert resolve_region("Al Jawf", *YEMEN).bounds[3] < 20
    assert resolve_region("Al Jawf", *SAUDI).bounds[1] > 27  # although Najran is next to Yemen's
    assert resolve_region("Al Jawf, Saudi Arabia", *YEMEN).bounds[1] > 27


@pytest.mark.parametrize("stations", [((), ()), ([31.5, 30.9], [73.1, 75.8])])
def test_namesakes_that_nothing_settles_are_listed(stations):
    with pytest.raises(InputError, match='"Punjab, India" or "Punjab, Pakistan"'):
        resolve_region("Punjab", *stations)


def test_a_country_yields_to_a_province_only_where_the_stations_are():
    assert resolve_region("Georgia").bounds[0] > 0
    assert resolve_region("Georgia", [33.7, 32.1, 41.7], [-84.4, -81.2, 44.8]).bounds[0] > 0
    with pytest.warns(SolargridWarning, match="Georgia, United States"):
        assert resolve_region("Georgia", [33.7], [-84.4]).bounds[0] < 0


def test_an_unlisted_transliteration_needs_the_stations_support():
    with pytest.warns(SolargridWarning, match="taken to be Al Hudaydah, Yemen"):
        assert resolve_region("Hodaida", *YEMEN).name == "Al Hudaydah"
    with pytest.raises(InputError, match="Al Hudaydah, Yemen"):
        resolve_region("Hodaida")


@pytest.mark.parametrize(
    ("given", "meant"),
    [("Yemn", "Yemen"), ("Lybia", "Libya"), ("Isfahn", "Isfahan, Iran"), ("Isfahan, Iraq", "Isfahan, Iran")],
)
def test_a_miss_gets_suggestions(given, meant):
    with pytest.raises(InputError, match=f'Did you mean .*"{meant}"'):
        resolve_region(given, *YEMEN)


@pytest.mark.parametrize("given", ["", "?", "Qqqqxz", "x" * 5000, "a\0b.c", "Yemen,Oman"])
def test_nonsense_is_refused(given):
    with pytest.raises(InputError, match="is called"):
        resolve_region(given)


def test_a_folder_does_not_hide_a_name(tmp_path, monkeypatch):
    (tmp_path / "Yemen").mkdir()
    monkeypatch.chdir(tmp_path)
    assert resolve_region("Yemen").path is None
