"""Whether shocks move the distance as much as the weekly monitor does.

Usage: python -m research.shock_sizes WAREHOUSE
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.revalue import revalue
from sovrisk.model.shocks.scenarios import replay
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.specs import MONITOR, TEXTBOOK
from sovrisk.warehouse import read
from sovrisk.warehouse.sheets import to_sheet

HALF_YEARS = """
    select first as before, last as after
    from balance_sheets as first
    inner join balance_sheets as last
        on first.country = last.country and last.week = first.week + 182
    where first.status = 'ok' and last.status = 'ok' and weekofyear(first.week) % 4 = 0
"""


def episodes(db):
    """Half-years, starting every fourth week, with a depreciation of 20% or more."""
    pairs = db.sql(f"{HALF_YEARS} and last.fx_rate >= 1.2 * first.fx_rate").fetchall()
    return [(to_sheet(before), to_sheet(after)) for before, after in pairs]


def year_ends(db):
    """Each country's last computed week of each year, where its reserves are known."""
    rows = db.sql(
        "select arg_max(balance_sheets, week) from balance_sheets "
        "where status = 'ok' and reserves_usd is not null group by country, year(week)"
    ).fetchall()
    return [to_sheet(row) for (row,) in rows]


def change(position, shock):
    after = revalue(position, shock).valuation
    return after.distance_to_distress - position.baseline.distance_to_distress


def compare(db, spec):
    """For each comparison, the changes in distance that shocks give and that the monitor shows."""

    def shown(position, sheet):
        after = spec.assess(sheet, spec.horizon_years)
        return after.distance_to_distress - position.baseline.distance_to_distress

    pairs = {"depreciation alone": [], "replay": [], "a fifth of reserves": []}
    for before, after in episodes(db):
        position = Position(before, spec)
        shock = replay(before, after, position.assumptions)
        actual = shown(position, after)
        alone = Shock(depreciation=shock.depreciation)
        pairs["depreciation alone"].append((change(position, alone), actual))
        pairs["replay"].append((change(position, shock), actual))
    for sheet in year_ends(db):
        # Reserves are sold for local currency, which leaves the junior claim too.
        sold = 0.2 * sheet.reserves_usd
        position = Position(sheet, spec)
        after = replace(sheet, reserves_usd=sheet.reserves_usd - sold, lcl_usd=sheet.lcl_usd - sold)
        sale = (change(position, Shock(reserves=-0.2)), shown(position, after))
        pairs["a fifth of reserves"].append(sale)
    return {name: np.array(values).T for name, values in pairs.items()}


def main(warehouse):
    with read(Path(warehouse)) as db:
        vol = [
            (after.fx_vol - before.fx_vol) / np.log(after.fx_rate / before.fx_rate)
            for before, after in episodes(db)
        ]
        print(f"volatility per depreciation: median {np.nanmedian(vol):.2f} in {len(vol)} episodes")
        for name, spec in {"monitor": MONITOR, "textbook": TEXTBOOK}.items():
            for what, (shocked, shown) in compare(db, spec).items():
                low, middle, high = np.nanpercentile(shocked / shown, [25, 50, 75])
                print(
                    f"{name}, {what}: {shocked.size} cases, median change {np.median(shocked):.2f} "
                    f"against {np.nanmedian(shown):.2f}, "
                    f"ratio {middle:.2f} ({low:.2f} to {high:.2f})"
                )


if __name__ == "__main__":
    main(*sys.argv[1:])
