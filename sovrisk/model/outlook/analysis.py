"""The usual debt sustainability analysis: the projection, standard tests, a fan and a verdict."""

from collections.abc import Callable
from dataclasses import dataclass

from sovrisk.model.outlook.fan import Fan, fan_of
from sovrisk.model.outlook.fitted import SHAPES
from sovrisk.model.outlook.inputs import Inputs
from sovrisk.model.outlook.plan import NO_PLAN, Plan
from sovrisk.model.outlook.projection import Projection, project, stabilising_balance
from sovrisk.model.outlook.risk import DebtRisk, debt_risk
from sovrisk.model.outlook.signals import Thresholds
from sovrisk.model.shocks.shock import NO_SHOCK, Shock

_MACROECONOMIC_TESTS = {
    "growth": Shock(growth=-0.06),
    "primary_balance": Shock(primary_balance=-0.02),
    "interest_rate": Shock(local_rate=0.02, dollar_rate=0.02),
    "exchange_rate": Shock(depreciation=0.3),
}
TESTS = {
    **_MACROECONOMIC_TESTS,
    "contingent_liabilities": Shock(contingent_liabilities=0.1),
    "combined": sum(_MACROECONOMIC_TESTS.values(), Shock()),
}


@dataclass(frozen=True, eq=False)
class Outlook:
    """One country's debt over five years, after any policies and shock."""

    path: Projection
    tests: dict[str, Projection]
    stabilising_balance: float
    fan: Fan
    risk: DebtRisk


def analyse(
    inputs: Inputs,
    thresholds: Thresholds,
    shock: Shock = NO_SHOCK,
    plan_under: Callable[[Shock], Plan] = lambda shock: NO_PLAN,
) -> Outlook:
    """The plan depends on the shock, since a guarantee or a hedge pays only under some."""
    plan = plan_under(shock)
    path = project(inputs, shock, plan)
    tests = {
        name: project(inputs, shock + test, plan_under(shock + test))
        for name, test in TESTS.items()
    }

    # The record is that of published baselines, so a user's edits move the fan as a shock does.
    unedited = inputs.unedited or inputs
    at_horizons = inputs.periods.at_horizons
    baseline = at_horizons(project(unedited).debt)
    shapes, today = SHAPES[unedited.basis], inputs.comparable_debt
    fan = fan_of(shapes, today, inputs.gdp_usd, baseline, at_horizons(path.debt))

    single_tests = [test for name, test in tests.items() if name != "combined"]
    risk = debt_risk(path, single_tests, fan, thresholds)
    return Outlook(path, tests, stabilising_balance(inputs, shock, plan), fan, risk)
