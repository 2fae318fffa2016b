"""What is believed before any station is seen, in units of K. The symbols are the package's.

Sizes of L, Z, ε, B and C are those of a month, were all its variance like that of the annual mean or of the
waves. ``benchmarks/priors.py`` shows how much the scores owe to having chosen them with the networks in view.
"""

from typing import NamedTuple

from solargrid._kriging.covariance import Covariance

# Z and ε where the variability is 1: medians of log-normal priors, and the s.d. of their logarithms.
COVARIANCE = Covariance(
    field=0.014,
    noise=0.01,
    floor=0.004,
    range=1000.0,
    stretch=200.0,
    field_ratio=1.6,
    own_field=0.0075,
    own_noise=0.012,
)
WIDTHS = {"field": 0.6, "noise": 0.3, "range": 0.8, "stretch": 0.8}
SEASONAL_WIDTHS = {"field_ratio": 0.6, "noise_ratio": 0.4}
SECONDARY_WIDTHS = {"slope": 0.25, "own_field": 0.5, "own_noise": 0.5}
BARE_FIELD = 2.0  # Z is this much larger without a background
LEVEL = (0.012, 0.018)  # L, annual and seasonal
FAR_LEVEL = 0.6  # its heavy tail: the annual one is at least this share of what pyranometers or sunshine show

# The logarithm of the variability, annual and seasonal, rises by this much with each of:
VARIABILITY = (
    (0.8, 0.7),  # log(the background's error against satellites / USUAL_ERROR)
    (2.2, 0.3),  # cos⁸(latitude), since satellites and old pyranometers both err in the tropics
    (2.8, 1.0),  # snow on mountains
    (-0.25, -0.6),  # the user's own satellite map in place of the bundled background
    (0.0, 1.5),  # that times sin²(latitude), since satellites see a low winter sun badly
)
USUAL_ERROR = 0.016

# Shares of a month's variance in the annual mean, the 12-month wave, the 6-month wave, and all shorter ones.
HARMONIC_SHARES = (0.55, 0.27, 0.07, 0.11)
# Months and waves may depart from that. This many errors count as much as the prior.
MONTH_SCALE_WEIGHT, WAVE_WEIGHT = 20, 20
SPREAD = 0.05  # of a month about G where no station has it


class Estimates(NamedTuple):
    """How one kind of estimate relates to K."""

    slope: float
    error: float  # size of its own pattern and noise, relative to those of sunshine
    bias: tuple[float, float]  # B, annual and seasonal


ESTIMATES = {
    "angstrom": Estimates(0.9, 1.0, (0.015, 0.03)),
    "berlyand": Estimates(0.8, 1.6, (0.03, 0.035)),
    "bird": Estimates(0.8, 2.0, (0.06, 0.06)),
    "computed": Estimates(0.8, 1.5, (0.03, 0.035)),  # nearly always from sunshine
    "satellite": Estimates(0.6, 1.5, (0.025, 0.025)),
    # The range of temperature follows coasts and valleys more than cloud, so it informs the level alone.
    "hargreaves": Estimates(0.0, 3.5, (0.05, 0.03)),
}
# From reanalyses and cloud grids, whose errors are much like the background's.
OTHER_ESTIMATES = Estimates(0.4, 2.0, (0.04, 0.04))
# FAO's coefficients ignore the air mass: they give up to this share too much as H0 falls below that value.
LOW_SUN_EXCESS, LOW_SUN = 0.15, 5.0
# A station model may miss this share of the fⱼ. It misses more of height and roughness, since sunshine
# hours show neither thin air nor snow, and overstate a valley's shade.
OWN_DRIFT, OWN_MOUNTAIN_DRIFT = 0.3, 0.8
# A network that is wrong together: C, annual and seasonal, and the further noise of each of its instruments.
COMMON_ERROR, DOUBTED_NOISE = (0.2, 0.2), 0.06

# G, per km above the ground that the background holds for. Thinner air transmits more; and in the
# mid-latitudes heights stand above winter's inversions and under summer's convection, by this amplitude times
# sin(latitude).
HEIGHT_GAIN, HEIGHT_WAVE = 0.02, 0.02
ABOVE_REACH = 2.5  # km, over which that gain levels off, as the air runs out
SNOW_GAIN = 0.1  # G, per unit of snow on mountains, which satellites take for cloud
# How far a cloud grid's pattern, and a radiation covariate's, replace the background's in G.
CLOUD_SHARE, RADIATION_SHARE = 0.1, 0.8
# A user's map keeps its level. Where there are stations, its seasons start this far toward the bundled ones.
BUNDLED_SEASONS = 0.5

# The sdⱼ. Which side of a range or a coast is to windward, only the stations can tell.
HEIGHT_SD, ABOVE_SD, HEIGHT_WAVE_SD, SNOW_SD, ROUGHNESS_SD, RISE_SD = 0.015, 0.01, 0.015, 0.05, 0.04, 0.02
SEA_SD, SEA_SIDE_SD = 0.025, 0.02
PATTERN_SD, ANNUAL_PATTERN_SD = 0.1, 0.2
BUNDLED_SD, CLOUD_SD, RADIATION_SD, COVARIATE_SD = 0.3, 0.15, 0.3, 0.02
# What was learned about height fades over this many km beyond the highest and the lowest station.
HEIGHT_REACH = 0.5

# K is less sure under a low sun: its variance doubles at this H0, in kWh/m²/day.
DIM = 1.0
# A covariance flatters the pyranometers that it was fitted to, and from few it is hardly known.
# That multiplies the variance by OPTIMISM + UNKNOWN / (1 + pyranometers / FEW).
OPTIMISM, UNKNOWN, FEW = 1.1, 0.05, 5
