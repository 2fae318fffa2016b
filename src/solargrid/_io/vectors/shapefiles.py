"""Shapefiles as they are passed around: zipped with their folder, or without the file of their encoding."""

from __future__ import annotations

import re
import zipfile
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from solargrid._io.archives import Archive
from solargrid._messages import advice, phrase, serious, warn

if TYPE_CHECKING:
    import pandas as pd

_MOST_UNPACKED = 2 * 10**9  # bytes


def gdal_paths(path: Path) -> list[str | Path]:
    """GDAL looks only at the top of a zip, so lead it to each folder of shapefiles, or to each other file."""
    if path.suffix.lower() not in (".zip", ".kmz") or not zipfile.is_zipfile(path):
        return [path]
    archive = Archive(path, _MOST_UNPACKED)
    archive.require_within_limit()
    members = [PurePosixPath(name) for name in archive.members]
    inside = {m.parent for m in members if m.suffix.lower() == ".shp" or m.parent.suffix == ".gdb"}
    inside = inside or {m for m in members if m.suffix.lower() in (".gpkg", ".geojson", ".fgb")}
    root = f"/vsizip/{path.absolute().as_posix()}"
    return [f"{root}/{part}" if part.name else path for part in sorted(inside)] or [path]


def gdal_path(path: Path) -> str | Path:
    """The one place in a file that can hold layers, or else the file itself."""
    return found[0] if len(found := gdal_paths(path)) == 1 else path


def recoded(frame: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Without a .cpg file, text is read as Latin-1. Undo that where it plainly is UTF-8 or Arabic."""
    if path.suffix.lower() not in (".shp", ".zip"):
        return frame
    columns = [name for name in frame if frame[name].dtype.kind == "O" and name != "geometry"]
    found = [*frame.columns, *(text for name in columns for text in frame[name].unique())]
    texts = [text for text in found if isinstance(text, str) and not text.isascii()]
    if not texts or (encoding := _true_encoding(" ".join(texts))) is None:
        return frame
    mended: dict[object, str] = {text: text.encode("latin-1").decode(encoding, "ignore") for text in texts}
    if encoding != "utf-8":
        guessed = phrase(
            "{file} does not state its encoding. "
            "It was read as {encoding}, which gives names such as {name}.",
            file=path.name,
            encoding=encoding,
            name=repr(mended[texts[0]]),
        )
        warn(
            serious(
                "encoding-guessed", guessed, advice("If that is wrong, save it from a GIS as a GeoPackage.")
            )
        )
    cells = {name: frame[name].map(lambda text: mended.get(text, text)) for name in columns}
    return frame.assign(**cells).rename(columns=mended)


def _true_encoding(text: str) -> str | None:
    if max(text) > "\xff":
        return None
    # A field of fixed width may end in half a letter.
    as_utf8 = text.encode("latin-1").decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8"
    # In Latin scripts accented letters stand among plain ones; Arabic words consist of nothing else.
    words = [word for word in re.findall("[A-Za-z\x80-\xff]{2,}", text) if not word.isascii()]
    whole = sum(bool(re.fullmatch("[\x80-\xff]{3,}", word)) for word in words)
    return "cp1256" if whole > len(words) / 2 else None
