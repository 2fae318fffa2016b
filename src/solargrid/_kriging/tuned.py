"""The predictor's equations in float32, in steps that stay in cache, without the zeros of the triangles."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from solargrid._kriging.posterior import GapErrors
from solargrid._kriging.predictor import Gaps, Prediction, Predictor, squares
from solargrid._kriging.space import positions

_CACHED = 1 << 16  # pairs of row and point whose distances fit in a core's cache
_STEP_PAIRS = 1 << 19  # with fewer in a step, threads spend their time waiting for Python's lock
_MOST_JOINT = 500  # rows, up to which one full product for both bands beats two triangular ones
_Blocks = list[tuple[slice, slice, np.ndarray]]


def _exponential(squared: np.ndarray) -> None:
    np.sqrt(squared, out=squared)
    np.negative(squared, out=squared)
    np.exp(squared, out=squared)


def _gaussian(squared: np.ndarray) -> None:
    np.negative(squared, out=squared)
    np.exp(squared, out=squared)


def _spherical(squared: np.ndarray) -> None:
    distance = np.sqrt(np.minimum(squared, 1))
    np.multiply((1 - distance) ** 2, 1 + distance / 2, out=squared)


# PyKrige's models, in place on squared distances in units of this share of the range.
_KERNELS: dict[str, tuple[Callable[[np.ndarray], None], float]] = {
    "exponential": (_exponential, 1 / 3),
    "gaussian": (_gaussian, 4 / 7),
    "spherical": (_spherical, 1.0),
}
# Squared distances are capped here, since tinier correlations would be subnormal numbers, which are slow.
_FARTHEST = {"exponential": 30.0**2, "gaussian": 30.0, "spherical": np.inf}


class TunedPredictor:
    def __init__(self, plain: Predictor) -> None:
        covariance = plain.covariance
        self._stretch, self._channels = covariance.stretch, plain.channels
        self._kernel, share = _KERNELS[covariance.family]
        self._farthest = _FARTHEST[covariance.family]
        self._origin, self._unit = plain.points.mean(axis=1, keepdims=True), covariance.range * share
        points = (plain.points - self._origin) / self._unit
        # |p − t|² as one product. It needs float64, and a trace more so that rounding stays above zero.
        norms = squares(points)
        self._points = np.column_stack([-2 * points.T, np.ones(len(norms)), norms + 4e-15 * (norms + 1e-6)])
        # Each band's variance is its prior plus `_weights` times the squares of the rows after the means.
        linear, bands = plain.linear, len(plain.prior)
        weights = np.repeat(np.eye(bands), plain.drifts, axis=1)
        self._whiteners, shared = [], np.empty((0, len(norms)))
        if bands == 2 and not plain.gaps and len(norms) <= _MOST_JOINT:
            shared, scales = _joint(*(w * k for w, k in zip(plain.whiteners, plain.loadings, strict=True)))
            weights = np.hstack([weights, -scales])
        else:
            self._whiteners = [_blocks(w, k) for w, k in zip(plain.whiteners, plain.loadings, strict=True)]
        self._prior, self._linear, self._weights = map(_single, (plain.prior[:, None], linear, weights))
        self._shared, self._drifts = _single(shared), plain.drifts
        self._gaps, self._gap_blocks = None, []
        if gaps := plain.gaps:
            self._gaps = Gaps(gaps.first, GapErrors(*map(_single, gaps.errors)), _single(gaps.drift_weights))
            self._gap_blocks = _blocks(plain.whiteners[-1][gaps.first :, gaps.first :].T, 1.0, upper=True)

    def __call__(self, direction: np.ndarray, height: np.ndarray, features: np.ndarray) -> Prediction:
        count, total = len(self._points), len(height)
        mean, variance = (np.empty((rows, total), "float32") for rows in (self._channels, len(self._prior)))
        gap_variance = np.empty_like(mean) if self._gaps else None
        # An odd multiple of the vector width keeps the rows from competing for the same cache lines.
        step = min(max(_STEP_PAIRS // count // 32 * 32, 1024), 8192) + 16
        heights = self._linear.shape[1], count * bool(self._whiteners), len(self._linear) + len(self._shared)
        memory = np.empty(sum(heights) * min(step, total), "float32")
        for start in range(0, total, step):
            part = np.s_[start : min(start + step, total)]
            block = memory[: sum(heights) * (part.stop - start)].reshape(sum(heights), -1)
            inputs, whitened, linear = np.split(block, np.cumsum(heights[:-1]))
            self._correlate(positions(direction[:, part], height[part], self._stretch), inputs[:count])
            inputs[count:-1], inputs[-1] = features[:, part], 1
            np.matmul(self._linear, inputs, out=linear[: len(self._linear)])
            np.matmul(self._shared, inputs[:count], out=linear[len(self._linear) :])
            mean[:, part] = linear[: self._channels]
            drift_errors = linear[self._channels :]
            last = drift_errors[-self._drifts :].copy() if self._gaps else None
            variance[:, part] = self._prior + self._weights @ np.square(drift_errors, out=drift_errors)
            for band, blocks in enumerate(self._whiteners):
                variance[band, part] -= squares(_product(blocks, inputs, whitened))
            if self._gaps and gap_variance is not None and last is not None:
                trailing = whitened[self._gaps.first :]
                weights = _product(self._gap_blocks, trailing, inputs[: len(trailing)])
                weights += np.matmul(self._gaps.drift_weights, last, out=trailing)
                gap_variance[:, part] = self._gaps.variance(weights)
        return Prediction(mean, variance, gap_variance)

    def _correlate(self, points: np.ndarray, out: np.ndarray) -> None:
        targets = np.ones((5, points.shape[1]))
        targets[:3] = (points - self._origin) / self._unit
        targets[3] = squares(targets[:3])
        capped = (np.sqrt(targets[3].max()) + np.sqrt(self._points[:, 4].max())) ** 2 > self._farthest
        step = _CACHED // targets.shape[1]
        for start in range(0, len(out), step):
            part = out[start : start + step]
            part[:] = self._points[start : start + step] @ targets
            if capped:
                np.minimum(part, self._farthest, out=part)
            self._kernel(part)


def _joint(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A matrix M and weights w, such that |first k|² = w[0] · (M k)² and |second k|² = w[1] · (M k)²."""
    basis, triangle = np.linalg.qr(np.vstack([first, second]))
    shares, rotation = np.linalg.eigh(basis[: len(first)].T @ basis[: len(first)])
    return rotation.T @ triangle, np.array([shares, 1 - shares])


def _single(matrix: np.ndarray) -> np.ndarray:
    """As float32, without the entries too small to matter, whose products would be subnormal."""
    single = matrix.astype("float32", order="C")
    single[np.abs(single) < 1e-18] = 0
    return single


def _blocks(triangle: np.ndarray, scale: np.ndarray | float, upper: bool = False) -> _Blocks:
    """Bands of rows, each with only the columns that are not zero, and those scaled."""
    count = len(triangle)
    height = 32 if count <= 200 else 96 if count <= 1500 else 256
    scale = np.broadcast_to(scale, count)
    blocks = []
    for top, bottom in pairwise(np.linspace(0, count, max(round(count / height), 1) + 1).astype(int)):
        rows, columns = np.s_[top:bottom], np.s_[top:count] if upper else np.s_[0:bottom]
        blocks.append((rows, columns, _single(triangle[rows, columns] * scale[columns])))
    return blocks


def _product(blocks: _Blocks, matrix: np.ndarray, out: np.ndarray) -> np.ndarray:
    for rows, columns, block in blocks:
        np.matmul(block, matrix[columns], out=out[rows])
    return out
