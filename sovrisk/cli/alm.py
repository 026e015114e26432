"""`sovrisk alm`: the compound option model on a debt schedule."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.errors import SovriskError

if TYPE_CHECKING:
    from sovrisk.model.compound import CompoundOption
    from sovrisk.warehouse.schedules import Schedule, StoredSchedule


def alm(
    source: str,
    *,
    country: str | None = None,
    assets: float | None = None,
    asset_vol: float | None = None,
    risk_free: float | None = None,
    debt: float | None = None,
    junior_claim: float | None = None,
    junior_vol: float | None = None,
    market_value: dict[str, float] | None = None,
    senior_liabilities: float = 0.0,
    primary_surplus: float = 0.0,
    market_price_of_risk: float | None = None,
    recovery: Literal["pro_rata", "by_maturity", "none"] = "pro_rata",
    method: Literal["grid", "geske", "monte_carlo"] = "grid",
    common: Common = DEFAULTS,
) -> None:
    """Value a debt schedule, with five experiments side by side.

    Money is in the file's unit, or in millions of dollars for a stored country. Rates and
    volatilities are fractions. A stored country needs no other option.

    Args:
        source: A schedule file, or the code of a country in the warehouse.
        country: Which country, if the file holds several.
        assets: The government's assets. Needs --asset-vol.
        asset_vol: Their yearly volatility.
        risk_free: The risk-free rate.
        debt: The whole stock of debt, if the schedule ends before it is repaid.
        junior_claim: Find assets from this value of the junior claim. Needs --junior-vol.
        junior_vol: The junior claim's yearly volatility.
        market_value: Find assets from what liabilities trade at, as in --market-value.bonds 55.
        senior_liabilities: Taken off assets first.
        primary_surplus: The structural surplus a year, as a fraction of assets.
        market_price_of_risk: For real-world probabilities. By default the one in the settings.
        recovery: How creditors share assets at default.
        method: The solver.
    """
    from sovrisk.model.compound import compound_from_debt, compound_from_junior_claim
    from sovrisk.model.compound.calibration import Terms
    from sovrisk.model.compound.experiments import experiments

    settings = common.settings()
    if len(source) == 3 and source.isalpha() and not Path(source).exists():
        title, stored = _stored(source.upper(), common.warehouse)
        schedule = stored.in_dollars("usd_mn")
        risk_free = stored.risk_free if risk_free is None else risk_free
        debt = stored.debt_usd / 1e6 if debt is None else debt
        if assets is None and asset_vol is None and not market_value:
            junior_claim = stored.lcl_usd / 1e6 if junior_claim is None else junior_claim
            junior_vol = stored.lcl_vol if junior_vol is None else junior_vol
    else:
        title, schedule = _from_file(Path(source), country)
    if risk_free is None:
        raise SovriskError("A schedule file needs --risk-free, such as 0.04 for 4%.")
    if debt is not None:
        schedule = schedule.completed(debt, risk_free, settings.alm.runoff_years)
    if market_price_of_risk is None:
        market_price_of_risk = settings.stress.market_price_of_risk
    terms = Terms(
        senior_liabilities=senior_liabilities,
        primary_surplus=primary_surplus,
        market_price_of_risk=market_price_of_risk,
        recovery=recovery,
    )
    owed = risk_free, schedule.times, schedule.payments
    match assets, asset_vol, junior_claim, junior_vol, market_value:
        case float(assets), float(asset_vol), None, None, None:
            origin = "as stated"
        case None, None, float(value), float(vol), None:
            fit = compound_from_junior_claim(value, vol, *owed, **terms)
            assets, asset_vol, origin = fit.assets, fit.asset_vol, "implied by the junior claim"
        case None, _, None, None, dict(values):
            fit = compound_from_debt(values, *owed, asset_vol=asset_vol, **terms)
            assets, asset_vol, origin = fit.assets, fit.asset_vol, "implied by market values"
        case _:
            raise SovriskError(
                "Give exactly one of: --assets with --asset-vol; --junior-claim with "
                "--junior-vol; or --market-value.LIABILITY for one or more liabilities."
            )
    results = experiments(assets, asset_vol, *owed, method=method, **terms)
    print(f"{title}, valued on {schedule.today:%Y-%m-%d} in {schedule.unit}")
    print(f"Assets {assets:,.2f} with volatility {asset_vol:.2%}, {origin}.")
    print(f"Risk-free rate {risk_free:.2%}; market price of risk {market_price_of_risk:g}.")
    print(f"Debt beyond the schedule's end. {schedule.treatment}\n")
    _print_experiments(results)
    _print_term_structure(schedule, results["baseline"])


def _stored(country: str, warehouse: Path) -> tuple[str, "StoredSchedule"]:
    from sovrisk.warehouse import is_simulated, read
    from sovrisk.warehouse.schedules import stored_schedules

    with read(warehouse) as db:
        found, label = stored_schedules(db), " (simulated)" if is_simulated(db) else ""
    if country not in found:
        raise SovriskError(
            f"{country} has no debt schedule dated on or before its newest computed week. These "
            f"have: {', '.join(found) or 'none'}. Load one with `sovrisk run FILE`. Value one that "
            "is dated later with `sovrisk alm FILE --assets A --asset-vol V --risk-free R`."
        )
    return f"{country}{label}: schedule of {found[country].as_of:%Y-%m-%d}", found[country]


def _from_file(path: Path, country: str | None) -> tuple[str, "Schedule"]:
    from sovrisk.series import SCHEDULE_COLUMNS
    from sovrisk.settings.files import FileSpec
    from sovrisk.sources.files import read_file
    from sovrisk.sources.files.schedules import SPOILT
    from sovrisk.warehouse.schedules import from_rows

    if not path.is_file():
        raise SovriskError(f"There is no file {path}. Name a schedule file or a three-letter code.")
    try:
        reading = read_file(FileSpec(path=path))
    except SovriskError as error:
        hint = " `sovrisk ingest FILE --dry-run` takes that option, and prints a clean copy."
        raise SovriskError(f"{error}{hint * ('--' in str(error))}") from None
    for note in reading.notes:
        print(f"warning: {path.name}: {note}", file=sys.stderr)
    if (rows := reading.schedules).empty:
        columns = ",".join(SCHEDULE_COLUMNS)
        raise SovriskError(f"{path} holds no debt schedule. It needs the columns {columns}.")
    if (unplaced := rows[["country", "as_of"]].isna().any(axis=1)).any():
        row = rows["row"][unplaced].iloc[0]
        raise SovriskError(f"{path}, row {row}: there is no country or as_of date. Add it.")
    held = sorted(rows["country"].unique())
    chosen = country.upper() if country else held[0] if len(held) == 1 else None
    if chosen not in held:
        raise SovriskError(f"{path} holds {', '.join(held)}. Choose one with --country.")
    rows = rows[rows["country"] == chosen]
    as_of = rows["as_of"].max()
    rows = rows[rows["as_of"] == as_of]
    if rows["problem"].notna().any():
        # The cause may be a payment of no known country, which could be this one's.
        for among in (rows, reading.schedules):
            for row, problem in among[["row", "problem"]].dropna().to_numpy():
                if problem != SPOILT:
                    raise SovriskError(f"{path}, row {row}: {problem}. Correct it.")
    try:
        return f"{chosen}: {path.name}", from_rows(rows, as_of)
    except SovriskError as error:
        raise SovriskError(f"{path}: {error}") from None


def _print_experiments(results: dict[str, "CompoundOption"]) -> None:
    from sovrisk.cli.output import number, print_table
    from sovrisk.model.compound.experiments import MEANINGS

    def figures(option: "CompoundOption") -> dict[str, str]:
        column = {"assets": number(option.assets), "net worth": number(option.net_worth)}
        if option.standard_error:
            column["  standard error"] = number(option.standard_error.net_worth, ",.3f")
        for name, liability in option.liabilities.items():
            column[name] = number(liability.value)
            column[f"{name}, spread bp"] = number(liability.spread_bp, ",.1f")
        for name in ("senior_liabilities", "surplus_value", "default_cost"):
            if any(abs(getattr(other, name)) > 1e-6 * other.assets for other in results.values()):
                column[name.replace("_", " ")] = number(getattr(option, name))
        for years in (1, 5, 10):
            if years < results["baseline"].times[-1] - 0.01:
                passed = option.default_probability[option.times < years + 0.01]
                column[f"PD by year {years}"] = number(passed.max(initial=0.0), ".3%")
        return column | {"PD by the last date": number(option.default_probability[-1], ".3%")}

    columns = [figures(option) for option in results.values()]
    print_table(["", *results], ([name, *(c[name] for c in columns)] for name in columns[0]))
    print("\n".join(f"  {name}: {meaning}" for name, meaning in MEANINGS.items()), end="\n\n")


def _print_term_structure(schedule: "Schedule", option: "CompoundOption") -> None:
    from sovrisk.cli.output import number, print_table

    columns = {
        "years": (option.times, ".2f"),
        "payment": (option.payments, ",.2f"),
        "value": (option.payment_value, ",.2f"),
        "spread bp": (option.payment_spread_bp, ",.1f"),
        "boundary": (option.default_boundary, ",.2f"),
        "PD": (option.default_probability, ".3%"),
        "forward PD": (option.forward_default_probability, ".3%"),
        "real-world PD": (option.actual_default_probability, ".3%"),
    }
    if option.standard_error:
        columns["standard error of PD"] = option.standard_error.default_probability, ".3%"
    rows = (
        [f"{due:%Y-%m-%d}", *(number(values[i], spec) for values, spec in columns.values())]
        for i, due in enumerate(schedule.table.index)
    )
    print_table(["due", *columns], rows, "Baseline by date (PD is cumulative and risk-neutral)")
