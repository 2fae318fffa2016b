"""Interpolation weights along one axis.

Each kernel takes positions between two cells, from 0 to 1, and gives the weights of the cells around them.
"""

from collections.abc import Callable

import numpy as np

Kernel = Callable[[np.ndarray], np.ndarray]


def linear(t: np.ndarray) -> np.ndarray:
    """Passes through the cells and never overshoots."""
    return np.stack([1 - t, t], axis=-1)


def cubic(t: np.ndarray) -> np.ndarray:
    """The Catmull-Rom spline: passes through the cells, with a continuous slope."""
    s = 1 - t
    return (
        np.stack([-t * s * s, s * (2 + t * (2 - 3 * t)), t * (2 + s * (2 - 3 * s)), -s * t * t], axis=-1) / 2
    )


def b_spline(t: np.ndarray) -> np.ndarray:
    """The cubic B-spline: smooths the cells, with a continuous curvature and no overshoot."""
    s = 1 - t
    return np.stack([s * s * s, 4 - 3 * t * t * (1 + s), 4 - 3 * s * s * (1 + t), t * t * t], axis=-1) / 6
