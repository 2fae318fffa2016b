"""A threshold of radiation, refused where it is plainly in another unit than the one stated."""

import math
from numbers import Real

from solargrid._errors import InputError
from solargrid._planning.maps import HIGHEST
from solargrid._units import DAYS_IN_YEAR, UNITS, Unit

# Units in which thresholds are often quoted but which `units` does not offer, per kWh/m²/day.
_OTHERS = {"kWh/m²/year": DAYS_IN_YEAR, "Wh/m²/day": 1000, "MJ/m²/year": 3.6 * DAYS_IN_YEAR}
_USUAL = 2.5, 7.5  # kWh/m²/day: annual means over nearly all inhabited land


class Threshold:
    def __init__(self, value: float, unit: Unit) -> None:
        if not isinstance(value, int | float | Real) or not math.isfinite(value) or value < 0:
            raise InputError(
                f"The threshold {value!r} is not an amount of radiation. Give it in {unit.label}."
            )
        self._value, self._unit = float(value), unit
        self.kwh = self._value / unit.per_kwh
        if self.kwh > HIGHEST:
            raise InputError(
                f"A threshold of {self} is more than reaches any place on Earth. "
                + (self._advice(*_USUAL) or f"Give it in {unit.label}, or name its unit with --units.")
            )

    def __str__(self) -> str:
        return f"{self._value:g} {self._unit.label}"

    def check_against(self, low: float, high: float) -> None:
        """Refuse it if it is far from every value of the map, and would be among them in another unit."""
        if not low / 2 <= self.kwh <= high * 2 and (advice := self._advice(0.8 * low, 1.2 * high)):
            span = f"{low * self._unit.per_kwh:.3g} to {high * self._unit.per_kwh:.3g}"
            raise InputError(f"A threshold of {self} is far from the map's {span}. {advice}")

    def _advice(self, low: float, high: float) -> str:
        guesses = [
            f"If it is in {unit.label}, add --units {key} (units={key!r} in Python)."
            for key, unit in UNITS.items()
            if unit != self._unit and low <= self._value / unit.per_kwh <= high
        ]
        guesses += [
            f"If it is in {label}, give {self._value / per_kwh * self._unit.per_kwh:.4g} instead."
            for label, per_kwh in _OTHERS.items()
            if low <= self._value / per_kwh <= high
        ]
        return " ".join(guesses)
