"""The errors that a user is meant to read."""

from collections.abc import Mapping
from typing import TypeVar

Choice = TypeVar("Choice")


class SovriskError(ValueError):
    """A problem that the user can fix. The message names the cause and the remedy.

    Examples
    --------
    >>> try:
    ...     sovrisk.Warehouse("absent.duckdb")
    ... except sovrisk.SovriskError as error:
    ...     print(error)
    There is no warehouse at ...absent.duckdb. Make one with `sovrisk run`...
    """


class Unavailable(SovriskError):
    """This country cannot have this result. A table records `status` and carries on."""

    def __init__(self, status: str, remedy: str) -> None:
        super().__init__(status, remedy)
        self.status, self.remedy = status, remedy

    def __str__(self) -> str:
        return f"{self.status[0].upper()}{self.status[1:]}. {self.remedy}"


def look_up(known: Mapping[str, Choice], name: str, kind: str) -> Choice:
    """What the user named. An unknown name is refused with the names that there are."""
    if name not in known:
        raise SovriskError(f"Unknown {kind} {name!r}. Use one of: {', '.join(known)}.")
    return known[name]
