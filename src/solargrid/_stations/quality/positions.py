"""Stations that are not where the table says."""

import numpy as np

from solargrid._stations.quality.findings import Findings
from solargrid._stations.rows import Rows, Sites


def flag_misplaced(sites: Sites, rows: Rows, found: Findings) -> np.ndarray:
    return np.zeros(len(sites), bool)
