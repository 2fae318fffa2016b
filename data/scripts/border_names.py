"""The names under which build_borders.py shows and finds countries and provinces."""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solargrid._regions.spelling import key

LANGUAGES = ("en", "ar", "fa", "fr", "es", "de", "tr", "ru")
OWN, OTHER = 0, 1  # a place's own name outranks the same word as another place's alias


@dataclass
class Cldr:
    core: Path
    localenames: Path
    subdivisions: Path

    def __post_init__(self) -> None:
        codes = _load(self.core / "supplemental/codeMappings.json", "supplemental", "codeMappings")
        self.alpha2 = {row["_alpha3"]: code for code, row in codes.items() if "_alpha3" in row}
        self.territories = [self._territories(language) for language in LANGUAGES]
        path = self.subdivisions / "subdivisions/en/en.json"
        self.english = _load(path, "subdivisions", "localeDisplayNames", "subdivisions")

    def _territories(self, language: str) -> dict[str, str]:
        path = self.localenames / "main" / language / "territories.json"
        return _load(path, "main", language, "localeDisplayNames", "territories")

    def country_names(self, code: str) -> list[str]:
        """English first; none for an area that has no ISO code."""
        two = self.alpha2.get(code)
        variants = (two, f"{two}-alt-short", f"{two}-alt-variant")
        return [names[variant] for names in self.territories for variant in variants if variant in names]

    def province_names(self, code: str) -> dict[str, str]:
        prefix = self.alpha2.get(code, "--").lower()
        names = (re.sub("[¹²³]", "", name) for iso, name in self.english.items() if iso.startswith(prefix))
        return {key(name): name for name in names}


def _load(path: Path, *keys: str) -> Any:
    content = json.loads(path.read_text("utf-8"))
    for name in keys:
        content = content[name]
    return content


def _corrections() -> dict[tuple[str, str], tuple[str, list[str]]]:
    """From place_names.csv: (country, Natural Earth's province or "") -> name shown, further spellings."""
    with Path(__file__).with_name("place_names.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {(row["country"], row["province"]): (row["name"], row["also"].split("|")) for row in rows}


def name_indexes(provinces: list[dict[str, Any]], cldr: Cldr) -> tuple[dict[str, Any], dict[str, Any]]:
    """The countries by code, and the indexes from spelling keys to countries and to provinces."""
    corrections, countries = _corrections(), {}
    country_keys: dict[str, str] = {}
    province_keys = defaultdict(list)
    for code in sorted({province["country"] for province in provinces}):
        own = [province for province in provinces if province["country"] == code]
        name, also = corrections.pop((code, ""), ("", []))
        known = cldr.country_names(code) or [own[0]["admin"]]
        name = name or known[0].replace("&", "and")
        spellings = _spellings(own, cldr.province_names(code), corrections)
        groups = _groups(own, {key(name), *(key(names[0]) for names in spellings)})
        countries[code] = {"name": name, "provinces": [names[0] for names in spellings], "groups": groups}
        # Codes and English names win over another country's name in another language.
        country_keys = dict.fromkeys(_keys(known), code) | country_keys
        codes = [code, cldr.alpha2[code]] if code in cldr.alpha2 else []
        country_keys |= dict.fromkeys(_keys([name, *codes, *also]), code)
        for shown, *others in [*spellings, *([group] for group in groups)]:
            for spelling in _keys([shown, *others]):
                province_keys[spelling].append([code, shown, OWN if spelling == key(shown) else OTHER])
    if corrections:
        raise ValueError(f"place_names.csv names places that do not exist: {list(corrections)}")
    return countries, {"country_keys": country_keys, "province_keys": province_keys}


def _keys(names: Iterable[str]) -> list[str]:
    return sorted({key(name) for name in names} - {""})


def _spellings(
    provinces: list[dict[str, Any]], modern: dict[str, str], corrections: dict[tuple[str, str], Any]
) -> list[list[str]]:
    """For each province the name to show, then its other names. CLDR's English name is preferred."""
    taken = [key(province["name"]) for province in provinces]
    aliases = [_aliases(province) for province in provinces]
    claims = [spelling for names in aliases for spelling in _keys(names)]
    result = []
    for province, names in zip(provinces, aliases, strict=True):
        own = key(province["name"])
        free = [k for k in _keys(names) if k in modern and k not in taken and claims.count(k) == 1]
        match = own if own in modern and taken.count(own) == 1 else free[0] if len(free) == 1 else ""
        name, also = corrections.pop((province["country"], province["name"]), ("", []))
        shown = name or modern.get(match) or province["name"].replace("`", "'")
        result.append([shown, province["name"], *also, *names])
    return result


def _aliases(province: dict[str, Any]) -> list[str]:
    text = "|".join(province.get(field) or "" for field in ("name_alt", "name_local", "gn_name"))
    return [name for name in re.split("[|,]", text) if len(key(name)) > 2 or not name.isascii()]


def _groups(provinces: list[dict[str, Any]], taken: set[str]) -> dict[str, list[int]]:
    """Scotland, Andalucía, Sicily: where Natural Earth's provinces lie one level below the best known."""
    groups = defaultdict(list)
    for number, province in enumerate(provinces):
        fields = {"GBR": ["geonunit"], "BEL": ["geonunit"], "ESP": ["region"], "ITA": ["region"]}
        for field in fields.get(province["country"], []):
            if province.get(field) and key(province[field]) not in taken:
                groups[province[field]].append(number)
    return groups
