"""The National Solar Radiation Database: its satellite series, and the older TMY3 files."""

from solargrid._tables.common.sheet import Format
from solargrid._tables.publishers.top import Top, to_float

_COLUMNS = {
    "GHI": "ghi_w_m2", "DHI": "dhi_w_m2", "DNI": "dni_w_m2", "Temperature": "temp_c",
    "Dew Point": "dewpoint_c", "Relative Humidity": "rh_pct", "Pressure": "pressure_hpa",
    "Wind Speed": "wind_m_s", "Wind Direction": "wind_dir_deg",
}  # fmt: skip
_TMY3 = {
    "Date (MM/DD/YYYY)": "date_mdy", "Time (HH:MM)": "time", "GHI (W/m^2)": "ghi_w_m2",
    "DHI (W/m^2)": "dhi_w_m2", "DNI (W/m^2)": "dni_w_m2", "TotCld (tenths)": "cloud_tenths",
    "Dry-bulb (C)": "temp_c", "Dew-point (C)": "dewpoint_c", "RHum (%)": "rh_pct",
    "Pressure (mbar)": "pressure_hpa", "Wdir (degrees)": "wind_dir_deg", "Wspd (m/s)": "wind_m_s",
}  # fmt: skip


def describe(top: Top) -> Format | None:
    about = top.header("Source", "Location ID", "Latitude", "Longitude", "Time Zone")
    if not about:
        return _tmy3(top)
    site = top.beneath(about)
    # Other programs write the same layout for the System Advisor Model, mostly for typical years.
    own = "NSRDB" in site.get("Source", "")
    keys = {"lat": "Latitude", "lon": "Longitude", "elevation_m": "Elevation", "utc_offset": "Time Zone"}
    return Format(
        name="NSRDB" if own else "SAM weather file",
        origin="satellite" if own else "computed",
        separator=about.separator,
        header_row=about.row + 2,
        columns=_COLUMNS,
        patterns={r"Clearsky.*|Cloud.*|Solar Zenith.*|Global Horizontal UV.*|.*Albedo": "ignore"},
        place={ours: to_float(site.get(theirs, "")) for ours, theirs in keys.items()},
        standard_time=to_float(site.get("Local Time Zone" if own else "Time Zone", "")),
        stamp="middle"
        if own or top.beneath(top.header("Year", "Hour") or about).get("Minute") == "30"
        else "start",
    )


def _tmy3(top: Top) -> Format | None:
    header = top.header("Date (MM/DD/YYYY)", "ETR (W/m^2)", "GHI (W/m^2)")
    if not header or len(site := top.cells(1, header.separator)) < 7:
        return None
    keys = ("station", "name", "", "utc_offset", "lat", "lon", "elevation_m")
    return Format(
        name="NSRDB TMY3",
        origin="computed",
        separator=header.separator,
        header_row=header.row,
        columns=_TMY3,
        patterns={".* .*": "ignore"},
        missing=[-9900],
        place={key: value for key, value in zip(keys, site, strict=False) if key},
        standard_time=to_float(site[3]),
        stamp="end",
    )
