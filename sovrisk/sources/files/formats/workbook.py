"""What the two formats of workbook share: choosing sheets, and writing cells as text."""

import re
from decimal import Decimal

from sovrisk.errors import SovriskError
from sovrisk.sources.files.errors import OptionNeeded, offers


def chosen_sheets(is_visible: dict[str, bool], wanted: str | None) -> list[str]:
    """The sheet with this name or number, or else every visible one."""
    if wanted is None:
        return [name for name, visible in is_visible.items() if visible]
    names = {str(number): name for number, name in enumerate(is_visible, 1)}
    names |= {name.strip().casefold(): name for name in is_visible}
    found = names.get(wanted.strip().casefold())
    if found is None:
        raise OptionNeeded(
            f"no sheet {wanted!r}.", offers("--sheet", dict.fromkeys(is_visible, ""))
        )
    return [found]


def shows_percent(number_format: str) -> bool:
    """Whether a format shows 0.035 as 3.5%. A percent sign in quotes is mere decoration."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def percent_text(fraction: float) -> str:
    """A fraction as the percentage that its cell shows."""
    return f"{Decimal(repr(fraction)).scaleb(2):e}%"


def cannot_open(error: BaseException) -> SovriskError:
    """The error for a workbook that its library gives up on."""
    cause = str(error)[:200] or "it is corrupt"
    return SovriskError(
        f"the workbook cannot be opened ({cause}). Download it again, or save it as xlsx without "
        "a password."
    )
