"""`[alerts]`: who is told."""

from pydantic import Field, SecretStr

from sovrisk.settings.section import Section


class Alerts(Section):
    """Each channel is an Apprise URL, or `env:NAME` for one kept in an environment variable."""

    channels: dict[str, SecretStr] = Field(default_factory=dict)
