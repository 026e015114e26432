"""Make a study: put the settings' spec, scenarios and policies to a position."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sovrisk.errors import SovriskError, Unavailable
from sovrisk.model.levels import LEVELS
from sovrisk.model.outlook.baseline import UNUSABLE, OwnBaseline, Prospects
from sovrisk.model.outlook.rule import local_real_rate
from sovrisk.model.shocks.position import Position
from sovrisk.model.shocks.scenarios import replay
from sovrisk.model.shocks.shock import Shock
from sovrisk.model.simulation.dispersion import estimate_dispersion
from sovrisk.model.simulation.history import History
from sovrisk.results.study import Study
from sovrisk.settings import Settings
from sovrisk.settings.policies import all_policies
from sovrisk.settings.scenarios import Episode, all_scenarios
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.warehouse.access import Connection
from sovrisk.warehouse.headline import settings_for
from sovrisk.warehouse.outlook import prospects_by_country
from sovrisk.warehouse.positions import (
    StoredPosition,
    episode_ends,
    first_weeks,
    newest_positions,
    past_sheets,
)


def read_studies(
    db: Connection, settings: Settings, country: str | None = None, until: date = date.max
) -> list[Study]:
    """A study of each country's newest computed week up to `until`, from what was known by then."""
    settings = settings_for(db, settings)
    needs = settings.headline_spec.needs
    studies = []
    positions = newest_positions(db, needs, country, until)
    known = prospects_by_country(db, {stored.country: stored.week for stored in positions})
    for stored in positions:
        past = past_sheets(db, needs, stored.country, stored.week)
        history = past.history(settings.stress.history_years)
        position = replace(stored.position, payments=known[stored.country].payments)
        study = study_of(position, settings, stored.country, stored.week, db=db, history=history)
        assumed = study.assumed_inputs + stored.assumed_inputs
        level = stored.alert_level if _is_headline(study, stored) else None
        prospects = replace(known[stored.country], own=study.prospects.own)
        studies.append(
            replace(
                study, assumed_inputs=assumed, past=past, alert_level=level, prospects=prospects
            )
        )
    return studies


def _is_headline(study: Study, stored: StoredPosition) -> bool:
    """Under another spec, the level that was stored says nothing."""
    distance = float(study.position.baseline.distance_to_distress)
    return math.isclose(distance, stored.headline_distance or math.nan, abs_tol=1e-6)


def read_study(db: Connection, settings: Settings, country: str, until: date = date.max) -> Study:
    """Read one country's newest computed week, for `what_if` or `allocate`.

    Parameters
    ----------
    db
        An open warehouse.
    settings
        They give the scenarios, the policies and the assumptions. Unless they name a headline
        spec, it is the warehouse's.
    country
        Its ISO alpha-3 code.
    until
        No later week is used, and nothing that was published later.

    Returns
    -------
    Study
        The position, its history, and what to ask of it.

    Examples
    --------
    >>> import duckdb
    >>> with duckdb.connect("sovrisk-demo.duckdb", read_only=True) as db:
    ...     study = sovrisk.read_study(db, sovrisk.Settings(), "XAV")
    >>> study.country, study.spec
    ('XAV', 'fundamentals')
    """
    studies = read_studies(db, settings, country, until)
    if studies:
        return studies[0]
    first = first_weeks(db, settings_for(db, settings).headline_spec.needs)
    if country in first:
        raise SovriskError(
            f"{country}'s first computed week is {first[country]}. Ask for a later one."
        )
    remedy = "Compute some with `sovrisk run`"
    if first:
        remedy = f"These have: {', '.join(sorted(first))}"
    raise SovriskError(f"{country} has no computed week in the warehouse. {remedy}.")


def study_of(
    position: Position,
    settings: Settings,
    country: str,
    week: date | None = None,
    *,
    db: Connection | None = None,
    history: History | None = None,
) -> Study:
    """Put the settings' questions to a position, under their headline spec.

    Parameters
    ----------
    position
        From `position_of`.
    settings
        They give the spec, the scenarios, the policies and the assumptions.
    country
        A code, which selects the exposures and alert levels, and seeds the draws.
    week
        The Friday that the position describes. No replay may end after it.
    db
        An open warehouse, which replays need.
    history
        Past weeks, from which the draws take their dispersion.

    Returns
    -------
    Study
        The argument of `what_if` and `allocate`.

    Examples
    --------
    >>> position = sovrisk.position_of(
    ...     base_money_usd=40, lc_debt_usd=160, lcl_vol=0.3, risk_free_1y=0.04,
    ...     fx_debt_usd=150, fx_debt_short_usd=30,
    ... )
    >>> list(sovrisk.study_of(position, sovrisk.Settings(), "XXX").scenarios)
    ['outflow', 'inflow', 'external_shock']
    """
    history = history or History()
    position = replace(
        position,
        spec=settings.specs[settings.headline],
        assumptions=settings.stress.assumptions,
        factors=settings.factors.market(),
        exposure=settings.factors.exposure(country),
        drawn_years=settings.stress.horizon_quarters / 4,
        nominal_growth=history.nominal_growth,
        has_own_currency=not is_dollarised(country, float(position.sheet.fx_rate)),
        week=week,
    )
    position = replace(
        position,
        drawn_fx_vol=estimate_dispersion(position, history).fx_vol,
        real_rate=local_real_rate(position, history),
    )
    thresholds = settings.levels.thresholds(country)
    lacking = position.spec.lacking(position.sheet)
    if not position.is_plain:
        lacking = lacking | position.evidence.lacking()
    return Study(
        country=country,
        week=week,
        spec=settings.headline,
        position=position,
        options=settings.stress,
        levels={level: getattr(thresholds, level) for level in LEVELS[1:]},
        scenarios={
            name: _compose(parts, position, country, week, db)
            for name, parts in all_scenarios(settings.scenarios).items()
        },
        policies=all_policies(settings.policies),
        hysteresis=thresholds.hysteresis,
        history=history,
        assumed_inputs=tuple(name for name, lacks in lacking.items() if lacks),
        prospects=Prospects(own=_own_baseline(settings, country)),
        debt_thresholds=settings.outlook.thresholds_for(country),
    )


def _own_baseline(settings: Settings, country: str) -> OwnBaseline | Unavailable | None:
    """A file that cannot be read costs this country its projection, and nothing else."""
    if country not in settings.outlook.baselines:
        return None
    from sovrisk.sources.baselines import read_baseline  # It brings pandas, which is slow to load.

    try:
        return read_baseline(settings.outlook.baselines[country], country)
    except SovriskError as error:
        return Unavailable(UNUSABLE, str(error))


def is_dollarised(country: str, fx_rate: float) -> bool:
    """A rate of one is not enough, since that was Argentina's too."""
    return fx_rate == 1 and country in catalogue().lists["dollarised"]


def _compose(
    parts: Sequence[Shock | Episode],
    position: Position,
    country: str,
    week: date | None,
    db: Connection | None,
) -> Shock | Unavailable:
    """The parts of a scenario as one shock, or the reason why an episode cannot be replayed."""
    try:
        shocks = [
            _replay(part, position, country, week, db) if isinstance(part, Episode) else part
            for part in parts
        ]
    except Unavailable as reason:
        return reason
    return sum(shocks[1:], shocks[0])


def _replay(
    episode: Episode, position: Position, country: str, week: date | None, db: Connection | None
) -> Shock:
    if week is not None and episode.end > week:
        raise Unavailable(
            "episode ends after this week", f"Replay one that ends by {week}, or use a later week."
        )
    if db is None:
        raise Unavailable(
            "missing input: episode", "A hand-written sheet has no history to replay."
        )
    source = episode.country or country
    ends = episode_ends(db, source, episode.start, episode.end)
    if len(ends) < 2:
        raise Unavailable(
            "missing input: episode",
            f"The warehouse needs an exchange rate for {source} in two different weeks, those of "
            f"{episode.start} and {episode.end}. Choose dates that balance_sheets covers.",
        )
    return replay(ends[0], ends[1], position.assumptions)
