"""How to read one file: a `[[files]]` entry of the settings, or the flags of `sovrisk ingest`."""

from pathlib import Path

from sovrisk.settings.section import Section


class FileSpec(Section):
    """A file, and whatever it does not say about itself."""

    path: Path
    series: str | None = None
    unit: str | None = None
    country: str | None = None
