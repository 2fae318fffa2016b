"""Finds the country or province that a name means."""

import difflib
import re
from typing import NamedTuple

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import phrase, serious, warn
from solargrid._regions.borders import outline
from solargrid._regions.borders_file import index
from solargrid._regions.globe import distance_km
from solargrid._regions.spelling import key, sound

_COAST_KM = 25  # stations this far outside an outline still count as the country's
_AROUND_KM = 500


class Place(NamedTuple):
    code: str  # of the country
    province: str = ""
    by_alias: bool = False

    @property
    def name(self) -> str:
        return self.province or index("countries")[self.code]["name"]

    def __str__(self) -> str:
        return f"{self.province}, {Place(self.code).name}" if self.province else self.name


def find_place(text: str, lat: np.ndarray, lon: np.ndarray) -> Place:
    """The place called "Name" or "Province, Country". The stations, if any, decide between namesakes."""
    if code := index("country_keys").get(key(text)):
        return _country_or_namesake(Place(code), key(text), lat, lon)
    name, code = _split(text)
    exact = _provinces(name, code)
    if exact and (code or not len(lat) or any(_stations_near(p, lat, lon, _AROUND_KM) for p in exact)):
        return _chosen(text, exact, lat, lon)
    spellings = _spellings(code)
    # A guess by sound needs support: the country was named, or most stations stand in it.
    alike = [p for p in _sounding_like(name, spellings) if code or _holds_most_stations(p.code, lat, lon)]
    if not exact and not alike:
        raise InputError(_unknown(text, name, code, spellings, lat, lon))
    place = _chosen(text, alike or exact, lat, lon)
    if place not in exact:
        taken = phrase("The region {given} is taken to be {place}.", given=repr(text), place=str(place))
        warn(serious("region-guessed", taken))
    return place


def _sounding_like(name: str, spellings: dict[str, list[Place]]) -> list[Place]:
    heard = sound(name)
    alike = [spelling for spelling in spellings if len(name) > 3 and sound(spelling) == heard]
    return [place for spelling in alike for place in spellings[spelling]]


def _holds_most_stations(code: str, lat: np.ndarray, lon: np.ndarray) -> bool:
    return _stations_near(Place(code), lat, lon, _COAST_KM) > len(lat) / 2


def _split(text: str) -> tuple[str, str]:
    """The key of the name, and the code of the country that follows it, if one does."""
    for mark in re.finditer("[,،(]", text):
        if code := index("country_keys").get(key(text[mark.end() :])):
            return key(text[: mark.start()]), code
    return key(text), ""


def _provinces(name: str, code: str = "") -> list[Place]:
    return [Place(*row) for row in index("province_keys").get(name, []) if code in ("", row[0])]


def _spellings(code: str) -> dict[str, list[Place]]:
    spellings = {name: _provinces(name, code) for name in index("province_keys")}
    for name, country in index("country_keys").items() if not code else ():
        spellings[name] = [Place(country), *spellings.get(name, [])]
    return {name: places for name, places in spellings.items() if places}


def _stations_near(place: Place, lat: np.ndarray, lon: np.ndarray, km: float) -> int:
    return int((distance_km(outline(*place[:2]), lat, lon) <= km).sum()) if len(lat) else 0


def _country_or_namesake(country: Place, name: str, lat: np.ndarray, lon: np.ndarray) -> Place:
    """Georgia is the country, unless it has no station and the state has."""
    if len(lat) and not _stations_near(country, lat, lon, _COAST_KM):
        for place in _provinces(name):
            if not place.by_alias and _stations_near(place, lat, lon, _COAST_KM):
                taken = phrase(
                    "The region is taken to be {place}, where the stations are, not the country.",
                    place=str(place),
                )
                warn(serious("region-guessed", taken))
                return place
    return country


def _chosen(text: str, places: list[Place], lat: np.ndarray, lon: np.ndarray) -> Place:
    """Narrow namesakes down to one: by the stations' country, by their nearness, then by rank of name."""
    places = list({place[:2]: place for place in sorted(places, key=lambda p: -p.by_alias)}.values())
    for test in (
        lambda place: _holds_most_stations(place.code, lat, lon),
        lambda place: _stations_near(place, lat, lon, _AROUND_KM),
        lambda place: not place.province,
        lambda place: not place.by_alias,
        lambda place: str(place).casefold() == text.casefold(),  # "Lima Province, Peru" is not "Lima, Peru"
    ):
        if len(places) > 1:
            places = [place for place in places if test(place)] or places
    if len(places) > 1:
        raise InputError(
            f"The region {text!r} could be {_listed(sorted(places))}. Give one of these in full."
        )
    return places[0]


def _unknown(
    text: str, name: str, code: str, spellings: dict[str, list[Place]], lat: np.ndarray, lon: np.ndarray
) -> str:
    close = difflib.get_close_matches(name, spellings, n=12, cutoff=0.7)
    close += [spelling for spelling in spellings if len(name) > 4 and name in spelling][:6]
    places = [place for spelling in close for place in spellings[spelling]]
    places += _sounding_like(name, spellings)
    if not places and (code or "," in text):  # the right province under a wrong or misspelt country
        places = _provinces(key(text.split(",")[0]))
    places = list(dict.fromkeys(Place(*place[:2]) for place in places))
    homes = {p.code for p in places if _stations_near(Place(p.code), lat[:50], lon[:50], _COAST_KM)}
    places.sort(key=lambda place: place.code not in homes)
    what = f"province of {Place(code).name}" if code else "country or province"
    hint = f" Did you mean {_listed(places[:4])}?" if places else ""
    return (
        f"No {what} is called {text!r}.{hint} A region can also be a vector file, a box W,S,E,N or 'world'."
    )


def _listed(places: list[Place]) -> str:
    return " or ".join(f'"{place}"' for place in places)
