"""Check the points that a caller asks about."""

import numpy as np
from numpy.typing import ArrayLike

from solargrid._errors import InputError

_LIMITS = {"lat": (-90, 90, "degrees"), "lon": (-360, 360, "degrees"), "elevation": (-500, 9000, "metres")}


def checked_points(lat: ArrayLike, lon: ArrayLike, elevation: ArrayLike | None) -> tuple[np.ndarray, ...]:
    """Three float vectors of one length; an elevation that is not given is NaN."""
    given = {"lat": lat, "lon": lon, "elevation": np.nan if elevation is None else elevation}
    vectors = [_vector(name, values) for name, values in given.items()]
    if len(vectors[2]) == 1:
        vectors[2] = np.repeat(vectors[2], len(vectors[0]))
    if len({len(vector) for vector in vectors}) > 1 or not len(vectors[0]):
        sizes = ", ".join(f"{len(vector)} for {name}" for name, vector in zip(given, vectors, strict=True))
        raise InputError(
            f"Give one value of each for every point, and at least one point. There are {sizes}."
        )
    return tuple(vectors)


def _vector(name: str, values: ArrayLike) -> np.ndarray:
    low, high, unit = _LIMITS[name]
    try:
        vector = np.array(values, float, ndmin=1)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers, in {unit}.") from error
    if vector.ndim != 1:
        raise InputError(f"{name} must be one list of points. For a map, use Model.grid.")
    wrong = ~((vector >= low) & (vector <= high)) & ~(np.isnan(vector) & (name == "elevation"))
    if wrong.any():
        index = int(wrong.argmax())
        raise InputError(
            f"{name} of point {index + 1} is {vector[index]:g}. Give {unit} from {low} to {high}."
        )
    return vector
