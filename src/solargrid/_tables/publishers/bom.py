"""The Australian Bureau of Meteorology. Its solar exposure is derived from satellite images."""

from dataclasses import replace

import numpy as np

from solargrid._tables.common.cells import Block, Cells
from solargrid._tables.common.sheet import WHOLE_LINES, Format, Place, Sheet
from solargrid._tables.publishers.top import Top

_PATTERNS = {
    r"(Bureau of Meteorology )?station number": "station",
    r"(Mean )?[a-z ]*solar exposure \(MJ.*": "ghi_mj_m2_day",
    r"(Mean )?maximum temperature \(.*C\).*": "tmax_c",
    r"(Mean )?minimum temperature \(.*C\).*": "tmin_c",
    r"(Mean daily )?sunshine \(hours\).*": "sunshine_h",
    r"Statistic Element": "element",
    r"Product code|Quality|Days of acc.*|.* for years .*|(9am|3pm) .*|.* wind gust.*|.* Years?": "ignore",
}
# What the twelve columns of a monthly table hold.
_PRODUCTS = {"IDCJAC0002": "tmax_c", "IDCJAC0003": "ghi_mj_m2_day", "IDCJAC0004": "tmin_c"}
_CLOUD = ("9am cloud amount (oktas)", "3pm cloud amount (oktas)")


def describe(top: Top) -> Format | None:
    bom = Format(name="Australian Bureau of Meteorology", origin="satellite", patterns=_PATTERNS)
    if (header := top.header("Product code", "Year")) and "IDCJAC" in top.text:
        values = _PRODUCTS.get(top.beneath(header).get("Product code", ""))
        bom = replace(bom, columns={"values": values} if values else {})
    elif header := top.header("Statistic Element", "January"):
        place: Place = {
            "station": top.find(r"Statistics for .*\[(\d+)\]"),
            "name": top.find(r"Statistics for '(.*)'"),
            "lat": -abs(top.number("Latitude")),
            "lon": top.number("Longitude"),
            "elevation_m": top.number("Elevation"),
        }
        bom = replace(bom, place=place, ragged=True)
    elif "Daily Weather Observations for" in top.text and (header := top.header("Date")):
        station = top.find(r"\{station (\d+)\}")
        bom = replace(bom, place={"station": station}, keep=_CLOUD, mend=_mean_cloud)
    elif "Bureau of Meteorology station number:" in top.text:
        return replace(bom, separator=WHOLE_LINES, read=lambda _: _note(top))
    else:
        return None
    return replace(bom, separator=header.separator, header_row=header.row)


def _mean_cloud(sheet: Sheet) -> None:
    for block in sheet.blocks:
        if set(_CLOUD) <= set(block.headers):
            block["Mean cloud amount (oktas)"] = Cells(
                np.mean([block[name].floats() for name in _CLOUD], axis=0)
            )


def _note(top: Top) -> list[Block]:
    """The note in each zip is the only file that says where the station is."""
    keys = {"station": "Bureau of Meteorology station number", "name": "Station name", "lat": "Latitude",
            "lon": "Longitude", "elevation_m": "Height of station"}  # fmt: skip
    return [Block.of(list(keys), [(1, [top.find(f"^{key}.*?:(.*)") for key in keys.values()])])]
