"""Open whatever the user gave, telling formats apart by their content."""

import io
import json
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

import pandas as pd

from solargrid._errors import InputError, SolargridError
from solargrid._io.archives import Archive, is_archive, is_clutter
from solargrid._tables.common import limits
from solargrid._tables.common.context import Context
from solargrid._tables.common.sheet import PLAIN, Sheet
from solargrid._tables.files.decoding import open_text
from solargrid._tables.files.delimited import read_delimited
from solargrid._tables.files.frames import frame_sheet, read_layers
from solargrid._tables.files.netcdf import read_netcdf
from solargrid._tables.files.workbook import read_workbook
from solargrid._tables.publishers import JSON
from solargrid._types import TableSource

_STARTS = {
    b"PK\x03\x04": "zip",
    b"CDF\x01": "NetCDF",
    b"CDF\x02": "NetCDF",
    b"CDF\x05": "NetCDF",
    b"\x89HDF": "NetCDF",
    b"SQLite format 3": "point layer",
    b"\x00\x00\x27\x0a": "point layer",
    b"{": "point layer",
    b"[{": "point layer",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"%PDF": "a PDF document",
    b"II*\x00": "a raster",
    b"MM\x00*": "a raster",
    b"<?xml": "an XML document",
    b"<!": "a web page",
    **dict.fromkeys((b"<html", b"<HTML", b"<table", b"<TABLE"), "a web page"),  # some are named .xls
}


def sheets(source: TableSource, context: Context, *, asked: list[str]) -> Iterator[Sheet]:
    """The tables in a path, a DataFrame or a list of them. The faults of any are kept in the context."""
    items = list(source) if isinstance(source, list | tuple) else [source]
    if not items:
        raise InputError("No table was given. Name at least one file.")
    for number, item in enumerate(items, 1):
        if isinstance(item, pd.DataFrame):
            name, context.format, read = (
                "the DataFrame" if len(items) == 1 else f"DataFrame {number}",
                PLAIN,
                [],
            )
            with context.attempt(name):
                read.append(frame_sheet(item, name, context))
            yield from read
        elif isinstance(item, str | os.PathLike):
            for path in _files(Path(item).expanduser()):
                context.paths[path] = None
                yield from _sheets_in(path, path.name, context, asked)
        else:
            raise InputError(f"A table must be a path or a DataFrame, not {type(item).__name__}.")


def _files(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError(f"{path} was not found. Check the path.")
    found = (file for file in path.rglob("*") if _may_be_table(file.relative_to(path).as_posix()))
    files = list(islice(filter(Path.is_file, found), limits.MAX_FILES + 1))
    if not 0 < len(files) <= limits.MAX_FILES:
        problem = f"more than the limit of {limits.MAX_FILES:,} files" if files else "no table"
        raise InputError(f"The folder {path} holds {problem}. Name the files that you need.")
    return sorted(files)


def _may_be_table(name: str) -> bool:
    """A shapefile's companions are read with it."""
    return not is_clutter(name) and not name.lower().endswith((".shx", ".dbf", ".prj", ".cpg"))


def _sheets_in(path: Path, name: str, context: Context, asked: list[str]) -> Iterator[Sheet]:
    read: list[Sheet] = []
    archive = None
    with context.attempt(name), _explaining(path, name, "table"):
        if (kind := _kind(path)) == "zip":
            archive = Archive(path, limits.MAX_BYTES)
        else:
            with _explaining(path, name, kind):
                read = _read_kind(kind, path, name, context, asked)
    yield from read
    if archive:
        with archive:
            yield from _sheets_in_archive(archive, context, asked)


def _sheets_in_archive(archive: Archive, context: Context, asked: list[str]) -> Iterator[Sheet]:
    members = [member for member in archive.members if _may_be_table(member)]
    if not members:
        raise InputError(f"{archive.name} holds no table. Check that it is the right file.")
    limits.check_bytes(archive.name, sum(map(archive.size, members)))
    for member in members:
        if is_archive(path := archive.unpack(member)):
            yield from _sheets_in_archive(archive.inner(member), context, asked)
        else:
            yield from _sheets_in(path, archive.label(member), context, asked)


@contextmanager
def _explaining(path: Path, name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (SolargridError, Warning, KeyboardInterrupt, SystemExit):
        raise
    except PermissionError:
        raise InputError(
            f"{path} cannot be opened. Close it in other programs, and check its permissions."
        ) from None
    # Each library has its own exceptions for a damaged file. Those written in Rust are no `Exception`.
    except BaseException as error:
        what = "an xlsx, xls or ods workbook" if kind == "workbook" else f"a {kind} file"
        raise InputError(
            f"{name} cannot be read as {what} ({str(error) or type(error).__name__}). It may be damaged or "
            "cut short, or have a password: fetch or save it again, as CSV if you can."
        ) from error


def _kind(path: Path) -> str:
    with path.open("rb") as stream:
        head = stream.read(4096).removeprefix(b"\xef\xbb\xbf").lstrip()
    kind = next((kind for start, kind in _STARTS.items() if head.startswith(start)), "text")
    if head[:1] in (b"{", b"[") and b"FeatureCollection" not in head and any(key in head for key in JSON):
        return "JSON"
    if kind == "zip":
        if not is_archive(path):
            return "workbook"
        with zipfile.ZipFile(path) as archive:
            return "point layer" if any(n.lower().endswith(".shp") for n in archive.namelist()) else "zip"
    return kind


def _read_kind(kind: str, path: Path, name: str, context: Context, asked: list[str]) -> list[Sheet]:
    stem, context.format = Path(path.name.removesuffix(".gz")).stem, PLAIN
    match kind:
        case "text":
            with open_text(path, context) as stream:
                return [read_delimited(name, stem, stream, context)]
        case "JSON":
            limits.check_bytes(name, path.stat().st_size, slow=True)
            text = path.read_bytes()
            as_csv = next(rewrite for key, rewrite in JSON.items() if key in text[:4096])
            return [read_delimited(name, stem, io.StringIO(as_csv(json.loads(text))), context)]
        case "workbook":
            return read_workbook(path, name, context, asked)
        case "point layer":
            return read_layers(path, context, asked)
        case "NetCDF":
            return [read_netcdf(path, context)]
    raise InputError(f"{name} is {kind}. Open it and save the table as CSV or xlsx.")


def is_workbook(path: Path) -> bool:
    return _kind(path) == "workbook"
