"""Maps that follow from monthly global radiation: diffuse, beam, tilted planes and seasons."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr

from solargrid._errors import InputError
from solargrid._stations.models.diffuse import diffuse_factor
from solargrid._units import DAYS_IN_MONTH, KWH, MONTH_NAMES, MONTH_WEIGHTS
from solargrid.radiation._tilt import Sky, Tilt

# Calendar quarters, which are within ten days of the Iranian seasons. They go by their months, because
# "winter" would be wrong in one hemisphere.
SEASONS = ("January-March", "April-June", "July-September", "October-December")
_BANDS = {(): (), (12,): ("month",), (4,): ("season",)}
_CHOICES = "diffuse, beam, tilt=DEGREES (such as tilt=30), tilt=latitude, best-tilt or seasons"


class Layer(NamedTuple):
    values: np.ndarray  # (ny, nx) or (bands, ny, nx)
    bands: Sequence[str]
    long_name: str
    is_radiation: bool = True
    unit: str = KWH.label


# Takes the cells that have data, and yields layers whose values are (cells,) or (cells, bands).
_Maker = Callable[[Sky], Iterator[tuple[str, Layer]]]
LayerFunction = Callable[[np.ndarray, np.ndarray], dict[str, Layer]]


def layers(
    atlas: xr.Dataset, names: str | Sequence[str], *, stations: xr.Dataset | None = None
) -> xr.Dataset:
    """Further maps from a monthly atlas, in memory and in kWh/m²/day.

    For an atlas too big for memory, use ``write_atlas(..., layers=names)``.

    Parameters
    ----------
    atlas
        What ``Model.grid`` or ``read_atlas`` returns.
    names
        ``diffuse`` and ``beam`` (on the horizontal), ``tilt=30`` or ``tilt=latitude`` (a plane that faces
        the equator), ``best-tilt`` and ``seasons``.
    stations
        Their measured diffuse radiation calibrates the split. By default, those the atlas was made from.

    Returns
    -------
    ``diffuse_monthly``, ``diffuse_annual``, and likewise ``beam_`` and ``tilt_30_``; ``best_tilt`` in
    degrees with ``best_tilt_annual``; ``ghi_seasonal`` by calendar quarter.
    """
    from solargrid._planning.maps import Maps

    maps = Maps(atlas)
    derive = layer_function(names, maps.context.stations if stations is None and maps.context else stations)
    maps.require_months("A layer")
    variables: dict[str, tuple[tuple[str, ...], np.ndarray, dict[str, str]]] = {}
    for window, (ghi,) in maps.tiles(["ghi"]):
        for key, layer in derive(ghi, maps.grid.lonlat(window)[1]).items():
            if key not in variables:
                bands = layer.values.shape[:-2]
                attrs = {"long_name": layer.long_name, "units": KWH.cf if layer.is_radiation else layer.unit}
                variables[key] = (
                    (*_BANDS[bands], "y", "x"),
                    np.empty(bands + maps.grid.shape, "float32"),
                    attrs,
                )
            variables[key][1][..., window[0], window[1]] = layer.values
    result = maps.dataset(variables)
    labels = {"month": atlas["month"].variable, "season": ("season", list(SEASONS), {"long_name": "Season"})}
    return result.assign_coords({name: labels[name] for name in labels if name in result.dims})


def layer_function(names: Sequence[str], stations: xr.Dataset | None) -> LayerFunction:
    """A function from ``ghi`` (12, ny, nx) and ``lat`` (ny, nx) to the named layers, by file stem."""
    words = [word for name in ([names] if isinstance(names, str) else names) for word in _words(name)]
    if not words:
        raise InputError(f"No layer is named. Choose from {_CHOICES}.")
    return partial(_derive, [_maker(word) for word in dict.fromkeys(words)], diffuse_factor(stations))


def _words(name: object) -> list[str]:
    words = (word.strip().lower().replace("_", "-") for word in str(name).split(","))
    return [word for word in words if word]


def _maker(word: str) -> _Maker:
    plain = {"diffuse": _diffuse, "beam": _beam, "best-tilt": _best_tilt, "seasons": _seasons}
    if word in plain:
        return plain[word]
    match = re.fullmatch(r"tilt\s*=\s*(latitude|[+-]?\d+(?:\.\d+)?)°?", word)
    if not match:
        raise InputError(f"Unknown layer {word!r}. Choose from {_CHOICES}.")
    if match[1] == "latitude":
        return partial(_tilted, "latitude")
    if not 0 <= float(match[1]) <= 90:
        raise InputError(
            f"Layer {word!r}: a tilt runs from 0 (flat) to 90 (upright). The plane faces the equator in "
            "both hemispheres, so give it without a sign."
        )
    return partial(_tilted, abs(float(match[1])))


def _derive(makers: list[_Maker], factor: float, ghi: np.ndarray, lat: np.ndarray) -> dict[str, Layer]:
    known = np.isfinite(ghi).all(axis=0) & np.isfinite(lat)
    sky = Sky(np.moveaxis(ghi, 0, -1)[known], lat[known], diffuse_factor=factor)
    result = {}
    for key, layer in (pair for make in makers for pair in make(sky)):
        values = np.full(layer.values.shape[1:] + known.shape, np.nan, "float32")
        np.moveaxis(values, range(-known.ndim, 0), range(known.ndim))[known] = layer.values
        result[key] = layer._replace(values=values)
    return result


def _monthly_and_annual(stem: str, values: np.ndarray, what: str) -> Iterator[tuple[str, Layer]]:
    yield f"{stem}_monthly", Layer(values, MONTH_NAMES, f"Monthly mean {what}")
    yield f"{stem}_annual", Layer(values @ MONTH_WEIGHTS, [f"Annual mean {what}"], f"Annual mean {what}")


def _diffuse(sky: Sky) -> Iterator[tuple[str, Layer]]:
    return _monthly_and_annual("diffuse", sky.diffuse, "diffuse horizontal irradiation")


def _beam(sky: Sky) -> Iterator[tuple[str, Layer]]:
    return _monthly_and_annual("beam", sky.beam, "beam horizontal irradiation")


def _tilted(tilt: Tilt, sky: Sky) -> Iterator[tuple[str, Layer]]:
    label, words = (tilt, "by the latitude") if isinstance(tilt, str) else (f"{tilt:g}", f"{tilt:g} degrees")
    what = f"irradiation on an equator-facing plane tilted {words}"
    return _monthly_and_annual(f"tilt_{label.replace('.', '_')}", sky.tilted(tilt), what)


def _best_tilt(sky: Sky) -> Iterator[tuple[str, Layer]]:
    tilt, irradiation = sky.best_tilt()
    title = "Best fixed tilt of an equator-facing plane"
    yield "best_tilt", Layer(tilt, [title], title, is_radiation=False, unit="degree")
    title = "Annual mean irradiation on an equator-facing plane at the best tilt"
    yield "best_tilt_annual", Layer(irradiation, [title], title)


def _seasons(sky: Sky) -> Iterator[tuple[str, Layer]]:
    days = DAYS_IN_MONTH.reshape(4, 3)
    means = np.einsum("nsm,sm->ns", sky.ghi.reshape(-1, 4, 3), days / days.sum(axis=1, keepdims=True))
    yield "ghi_seasonal", Layer(means, SEASONS, "Seasonal mean global horizontal irradiation")
