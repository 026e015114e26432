"""Debt schedules: the service that falls due after the last year with a debt stock."""

from collections.abc import Sequence

import pandas as pd

from sovrisk.records import SCHEDULES
from sovrisk.sources.services.catalogue import Flows, catalogue
from sovrisk.sources.services.downloads import Downloads, has_values

#: The liability for all public and guaranteed debt, where its creditors are not known.
_TOTAL = "external_ppg"
#: The IMF lends for ten years at most.
_LONGEST_IMF_YEARS = 10
#: The creditors' parts may miss their total by this share, through rounding.
_ROUNDING = 1e-6


def fetch_schedules(downloads: Downloads, countries: Sequence[str]) -> pd.DataFrame:
    """Each country's payments by creditor, as far as both principal and interest are given."""
    plan = catalogue().schedule
    if not downloads.is_on(plan.stock):
        return pd.DataFrame(columns=list(SCHEDULES.columns))
    covered = list(filter(catalogue().inputs[plan.stock].covers, countries))
    stocks = downloads.get(plan.stock, covered)
    as_of = {country: stock.index[-1] for country, stock in stocks.items() if has_values(stock)}
    totals = _flows(downloads, plan.total, list(as_of))
    ahead = {country: _ahead(flows, as_of[country]) for country, flows in totals.items()}
    scheduled = [country for country, total in ahead.items() if len(total)]
    parts = {name: _flows(downloads, flows, scheduled) for name, flows in plan.creditors.items()}
    imf_flows = _flows(downloads, plan.imf, scheduled)
    imf_credit = downloads.get(plan.imf_stock, scheduled)
    edition = downloads.edition(plan.stock)

    rows = []
    for country in scheduled:
        day = as_of[country]
        owed = _by_creditor(ahead[country], {name: parts[name].get(country) for name in parts})
        credit = imf_credit[country]
        if has_values(credit) and credit.get(day, 0) > 0 and country in imf_flows:
            owed |= _owed_to_imf(imf_flows[country], credit[day], day)
        available = edition.day if edition and edition.day > day.date() else None
        for liability, flows in owed.items():
            for due, principal, interest in flows.itertuples():
                if principal or interest:
                    rows.append(
                        (country, day, liability, due, principal, interest, "usd", available)
                    )
    return pd.DataFrame(rows, columns=list(SCHEDULES.columns))


def _flows(downloads: Downloads, names: Flows, countries: Sequence[str]) -> dict[str, pd.DataFrame]:
    """Principal and interest by year, for each country whose requests did not fail."""
    principals = downloads.get(names.principal, countries)
    interests = downloads.get(names.interest, countries)
    flows = {}
    for country in countries:
        principal, interest = principals[country], interests[country]
        if isinstance(principal, pd.Series) and isinstance(interest, pd.Series):
            flows[country] = pd.DataFrame({"principal": principal, "interest": interest})
    return flows


def _ahead(flows: pd.DataFrame, as_of: pd.Timestamp) -> pd.DataFrame:
    future = flows[flows.index > as_of].sort_index()
    is_before_first_gap = future.notna().all(axis=1).cummin()
    return future[is_before_first_gap]


def _by_creditor(
    total: pd.DataFrame, parts: dict[str, pd.DataFrame | None]
) -> dict[str, pd.DataFrame]:
    """The total stays whole unless every part was answered, and they fit into it."""
    owed = {}
    rest = total
    for name, flows in parts.items():
        if flows is None:
            return {_TOTAL: total}
        owed[name] = flows.reindex(total.index).fillna(0.0)
        rest = rest - owed[name]
    if rest.equals(total) or (rest < -_ROUNDING * total).to_numpy().any():
        return {_TOTAL: total}
    return owed | {"other_private": rest.where(rest > _ROUNDING * total, 0.0)}


def _owed_to_imf(
    flows: pd.DataFrame, credit: float, as_of: pd.Timestamp
) -> dict[str, pd.DataFrame]:
    """As projected or, under a name that says so, at last year's pace and rate of charge."""
    projected = flows[flows.index > as_of].fillna(0.0)
    if projected["principal"].sum() > 0:
        # Nothing beyond the credit is a loan: an allocation of drawing rights never falls due.
        repaid = projected["principal"].cumsum().clip(upper=credit)
        return {"imf": projected.assign(principal=repaid - repaid.shift(fill_value=0.0))}

    last_principal, last_interest = flows.reindex([as_of]).fillna(0.0).iloc[0]
    instalment = max(last_principal, credit / _LONGEST_IMF_YEARS)
    rate = last_interest / (credit + last_principal)
    years = range(_LONGEST_IMF_YEARS)
    days = [as_of + pd.DateOffset(years=year + 1) for year in years]
    owing = pd.Series([max(credit - year * instalment, 0.0) for year in years], index=days)
    assumed = pd.DataFrame({"principal": owing.clip(upper=instalment), "interest": rate * owing})
    return {"imf_assumed": assumed}
