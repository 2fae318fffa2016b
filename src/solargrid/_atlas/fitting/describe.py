"""A fit in words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solargrid._atlas.fitting.fitted import Fitted
from solargrid._atlas.fitting.parameters import Effects, Parameters
from solargrid._atlas.method import priors
from solargrid._atlas.method.network import MEASURED
from solargrid._kriging.covariance import Covariance
from solargrid._messages import Phrase, counted, phrase

METHOD_NAMES = {
    "cokriging": phrase("Co-kriging"),
    "ordinary": phrase("Ordinary kriging"),
    "idw": phrase("Inverse distance"),
    "first-guess": phrase("First guess alone"),
}
_FAMILIES = {
    "exponential": phrase("exponential"),
    "spherical": phrase("spherical"),
    "gaussian": phrase("gaussian"),
}
_KIND_NAMES = {
    MEASURED: phrase("measured"),
    "angstrom": phrase("estimated from sunshine (Ångström-Prescott)"),
    "bird": phrase("estimated from sunshine (Bird and Hulstrom)"),
    "berlyand": phrase("estimated from cloud (Berlyand)"),
    "berlyand_grid": phrase("estimated from the cloud grid (Berlyand)"),
    "hargreaves": phrase("estimated from temperature (Hargreaves)"),
    "satellite": phrase("from a satellite"),
    "reanalysis": phrase("from a reanalysis"),
    "computed": phrase("computed by the publisher"),
}


def values_of(kind: str) -> Phrase:
    """The subject of a sentence."""
    return (
        phrase("The measured values") if kind == MEASURED else phrase("Values {kind}", kind=_KIND_NAMES[kind])
    )


def describe(fitted: Fitted, numbers: Parameters) -> tuple[Phrase, ...]:
    """One for each line."""
    if fitted.learned is None or (mean := numbers["mean_clearness"]) is None:
        return (
            phrase("No station: {background} alone, with its own error.", background=_background(fitted)),
        )
    lines = [_headline(numbers, fitted.grids.monthly)]
    if effects := numbers.get("first_guess"):
        lines += _guess_lines(fitted, effects, mean)
    if "level" in numbers:
        lines.append(
            phrase(
                "At the stations, the map is {change} than the first guess.", change=_higher(numbers["level"])
            )
        )
    biases = numbers["secondary"]["bias"] if "secondary" in numbers else {}
    for kind, share in (
        {kind: bias / mean for kind, bias in biases.items()} | numbers["common_errors"]
    ).items():
        lines.append(
            phrase(
                "{values} run {change}, and are corrected for that.",
                values=values_of(kind),
                change=_high(share),
            )
        )
    if "covariance" in numbers:
        lines += _covariance_lines(fitted.learned.covariance, fitted.grids.monthly, mean)
    if numbers["model_error"] and not fitted.settings.has_level_prior:
        lines.append(
            phrase(
                "With no measurement in use, the errors include {percent:.1f} % for the station model.",
                percent=100 * numbers["model_error"] / mean,
            )
        )
    lines += [
        phrase(
            "Set aside: the pyranometer at {station}, {change}.",
            station=fitted.label(station),
            change=_high(departure),
        )
        for station, departure in fitted.outliers
    ]
    return tuple(lines)


def _headline(numbers: Parameters, monthly: bool) -> Phrase:
    kinds = [
        phrase("{count:,} {kind}", count=count, kind=_KIND_NAMES[kind])
        for kind, count in numbers["variables"].items()
    ]
    return counted(
        "{method} of {quantity} at {count:,} station: {kinds}.",
        "{method} of {quantity} at {count:,} stations: {kinds}.",
        numbers["stations"],
        method=METHOD_NAMES[numbers["method"]],
        quantity=phrase("monthly clearness") if monthly else phrase("annual clearness"),
        kinds=kinds,
    )


def _background(fitted: Fitted) -> Phrase:
    if own := [field.label for field in fitted.grids.backgrounds]:
        return phrase("the background from {maps}", maps=list(own))
    return phrase("the worldwide background")


def _guess_lines(fitted: Fitted, effects: Effects, mean: float) -> Iterator[Phrase]:
    covariates = effects["covariates"]
    weights: list[tuple[Phrase, float | None]] = [
        (_background(fitted), effects["background"]),
        (phrase("the cloud grid"), effects["cloud"]),
    ]
    weights += [
        (phrase("{grid} as a radiation map", grid=c["name"]), c["weight"])
        for c in covariates
        if c["use"] == "radiation"
    ]
    parts = [
        phrase("{grid} (weight {weight:.2f})", grid=grid, weight=weight)
        for grid, weight in weights
        if weight is not None
    ]
    yield phrase("First guess: {parts}.", parts=list(parts))
    yield phrase(
        "Beyond that, the year's radiation is {height} for each km of height, and {coast} on the coast than "
        "inland.",
        height=_higher(effects["per_km"] / mean),
        coast=_higher(effects["open_sea"] / 2 / mean),
    )
    for covariate in covariates:
        if covariate["use"] == "drift":
            yield phrase(
                "It is {change} where {grid} is one standard deviation higher.",
                change=_higher(covariate["weight"] / mean),
                grid=covariate["name"],
            )
        elif covariate["use"] == "none":
            yield phrase(
                "{grid} is not used: the stations do not show that it helps.", grid=covariate["name"]
            )


def _covariance_lines(covariance: Covariance, monthly: bool, mean: float) -> Iterator[Phrase]:
    distances = np.linspace(0, covariance.range, 1001)
    annual = priors.HARMONIC_SHARES[0]
    field, noise = (
        100 * np.sqrt(annual * size(0) + monthly * (1 - annual) * size(1)) / mean
        for size in (covariance.sill, covariance.nugget)
    )
    yield phrase(
        "What is left varies by {percent:.1f} % from place to place. Its correlation halves in {half:,.0f} "
        "km "
        "({family}, range {range:,.0f} km).",
        percent=field,
        half=distances[np.argmax(covariance.correlation(distances) <= 0.5)],
        family=_FAMILIES[covariance.family],
        range=covariance.range,
    )
    if covariance.stretch:
        yield phrase("A height difference of 1 km counts as {km:,.0f} km of distance.", km=covariance.stretch)
    yield phrase(
        "A further {percent:.1f} % is local to each station or its instrument (the nugget).", percent=noise
    )


def _higher(share: float) -> Phrase:
    if share < 0:
        return phrase("{percent:.1f} % lower", percent=-100 * share)
    return phrase("{percent:.1f} % higher", percent=100 * share)


def _high(share: float) -> Phrase:
    if share < 0:
        return phrase("{percent:.1f} % low", percent=-100 * share)
    return phrase("{percent:.1f} % high", percent=100 * share)
