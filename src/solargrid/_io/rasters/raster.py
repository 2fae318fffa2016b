"""A raster that has been opened but not read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import COMMAND_LINE, Phrase, counted, phrase

if TYPE_CHECKING:
    import pyproj

# What a grid is called: the name of a file, or a phrase that can be translated.
Label = str | Phrase

# Values read at once from a long time series.
_SLAB = 4_000_000
# (layers, rows, columns) -> a new float32 array, unpacked, with NaN for no data
Layers = Callable[[slice, slice, slice], np.ndarray]
UNDATED, YEAR = -1, -2  # in place of a month
UNUSED = -1  # in place of a band


@dataclass(frozen=True, eq=False)
class Timing:
    """The time that each layer stands for."""

    months: np.ndarray  # from 0 to 11
    dates: np.ndarray | None = None  # datetime64[s]
    days: np.ndarray | None = None  # the length of its interval


@dataclass(frozen=True, kw_only=True, eq=False)
class Raster:
    label: Label
    x: np.ndarray  # cell centres, rising or falling
    y: np.ndarray
    layers: Layers
    band_of: np.ndarray  # the band into which each layer is averaged
    crs: "pyproj.CRS | None" = None  # None for longitude and latitude
    to_pixel: tuple[float, ...] | None = None  # of a rotated raster, whose x and y count pixels
    cell: tuple[float, float] | None = None  # height and width, which one row or column cannot show
    unit: str = ""
    paths: tuple[Path, ...] = ()  # the user's files
    block: tuple[int, int] = (256, 256)  # a window that is cheap to read
    clean: Callable[[np.ndarray], np.ndarray] | None = None  # applied to layers before they are averaged
    timing: Timing | None = None
    variable: str = ""
    names: tuple[str, ...] = ()  # whatever says what it holds, the most telling first
    file: str = ""  # the name of its file, or of the first
    folder: str = ""  # the path to that file, through any zip
    series: str = ""  # the same in files whose names gave them their months together

    @property
    def name(self) -> str:
        return worded(self.label)

    @property
    def bands(self) -> int:
        return int(self.band_of.max()) + 1

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.y), len(self.x)

    def read(self, rows: slice = slice(None), columns: slice = slice(None)) -> np.ndarray:
        """A window of every band: (bands, rows, columns)."""
        if len(self.band_of) == self.bands:
            values = self._cleaned(slice(None), rows, columns)
            return values if self.bands == 1 else values[np.argsort(self.band_of)]
        shape = self.bands, len(self.y[rows]), len(self.x[columns])
        total, count = np.zeros(shape), np.zeros(shape, np.int32)
        step = max(1, _SLAB // (shape[1] * shape[2]))
        for start in range(0, len(self.band_of), step):
            slab = slice(start, start + step)
            if (self.band_of[slab] == UNUSED).all():
                continue
            for band, layer in zip(self.band_of[slab], self._cleaned(slab, rows, columns), strict=True):
                if band == UNUSED:
                    continue
                known = ~np.isnan(layer)
                total[band] += np.where(known, layer, 0)
                count[band] += known
        with np.errstate(invalid="ignore"):
            return (total / count).astype(np.float32)

    def _cleaned(self, layers: slice, rows: slice, columns: slice) -> np.ndarray:
        values = self.layers(layers, rows, columns)
        return values if self.clean is None else self.clean(values)


# The variables of a file by their keys, each with its other names and the way to open it.
Openers = dict[str, tuple[tuple[str, ...], Callable[[], Raster]]]


def joined(parts: Sequence[Raster]) -> Raster:
    """The first, under a name for them all and with the files of all."""
    first, *others = parts
    if len(others) == 1:
        label = phrase("{first} with {second}", first=first.label, second=others[0].label)
    else:
        label = counted(
            "{first} with {count} more file",
            "{first} with {count} more files",
            len(others),
            first=first.label,
        )
    paths = tuple(dict.fromkeys(path for part in parts for path in part.paths))
    return replace(first, label=label, paths=paths, unit=next((part.unit for part in parts if part.unit), ""))


def not_a_grid(name: str) -> InputError:
    return InputError(
        f"{name} holds no grid with one-dimensional coordinates lat and lon, or x and y with a CRS. "
        "Add them, or regrid it to longitude and latitude."
    )


def worded(label: Label) -> str:
    return label if isinstance(label, str) else COMMAND_LINE.say(label)


def in_memory(label: Label, values: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> Raster:
    """A raster of (bands, lat, lon) values."""
    return Raster(label=label, x=lon, y=lat, layers=partial(_window, values), band_of=np.arange(len(values)))


def _window(values: np.ndarray, *window: slice) -> np.ndarray:
    return values[window].astype(np.float32)
