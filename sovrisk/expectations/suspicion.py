"""What is possible but suspicious. Each description opens with the name of its flag."""

from sovrisk.expectations.gate import Suite
from sovrisk.expectations.rules import absent, between
from sovrisk.model.jumps import FROZEN_DAYS

#: Checks the rows of `queries/suspects`.
SERIES_SUITE = Suite.of_rules(
    "suspicious_values",
    [
        between(
            "missing",
            "zero: taken to mean not reported, so the value before stays in use; if "
            'it is true, put real_zeros = ["{country}"] under [series.{series}]',
            high=0,
        ),
        between(
            "inverted",
            "inverted: the quote is the reciprocal of the one before; "
            "check lcu_per_usd against usd_per_lcu",
            high=0,
        ),
        between(
            "frozen_days",
            "frozen: the quote did not change for over three weeks, after which a "
            "spread is left out; check for a filled gap",
            high=FROZEN_DAYS,
        ),
        between(
            "range_excess",
            "range: the value is outside the usual range; "
            "check percent against fractions and basis points",
            high=0,
        ),
        between(
            "shifted",
            "shift: the level stepped where the source changed; check that both use one definition",
            high=0,
        ),
        absent("previous_source", "splice: the source changed, with no unusual step"),
    ],
)

#: A whole series in the wrong unit has no jump. Only another series can give it away.
SHEET_SUITE = Suite.of_rules(
    "suspicious_balance_sheets",
    [
        between(
            column,
            f"scale: {ratio} is outside {low:g} to {high:g}; "
            "check the units of both, and which way fx_rate is quoted",
            low=low,
            high=high,
        )
        for column, ratio, low, high in [
            ("base_money_to_gdp", "base_money over gdp", 0.005, 2),
            ("lc_debt_to_gdp", "lc_debt over gdp", 0.003, 3),
            ("fx_debt_to_gdp", "fx_debt over gdp", 0.002, 3),
            ("reserves_to_gdp", "reserves over gdp", 0.002, 3),
            ("lcl_to_barrier", "the junior claim over the barrier", 0.02, 300),
        ]
    ],
)
