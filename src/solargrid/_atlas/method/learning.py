"""From a network to its covariance, its first guess and its posterior."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solargrid._atlas.method import priors, seasons
from solargrid._atlas.method.covariates import readings
from solargrid._atlas.method.first_guess import INGREDIENTS, FirstGuess
from solargrid._atlas.method.network import Network
from solargrid._atlas.method.settings import Settings
from solargrid._kriging.covariance import Covariance
from solargrid._kriging.likelihood import Optimum, Sample, blocks, fit_covariance
from solargrid._kriging.posterior import Posterior
from solargrid._kriging.problem import Problem

_EVIDENCE = 1.5  # log odds by which a covariate must improve the fit to be used


@dataclass(frozen=True)
class Learned:
    network: Network
    guess: FirstGuess
    problem: Problem
    covariance: Covariance

    @cached_property
    def posterior(self) -> Posterior:
        return Posterior(self.problem, self.covariance)


def learn(network: Network, settings: Settings) -> Learned:
    plain = settings.method in ("ordinary", "idw")
    guess = FirstGuess.of(
        network, frozenset(name for name in INGREDIENTS if plain or name in settings.without)
    )
    problem = _problem(network, guess, seasons.mixing(guess.months), settings)
    prior, widths = settings.prior(
        guess.months, bool(problem.rows.kind.any()), network.places.variability.mean()
    )
    if settings.method == "idw":
        return Learned(network, guess, problem, prior)
    pilots = [Posterior(block, prior) for block in blocks(problem)]
    mixing = seasons.mixing(guess.months, None if settings.sizes_are_fixed else _errors(pilots))
    # Gaps are filled once, under the prior, so that every first guess is judged on the same values.
    filled = [pilot.filled + pilot.problem.rows.features @ problem.trend.guess for pilot in pilots]

    def judged(guess: FirstGuess, handicap: float) -> tuple[float, Learned]:
        problem = _problem(network, guess, mixing, settings)
        fitted = _fit(problem, filled, prior, widths)
        return fitted.cost + handicap, Learned(network, guess, problem, fitted.covariance)

    cost, best = judged(guess, 0)
    for index in range(len(guess.covariates)):
        if not plain and index not in settings.without:
            rivals = [
                judged(best.guess.with_covariate(index, r), _EVIDENCE * (not r.is_radiation))
                for r in readings(network, index)
            ]
            cost, best = min([(cost, best), *rivals], key=lambda pair: pair[0])
    return best


def _problem(network: Network, guess: FirstGuess, mixing: np.ndarray, settings: Settings) -> Problem:
    rows = network.rows(guess.features(network.places), pooled=settings.method in ("ordinary", "idw"))
    trend = guess.trend()
    if settings.method == "first-guess":
        trend = trend._replace(terms=0 * trend.terms, drifts=0 * trend.drifts)
    bands = seasons.bands(guess.months)
    return Problem(rows, trend, mixing, bands, priors.BIAS, priors.SPREAD)


def _fit(problem: Problem, filled: list[np.ndarray], prior: Covariance, widths: dict[str, float]) -> Optimum:
    pairs = zip(blocks(problem), filled, strict=True)
    samples = [Sample(block, values - block.rows.features @ block.trend.guess) for block, values in pairs]
    return fit_covariance(samples, prior, widths)


def _errors(pilots: list[Posterior]) -> np.ndarray:
    errors = [np.where(pilot.gaps, np.nan, pilot.left_out()[0] @ pilot.problem.mixing) for pilot in pilots]
    return np.vstack(errors)
