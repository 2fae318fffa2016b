"""The figures at the end of docs/quality.md: what the checks find in measured networks, and what they miss.

python benchmarks/quality_findings.py [DATA_DIR]

DATA_DIR holds networks/, series/ and native/, which cannot be redistributed. The default is ../shared/data.
"""

import sys
import warnings
from collections import Counter
from pathlib import Path

import pandas as pd
from station_models import ROOT, header, row

import solargrid as sg
from solargrid._stations.normals.dataset import as_frame

WHEN = ["station", "year", "month", "day"]
WORLD = "native/wmo_normals_9120_TSUN.csv"


def counts(paths: list[Path]) -> None:
    header("Table", "Impossible values", "Suspect values")
    for path in paths:
        found = sg.check(path).drop_duplicates([*WHEN, "variable", "severity"])
        row(path.name, *((found["severity"] == severity).sum() for severity in ("impossible", "suspect")))


def korea(path: Path) -> None:
    keys = WHEN[:3]
    months = pd.read_csv(path, dtype={"station": str}).dropna(subset="ghi_mj_m2_day")[keys]
    found = sg.check(path).query("variable == 'ghi' and severity != 'note'")[keys].drop_duplicates()
    months = months.merge(found.assign(flagged=1), how="left")
    header("Korea", "Measured months", "Flagged")
    for query in (
        "station in ['257', '258'] and 2018 <= year <= 2019",
        "station == '115' and 2016 <= year <= 2019",
        "year >= 2020",
    ):
        row(query, len(chosen := months.query(query)), chosen["flagged"].count())


def positions(path: Path) -> None:
    """Each country of five or more stations, as given and with its coordinates spoiled."""
    table = as_frame(sg.read_stations(path)).rename(columns={"sunshine": "sunshine_h"})
    table = table.rename(columns={"elevation": "elevation_m"})
    listed = pd.read_csv(path, dtype=str, encoding="latin-1").rename(columns=str.strip)
    country = dict(zip(listed["ID"].str.strip().str[-5:], listed["Country"], strict=True))
    tried, seen = Counter[str](), Counter[str]()
    for name, own in table.groupby(table["station"].map(country)):
        if own["station"].nunique() < 5:
            continue
        first = own["station"] == own["station"].iloc[0]
        cases = {"As given": own, "Every longitude negated": own.assign(lon=-own["lon"])}
        if (own["lon"].abs() <= 90).all():
            cases["All swapped"] = own.assign(lat=own["lon"], lon=own["lat"])
            cases["One swapped"] = own.assign(
                lat=own["lat"].mask(first, own["lon"]), lon=own["lon"].mask(first, own["lat"])
            )
        for case, spoiled in cases.items():
            found = sg.check(spoiled).query("variable == 'position' and severity == 'suspect'")
            tried[case] += 1
            seen[case] += len(found) > 0
            if case == "As given" and len(found):
                print(f"{name.strip()}: {', '.join(found['station'] + ' ' + found['check'])}")
    header("Coordinates", "Countries", "With a suspect position")
    for case, count in tried.items():
        row(case, count, seen[case])


def main() -> None:
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT.parent / "shared" / "data"
    warnings.simplefilter("ignore", sg.SolargridWarning)
    papers = [ROOT / f"data/tables/{name}.csv" for name in ("yemen_stations", "libya_stations_annual")]
    counts([*sorted(data.glob("networks/*.csv")), data / "series/mannheim_daily.csv", data / WORLD, *papers])
    korea(data / "networks/korea_by_year.csv")
    positions(data / WORLD)


if __name__ == "__main__":
    main()
