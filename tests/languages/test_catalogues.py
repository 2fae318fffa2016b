"""When one of these fails, run ``python -m solargrid._languages.update`` and translate what it adds."""

import unicodedata

import pytest
from matplotlib import font_manager

from solargrid._languages import language_named
from solargrid._languages.language import CATALOGUES, placeholders
from solargrid._languages.update import read, templates
from solargrid._plot.style import FONT
from solargrid._regions.borders_file import index

pytestmark = pytest.mark.parametrize("code", sorted(path.stem for path in CATALOGUES.glob("*.po")))


def forms(text):
    return [text] if isinstance(text, str) else list(text)


@pytest.fixture(scope="module")
def wanted():
    return set(templates())


def test_every_phrase_is_translated_and_none_is_left_over(code, wanted):
    entries = [message for message in read(code) if message.id and not message.context]
    assert {m.id for m in entries if all(forms(m.string)) and not m.fuzzy} == wanted


def test_translations_keep_their_placeholders(code):
    catalogue = read(code)
    assert "model-written" in catalogue.header_comment
    for message in filter(lambda message: message.id, catalogue):
        expected = placeholders(forms(message.id)[-1])
        for number, text in enumerate(filter(None, forms(message.string))):
            spelt_out = (
                {"count": expected["count"]}
                if message.pluralizable and number < 3 and "count" in expected
                else {}
            )
            assert spelt_out | placeholders(text) == expected, message.id


def test_matplotlibs_own_font_has_every_letter(code):
    words = language_named(code)
    texts = [text for message in read(code) if message.id for text in forms(message.string)]
    texts += [words.place(country["name"]) for country in index("countries").values()]
    letters = {
        letter
        for letter in "".join([*texts, *words.numerals.values()])
        if unicodedata.category(letter) != "Cf"
    }
    font = font_manager.get_font(font_manager.findfont(FONT, fallback_to_default=False))
    assert {letter for letter in letters if ord(letter) not in font.get_charmap()} == set()


def test_a_country_has_all_its_provinces_or_none(code):
    named = {}
    for message in read(code):
        if message.context and message.string:
            named.setdefault(message.context, set()).add(message.id)
    bundled = {country["name"]: set(country["provinces"]) for country in index("countries").values()}
    assert {"Yemen", "Iran", "Libya"} <= named.keys()
    assert named == {country: bundled[country] for country in named}
