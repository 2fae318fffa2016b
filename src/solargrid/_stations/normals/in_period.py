"""Bring a station Dataset to one period, and say what was done."""

import json
from collections.abc import Iterator

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._io.stored.stations_file import with_cf_encoding
from solargrid._messages import Notice, Option, Phrase, advice, counted, minor, phrase, serious
from solargrid._stations.normals.dataset import by_year_of, observations, observed, sites_of
from solargrid._stations.records.by_year import ByYear
from solargrid._stations.records.rows import Sites
from solargrid._stations.records.variables import VARIABLES
from solargrid._stations.wording import notes_attrs, notes_of, some
from solargrid._stations.years.means import PeriodMean, period_means
from solargrid._stations.years.period import Period, months_known

_WITH_ERROR = ("ghi", "sunshine", "cloud", "tmax", "tmin")  # from which radiation can be had
_SHORT = 0.8  # a record with less than this share of the period's months is worth a word


def period_of(stations: xr.Dataset) -> Period | None:
    """The period that the means have been brought to, if any."""
    return Period.parse(stations.attrs["period"]) if "period" in stations.attrs else None


def period_phrase(stations: xr.Dataset) -> Phrase | None:
    """A sentence on the years that results stand for; None where the table does not say."""
    period, years = period_of(stations), json.loads(stations.attrs.get("reading", "{}")).get("years")
    if period is None:
        return (
            phrase("Each station is averaged over its own years, in {years}.", years=_span(Period(*years)))
            if years
            else None
        )
    if period.length == 1:
        stated = phrase("The values are those of the year {year}.", year=period.first)
    else:
        stated = phrase("The values are means for the period {years}.", years=_span(period))
    counts = [name for name in observed(stations).values() if f"{name}_years" in stations]
    if any((stations[f"{name}_years"].isnull() & stations[name].notnull()).any() for name in counts):
        return phrase("{period} Long-term means that the table gives are taken as they are.", period=stated)
    return stated


def _span(period: Period) -> Phrase:
    if period.length == 1:
        return phrase("{year}", year=period.first)
    return phrase("{first}-{last}", first=period.first, last=period.last)


def in_asked_period(stations: xr.Dataset, period: Period) -> xr.Dataset:
    """For `read_stations`. Estimates that were made for other years are left behind."""
    if period == period_of(stations) or not stations.sizes["station"]:
        return stations
    plain = observations(stations)
    if (record := by_year_of(plain)) is None:
        return _without_years(stations, period)
    years = record.years[
        np.any([np.isfinite(each).any(axis=(0, 2)) for each in record.values.values()], axis=0)
    ]
    if not period.holds(years).any():
        raise InputError(
            f"No station has a value in {period}. The table's years are {Period(years[0], years[-1])}: "
            "choose a period that holds some of them, or give none."
        )
    result = in_period(plain, record, period, asked=True)
    if stations.attrs.get("model", "auto") != "auto" or "coefficients" in stations.attrs:
        lost = phrase("The stored estimates were for other years, and are not used.")
        remedy = advice(
            "To keep their model, give {model} and any {coefficients} again.",
            model=Option("--model", "model="),
            coefficients=Option("--coefficients", "coefficients="),
        )
        result.attrs |= notes_attrs([*notes_of(result), serious("period-estimates", lost, remedy)])
    return result


def _without_years(stations: xr.Dataset, period: Period) -> xr.Dataset:
    if any(str(name).endswith("_years") and (stations[name] > 0).any() for name in stations.data_vars):
        raise InputError(
            f"These stations hold long-term means without their single years, and cannot be brought to "
            f"{period}. Read the original table with that period."
        )
    unused = phrase(
        "The table has long-term means and no single years, so its values are taken as they are, "
        "and not as those of {years}.",
        years=_span(period),
    )
    return _with_notes(stations, [serious("period-unused", unused)])


def _with_notes(stations: xr.Dataset, notes: list[Notice]) -> xr.Dataset:
    others = [note for note in notes_of(stations) if not note.kind.startswith("period")]
    return stations.assign_attrs(notes_attrs([*others, *notes]))


def in_period(stations: xr.Dataset, record: ByYear, period: Period, *, asked: bool) -> xr.Dataset:
    """``stations`` holds observations only, and ``record`` is its `by_year_of`."""
    sites, names = sites_of(stations), observed(stations)
    means = period_means(record, sites, period)
    result = stations.copy()
    for variable, mean in means.items():
        result.update(_variables(stations, variable, names[variable], mean, record))
        record.shift[variable] = mean.shift
    result["by_year"] = stations["by_year"].copy(data=record.encode(len(sites)))
    notes = list(_notes(record, means, sites, period, asked))
    return with_cf_encoding(_with_notes(result, notes).assign_attrs(period=str(period)))


def _variables(
    stations: xr.Dataset, variable: str, name: str, mean: PeriodMean, record: ByYear
) -> dict[str, xr.DataArray]:
    old = stations[name].transpose("station", ...)
    columns = np.s_[:, stations["month"].to_numpy() - 1] if "month" in old.dims else np.s_[:, 0]
    dated = np.isfinite(record.values[variable]).any(axis=1)[columns]
    # Added to the means, and not put in their place, so that what a user has changed in them holds.
    found = {name: old.copy(data=old.to_numpy() + (mean.shift - record.shift[variable])[columns])}
    if variable in ("ghi", "dhi", "dni", "sunshine", "cloud"):
        found[name] = found[name].clip(0)
    for other, values in ((f"{name}_years", mean.years), (f"{name}_flag", mean.suspect)):
        if other in stations:
            was = stations[other].transpose("station", ...)
            found[other] = was.copy(data=np.where(dated, values[columns], was).astype(was.dtype))
    if variable in _WITH_ERROR:
        attrs = {"long_name": f"Standard error of {name} from the years that the station lacks"}
        found[f"{name}_period_stderr"] = xr.DataArray(
            mean.error[columns], dims=old.dims, attrs=attrs | {"units": VARIABLES[variable].cf_unit}
        )
    return found


def _notes(
    record: ByYear, means: dict[str, PeriodMean], sites: Sites, period: Period, asked: bool
) -> Iterator[Notice]:
    used = [mean for variable, mean in means.items() if variable in _WITH_ERROR]
    if not any(mean.shift.any() or mean.error.any() for mean in used):
        return
    sentences = [phrase("The means are brought to {years}.", years=_span(period))]
    if not asked:
        option = Option("--period", "period= in read_stations")
        sentences = [
            phrase(
                "The means are brought to {years}, the years that the stations cover well.",
                years=_span(period),
            ),
            advice("For other years, use {option}.", option=option),
        ]
    share = _share_of_period(record, period)
    if len(short := np.flatnonzero(share < _SHORT)):
        sentences.insert(
            1,
            counted(
                "The record at {stations} is short: its missing years are made up where other "
                "records allow, and its error is larger.",
                "The records at {stations} are short: their missing years are made up where other "
                "records allow, and their errors are larger.",
                len(short),
                stations=some([sites.label(site) for site in short[np.argsort(share[short], kind="stable")]]),
            ),
        )
    if len(short) or not asked:
        yield minor("period", *sentences)
    covered = int(np.count_nonzero(months_known(record)[:, period.holds(record.years)].any(axis=0)))
    if covered < _SHORT * period.length:
        empty = phrase(
            "The stations have values for only {covered} of the {length} years of {years}. "
            "If the other years were sunnier or duller, no result shows it.",
            covered=covered,
            length=period.length,
            years=_span(period),
        )
        yield serious("period-uncovered", empty)


def _share_of_period(record: ByYear, period: Period) -> np.ndarray:
    """Of the best variable that each station has, in the calendar months that it has; NaN with none."""
    share = np.array(np.nan)
    for variable in reversed([name for name in _WITH_ERROR if name in record.values]):
        known = np.isfinite(record.values[variable])
        months = known.any(axis=1).sum(axis=1)
        own = known[:, period.holds(record.years)].sum(axis=(1, 2)) / (period.length * months.clip(1))
        share = np.where(months > 0, own, share)
    return share
