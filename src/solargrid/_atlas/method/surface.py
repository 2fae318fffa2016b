"""From interpolated clearness to radiation and its standard error."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solargrid._atlas.method import priors, seasons
from solargrid._atlas.method.first_guess import FirstGuess
from solargrid._atlas.method.learning import Learned
from solargrid._atlas.method.places import Places
from solargrid._atlas.method.settings import Settings
from solargrid._kriging.inverse_distance import InverseDistance
from solargrid._kriging.predictor import Interpolator, Predictor, Unobserved, squares
from solargrid._kriging.tuned import TunedPredictor
from solargrid._stations.models.estimate_dataset import MONTH_CORRELATION
from solargrid._units import MONTH_WEIGHTS

_TUNED_TOLERANCE = 4e-5


@dataclass(frozen=True)
class Surface:
    guess: FirstGuess
    interpolator: Interpolator
    # Per band, a matrix F such that the months' error covariance is F.T @ F times the band's variance.
    factors: tuple[np.ndarray, ...]
    model_error: float
    variability: np.ndarray | None = None  # (bands, 1): the stations' mean, if the error is to follow the map

    @classmethod
    def of(cls, learned: Learned, settings: Settings) -> Surface:
        problem, network = learned.problem, learned.network
        # With a prior on the level, the kriging variance holds the station models' errors already.
        model_error = 0.0 if settings.has_level_prior else network.model_error()
        if settings.method == "idw":
            weighting = InverseDistance(problem.rows.direction, problem.rows.values)
            variances, vectors = np.linalg.eigh(weighting.error_covariance(priors.SPREAD))
            return cls(learned.guess, weighting, ((vectors * np.sqrt(variances.clip(0))).T,), model_error)
        doubt = 1.0 if settings.sizes_are_fixed else _doubt(int((problem.rows.kind == 0).sum()))
        factors = tuple(doubt * problem.mixing[band] for band in problem.bands)
        variability = None
        if settings.has_background and not settings.sizes_are_fixed:
            variability = network.places.variability.mean(axis=1, keepdims=True)[: len(factors)]
        return cls(learned.guess, Predictor(learned.posterior), factors, model_error, variability)

    @classmethod
    def unobserved(cls, guess: FirstGuess) -> Surface:
        """The first guess, with the error that the priors expect of it."""
        usual, mixing, bands = priors.COVARIANCE, seasons.mixing(guess.months), seasons.bands(guess.months)
        variance = np.array(
            [priors.LEVEL[b] ** 2 + usual.sill(b) + usual.nugget(b) for b in range(len(bands))]
        )
        factors = tuple(_doubt(0) * mixing[band] for band in bands)
        return cls(guess, Unobserved(guess.trend().guess, variance), factors, 0.0, np.ones((len(bands), 1)))

    def __call__(self, places: Places) -> dict[str, np.ndarray]:
        """``ghi`` and the rest, with the points on the last axis."""
        mean, variance, gap_variance = self.interpolator(
            places.direction, places.height, self.guess.features(places)
        )
        top, factors = places.top.astype(mean.dtype, copy=False), [f.astype(mean.dtype) for f in self.factors]
        variance = np.maximum(variance, 0)
        if self.variability is not None:
            variance *= places.variability[: len(variance)] / self.variability.astype(variance.dtype)
        ghi = np.clip(mean, 0, 1)
        ghi *= top
        monthly = np.array([squares(factor) for factor in factors]).T @ variance
        if gap_variance is not None:
            monthly += gap_variance
        if self.model_error:
            monthly += self.model_error**2
        if self.variability is not None:
            top = np.sqrt(top * (top + priors.DIM))  # from here on it only scales errors
        stderr = np.sqrt(monthly, out=monthly)
        stderr *= top
        if len(top) == 1:
            return {"ghi_annual": ghi[0], "ghi_annual_stderr": stderr[0]}
        weights = MONTH_WEIGHTS.astype(mean.dtype)
        annual = sum(v * squares(factor * weights @ top) for v, factor in zip(variance, factors, strict=True))
        if gap_variance is not None:
            annual += (weights @ (np.sqrt(gap_variance) * top)) ** 2
        if self.model_error:
            shared, own = (weights @ top) ** 2, weights**2 @ top**2
            annual += self.model_error**2 * (MONTH_CORRELATION * shared + (1 - MONTH_CORRELATION) * own)
        return {
            "ghi": ghi,
            "ghi_stderr": stderr,
            "ghi_annual": weights @ ghi,
            "ghi_annual_stderr": np.sqrt(annual),
        }

    def tuned(self, probes: Places) -> Surface:
        """The fast twin, if it agrees at the probes. Rounding tells most at the stations themselves."""
        if not isinstance(self.interpolator, Predictor):
            return self
        fast = replace(self, interpolator=TunedPredictor(self.interpolator))
        pairs = zip(fast(probes).values(), self(probes).values(), strict=True)
        return fast if all(np.allclose(*pair, rtol=_TUNED_TOLERANCE, atol=0) for pair in pairs) else self


def _doubt(stations: int) -> float:
    """By how much the standard error is raised, because the covariance is only estimated."""
    return float(np.sqrt(priors.OPTIMISM + priors.UNKNOWN / (1 + stations / priors.FEW)))
