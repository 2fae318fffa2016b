"""What the report says in words. A list of phrases is a paragraph."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyproj

from solargrid._messages import Phrase, counted, phrase
from solargrid._messages.common import month_name
from solargrid._plot.maps.quantities import unit_name
from solargrid._plot.maps.sources import main_sources
from solargrid._stations.normals.in_period import period_phrase
from solargrid._units import DAYS_IN_YEAR, KWH, MJ, WATT, Unit
from solargrid.radiation._pv import DEFAULT_LOSSES

if TYPE_CHECKING:
    from solargrid._atlas.dataset import Context
    from solargrid._languages import Language
    from solargrid._regions.region import Region
    from solargrid._report.facts import Facts, Subject
    from solargrid._report.ranking import Ranking


class KeyFigure(NamedTuple):
    name: Phrase
    value: Phrase | str
    unit: Phrase


def title(region: Region, words: Language) -> Phrase:
    if not region.name:
        return phrase("Solar radiation atlas")
    place = words.place(region.name[:1].upper() + region.name[1:])
    return phrase("Solar radiation atlas: {place}", place=place)


def basis(subject: Subject) -> list[Phrase]:
    """A few words each, for the line under the title."""
    if subject.context is None:
        return []
    if subject.stations is None:
        return [phrase("Made without stations")]
    said = [counted("One station", "{count:,} stations", int((main_sources(subject.stations) != "").sum()))]
    years = [int(year) for year in re.findall(r"\d{4}", subject.stations.attrs.get("period", ""))]
    if len(years) == 2:
        said.append(phrase("{first} to {last}", first=years[0], last=years[1]))
    return said + [phrase("{text}", text=years)] * (len(years) == 1)


def amount(kwh: float, unit: Unit) -> Phrase:
    """Radiation in the report's unit, to about 0.01 kWh/m²/day."""
    return Phrase("{value:z,.0f}" if unit == WATT else "{value:z,.2f}", {"value": kwh * unit.per_kwh})


def _yearly(daily: float) -> Phrase:
    return Phrase("{value:,.0f}", {"value": round(daily * DAYS_IN_YEAR, -1)})


def _energy(unit: Unit) -> Unit:
    return MJ if unit == MJ else KWH  # a year's total of W/m² has no meaning


def key_figures(subject: Subject, facts: Facts, ranking: Ranking | None) -> list[KeyFigure]:
    unit, mean = subject.unit, facts.annual[0]
    label, energy = unit_name(unit.label), _energy(unit)
    yearly = unit_name(energy.label.replace("day", "year"))
    error = phrase("±{value}", value=amount(facts.stderr, unit))
    figures = [
        KeyFigure(phrase("Annual mean"), amount(mean, unit), label),
        KeyFigure(phrase("Annual total"), _yearly(mean * energy.per_kwh), yearly),
        KeyFigure(phrase("Standard error"), error, label),
    ]
    if facts.pv is not None:
        figures.append(KeyFigure(phrase("PV yield"), _yearly(facts.pv[0]), phrase("kWh/kWp/year")))
    elif ranking and ranking.has_leader:
        first = ranking.table.iloc[0]
        best = phrase("{value} {unit}", value=amount(first["ghi_mean_kwh_m2_day"], unit), unit=label)
        figures.append(KeyFigure(phrase("Sunniest"), first["label"], best))
    return figures


def summary(subject: Subject, facts: Facts, ranking: Ranking | None) -> list[list[Phrase]]:
    """Two short paragraphs: how much sun there is, and how sure that is."""
    unit, mean, label = subject.unit, facts.annual[0], unit_name(subject.unit.label)
    low, high = (amount(end, unit) for end in subject.ranges["ghi_annual"])
    level = [
        phrase(
            "Level ground here receives {mean} {unit} of sunlight on average, "
            "or about {total} {energy} a year.",
            mean=amount(mean, unit),
            unit=label,
            total=_yearly(mean * _energy(unit).per_kwh),
            energy=phrase("MJ/m²") if unit == MJ else phrase("kWh/m²"),
        )
    ]
    if subject.words.say(low) == subject.words.say(high):
        level.append(phrase("It is the same everywhere."))
    else:
        level.append(phrase("The annual mean ranges from {low} to {high}.", low=low, high=high))
        if ranking and ranking.has_leader:
            level.append(
                phrase("It is highest, on average, in {place}.", place=ranking.table["label"].iloc[0])
            )
    error = phrase(
        "The expected error (standard error) of the annual mean at a place is about {error} {unit}, "
        "or {share:.1f} %.",
        error=amount(facts.stderr, unit),
        unit=label,
        share=100 * facts.stderr / mean if mean > 0 else 0.0,
    )
    if subject.stations is not None and (period := period_phrase(subject.stations)):
        level.append(period)
    return [level, [error, *_network(subject)]]


def _network(subject: Subject) -> list[Phrase]:
    if subject.stations is None:
        alone = phrase("No station was used: the maps have not been checked against local measurements.")
        return [alone] if subject.context else []
    sources = main_sources(subject.stations)
    used, measured = int((sources != "").sum()), int((sources == "measured").sum())
    said = [counted("The maps rest on one station.", "The maps rest on {count:,} stations.", used)]
    if set(sources) - {""} <= subject.doubted:
        return [
            *said,
            phrase("Their values are implausible, so the level comes from the background instead."),
        ]
    if measured == used:
        return [*said, phrase("Their values are radiation records.")] if used > 1 else said
    if measured:
        mixed = phrase("Radiation is recorded at {some:,} of them, and estimated at the rest.", some=measured)
        return [*said, mixed]
    said.append(phrase("Radiation there was estimated, not measured."))
    if "ghi_measured" in subject.stations and subject.stations["ghi_measured"].notnull().any():
        said.append(phrase("The stations' own radiation records are not used in the maps."))
    return said


def seasons(facts: Facts, unit: Unit) -> list[Phrase]:
    if facts.monthly is None or np.isnan(means := facts.monthly[:, 0]).any():
        return []
    high, low, label = amount(means.max(), unit), amount(means.min(), unit), unit_name(unit.label)
    if np.ptp(means) < 0.005:
        return [phrase("Every month averages {mean} {unit}.", mean=high, unit=label)]
    best, worst = month_name(int(means.argmax()) + 1), month_name(int(means.argmin()) + 1)
    template = phrase(
        "The mean over the area is highest in {best}, at {high} {unit}, and lowest in {worst}, at {low}.",
        best=best, high=high, unit=label, worst=worst, low=low,
    )  # fmt: skip
    return [template]


def electricity(subject: Subject, facts: Facts) -> list[Phrase]:
    if facts.pv is None:
        return []
    mean, low, high = map(_yearly, facts.pv)
    return [
        phrase(
            "Each kWp of fixed modules yields about {mean} kWh a year on average, and from {low} to {high} "
            "over nine tenths of the area.",
            mean=mean, low=low, high=high,
        ),
        phrase(
            "This allows for reflection, heat, the inverter and {losses:g} % of other losses.",
            losses=subject.record["options"].get("pv_losses", DEFAULT_LOSSES),
        ),
    ]  # fmt: skip


def grid(subject: Subject) -> list[Phrase]:
    record = subject.record["grid"]
    crs, size, (rows, columns) = pyproj.CRS(record["crs"]), abs(record["transform"][0]), record["shape"]
    if crs.is_geographic:
        km = float(f"{size * 111.2:.2g}")
        cell = phrase("{degrees:.4g}° (about {km:g} km north to south)", degrees=size, km=km)
    else:
        cell = phrase("{km:.4g} km", km=size * crs.axis_info[0].unit_conversion_factor / 1000)
    said = [
        phrase("The grid has {columns:,} × {rows:,} cells of {cell}.", columns=columns, rows=rows, cell=cell)
    ]
    if crs.name != "unknown":
        said.append(phrase("Its coordinate system is {name}.", name=crs.name))
    if subject.block > 1:
        said.append(phrase("Pictures and tables on this page use means of {n} × {n} cells.", n=subject.block))
    return said


def truth(subject: Subject) -> list[Phrase]:
    """How to read the cross-validation."""
    if subject.scores is None:
        return []
    about = subject.scores.attrs
    said = list(about.get("sentences") or [phrase("{text}", text=about.get("truth", ""))])
    if subject.truth == "measured":
        said.append(phrase("A negative bias means that the maps read low."))
    if subject.truth != "doubtful":
        said.append(
            phrase(
                "Where the standard errors are right, about 90 % of the values fall within their interval."
            )
        )
    return said


def description(context: Context | None) -> list[Phrase]:
    if context is None:
        return []
    return list(context.sentences) or [
        phrase("{text}", text=line) for line in context.description.splitlines()
    ]


def credits(subject: Subject) -> list[Phrase]:
    context = subject.context
    lines = [
        phrase("Borders: Natural Earth (public domain). They imply no position on any territory's status.")
    ]
    if context is None:
        return lines
    guess = context.parameters.get("first_guess", {})
    if own := guess.get("own_backgrounds"):
        lines.append(phrase("Background: {maps}.", maps=own))
    if guess and "own_backgrounds" not in guess:  # an atlas of release 0.1.0, written again
        lines.append(phrase("Background: {maps}.", maps="NASA MERRA-2; Pfenninger and Staffell (2016)"))
    else:
        lines.append(
            phrase(
                "Bundled background: predicted from NASA's MERRA-2 and GLDAS and from ERA5 (Copernicus "
                "Climate Change Service), with coefficients fitted to the Global Solar Atlas (World Bank, "
                "Solargis) and NASA SSE."
            )
        )
    lines.append(
        phrase("Relief, and elevation where the inputs give none: pvlib's grid, from Mapzen's terrain tiles.")
    )
    if context.cloud is not None and context.cloud.name == "the Yemen cloud grid":
        lines.append(
            phrase(
                "Cloud: the Yemen cloud grid of Ba-raadi, Al-Saggaf and El-Mashjary, after Berlyand and "
                "Strokina (1980)."
            )
        )
    elif context.cloud is not None:
        lines.append(phrase("Cloud: {name}.", name=context.cloud.name))
    return lines
