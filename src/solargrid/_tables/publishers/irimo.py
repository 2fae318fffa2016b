"""IRIMO, the Iranian weather service: daily, monthly and three-hourly orders from its data portal."""

from solargrid._tables.common.sheet import Format
from solargrid._tables.publishers.top import Top

_COLUMNS = {
    "data": "date", "tmax": "tmax_c", "tmin": "tmin_c", "tm": "temp_c", "um": "rh_pct", "nm": "cloud_okta",
    "p0m": "pressure_hpa", "tmax_m": "tmax_c", "tmin_m": "tmin_c", "tm_m": "temp_c", "umm": "rh_pct",
    "t": "temp_c", "u": "rh_pct", "n": "cloud_okta", "p0": "pressure_hpa", "td": "dewpoint_c",
    # In a monthly order these may be totals, which their size shows.
    "sshn": "sunshine (h)", "radglo24": "ghi_j_cm2",
}  # fmt: skip
_OWN = {"station_elevation", "region_id", "data", "sshn", "radglo24", "rrr24", "tm", "um", "nm"}
_OTHERS = (
    r"region_\w+|(?!.*_[cf]$)"
    r"(tmax|tmin|umax|umin|td|ff|dd|evt|rrr|ss24|nmax|nh|ew|vv|twet|tsoil|pm|raddir)\w*"
)


def describe(top: Top) -> Format | None:
    # People delete the columns that they do not need, so any two of its own names will do.
    header = top.header("station_elevation") or top.header("sshn") or top.header("radglo24")
    if not header or len(_OWN.intersection(header.names)) < 2:
        return None
    columns = dict(_COLUMNS)
    if "date" in header.names:
        columns["data"] = "ignore"
    if "t" in header.names:  # three-hourly, with the totals of the day in one of its rows
        columns |= {"sshn": "sunshine_h", "radglo24": "ghi_j_cm2_day"}
    return Format(
        name="IRIMO",
        separator=header.separator,
        header_row=header.row,
        columns=columns,
        patterns={_OTHERS: "ignore"},
    )
