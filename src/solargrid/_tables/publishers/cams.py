"""The CAMS Radiation Service of Copernicus, at any of its time steps. pvlib reads the file."""

import io
from collections.abc import Iterable
from functools import partial

import numpy as np

from solargrid._errors import InputError
from solargrid._tables.common.cells import Block, Cells, NumberedRow
from solargrid._tables.common.sheet import Format
from solargrid._tables.publishers.top import Header, Top


def describe(top: Top) -> Format | None:
    header = top.header("Observation period", "TOA")
    if not header:
        return None
    if "GHI" not in header.names:
        raise InputError(
            "it holds CAMS McClear's radiation under a clear sky. Download it again, with the sky type "
            "that includes the actual weather."
        )
    if not (step := top.find(r"Summarization.*?: ([\w ]+)")):
        raise InputError("it is a CAMS file without the lines above its table. Give it as it was downloaded.")
    lon = top.number(r"Longitude \(.*?\)")
    return Format(
        name="CAMS Radiation Service",
        origin="satellite",
        separator=header.separator,
        read=partial(_read, header, step),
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


def _read(header: Header, step: str, rows: Iterable[NumberedRow]) -> list[Block]:
    from pvlib.iotools import read_cams

    lines = {
        number: ";".join(map(str, row)).replace(",", ".")
        for number, row in rows
        if number > header.row and row and str(row[0])[:1].isdigit()
    }
    # Spelled afresh, since a spreadsheet may have changed them, and pvlib would seek them for ever.
    above = [f"# Summarization (integration) period: {step}", f"# {';'.join(header.names)}"]
    data, _ = read_cams(io.StringIO("\n".join([*above, *lines.values()])), label="left", map_variables=False)
    columns = [Cells.of(data.index.tz_localize(None))]
    columns += [Cells(data[name].to_numpy(float)) for name in ("GHI", "DHI", "BNI")]
    return [Block(["Observation period", "GHI", "DHI", "BNI"], columns, np.array(list(lines)))]
