"""What each map of an atlas is called for people, with its unit and colours."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from solargrid._messages import Phrase, phrase
from solargrid._messages.common import month_name
from solargrid._plot.scales import colours_for
from solargrid._units import KWH, MJ, WATT, Unit

if TYPE_CHECKING:
    import xarray as xr

# By the name of a variable or file, less _monthly, _annual and _stderr. Any other goes by its long_name.
_MEANS = {
    "ghi": phrase("global horizontal irradiation"),
    "ghi_seasonal": phrase("global horizontal irradiation"),
    "diffuse": phrase("diffuse horizontal irradiation"),
    "beam": phrase("beam horizontal irradiation"),
    "dni": phrase("direct normal irradiation"),
    "pvout": phrase("PV yield"),
    "ghi_shaded": phrase("irradiation with terrain shade"),
    "ghi_slope": phrase("irradiation on the ground's slope"),
    "tilt_latitude": phrase("irradiation at a tilt equal to the latitude"),
    "best_tilt": phrase("irradiation at the best tilt"),
    "cloud": phrase("cloud cover"),
}
# By the whole name: these are not means of a month or a year.
_OTHERS = {
    "best_tilt": phrase("best fixed tilt"),
    "ghi_annual_total": phrase("annual total of global horizontal irradiation"),
    "ghi_variability": phrase("variation from year to year"),
    "potential_twh_year": phrase("PV potential"),
    "potential_gw": phrase("PV potential"),
    "usable_km2": phrase("usable land"),
}
_UNITS = {
    KWH.label: phrase("kWh/m²/day"),
    MJ.label: phrase("MJ/m²/day"),
    WATT.label: phrase("W/m²"),
    "kWh/m²/year": phrase("kWh/m²/year"),
    "MJ/m²/year": phrase("MJ/m²/year"),
    "kWh/kWp/day": phrase("kWh/kWp/day"),
    "TWh/year": phrase("TWh/year"),
    "GW": phrase("GW"),
    "km²": phrase("km²"),
    "degree": phrase("degrees"),
    "%": phrase("%"),
    "% of the sky": phrase("% of the sky"),
    "1": phrase("{text}", text=""),
}
_PLACES = dict.fromkeys([WATT.label, "kWh/m²/year", "MJ/m²/year", "km²"], 0)
_PLACES |= dict.fromkeys(["degree", "%", "TWh/year", "GW"], 1)


@dataclass(frozen=True)
class Quantity:
    key: str  # shared by its annual and monthly maps and their errors
    name: Phrase
    is_mean: bool
    is_error: bool
    unit: Phrase
    factor: float  # from the stored values to that unit
    places: int  # decimals worth showing
    colours: tuple[str, ...]

    def title(self, bands: int = 1, month: int | None = None) -> Phrase:
        """For the annual map, for one month's, or for twelve months or four seasons side by side."""
        if not self.is_mean:
            return phrase("Standard error: {quantity}", quantity=self.name) if self.is_error else self.name
        if self.is_error:
            error = phrase("Standard error of the annual mean")
            if month or bands > 1:
                error = phrase("Standard error of the monthly means")
                error = phrase("Standard error in {month}", month=month_name(month)) if month else error
            return error if self.key == "ghi" else phrase("{what}: {detail}", what=error, detail=self.name)
        if month:
            return phrase("Mean {quantity} in {month}", quantity=self.name, month=month_name(month))
        if bands == 1:
            return phrase("Annual mean {quantity}", quantity=self.name)
        if bands == 12:
            return phrase("Monthly mean {quantity}", quantity=self.name)
        return phrase("Seasonal mean {quantity}", quantity=self.name)


def quantity_of(maps: xr.DataArray, unit: Unit) -> Quantity:
    """Radiation is converted to ``unit``; anything else keeps its own."""
    stored = str(maps.attrs.get("units", KWH.cf if str(maps.name).startswith("ghi") else ""))
    title = str(maps.attrs.get("long_name") or maps.name or "")
    if (threshold := maps.attrs.get("threshold_kwh_m2_day")) is not None:
        mean = month_name(int(maps.attrs["month"])) if maps.attrs.get("month") else phrase("the year")
        name = phrase(
            "Probability that the long-term mean of {period} exceeds {threshold:.4g} {unit}",
            period=mean,
            threshold=threshold * unit.per_kwh,
            unit=unit_name(unit.label),
        )
        return replace(quantity_named("probability", title, stored), name=name)
    if stored == KWH.cf:
        return quantity_named(str(maps.name), title, unit.label, unit.per_kwh)
    return quantity_named(str(maps.name), title, stored)


def quantity_named(name: str, long_name: str, unit: str, factor: float = 1.0) -> Quantity:
    whole = name.removesuffix("_stderr")
    key, is_error = re.sub("_(monthly|annual)$", "", whole), whole != name
    rest = unit_name(unit), factor, _PLACES.get(unit, 2), colours_for(name)
    if whole in _OTHERS:
        return Quantity(f"{whole} itself", _OTHERS[whole], False, is_error, *rest)
    if tilt := re.fullmatch(r"(tilt|pvout)_(\d+(_\d+)?)", key):
        what = _MEANS["pvout"] if tilt[1] == "pvout" else phrase("irradiation")
        degrees = float(tilt[2].replace("_", "."))
        tilted = phrase("{quantity} at a tilt of {degrees:g}°", quantity=what, degrees=degrees)
        return Quantity(key, tilted, True, is_error, *rest)
    if key in _MEANS:
        return Quantity(key, _MEANS[key], True, is_error, *rest)
    return Quantity(name, phrase("{text}", text=long_name), False, False, *rest)


def unit_name(label: str) -> Phrase:
    return _UNITS.get(label) or phrase("{text}", text=label)


def band_names(bands: int) -> list[Phrase]:
    """Of twelve months, or of four calendar quarters."""
    if bands == 12:
        return [month_name(month) for month in range(1, 13)]
    quarters = [(month_name(month), month_name(month + 2)) for month in (1, 4, 7, 10)]
    return [phrase("{first} to {last}", first=first, last=last) for first, last in quarters]
