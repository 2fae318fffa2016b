"""The statistical model of the clearness index K = H / H0, at place x in month m:

    K(x, m) = G(x, m) + L(m) + Σⱼ cⱼ fⱼ(x, m) + Z(x, m) + ε(x, m)

G   the first guess: the background, with the expected effects of height, snow, a cloud grid and covariates
L   the level, the part of G's error that the whole region shares. It is N(0, LEVEL²), or free where the
    stations alone are to set it
fⱼ  corrections to G's pattern, such as its contrast or the effect of a coast, each with cⱼ ~ N(0, sdⱼ²)
Z   a field, whose correlation falls with distance and with difference of height
ε   what is local to one station and its instrument: the nugget

What the stations give of it:

    a pyranometer     K + C(m)
    a station model   G + L + slope × (Σⱼ cⱼ fⱼ + Z + the local part of ε) + B(m) + its own pattern and noise

B is that model's bias in this network. C is zero, unless the whole network is implausible. A short record
adds noise to either. L, Z, ε, B and C are each a sum of an annual mean and waves through the year. The
expected sizes of L, Z and ε follow the background's own error from place to place.

    priors         every size above
    places         G's ingredients and the expected error, anywhere;  `backgrounds` puts users' maps in
    network        what the stations give;  `plausibility` decides on C
    first_guess    G and the fⱼ;  `covariates` reads rasters of unknown meaning
    seasons        months as independent waves
    learning       all that as a `_kriging.Problem` (`observations`), and its covariance
    outliers       the same again without bad sensors
    surface        K and its variance back to radiation
"""
