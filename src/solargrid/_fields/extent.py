"""Whether a user's raster reaches the places at which it is needed."""

import numpy as np
from numpy.typing import ArrayLike

from solargrid._errors import InputError, warn
from solargrid._fields.sampling.field import Field, points
from solargrid._fields.sea import sea_field


def require_cover(field: Field, lat: ArrayLike, lon: ArrayLike, what: str) -> None:
    """Refuse a field that misses any of the points, or has only gaps at all those on land.

    ``what`` names the points, as in "the region" or "the stations".
    """
    lat, lon = points(lat, lon)
    remedy = "Give a raster that covers them, map a smaller region, or leave the raster out."
    if (missed := ~field.covers(lat, lon)).any():
        extent = "does not cover" if missed.all() else "covers only part of"
        raise InputError(
            f"{field.name} {extent} {what}: it misses {_places(lat[missed], lon[missed])}. {remedy}"
        )
    if not (gaps := ~field.has_data(lat, lon)).any():
        return
    inland = sea_field().sample(lat, lon)[0] < 0.1
    if not (gaps := gaps & inland).any():
        return
    problem = f"{field.name} has no data for {_places(lat[gaps], lon[gaps])}"
    if gaps.sum() == inland.sum() > len(lat) / 2:
        raise InputError(f"{problem}, so it does not cover {what}. {remedy}")
    if gaps.sum() > 0.1 * inland.sum():
        warn(f"{problem}: {gaps.sum() / inland.sum():.0%} of {what}, coasts aside. The gaps are filled.")


def _places(lat: np.ndarray, lon: np.ndarray) -> str:
    def span(values: np.ndarray) -> str:
        return " to ".join(dict.fromkeys(f"{value:.2f}°" for value in (values.min(), values.max())))

    return f"places at latitude {span(lat)}, longitude {span(lon)}"
