"""The options that every command takes."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from cyclopts import Parameter

if TYPE_CHECKING:
    from sovrisk.settings import Settings


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class Common:
    warehouse: Path = Path("sovrisk.duckdb")
    """The DuckDB file."""

    config: Path | None = None
    """The settings file. By default sovrisk.toml, if there is one."""

    def settings(self) -> "Settings":
        from sovrisk.settings import load_settings

        return load_settings(self.config)


DEFAULTS = Common()
