"""A fit in numbers and in words."""

from __future__ import annotations

from typing import Any

import numpy as np

from solargrid._atlas.fitting.fitted import Fitted
from solargrid._atlas.method import priors
from solargrid._atlas.method.learning import Learned
from solargrid._atlas.method.network import MEASURED

METHOD_NAMES = {
    "cokriging": "Co-kriging",
    "ordinary": "Ordinary kriging",
    "idw": "Inverse distance",
    "first-guess": "First guess alone",
}
_KIND_NAMES = {
    MEASURED: "measured",
    "angstrom": "estimated from sunshine (Ångström-Prescott)",
    "bird": "estimated from sunshine (Bird and Hulstrom)",
    "berlyand": "estimated from cloud (Berlyand)",
    "berlyand_grid": "estimated from the cloud grid (Berlyand)",
    "hargreaves": "estimated from temperature (Hargreaves)",
}


def parameters(fitted: Fitted) -> dict[str, Any]:
    learned, method = fitted.learned, fitted.settings.method
    covariance, variables = learned.covariance, learned.network.variables()
    result: dict[str, Any] = {
        "method": method,
        "stations": len(learned.network),
        "variables": {name: int(np.isfinite(values).any(axis=1).sum()) for name, values in variables.items()},
        "mean_clearness": float(np.nanmean(learned.network.best)),
        "model_error": learned.network.model_error(),
        "outliers": {
            str(fitted.stations["station"].to_numpy()[o.station]): o.departure for o in fitted.outliers
        },
    }
    if method in ("cokriging", "ordinary"):
        result["covariance"] = {
            "family": covariance.family,
            "range_km": covariance.range,
            "sill": covariance.sill(0),
            "nugget": covariance.nugget(0),
            "height_km_per_km": covariance.stretch,
        }
        if learned.guess.months > 1:
            result["seasonal_covariance"] = {"sill": covariance.sill(1), "nugget": covariance.nugget(1)}
            result["month_scale"] = np.linalg.norm(learned.problem.mixing, axis=0).tolist()
    if method in ("cokriging", "first-guess"):
        result["first_guess"] = _first_guess(fitted)
        if learned.problem.rows.kind.any():
            sizes = {
                "slope": covariance.slope,
                "sill": covariance.own_field**2,
                "nugget": covariance.own_noise**2,
            }
            result["secondary"] = sizes | {"bias": _biases(learned)}
    return result


def _first_guess(fitted: Fitted) -> dict[str, Any]:
    """Each ingredient's effect on the annual mean of K: a weight, or a change per km or per unit."""
    learned = fitted.learned
    pattern = learned.posterior.pattern + learned.posterior.drift_pattern()
    effect = {name: float(pattern[rows].sum(axis=0).mean()) for name, rows in learned.guess.rows().items()}
    covariates = [
        {
            "name": field.name,
            "use": "none" if r is None else "radiation" if r.is_radiation else "drift",
            "weight": effect.get(index, 0.0),
        }
        for index, (field, r) in enumerate(
            zip(fitted.grids.covariates, learned.guess.covariates, strict=True)
        )
    ]
    return {
        "background": effect["background"],
        "cloud": effect.get("cloud"),
        "per_km": effect["height"],
        "open_sea": effect["sea"],
        "covariates": covariates,
    }


def _biases(learned: Learned) -> dict[str, float]:
    """Each secondary's mean less the primary's: the posterior mean of a constant that only its rows hold."""
    problem, posterior = learned.problem, learned.posterior
    dual = posterior.systems[0].dual(posterior.residuals[:, 0]) * problem.rows.error**2
    sums = np.bincount(problem.rows.kind, dual) * problem.bias[0] ** 2 * problem.mixing[0].mean()
    return dict(zip(list(learned.network.variables())[1:], sums[1:].tolist(), strict=True))


def describe(fitted: Fitted) -> str:
    numbers = parameters(fitted)
    level = numbers["mean_clearness"]
    kinds = "; ".join(f"{count:,} {_KIND_NAMES[kind]}" for kind, count in numbers["variables"].items())
    count, period = numbers["stations"], "monthly" if fitted.grids.monthly else "annual"
    method = METHOD_NAMES[numbers["method"]]
    lines = [f"{method} of {period} clearness at {count:,} station{'s' * (count != 1)}: {kinds}."]
    if guess := numbers.get("first_guess"):
        lines += _guess_lines(fitted, guess, level)
    for kind, bias in numbers.get("secondary", {}).get("bias", {}).items():
        change = _change(bias / level, "high", "low")
        lines.append(f"Values {_KIND_NAMES[kind]} run {change}, and are corrected for that.")
    if "covariance" in numbers:
        lines += _covariance_lines(fitted, level)
    if numbers["model_error"]:
        share = 100 * numbers["model_error"] / level
        lines.append(f"With no measurement in use, the errors include {share:.1f} % for the station model.")
    lines += [
        f"Set aside: the pyranometer at {fitted.label(o.station)}, {_change(o.departure, 'high', 'low')}."
        for o in fitted.outliers
    ]
    return "\n".join(lines)


def _guess_lines(fitted: Fitted, guess: dict[str, Any], level: float) -> list[str]:
    parts = [f"the worldwide background (weight {guess['background']:.2f})"]
    if fitted.grids.cloud is not None:
        parts.append(f"the cloud grid (weight {guess['cloud']:.2f})")
    parts += [
        f"{c['name']} as a radiation map (weight {c['weight']:.2f})"
        for c in guess["covariates"]
        if c["use"] == "radiation"
    ]
    lines = [
        f"First guess: {' and '.join(parts)}.",
        f"Over the year, radiation is {_change(guess['per_km'] / level)} for each km of height, "
        f"and {_change(guess['open_sea'] / 2 / level)} on the coast than inland.",
    ]
    for covariate in guess["covariates"]:
        if covariate["use"] == "drift":
            lines.append(
                f"It is {_change(covariate['weight'] / level)} where {covariate['name']} is one "
                "standard deviation higher."
            )
        elif covariate["use"] == "none":
            lines.append(f"{covariate['name']} is not used: the stations do not show that it helps.")
    return lines


def _covariance_lines(fitted: Fitted, level: float) -> list[str]:
    covariance = fitted.learned.covariance
    distances = np.linspace(0, covariance.range, 1001)
    half = distances[np.argmax(covariance.correlation(distances) <= 0.5)]
    annual = priors.HARMONIC_SHARES[0]
    shares = (annual, 1 - annual) if fitted.grids.monthly else (annual, 0.0)
    field, noise = (
        100 * np.sqrt(np.dot(shares, [size(0), size(1)])) / level
        for size in (covariance.sill, covariance.nugget)
    )
    lines = [
        f"What is left varies by {field:.1f} % from place to place. Its correlation halves in {half:,.0f} km "
        f"({covariance.family}, range {covariance.range:,.0f} km).",
        f"A further {noise:.1f} % is local to each station or its instrument (the nugget).",
    ]
    if covariance.stretch:
        lines.insert(1, f"A height difference of 1 km counts as {covariance.stretch:,.0f} km of distance.")
    return lines


def _change(share: float, up: str = "higher", down: str = "lower") -> str:
    return f"{100 * abs(share):.1f} % {up if share >= 0 else down}"
