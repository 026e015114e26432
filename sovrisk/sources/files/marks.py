"""Take footnote marks off numbers, and blank what the description calls missing."""

import re
from dataclasses import replace

import pandas as pd

from sovrisk.settings.files import FileSpec, each
from sovrisk.sources.files.date_forms import MARK
from sovrisk.sources.files.grid import Grid, listed, mapped

_MARKS = rf"(?:\s*(?:{MARK}))"
_MARKED_NUMBER = (
    rf"^(?:(?:[pr]/?|\([a-z]\)|\*+)\s*)?([-+(\x{{2212}}]?\d(?:[\d,. ]*?\d)??%?\)??){_MARKS}*$"
)


def without_marks(grid: Grid, spec: FileSpec) -> Grid:
    """The grid with "3,420 (a)" as "3,420". The marks that were found are noted."""
    words = grid.words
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
