"""Read a written report as a browser would, without one."""

import json
import math
import struct
from base64 import b64decode
from html.parser import HTMLParser
from pathlib import Path

from sovrisk.report.page import write_page

#: Text that would act, in HTML, a script, Plotly, Jinja, SQL or a spreadsheet, if it were not text.
LABEL = "=1+1 </script><img src=x onerror=alert(1)> {{ 7 * 7 }} O'Brien\"; --"
SCENARIO = "<b>oil</b> & %{x}"
SOURCE = "@SUM(A1) <a href='x'>bank</a>"


class Page(HTMLParser):
    """The text, table rows and charts of each section or country, by its id."""

    def __init__(self, path):
        super().__init__()
        self.text, self.rows, self.charts, self.tags, self.links = {}, {}, {}, set(), []
        self._section, self._tag, self._cell, self._title = "", "", False, ""
        self.feed(path.read_text(encoding="utf-8"))
        self.text = {name: " ".join(text.split()) for name, text in self.text.items()}

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self._tag = "json" if attrs.get("type") == "application/json" else tag
        self._title = attrs.get("aria-label", self._title)
        self.tags.add(tag)
        self.links += [attrs[name] for name in ("href", "src") if name in attrs]
        if tag in ("section", "details") and "id" in attrs:
            self._section = attrs["id"]
        elif tag == "tr":
            self.rows.setdefault(self._section, []).append([])
        elif tag in ("td", "th"):
            self.rows[self._section][-1].append("")
            self._cell = True

    def handle_endtag(self, tag):
        self._tag = ""
        if tag in ("td", "th"):
            row = self.rows[self._section][-1]
            row[-1], self._cell = " ".join(row[-1].split()), False

    def handle_data(self, data):
        if self._tag == "json":
            chart = json.loads(data, object_hook=unpack)
            self.charts.setdefault(self._section, {})[self._title] = chart
        elif self._tag not in ("script", "style"):
            self.text[self._section] = self.text.get(self._section, "") + data
            if self._cell:
                self.rows[self._section][-1][-1] += data

    def trace(self, section, title, name):
        return next(t for t in self.charts[section][title]["data"] if t["name"] == name)

    def ranking(self):
        """Each row of the ranking, by its headings. One that was not computed has fewer cells."""
        headings, *rows = self.rows["ranking"]
        return [dict(zip(headings, row, strict=False)) for row in rows if len(row) > 1]


def page_of(run):
    """The report of a run that is not yet published."""
    with run.connect() as db:
        write_page(db, Path("report.html"), Path(), simulated=False)
    return Page(Path("report.html"))


def unpack(part):
    """A packed history as a list, as charts.js reads it. Any other object stays as it is."""
    if "packed" not in part:
        return part
    values = []
    for (code,) in struct.iter_unpack("<H", b64decode(part["packed"])):
        if code == 0xFFFF:
            values.append(None)
        else:
            values.append(part["unit"] * math.sinh(part["low"] + part["step"] * code))
    return values


def figure(cell):
    """The number in a cell."""
    return float(cell.replace("\N{MINUS SIGN}", "-").replace(",", "").rstrip("%"))
