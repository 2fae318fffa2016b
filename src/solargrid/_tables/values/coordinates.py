"""A coordinate that is spread over several columns: degrees, minutes, seconds and hemisphere."""

from typing import Any

import numpy as np

from solargrid._errors import InputError
from solargrid._messages import advice, phrase, serious
from solargrid._tables.common.cells import Block
from solargrid._tables.common.context import Context
from solargrid._tables.values.angles import HEMISPHERES, angles
from solargrid._tables.values.numbers import numbers
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import column_choice, fold, label, plain, quoted

_PARTS = {
    "minutes": {"min", "mins", "minute", "minutes", "m", "'", "دقيقه"},
    "seconds": {"sec", "secs", "second", "seconds", "s", '"', "''", "ثانيه"},
}


def coordinate(block: Block, position: int, found: Meaning, marks: set[str], context: Context) -> np.ndarray:
    header, variables = block.headers[position], context.variables(block.headers)
    values = angles(block.columns[position], found, header, block.rows, context)
    for place, part in enumerate(_PARTS, 1):
        name = f"{found.variable}_{part}"
        i = (
            variables.index(name)
            if name in variables
            else _unnamed(block, position + place, part, values, context)
        )
        if i is None:
            break
        other = block.headers[i] or header
        extra, suffixes = numbers(block.columns[i], name, other, block.rows, marks, context)
        wrong = (extra < 0) | (extra > 60) | ((values % 1 > 0) & (extra > 0) & (place == 1))
        wrong[[row for suffix, row in suffixes.items() if suffix not in _PARTS[part]]] = True
        if wrong.any():
            raise context.error(
                block.rows[wrong.argmax()],
                other,
                f"{quoted(block.columns[i].at(int(wrong.argmax())))} cannot be the {part} of "
                f"{quoted(header)}. Give whole degrees with minutes and seconds up to 60, or decimal degrees "
                "alone.",
            )
        values = values + np.copysign(np.nan_to_num(extra) / 60**place, values)
        if block.headers[i]:
            context.columns[block.headers[i]] = name
    return _signed(block, position, found.variable, values)


def _unnamed(block: Block, i: int, part: str, values: np.ndarray, context: Context) -> int | None:
    """The column after whole degrees, if it is headed "min" alone, or has no header under a merged cell."""
    if i >= len(block.headers) or context.given(block.headers[i]):
        return None
    header = fold(block.headers[i]).strip("(). ")
    merged = not header or header.startswith("unnamed:")  # as pandas calls it
    if not (merged or header in _PARTS[part]) or (part == "minutes" and (values % 1 > 0).any()):
        return None
    if not any(plain(label(value))[:1].isdigit() for value in block.columns[i].values[:100]):
        return None
    if merged:
        table = context.labels[-1]
        said = (
            phrase("{table}: a column without a header after whole degrees is read as minutes.", table=table)
            if part == "minutes"
            else phrase(
                "{table}: a column without a header after whole degrees is read as seconds.", table=table
            )
        )
        context.warn(serious("unnamed-minutes", said))
    return i


def _signed(block: Block, position: int, variable: str, values: np.ndarray) -> np.ndarray:
    """With the signs from a nearby column of N and S, or of E and W."""
    for i in sorted(
        range(max(0, position - 1), min(position + 4, len(block.columns))), key=lambda i: i < position
    ):
        cells = block.columns[i]
        if i != position and cells.codes is not None and len(cells.values) <= 8:
            sides = [HEMISPHERES.get(fold(label(value))) for value in cells.values if label(value)]
            if sides and all(side and side[0] == variable for side in sides):
                signs = cells.spread(
                    [HEMISPHERES.get(fold(label(value)), ("", 1))[1] for value in cells.values]
                )
                return np.where(values < 0, values, values * signs)
    return values


def check_not_minutes(lat: np.ndarray, lon: np.ndarray, headers: list[str], context: Context) -> None:
    """Tables often print 32°37' as 32.37, which moves a station by up to 40 km. No decimals pass .59 then."""
    hundredths = np.abs(np.r_[lat, lon]) % 1 * 100
    hundredths = np.unique(hundredths[~np.isnan(hundredths)].round(6))
    # Ten different true decimals all stay below .60 less than once in a hundred times.
    if len(hundredths) >= 10 and (hundredths < 60).all() and (hundredths % 1 == 0).all():
        option = column_choice({headers[0]: "lat_ddmm", headers[1]: "lon_ddmm"})
        context.warn(
            serious(
                "minutes-as-decimals",
                phrase("No coordinate has decimals above .59. They are read as decimal degrees."),
                advice("If 32.37 stands for 32°37', add {option}.", option=option),
            )
        )


def to_degrees(x: np.ndarray, y: np.ndarray, crs: Any) -> tuple[np.ndarray, np.ndarray]:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    except ProjError:
        raise InputError(
            f"Coordinates in the CRS {quoted(crs)} cannot be turned into latitude and longitude. "
            "Give an EPSG code, as in --table-crs EPSG:32639."
        ) from None
