"""What a kind of layer is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, NamedTuple

import numpy as np

from solargrid._planning.layers.climate import Climate
from solargrid._shade.exposure import Surface
from solargrid._shade.places import Shade
from solargrid._units import KWH, MONTH_NAMES, MONTH_WEIGHTS
from solargrid.radiation._beam import ratio
from solargrid.radiation._tilt import Sky, Tilt

# Calendar quarters, which are within ten days of the Iranian seasons. They go by their months, because
# "winter" would be wrong in one hemisphere.
SEASONS = ("January-March", "April-June", "July-September", "October-December")
_NUDGE = 0.01


class Layer(NamedTuple):
    """A kind gives values as (places,) or (places, bands). On a map they are (y, x) or (bands, y, x)."""

    values: np.ndarray
    long_name: str
    unit: str = KWH.label
    bands: Sequence[str] = ()

    @property
    def is_radiation(self) -> bool:
        return self.unit == KWH.label

    @property
    def dims(self) -> tuple[str, ...]:
        return (*{0: (), 12: ("month",), 4: ("season",)}[len(self.bands)], "y", "x")

    @property
    def attrs(self) -> dict[str, str]:
        return {"long_name": self.long_name, "units": KWH.cf if self.is_radiation else self.unit}


Layers = Iterator[tuple[str, Layer]]  # by the stem of the file


@dataclass(frozen=True)
class Places:
    """Some cells of a map, or sites. All have radiation."""

    ghi: np.ndarray  # (n, 12)
    ghi_annual_stderr: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    metres: np.ndarray
    climate: Climate
    shade: Shade | None

    @cached_property
    def haze(self) -> np.ndarray:
        return self.climate.split.haze(self.lat, self.lon)

    @cached_property
    def sky(self) -> Sky:
        return self._sky(self.ghi)

    @cached_property
    def brighter_sky(self) -> Sky:
        """With a little more global radiation, to see how a result answers it."""
        return self._sky(self.ghi * (1 + _NUDGE))

    def _sky(self, ghi: np.ndarray) -> Sky:
        return Sky(ghi, self.lat, partial(self.climate.split.diffuse_share, haze=self.haze))

    def part(self, span: slice) -> Places:
        ghi, error, lat, lon = self.ghi[span], self.ghi_annual_stderr[span], self.lat[span], self.lon[span]
        return Places(
            ghi, error, lat, lon, self.metres[span], self.climate, self.shade and self.shade.take(span)
        )

    def with_error(
        self,
        stem: str,
        what: str,
        monthly: Callable[[Sky], np.ndarray],
        own_error: float,
        unit: str = KWH.label,
    ) -> Layers:
        """The months, the year and its error: the map's, carried through, and the model's own share."""
        values = monthly(self.sky)
        annual, brighter = values @ MONTH_WEIGHTS, monthly(self.brighter_sky) @ MONTH_WEIGHTS
        carried = (brighter - annual) / _NUDGE * ratio(self.ghi_annual_stderr, self.ghi @ MONTH_WEIGHTS)
        yield from monthly_and_annual(stem, values, what, unit)
        error = np.hypot(carried, own_error * annual)
        yield f"{stem}_annual_stderr", Layer(error, f"Standard error of annual mean {what}", unit)


class Asked(NamedTuple):
    """One layer as the user named it."""

    tilt: Tilt | None
    alone: bool  # no other of its kind is asked for
    losses: float  # per cent

    @property
    def label(self) -> str:
        """The tilt, for a file's name."""
        return self.tilt if isinstance(self.tilt, str) else f"{self.tilt:g}".replace(".", "_")

    @property
    def tilted(self) -> str:
        return "tilted by the latitude" if self.tilt == "latitude" else f"tilted {self.tilt:g} degrees"


class Kind(NamedTuple):
    make: Callable[[Places, Asked], Layers]
    tilt: Literal["none", "optional", "required"] = "none"
    surface: Callable[[Asked], Surface] | None = None  # whose shade it uses, if there is a DEM
    needs_dem: bool = False


def monthly_and_annual(stem: str, values: np.ndarray, what: str, unit: str = KWH.label) -> Layers:
    yield f"{stem}_monthly", Layer(values, f"Monthly mean {what}", unit, MONTH_NAMES)
    yield f"{stem}_annual", Layer(values @ MONTH_WEIGHTS, f"Annual mean {what}", unit)
