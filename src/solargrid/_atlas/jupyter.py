"""Results as HTML for Jupyter. It sets no colour of text or paper, so that it suits any theme."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
import xarray as xr

_MOST_ROWS = 30


def summary(lines: Sequence[str], cautions: Iterable[str] = ()) -> str:
    """The first line as a heading, the others as a list, and warnings beside a bar."""
    items = "".join(f"<li>{escape(line)}</li>" for line in lines[1:])
    bar = "border-left: 4px solid #c77700; padding-left: 0.7em"
    warned = "".join(f'<p style="{bar}">{escape(text)}</p>' for text in cautions)
    return f"<p><strong>{escape(lines[0])}</strong></p><ul>{items}</ul>{warned}"


def table(title: str, rows: Sequence[Sequence[str]], *, folded: bool = False, bold: int | None = None) -> str:
    """``rows`` start with the headings, and each with its name. ``bold`` counts from the row after those."""
    lines = []
    for number, (name, *cells) in enumerate(rows[: _MOST_ROWS + 1], start=-1):
        tag, weight = "td" if number >= 0 else "th", ' style="font-weight: bold"' * (number == bold)
        numbers = "".join(f'<{tag} style="text-align: right">{escape(cell)}</{tag}>' for cell in cells)
        lines.append(
            f'<tr{weight}><{tag} style="text-align: left"><bdi>{escape(name)}</bdi></{tag}>{numbers}</tr>'
        )
    more = f"<p>The first {_MOST_ROWS} of {len(rows) - 1:,}.</p>" * (len(rows) > _MOST_ROWS + 1)
    body = f"<table><thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>{more}"
    return f"<details{' open' * (not folded)}><summary>{escape(title)}</summary>{body}</details>"


def stations(estimated: xr.Dataset) -> str:
    names = ("station", "name", "lat", "lon", "elevation", "ghi_annual", "source")
    rows = [["Station", "Lat.", "Lon.", "Height, m", "kWh/m²/day", "Source"]]
    for key, name, lat, lon, height, ghi, sources in zip(*(estimated[n].values for n in names), strict=True):
        numbers = f"{lat:.2f}", f"{lon:.2f}", f"{height:,.0f}", f"{ghi:.2f}".replace("nan", "-")
        rows.append([str(name or key), *numbers, ", ".join(filter(None, np.unique(sources)))])
    return table("Annual means at the stations", rows, folded=len(rows) > 11) if len(rows) > 1 else ""
