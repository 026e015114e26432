"""Companies, banks, and the guarantee that carries their losses to the sovereign."""

from dataclasses import replace

import numpy as np

from sovrisk.errors import Unavailable
from sovrisk.model.calibration import calibrate
from sovrisk.model.merton import Amount, Floats, Valuation
from sovrisk.model.shocks.assumptions import Assumptions
from sovrisk.model.shocks.position import Position, Sector
from sovrisk.model.shocks.shock import Shock

_LEAST_ASSETS = 1e-6


def calibrate_sectors(position: Position) -> dict[str, Valuation]:
    """Each supplied sector's implied assets, from its equity as a call on them."""
    today = position.baseline
    sectors = {}
    for name, inputs in position.sectors.items():
        sectors[name] = calibrate(*inputs, today.risk_free, today.horizon)
        if not sectors[name].converged:
            raise Unavailable(
                f"did not converge: {name} sector",
                "Its equity, equity volatility and liabilities must all be above zero.",
            )
    return sectors


def guarantee(position: Position, shock: Shock) -> tuple[Amount, Amount]:
    """The government's share of the banks' put in dollars, today and after the shock.

    Both are NaN without banks. A depreciation does not shrink the guarantee, because depositors
    who flee a currency must be made good in dollars.
    """
    if "bank" not in position.sectors:
        if shock.moves("stock_market"):
            raise Unavailable(
                "missing input: bank_equity",
                "The stock market reaches the sovereign through its banks: "
                "supply their equity, equity volatility and liabilities.",
            )
        return np.nan, np.nan
    sectors = calibrate_sectors(position)
    banks = sectors["bank"]
    assets = banks.assets * _share_kept(position.assumptions, shock)
    if "corporate" in sectors:
        assets = assets - _loan_losses(position, sectors["corporate"], shock)
    else:
        assets = assets * _share_price_effect(banks, position.sectors["bank"], shock)
    after = replace(banks, assets=np.maximum(assets, _LEAST_ASSETS * banks.assets))
    share = position.assumptions.guarantee_share
    return share * banks.expected_loss, share * after.expected_loss


def _share_kept(assumed: Assumptions, shock: Shock) -> Amount:
    """Banks lose on unhedged borrowers, on their bonds as rates rise, and on bad loans."""
    loss = (
        assumed.bank_loss_per_depreciation * np.log1p(shock.depreciation)
        + assumed.bank_loss_per_rate * shock.local_rate
        - assumed.bank_loss_per_recession * shock.growth
    )
    kept: Amount = np.exp(-loss)
    return kept


def _loan_losses(position: Position, companies: Valuation, shock: Shock) -> Floats:
    """The banks' share of the rise in the companies' put."""
    assumed = position.assumptions
    foreign = assumed.corporate_fx_share * (shock.depreciation + shock.dollar_rate)
    local = (1 - assumed.corporate_fx_share) * shock.local_rate
    kept = _share_price_effect(companies, position.sectors["corporate"], shock)
    shocked = replace(
        companies,
        assets=companies.assets * kept,
        barrier=companies.barrier * np.maximum(1 + foreign + local, _LEAST_ASSETS),
    )
    return assumed.corporate_bank_share * (shocked.expected_loss - companies.expected_loss)


def _share_price_effect(valuation: Valuation, sector: Sector, shock: Shock) -> Floats:
    """Equity is levered, so assets move less: by the ratio of the two volatilities."""
    return np.power(1 + shock.stock_market, valuation.asset_vol / sector.equity_vol)
