"""The account of a typical year that its user reads: what was chosen, and how typical it is."""

import textwrap

import numpy as np
import xarray as xr

from solargrid._tmy.hours.calendar import MONTH_HOURS
from solargrid._tmy.hours.record import Hours, monthly_means
from solargrid._tmy.hours.site import offset_label
from solargrid._tmy.hours.variables import VARIABLES, Flag
from solargrid._tmy.selection.fidelity import annual_misses, dni_miss, variability
from solargrid._units import DAYS_IN_MONTH, MONTH_NAMES, MONTH_WEIGHTS, WATT

_MONTHS = [name[:3] for name in MONTH_NAMES]


def summarise(
    dataset: xr.Dataset, year: Hours, record: Hours, usual_dni: np.ndarray, notes: dict[str, list[str]]
) -> str:
    """``usual_dni`` is by month. ``notes`` holds the sentences of the sections Time, Checks and Method."""
    lat, lon, elevation = (float(dataset[name]) for name in ("lat", "lon", "elevation"))
    title = (
        f"Typical year for {dataset.attrs['station']} by the {dataset.attrs['method']} method, "
        f"from {record.years[0]}-{record.years[-1]}\n"
        f"{abs(lat):g}°{'NS'[lat < 0]} {abs(lon):g}°{'EW'[lon < 0]}, {elevation:g} m, "
        f"in local standard time, {offset_label(dataset.attrs['utc_offset'])}"
    )
    sections = {
        "Time": _sentences(notes["Time"]),
        "Checks": _sentences(notes["Checks"] or ["Nothing to report."]),
        "Hours without GHI or temperature in the record": _missing(dataset),
        "Method": _sentences(notes["Method"]),
        "Chosen years, and monthly means against the long term": _means(dataset, year, usual_dni),
        "Extremes and changes": _extremes(year, record),
        "Origin of the 8,760 hourly values": _origins(year),
    }
    blocks = [f"{heading}\n{textwrap.indent(body, '  ')}" for heading, body in sections.items()]
    return "\n\n".join([title, *blocks])


def _sentences(sentences: list[str]) -> str:
    wrap = textwrap.TextWrapper(98, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False)
    return "\n".join(wrap.fill(sentence) for sentence in sentences)


def _table(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in rows
    )


def _missing(dataset: xr.Dataset) -> str:
    rows = [["", *_MONTHS, "Year"]]
    for year, counts in zip(dataset["year"].values, dataset["missing_hours"].values, strict=True):
        whole = counts == 24 * DAYS_IN_MONTH
        cells = ["all" if gone else str(count or ".") for count, gone in zip(counts, whole, strict=True)]
        rows.append([str(year), *cells, str(counts.sum() or ".")])
    return _table(rows)


def _means(dataset: xr.Dataset, year: Hours, usual_dni: np.ndarray) -> str:
    source = dataset["source_year"].to_numpy()
    chosen = [str(source[h][0]) if np.ptp(source[h]) == 0 else "mixed" for h in MONTH_HOURS]
    ghi, ghi_usual = (dataset[f"ghi_{kind}"].to_numpy() / WATT.per_kwh for kind in ("typical", "long_term"))
    dni, dni_usual = monthly_means(year.values["dni"]) / WATT.per_kwh, usual_dni / WATT.per_kwh
    temp, temp_usual = (dataset[f"temp_{kind}"].to_numpy() for kind in ("typical", "long_term"))
    months = np.column_stack(
        [*_compared(ghi, ghi_usual), temp, temp_usual, temp - temp_usual, *_compared(dni, dni_usual)]
    )
    annual = MONTH_WEIGHTS @ months
    annual[[2, 5, 8]] = *annual_misses(dataset), dni_miss(year, usual_dni)
    rows = [["", "From", "GHI kWh/m²/day", "long term", "off, %", "Temp. °C", "long term", "off, °C"]]
    rows[0] += ["DNI", "long term", "off, %"]
    formats = (".2f", ".2f", "+z.1f", "z.1f", "z.1f", "+z.2f", ".2f", ".2f", "+z.1f")
    for label, origin, numbers in zip([*_MONTHS, "Year"], [*chosen, ""], [*months, annual], strict=True):
        rows.append([label, origin, *map(format, numbers, formats)])
    typical, usual = 365 * annual[6:8]
    remarks = [f"Annual DNI is {typical:,.0f} kWh/m², against {usual:,.0f} in the record."]
    if "mixed" in chosen:
        counts = (f"{each}: {n:,}" for each, n in zip(*np.unique(source, return_counts=True), strict=True))
        remarks.append(f"Hours taken from {'; '.join(counts)}.")
    return _table(rows) + "\n" + _sentences(remarks)


def _compared(typical: np.ndarray, usual: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return typical, usual, 100 * np.divide(typical - usual, usual, out=np.zeros(12), where=usual > 0)


def _extremes(year: Hours, record: Hours) -> str:
    typical, usual = variability(year), variability(record)
    rows = [["", "Typical year", "Record"]]
    for label in typical:
        digits = 0 if label.startswith("Hours") else 2 if "change of t" in label or "kWh" in label else 1
        rows.append([label, f"{typical[label]:z.{digits}f}", f"{usual[label]:z.{digits}f}"])
    return _table(rows)


def _origins(year: Hours) -> str:
    rows = [["", *(flag.name.lower().replace("_", " ") for flag in Flag)]]
    for name in VARIABLES:
        if name in year.flags:
            rows.append([name, *(str(n or ".") for n in np.bincount(year.flags[name], minlength=len(Flag)))])
    return _table(rows)
