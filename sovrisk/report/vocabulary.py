"""The reader's words for the names that the warehouse and the settings use."""

import re
from functools import cache

from sovrisk.model.policy.operations import POLICIES
from sovrisk.model.shocks.scenarios import SCENARIOS
from sovrisk.report.text import listed
from sovrisk.series import SERIES

#: A series declares its own. Any other name that is not here goes by its own words.
WORDS = {
    "fx_vol": "exchange-rate volatility",
    # Assumptions.
    "shock_years": "years that a shock lasts",
    "surplus_years": "years of surplus counted",
    "vol_per_depreciation": "volatility added by a depreciation",
    "local_maturity_years": "maturity of local debt in years",
    "revenue_share": "share of lost GDP that is lost revenue",
    "guarantee_share": "government's share of bank losses",
    "corporate_fx_share": "share of companies' debt in dollars",
    "corporate_bank_share": "share of companies' debt owed to banks",
    "stock_correlation": "correlation of shares with depreciation",
    "growth_vol": "volatility of growth",
    "rate_per_premium": "rise in the local rate per point of risk premium",
    "depreciation_per_premium": "depreciation per point of risk premium",
    "carry_years": "years of carry charged to a policy",
    "term_premium": "term premium per year of added maturity",
    "tender_premium": "premium paid to buy debt back",
    "issue_limit": "largest issue, over local debt and base money",
    "market_limit": "largest issue or contract, over GDP",
    "extension_limit_years": "longest extension of maturity in years",
    "exit_yield": "yield at which creditors value a restructuring",
    "fund_vol_limit": "most unhedged volatility of invested reserves",
    "trend_growth": "trend of real growth",
    "least_real_rate": "lowest real rate on new local debt",
    "bank_loss_per_depreciation": "banks' loss per point of depreciation",
    "bank_loss_per_rate": "banks' loss per point on the local rate",
    "bank_loss_per_recession": "banks' loss per point of lost growth",
    "devaluation_probability": "yearly chance of a devaluation",
    "devaluation_size": "mean size of a devaluation, as a logarithm",
    # What policies are ranked by.
    "mean_distance_to_distress": "mean distance to distress",
    "tail_distance_to_distress": "distance in the bad tail",
    "mean_default_probability": "mean risk-neutral default probability",
    "tail_default_probability": "risk-neutral default probability in the bad tail",
    "mean_spread_bp": "mean spread",
    "tail_spread_bp": "spread in the bad tail",
}
_CASES = {
    "baseline": "no change",
    "outflow": "capital outflow",
    "inflow": "capital inflow",
    "swap": "swap foreign debt for local",
    "accumulate": "build reserves",
    "swap_and_accumulate": "swap and build reserves",
    "primary_surplus": "higher primary surplus",
    "buyback": "buy back foreign debt",
    "foreign_maturity": "lengthen foreign debt",
    "local_maturity": "lengthen local debt",
}
_FLAGS = {
    "held": "a new value is held back",
    "jump": "a jump",
    "unit": "its unit may be wrong",
    "redenomination": "the currency may have been redenominated",
    "inverted": "it may be inverted",
    "frozen": "it has stopped moving",
    "range": "an unusual value",
    "shift": "a step where its source changed",
    "scale": "an unlikely size",
    "conversion": "an official change of currency",
    "zero": "a zero that is read as missing",
}
#: Other names that a reader may search for.
SEARCH_NAMES = {
    "CIV": "Ivory Coast",
    "CPV": "Cape Verde",
    "CZE": "Czech Republic",
    "SWZ": "Swaziland",
    "TUR": "Turkey",
}

# The first choice takes in file names and addresses, which a reader needs as they were typed.
_NAME = re.compile(
    r"(?P<typed>\S+\.(?:csv|tsv|txt|parquet|xlsx?|json|zip|gz|toml)\b|\S+://\S+)"
    r"|\b(?:[a-z][a-z0-9]*(?:_[a-z0-9]+)+|gdp|vix|embi)\b"
)


@cache
def in_words(text: str) -> str:
    """The same text, with each series, setting or column that it names put into words."""
    return _NAME.sub(_spell_out, text).replace("`", "")


def _spell_out(match: re.Match[str]) -> str:
    name = match[0]
    if match["typed"]:
        return name
    if name in WORDS:
        return WORDS[name]
    if name in SERIES:
        return SERIES[name].words or SERIES[name].meaning
    return name.replace("_", " ")


def flags_in_words(flags: str) -> str:
    """`latest_risk.data_flags`, such as "fx_rate jump", as "exchange rate (a jump)"."""
    described = []
    for entry in flags.split(", "):
        series, _, flag = entry.partition(" ")
        described.append(f"{in_words(series)} ({_FLAGS.get(flag, flag)})")
    return listed(described)


def case_name(name: str) -> str:
    """A built-in scenario or policy in words. A user's own name is left as it is."""
    if name in _CASES:
        return _CASES[name]
    if name in SCENARIOS or name in POLICIES:
        return name.replace("_", " ")
    return name
