"""Fit a model's coefficients to the stations that have a pyranometer."""

from typing import Any

import numpy as np
import pandas as pd

from solargrid._errors import InputError, warn
from solargrid._stations.calibration.fit import CellFits, fit_cells, folds, long_term_error, scores
from solargrid._stations.calibration.points import INPUTS, points_of
from solargrid._stations.calibration.result import Calibration
from solargrid._stations.models.coefficient_file import Row, checked_row
from solargrid._stations.models.coefficients import SUMMER
from solargrid._stations.models.estimate import checked_model
from solargrid._stations.normals.screened import read_records

GROUPINGS = ("pooled", "station", "zone", "koppen")


def calibrate(
    stations: Any,
    *,
    model: str = "angstrom",
    by: str = "pooled",
    seasonal: bool = False,
    shrink: bool = True,
    **reading: Any,
) -> Calibration:
    """Fit a model's coefficients to measured radiation, from daily or monthly records.

    Parameters
    ----------
    stations : anything that `read_stations` reads, or its result, which holds long-term monthly means.
        Ångström-Prescott is fitted to days where the table has them, the other models to monthly means.
    model : "angstrom", "berlyand" or "hargreaves".
    by : "pooled" for one fit; or one per "station", per "zone" (the table's zone column) or per "koppen"
        class (looked up from the coordinates). The pooled fit is always kept too, for other stations.
    seasonal : fit April-September and October-March apart.
    shrink : pull small samples toward the default coefficients. False gives plain least squares.
    **reading : the options of `read_stations`.

    Returns
    -------
    A result to print, to pass as ``coefficients=``, to ``.save(path)`` or to draw with `plot_calibration`.
    Its ``.table`` has one row per fit.
    """
    if (model := checked_model(model)) not in INPUTS:
        raise InputError(f"The model {model} has no coefficients to fit. Choose from {', '.join(INPUTS)}.")
    if by not in GROUPINGS:
        raise InputError(f"Cannot calibrate by {by!r}. Choose from {', '.join(GROUPINGS)}.")
    records = read_records(stations, **reading)
    inputs = tuple(records.attrs["paths"])
    records.attrs = {}  # pandas would copy them at every step
    points = points_of(records, model)
    by, labels = _groups(points, by)
    half = np.where(SUMMER[points["month"] - 1], "apr-sep", "oct-mar")
    points = points.assign(group=labels, season=half if seasonal else "year")
    left_out, fold = folds(points, by_station=by == "station")

    pooled, table = _fit(points.assign(group=""), model, fold, shrink)
    if table.empty:
        raise InputError(
            f"Plain least squares cannot fit {len(points)} record(s) that hardly differ. "
            "Add records, or let the fit shrink toward the default."
        )
    fitted, unseen = pooled.fitted, pooled.unseen
    if by != "pooled":
        own, groups = _fit(points, model, fold, shrink)
        table = pd.concat([groups[groups["group"] != ""], table], ignore_index=True)
        # As when the coefficients are used: where a group has no fit, the pooled one stands in.
        apart = points["group"].to_numpy() != ""
        fitted = np.where(apart & np.isfinite(own.fitted), own.fitted, fitted)
        unseen = np.where(apart & np.isfinite(own.unseen), own.unseen, unseen)
    table.attrs = {"overall": scores(points, fitted, unseen), "left_out": left_out}
    rows = tuple(_row(record, by, model) for record in table.to_dict("records"))
    return Calibration(
        "from calibration", model, rows, table=table, points=points, by=by, shrink=shrink, inputs=inputs
    )


def _groups(points: pd.DataFrame, by: str) -> tuple[str, np.ndarray | str]:
    if by == "pooled":
        return by, ""
    if by == "station":
        return by, points["station"].to_numpy()
    if by == "zone":
        zones = points["zone"].astype(object).fillna("").astype(str) if "zone" in points else pd.Series([""])
        if (zones != "").any():
            return by, zones.to_numpy()
        warn("The table has no zone column, so Köppen classes are looked up from the coordinates.")
    from solargrid._fields.koppen import koppen

    places = points.groupby("station")[["lat", "lon"]].first()
    classes = pd.Series(koppen(places["lat"].to_numpy(), places["lon"].to_numpy()), places.index)
    return "koppen", points["station"].map(classes).to_numpy()


def _fit(points: pd.DataFrame, model: str, fold: np.ndarray, shrink: bool) -> tuple[CellFits, pd.DataFrame]:
    group, groups = pd.factorize(points["group"], sort=True)
    season, seasons = pd.factorize(points["season"], sort=True)
    result = fit_cells(points, model, group, season, fold, shrink=shrink)
    table = []
    for (g, s), rows in points.groupby([group, season]).indices.items():
        if (fit := result.fits.get((g, s))) is None:
            if groups[g]:
                warn(f"{groups[g]} ({seasons[s]}) has too few records to fit; it takes the pooled fit.")
            continue
        record = {"group": groups[g], "season": seasons[s]}
        for name, value, stderr in zip("ab", fit.coefficients, fit.stderr, strict=False):
            record |= {name: value, f"{name}_stderr": stderr}
        record |= scores(points.iloc[rows], result.fitted[rows], result.unseen[rows])
        table.append(record | {"error": long_term_error(points.iloc[rows], result.unseen[rows])})
    return result, pd.DataFrame(table, columns=None if table else ["group"])


def _row(record: dict[Any, Any], by: str, model: str) -> Row:
    scope = {by: record["group"]} if record["group"] else {}
    row = Row(record["a"], record.get("b", 0.0), season=record["season"], error=record["error"], **scope)
    label = f"The fit for {record['group'] or 'all stations'} ({row.season})"
    try:
        checked_row(row, model, label)
    except InputError:
        warn(f"{label} fits no real climate; a file that holds it will be refused. Let it shrink.")
    else:
        if model == "angstrom" and row.a + row.b > 0.9:
            warn(f"{label} gives a clear sky {row.a + row.b:.0%} of H0. Real skies pass about 75-80 %.")
    return row
