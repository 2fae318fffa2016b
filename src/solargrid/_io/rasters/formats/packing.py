"""From stored numbers to values: scale, offset and the marks for no data."""

from dataclasses import dataclass

import numpy as np

# Marks that files use without declaring them.
_USUAL_MARKS = (-999, -999.9, -9999, -9999.9, -99999, -999999, -32767, -32768, 32767, 65535)
# Fill values such as 1e20, 9.97e36 and -3.4e38, however they were rounded, and the ends of 32-bit integers.
_HUGE = 2e9


@dataclass(frozen=True)
class Packing:
    scale: float | np.ndarray = 1.0  # one number, or one for each layer
    offset: float | np.ndarray = 0.0
    marks: tuple[float, ...] = ()
    valid: tuple[float, float] = (-np.inf, np.inf)  # of the stored numbers

    def unpack(self, stored: np.ndarray, layers: slice) -> np.ndarray:
        scale, offset = (
            np.asarray(a)[layers, None, None] if np.ndim(a) else a for a in (self.scale, self.offset)
        )
        with np.errstate(over="ignore", invalid="ignore"):
            plain = np.all(scale == 1) and np.all(offset == 0)
            values = (stored if plain else stored * np.float64(scale) + offset).astype(np.float32)
            values[self._missing(stored)] = np.nan
        return values

    def _missing(self, stored: np.ndarray) -> np.ndarray:
        marks, (low, high) = self.marks, self.valid
        # Integers packed with an offset use their whole range, so -9999 can be a real value.
        if stored.dtype.kind == "f" or not np.any(self.offset):
            marks, low, high = marks + _USUAL_MARKS, max(low, -_HUGE), min(high, _HUGE)
        missing = (stored < low) | (stored > high)
        least, most = np.fmin.reduce(stored, None), np.fmax.reduce(stored, None)
        for mark in marks:
            # A mark declared in double precision must match its single-precision copy.
            mark = stored.dtype.type(mark) if stored.dtype.kind == "f" else mark
            if least <= mark <= most:
                missing |= stored == mark
        return missing
