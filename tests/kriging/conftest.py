import numpy as np
import pytest

from solargrid._kriging.covariance import Covariance
from solargrid._kriging.problem import Problem, Rows, Trend
from solargrid._kriging.space import directions


@pytest.fixture(scope="session")
def covariance():
    return Covariance(
        "exponential", field=1.0, noise=0.3, floor=0.1, range=900, stretch=150,
        field_ratio=0.7, noise_ratio=1.2, slope=0.8, own_field=0.4, own_noise=0.35,
    )  # fmt: skip


@pytest.fixture(scope="session")
def make_problem():
    """Random rows of four channels in two bands. The first ``paired`` secondaries share a primary's site."""

    def make(seed, primaries=12, secondaries=0, paired=0, gaps=0.0, level=np.inf):
        random = np.random.default_rng(seed)
        site = np.r_[np.arange(primaries), np.arange(paired), primaries + np.arange(secondaries - paired)]
        count, sites = len(site), site.max() + 1
        values = random.normal(size=(count, 4))
        values[:, 1:][random.random((count, 3)) < gaps] = np.nan
        rows = Rows(
            directions(random.uniform(30, 36, sites), random.uniform(48, 56, sites))[:, site],
            random.uniform(0, 2, sites)[site],
            site,
            (np.arange(count) >= primaries).astype(int),
            np.ones(count),
            np.where(np.arange(count) < primaries, 1, 0.7),
            random.uniform(0, 0.2, (count, 2)),
            values,
            random.normal(size=(sites, 3))[site],
        )
        trend = Trend(
            *(0.3 * random.normal(size=shape) for shape in ((3, 4), (2, 3, 4), (2, 3, 2))),
            np.array([0.3, 0.6]),
        )
        mixing = np.linalg.qr(random.normal(size=(4, 4)))[0] * [1, 1.3, 0.8, 1.1]
        bias = np.array([[0.2, 0.1], [0.5, 0.3]])
        return Problem(
            rows, trend, mixing, (slice(0, 1), slice(1, 4)), np.array([level, level / 2]), bias, 1.0
        )

    return make


@pytest.fixture(scope="session")
def targets():
    """direction, height and features of 40 points."""
    random = np.random.default_rng(99)
    direction = directions(random.uniform(29, 37, 40), random.uniform(47, 57, 40))
    return direction, random.uniform(0, 3, 40), random.normal(size=(3, 40))
