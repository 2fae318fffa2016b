"""The planning results in a few lines of text, and rounded for files."""

import re
from collections.abc import Mapping

import pandas as pd

from solargrid._units import MONTH_NAMES, Unit

_SHOWN = 40  # rows


def rounded(table: pd.DataFrame, unit: Unit) -> pd.DataFrame:
    """Far finer than the error, and short enough to read. Areas keep 100 m², for small plots."""
    places = {
        unit.suffix: 4,
        "kwp_day": 4,
        "_gw": 6,
        "twh_year": 6,
        "_deg": 1,
        "km2": 4,
        "pct": 2,
        "_km": 1,
        "_m": 1,
    }
    return table.round({name: n for name in table for end, n in places.items() if name.endswith(end)})


def describe_zones(table: pd.DataFrame, unit: Unit, threshold: float | None) -> str:
    headers = {"month": "month", "rank": "rank", "area_km2": "km²", "covered_pct": "mapped %"}
    headers |= {f"ghi_{key}_{unit.suffix}": key for key in ("mean", "stderr", "min", "max")}
    headers |= {"area_above_km2": "km² above", "area_above_pct": "% above"}
    if "month" in table:
        best = table[table["rank"].eq(1).fillna(False)].drop_duplicates("month")
        best = best.assign(month=[MONTH_NAMES[month - 1] for month in best["month"]])
        lines = [f"The sunniest zone of each month, in {unit.label}:", *_lines(best, headers, best["name"])]
    else:
        lines = [f"Annual mean radiation, in {unit.label}:", *_lines(table, headers, table["name"])]
        lines += _closeness(table, unit)
    if threshold is not None:
        lines.append(f"'Above' is the mapped area with more than {threshold:g} {unit.label}.")
    return "\n".join(lines + ([] if "month" in table else _potential(table)))


def _potential(table: pd.DataFrame) -> list[str]:
    headers = {"usable_km2": "usable km²", "pvout_mean_kwh_kwp_day": "kWh/kWp/day", "potential_gw": "GW"}
    headers |= {"potential_twh_year": "TWh/year", "potential_stderr_twh_year": "stderr"}
    title = f"PV potential if all usable land were built on, at {table.attrs['density_mw_km2']:g} MWp/km²:"
    table = table.sort_values(
        "potential_twh_year" if "potential_twh_year" in table else "potential_gw", ascending=False
    )
    return ["", title, *_lines(table, headers, table["name"])[:-1]]


def _closeness(table: pd.DataFrame, unit: Unit) -> list[str]:
    means, error = table[f"ghi_mean_{unit.suffix}"], table[f"ghi_stderr_{unit.suffix}"].iloc[0]
    close = int((means > means.iloc[0] - error).sum())
    if close < 2:
        return []
    which = "All" if close == means.count() else "The first"
    return [f"{which} {close} differ by less than the map's standard error, so their order is uncertain."]


def describe_sites(table: pd.DataFrame, unit: Unit) -> str:
    table = table[table["month"] == 1] if "month" in table else table
    headers = {"elevation_m": "m"}
    for kind, header in {"": "mean", "_low": "low", "_high": "high", "_p90": "P90"}.items():
        headers[f"ghi_annual{kind}_{unit.suffix}"] = header
    for span in re.findall(rf"ghi_annual_p90_(\w+?_years?)_{unit.suffix}", " ".join(table)):
        headers[f"ghi_annual_p90_{span}_{unit.suffix}"] = f"P90 {span.replace('one', '1').replace('_', ' ')}"
    headers |= {f"ghi_shaded_annual_{unit.suffix}": "shaded", f"dni_annual_{unit.suffix}": "DNI"}
    headers |= {"pvout_annual_kwh_kwp_day": "PV"}
    names = table["name"].where(table["name"].fillna("") != "", table["station"])
    title = f"Annual mean radiation, in {unit.label}, with its {table['interval_pct'].iloc[0]:g} % interval:"
    meaning = "P90 is the value that the long-term mean exceeds with 90 % probability."
    unit_of_pv = ["PV is the yield of fixed modules, in kWh/kWp/day."] * ("pvout_annual_kwh_kwp_day" in table)
    return "\n".join([title, *_lines(table, headers, names), *unit_of_pv, meaning])


def describe_exceedance(title: str, areas: Mapping[str, float]) -> str:
    labels = {
        "mapped_km2": "mapped",
        "eligible_km2": "not ruled out by height, slope or exclusion",
        "likely_km2": "with a probability of 50 % or more",
        "very_likely_km2": "with a probability of 90 % or more",
    }
    if areas["eligible_km2"] == areas["mapped_km2"]:
        del labels["eligible_km2"]
    whole = areas["mapped_km2"] or 1
    lines = [
        f"{_area(areas[key]):>12} km² {100 * areas[key] / whole:4.0f} %  {text}"
        for key, text in labels.items()
    ]
    return "\n".join([f"{title}:", *lines, "Year-to-year variation is left out."])


def _lines(table: pd.DataFrame, headers: Mapping[str, str], names: pd.Series) -> list[str]:
    """Names come last, where a right-to-left or long one cannot upset the columns."""
    shown = table.head(_SHOWN)
    cells = {
        header: [_cell(key, value) for value in shown[key]] for key, header in headers.items() if key in shown
    }
    rows = pd.DataFrame(cells).to_string(index=False).split("\n")
    labels = ["name", *("".join(c if c >= " " else " " for c in str(name)) for name in names.head(_SHOWN))]
    lines = [f"{row}  {label}" for row, label in zip(rows, labels, strict=True)]
    return lines + [f"... and {len(table) - _SHOWN:,} more"] * (len(table) > _SHOWN) + [""]


def _cell(column: str, value: float | str) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "-"
    if column.endswith("km2") or column.startswith("potential"):
        return _area(value)
    if column.startswith(("ghi", "dni", "pvout")):
        return f"{value:.2f}"
    return f"{value:.0f}"


def _area(km2: float) -> str:
    return f"{km2:,.0f}" if km2 >= 100 else f"{km2:.3g}"
