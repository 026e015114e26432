"""What results must satisfy before they are published."""

from sovrisk.expectations.gate import Suite
from sovrisk.expectations.rules import between, one_of

#: Checks the rows of `queries/result_facts`.
RISK_SUITE = Suite.of_rules(
    "risk_indicators",
    [
        between("copies", "a week is stored more than once", high=1),
        one_of("weekday", [5], "a week does not end on a Friday"),
        one_of(
            "numbers_match_status",
            [True],
            "a computed week lacks a finite number, or another week has one",
        ),
        between("default_probability", "a default probability is outside 0 to 1", low=0, high=1),
        between("spread_bp", "a spread is negative", low=0),
        between(
            "vol_ratio",
            "assets are more volatile than the junior claim on them, or not at all",
            low=0,
            strict=True,
            high=1 + 1e-9,
        ),
        between(
            "balance_error", "the junior claim and risky debt do not add up to assets", high=1e-8
        ),
        between(
            "debt_error",
            "risky debt and expected loss do not add up to the discounted barrier",
            high=1e-8,
        ),
    ],
)

#: Checks the rows that `tasks.checks` gathers from every result table.
COLUMN_SUITE = Suite.of_rules(
    "result_columns",
    [
        between("non_finite", "a column holds an infinity or NaN", high=0),
        between(
            "out_of_range",
            "a column has a value outside its range, such as 0 to 1 for a probability",
            high=0,
        ),
    ],
)
