"""A network and its first guess as the arrays of a co-kriging problem."""

import numpy as np

from solargrid._atlas.method import priors, seasons
from solargrid._atlas.method.first_guess import FirstGuess
from solargrid._atlas.method.network import MEASURED, Network
from solargrid._atlas.method.plausibility import Doubt, doubt
from solargrid._atlas.method.settings import Settings
from solargrid._kriging.problem import Problem, Rows

_PYRANOMETER = priors.Estimates(1.0, 0.0, (0.0, 0.0))
_ANNUAL_SHARE = 0.22  # of the variance of a short record's months: a dull year is so in only some of them


class Observations:
    """``kinds`` names each kind of row. The first is the primary, even if no station measures."""

    def __init__(self, network: Network, settings: Settings) -> None:
        self._network, self._settings = network, settings
        variables = {MEASURED: network.best} if settings.is_plain else network.variables()
        self.doubts: dict[str, Doubt] = {}
        if settings.has_level_prior:
            variables = {MEASURED: network.measured} | variables
            if "angstrom" in variables and not settings.has_coefficients:
                low_sun = (1 - network.places.top.T / priors.LOW_SUN).clip(0)
                variables["angstrom"] = variables["angstrom"] * (1 - priors.LOW_SUN_EXCESS * low_sun)
            for kind, values in variables.items():
                if not settings.keep_outliers and (found := doubt(values, network.places, _of(kind).bias[0])):
                    self.doubts[kind] = found
        self.kinds = tuple(variables)
        values = np.concatenate(list(variables.values()))
        known = np.isfinite(values)
        # Rows with gaps go last, where they cost least.
        order = np.flatnonzero(known.any(axis=1))
        order = order[np.argsort(~known[order].all(axis=1), kind="stable")]
        self._values, (self._kind, self._site) = values[order], np.divmod(order, len(network))

    def problem(self, guess: FirstGuess, mixing: np.ndarray) -> Problem:
        places, site, bands = self._network.places, self._site, seasons.bands(guess.months)
        slope, error = np.array([_of(name)[:2] for name in self.kinds])[self._kind].T
        slope[self._kind == 0] = 1  # an estimate too, if it is the primary
        features = guess.features(places).T[site]
        noise = self._noise()[:, : len(bands)]
        rows = Rows(
            places.direction[:, site],
            places.height[site],
            site,
            self._kind,
            error,
            slope,
            noise,
            self._values,
            features,
        )
        trend = guess.trend()
        if self._settings.method == "first-guess":
            trend = trend._replace(terms=0 * trend.terms, drifts=0 * trend.drifts)
        level = priors.LEVEL * np.sqrt(places.variability.mean(axis=1))
        level = level if self._settings.has_level_prior else np.full(2, np.inf)
        bias = np.array(
            [priors.COMMON_ERROR if name in self.doubts else _of(name).bias for name in self.kinds]
        )
        if not self._settings.has_level_prior:
            # The primary is then the truth by definition, and the others are biased against it.
            bias = np.vstack([[0, 0], np.hypot(bias[1:], bias[0])])
        return Problem(rows, trend, mixing, bands, level[: len(bands)], bias[:, : len(bands)], priors.SPREAD)

    def _noise(self) -> np.ndarray:
        """(rows, 2): the further variance of each row's annual and seasonal components."""
        known, annual = np.isfinite(self._values), priors.HARMONIC_SHARES[0]
        network, site = self._network, self._site
        measured = np.isfinite(network.measured[site]) & (np.array(self.kinds)[self._kind, None] == MEASURED)
        short = np.where(measured, network.measured_short[site], network.estimated_short[site])
        short = (np.where(known, short, 0) ** 2).sum(axis=1) / known.sum(axis=1)
        share = _ANNUAL_SHARE if known.shape[1] > 1 else 1.0
        short *= not self._settings.is_plain
        doubted = np.array([name in self.doubts for name in self.kinds])[self._kind]
        return (
            np.outer(short, [share / annual, (1 - share) / (1 - annual)])
            + doubted[:, None] * priors.DOUBTED_NOISE**2
        )


def _of(kind: str) -> priors.Estimates:
    return _PYRANOMETER if kind == MEASURED else priors.ESTIMATES.get(kind, priors.OTHER_ESTIMATES)
