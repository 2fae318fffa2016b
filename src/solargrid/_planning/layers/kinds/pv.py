"""``pv`` and ``pv=DEGREES``: the yield of fixed modules that face the equator."""

from functools import partial

from solargrid._planning.layers.layer import Asked, Kind, Layers, Places
from solargrid._shade.exposure import Surface
from solargrid.radiation._pv import pv_yield

UNIT = "kWh/kWp/day"
# Yield per unit of GHI differs by about this much from the Global Solar Atlas's, country by country.
_OWN_ERROR = 0.03


def _surface(asked: Asked) -> Surface:
    """The share of light that terrain takes hardly depends on the tilt, so one near the best will do."""
    return Surface("latitude" if asked.tilt is None else asked.tilt)


def _pv(places: Places, asked: Asked) -> Layers:
    sky, best = places.sky, asked.tilt is None
    monthly = partial(
        pv_yield,
        tilt=sky.best_tilt()[0] if asked.tilt is None else sky.degrees(asked.tilt),
        air=places.climate.air(places.lat, places.lon, places.metres),
        metres=places.metres,
        losses=asked.losses,
        terrain=places.shade and places.shade.on(_surface(asked)),
    )
    what = (
        f"PV yield of modules {'at the best tilt' if best else asked.tilted}, with {asked.losses:g} % system "
        f"losses, {'under the shade of the terrain' if places.shade else 'on open ground'}"
    )
    stem = "pvout" if best or asked.alone else f"pvout_{asked.label}"
    return places.with_error(stem, what, monthly, _OWN_ERROR, UNIT)


PV = Kind(_pv, "optional", _surface)
