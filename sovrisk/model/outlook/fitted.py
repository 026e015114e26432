"""The fan's constants for each horizon, from research/fit_debt_fan.py."""

from sovrisk.model.outlook.fan import Score, Shape

SHAPES = {
    "official": (
        Shape(kept=0.45, drift=0.002, spreads=(-0.188, -0.064, 0.0, 0.045, 0.192)),
        Shape(kept=0.45, drift=0.015, spreads=(-0.234, -0.098, 0.0, 0.067, 0.256)),
        Shape(kept=0.4, drift=0.028, spreads=(-0.27, -0.118, 0.0, 0.091, 0.326)),
        Shape(kept=0.31, drift=0.047, spreads=(-0.312, -0.133, 0.0, 0.107, 0.412)),
        Shape(kept=0.27, drift=0.08, spreads=(-0.358, -0.165, 0.0, 0.118, 0.46)),
    ),
    "rule": (
        Shape(kept=0.21, drift=0.006, spreads=(-0.206, -0.071, 0.0, 0.052, 0.215)),
        Shape(kept=0.13, drift=0.017, spreads=(-0.246, -0.1, 0.0, 0.075, 0.278)),
        Shape(kept=0.12, drift=0.027, spreads=(-0.271, -0.115, 0.0, 0.098, 0.345)),
        Shape(kept=0.15, drift=0.048, spreads=(-0.325, -0.14, 0.0, 0.108, 0.385)),
        Shape(kept=0.19, drift=0.075, spreads=(-0.355, -0.162, 0.0, 0.116, 0.426)),
    ),
}

#: With each country left out of the fit.
SCORES = {
    "official": (
        Score(2090, 0.016, 0.044, 0.03, 0.031, 0.031),
        Score(1878, 0.028, 0.05, 0.053, 0.055, 0.056),
        Score(1667, 0.034, 0.055, 0.072, 0.08, 0.076),
        Score(1457, 0.036, 0.051, 0.085, 0.103, 0.099),
        Score(1247, 0.036, 0.053, 0.099, 0.125, 0.119),
    ),
    "rule": (
        Score(1857, 0.029, 0.046, 0.036, 0.037, 0.036),
        Score(1659, 0.035, 0.052, 0.057, 0.064, 0.059),
        Score(1452, 0.034, 0.055, 0.075, 0.092, 0.078),
        Score(1244, 0.037, 0.055, 0.088, 0.114, 0.099),
        Score(1034, 0.044, 0.058, 0.1, 0.133, 0.119),
    ),
}
