"""From the rows of a debt schedule, stored or in a file, to the compound option model's inputs."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from sovrisk.errors import SovriskError
from sovrisk.model.compound.inputs import number
from sovrisk.model.compound.runoff import run_off
from sovrisk.model.merton import Floats
from sovrisk.series import MONEY, STAND_INS
from sovrisk.sql import statement
from sovrisk.warehouse.access import Connection

#: The liability class of debt whose timing is assumed.
BEYOND = "beyond_schedule"


@dataclass(frozen=True, eq=False)
class Schedule:
    """One country's payments after `today`: a row for each due date, a column for each class."""

    today: pd.Timestamp
    unit: str
    table: pd.DataFrame
    principal: float
    beyond: float = 0.0
    treatment: str = "None counted: the schedule is taken to repay all the debt."

    @property
    def times(self) -> Floats:
        """Years from `today` to each due date."""
        return np.asarray((pd.DatetimeIndex(self.table.index) - self.today).days / 365.25)

    @property
    def payments(self) -> dict[str, Floats]:
        """Principal and interest of each liability class."""
        return {str(name): due.to_numpy(float) for name, due in self.table.items()}

    def completed(self, debt: float, risk_free: float, runoff_years: int) -> "Schedule":
        """With whatever part of this stock of debt the scheduled principal does not repay."""
        debt = number("The stock of debt", debt, 0)
        repaid = f"the schedule repays {self.principal / debt:.0%} of the debt"
        if self.principal >= debt * (1 - 1e-9):
            return replace(self, treatment=f"None: {repaid}.")
        end = self.table.index[-1]
        rest = debt - self.principal
        dates = [end + pd.DateOffset(years=year) for year in range(runoff_years + 1)]
        assumed = pd.DataFrame({BEYOND: run_off(rest, risk_free, runoff_years)}, index=dates)
        if runoff_years:
            how = (
                f"is repaid in {runoff_years} equal yearly instalments after {end:%Y-%m-%d}, with "
                "interest at the risk-free rate"
            )
        else:
            how = f"falls due on {end:%Y-%m-%d}"
        table = self.table.add(assumed, fill_value=0.0).fillna(0.0)[[*self.table, BEYOND]]
        treatment = f"Assumed: {repaid}, and the rest {how}."
        return replace(self, table=table, beyond=rest, treatment=treatment)


def from_rows(rows: pd.DataFrame, today: pd.Timestamp) -> Schedule:
    """Check one country's rows of one `as_of`, and keep what is due after `today`."""
    if rows["unit"].map(lambda unit: MONEY[unit].base).nunique() > 1:
        raise SovriskError(
            f"The schedule mixes currencies ({', '.join(sorted(set(rows['unit'])))}). Convert all "
            "its payments to one."
        )
    amounts = rows[["principal", "interest"]].astype(float)
    _refuse(rows[(amounts < 0).any(axis=1)], "is negative. Give what is owed as a positive amount.")
    _refuse(
        rows[rows["due"] <= rows["as_of"]],
        "is in the past, not after as_of. Leave out what is paid.",
    )
    unit = rows["unit"].iloc[0]
    scales = rows["unit"].map(lambda given: MONEY[given].scale / MONEY[unit].scale)
    amounts = amounts.mul(scales, axis=0)
    owed = amounts.sum(axis=1)
    ahead = (rows["due"] > today) & (owed > 0)
    if not ahead.any():
        raise SovriskError(f"The schedule has no payment after {today:%Y-%m-%d}. Use a newer one.")
    table = owed[ahead].groupby([rows["due"], rows["liability"]]).sum().unstack(fill_value=0)
    return Schedule(today, unit, table, float(amounts["principal"][ahead].sum()))


def _refuse(payments: pd.DataFrame, problem: str) -> None:
    """Raise for the first of these payments, if there is any."""
    if payments.empty:
        return
    first = payments.iloc[0]
    where = f" (row {first['row']})" if "row" in payments else ""
    due = str(first["due"])[:10]
    raise SovriskError(f"The payment of {first['liability']} due {due}{where} {problem}")


@dataclass(frozen=True, eq=False)
class StoredSchedule:
    """A country's current schedule, and the junior claim that ranks behind it that week."""

    week: pd.Timestamp
    as_of: pd.Timestamp
    lcl_usd: float
    lcl_vol: float
    risk_free: float
    fx_rate: float
    debt_usd: float
    rows: pd.DataFrame

    def in_dollars(self, unit: str = "usd") -> Schedule:
        """The payments still ahead, those in local currency at the week's exchange rate."""
        schedule = from_rows(self.rows, self.week)
        rate = MONEY[unit].scale * (self.fx_rate if schedule.unit == "lcu" else 1.0)
        return Schedule(self.week, unit, schedule.table / rate, schedule.principal / rate)


def stored_schedules(db: Connection, until: date = date.max) -> dict[str, StoredSchedule]:
    """By country, for those with a schedule that was known in their newest week up to `until`."""
    facts = ["week", "as_of", "lcl_usd", "lcl_vol", "risk_free", "fx_rate", "debt_usd"]
    terms = {"until": until, "assumed_rate": STAND_INS["risk_free_5y"]}
    frame = db.execute(statement("queries/current_schedules"), terms).df()
    schedules = {}
    for country, rows in frame.groupby("country"):
        of_week = {name: rows[name].iloc[0] for name in facts}
        schedules[str(country)] = StoredSchedule(**of_week, rows=rows)
    return schedules
