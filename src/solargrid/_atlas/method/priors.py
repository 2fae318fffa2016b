"""What is believed before any station is seen. All sizes are in units of the clearness index, K = H / H0."""

from solargrid._kriging.covariance import Covariance

# Medians of log-normal priors, and the standard deviations of their logarithms.
COVARIANCE = Covariance(
    field=0.03, noise=0.01, floor=0.004, range=1500.0, stretch=200.0, own_field=0.0075, own_noise=0.012
)
WIDTHS = {"field": 0.6, "noise": 0.4, "range": 0.8, "stretch": 0.8}
SEASONAL_WIDTHS = {"field_ratio": 0.4, "noise_ratio": 0.4}
SECONDARY_WIDTHS = {"slope": 0.25, "own_field": 0.5, "own_noise": 0.5}

# Shares of a month's variance in the annual mean, the 12-month wave, the 6-month wave, and all shorter ones.
HARMONIC_SHARES = (0.55, 0.27, 0.07, 0.11)
# Months and waves may depart from that. This many errors count as much as the prior.
MONTH_SCALE_WEIGHT, WAVE_WEIGHT = 20, 20

# A station model's bias across a network, annual and seasonal, and the s.d. of K about the first guess.
BIAS = (0.05, 0.05)
SPREAD = 0.05
# A station model may miss this share of what the first guess's ingredients do. It misses more of height and
# roughness, since sunshine hours show neither thin air nor snow, and overstate a valley's shade.
OWN_DRIFT, OWN_MOUNTAIN_DRIFT = 0.3, 0.6

# Thinner air transmits more; and in the mid-latitudes heights stand above winter's inversions and under
# summer's convection. The second is the amplitude at the pole, falling with sin(latitude). Both per km.
HEIGHT_GAIN, HEIGHT_WAVE = 0.03, 0.03
# Rough country makes its own cloud, and land that faces the equator is sunnier. Per unit of relief.
ROUGHNESS_GAIN, EQUATORWARD_GAIN = -0.04, 0.02
# Standard deviations of coefficients whose expected value is already in the first guess. Which side of a
# range or a coast is to windward differs by region and season, so only the stations can tell.
HEIGHT_SD, HEIGHT_WAVE_SD, ROUGHNESS_SD, RISE_SD = 0.02, 0.015, 0.05, 0.03
SEA_SD, SEA_SIDE_SD = 0.04, 0.03
PATTERN_SD, ANNUAL_PATTERN_SD = 0.2, 0.4
CLOUD_SD, RADIATION_SD, COVARIATE_SD = 0.25, 0.3, 0.02
# How far a cloud grid replaces the background, and a radiation map replaces all else.
CLOUD_SHARE, RADIATION_SHARE = 0.35, 0.8
# What was learned about height fades over this many km beyond the highest and the lowest station.
HEIGHT_REACH = 0.5

# A covariance flatters the stations that it was fitted to: at hidden ones the variance is this much larger.
OPTIMISM = 1.1
# Mountains make local climates: at this roughness, what the first guess misses has twice the variance.
ROUGH_COUNTRY = 0.4
