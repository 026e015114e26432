"""The reader's errors that an option can mend. Any other is a plain `SovriskError`."""

import shlex
from collections.abc import Mapping

from sovrisk.errors import SovriskError

FISCAL_REMEDY = "Give the month in which it ends, as in --fiscal-year-end 3 for March."
_MOST_OFFERED = 60


class OptionNeeded(SovriskError):
    """The file leaves something open, or contradicts an option.

    `cause` says what, in words that suit any command. `remedy` names the options of `ingest`.
    """

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause = cause
        self.remedy = remedy


def offers(option: str, candidates: Mapping[str, str]) -> str:
    """Each value that the option could take, with what it selects. A selection would mislead."""
    if len(candidates) > _MOST_OFFERED:
        return f"Give {option}: there are {len(candidates):,} candidates, too many to list."
    typed = [
        f"{option} {_quoted(value)}" + (f" ({shown})" if shown else "")
        for value, shown in candidates.items()
    ]
    return f"{'Give' if len(typed) == 1 else 'Choose one:'} {'; '.join(typed)}." if typed else ""


def _quoted(text: str) -> str:
    """Double quotes suit every shell, unless it would expand something within them."""
    return shlex.quote(text) if set(text) & set('"$`\\!') else f'"{text}"'
