"""What every table of `sovrisk.toml` has in common."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Country = Annotated[str, Field(pattern="^[A-Z]{3}$")]


class Section(BaseModel):
    """Immutable, and strict about unknown keys so that a typo is an error and not a default."""

    # Deferred, so that a quick command does not build validators that it never calls.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
