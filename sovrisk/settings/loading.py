"""Read the settings from a TOML file."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

from sovrisk.errors import SovriskError
from sovrisk.settings.root import Settings
from sovrisk.settings.section import validate

DEFAULT_FILE = Path("sovrisk.toml")


def load_settings(path: Path | None = None) -> Settings:
    """The settings in `path`, or else in `sovrisk.toml` if it exists, or else the defaults.

    Parameters
    ----------
    path : Path, optional
        A TOML file. Paths inside it are relative to its folder.

    Returns
    -------
    Settings
        Checked, with a default for every key that the file leaves out.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("desk.toml").write_text("[stress]\\ndraws = 5000")
    >>> sovrisk.load_settings(Path("desk.toml")).stress.draws
    5000
    """
    if path is None and not DEFAULT_FILE.exists():
        return Settings()
    path = path or DEFAULT_FILE
    settings = validate(Settings, read_toml(path), str(path))

    def anchored(relative: Path) -> Path:  # So that a scheduled run finds the same files.
        return path.resolve().parent / relative.expanduser()

    files = tuple(file.model_copy(update={"path": anchored(file.path)}) for file in settings.files)
    folder = anchored(settings.report_folder) if settings.report_folder else None
    baselines = {country: anchored(file) for country, file in settings.outlook.baselines.items()}
    outlook = settings.outlook.model_copy(update={"baselines": baselines})
    return settings.model_copy(update={"files": files, "report_folder": folder, "outlook": outlook})


def read_toml(path: Path) -> dict[str, Any]:
    """Parse a TOML file, also as Windows editors save it."""
    try:
        raw = path.read_bytes()
        is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(raw.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except OSError as error:
        raise SovriskError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except UnicodeDecodeError:
        raise SovriskError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise SovriskError(f"{path} is not valid TOML: {error}. Correct that line.") from None
