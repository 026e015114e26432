"""`[specs.NAME]`: a user's own variant of a built-in spec."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, Literal

from pydantic import NonNegativeFloat, create_model

from sovrisk.errors import SovriskError
from sovrisk.model.specs import BUILT_IN, Spec
from sovrisk.settings.section import Section

#: The headline of a hand-written sheet, and of a warehouse from before `fundamentals`.
FIRST_HEADLINE = "monitor"
NEW_HEADLINE = "fundamentals"


class _Variant(Section):
    """A spec's constants. One that is left out keeps the value it has in `based_on`."""

    based_on: Literal["textbook", "monitor", "fundamentals"] = "monitor"
    horizon_years: Literal[1, 3, 5] | None = None


def _constants() -> dict[str, Any]:
    """A key for each weight and switch of a built-in spec."""
    kinds: dict[object, object] = {float: NonNegativeFloat | None, bool: bool | None}
    declared = [field for spec in BUILT_IN.values() for field in fields(spec)]
    return {field.name: (kinds[field.type], None) for field in declared if field.type in kinds}


if TYPE_CHECKING:
    CustomSpec = _Variant
else:
    CustomSpec = create_model("CustomSpec", __base__=_Variant, __module__=__name__, **_constants())


def all_specs(custom: Mapping[str, CustomSpec], headline: str) -> dict[str, Spec]:
    """The built-in specs and the user's, by name. `headline` must be one of them."""
    specs = BUILT_IN | {name: _custom_spec(name, section) for name, section in custom.items()}
    if headline not in specs:
        raise SovriskError(f'headline = "{headline}" names no spec. Use one of {", ".join(specs)}.')
    return specs


def stored_spec(custom: Mapping[str, Any], name: str) -> Spec:
    """The spec that a run used, from its stored `[specs]`, whatever the settings say today."""
    return all_specs({own: CustomSpec(**keys) for own, keys in custom.items()}, name)[name]


def _custom_spec(name: str, section: CustomSpec) -> Spec:
    # A user may have taken any later name before it was built in, and keeps it.
    if name in ("textbook", "monitor"):
        raise SovriskError(
            f"[specs.{name}] would change a built-in spec. Give it another name, "
            f'with based_on = "{name}".'
        )
    base = BUILT_IN[section.based_on]
    changes = section.model_dump(exclude={"based_on"}, exclude_none=True)
    constants = [field.name for field in fields(base) if field.name in CustomSpec.model_fields]
    foreign = [key for key in changes if key not in constants]
    if foreign:
        raise SovriskError(
            f"[specs.{name}] sets {', '.join(foreign)}, which {section.based_on} does not have. "
            f"Change based_on, or use one of {', '.join(constants)}."
        )
    try:
        return replace(base, **changes)
    except SovriskError as error:
        raise SovriskError(f"[specs.{name}]: {error}") from None
