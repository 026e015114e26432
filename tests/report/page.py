"""Read a written report as a browser would, without one."""

import json
from html.parser import HTMLParser

#: Text that would act, in HTML, a script, Plotly, Jinja, SQL or a spreadsheet, if it were not text.
LABEL = "=1+1 </script><img src=x onerror=alert(1)> {{ 7 * 7 }} O'Brien\"; --"
SCENARIO = "<b>oil</b> & %{x}"
SOURCE = "@SUM(A1) <a href='x'>bank</a>"


class Page(HTMLParser):
    """The text, table rows and charts of each section, by the section's id."""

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
        if tag == "section":
            self._section = attrs["id"]
        elif tag == "tr":
            self.rows.setdefault(self._section, []).append([])
        elif tag == "td":
            self.rows[self._section][-1].append("")
            self._cell = True

    def handle_endtag(self, tag):
        self._tag = ""
        if tag == "td":
            row = self.rows[self._section][-1]
            row[-1], self._cell = " ".join(row[-1].split()), False

    def handle_data(self, data):
        if self._tag == "json":
            self.charts.setdefault(self._section, {})[self._title] = json.loads(data)
        elif self._tag not in ("script", "style"):
            self.text[self._section] = self.text.get(self._section, "") + data
            if self._cell:
                self.rows[self._section][-1][-1] += data

    def trace(self, section, title, name):
        return next(t for t in self.charts[section][title]["data"] if t["name"] == name)


def figure(cell):
    """The number in a cell."""
    return float(cell.replace("\N{MINUS SIGN}", "-").replace(",", "").rstrip("%"))
