"""Which month each layer of a raster holds, from its date or its name.

>>> timing_of_labels(sorted(f"cloud_{month}" for month in range(1, 13))).months + 1
array([ 1, 10, 11, 12,  2,  3,  4,  5,  6,  7,  8,  9])
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solargrid._errors import InputError
from solargrid._io.cf_time import Steps
from solargrid._io.rasters.quantities import words
from solargrid._io.rasters.raster import UNDATED, UNUSED, YEAR, Raster, Timing
from solargrid._messages import advice, phrase, serious, warn
from solargrid._messages.common import month_name
from solargrid._units import MONTH_NAMES

_ENGLISH = {key: i for i, name in enumerate(MONTH_NAMES) for key in (name.lower(), name[:3].lower())}
_ENGLISH["sept"] = 8
_LANGUAGES = ("fr", "es", "pt", "de", "it", "tr", "ru", "ar", "ar_SY", "fa")
_DATE = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_./]?(0[1-9]|1[0-2])(?:[-_./]?(0[1-9]|[12]\d|3[01])(?:\d\d){0,3})?(?!\d)"
)
# The monthly files of WorldClim, CHELSA and the Global Solar Atlas.
_PUBLISHED = re.compile(
    r"((wc2 \d .*|chelsa )(srad|rsds|clt|tavg|tmin|tmax|prec|vapr|wind)|ghi|pvout) (?P<month>0[1-9]|1[0-2])\b"
)
_ANNUAL = re.compile(r"\b(ann|annual|yearly|yearmean|timmean)\b")


def undated(count: int) -> Timing:
    return Timing(np.full(count, UNDATED))


def timing_of_steps(steps: Steps, name: str, *, accumulated: bool = False) -> Timing:
    dates, days = steps.middles, steps.days
    if np.isnat(dates).any():
        raise InputError(f"{name} has layers without a date. Remove them, or correct its times.")
    # ERA5's monthly mean of an accumulation can carry the start of its first forecast, the evening before.
    later = dates + np.timedelta64(6, "h")
    if accumulated and days is None and (later == later.astype("M8[M]")).all():
        dates = later
    months = dates.astype("M8[M]").astype(int) % 12
    return Timing(months if days is None else np.where(days > 300, YEAR, months), dates, days)


def timing_of_numbers(numbers: np.ndarray) -> Timing | None:
    """Of months counted from 1 or 0, of years, or as in 200101 or 20010115. The 13th month is the year."""
    if not np.isfinite(numbers).all() or (numbers % 1).any():
        return None
    whole = numbers.astype(int)
    present = sorted(set(whole.tolist()))
    if present[0] >= 1800 and present[-1] <= 2200:
        return Timing(np.full(len(whole), YEAR))
    if present == list(range(12)):
        return Timing(whole)
    whole = whole // 100 if present[0] > 18000000 else whole
    month = whole % 100 if whole.min() > 180000 and whole.max() < 220100 else whole
    if month.min() >= 1 and month.max() <= 13:
        return Timing(np.where(month == 13, YEAR, month - 1))
    return None


def timing_of_labels(labels: Sequence[str | None], *, some: bool = False) -> Timing:
    """From the names of bands or files. Bare numbers must run through the year, unless ``some`` is true."""
    texts = [label or "" for label in labels]
    if not all(texts):
        return undated(len(texts))
    annual = np.array([bool(_ANNUAL.search(words(text))) for text in texts])
    if annual.sum() == 1 and len(texts) > 12:  # the months, and their mean
        timing = timing_of_labels([text for text, mean in zip(texts, annual, strict=True) if not mean])
        return Timing(np.insert(timing.months, annual.argmax(), YEAR))
    return _dated(texts) or _named(texts) or _numbered(texts, some) or undated(len(texts))


def _dated(texts: list[str]) -> Timing | None:
    found = [_DATE.findall(text) for text in texts]
    if not all(found) or (len(found) == 1 and len(found[0]) > 1):  # the latter is a period
        return None
    # A date that all the names share is that of a version or a download.
    differing = [dates for dates in zip(*found, strict=False) if len(set(dates)) > 1 or len(texts) == 1]
    if not differing:
        return None
    year, month, day = np.array([[int(part or 1) for part in date] for date in differing[0]]).T
    first = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    return Timing(month - 1, (first + (day - 1).astype("m8[D]")).astype("M8[s]"))


def _named(texts: list[str]) -> Timing | None:
    spoken = [f" {words(re.sub(r'[0-9]+', ' ', text))} " for text in texts]
    if len(set(spoken)) == 1 < len(texts):
        return None
    for names in _month_names(foreign=len(set(spoken)) >= 12):
        found = [{month for name, month in names.items() if f" {name} " in text} for text in spoken]
        shared = set.intersection(*found)  # such as MAR for Morocco
        found = [months - shared or months for months in found]
        if all(len(months) == 1 for months in found):
            return Timing(np.array([months.pop() for months in found]))
    return None


def _month_names(*, foreign: bool) -> Iterator[dict[str, int]]:
    yield _ENGLISH
    for language in _LANGUAGES if foreign else ():
        from babel.dates import get_month_names

        names = [get_month_names(width, "stand-alone", language) for width in ("wide", "abbreviated")]
        spelt = {words(name): month - 1 for each in names for month, name in each.items()}
        plain = str.maketrans("éèûçäşğıü", "eeucasgiu")
        yield spelt | {name.translate(plain): month for name, month in spelt.items()}


def _numbered(texts: list[str], some: bool) -> Timing | None:
    numbers = [re.findall(r"[0-9]+", text) for text in texts]
    if len({len(each) for each in numbers}) > 1 or any(re.search(r"\bbio", words(text)) for text in texts):
        return None
    columns = [np.array(column, float) for column in zip(*numbers, strict=True) if len(set(column)) > 1]
    timings = [timing for column in columns if (timing := timing_of_numbers(column))]
    months = [t for t in timings if len(set(t.months) - {YEAR}) >= (2 if some else 12)]
    # In "Band 2: cloud_10", the number that merely counts the bands says less.
    months.sort(key=lambda timing: np.array_equal(timing.months, np.arange(len(texts))))
    years = [timing for timing in timings if (timing.months == YEAR).all()]
    return next(iter(months + years), None)


def month_in_name(file: str) -> int | None:
    """Of a file that stands alone, whose name must leave no doubt."""
    text = words(file)
    if numbered := _PUBLISHED.match(text):
        return int(numbered["month"]) - 1
    named = [month for month, name in enumerate(MONTH_NAMES) if name.lower() in text.split()]
    return named[0] if len(named) == 1 and not _ANNUAL.search(text) else None


def by_month(raster: Raster) -> Raster:
    """With 12 bands from January, or one for the year."""
    months = (raster.timing or undated(len(raster.band_of))).months
    if (months == UNDATED).any():
        if len(months) not in (1, 12):
            raise InputError(
                f"{raster.name} has {len(months)} bands, and their names do not give their months. Save it "
                "with 12 bands from January to December (or one, for elevation or an annual map), or name "
                "the bands by date, as in 2001-01."
            )
        return replace(raster, band_of=np.arange(len(months)))
    present = set(months.tolist()) - {YEAR}
    if not present or (len(present) == 1 and YEAR not in months and _stands_for_years(raster, *present)):
        return replace(raster, band_of=np.zeros(len(months), int))
    if absent := [month for i, month in enumerate(MONTH_NAMES) if i not in present]:
        raise InputError(f"{raster.name} has no layer for {', '.join(absent)}. Give all 12 months.")
    return replace(raster, band_of=np.where(months == YEAR, UNUSED, months))


def _stands_for_years(raster: Raster, month: int) -> bool:
    """Yearly means are stamped at the start, middle or end of their year, as one month may be."""
    timing = raster.timing
    dates, days = (timing.dates, timing.days) if timing else (None, None)
    bounded = days is not None and days.any()
    if not bounded and any(_ANNUAL.search(words(name)) for name in (*raster.names, raster.file)):
        return True
    stamps = {"01-01" if month == 0 else ""} if dates is None else {str(date)[5:10] for date in dates}
    by_ecmwf = bool(
        {"ssrd", "tcc"} & {name.lower() for name in raster.names}
    )  # which stamps a month at its start
    yearly = stamps <= {"01-01", "06-30", "07-01", "07-02", "12-31"}
    if bounded or not yearly or (by_ecmwf and stamps <= {"01-01", "07-01"}):
        certain = bounded or (by_ecmwf and not yearly)
        remedy = "" if certain else " If it is the mean of whole years, put the word annual in its name."
        raise InputError(
            f"{raster.name} holds only {MONTH_NAMES[month]}, and one month cannot stand for the year. "
            f"Give all 12 months.{remedy}"
        )
    doubt = phrase(
        "Every date in {grid} is in {month}. It is taken for the mean of whole years.",
        grid=raster.label,
        month=month_name(month + 1),
    )
    warn(serious("grid-taken-as-annual", doubt, advice("If it holds that month alone, give all 12 months.")))
    return True
