"""A position after policies and a shock: its valuation, its assets, and the claims on them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr

from sovrisk.model.merton import BP, Amount, Floats, Valuation
from sovrisk.model.policy.effect import PolicyEffect
from sovrisk.model.sheet import BalanceSheet, known_or
from sovrisk.model.shocks.position import Position, summarise_risk
from sovrisk.model.shocks.sheet_channels import gdp_after
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.verdict import Verdict
from sovrisk.summary import Summarised, Summary


@dataclass(frozen=True, eq=False)
class Outcome(Summarised):
    """The valuation after a shock, and the parts of its assets. An unknown part is NaN."""

    valuation: Valuation
    sheet: BalanceSheet  # With its new debts and reserves, at today's market rates.
    primary_surplus_usd: Amount
    contingent_liabilities_usd: Amount  # With the guarantee.
    guarantee_usd: Amount
    local_barrier_usd: Amount  # Short-term local debt and half the rest, for use with `layers`.
    uncapped_assets_usd: Floats  # Below zero where losses exceed all implied assets.
    borrowed_usd: Amount  # Losses beyond fiscal capacity, which are in the barrier.
    position: Position
    shock: Shock  # As far as it counts: see `rate_change`.
    effect: PolicyEffect

    @cached_property
    def verdict(self) -> Verdict:
        """Today's, at the new distance, GDP and debt. Private creditors keep their share of it."""
        today = self.position.verdict
        if self.effect.is_default:
            today = replace(today, evidence=replace(today.evidence, in_default=True))
        before = self.position.sheet.fx_debt_usd - self.effect.written_off_usd
        change = self.sheet.fx_debt_usd / before - 1
        return today.after(
            self.valuation.distance_to_distress,
            gdp_usd=gdp_after(today.evidence.gdp_usd, self.shock),
            new_private_debt_usd=known_or(change, 0.0) * today.evidence.private_debt_usd,
        )

    @cached_property
    def actual_default_probability(self) -> Floats:
        """That a default starts within a year, or NaN in one. The valuation's is risk-neutral."""
        return self.verdict.probability()

    @property
    def other_assets_usd(self) -> Floats:
        """The remainder (Gray et al. 2008, equation 6), which holds whatever is unknown."""
        known = known_or(self.sheet.reserves_usd, 0.0) + known_or(self.primary_surplus_usd, 0.0)
        return self.valuation.assets - known + known_or(self.contingent_liabilities_usd, 0.0)

    @cached_property
    def local_debt_usd(self) -> Floats:
        """As the balance sheet has it, at the new exchange rate."""
        return self.sheet.lc_debt_usd / (1 + self.shock.depreciation)

    @cached_property
    def local_cover(self) -> Floats:
        """The share of local debt and base money that the junior claim covers, up to one."""
        owed = known_or(self.sheet.lc_debt_usd, 0.0) + known_or(self.sheet.base_money_usd, 0.0)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.fmin(self.valuation.junior_claim * (1 + self.shock.depreciation) / owed, 1)

    @cached_property
    def capital_usd(self) -> Floats:
        """The monetary authorities' junior claim: what is left after all debt, at book value."""
        local_debt = known_or(self.sheet.lc_debt_usd, 0.0) / (1 + self.shock.depreciation)
        return self.valuation.junior_claim - local_debt * self.local_cover

    @cached_property
    def local_premium_bp(self) -> Amount:
        """The spread that pays for losing all in distress. NaN without local debt."""
        if not np.all(self.sheet.lc_debt_usd > 0):
            return np.nan
        log_repaid = log_ndtr(self.valuation.distance_to_distress)
        premium: Amount = -log_repaid * BP / self.valuation.horizon
        return premium

    def _summarise(self) -> Summary:
        return summarise_risk("Outcome", self.valuation, self.verdict)
