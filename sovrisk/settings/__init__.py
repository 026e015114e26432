"""`sovrisk.toml`, validated. A wrong key or value is an error that says where it is."""

from sovrisk.settings.loading import load_settings
from sovrisk.settings.root import Settings

__all__ = ["Settings", "load_settings"]
