"""Open whatever the user gave, telling formats apart by their content."""

import os
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from solargrid._errors import InputError, SolargridError
from solargrid._tables.common.cells import Sheet
from solargrid._tables.common.context import Context
from solargrid._tables.files.decoding import open_text
from solargrid._tables.files.delimited import read_delimited
from solargrid._tables.files.frames import frame_sheet, read_layers
from solargrid._tables.files.netcdf import read_netcdf
from solargrid._tables.files.workbook import read_workbook
from solargrid._tables.publishers.epw import read_epw

_STARTS = {
    b"PK\x03\x04": "zip",
    b"CDF\x01": "NetCDF",
    b"CDF\x02": "NetCDF",
    b"CDF\x05": "NetCDF",
    b"\x89HDF": "NetCDF",
    b"SQLite format 3": "point layer",
    b"\x00\x00\x27\x0a": "point layer",
    b"{": "point layer",
    b"LOCATION,": "EPW",
    b"\xd0\xcf\x11\xe0": "an old (xls) or password-protected workbook",
    b"%PDF": "a PDF document",
    b"II*\x00": "a raster",
    b"MM\x00*": "a raster",
    b"<!DOCTYPE": "a web page",
    b"<html": "a web page",
    b"<?xml": "an XML document",
}


def sheets(source: Any, context: Context, *, sheet: str | None) -> Iterator[Sheet]:
    """The tables in a path, a DataFrame or a list of them."""
    items = list(source) if isinstance(source, list | tuple) else [source]
    if not items:
        raise InputError("No table was given. Name at least one file.")
    for number, item in enumerate(items, 1):
        if isinstance(item, pd.DataFrame):
            yield frame_sheet(item, "the DataFrame" if len(items) == 1 else f"DataFrame {number}", context)
        elif isinstance(item, str | os.PathLike):
            yield from _read_file(Path(item).expanduser(), context, sheet)
        else:
            raise InputError(f"A table must be a path or a DataFrame, not {type(item).__name__}.")


def _read_file(path: Path, context: Context, sheet: str | None) -> list[Sheet]:
    kind = "table"
    try:
        if not path.is_file():
            problem = (
                "is a folder. Name the files in it" if path.is_dir() else "was not found. Check the path"
            )
            raise InputError(f"{path} {problem}.")
        context.paths += [] if path in context.paths else [path]
        kind = _kind(path)
        return _read_kind(kind, path, context, sheet)
    except (SolargridError, Warning):
        raise
    except PermissionError:
        raise InputError(
            f"{path} cannot be opened. Close it in other programs, and check its permissions."
        ) from None
    # Each library has its own exceptions for a damaged file, and few of them document which.
    except Exception as error:
        raise InputError(
            f"{path.name} cannot be read as a {kind} file ({str(error) or type(error).__name__}). "
            "It may be damaged or cut short: fetch or save it again, as CSV if you can."
        ) from error


def _kind(path: Path) -> str:
    with path.open("rb") as stream:
        head = stream.read(4096).removeprefix(b"\xef\xbb\xbf").lstrip()
    kind = next((kind for start, kind in _STARTS.items() if head.startswith(start)), "text")
    if kind == "EPW" and b"DESIGN CONDITIONS" not in head:
        return "text"
    if kind == "zip":
        with zipfile.ZipFile(path) as archive:
            names = [name.lower() for name in archive.namelist()]
        if any(name.endswith(".shp") for name in names):
            return "point layer"
        return "workbook" if "xl/workbook.xml" in names else "a zip archive, or a workbook that is not xlsx"
    return kind


def _read_kind(kind: str, path: Path, context: Context, sheet: str | None) -> list[Sheet]:
    name = Path(path.name.removesuffix(".gz")).stem
    match kind:
        case "text":
            return [Sheet(path.name, name, read_delimited(path, context))]
        case "workbook":
            return read_workbook(path, context, sheet)
        case "point layer":
            return read_layers(path, context, sheet)
        case "NetCDF":
            return [read_netcdf(path, context)]
        case "EPW":
            with open_text(path, context) as stream:
                return [Sheet(path.name, name, [read_epw(path.name, stream)])]
    raise InputError(f"{path.name} is {kind}. Open it and save the table as CSV or xlsx.")
