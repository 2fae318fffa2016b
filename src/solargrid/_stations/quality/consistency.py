"""A station's radiation, sunshine and cloud against one another.

The bounds are far wider than any one climate's scatter, because they must hold in all of them.
"""

import numpy as np

from solargrid._messages import (
    phrase,
)
from solargrid._stations.quality.findings import Findings, Rule
from solargrid._stations.records.rows import Rows
from solargrid._stations.records.sky import Sky

LOW_FOR_SUNSHINE = Rule("low_for_sunshine", "suspect", phrase("too low for the station's own sunshine"))
HIGH_FOR_SUNSHINE = Rule("high_for_sunshine", "suspect", phrase("too high for the station's own sunshine"))
LOW_FOR_CLOUD = Rule("low_for_cloud", "suspect", phrase("too low for the station's own cloud cover"))
HIGH_FOR_CLOUD = Rule("high_for_cloud", "suspect", phrase("too high for the station's own cloud cover"))
TOO_DARK = Rule("too_dark", "suspect", phrase("darker than a whole month of thick cloud"))
SUNLESS = Rule("sunless", "suspect", phrase("hardly any in a whole month of high sun"))
DIFFUSE_ABOVE_GLOBAL = Rule("diffuse_above_global", "suspect", phrase("more than the global radiation"))

# Where the sun stays below this at noon, in degrees, mountains can hide it for weeks.
SHADE_HEIGHT = 35
# Below this H0, in kWh/m²/day, twilight and rounding outweigh the weather.
LEAST_H0 = 1.0


def share(rows: Rows, variable: str, sky: Sky) -> np.ndarray:
    """Clearness index, relative sunshine or cloud fraction; NaN where absent or where the sun is too weak."""
    if variable not in rows.values:
        return np.full(len(rows), np.nan)
    full = 1.0 if variable == "cloud" else sky.potential(variable)
    return rows.values[variable] / rows.look_up(np.where(sky.h0 >= LEAST_H0, full, np.nan))


def cloud_clearness(cloud: np.ndarray) -> np.ndarray:
    """Berlyand's formula, with its worldwide coefficients."""
    return 0.79 * (1 - 0.38 * cloud - 0.38 * cloud**2)


def _brightening(sky: Sky) -> np.ndarray:
    """Clearness that thin cloud over summits and snow can add without any sunshine."""
    return 0.07 * sky.km + 0.2 * sky.polar


def flag_inconsistent_days(rows: Rows, sky: Sky, found: Findings) -> None:
    if "ghi" not in rows.values or "sunshine" not in rows.values:
        return
    ghi, daily = rows.values["ghi"], rows.day > 0
    sunny, h0 = share(rows, "sunshine", sky), rows.look_up(sky.h0)
    limit = 0.25 * sunny * h0
    found.add_rows(LOW_FOR_SUNSHINE, "ghi", rows, daily & (ghi < limit), limit)
    limit = (0.62 + 0.45 * sunny + _brightening(sky)[rows.site]) * h0
    found.add_rows(HIGH_FOR_SUNSHINE, "ghi", rows, daily & (ghi > limit), limit)


def flag_inconsistent_months(months: Rows, sky: Sky, found: Findings) -> None:
    sunny, cloud = share(months, "sunshine", sky), share(months, "cloud", sky)
    unshaded = months.look_up(sky.noon_height > SHADE_HEIGHT)
    if "ghi" in months.values:
        _flag_radiation(months, sunny, np.where(np.isnan(sunny), cloud, np.nan), unshaded, sky, found)
    if "sunshine" in months.values:
        # Relative sunshine and cloud fraction add up to a little over 1 nearly everywhere.
        hours, day = months.values["sunshine"], months.look_up(sky.day_length)
        low, high = (0.55 - cloud) * day, (1.5 - cloud) * day
        found.add_rows(LOW_FOR_CLOUD, "sunshine", months, unshaded & (hours < low), low)
        found.add_rows(HIGH_FOR_CLOUD, "sunshine", months, hours > high, high)
        # A monsoon or a coastal fog can do this, but then cloud or radiation will bear it out.
        alone = np.isnan(cloud) & np.isnan(share(months, "ghi", sky))
        found.add_rows(SUNLESS, "sunshine", months, unshaded & alone & (sunny < 0.04), 0.04 * day)


def _flag_radiation(
    months: Rows, sunny: np.ndarray, cloud: np.ndarray, unshaded: np.ndarray, sky: Sky, found: Findings
) -> None:
    ghi, extra = months.values["ghi"], _brightening(sky)[months.site]
    h0 = months.look_up(np.where(sky.h0 >= LEAST_H0, sky.h0, np.nan))
    # A valley in shade gets only the light of its strip of sky.
    darkest = np.where(unshaded, 0.12, 0.04)
    alone = np.isnan(sunny) & (np.isnan(cloud) | ~unshaded)
    # The two sunshine lines enclose the Ångström coefficients published for very different climates.
    for rule, clearness in (
        (LOW_FOR_SUNSHINE, darkest + (0.62 - darkest) * sunny),
        (LOW_FOR_CLOUD, np.where(unshaded, 0.67 * cloud_clearness(cloud), np.nan)),
        (TOO_DARK, np.where(alone, darkest, np.nan)),
    ):
        found.add_rows(rule, "ghi", months, ghi < clearness * h0, clearness * h0)
    for rule, clearness in (
        (HIGH_FOR_SUNSHINE, 0.42 + 0.45 * sunny + extra),
        (HIGH_FOR_CLOUD, cloud_clearness(cloud) + 0.2 + extra),
    ):
        found.add_rows(rule, "ghi", months, ghi > clearness * h0, clearness * h0)


def flag_diffuse(rows: Rows, found: Findings) -> None:
    """Under overcast the two are equal, give or take the errors of two instruments."""
    if "ghi" in rows.values and "dhi" in rows.values:
        ghi = rows.values["ghi"]
        found.add_rows(DIFFUSE_ABOVE_GLOBAL, "dhi", rows, rows.values["dhi"] > 1.1 * ghi + 0.05, ghi)
