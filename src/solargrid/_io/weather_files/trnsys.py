"""The user-defined weather file of TRNSYS Type 99. Written to its description; never loaded in TRNSYS."""

from pathlib import Path

import numpy as np
import pandas as pd

from solargrid._io.weather_files.epw import Header, ascii_name

# Keyword: column of the table, whether TRNSYS interpolates it linearly, unit.
_VARIABLES = {
    "IBEAM_H": ("beam", 0, "W/m2"),
    "IDIFF_H": ("dhi", 0, "W/m2"),
    "TAMB": ("temp", 1, "deg C"),
    "RHUM": ("rh", 1, "percent"),
    "WSPEED": ("wind", 1, "m/s"),
    "WDIR": ("wind_dir", 0, "degrees from north"),  # interpolation would pass south between 350 and 10
}


def write_type99(hours: pd.DataFrame, path: Path, about: Header) -> None:
    """``hours`` has the variables, and each one's ``_flag`` in words. Column 1 is the hour of the year."""
    diffuse = np.minimum(hours["dhi"], hours["ghi"])
    columns = _whole_columns(hours.assign(beam=hours["ghi"] - diffuse, dhi=diffuse))
    lines = [
        "<userdefined>",
        f"<longitude> {-about.lon:z.4f} ! east of Greenwich is negative",
        f"<latitude> {about.lat:.4f} ! {ascii_name(about.name)}, {about.elevation:g} m",
        f"<gmt> {about.utc_offset:g} ! hours from UTC, east positive",
        f"<interval> 1 ! {about.comment}",
        "<firsttime> 1 ! the last column has a digit per variable: 1 if filled or derived",
    ]
    for number, keyword in enumerate(columns, start=2):
        _, interpolate, unit = _VARIABLES[keyword]
        lines.append(
            f"<var> {keyword} <col> {number} <interp> {interpolate} <add> 0 <mult> 1 <samp> -1 ! {unit}"
        )
    lines.append("<data>")
    rows = zip(np.column_stack(list(columns.values())).tolist(), _marks(hours, list(columns)), strict=True)
    for hour, (values, marks) in enumerate(rows, start=1):
        lines.append(" ".join([str(hour), *(f"{value:z.1f}" for value in values), marks]))
    path.write_text("\n".join([*lines, ""]), encoding="ascii", newline="\r\n")


def _whole_columns(hours: pd.DataFrame) -> dict[str, np.ndarray]:
    """The format has no mark for a missing value, so a variable with gaps is left out."""
    names = {keyword: name for keyword, (name, _, _) in _VARIABLES.items() if name in hours}
    return {keyword: hours[name].to_numpy() for keyword, name in names.items() if hours[name].notna().all()}


def _marks(hours: pd.DataFrame, keywords: list[str]) -> list[str]:
    def filled(name: str) -> pd.Series:
        return filled("ghi") | filled("dhi") if name == "beam" else hours[f"{name}_flag"] != "measured"

    digits = [np.where(filled(_VARIABLES[keyword][0]), "1", "0").tolist() for keyword in keywords]
    return ["".join(row) for row in zip(*digits, strict=True)]
