"""The tables that a study yields, and the range of every result column in the warehouse."""

from sovrisk.results.tables import (
    debt_layers,
    debt_maturities,
    debt_projections,
    debt_relief,
    debt_sustainability,
    policy_rankings,
    reserve_adequacy,
    reverse_stress_tests,
    risk_contributions,
    risk_histograms,
    scenario_results,
    sector_risk,
    value_at_risk,
    var_coverage,
)
from sovrisk.results.tables.table import Range, Table

_IN_ORDER = (
    scenario_results.TABLE,
    reverse_stress_tests.TABLE,
    debt_layers.TABLE,
    sector_risk.TABLE,
    value_at_risk.TABLE,
    risk_contributions.TABLE,
    risk_histograms.TABLE,
    var_coverage.TABLE,
    policy_rankings.TABLE,
    debt_relief.TABLE,
    reserve_adequacy.TABLE,
    debt_sustainability.TABLE,
    debt_projections.TABLE,
    debt_maturities.TABLE,
)

TABLES: dict[str, Table] = {table.name: table for table in _IN_ORDER}


def allowed_range(table: str, column: str) -> Range:
    """What the row type declares. Without a declaration, a probability is known by its name."""
    if table in TABLES and column in TABLES[table].ranges:
        return TABLES[table].ranges[column]
    if "probability" not in column.split("_"):
        return Range()
    if column.startswith("log_"):
        return Range(high=0)
    if column.startswith(("assets_down_", "vol_up_")) or "change" in column.split("_"):
        return Range(-1, 1)
    return Range(0, 1)
