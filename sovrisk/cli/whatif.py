"""`sovrisk whatif`."""

import sys
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from sovrisk.cli.common import DEFAULTS, Common
from sovrisk.errors import SovriskError

if TYPE_CHECKING:
    from sovrisk.model.stress.study import Study
    from sovrisk.settings import Settings

Part = Literal[
    "scenario",
    "reverse",
    "layers",
    "sectors",
    "var",
    "policies",
    "reserves",
    "sustainability",
    "all",
]


def whatif(
    country: str | None = None,
    /,
    *,
    sheet: Path | None = None,
    scenario: tuple[str, ...] = (),
    shock: tuple[str, ...] = (),
    replay: str | None = None,
    policy: tuple[str, ...] = (),
    show: tuple[Part, ...] = ("scenario",),
    feedback: bool = False,
    spec: str | None = None,
    as_of: date | None = None,
    method: Literal["lognormal", "student_t", "bootstrap"] | None = None,
    draws: int | None = None,
    benchmark: str | None = None,
    format: Literal["table", "json"] = "table",
    common: Common = DEFAULTS,
) -> None:
    """Try shocks and policies on one country. Nothing is written.

    Parameters
    ----------
    country
        Its ISO alpha-3 code, such as BRA. Leave it out with --sheet.
    sheet
        A hand-written balance sheet in TOML, which needs no warehouse.
    scenario
        outflow, inflow, external_shock, or one from the settings. Repeat to compose.
    shock
        NAME=SIZE, such as depreciation=0.3 or, for a declared factor, oil=-40%. Repeat to compose.
    replay
        An episode in the warehouse: 2008-09-12:2008-10-24, or ARG:2018-04-20:2018-09-28.
    policy
        A policy's name, such as swap, or NAME=SIZE, such as buyback_usd=20e9. Repeat to combine.
    show
        What to report. Repeat for more.
    feedback
        Let the local premium, depreciation and volatility feed on each other.
    spec
        The spec that reads the balance sheet. By default the headline one.
    as_of
        Start from the newest computed week up to this date.
    method
        How to draw exchange and interest rates.
    draws
        How many draws.
    benchmark
        For sustainability: a rating such as BB, or a one-year default probability.
    format
        JSON has every column of the warehouse's tables, unrounded.
    """
    from sovrisk.cli.whatif_output import print_json, print_tables
    from sovrisk.model.stress.position import Unavailable
    from sovrisk.model.stress.shocks import Shock
    from sovrisk.model.stress.tables import what_if

    settings = with_flags(
        common.settings(),
        spec,
        method=method,
        draws=draws,
        benchmark=benchmark and _number_or_text(benchmark),
        feedback=feedback or None,
    )
    settings, scenarios = _with_shocks(settings, scenario, shock, replay)
    settings, policies = _with_policies(settings, policy)
    study = load_study(settings, country, sheet, as_of, common.warehouse)

    total = None
    for name in scenarios:
        if isinstance(part := _named(study.scenarios, name, "scenario"), Unavailable):
            raise part
        total = (total or Shock()) + part
    chosen = {name: _named(study.policies, name, "policy") for name in policies}
    tables = what_if(study, total, chosen, show)
    if format == "json":
        print_json(tables)
    else:
        print_tables(study, tables)


def with_flags(settings: "Settings", spec: str | None, **flags: object) -> "Settings":
    """The settings with this headline spec, and those flags of `[stress]` that were given."""
    from sovrisk.settings.loading import validate

    if spec is not None:
        _named(settings.specs, spec, "spec")
    given = {name: value for name, value in flags.items() if value is not None}
    stress = validate(type(settings.stress), dict(settings.stress) | given, "")
    return settings.model_copy(update={"stress": stress, "headline": spec or settings.headline})


def _with_shocks(
    settings: "Settings", names: tuple[str, ...], shocks: tuple[str, ...], replay: str | None
) -> tuple["Settings", list[str]]:
    """Declare the flags as scenarios, so that they are checked and composed as any other is."""
    from sovrisk.settings.loading import validate
    from sovrisk.settings.stress import CustomScenario

    own = {}
    for text in shocks:
        size = named_size(text, "--shock")
        is_price = (
            size.keys() <= set(settings.factors.market().names) - CustomScenario.model_fields.keys()
        )
        own[text] = validate(CustomScenario, {"factors": size} if is_price else size, "--shock")
    if replay is not None:
        parts = replay.upper().split(":")
        if len(parts) not in (2, 3):
            raise SovriskError("--replay takes START:END or COUNTRY:START:END, with ISO dates.")
        episode = dict(zip(("end", "start", "country"), reversed(parts), strict=False))
        own[replay] = validate(CustomScenario, {"replay": episode}, "")
    chosen = [*names, *shocks, *filter(None, [replay])]
    return settings.model_copy(update={"scenarios": settings.scenarios | own}), chosen


def _with_policies(settings: "Settings", given: tuple[str, ...]) -> tuple["Settings", list[str]]:
    """The same for policies. All the sizes make up one, since some go together."""
    from sovrisk.settings.loading import validate
    from sovrisk.settings.stress import CustomPolicy

    names = [text for text in given if "=" not in text]
    sized = [text for text in given if "=" in text]
    sizes = {name: x for text in sized for name, x in named_size(text, "--policy").items()}
    if len(sizes) + len(set(names)) < len(given):
        raise SovriskError("--policy names the same thing twice. Give it once, at its full size.")
    own = {" ".join(sized): validate(CustomPolicy, sizes, "--policy")} if sized else {}
    return settings.model_copy(update={"policies": settings.policies | own}), [*names, *own]


def load_study(
    settings: "Settings",
    country: str | None,
    sheet: Path | None,
    as_of: date | None,
    warehouse: Path,
) -> "Study":
    """The study of a hand-written sheet, or else of a country in the warehouse."""
    from sovrisk.model.stress.position import position_of
    from sovrisk.settings.loading import read_toml
    from sovrisk.warehouse import is_simulated, read
    from sovrisk.warehouse.positions import read_study, study_of

    if sheet is not None:
        if as_of is not None:
            raise SovriskError("A hand-written sheet has no other weeks. Leave out --as-of.")
        values = read_toml(sheet)
        spec = settings.specs[settings.headline]
        try:
            position = position_of(spec, settings.stress.assumptions, **values)
        except SovriskError as error:
            raise SovriskError(f"{sheet}: {error}") from None
        return study_of(position, settings, country.upper() if country else sheet.stem)
    if country is None:
        raise SovriskError("Name a country, as in `sovrisk whatif BRA`, or give --sheet FILE.")
    with read(warehouse) as db:
        if is_simulated(db):
            print("These results are from simulated data.", file=sys.stderr)
        return read_study(db, settings, country.upper(), as_of or date.max)


def _named(known: Any, name: str, kind: str) -> Any:
    if name not in known:
        raise SovriskError(f"Unknown {kind} {name!r}. Use one of: {', '.join(known)}.")
    return known[name]


def named_size(text: str, flag: str) -> dict[str, float]:
    """Read NAME=SIZE."""
    name, _, size = text.partition("=")
    if isinstance(value := _number_or_text(size), str):
        raise SovriskError(
            f"{flag} {text}: write NAME=SIZE, with a size such as 0.3, 30% or 20e9. "
            "docs/scenarios.md lists the names."
        )
    return {name.strip().replace("-", "_"): value}


def _number_or_text(text: str) -> float | str:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return text.upper()
