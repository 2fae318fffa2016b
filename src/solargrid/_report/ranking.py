"""The provinces of an atlas, or the countries of a continent, from the sunniest down."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import SolargridWarning, phrase
from solargrid._planning.zones import WHOLE_PCT, zones
from solargrid._regions.borders import countries

if TYPE_CHECKING:
    from solargrid._regions.region import Region
    from solargrid._report.facts import Subject

_MOST_COUNTRIES = 12  # with more than this, provinces run to hundreds of rows


@dataclass(frozen=True)
class Ranking:
    table: pd.DataFrame  # that of `zones`, with the ``label`` to show and the area that is mapped
    of_countries: bool

    @property
    def has_leader(self) -> bool:
        return bool(self.table["rank"].iloc[1] > 1)


def rank_areas(subject: Subject) -> Ranking | None:
    """None where there is nothing to compare."""
    large, words = _countries_of(subject.region), subject.words
    names = [name for name in ("ghi_annual", "ghi_annual_stderr", "ghi") if name in subject.overview]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SolargridWarning)  # the table marks what is only partly mapped
        try:
            table = zones(subject.overview[names], large, layers=())
        except InputError:  # open sea, or values that are no longer radiation
            return None
    table = pd.DataFrame(table[table["rank"].notna()])
    several = "country" in table and table["country"].nunique() > 1

    def label(name: str, country: str, covered: float) -> str:
        text = words.place(name, country)
        text = words.value([text, words.place(country)], "") if several else text
        return words.say(phrase("{name} (part)", name=text)) if covered < WHOLE_PCT else text

    homes = table.get("country", [""] * len(table))
    table["label"] = list(map(label, table["name"], homes, table["covered_pct"]))
    table["area_km2"] *= table["covered_pct"] / 100
    return Ranking(table, large is not None) if len(table) > 1 else None


def _countries_of(region: Region) -> pd.DataFrame | None:
    west, _, east, _ = region.bounds
    if east - west < 25:
        return None
    found = countries(region.bounds)
    found = found[found.representative_point().within(region.geometry)]
    return found if len(found) > _MOST_COUNTRIES else None
