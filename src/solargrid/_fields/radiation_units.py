"""The unit of a user's radiation map: as stated, or else the only one that its values can be in."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from solargrid._errors import InputError
from solargrid._fields.background import background_field
from solargrid._io.rasters import Raster
from solargrid._io.rasters.quantities import words
from solargrid._messages import Phrase, advice, minor, phrase, serious, warn
from solargrid._units import DAYS_IN_MONTH, MONTH_NAMES, MONTH_WEIGHTS
from solargrid.radiation import monthly_extraterrestrial

_KWH = {
    "kWh": 1,
    "Wh": 1e-3,
    "GJ": 1e3 / 3.6,
    "MJ": 1 / 3.6,
    "kJ": 1 / 3.6e3,
    "J": 1 / 3.6e6,
    "cal": 4.184 / 3.6e6,
}
_ENERGIES = {
    "kWh": r"kw ?h(?:r|ours?)?|kilowatt ?hours?", "Wh": r"w ?h(?:r|ours?)?|watt ?hours?", "GJ": "gj",
    "MJ": r"mj|megajoules?", "kJ": r"kj|kilojoules?", "J": r"j|joules?|w ?s", "cal": "cal",
    "kW": "kw", "W": r"w|watts?",
}  # fmt: skip
_PERIODS = {"hour": "h|hr|hour", "day": "d|day|daily", "month": "mo|mon|month|monthly", "year": "a|y|yr|year"}
_PER = r" ?(?:per )?"
_PERIOD = "|".join(_PERIODS.values())
_UNIT = re.compile(
    rf"\b(?P<energy>{'|'.join(_ENERGIES.values())})(?:{_PER}(?P<before>{_PERIOD})(?: ?1)?)?"
    rf"(?:{_PER}(?P<area>c?m ?2|sq ?m|square met(?:er|re)))?(?:{_PER}(?P<after>{_PERIOD})(?: ?1)?)?\b"
)
_UNSTATED = ("", "unknown", "unspecified", "none", "1", "n a")
# The year's radiation as a share of that at the top of the atmosphere: what is possible, and what is usual.
_POSSIBLE, _USUAL = (0.15, 0.95), (0.25, 0.85)
_NAME_IT = (
    "put its unit in the name of the file, as in ghi_kwh_m2_day.tif, ghi_kwh_m2_year.tif, "
    "ghi_mj_m2_month.tif or ghi_w_m2.tif (for a DataArray, in its attribute units)"
)


@dataclass(frozen=True)
class Unit:
    energy: str  # or W or kW
    period: str | float = ""  # a name, or a number of hours
    area: str = "m²"

    def __str__(self) -> str:
        period = self.period if isinstance(self.period, str) else f"{self.period:g} h"
        return f"{self.energy}/{self.area}/{period}".removesuffix("/")

    def factors(self, bands: int) -> np.ndarray:
        """What turns each band into kWh/m²/day."""
        if self.energy.endswith("W"):
            return np.full(bands, _KWH[f"{self.energy}h"] * 24 * (1e4 if self.area == "cm²" else 1))
        month = DAYS_IN_MONTH + 0.25 * (DAYS_IN_MONTH == 28) if bands == 12 else 365.25 / 12
        named = {"hour": 1 / 24, "day": 1, "month": month, "year": 365.25}
        days = named[self.period] if isinstance(self.period, str) else self.period / 24
        return np.ones(bands) * _KWH[self.energy] * (1e4 if self.area == "cm²" else 1) / days


@dataclass(frozen=True)
class Specimen:
    """Some of a map's cells, beside what is known of their places."""

    values: np.ndarray  # (bands, n), in the map's unit
    top: np.ndarray  # (bands, n), kWh/m²/day at the top of the atmosphere
    expected: np.ndarray  # likewise on the ground, by the bundled background

    @classmethod
    def of(cls, values: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> "Specimen":
        top = monthly_extraterrestrial(lat).T
        expected = top * background_field().sample(lat, lon)
        if len(values) == 1:
            top, expected = (MONTH_WEIGHTS[None] @ each for each in (top, expected))
        return cls(values, top, expected)

    def shares(self, unit: Unit, of: np.ndarray) -> np.ndarray:
        """Of each cell, over the months that it has."""
        kwh = self.values * unit.factors(len(self.values))[:, None]
        return np.nansum(kwh, 0) / np.maximum((of * np.isfinite(kwh)).sum(0), 1e-6)

    def clearness(self, unit: Unit) -> float:
        return float(np.median(self.shares(unit, self.top)))

    def ratio(self, unit: Unit) -> float:
        return float(np.median(self.shares(unit, self.expected)))


def parsed(text: str, *, whole: bool = True) -> Unit | None:
    """A unit however it is spelt: the whole text, or else a part of a name.

    >>> [str(parsed(text)) for text in ("kW-hr/m^2/day", "J m**-2", "W/(m^2)", "MJ·m⁻²·d⁻¹", "kWh/kWp")]
    ['kWh/m²/day', 'J/m²', 'W/m²', 'MJ/m²/day', 'None']
    """
    plain = words(unicodedata.normalize("NFKC", text))
    for found in [_UNIT.fullmatch(plain)] if whole else _UNIT.finditer(plain):
        if found and (whole or found["area"] or found["energy"] in ("kwh", "mj", "kj")):
            energy = next(key for key, pattern in _ENERGIES.items() if re.fullmatch(pattern, found["energy"]))
            said = found["before"] or found["after"] or ""
            period = next((key for key, pattern in _PERIODS.items() if re.fullmatch(pattern, said)), "")
            area = "cm²" if (found["area"] or "").startswith("c") else "m²"
            return Unit(energy, "" if energy.endswith("W") else period, area)
    return None


def unit_of(raster: Raster, specimen: Specimen, hours: list[float]) -> Unit:
    """``hours`` are the periods shorter than a day over which a layer may have been summed."""
    stated = parsed(raster.unit)
    names = (*(path.name for path in raster.paths[:1]), raster.file, *raster.names)
    named = next(filter(None, (parsed(name, whole=False) for name in names)), None)
    if not (stated or named) and words(raster.unit) not in _UNSTATED:
        raise InputError(
            f"{raster.name} states its unit as {raster.unit!r}, which is not one of radiation. Give a map of "
            f"global horizontal radiation; if this is one, {_NAME_IT}."
        )
    periods: list[str | float] = ["day", "month" if raster.bands == 12 else "year"]
    said = [unit for unit in (stated, named) if unit]
    if stated == Unit("W") and raster.variable.upper() == "DSWRF":  # GRIB 2 has one code for flux and sum
        said.append(Unit("J"))
    for unit in said:
        options = [unit]
        if not unit.period and not unit.energy.endswith("W"):
            options = [Unit(unit.energy, period, unit.area) for period in (*periods, *hours)]
        if found := _only(options, specimen, _POSSIBLE):
            return _checked(raster, specimen, found, inferred=len(options) > 1)
    if said:
        raise InputError(
            f"{raster.name} is said to be in {said[0]}, but a typical value is {_typical(specimen)}, which "
            "sunlight cannot give there. Give a map of global horizontal radiation; "
            f"if this is one, {_NAME_IT}."
        )
    # The Global Solar Atlas calls its file GHI, and gives it in kWh for a day or for a year.
    energies = ["kWh"] if raster.file.startswith("GHI.") else []
    options = [Unit(energy, period) for energy in energies for period in periods]
    if not (found := _only(options, specimen, _USUAL)):
        options = [Unit(energy, period) for energy in ("kWh", "MJ", "Wh") for period in periods]
        options += [Unit("W"), Unit("kJ", "day"), Unit("J", "day")] + [Unit("J", "day", "cm²")] * (
            raster.bands == 12
        )
    if not (found := found or _only(options, specimen, _USUAL)):
        fitting = " or ".join(map(str, _fitting(options, specimen, _USUAL))) or "no usual unit of radiation"
        raise InputError(
            f"{raster.name} does not state its unit, and its typical value of {_typical(specimen)} fits "
            f"{fitting}. If it is a map of global horizontal radiation, {_NAME_IT}."
        )
    return _checked(raster, specimen, found, inferred=True)


def _fitting(options: list[Unit], specimen: Specimen, limits: tuple[float, float]) -> list[Unit]:
    return [unit for unit in options if limits[0] <= specimen.clearness(unit) <= limits[1]]


def _only(options: list[Unit], specimen: Specimen, limits: tuple[float, float]) -> Unit | None:
    """The unit that fits. Between close ones, such as W/m² and kWh/m²/month, the place's climate decides."""
    fitting = _fitting(options, specimen, limits)
    if len(fitting) < 2:
        return next(iter(fitting), None)
    misses = np.abs(np.log([specimen.ratio(unit) for unit in fitting]))
    best, second = np.sort(misses)[:2]
    return fitting[misses.argmin()] if best < 0.3 and second > best + 0.12 else None


def _typical(specimen: Specimen) -> str:
    return f"{np.nanmedian(specimen.values):,.4g}"


def _checked(raster: Raster, specimen: Specimen, unit: Unit, *, inferred: bool) -> Unit:
    shares = specimen.shares(unit, specimen.top)
    if np.mean((shares > 1.5) | (shares < 0.05)) > 0.1:
        raise InputError(
            f"{raster.name} fits {unit} only in part, as if it mixed two units or had an undeclared mark for "
            "no data. Give files in one unit, and declare the mark."
        )
    kwh = specimen.values * unit.factors(raster.bands)[:, None]
    for month, values, top in zip(MONTH_NAMES, kwh, specimen.top, strict=True) if raster.bands == 12 else ():
        lit = np.isfinite(values) & (top > 1)
        if lit.any() and np.mean(values[lit] > top[lit]) > 0.5:
            raise InputError(
                f"{raster.name} has more radiation in {month} than reaches the top of the atmosphere. "
                "Its months may be out of order: save them from January on, or name the bands by month."
            )
    if inferred:
        taken = phrase(
            "By the size of its values, {grid} is taken to be in {unit}.",
            grid=raster.label,
            unit=_worded(unit),
        )
        warn(minor("background-unit", taken))
    if not 1 / 1.35 < (ratio := specimen.ratio(unit)) < 1.35:
        odd = phrase(
            "Read as {unit}, {grid} has {ratio:.2f} times the radiation that is usual in its climate.",
            unit=_worded(unit),
            grid=raster.label,
            ratio=ratio,
        )
        warn(
            serious(
                "background-level", odd, advice("Check that it is global horizontal radiation, in that unit.")
            )
        )
    return unit


def _worded(unit: Unit) -> Phrase | str:
    amount = f"{unit.energy}/{unit.area}"
    if not isinstance(unit.period, str):
        return phrase("{amount} in {hours:g} h", amount=amount, hours=unit.period)
    return {
        "hour": phrase("{amount}/hour", amount=amount),
        "day": phrase("{amount}/day", amount=amount),
        "month": phrase("{amount}/month", amount=amount),
        "year": phrase("{amount}/year", amount=amount),
    }.get(unit.period, amount)
