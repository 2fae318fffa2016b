"""From the names of layers to the work of making them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from solargrid._errors import InputError
from solargrid._planning.land.dem import WHICH_DEM
from solargrid._planning.layers.climate import Climate
from solargrid._planning.layers.kinds import pv, seasons, split, terrain, tilt, variability
from solargrid._planning.layers.layer import Asked, Kind, Layer, Places
from solargrid._shade.exposure import WIDTH, Surface
from solargrid._shade.places import Shade
from solargrid.radiation._pv import DEFAULT_LOSSES
from solargrid.radiation._tilt import Tilt

KINDS = {
    "pv": pv.PV,
    "dni": split.DNI,
    "diffuse": split.DIFFUSE,
    "beam": split.BEAM,
    "tilt": tilt.TILT,
    "best-tilt": tilt.BEST_TILT,
    "shaded": terrain.SHADED,
    "slope": terrain.SLOPING,
    "seasons": seasons.QUARTERS,
    "variability": variability.VARIABILITY,
}
_SPELLINGS = {"none": "{0}", "optional": "{0}, {0}=DEGREES", "required": "{0}=DEGREES, {0}=latitude"}
_CHOICES = ", ".join(_SPELLINGS[kind.tilt].format(name) for name, kind in KINDS.items())
_BATCH = 8192  # places at a time, whose months stay in the processor's cache


@dataclass(frozen=True)
class Plan:
    asked: tuple[tuple[str, Asked], ...]

    @classmethod
    def of(cls, names: str | Sequence[str], pv_losses: float | None = None) -> Plan:
        words = (word for name in ([names] if isinstance(names, str) else names) for word in _words(name))
        named = list(dict.fromkeys(map(_parsed, words)))
        counts = Counter(name for name, _ in named)
        losses = _losses(pv_losses, used="pv" in counts)
        if not named:
            raise InputError(f"No layer is named. Choose from {_CHOICES}.")
        return cls(tuple((name, Asked(angle, counts[name] == 1, losses)) for name, angle in named))

    @classmethod
    def with_pv(cls, names: str | Sequence[str], pv_losses: float | None = None) -> Plan:
        """With ``pv`` first, unless it is named."""
        return cls.of(
            names if "pv" in cls.of(names) else ["pv", *([names] if isinstance(names, str) else names)],
            pv_losses,
        )

    def __contains__(self, name: str) -> bool:
        return name in dict(self.asked)

    @property
    def surfaces(self) -> list[Surface]:
        """Those whose shade is used."""
        return list(dict.fromkeys(of(asked) for name, asked in self.asked if (of := KINDS[name].surface)))

    def refuse_without_dem(self) -> None:
        if names := [name for name, _ in self.asked if KINDS[name].needs_dem]:
            raise InputError(f"The layer {names[0]!r} needs a DEM. {WHICH_DEM}")

    def described(self, climate: Climate, *, shaded: bool) -> dict[str, Layer]:
        """The layers at no place: their stems, names and bands."""
        zero, shade = np.zeros(1), Shade(tuple(self.surfaces), np.zeros((1, WIDTH * len(self.surfaces))))
        dark = Places(np.zeros((1, 12)), zero, zero, zero, zero, climate, shade if shaded else None)
        return {stem: layer._replace(values=layer.values[:0]) for stem, layer in self.at(dark).items()}

    def at(self, places: Places) -> dict[str, Layer]:
        """The layers by their stems, with a first axis of places."""
        count, result = len(places.lat), dict[str, Layer]()
        for start in range(0, count, _BATCH):
            span = slice(start, start + _BATCH)
            part = places.part(span)
            for stem, layer in (made for name, asked in self.asked for made in KINDS[name].make(part, asked)):
                if stem not in result:
                    result[stem] = layer._replace(
                        values=np.empty((count, *layer.values.shape[1:]), "float32")
                    )
                result[stem].values[span] = layer.values
        return result


def _words(name: object) -> list[str]:
    words = (word.strip().lower().replace("_", "-") for word in str(name).split(","))
    return [word for word in words if word]


def _parsed(word: str) -> tuple[str, Tilt | None]:
    match = re.fullmatch(r"([a-z-]+)(?:\s*=\s*(latitude|[+-]?\d+(?:\.\d+)?)°?)?", word)
    kind: Kind | None = KINDS.get(match[1]) if match else None
    if not match or not kind or kind.tilt == ("required" if match[2] is None else "none"):
        raise InputError(f"Unknown layer {word!r}. Choose from {_CHOICES}.")
    if match[2] is None or match[2] == "latitude":
        return match[1], "latitude" if match[2] else None
    if not 0 <= float(match[2]) <= 90:
        raise InputError(
            f"Layer {word!r}: a tilt runs from 0 (flat) to 90 (upright). The plane faces the equator in "
            "both hemispheres, so give it without a sign."
        )
    return match[1], abs(float(match[2]))


def _losses(percent: float | None, *, used: bool) -> float:
    if percent is None:
        return DEFAULT_LOSSES
    if not used:
        raise InputError("--pv-losses serves only the layer pv. Add that to --layers.")
    if not isinstance(percent, Real) or not (percent == 0 or 1 <= percent < 100):
        raise InputError(
            f"The PV losses are {percent!r}. Give a percentage, 0 or from 1 to under 100, such as 14."
        )
    return float(percent)
