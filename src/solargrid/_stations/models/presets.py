"""The published Ångström-Prescott coefficients of Iran and Libya."""

import csv
import re
from dataclasses import replace
from difflib import get_close_matches

import xarray as xr

from solargrid._bundled import bundled
from solargrid._errors import InputError
from solargrid._messages import (
    advice,
    phrase,
    serious,
)
from solargrid._stations.models.coefficient_file import Row
from solargrid._stations.models.coefficients import Coefficients
from solargrid.radiation._angstrom import FAO_A, FAO_B

FAMILIES = ("fao", "iran", "libya", "libya-seasonal")

# How weather services spell the papers' stations, in Latin, Persian and Arabic script.
_SPELLINGS = {
    "bandarabbas": "بندرعباس",
    "birjand": "بیرجند",
    "bojnurd": "bojnord bojnourd بجنورد",
    "bushehr": "booshehr بوشهر",
    "hamadan": "hamedan همدان",
    "isfahan": "esfahan اصفهان",
    "jask": "جاسک",
    "karaj": "کرج",
    "kerman": "کرمان",
    "kermanshah": "کرمانشاه",
    "khurbiabanak": "khur khoorbiabanak خوروبیابانک خوربیابانک",
    "mashhad": "mashad مشهد",
    "ramsar": "رامسر",
    "shiraz": "شیراز",
    "tabas": "tabass طبس",
    "tabriz": "تبریز",
    "tehran": "tehranmehrabad تهران",
    "urmia": "orumiyeh oroomieh orumieh ارومیه",
    "yazd": "یزد",
    "zahedan": "زاهدان",
    "zanjan": "زنجان",
    "ghat": "غات",
    "hun": "hon هون",
    "kufra": "alkufra alkufrah kufrah الکفرة",
    "shahat": "shahhat شحات",
    "tripoli": "tripolis طرابلس",
}
_CANONICAL = {other: name for name, others in _SPELLINGS.items() for other in others.split()}

_LIBYA_WARNING = serious(
    "coefficients-too-high",
    phrase(
        "The Libyan coefficients are used as published, and they are too high: many give a clear sky more "
        "than 90 % of the radiation above the atmosphere, where real skies pass under 80 %."
    ),
    advice("Leave out the coefficients to use FAO's."),
)
_LIBYA_ERROR = 0.2  # of H0: about how far they lie above FAO's
_RAMSAR_WARNING = serious(
    "coefficients-misprinted",
    phrase("Iran's zone 5 is printed as a = 0.404, b = 0.204, and Ramsar, which lies in it, as the reverse."),
    phrase("Both are used as printed; one is probably a misprint."),
)


def is_preset(text: str) -> bool:
    return text.partition(":")[0].strip().lower() in FAMILIES


def preset(text: str, stations: xr.Dataset) -> Coefficients:
    """``family`` matches each station by its name or zone; ``family:place`` applies one place to all."""
    family, _, place = (part.strip() for part in text.lower().partition(":"))
    rows = _rows(family)
    rows = _everywhere(rows, family, place) if place else _matched(rows, stations)
    found = Coefficients(text, "angstrom", tuple(rows))
    if family.startswith("libya"):
        return replace(found, warning=_LIBYA_WARNING)
    a, b, _ = found.lookup(stations)
    reversed_pair = ((a == 0.404) & (b == 0.204)) | ((a == 0.204) & (b == 0.404))
    return replace(found, warning=_RAMSAR_WARNING) if reversed_pair.any() else found


def _rows(family: str) -> list[Row]:
    if family == "fao":
        return [Row(FAO_A, FAO_B)]
    if family == "iran":
        table = _read("iran_angstrom_stations") + _read("iran_angstrom_zones")
        return [Row(float(r["a"]), float(r["b"]), r.get("station", ""), r.get("zone", "")) for r in table]
    return [
        Row(float(r["a"]), float(r["b"]), station, season=r["season"], error=_LIBYA_ERROR)
        for r in _read("libya_angstrom")
        if (r["season"] == "year") == (family == "libya")
        for station in [r["station"].removeprefix("Libya")]
    ]


def _read(name: str) -> list[dict[str, str]]:
    with bundled(f"tables/{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _everywhere(rows: list[Row], family: str, place: str) -> list[Row]:
    labels = [row.station or (f"zone-{row.zone}" if row.zone else "country") for row in rows]
    wanted = _place(f"zone{place}" if place.isdigit() else place)
    chosen = [row for row, label in zip(rows, labels, strict=True) if _place(label) == wanted]
    if not chosen:
        known = list(dict.fromkeys(label.lower().replace(" ", "-") for label in labels))
        hint = "".join(f" Did you mean {family}:{near}?" for near in get_close_matches(place, known, 1))
        raise InputError(f"The preset {family!r} has no place {place!r}.{hint} It has: {', '.join(known)}.")
    return [row._replace(station="", zone="") for row in chosen]


def _matched(rows: list[Row], stations: xr.Dataset) -> list[Row]:
    """The same rows, with the paper's station names replaced by the user's ids."""
    ids = stations["station"].to_numpy()
    names = stations["name"].to_numpy() if "name" in stations.variables else ids
    places = {str(id_): (_place(str(id_)), _place(str(name))) for id_, name in zip(ids, names, strict=True)}
    matched = [row for row in rows if not row.station]
    for row in rows:
        if row.station:
            place = _place(row.station)
            matched += [row._replace(station=id_) for id_, known in places.items() if place in known]
    return matched


def _place(name: str) -> str:
    """ "Tripolis (Int. Airp.)" is "tripoli"."""
    name = name.casefold().replace("_", " ").translate(str.maketrans("يك", "یک"))
    name = re.sub(r"\(.*\)|\b(airport|airp|intl?|international)\b", "", name)
    name = "".join(filter(str.isalnum, name))
    return _CANONICAL.get(name, name)
