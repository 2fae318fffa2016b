"""Whether a user's raster reaches the places at which it is needed."""

import numpy as np
from numpy.typing import ArrayLike

from solargrid._errors import InputError
from solargrid._fields.sampling.field import Field, points
from solargrid._fields.sea import sea_field
from solargrid._messages import COMMAND_LINE, Phrase, phrase, serious, warn

_PLACES = {
    "the region": phrase("the region"),
    "the stations": phrase("the stations"),
    "the points": phrase("the points"),
}


def require_cover(field: Field, lat: ArrayLike, lon: ArrayLike, what: str | Phrase) -> None:
    """Refuse a field that misses any of the points, or has only gaps at all those on land.

    ``what`` names the points, as in "the region" or "the stations".
    """
    lat, lon = points(lat, lon)
    what = what if isinstance(what, Phrase) else _PLACES.get(what, phrase("{text}", text=what))
    say = COMMAND_LINE.say
    remedy = "Give a raster that covers them, map a smaller region, or leave the raster out."
    if (missed := ~field.covers(lat, lon)).any():
        extent = "does not cover" if missed.all() else "covers only part of"
        raise InputError(
            f"{field.name} {extent} {say(what)}: it misses {say(_places(lat[missed], lon[missed]))}. {remedy}"
        )
    if not (gaps := ~field.has_data(lat, lon)).any():
        return
    inland = sea_field().sample(lat, lon)[0] < 0.1
    if not (gaps := gaps & inland).any():
        return
    places = _places(lat[gaps], lon[gaps])
    if gaps.sum() == inland.sum() > len(lat) / 2:
        raise InputError(
            f"{field.name} has no data for {say(places)}, so it does not cover {say(what)}. {remedy}"
        )
    if gaps.sum() > 0.1 * inland.sum():
        problem = phrase(
            "{grid} has no data for {places}: {share:.0%} of {area}, coasts aside.",
            grid=field.label,
            places=places,
            share=gaps.sum() / inland.sum(),
            area=what,
        )
        warn(serious("grid-gaps", problem, phrase("The gaps are filled.")))


def _places(lat: np.ndarray, lon: np.ndarray) -> Phrase:
    return phrase("places at latitude {lat}, longitude {lon}", lat=_span(lat), lon=_span(lon))


def _span(values: np.ndarray) -> Phrase:
    low, high = values.min(), values.max()
    if f"{low:.2f}" == f"{high:.2f}":
        return phrase("{degrees:.2f}°", degrees=low)
    return phrase("{low:.2f}° to {high:.2f}°", low=low, high=high)
