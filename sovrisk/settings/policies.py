"""`[policies.NAME]`, whose keys are the fields of `Policy` and the names of `CONTRACTS`."""

from collections.abc import Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, Self

from pydantic import ValidationInfo, create_model, field_validator, model_validator

from sovrisk.model.policy.effect import Instrument
from sovrisk.model.policy.hedges import CONTRACTS
from sovrisk.model.policy.operations import POLICIES, Policy
from sovrisk.settings.combining import Combinable, check_fraction, expand, only_known

if TYPE_CHECKING:
    _PolicyKeys = Combinable
else:
    _PolicyKeys = create_model(
        "Keys",
        __base__=Combinable,
        **{size.name: (size.type, size.default) for size in fields(Policy)},
        **{name: (contract | None, None) for name, contract in CONTRACTS.items()},
    )


class CustomPolicy(_PolicyKeys):
    """The fields of `Policy` and any contracts, on top of the policies in `combine`."""

    def instruments(self) -> list[Instrument]:
        """What it does itself, apart from `combine`."""
        policy = Policy(**{size.name: getattr(self, size.name) for size in fields(Policy)})
        contracts = [getattr(self, name) for name in CONTRACTS]
        return [policy, *(contract for contract in contracts if contract is not None)]

    @field_validator(*CONTRACTS, mode="before")
    @classmethod
    def _known_terms(cls, given: Any, info: ValidationInfo) -> Any:
        if isinstance(given, int | float | str):
            raise ValueError(
                "a contract is a table of terms in the settings: see docs/how-to/risk-transfer.md"
            )
        terms = fields(CONTRACTS[str(info.field_name)])
        return only_known(given, "term", [term.name for term in terms])

    @model_validator(mode="after")
    def _possible(self) -> Self:
        for size in fields(Policy):
            if "largest" in size.metadata:
                check_fraction(size.name, getattr(self, size.name) or 0, size.metadata["largest"])
        self.instruments()
        return self


def all_policies(custom: Mapping[str, CustomPolicy]) -> dict[str, list[Instrument]]:
    """The built-in policies and the user's, by name, each as the instruments that it combines."""
    built_in = {name: list(parts) for name, parts in POLICIES.items()}
    return expand("policies", built_in, custom, CustomPolicy.instruments)
