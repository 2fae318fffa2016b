"""Latitudes and longitudes: decimal, or degrees, minutes and seconds with a hemisphere."""

import re
from numbers import Real
from typing import Any

import numpy as np

from solargrid._tables.common.cells import Cells
from solargrid._tables.common.context import Context
from solargrid._tables.values.numbers import CellError, is_blank, without_sentinels
from solargrid._tables.words.meanings import Meaning
from solargrid._tables.words.text import column_option, fold, quoted

_SIDES = {
    ("lat", 1): "n north nord norte ش شمال شمالا شمالي",
    ("lat", -1): "s south sud sur sul ج جنوب جنوبا جنوبي",
    ("lon", 1): "e east est este leste ق شرق شرقا شرقي",
    ("lon", -1): "w west ouest oeste غ غرب غربا غربي",
}
HEMISPHERES = {word: side for side, words in _SIDES.items() for word in words.split()}
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_GAP = r"(?:[ °'\":|-]|deg|min|[dmo]|درجه|دقيقه)"
_ANGLE = re.compile(rf"([-+]?) ?{_PART}(?:{_GAP}+{_PART})?(?:{_GAP}+{_PART})?(?:{_GAP}|sec|ثانيه)*(?<!-)")
_WORD = "|".join(sorted(HEMISPHERES, key=len, reverse=True))
_SIDE = re.compile(rf"^({_WORD})(?![^\W\d_])[ |]*|(?<![^\W\d_])({_WORD})\.?$")
# What people type for want of the degree sign and the prime: a raised zero, and two Arabic vowel signs.
_MARKS = str.maketrans("⁰\u0652\u064e", "°°'")
_EXAMPLE = "Write it as 15.333 or as 15°20'N."


def angles(cells: Cells, found: Meaning, header: str, origins: np.ndarray, context: Context) -> np.ndarray:
    """A column in degrees north or east; longitudes from -180 to 180."""
    if cells.codes is None and found == Meaning(found.variable):
        values = cells.values.astype(float)
    else:
        cells = cells.coded()
        values = np.full(len(cells.values), np.nan)
        for i, value in enumerate(cells.values):
            try:
                values[i] = np.nan if is_blank(value, context) else angle(value, found, header)
            except CellError as error:
                raise context.error(origins[cells.first(i)], header, f"{quoted(value)} {error}") from None
    values = without_sentinels(values, found.variable, context)
    limit = 90 if found.variable == "lat" else 360
    if (outside := np.abs(values) > limit).any():
        row = cells.first(int(outside.argmax()))
        raise context.error(origins[row], header, _outside(cells.at(row), found.variable, header))
    if found.variable == "lon":
        values[values > 180] -= 360
        values[values < -180] += 360
    return cells.spread(values)


def _outside(value: Any, variable: str, header: str) -> str:
    axis, name = ("y", "latitude") if variable == "lat" else ("x", "longitude")
    return (
        f"{quoted(value)} is not a {name} in degrees. Are latitude and longitude swapped? If 3237 stands for "
        f"32°37', add {column_option(header, f'{variable}_ddmm')}. For projected "
        f"coordinates use {column_option(header, axis)}, the same for the other axis, and --table-crs."
    )


def angle(value: Any, found: Meaning, header: str = "") -> float:
    """
    >>> angle("12°30′S", Meaning("lat")), angle("51|42|00|E", Meaning("lon"))
    (-12.5, 51.7)
    """
    text = (
        f"{value:.12f}"
        if isinstance(value, Real) and not isinstance(value, bool)
        else fold(str(value).translate(_MARKS))
    )
    text = re.sub(r"(?<=\d)/(\d+)/(\d+)/?", r"|\1|\2|", text)  # a single slash is Persian's decimal mark
    text, side = _hemisphere(re.sub("[,٫/]", ".", text), found.variable)
    if re.fullmatch(r"[-+]?[\d.]+e[-+]?\d+|-?inf", text) and text.count(".") < 2:
        return float(text) * (side or found.scale)
    parts = _ANGLE.fullmatch(_unpacked(text, found) if found.unit == "ddmm" else _degrees_first(text))
    if not parts:
        raise CellError(f"is not a coordinate. {_EXAMPLE}")
    sign, *fields = (group for group in parts.groups() if group is not None)
    if "|" in text:  # a form's fields are filled with zeros: 35|10.5|00
        fields = fields[: 1 + max((i for i, field in enumerate(fields) if float(field)), default=0)]
    if any("." in field for field in fields[:-1]) or any(float(field) > 60 for field in fields[1:]):
        raise CellError(f"has impossible minutes or seconds. {_EXAMPLE}")
    degrees = sum(float(field) / 60**place for place, field in enumerate(fields))
    if re.search(r"°\.\d|^[^ °]*\.\d+ ?'", text) and found.unit != "ddmm":  # 32°.37 or 32.37'
        raise CellError(f"could be decimal degrees, or degrees and minutes. {_EXAMPLE}")
    if found.unit == "dms" and len(fields) == 1 and degrees % 1:
        raise CellError(
            f"could be decimal degrees, or degrees and minutes. {_EXAMPLE} "
            f"Or add {column_option(header, found.variable)} if it is decimal, ={found.variable}_ddmm if not."
        )
    if sign == "-" and (side > 0 or (not side and found.scale < 0)):
        raise CellError("has both a minus sign and a hemisphere. Keep only one of them.")
    return -degrees if sign == "-" else degrees * (side or found.scale)


def _unpacked(text: str, found: Meaning) -> str:
    """Degrees, minutes and perhaps seconds that are written as one number: 32.37, 3237 or 323730."""
    if dotted := re.fullmatch(r"([-+]?\d{1,3})\.(\d*)", text):
        digits = dotted[2].ljust(4, "0")
        return f"{dotted[1]} {digits[:2]} {digits[2:4]}.{digits[4:]}"
    if not (packed := re.fullmatch(r"([-+]?)(\d{3,7})(\.\d*)?", text)):
        return text
    sign, digits, decimals = packed.groups(default="")
    if len(digits) == 5 and found.variable == "lon" and int(digits) <= 18000:
        raise CellError(f"could have three digits of degrees, or only one. {_EXAMPLE}")
    fields = [digits[:-2], digits[-2:]] if len(digits) < 5 else [digits[:-4], digits[-4:-2], digits[-2:]]
    return sign + " ".join(fields) + decimals


def _degrees_first(text: str) -> str:
    """Typed from right to left, 32°37' is often stored as 37' 32°."""
    fields = re.findall(r"([\d.]+) ?(°|''|['\"]|)", text)
    marks = "".join('"' if mark == "''" else mark or " " for _, mark in fields)
    if marks in ("'°", "\"'°") and text[0].isdigit():
        return " ".join(number for number, _ in reversed(fields))
    if "°" in marks[1:] or marks[:2] == '°"' or marks[:1] == '"':
        raise CellError(f"has its degrees, minutes and seconds out of order. {_EXAMPLE}")
    return text


def _hemisphere(text: str, variable: str) -> tuple[str, int]:
    # In 15d20m30s the last letter stands for seconds.
    text = re.sub(r"(?<=\dm)( ?[\d.]+)s", r"\1 ", text).strip()
    if variable == "lon":  # O is west in French, Spanish and Portuguese; but 45o is 45 degrees
        text = re.sub(r"(?<=[°'\" |])o$|(?<=\.\d)o$|(?<=\.\d\d)o$", "w", text)
    found = _SIDE.search(text)
    if not found:
        return text, 0
    axis, side = HEMISPHERES[found[1] or found[2]]
    if axis != variable:
        name = "latitude" if axis == "lat" else "longitude"
        raise CellError(f"is a {name}. Are the headers of latitude and longitude swapped?")
    return (text[: found.start()] + text[found.end() :]).strip(), side
