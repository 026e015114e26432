"""`sovrisk whatif`."""

from pathlib import Path
from typing import TYPE_CHECKING, Literal

from sovrisk.cli.common import DEFAULTS, AsOf, Common, Format
from sovrisk.cli.output import print_results
from sovrisk.cli.studies import load_study, named_size, number_or_text, with_baseline, with_flags
from sovrisk.errors import SovriskError, look_up

if TYPE_CHECKING:
    from sovrisk.settings import Settings

Part = Literal[
    "scenario",
    "reverse",
    "layers",
    "sectors",
    "var",
    "policies",
    "relief",
    "reserves",
    "sustainability",
    "projection",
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
    as_of: AsOf = None,
    method: Literal["lognormal", "student_t", "bootstrap"] | None = None,
    draws: int | None = None,
    benchmark: str | None = None,
    baseline: Path | None = None,
    format: Format = "table",
    common: Common = DEFAULTS,
) -> None:
    """Try shocks and policies on one country. Nothing is written.

    Parameters
    ----------
    country
        Its name or ISO code, such as BRA. Leave it out with --sheet.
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
        To restructure: haircut=30%, extension_years=5, coupon=4% and creditors=bonds,banks.
    show
        What to report. Repeat for more.
    feedback
        Let the local premium, depreciation and volatility feed on each other.
    spec
        The spec that reads the balance sheet. By default the headline one.
    as_of
        Start from the newest computed week up to this date.
    method
        The distribution of the random draws.
    draws
        How many draws.
    benchmark
        For sustainability: a rating such as BB, or a one-year default probability.
    baseline
        A workbook from `sovrisk baseline`, after editing, for the projection of debt.
    """
    from sovrisk.cli.whatif_output import print_tables
    from sovrisk.errors import Unavailable
    from sovrisk.model.shocks.shock import Shock
    from sovrisk.results.answers import what_if

    settings = with_flags(
        common.settings(),
        spec,
        method=method,
        draws=draws,
        benchmark=benchmark and number_or_text(benchmark),
        feedback=feedback or None,
    )
    settings, scenarios = _with_shocks(settings, scenario, shock, replay)
    settings, policies = _with_policies(settings, policy)
    study = load_study(settings, country, sheet, as_of, common.warehouse, format)
    if baseline is not None:
        study = with_baseline(study, baseline)

    total = None
    for name in scenarios:
        part = look_up(study.scenarios, name, "scenario")
        if isinstance(part, Unavailable):
            raise part
        total = (total or Shock()) + part
    chosen = {name: look_up(study.policies, name, "policy") for name in policies}
    tables = what_if(study, total, chosen, show)
    print_results(tables, format, as_table=lambda: print_tables(study, tables))


def _with_shocks(
    settings: "Settings", names: tuple[str, ...], shocks: tuple[str, ...], replay: str | None
) -> tuple["Settings", list[str]]:
    """Declare the flags as scenarios, so that they are checked and composed as any other is."""
    from sovrisk.model.shocks.shock import LATER_SHOCKS
    from sovrisk.settings.scenarios import CustomScenario
    from sovrisk.settings.section import validate

    reserved = CustomScenario.model_fields.keys() - LATER_SHOCKS
    prices = set(settings.factors.market().names) - reserved
    own = {}
    for text in shocks:
        size = named_size(text, "--shock")
        keys = {"factors": size} if size.keys() <= prices else size
        own[text] = validate(CustomScenario, keys, "--shock")
    if replay is not None:
        parts = replay.upper().split(":")
        if len(parts) not in (2, 3):
            raise SovriskError("--replay takes START:END or COUNTRY:START:END, with ISO dates.")
        episode = dict(zip(("end", "start", "country"), reversed(parts), strict=False))
        own[replay] = validate(CustomScenario, {"replay": episode}, "")
    chosen = [*names, *shocks]
    if replay is not None:
        chosen.append(replay)
    return settings.model_copy(update={"scenarios": settings.scenarios | own}), chosen


def _with_policies(settings: "Settings", given: tuple[str, ...]) -> tuple["Settings", list[str]]:
    """The same for policies. All the sizes make up one, since some go together."""
    from sovrisk.settings.policies import CustomPolicy
    from sovrisk.settings.section import validate

    names = [text for text in given if "=" not in text]
    sized = [text for text in given if "=" in text]
    sizes: dict[str, float | str] = {}
    for text in sized:
        name, _, value = text.partition("=")
        sizes |= {name: value} if name == "creditors" else named_size(text, "--policy")
    if len(sizes) + len(set(names)) < len(given):
        raise SovriskError("--policy names the same thing twice. Give it once, at its full size.")
    own = {" ".join(sized): validate(CustomPolicy, sizes, "--policy")} if sized else {}
    return settings.model_copy(update={"policies": settings.policies | own}), [*names, *own]
