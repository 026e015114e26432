"""`scenario_results`: the balance sheet and its risk after each shock."""

from collections.abc import Sequence

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.policy.effect import Instrument
from sovrisk.model.shocks.feedback import feed_back
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.shock import NO_SHOCK, Shock
from sovrisk.results.study import Question, Study
from sovrisk.results.tables.consequences import (
    CASH_COLUMNS,
    VERDICT_COLUMNS,
    CashRow,
    VerdictRow,
    cash_row,
    verdict_row,
)
from sovrisk.results.tables.notes import as_text, notes_on
from sovrisk.results.tables.rows import assumed, is_hand_written
from sovrisk.results.tables.table import (
    MONEY,
    STATUS,
    TEXT,
    VERDICT,
    Column,
    NonNegative,
    Probability,
    Table,
    View,
)

_IN_FEEDBACK = ("rate_per_premium", "depreciation_per_premium")


class ScenarioRow(VerdictRow, CashRow, total=False):
    scenario: str
    depreciation: float
    local_rate_change: float
    assets_usd: NonNegative
    reserves_usd: float
    primary_surplus_usd: float
    contingent_liabilities_usd: float
    guarantee_usd: NonNegative
    other_assets_usd: float
    asset_vol: NonNegative
    barrier_usd: NonNegative
    lcl_usd: float
    risky_debt_usd: NonNegative
    expected_loss_usd: NonNegative
    default_probability: Probability
    spread_bp: NonNegative
    local_premium_bp: NonNegative
    feedback_rounds: int
    note: str | None


def build(question: Question) -> list[ScenarioRow]:
    """The baseline, then the shock and the policies that were asked for, or else each scenario."""
    study, shock = question.study, question.shock
    if shock is None and not question.policies:
        scenarios = {"baseline": NO_SHOCK, **study.scenarios}
        return [_row_or_status(study, name, each) for name, each in scenarios.items()]

    rows = [scenario_row(study, "baseline", NO_SHOCK)]
    if shock is not None:
        rows.append(scenario_row(study, "shock", shock))
    if question.policies:
        name = "policy" if shock is None else "shock with policy"
        rows.append(_row_or_status(study, name, shock or NO_SHOCK, question.instruments))
    return rows


def _row_or_status(
    study: Study, name: str, shock: Shock | Unavailable, policies: Sequence[Instrument] = ()
) -> ScenarioRow:
    if isinstance(shock, Unavailable):
        return ScenarioRow(scenario=name, status=shock.status)
    try:
        return scenario_row(study, name, shock, policies)
    except Unavailable as reason:
        return ScenarioRow(scenario=name, status=reason.status)


def scenario_row(
    study: Study, name: str, shock: Shock, policies: Sequence[Instrument] = ()
) -> ScenarioRow:
    """The balance sheet and its risk after one shock, with feedback if the study has it on."""
    position = study.position
    row = ScenarioRow(scenario=name, status="ok")
    also = list(position.spec.itemising_assumptions)
    if study.options.feedback and (shock is not NO_SHOCK or policies):
        circle = feed_back(position, shock, *policies)
        row["feedback_rounds"] = circle.rounds
        if circle.shock is None:
            row["status"] = "feedback diverged"
            return row
        shock = circle.shock
        also += _IN_FEEDBACK
    outcome = revalue(position, shock, *policies)
    valuation = outcome.valuation
    if outcome.uncapped_assets_usd <= 0:
        return row | ScenarioRow(status="losses exceed implied assets", default_probability=1.0)
    row = {**row, **verdict_row(study, outcome), **cash_row(study, outcome, policies)}
    return row | ScenarioRow(
        depreciation=float(shock.depreciation),
        local_rate_change=float(shock.local_rate),
        assets_usd=float(valuation.assets),
        reserves_usd=float(outcome.sheet.reserves_usd),
        primary_surplus_usd=float(outcome.primary_surplus_usd),
        contingent_liabilities_usd=float(outcome.contingent_liabilities_usd),
        guarantee_usd=float(outcome.guarantee_usd),
        other_assets_usd=float(outcome.other_assets_usd),
        asset_vol=float(valuation.asset_vol),
        barrier_usd=float(valuation.barrier),
        lcl_usd=float(valuation.junior_claim),
        risky_debt_usd=float(valuation.risky_debt),
        expected_loss_usd=float(valuation.expected_loss),
        default_probability=float(valuation.default_probability),
        spread_bp=float(valuation.spread_bp),
        local_premium_bp=float(outcome.local_premium_bp),
        note=as_text(notes_on(outcome, shock)),
        assumed=assumed(study, shock, policies, also),
    )


def _claims_add_up(rows: list[ScenarioRow]) -> bool:
    valued = [row for row in rows if row["status"] == "ok"]
    claims = [row["lcl_usd"] + row["risky_debt_usd"] for row in valued]
    return np.allclose(claims, [row["assets_usd"] for row in valued], rtol=1e-6, atol=0)


_SCENARIO = Column("scenario", "", TEXT)
_ASSETS = Column("assets_usd", "assets", MONEY)
_RESERVES = Column("reserves_usd", "reserves", MONEY)
_BARRIER = Column("barrier_usd", "barrier", MONEY)
_MOVES = [Column("depreciation", "depreciation", "z.0%"), Column("feedback_rounds", "rounds", "d")]
_RISK = View(
    "Risk",
    [_SCENARIO, *VERDICT_COLUMNS, _ASSETS, _BARRIER, *_MOVES, STATUS],
    only=lambda row: not is_hand_written(row),
)
_PAPERS_RISK = View(
    "Risk",
    [
        _SCENARIO,
        Column("actual_default_probability", "default\nin a year", VERDICT),
        Column("distance_to_distress", "distance", ".2f"),
        Column("distance_change", "change", "+z.2f"),
        Column("default_probability", "risk-neutral\nPD", ".1%"),
        Column("spread_bp", "spread\nbp", ",.0f"),
        Column("local_premium_bp", "local\npremium bp", ",.0f"),
        Column("asset_vol", "asset\nvol", ".1%"),
        *_MOVES,
        STATUS,
    ],
    only=is_hand_written,
)
_CASH = View(
    "Debt and financing needs over GDP, and reserves",
    [_SCENARIO, *CASH_COLUMNS, _RESERVES],
    only=lambda row: row["status"] == "ok",
)
_BALANCE_SHEET = View(
    "Balance sheet",
    [
        _SCENARIO,
        _ASSETS,
        _RESERVES,
        Column("primary_surplus_usd", "future\nsurpluses", MONEY),
        Column("contingent_liabilities_usd", "less\ncontingent", MONEY),
        Column("other_assets_usd", "other", MONEY),
        _BARRIER,
        STATUS,
    ],
    only=is_hand_written,
)

TABLE = Table(
    name="scenario_results",
    part="scenario",
    row_type=ScenarioRow,
    build=build,
    views=[_RISK, _PAPERS_RISK, _BALANCE_SHEET, _CASH],
    checks={"the junior claim and risky debt do not add up to assets": _claims_add_up},
)
