"""Result tables as CSV, Excel or GeoPackage, in which text stays text."""

import io
import re
from pathlib import Path

import pandas as pd

from solargrid._errors import InputError
from solargrid._types import FilePath

SUFFIXES = (".csv", ".xlsx", ".gpkg")
_FORMULA = re.compile(r"\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_EXCEL_ROWS = 1_048_575


def check_suffix(path: FilePath, allowed: tuple[str, ...] = SUFFIXES) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in allowed:
        raise InputError(
            f"Cannot tell which format {path} should have. End the name in {', '.join(allowed)}."
        )
    return suffix


def write_table(frame: pd.DataFrame, path: FilePath) -> None:
    """Write the columns, without the index, in the format of the extension.

    A GeoPackage takes the frame's geometry, or points from ``lat`` and ``lon``; the others leave it out.
    """
    suffix = check_suffix(Path(path).name)
    if suffix == ".gpkg":
        _write_geopackage(frame, Path(path))
        return
    table = pd.DataFrame(frame.loc[:, [str(dtype) != "geometry" for dtype in frame.dtypes]])
    (_write_csv if suffix == ".csv" else _write_excel)(table, Path(path))


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    table = table.rename(columns=_inert).apply(lambda c: c.map(_inert) if c.dtype.kind == "O" else c)
    text = table.to_csv(index=False, lineterminator="\n")
    # Without a byte-order mark Excel garbles Arabic and Persian; plain ASCII is better off without one.
    path.write_text(text, encoding="ascii" if text.isascii() else "utf-8-sig", newline="")


def _inert(value: object) -> object:
    """CSV has no types, so a leading apostrophe is the only way to stop a name running as a formula."""
    if not isinstance(value, str):
        return value
    value = value.replace("\r", " ")  # would end the row in a spreadsheet
    return f"'{value}" if _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value


def _write_excel(table: pd.DataFrame, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    if len(table) > _EXCEL_ROWS:
        raise InputError(f"{path.name}: {len(table):,} rows do not fit an Excel sheet. Write a .csv instead.")
    book = Workbook()
    sheet = book.active
    rows = [list(map(str, table.columns)), *table.astype(object).where(table.notna(), None).to_numpy()]
    for row, values in enumerate(rows, start=1):
        for column, value in enumerate(values, start=1):
            if isinstance(value, str):
                sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value)).data_type = "s"
            else:
                sheet.cell(row, column, value)
    for column, values in enumerate(zip(*rows[:200], strict=True), start=1):
        longest = max(len(value) for value in values if isinstance(value, str))
        sheet.column_dimensions[get_column_letter(column)].width = min(max(longest + 2, 10), 50)
        sheet.cell(1, column).font = Font(bold=True)
    sheet.freeze_panes = "A2"
    content = io.BytesIO()  # openpyxl would leave its file open if the disk filled
    book.save(content)
    path.write_bytes(content.getvalue())


def _write_geopackage(frame: pd.DataFrame, path: Path) -> None:
    import geopandas as gpd
    import pyogrio

    if not isinstance(frame, gpd.GeoDataFrame) and {"lat", "lon"} <= set(frame.columns):
        frame = gpd.GeoDataFrame(frame, geometry=gpd.points_from_xy(frame["lon"], frame["lat"]), crs=4326)
    # Version 1.2, because older GDAL, and so older QGIS, warns about anything newer.
    pyogrio.write_dataframe(frame, path, layer=path.stem, driver="GPKG", dataset_options={"VERSION": "1.2"})
