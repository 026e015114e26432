"""The fan's constants for each horizon, from research/fit_debt_fan.py."""

from sovrisk.model.outlook.fan import Score, Shape

SHAPES = {
    "official": (
        Shape(kept=0.43, drift=0.002, spreads=(-0.179, -0.058, 0.0, 0.04, 0.179)),
        Shape(kept=0.44, drift=0.015, spreads=(-0.22, -0.091, 0.0, 0.061, 0.247)),
        Shape(kept=0.38, drift=0.028, spreads=(-0.255, -0.108, 0.0, 0.082, 0.308)),
        Shape(kept=0.32, drift=0.047, spreads=(-0.291, -0.126, 0.0, 0.1, 0.386)),
        Shape(kept=0.28, drift=0.08, spreads=(-0.338, -0.152, 0.0, 0.109, 0.435)),
    ),
    "rule": (
        Shape(kept=0.2, drift=0.006, spreads=(-0.191, -0.063, 0.0, 0.047, 0.199)),
        Shape(kept=0.13, drift=0.017, spreads=(-0.226, -0.091, 0.0, 0.068, 0.261)),
        Shape(kept=0.12, drift=0.027, spreads=(-0.257, -0.107, 0.0, 0.089, 0.318)),
        Shape(kept=0.15, drift=0.048, spreads=(-0.295, -0.13, 0.0, 0.099, 0.368)),
        Shape(kept=0.2, drift=0.075, spreads=(-0.314, -0.147, 0.0, 0.103, 0.421)),
    ),
}

#: With each country left out of the fit.
SCORES = {
    "official": (
        Score(2090, 0.016, 0.042, 0.03, 0.031, 0.031),
        Score(1878, 0.029, 0.05, 0.053, 0.055, 0.056),
        Score(1667, 0.034, 0.058, 0.072, 0.08, 0.076),
        Score(1457, 0.034, 0.056, 0.085, 0.103, 0.099),
        Score(1247, 0.035, 0.058, 0.099, 0.125, 0.119),
    ),
    "rule": (
        Score(1857, 0.027, 0.046, 0.036, 0.037, 0.036),
        Score(1659, 0.034, 0.05, 0.057, 0.064, 0.059),
        Score(1452, 0.037, 0.056, 0.075, 0.092, 0.078),
        Score(1244, 0.037, 0.056, 0.088, 0.114, 0.099),
        Score(1034, 0.037, 0.058, 0.1, 0.133, 0.119),
    ),
}
