"""Empirical variograms of what the first guess leaves, beside the fitted model."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist

from solargrid._atlas.method.learning import Learned
from solargrid._kriging.space import positions

_BINS, _MOST_ROWS = 12, 1000


def variograms(learned: Learned) -> pd.DataFrame:
    """For the commonest kind of value, in units of K². Rows without pairs carry the model's curve alone."""
    problem, posterior, covariance = learned.problem, learned.posterior, learned.covariance
    rows = problem.rows
    chosen = np.flatnonzero(rows.kind == np.bincount(rows.kind).argmax())
    chosen = chosen[:: 1 + len(chosen) // _MOST_ROWS]
    left = posterior.residuals[chosen] - rows.features[chosen] @ posterior.drift_pattern() @ problem.unmixing
    distance = pdist(positions(rows.direction[:, chosen], rows.height[chosen], covariance.stretch).T)
    # Bins of equal count, over the nearer pairs: the farthest ones say more about the trend than the field.
    near = np.argsort(distance)[: max(len(distance) * 3 // 4, 10)]
    bins = [part for part in np.array_split(near, min(_BINS, max(len(near) // 3, 1))) if len(part)]
    curve = np.linspace(0, 1.05 * distance[near].max(initial=1), 50)
    parts = []
    for band, (name, components) in enumerate(zip(("annual", "seasonal"), problem.bands, strict=False)):
        mixing = problem.mixing[components]
        share, halves = (
            (mixing**2).mean(axis=1).sum(),
            pdist(left[:, components], "sqeuclidean") / 2 / len(mixing),
        )
        sill, nugget = covariance.of_row(rows, chosen[0], band)
        at = np.concatenate([[distance[part].mean() for part in bins], curve])
        columns = {
            "part": name,
            "distance_km": at,
            "pairs": [len(part) for part in bins] + [0] * len(curve),
            "empirical": [share * halves[part].mean() for part in bins] + [np.nan] * len(curve),
            "model": share * (nugget + sill * (1 - covariance.correlation(at))),
        }
        parts.append(pd.DataFrame(columns).sort_values("distance_km"))
    return pd.concat(parts, ignore_index=True)
