"""A coordinate that is spread over several columns: degrees, minutes, seconds and hemisphere."""

import numpy as np

from solargrid._tables.account import Account
from solargrid._tables.angles import HEMISPHERES, angles
from solargrid._tables.cells import Block
from solargrid._tables.meanings import Meaning
from solargrid._tables.numbers import numbers
from solargrid._tables.text import column_option, fold, label, plain, quoted

_PARTS = {
    "minutes": {"min", "mins", "minute", "minutes", "m", "'", "دقيقه"},
    "seconds": {"sec", "secs", "second", "seconds", "s", '"', "''", "ثانيه"},
}


def coordinate(block: Block, position: int, found: Meaning, marks: set[str], account: Account) -> np.ndarray:
    header, variables = block.headers[position], account.variables(block.headers)
    values = angles(block.columns[position], found, header, block.rows, account)
    for place, part in enumerate(_PARTS, 1):
        name = f"{found.variable}_{part}"
        i = (
            variables.index(name)
            if name in variables
            else _unnamed(block, position + place, part, values, account)
        )
        if i is None:
            break
        other = block.headers[i] or header
        extra, suffixes = numbers(block.columns[i], name, other, block.rows, marks, account)
        wrong = (extra < 0) | (extra > 60) | ((values % 1 > 0) & (extra > 0) & (place == 1))
        wrong[[row for suffix, row in suffixes.items() if suffix not in _PARTS[part]]] = True
        if wrong.any():
            raise account.error(
                block.rows[wrong.argmax()],
                other,
                f"{quoted(block.columns[i].at(int(wrong.argmax())))} cannot be the {part} of "
                f"{quoted(header)}. Give whole degrees with minutes and seconds up to 60, or decimal degrees "
                "alone.",
            )
        values = values + np.copysign(np.nan_to_num(extra) / 60**place, values)
        if block.headers[i]:
            account.columns[block.headers[i]] = name
    return _signed(block, position, found.variable, values)


def _unnamed(block: Block, i: int, part: str, values: np.ndarray, account: Account) -> int | None:
    """The column after whole degrees, if it is headed "min" alone, or has no header under a merged cell."""
    if i >= len(block.headers) or account.given(block.headers[i]):
        return None
    header = fold(block.headers[i]).strip("(). ")
    merged = not header or header.startswith("unnamed:")  # as pandas calls it
    if not (merged or header in _PARTS[part]) or (part == "minutes" and (values % 1 > 0).any()):
        return None
    if not any(plain(label(value))[:1].isdigit() for value in block.columns[i].values[:100]):
        return None
    if merged:
        account.warn(
            f"{account.labels[-1]}: a column without a header after whole degrees is read as {part}."
        )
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


def check_not_minutes(lat: np.ndarray, lon: np.ndarray, headers: list[str], account: Account) -> None:
    """Tables often print 32°37' as 32.37, which moves a station by up to 40 km. No decimals pass .59 then."""
    hundredths = np.abs(np.r_[lat, lon]) % 1 * 100
    hundredths = np.unique(hundredths[~np.isnan(hundredths)].round(6))
    # Ten different true decimals all stay below .60 less than once in a hundred times.
    if len(hundredths) >= 10 and (hundredths < 60).all() and (hundredths % 1 == 0).all():
        options = (column_option(h, f"{axis}_ddmm") for h, axis in zip(headers, ("lat", "lon"), strict=True))
        account.warn(
            "No coordinate has decimals above .59. They are read as decimal degrees; if 32.37 stands for "
            f"32°37', add {' '.join(options)}."
        )
