"""The CAMS Radiation Service of Copernicus, at any of its time steps. pvlib reads the file."""

import io
from collections.abc import Iterable

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, Cells, NumberedRow
from solargrid._tables.common.sheet import WHOLE_LINES, Format
from solargrid._tables.publishers.top import Top


def describe(top: Top) -> Format | None:
    header = top.header("Observation period", "TOA")
    if not header:
        return None
    if "GHI" not in header.names:
        raise InputError(
            "it holds CAMS McClear's radiation under a clear sky. Download it again, with the sky type "
            "that includes the actual weather."
        )
    lon = top.number(r"Longitude \(.*?\)")
    return Format(
        name="CAMS Radiation Service",
        origin="satellite",
        separator=WHOLE_LINES,
        read=_read,
        columns={"Observation period": "time", "GHI": "ghi_w_m2", "DHI": "dhi_w_m2", "BNI": "dni_w_m2"},
        place={
            "lat": top.number(r"Latitude \(.*?\)"),
            "lon": lon,
            "elevation_m": top.number(r"Altitude \(m\)"),
            # True solar time is within a quarter of an hour of this.
            "utc_offset": lon / 15 if top.find("Time reference.*(solar)") else 0,
        },
        stamp="start",
    )


def _read(rows: Iterable[NumberedRow]) -> list[Block]:
    from pvlib.iotools import read_cams

    lines = {number: ";".join(map(str, row)).strip('";\r\n') for number, row in rows}
    data, _ = read_cams(io.StringIO("\n".join(lines.values()) + "\n"), label="left", map_variables=False)
    numbers = np.array([number for number, line in lines.items() if line and not line.startswith("#")])
    columns = [Cells.of(data.index.tz_localize(None))]
    columns += [Cells(data[name].to_numpy(float)) for name in ("GHI", "DHI", "BNI")]
    return [Block(["Observation period", "GHI", "DHI", "BNI"], columns, numbers)]
