"""Four invented sovereigns for the demo. Every number here is simulated."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from sovrisk.model.merton import Floats
from sovrisk.records import DEFAULTS
from sovrisk.series import GLOBAL_COUNTRY, SCHEDULE_COLUMNS
from sovrisk.sources.simulated_projections import projections

SOURCE = "simulated"
FIRST_DAY, LAST_DAY = "2016-01-01", "2025-12-26"


@dataclass(frozen=True)
class Sovereign:
    """Each path is a value at evenly spaced dates from the first day to the last."""

    code: str  # From the range that ISO 3166 leaves to users.
    label: str
    fx_trend: Sequence[float]
    fx_vol: Sequence[float]
    lc_debt_to_gdp: Sequence[float]
    fx_debt_usd_bn: Sequence[float]
    reserves_usd_bn: Sequence[float]
    local_rate: Sequence[float]
    primary_balance: Sequence[float]
    real_growth: Sequence[float]
    inflation: Sequence[float]
    spread_bp: Sequence[float]
    governance: float
    private_share: float  # Of foreign debt.
    revenue: float  # This and exports are in per cent of GDP.
    exports: float
    current_account: Sequence[float]
    peg_breaks: str | None = None  # On this day the rate jumps, and floats from then on.
    last_week_fall: float = 0.0  # Log depreciation in the last week, so that it has news.
    has_schedule: bool = False


SOVEREIGNS = (
    Sovereign(
        "XAV",
        "Avelmark (simulated floater)",
        fx_trend=(10, 10.5, 12.5, 12, 13),
        fx_vol=(0.10, 0.11, 0.18, 0.11, 0.12),
        lc_debt_to_gdp=(0.32, 0.40),
        fx_debt_usd_bn=(45, 70),
        reserves_usd_bn=(60, 85),
        local_rate=(6, 6, 8, 6.5),
        primary_balance=(0.5, -1, 0.5),
        real_growth=(3, 2.5, 1, 3),
        inflation=(4, 4, 6, 4),
        spread_bp=(170, 160, 290, 190, 180),
        governance=0.2,
        private_share=0.7,
        revenue=27,
        exports=32,
        current_account=(-1, -2, -1.5),
        has_schedule=True,
    ),
    Sovereign(
        "XBR",
        "Brevanta (simulated peg that breaks)",
        fx_trend=(4, 4),
        fx_vol=(0.3, 0.3),
        lc_debt_to_gdp=(0.22, 0.30),
        fx_debt_usd_bn=(45, 70, 105),
        reserves_usd_bn=(70, 65, 50, 18, 29),
        local_rate=(3, 3, 4, 6, 9, 19, 15),
        primary_balance=(0, -3, -1),
        real_growth=(5, 4, 3, 3.5),
        inflation=(2, 2, 3, 4, 6, 18, 12),
        spread_bp=(160, 170, 200, 250, 380, 820, 640),
        governance=-0.2,
        private_share=0.6,
        revenue=22,
        exports=26,
        current_account=(-2, -5, -7, -2),
        peg_breaks="2024-03-12",
    ),
    Sovereign(
        "XCO",
        "Corvessa (simulated slide into distress)",
        fx_trend=(50, 53, 57, 62, 68, 76, 86, 100, 122, 160, 245),
        fx_vol=(0.07, 0.09, 0.13, 0.28),
        lc_debt_to_gdp=(0.28, 0.38, 0.36),
        fx_debt_usd_bn=(40, 58, 82, 135),
        reserves_usd_bn=(45, 38, 20),
        local_rate=(7, 9, 14, 36),
        primary_balance=(0, -2, -5),
        real_growth=(4, 3.5, 2.5, 2),
        inflation=(5, 7, 12, 34),
        spread_bp=(210, 260, 380, 620, 1700),
        governance=-0.6,
        private_share=0.55,
        revenue=18,
        exports=20,
        current_account=(-2, -4, -6),
        last_week_fall=0.2,
        has_schedule=True,
    ),
    Sovereign(
        "XDU",
        "Dunmarrow (simulated safe sovereign)",
        fx_trend=(2, 1.9),
        fx_vol=(0.06, 0.06),
        lc_debt_to_gdp=(0.22, 0.20),
        fx_debt_usd_bn=(14, 16),
        reserves_usd_bn=(90, 150),
        local_rate=(2.5, 3.5),
        primary_balance=(1.5, 2),
        real_growth=(3.5, 3),
        inflation=(2, 2.5),
        spread_bp=(70, 55),
        governance=1.0,
        private_share=0.9,
        revenue=33,
        exports=45,
        current_account=(3, 4),
    ),
)

#: Two invented agencies, one for each of the usual scales: each rating and its first day.
_RATING_ACTIONS = {
    ("XAV", "Simulated agency 1"): "2015-06-12 BBB, 2020-11-20 BBB-, 2024-05-17 BBB",
    ("XAV", "Simulated agency 2"): "2015-09-04 Baa2, 2021-03-05 Baa3",
    ("XBR", "Simulated agency 1"): "2015-04-17 BBB-, 2021-10-08 BB+, 2023-06-16 BB-, "
    "2024-03-22 B-, 2024-08-09 CCC-, 2024-09-16 SD, 2025-04-30 B-",
    ("XBR", "Simulated agency 2"): "2015-07-10 Baa3, 2022-05-13 Ba2, 2024-04-05 B2, "
    "2024-09-20 Ca, 2025-05-16 Caa1",
    ("XCO", "Simulated agency 1"): "2015-03-20 BB+, 2019-09-13 BB, 2021-07-02 BB-, "
    "2023-04-21 B, 2024-11-15 B-, 2025-08-08 CCC+",
    ("XCO", "Simulated agency 2"): "2015-11-06 Ba1, 2020-08-14 Ba3, 2023-09-22 B2, 2025-03-14 Caa1",
    ("XDU", "Simulated agency 1"): "2015-05-08 A+, 2022-02-18 AA-",
    ("XDU", "Simulated agency 2"): "2015-10-16 A1",
}

LABELS = {sovereign.code: sovereign.label for sovereign in SOVEREIGNS}

_DAYS = pd.bdate_range(FIRST_DAY, LAST_DAY)
_MONTH_ENDS = pd.date_range(FIRST_DAY, LAST_DAY, freq="ME")


def observations(seed: int = 0) -> pd.DataFrame:
    """Ten years of every series, in the input format."""
    rng = np.random.default_rng(seed)
    fear = _wander(rng, 0.9, half_life_days=40)
    short_rate = _path((0.6, 2.2, 0.3, 4.8, 4.0)) + _wander(rng, 0.3, 120)
    frames = [
        _rows(GLOBAL_COUNTRY, "vix", 18 * np.exp(fear), "index"),
        _rows(GLOBAL_COUNTRY, "risk_free_1y", short_rate, "percent"),
        _rows(GLOBAL_COUNTRY, "risk_free_5y", 1.2 + 0.7 * short_rate, "percent"),
    ]
    for sovereign in SOVEREIGNS:
        frames += _country(sovereign, fear, rng)
    return pd.concat(frames, ignore_index=True)


def schedules() -> pd.DataFrame:
    """Foreign debt repaid to four kinds of creditor in twelve yearly parts, with a 5% coupon."""
    rows = []
    for s in SOVEREIGNS:
        private, official = s.private_share, 1 - s.private_share
        shares = {"bonds": 0.8 * private, "banks": 0.2 * private}
        shares |= {"multilateral": 0.6 * official, "bilateral": 0.4 * official}
        for creditor, share in shares.items():
            part = share * s.fx_debt_usd_bn[-1] / 12
            for year in range(12 * s.has_schedule):
                due, interest = f"{2026 + year}-06-30", 0.05 * part * (12 - year)
                rows.append((s.code, "2025-06-30", creditor, due, part, interest, "usd_bn"))
    return pd.DataFrame(rows, columns=list(SCHEDULE_COLUMNS))


def defaults() -> pd.DataFrame:
    """Brevanta defaults half a year after its peg breaks."""
    spell = ("XBR", "2024-09-16", "2025-04-29", SOURCE)
    return pd.DataFrame([spell], columns=list(DEFAULTS.columns))


def ratings() -> pd.DataFrame:
    """Every rating action of the invented agencies."""
    rows = []
    for (country, agency), actions in _RATING_ACTIONS.items():
        for action in actions.split(", "):
            day, rating = action.split()
            rows.append((country, day, agency, rating))
    return pd.DataFrame(rows, columns=["country", "date", "agency", "rating"])


def write(folder: Path) -> None:
    """Write every table as the files that a user would bring."""
    observed = observations()
    tables = {"observations": observed, "projections": projections(observed)}
    tables |= {"schedules": schedules(), "defaults": defaults(), "ratings": ratings()}
    for name, table in tables.items():
        table.to_csv(folder / f"simulated_{name}.csv", index=False, float_format="%.6f")


def _country(s: Sovereign, fear: Floats, rng: np.random.Generator) -> list[pd.DataFrame]:
    years = np.arange(len(_DAYS)) / 261
    trend = _path(s.fx_trend)
    noise = _wander(rng, _path(s.fx_vol), 200) + 0.05 * fear
    if s.peg_breaks:
        floating = np.asarray(pd.Timestamp(s.peg_breaks) <= _DAYS)
        noise = np.where(floating, 0.55 + noise - noise[floating][0], 0.01 * noise)
    noise[-4:] += s.last_week_fall
    fx = trend * np.exp(noise)
    # Prices follow most of the currency's trend, so GDP in dollars falls only in part.
    gdp = 300 * trend[0] * (trend / trend[0]) ** 0.8 * np.exp(0.045 * years)
    lc_debt = gdp * _path(s.lc_debt_to_gdp) * np.exp(_wander(rng, 0.02, 200))
    fx_debt = _path(s.fx_debt_usd_bn)
    spread = _path(s.spread_bp) * np.exp(0.4 * fear + 0.5 * noise + _wander(rng, 0.2, 60))
    reserves = _path(s.reserves_usd_bn) * np.exp(_wander(rng, 0.08, 200))
    rate = _path(s.local_rate) * np.exp(0.5 * noise + _wander(rng, 0.12, 200))
    # Local debt was mostly sold before today's rate, and so costs less.
    interest = (0.7 * _path(s.local_rate) * lc_debt + 5 * fx_debt * fx) / gdp
    nominal_growth = 100 * np.expm1(261 * np.gradient(np.log(gdp)))
    exports = s.exports / 100 * gdp / trend
    imports = exports - _path(s.current_account) / 100 * gdp / trend
    return [
        _rows(s.code, "fx_rate", fx, "lcu_per_usd"),
        _rows(s.code, "cds_5y", spread, "bp"),
        _rows(s.code, "embi", 30 + 1.1 * spread * np.exp(_wander(rng, 0.1, 60)), "bp"),
        _rows(s.code, "local_rate", rate, "percent", months=1),
        _rows(s.code, "base_money", 0.09 * gdp * np.exp(_wander(rng, 0.05, 60)), "lcu_bn", 1),
        _rows(s.code, "reserves", reserves, "usd_bn", months=1),
        _rows(s.code, "lc_debt", lc_debt, "lcu_bn", months=3),
        _rows(s.code, "fx_debt", fx_debt, "usd_bn", months=3),
        _rows(s.code, "fx_debt_short", 0.14 * fx_debt, "usd_bn", months=3),
        _rows(s.code, "fx_interest", 0.05 * fx_debt, "usd_bn", months=12),
        _rows(s.code, "gdp", gdp, "lcu_bn", months=12),
        _rows(s.code, "primary_balance", _path(s.primary_balance), "percent_gdp", months=12),
        _rows(s.code, "real_growth", _path(s.real_growth), "percent", months=12),
        _rows(s.code, "inflation", _path(s.inflation), "percent", months=12),
        _rows(s.code, "gross_debt", 100 * (lc_debt + fx_debt * fx) / gdp, "percent_gdp", 12),
        _rows(s.code, "fx_debt_private", s.private_share * fx_debt, "usd_bn", months=3),
        _rows(s.code, "governance", _path([s.governance]), "index", months=12),
        _rows(s.code, "nominal_growth", nominal_growth, "percent", months=12),
        _rows(s.code, "revenue", _path([s.revenue]), "percent_gdp", months=12),
        _rows(s.code, "interest", interest, "percent_gdp", months=12),
        _rows(s.code, "current_account", _path(s.current_account), "percent_gdp", months=12),
        _rows(s.code, "exports", exports, "usd_bn", months=12),
        _rows(s.code, "imports", imports, "usd_bn", months=12),
        _rows(s.code, "short_term_external_debt", 0.3 * fx_debt, "usd_bn", months=12),
        _rows(s.code, "broad_money", 0.45 * gdp, "lcu_bn", months=12),
    ]


def _path(knots: Sequence[float]) -> Floats:
    return np.interp(np.linspace(0, 1, len(_DAYS)), np.linspace(0, 1, len(knots)), knots)


def _wander(rng: np.random.Generator, vol: float | Floats, half_life_days: float) -> Floats:
    """A path with this yearly volatility that is drawn back to zero."""
    shocks = vol * rng.standard_normal(len(_DAYS)) / np.sqrt(261)
    return np.convolve(shocks, 0.5 ** (np.arange(len(_DAYS)) / half_life_days))[: len(_DAYS)]


def _rows(country: str, series: str, daily: Floats, unit: str, months: int = 0) -> pd.DataFrame:
    """Daily values as they are, or at the end of every so many months."""
    values = pd.Series(daily, _DAYS)
    if months:
        values = values.reindex(_MONTH_ENDS[_MONTH_ENDS.month % months == 0], method="ffill")
    columns = {"date": values.index, "series": series, "value": values.to_numpy(), "unit": unit}
    return pd.DataFrame({"country": country, **columns, "source": SOURCE})
