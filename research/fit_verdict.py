"""Fit the steps of the verdict: `WEIGHTS` in `model/default_curves.py`.

Defaults are few, so the hazard is fitted on the weekly panels and the year ends from 1980 together.
A country-year weighs one in each, and the years before 2000 have a level of their own. The weeks
have the IMF's projections blended in, as those of a user of the public services do.
"""

import argparse
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from research.fit_default_risk import poisson, rounded
from research.samples import YEAR_DAYS, year_ends
from sovrisk.model.backtest.history import History
from sovrisk.model.backtest.outcomes import Outcomes
from sovrisk.model.default_curves import WEIGHTS, Creditors, Line, Rating
from sovrisk.model.default_risk import market_notch, model_risk
from sovrisk.model.specs import FUNDAMENTALS
from sovrisk.model.verdict import Evidence, judge
from sovrisk.warehouse import read
from sovrisk.warehouse.history import read_history, read_outcomes
from sovrisk.warehouse.verdicts import to_evidence

FIRST_YEAR, LAST_YEAR = 2001, 2024


@dataclass(frozen=True, eq=False)
class Panel:
    """Weeks by countries. Only the weeks of 2001 to 2024 outside a default are at risk."""

    history: History
    outcomes: Outcomes

    @classmethod
    def of(cls, warehouse):
        with read(warehouse) as db:
            history = read_history(db)
            outcomes = read_outcomes(db, history)
        years = pd.DatetimeIndex(history.weeks).year.to_numpy()[:, None]
        # The lists of defaults cover every country of the panels, rated or not.
        scored = np.broadcast_to(
            (years >= FIRST_YEAR) & (years <= LAST_YEAR), history.computed.shape
        )
        return cls(history, replace(outcomes, monitored=scored))

    @cached_property
    def distance(self):
        return self.history.distance(FUNDAMENTALS)

    @property
    def evidence(self):
        """With ratings and spreads."""
        opinions = {"agency_notch": self.outcomes.rating_notch, "spread_bp": self.history.spread}
        return replace(self.history.evidence(), **opinions)

    def monthly_rows(self):
        """Neighbouring weeks say the same, so each month's first serves."""
        is_first = pd.DatetimeIndex(self.history.weeks).day <= 7
        kept = self.outcomes.at_risk & ~np.isnan(self.distance) & is_first[:, None]
        columns = {field.name: getattr(self.evidence, field.name) for field in fields(Evidence)}
        columns |= {
            "country": self.history.countries,
            "week": self.history.weeks[:, None],
            "distance": self.distance,
            "days_to_default": self.outcomes.days_to_default,
        }
        rows = {name: np.broadcast_to(panel, kept.shape)[kept] for name, panel in columns.items()}
        return pd.DataFrame(rows).assign(weekly=True, weight=1 / 12)


def annual_rows(wide_folder, history):
    """The year ends, with the debt to private creditors that the weekly panels knew by then."""
    sample = year_ends(wide_folder / "annual")
    rows = sample.rows[["country", "week", "year", "days_to_default", "fx_debt_usd", "gdp_usd"]]
    private = pd.DataFrame(history.sheet.fx_debt_private_usd, history.weeks, history.countries)
    by_year = private.groupby(private.index.year).last().stack().rename("fx_debt_private_usd")
    rows = rows.assign(distance=sample.distance(FUNDAMENTALS), weekly=False, weight=1.0)
    return rows.join(by_year, on=["year", "country"]).dropna(subset="distance")


def fit(rows):
    """The constants that these rows give. A typical country's curves stay as they ship."""
    monthly = rows[rows["weekly"]]
    weights = WEIGHTS._replace(
        creditors=_creditors(rows), rating=_rating(monthly), market=_market(monthly)
    )
    return weights._replace(agencies=_agencies(monthly, weights))


def _creditors(rows):
    rows = rows[rows["gdp_usd"].notna()]
    model = model_risk(rows["distance"], FUNDAMENTALS).log_hazard
    columns = [np.ones(len(rows)), model, to_evidence(rows).log_private_debt, rows["year"] < 2000]
    return Creditors(*_hazard(rows, columns)[:3])


def _rating(rows):
    rows = rows[rows["agency_notch"] > 1]
    evidence, model = to_evidence(rows), model_risk(rows["distance"], FUNDAMENTALS).notch
    columns = [model, evidence.relative_governance, evidence.relative_size]
    return Rating(*_least_absolute(columns, rows["agency_notch"]))


def _market(rows):
    rows = rows.dropna(subset=["agency_notch", "spread_bp"])
    return Line(*_least_absolute([np.log(rows["spread_bp"])], rows["agency_notch"]))


def _agencies(rows, weights):
    """The line under which the mean of the opinions, each weighing the same, is right."""
    rows = rows[to_evidence(rows).has_opinion]
    verdict = judge(rows["distance"], to_evidence(rows), FUNDAMENTALS, weights=weights)
    notches = np.array([rows["agency_notch"], market_notch(rows["spread_bp"].to_numpy(), weights)])
    others = np.sum(~np.isnan(notches), axis=0)
    columns = [others / (1 + others), np.nansum(notches, axis=0) / (1 + others)]
    return Line(*_hazard(rows, columns, verdict.bases["profile"].risk.log_hazard / (1 + others)))


def _hazard(rows, columns, offset=0.0):
    years = rows["days_to_default"].to_numpy(float) / YEAR_DAYS
    exposure = np.minimum(years, 1) * np.exp(offset)
    return poisson(np.column_stack(columns), years <= 1, exposure, rows["weight"].to_numpy())


def _least_absolute(columns, target):
    """By reweighting, so that a rating that was never updated pulls little."""
    design, target = np.column_stack([np.ones(len(target)), *columns]), np.asarray(target)
    weight = np.ones(len(target))
    for _ in range(50):
        line = np.linalg.solve((design.T * weight) @ design, (design.T * weight) @ target)
        weight = 1 / np.maximum(np.abs(target - design @ line), 0.25)
    return line


def parser_of(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("warehouse", type=Path, help="after a run on both panels with all outlook/")
    parser.add_argument("wide_folder", type=Path, help="the folder with annual/ and outlook/")
    return parser


def rows_of(panel, wide_folder):
    parts = [panel.monthly_rows(), annual_rows(wide_folder, panel.history)]
    return pd.concat(parts, ignore_index=True)


def main():
    given = parser_of(__doc__).parse_args()
    weights = fit(rows_of(Panel.of(given.warehouse), given.wide_folder))
    for name in ("creditors", "rating", "agencies", "market"):
        print(f"{name}={rounded(getattr(weights, name))},")


if __name__ == "__main__":
    main()
