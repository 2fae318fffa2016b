"""Month names in six languages, and the calendar that each belongs to."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from solargrid._tables.words.text import fold
from solargrid._units import MONTH_NAMES

_NAMES = {
    "gregorian": [
        "january jan janvier janv enero ene janeiro يناير كانون_الثاني كانون_ثاني ك2 ك_2 جانفي ژانویه",
        "february feb février févr fév febrero fevereiro فبراير شباط فيفري فوریه",
        "march mar mars marzo março مارس آذار",
        "april apr avril avr abril abr أبريل نيسان أفريل آوریل",
        "may mai mayo maio مايو أيار مايس ماي مه می",
        "june jun juin junio junho يونيو يونيه حزيران جوان ژوئن",
        "july jul juillet juil juill julio julho يوليو يوليه يوليوز تموز جويلية ژوئیه جولای",
        "august aug août aoû agosto ago أغسطس آب أوت غشت آگوست",
        "september sep sept septembre septiembre setiembre setembro set سبتمبر أيلول شتنبر سپتامبر",
        "october oct octobre octubre outubro out أكتوبر تشرين_الأول تشرين_أول ت1 ت_1 اکتبر",
        "november nov novembre noviembre novembro نوفمبر تشرين_الثاني تشرين_ثاني ت2 ت_2 نونبر نوامبر",
        "december dec décembre diciembre dic dezembro dez ديسمبر كانون_الأول كانون_أول ك1 ك_1 دجنبر دسامبر",
    ],
    "solar-hijri": [
        "farvardin فروردین حمل",
        "ordibehesht اردیبهشت اردی_بهشت ثور",
        "khordad خرداد جوزا",
        "tir تیر سرطان",
        "mordad amordad مرداد امرداد اسد",
        "shahrivar شهریور سنبله",
        "mehr مهر میزان",
        "aban آبان عقرب",
        "azar آذر قوس",
        "dey dei دی جدی",
        "bahman بهمن دلو",
        "esfand اسفند حوت",
    ],
    "lunar-hijri": [
        "muharram محرم",
        "safar صفر",
        "ربيع_الأول",
        "ربيع_الثاني ربيع_الآخر",
        "جمادى_الأولى جمادى_الأول",
        "جمادى_الآخرة جمادى_الثانية",
        "rajab رجب",
        "shaban شعبان",
        "ramadan رمضان",
        "shawwal شوال",
        "ذو_القعدة",
        "ذو_الحجة",
    ],
}
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]


class Month(NamedTuple):
    number: int
    calendar: str = ""  # known only from a name


_MONTHS = {
    fold(name).replace("_", " "): Month(number, calendar)
    for calendar, months in _NAMES.items()
    for number, names in enumerate(months, 1)
    for name in names.split()
}
_ANY_NAME = re.compile(rf"(?<![^\W\d_])({'|'.join(sorted(_MONTHS, key=len, reverse=True))})(?![^\W\d_])")


def find_name(folded: str) -> tuple[Month, re.Match[str]] | None:
    found = _ANY_NAME.search(folded)
    return (_MONTHS[found[1]], found) if found else None


def name_of(month: Month) -> str:
    return _NAMES[month.calendar][month.number - 1].split()[0] if month.calendar else str(month.number)


def month_of(text: str) -> Month | None:
    """The month in a cell that holds nothing else."""
    text = fold(text).rstrip(".")
    if number := re.fullmatch(r"m?(\d{1,2})([.,]0+)?", text):
        return Month(int(number[1])) if 1 <= int(number[1]) <= 12 else None
    return Month(_ROMAN.index(text) + 1) if text in _ROMAN else _MONTHS.get(text)


@lru_cache(maxsize=256)
def month_columns(headers: tuple[str, ...]) -> dict[str, list[int]]:
    """Positions of columns that are months, grouped by the rest of their header ("" for "Jan" alone)."""
    groups: dict[tuple[str, bool], dict[int, int]] = defaultdict(dict)
    for position, header in enumerate(headers):
        if split := split_month(header):
            month, rest = split
            groups[rest, bool(month.calendar)][position] = month.number
    # Numbers are months only if they are 1 to 12 and stop there: days and hours run across too.
    numbered_past_12 = any(re.search(r"(?<![\d.])13$", fold(header)) for header in headers)
    return {
        rest: list(group)
        for (rest, named), group in groups.items()
        if (
            len(set(group.values())) >= 3
            if named
            else len(set(group.values())) == 12 and not numbered_past_12
        )
    }


def split_month(header: str) -> tuple[Month, str] | None:
    """The month in a header such as "Jan" or "sunshine_h_01", and what is left of the header."""
    if month := month_of(header):
        return month, ""
    text = fold(header)
    if found := find_name(text):
        return found[0], (text[: found[1].start()] + text[found[1].end() :]).strip(" _.-")
    if (tail := re.fullmatch(r"(.*[^\W\d_]\d?[ _]|.*[^\W\d_]|.*\) ?)(\d\d?)", text)) and (
        month := month_of(tail[2])
    ):
        return month, tail[1].strip(" _").removeprefix("month")
    return None


def with_month_names(texts: list[str]) -> list[str]:
    """A header with J, F, M, A and so on spelled out."""
    start = "".join(text.upper() if len(text) == 1 else " " for text in texts).find("JFMAMJJASOND")
    return texts if start < 0 else [*texts[:start], *MONTH_NAMES, *texts[start + 12 :]]


def numbered_columns(headers: Sequence[str]) -> tuple[str, list[int]]:
    """ "day" or "year" and the positions of the columns, where days of the month or years run across."""
    found = {i: int(text) for i, text in enumerate(headers) if text.isdecimal() and len(text) < 5}
    numbers = sorted(found.values())
    if numbers == list(range(1, 32)):
        return "day", list(found)
    steady = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[-1] + 1))
    return ("year", list(found)) if steady and numbers[0] > 1250 and numbers[-1] < 2200 else ("", [])
