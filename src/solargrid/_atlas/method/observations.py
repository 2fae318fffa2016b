"""A network and its first guess as the arrays of a co-kriging problem."""

import numpy as np

from solargrid._atlas.method import priors, seasons
from solargrid._atlas.method.first_guess import FirstGuess
from solargrid._atlas.method.network import MEASURED, Network
from solargrid._atlas.method.plausibility import Doubt, against_background, doubt
from solargrid._atlas.method.settings import Settings
from solargrid._kriging.problem import Problem, Rows

SUNSHINE = "angstrom"
_PYRANOMETER = priors.Estimates(1.0, 0.0, (0.0, 0.0))
_ANNUAL_SHARE = 0.22  # of the variance of a short record's months: a dull year is so in only some of them


class Observations:
    """``variables`` holds K by (station, month) for each of ``kinds``. The first is the primary.

    With a prior on the level that is the measured K, even if no station has it.
    """

    def __init__(self, network: Network, settings: Settings) -> None:
        self._network, self._settings = network, settings
        self.doubts: dict[str, Doubt] = {}
        variables = {MEASURED: network.best} if settings.is_plain else network.variables()
        if settings.has_level_prior:
            variables = self._beside_the_background(variables)
        self.variables = variables
        self.kinds = tuple(variables)
        values = np.concatenate(list(variables.values()))
        known = np.isfinite(values)
        # Rows with gaps go last, where they cost least.
        order = np.flatnonzero(known.any(axis=1))
        order = order[np.argsort(~known[order].all(axis=1), kind="stable")]
        self._values, (self._kind, self._site) = values[order], np.divmod(order, len(network))
        self.doubted = np.isin(self.kinds, list(self.doubts))[self._kind]  # (rows,)

    def _beside_the_background(self, variables: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        network, settings = self._network, self._settings
        variables = {MEASURED: network.measured} | variables
        if self._is_doubted(MEASURED, network.measured) and (sunshine := network.source == SUNSHINE).any():
            variables[SUNSHINE] = np.where(sunshine, network.estimated, np.nan)  # now needed everywhere
        if SUNSHINE in variables and not settings.has_coefficients:
            low_sun = (1 - network.places.top.T / priors.LOW_SUN).clip(0)
            variables[SUNSHINE] = variables[SUNSHINE] * (1 - priors.LOW_SUN_EXCESS * low_sun)
        for kind, values in list(variables.items())[1:]:
            self._is_doubted(kind, values)
        return variables

    def _is_doubted(self, kind: str, values: np.ndarray) -> bool:
        bright = self._settings.too_bright and kind == MEASURED
        found = doubt(values, self._network.places, _of(kind).bias[0], too_bright=bright)
        if found and not self._settings.keep_outliers:
            self.doubts[kind] = found
        return kind in self.doubts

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
        level = self._level()
        bias = np.array(
            [priors.COMMON_ERROR if name in self.doubts else _of(name).bias for name in self.kinds]
        )
        if not self._settings.has_level_prior:
            # The primary is then the truth by definition, and the others are biased against it.
            bias = np.vstack([[0, 0], np.hypot(bias[1:], bias[0])])
        return Problem(rows, trend, mixing, bands, level[: len(bands)], bias[:, : len(bands)], priors.SPREAD)

    def _level(self) -> np.ndarray:
        """The s.d. of L, annual and seasonal."""
        if not self._settings.has_level_prior:
            return np.full(2, np.inf)
        places = self._network.places
        level = priors.LEVEL * np.sqrt(places.variability.mean(axis=1))
        # The background is now and then far off, as sound pyranometers and sunshine recorders hardly ever
        # are.
        sound = [
            self.variables[kind]
            for kind in (MEASURED, SUNSHINE)
            if kind in self.variables and kind not in self.doubts
        ]
        if far := next(filter(None, (against_background(values, places)[0] for values in sound)), 0):
            level[0] = max(level[0], priors.FAR_LEVEL * abs(far) / np.sqrt(priors.HARMONIC_SHARES[0]))
        return level

    def _noise(self) -> np.ndarray:
        """(rows, 2): the further variance of each row's annual and seasonal components."""
        known, annual = np.isfinite(self._values), priors.HARMONIC_SHARES[0]
        network, site = self._network, self._site
        measured = np.isfinite(network.measured[site]) & (np.array(self.kinds)[self._kind, None] == MEASURED)
        short = np.where(measured, network.measured_short[site], network.estimated_short[site])
        short = (np.where(known, short, 0) ** 2).sum(axis=1) / known.sum(axis=1)
        share = _ANNUAL_SHARE if known.shape[1] > 1 else 1.0
        short *= not self._settings.is_plain
        return (
            np.outer(short, [share / annual, (1 - share) / (1 - annual)])
            + self.doubted[:, None] * priors.DOUBTED_NOISE**2
        )


def _of(kind: str) -> priors.Estimates:
    return _PYRANOMETER if kind == MEASURED else priors.ESTIMATES.get(kind, priors.OTHER_ESTIMATES)
