"""`sovrisk allocate`."""

from dataclasses import asdict
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from sovrisk.cli.common import DEFAULTS, AsOf, Common, Format, country_code
from sovrisk.cli.output import print_json, print_note, print_results
from sovrisk.cli.studies import load_study, named_size, with_flags
from sovrisk.errors import SovriskError

if TYPE_CHECKING:
    from sovrisk.settings import Settings


def allocate(
    country: str,
    /,
    *,
    objective: Literal["expected_shortfall", "value_at_risk", "return"] | None = None,
    target_pd: float | None = None,
    floor_usd: float | None = None,
    asset: tuple[str, ...] = (),
    exposure: tuple[str, ...] = (),
    history: Path | None = None,
    sheet: Path | None = None,
    spec: str | None = None,
    as_of: AsOf = None,
    draws: int | None = None,
    format: Format = "table",
    common: Common = DEFAULTS,
) -> None:
    """Invest what exceeds adequate reserves against the sovereign's own risks.

    Parameters
    ----------
    country
        Its name or code, such as Brazil or BRA.
    objective
        The risk to minimise, by default expected_shortfall; or return, with --target-pd.
    target_pd
        Earn most while the mean risk-neutral default probability stays within this fraction.
    floor_usd
        Reserves that stay liquid. By default, the adequate reserves.
    asset
        An asset class that may be held; repeat for more. By default cash and all with a return.
    exposure
        FACTOR=SHARE of sovereign assets, such as oil=0.3, or oil=-0.1 for an importer. Repeatable.
    history
        A file of dates and prices, which replaces the returns and covariance in the settings.
    sheet
        A hand-written balance sheet in TOML, which needs no warehouse.
    spec
        The spec that reads the balance sheet. By default the headline one.
    as_of
        Use the newest computed week, and the prices, up to this date.
    draws
        How many draws. More make the weights steadier.
    """
    from sovrisk.cli.allocate_output import allocation_tables, print_allocation
    from sovrisk.results import allocation

    country = country.upper() if sheet else country_code(country)
    settings = with_flags(common.settings(), spec, draws=draws)
    market = _estimated(history, as_of or date.max) if history else {}
    settings = _with_factors(settings, country, market, exposure)
    study = load_study(settings, country, sheet, as_of, common.warehouse, format)
    fund = allocation.allocate(
        study, objective, target_pd=target_pd, floor_usd=floor_usd, assets=asset
    )
    if format == "json":
        keys = {"country": country, "week": study.week, "spec": study.spec}
        print_json(keys | asdict(fund))
    else:
        as_table = partial(print_allocation, study, fund, has_target=target_pd is not None)
        print_results(allocation_tables(study, fund), format, as_table)
    if fund.warning:
        print_note(f"\n{fund.warning}", format)


def _with_factors(
    settings: "Settings", country: str, market: dict[str, Any], exposures: tuple[str, ...]
) -> "Settings":
    """Declare the flags as settings, so that they are checked as the file's are."""
    from sovrisk.settings.section import validate

    values = settings.factors.model_dump()
    own = values["countries"].get(country, {"exposures": {}})
    for text in exposures:
        own["exposures"] |= named_size(text, "--exposure")
    if market:
        limits = {name: x for name, x in values["limits"].items() if name in market["returns"]}
        values = market | {"limits": limits}
    values |= {"countries": {country: own}}
    return settings.model_copy(update={"factors": validate(type(settings.factors), values, "")})


def _estimated(path: Path, until: date) -> dict[str, Any]:
    """The `returns` and `covariance` of a file of prices."""
    from sovrisk.model.shocks.factors import factors_from_history
    from sovrisk.sources.files.prices import read_prices

    prices = read_prices(path)
    days = prices.index.map(date.toordinal).to_numpy()
    known = days <= until.toordinal()
    try:
        factors = factors_from_history(tuple(prices.columns), days[known] / 365.25, prices[known])
    except SovriskError as error:
        raise SovriskError(f"{path}: {error}") from None
    covariance = dict(zip(factors.names, factors.covariance.tolist(), strict=True))
    return {"returns": factors.returns, "covariance": covariance}
