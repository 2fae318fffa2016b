"""Give each station's radiation one origin, so that no mean mixes a pyranometer with a model."""

import numpy as np
import pandas as pd

from solargrid._errors import InputError
from solargrid._messages import phrase
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.records.rows import Rows, Sites
from solargrid._stations.records.variables import ORIGINS, RADIATION

MIXED = Rule("mixed_origin", "note", phrase("left out: the station also has radiation of a better origin"))


def settle_origin(frame: pd.DataFrame, sites: Sites, rows: Rows, found: Findings) -> None:
    variables = [name for name in RADIATION if name in rows.values]
    if "ghi_origin" not in frame or not variables:
        return
    codes, words = pd.factorize(frame["ghi_origin"])
    if unknown := [word for word in words if word not in ORIGINS]:
        raise InputError(f"ghi_origin cannot be {unknown[0]!r}. Use {', '.join(ORIGINS)}.")
    rank = np.array([*map(ORIGINS.index, words), 0], np.int8)[codes]  # a blank means measured
    best = np.full(len(sites), len(ORIGINS), np.int8)
    for name in variables:  # ghi decides, where the station has any
        known = ~np.isnan(rows.values[name]) & (best == len(ORIGINS))[rows.site]
        np.minimum.at(best, rows.site[known], rank[known])
    best %= len(ORIGINS)
    for name in variables:
        other = ~np.isnan(rows.values[name]) & (rank != best[rows.site])
        found.add(MIXED, name, np.unique(rows.site[other]))
        rows.blank(name, other)
    sites.origin = np.array(ORIGINS, object)[best] if best.any() else None
