"""The choices that shape a fit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solargrid._atlas.method import priors
from solargrid._errors import InputError
from solargrid._kriging.covariance import FAMILIES, Covariance

METHODS = ("cokriging", "ordinary", "idw", "first-guess")
ENGINES = ("solargrid", "pykrige")
_SPELLINGS = {"co-kriging": "cokriging", "ordinary-kriging": "ordinary", "inverse-distance": "idw"}
# The user's name: our name, the power that converts it, and the least and greatest value.
_PARAMETERS = {
    "range_km": ("range", 1.0, 0.1, 100_000.0),
    "sill": ("field", 0.5, 1e-8, 1.0),
    "nugget": ("noise", 0.5, 0.0, 1.0),
    "height_km_per_km": ("stretch", 1.0, 0.0, 5000.0),
}
_JITTER = 1e-5  # keeps the equations solvable with a nugget of zero


@dataclass(frozen=True)
class Settings:
    method: str = "cokriging"
    fixed: Mapping[str, Any] = field(default_factory=dict)  # covariance parameters, by the user's names
    keep_outliers: bool = False
    without: frozenset[str | int] = frozenset()  # ingredients and covariates, to see what they contribute
    free_level: bool = False  # the stations alone set the level, as under a named model
    too_bright: bool = False  # quality control has dropped many measurements above a cloudless sky
    sound_sensors: bool = False  # the nugget keeps its usual size, however the stations differ
    has_coefficients: bool = False  # the station model is the user's, and is not corrected beforehand

    @property
    def is_plain(self) -> bool:
        """With no first guess, and each station's best value as one variable."""
        return self.method in ("ordinary", "idw")

    @property
    def has_background(self) -> bool:
        return not self.is_plain and "background" not in self.without

    @property
    def has_level_prior(self) -> bool:
        return self.method == "cokriging" and self.has_background and not self.free_level

    def prior(
        self, months: int, secondaries: bool, variability: np.ndarray
    ) -> tuple[Covariance, dict[str, float]]:
        """The prior covariance, and the widths of the priors of the parameters left to fit.

        ``variability`` is annual and seasonal, at the stations.
        """
        widths = priors.WIDTHS | (priors.SEASONAL_WIDTHS if months > 1 else {})
        widths |= priors.SECONDARY_WIDTHS if secondaries else {}
        fixed: dict[str, Any] = {}
        prior, (annual, seasonal) = priors.COVARIANCE, np.sqrt(variability).tolist()
        prior = replace(
            prior,
            field=prior.field * annual * (1 if self.has_background else priors.BARE_FIELD),
            noise=prior.noise * annual,
            own_field=prior.own_field * annual,
            own_noise=prior.own_noise * annual,
            field_ratio=prior.field_ratio * seasonal / annual,
            noise_ratio=prior.noise_ratio * seasonal / annual,
        )
        if self.sound_sensors:
            del widths["noise"]
        if self.method == "ordinary" or "elevation" in self.without:
            fixed["stretch"] = 0.0
        for key, value in self.fixed.items():
            name, power, *_ = _PARAMETERS.get(key, (key, None))
            fixed[name] = value if power is None else value**power
        if self.method == "first-guess":
            prior, widths["noise"] = (
                replace(prior, noise=prior.field),
                widths["field"],
            )
            fixed = {
                "field": 1e-6,
                "field_ratio": 1.0,
                "range": prior.range,
                "stretch": 0.0,
                "own_field": 0.0,
            }
        elif "field" in fixed:
            fixed["field_ratio"] = 1.0
        if "noise" in fixed:
            fixed |= {"noise_ratio": 1.0, "floor": _JITTER}
        return replace(prior, **fixed), {name: width for name, width in widths.items() if name not in fixed}

    @property
    def sizes_are_fixed(self) -> bool:
        return "sill" in self.fixed or "nugget" in self.fixed


def choice(value: Any, choices: tuple[str, ...], what: str) -> str:
    name = str(value).strip().lower().replace("_", "-").replace(" ", "-")
    name = _SPELLINGS.get(name, name)
    if name not in choices:
        raise InputError(f"Unknown {what} {value!r}. Choose from {', '.join(choices)}.")
    return name


def fixed_covariance(given: str | Mapping[str, Any] | None) -> dict[str, Any]:
    """From a mapping, or from text such as ``spherical,range_km=300``."""
    if isinstance(given, str):
        pairs = (part.rpartition("=") for part in given.split(",") if part.strip())
        given = {key.strip() or "family": value.strip() for key, _, value in pairs}
    if not isinstance(given or {}, Mapping):
        raise InputError("Give the covariance as a dict, such as {'family': 'spherical', 'range_km': 300}.")
    return {key: _checked(key, value) for key, value in (given or {}).items()}


def _checked(key: str, value: Any) -> Any:
    if key == "family":
        return choice(value, tuple(FAMILIES), "covariance family")
    if key not in _PARAMETERS:
        raise InputError(
            f"Unknown covariance parameter {key!r}. Choose from family, {', '.join(_PARAMETERS)}."
        )
    low, high = _PARAMETERS[key][2:]
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not low <= number <= high:
        raise InputError(f"The covariance's {key} is {value!r}. Give a number from {low:g} to {high:g}.")
    return number
