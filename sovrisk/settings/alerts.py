"""`[alerts]`: who is told."""

from typing import Self

from pydantic import Field, SecretStr, model_validator

from sovrisk.settings.section import Section


class Alerts(Section):
    """Each channel is an Apprise URL, or `env:NAME` for one kept in an environment variable."""

    channels: dict[str, SecretStr] = Field(default_factory=dict)
    each_alert: tuple[str, ...] = ()  # The channels that want each alert alone, and no digest.

    @model_validator(mode="after")
    def _names_channels(self) -> Self:
        unknown = [name for name in self.each_alert if name not in self.channels]
        if unknown:
            raise ValueError(f"each_alert names {unknown[0]!r}. Add it under [alerts.channels]")
        return self
