"""Make numbers plain: in Western digits, without footnote marks, and blank if called missing."""

import re
from dataclasses import replace

import pandas as pd

from sovrisk.settings.files import FileSpec, each
from sovrisk.sources.files.date_forms import MARK
from sovrisk.sources.files.grid import Grid, listed, mapped

#: The zeros of Arabic, Persian, Devanagari, Bengali, Thai and full-width digits.
_ZEROS = (0x660, 0x6F0, 0x966, 0x9E6, 0xE50, 0xFF10)
_TO_ASCII = {zero + digit: str(digit) for zero in _ZEROS for digit in range(10)}
_OTHER_DIGITS = f"[{''.join(map(chr, _TO_ASCII))}]"
_TO_ASCII |= dict(zip((0x66B, 0x66C, 0xFF0E, 0xFF0C, 0xFF0D, 0xFF0F), ".,.,-/", strict=True))
_MARKS = rf"(?:\s*(?:{MARK}))"
_MARKED_NUMBER = (
    rf"^(?:(?:[pr]/?|\([a-z]\)|\*+)\s*)?([-+(\x{{2212}}]?\d(?:[\d,. ]*?\d)??%?\)??){_MARKS}*$"
)


def without_marks(grid: Grid, spec: FileSpec) -> Grid:
    """The grid with "3,420 (a)" as "3,420". The marks that were found are noted."""
    words = grid.words
    foreign = words[words.str.contains(_OTHER_DIGITS)]
    if len(foreign):
        words = words.mask(words.index.isin(foreign.index), foreign.str.translate(_TO_ASCII))
    for mark in sorted(each(spec.footnotes), key=len, reverse=True):
        # The p of "3.5p" is a mark, and that of "Sep" is not.
        edge = r"(?<![^\W\d])" if mark[:1].isalpha() else ""
        pattern = re.compile(rf"^{re.escape(mark)}\s*(?=\d)|\s*{edge}{re.escape(mark)}$")
        found = words[words.str.contains(mark, regex=False)]
        words = words.mask(
            words.index.isin(found.index), found.str.replace(pattern, "", regex=True)
        )
    ornate = words[~words.str.fullmatch(r"[-\d.,:T]*(?:e0)?")]
    bare = ornate.str.replace(_MARKED_NUMBER, r"\1", regex=True)
    bare = bare[bare != ornate]
    notes = grid.notes
    if len(bare):
        pairs = zip(ornate[bare.index], bare, strict=True)
        marks = (text.replace(number, "").strip() for text, number in pairs)
        notes = [*notes, f"numbers are read without their footnote marks: {listed(marks)}"]
        words = words.mask(words.index.isin(bare.index), bare)
    if spec.missing:
        missing = set(map(_as_value, each(spec.missing)))
        words = words.mask(mapped(words, _as_value).isin(missing), "..")
    if words is grid.words:
        return grid
    renumbered, distinct = words.mask(words.index == 0, "").factorize()
    codes = renumbered.astype(grid.codes.dtype)[grid.codes]
    return replace(grid, codes=codes, words=pd.Series(distinct), notes=notes)


def _as_value(text: str) -> str:
    """-999 and -999.0 are one mark."""
    try:
        return repr(float(text))
    except ValueError:
        return text.strip().casefold()
