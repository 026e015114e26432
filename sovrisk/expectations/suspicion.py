"""What is possible but suspicious. Each description opens with the name of its flag."""

import great_expectations.expectations as gxe

from sovrisk.expectations.gate import Suite
from sovrisk.model.jumps import FROZEN_DAYS

_between = gxe.ExpectColumnValuesToBeBetween

#: Checks the rows of `queries/suspects`.
SERIES_SUITE = Suite(
    "suspicious_values",
    [
        _between(
            column="missing",
            max_value=0,
            description="zero: taken to mean not reported, so the value before stays in use; if "
            'it is true, put real_zeros = ["{country}"] under [series.{series}]',
        ),
        _between(
            column="inverted",
            max_value=0,
            description="inverted: the quote is the reciprocal of the one before; "
            "check lcu_per_usd against usd_per_lcu",
        ),
        _between(
            column="frozen_days",
            max_value=FROZEN_DAYS,
            description="frozen: the quote did not change for over three weeks, after which a "
            "spread is left out; check for a filled gap",
        ),
        _between(
            column="range_excess",
            max_value=0,
            description="range: the value is outside the usual range; "
            "check percent against fractions and basis points",
        ),
        _between(
            column="shifted",
            max_value=0,
            description="shift: the level stepped where the source changed; "
            "check that both use one definition",
        ),
        gxe.ExpectColumnValuesToBeNull(
            column="previous_source",
            description="splice: the source changed, with no unusual step",
        ),
    ],
)

#: A whole series in the wrong unit has no jump. Only another series can give it away.
SHEET_SUITE = Suite(
    "suspicious_balance_sheets",
    [
        _between(
            column=column,
            min_value=low,
            max_value=high,
            description=f"scale: {ratio} is outside {low:g} to {high:g}; "
            "check the units of both, and which way fx_rate is quoted",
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
