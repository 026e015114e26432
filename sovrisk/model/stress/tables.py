"""Every result table for one country."""

from sovrisk.model.stress import scenario_tables, simulation_tables
from sovrisk.model.stress.rows import Row
from sovrisk.model.stress.study import Study

TABLES = (
    "scenario_results",
    "reverse_stress_tests",
    "debt_layers",
    "sector_risk",
    "value_at_risk",
    "risk_contributions",
    "risk_histograms",
    "policy_rankings",
    "reserve_adequacy",
    "debt_sustainability",
)


def result_tables(study: Study) -> dict[str, list[Row]]:
    """The rows of each of `TABLES`, without `run_id`. A row leaves out what it cannot have."""
    tables = {
        "scenario_results": scenario_tables.scenario_results(study),
        "reverse_stress_tests": scenario_tables.reverse_stress_tests(study),
        "debt_layers": scenario_tables.debt_layers(study),
        "sector_risk": scenario_tables.sector_risk(study),
        **simulation_tables.value_at_risk(study),
        "policy_rankings": simulation_tables.policy_rankings(study),
        "reserve_adequacy": simulation_tables.reserve_adequacy(study),
        "debt_sustainability": simulation_tables.debt_sustainability(study),
    }
    return {name: keyed(study, rows) for name, rows in tables.items()}


def keyed(study: Study, rows: list[Row]) -> list[Row]:
    """The rows, each saying whose it is and how the balance sheet was read."""
    keys = {"country": study.country, "week": study.week, "spec": study.spec}
    return [keys | {"horizon_years": study.position.spec.horizon_years} | row for row in rows]
