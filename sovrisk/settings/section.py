"""What every table of `sovrisk.toml` has in common."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """Immutable, and strict about unknown keys so that a typo is an error and not a default."""

    # Deferred, so that a quick command does not build validators that it never calls.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
