import re
import warnings

from babel.dates import get_month_names
from matplotlib import rc_context
from matplotlib.text import Text

import solargrid as sg
from solargrid._languages import ENGLISH, language, language_named, update
from solargrid._messages import advice, counted, phrase
from solargrid._messages.common import month_name
from solargrid._plot.style import picture

ARABIC, PERSIAN = language_named("ar"), language_named("fa-IR")


def test_months_are_those_of_cldr():
    for words in (ARABIC, PERSIAN):
        names = get_month_names("wide", "stand-alone", words.code)
        assert [words.say(month_name(month)) for month in range(1, 13)] == list(names.values())


def test_arabic_counts_in_its_own_way():
    said = [ARABIC.say(counted("One station", "{count:,} stations", count)) for count in (1, 2, 5, 21, 1200)]
    assert said == ["محطة واحدة", "محطتان", "5 محطات", "21 محطة", "1,200 محطة"]


def test_numbers_have_the_languages_digits_and_keep_their_sign_on_the_left():
    assert PERSIAN.number(2450.5, ",.1f") == "۲۴۵۰٫۵"
    assert PERSIAN.number(0.25, ".0%") == "۲۵٪"
    assert ARABIC.number(-3.5, ".1f") == "\u2066−3.5\u2069"


def test_what_has_no_translation_stays_english_and_in_its_own_direction():
    new = phrase("{month} has {days} new days.{hint}", month=month_name(5), days=31, hint=advice(" Count."))
    assert PERSIAN.say(new) == "\u2066May has 31 new days.\u2069"


def test_places_are_named_by_their_country():
    assert (ARABIC.place("Yemen"), PERSIAN.place("Isfahan")) == ("اليمن", "اصفهان")
    assert ARABIC.place("Northern", "Sudan") == "الشمالية"
    assert ARABIC.place("Northern", "Ghana") == "Northern"
    assert ENGLISH.place("Part of Yemen") == "Part of Yemen"


def test_another_language_is_one_file(tmp_path, monkeypatch):
    for module in (language, update):
        monkeypatch.setattr(module, "CATALOGUES", tmp_path)
    monkeypatch.setattr(update, "templates", lambda: {"From {low} to {high}": "", "May": ""})
    assert update.update("de") == 2
    file = tmp_path / "de.po"
    file.write_text(file.read_text().replace('{high}"\nmsgstr ""', '{high}"\nmsgstr "Von {low} bis {high}"'))
    assert update.update("de") == 1
    german = language_named("de")
    assert german.say(phrase("From {low} to {high}", low=1.5, high=2)) == "Von 1,5 bis 2"
    assert (german.place("Yemen"), german.say(month_name(5)), german.is_rtl) == ("Jemen", "May", False)


def test_a_picture_is_in_persian_whatever_font_the_user_has_set(atlas):
    with rc_context({"font.family": "STIXGeneral"}), warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        figure = sg.plot_atlas(atlas, month=6, language="fa")
        picture(figure)
    drawn = " ".join(text.get_text() for text in figure.findobj(Text))
    assert all(word in drawn for word in ("ژوئن", "یمن", "۴۴°E", "کیلووات"))
    assert not re.search("[a-z]{2}|[2-9]", drawn)
