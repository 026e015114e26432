"""The services on one loopback port. Every body is synthetic.

Shapes follow recorded replies where there are any, and the services' documentation elsewhere.
`data[code][country]` maps periods, spelt as the service spells them, to values.
"""

import csv
import io
import json
import threading
import time
import zipfile
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit
from zoneinfo import ZoneInfo

import openpyxl

from sovrisk.settings.services import Services, Urls
from sovrisk.sources.services.catalogue import catalogue

AREAS = {iso2: (iso3, currency) for iso3, (iso2, currency) in catalogue().countries.items()}
INVALID = [{"message": [{"id": "120", "key": "Invalid value", "value": "Not valid"}]}]
NOT_FOUND = (
    b'\xef\xbb\xbf<?xml version="1.0"?><wb:error xmlns:wb="http://www.worldbank.org">'
    b'<wb:message id="160" key="Data not found.">No data.</wb:message></wb:error>'
)
MONTHS = "START_END_MONTHS_OF_REPORTING_YEAR"
CHALLENGE = b"<!DOCTYPE html><html><script>prove()</script></html>"


@dataclass
class Reply:
    body: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    delay: float = 0
    #: Seconds between the bytes of the body.
    drip: float = 0


@dataclass
class Request:
    path: str
    query: dict
    headers: object
    at: float


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        request = Request(unquote(url.path), dict(parse_qsl(url.query)), self.headers, time.time())
        service = request.path.split("/")[1]
        under_way = self.server.under_way
        under_way[service] += 1
        self.server.most_at_once |= +under_way
        reply = self.server.answer(request)
        body = reply.body if isinstance(reply.body, bytes) else json.dumps(reply.body).encode()
        self.server.was_reset.wait(reply.delay + self.server.latency)
        under_way[service] -= 1
        self.server.bytes_sent += len(body)
        self.send_response(reply.status)
        for name, value in ({"Content-Length": len(body)} | reply.headers).items():
            self.send_header(name, value)
        self.end_headers()
        for part in zip(body) if reply.drip else [body]:
            self.wfile.write(bytes(part))
            time.sleep(reply.drip)

    def log_message(self, *args):
        pass


class Loopback(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.urls = {n: f"http://127.0.0.1:{self.server_port}/{n}" for n in Urls.model_fields}
        self.was_reset = threading.Event()
        self.reset()

    def reset(self):
        self.was_reset.set()  # Lets go of every request that hangs.
        self.was_reset = threading.Event()
        self.latency = 0
        self.under_way, self.most_at_once = Counter(), Counter()
        self.data = defaultdict(dict)
        #: The WEO's last actual year by country. It is last year where none is given.
        self.last_actual = {}
        #: What the WEO says of a country's year, such as "July/June".
        self.months = {}
        #: The day of the WEO's edition, and by its number that of a World Bank source, if stated.
        self.editions = {}
        self.bytes_sent = 0
        self.page_rows = 100_000
        self.requests = []
        self.faults = {}

    def handle_error(self, request, client_address):
        """A client that timed out has hung up."""

    def options(self, **overrides):
        quick = {"pause_seconds": 0, "backoff_seconds": 0, "retries": 2, "timeout_seconds": 10}
        return quick | {"urls": self.urls} | overrides

    def settings(self, **overrides):
        return Services(**self.options(**overrides))

    def toml(self, **overrides):
        """The `[services]` tables of a settings file that points here."""
        options = self.options(**overrides)
        lines = ["[services]"]
        lines += [f"{key} = {json.dumps(value)}" for key, value in options.items() if key != "urls"]
        lines += ["[services.urls]", *(f'{name} = "{url}"' for name, url in self.urls.items())]
        return "\n".join(lines) + "\n"

    def always(self, part, reply):
        """Give this reply to every path that holds `part`."""
        self.faults[part] = iter(lambda: reply, None)

    def first(self, part, *replies):
        """Give these replies, then behave."""
        self.faults[part] = iter(replies)

    def asked(self, part):
        return [request for request in self.requests if part in request.path]

    def answer(self, request):
        self.requests.append(request)
        for part, replies in self.faults.items():
            reply = next(replies, None) if part in request.path else None
            if reply:
                return reply
        service, *path = request.path.strip("/").split("/")
        return getattr(self, service)(path, request.query)

    def bis(self, path, query):
        flow, key = path[3], path[5].split(".")
        rows = []
        for area in key[1].split("+"):
            country, currency = AREAS.get(area, ("", ""))
            series = self.data[f"{flow}/{key[0]}"].get(country, {})
            if not series and flow == "WS_CBPOL":
                return Reply(b"<error>No results</error>", 404)
            own = {
                "WS_XRU": {"REF_AREA": area, "CURRENCY": currency, "UNIT_MULT": 0},
                "WS_CBPOL": {"REF_AREA": area},
                "WS_DEBT_SEC2_PUB": {"ISSUER_RES": area, "UNIT_MULT": 6},
            }
            head = {"FREQ": key[0], **own[flow], "TITLE": " Rates, synthetic"}
            rows += [
                head | {"TIME_PERIOD": period, "OBS_VALUE": value}
                for period, value in series.items()
                if period >= query["startPeriod"]
            ]
        return Reply(as_csv(rows)) if rows else Reply(b"", 404)

    def ecb(self, path, query):
        rates = {"USD": {}} | self.data["ECB"]
        days = sorted({day for series in rates.values() for day in series}, reverse=True)
        lines = [["Date", *rates]] + [[d, *(s.get(d, "N/A") for s in rates.values())] for d in days]
        text = "".join(",".join(map(str, line)) + ",\n" for line in lines)
        return Reply(zipped(text))

    def nbp(self, path, query):
        """`data["NBP/A"][day]` maps currencies to zloty, and so for table B."""
        letter, first, last = path[2:5]
        if (date.fromisoformat(last) - date.fromisoformat(first)).days >= 93:
            return Reply(b"400 BadRequest - Limit of 93 days has been exceeded", 400)
        if last > datetime.now(ZoneInfo("Europe/Warsaw")).date().isoformat():
            return Reply(b"400 BadRequest - Invalid date range", 400)
        tables = [
            {"effectiveDate": day, "rates": [{"code": c, "mid": mid} for c, mid in rates.items()]}
            for day, rates in self.data[f"NBP/{letter}"].items()
            if first <= day <= last
        ]
        return Reply(tables) if tables else Reply(b"404 NotFound - Not Found - Brak danych", 404)

    def frankfurter(self, path, query):
        return Reply(
            [
                {"date": day, "base": "USD", "quote": quote, "rate": rate}
                for quote in query["quotes"].split(",")
                for day, rate in self.data["Frankfurter"].get(quote, {}).items()
                if day >= query["from"]
            ]
        )

    def treasury(self, path, query):
        one, five = (self.data["Treasury"].get(tenor, {}) for tenor in ("1 Yr", "5 Yr"))
        days = sorted((day for day in one | five if day.startswith(path[1])), reverse=True)
        lines = [f"{american(day)},9,{one.get(day, '')},{five.get(day, '')}" for day in days]
        return Reply("\n".join(['Date,"1 Mo","1 Yr","5 Yr"', *lines]).encode() if days else b"")

    def cboe(self, path, query):
        closes = self.data["Cboe"].get("VIX", {})
        lines = [f"{american(day)},1,99,1,{close}" for day, close in closes.items()]
        return Reply("\n".join(["DATE,OPEN,HIGH,LOW,CLOSE", *lines]).encode())

    def _fred(self, code, since):
        series = next(iter(self.data[code].values()), {})
        return [(day, value) for day, value in series.items() if day >= since]

    def fred(self, path, query):
        rows = self._fred(query["id"], query["cosd"])
        lines = [f"observation_date,{query['id']}", *(f"{day},{value}" for day, value in rows)]
        return Reply("\n".join(lines).encode())

    def fred_api(self, path, query):
        rows = self._fred(query["series_id"], query["observation_start"])
        offset = int(query["offset"])
        page = [{"date": d, "value": str(v)} for d, v in rows[offset : offset + self.page_rows]]
        return Reply({"count": len(rows), "offset": offset, "observations": page})

    def imf(self, path, query):
        countries, *key = path[-1].split(".")
        flow = path[4] if path[0] == "3.0" else path[2].split(",")[1]
        held = self.data[f"{flow}/{'.'.join(key)}"]
        asked = held if countries in ("*", "") else countries.split("+")
        first_year = query.get("c[TIME_PERIOD]", "ge:")[3:7]  # Version 2.1 ignores it here.
        found = {
            country: {period: v for period, v in held[country].items() if period >= first_year}
            for country in asked
            if country in held
        }
        published = f"{self.editions[flow]}T13:00:00Z" if flow in self.editions else None
        last_year = str(date.today().year - 1)
        last_actual = {c: self.last_actual.get(c, last_year) for c in found if flow == "WEO"}
        if path[0] == "2.1":
            rows = [
                {"COUNTRY": country, "TIME_PERIOD": period, "OBS_VALUE": value, "SCALE": 9}
                | {"LATEST_ACTUAL_ANNUAL_DATA": last_actual.get(country)}
                | {MONTHS: self.months.get(country), "PUBLICATION_DATE": published}
                for country, series in found.items()
                for period, value in series.items()
            ]
            return Reply(as_csv(rows or [{"COUNTRY": "", "TIME_PERIOD": "", "OBS_VALUE": ""}]))
        periods = sorted({period for series in found.values() for period in series}, reverse=True)
        position = {period: number for number, period in enumerate(periods)}
        dataset = {"attributes": [published and [published]], "dimensionGroupAttributes": {}}
        for number, (country, series) in enumerate(found.items()):
            cells = {position[period]: [str(value), None] for period, value in series.items()}
            dataset.setdefault("series", {})[f"{number}{':0' * len(key)}"] = {"observations": cells}
            if "limit" in query:
                stated = [[last_actual.get(country)], [self.months.get(country)]]
                dataset["dimensionGroupAttributes"][f"{number}:0::"] = [
                    cell if cell[0] else None for cell in stated
                ]
        structure = {
            "dimensions": {
                "series": [{"values": [{"id": i} for i in ids]} for ids in (found, *zip(key))],
                "observation": [{"values": [{"value": period} for period in periods]}],
            },
            "attributes": {
                "dataSet": [{"id": "PUBLICATION_DATE"}],
                "dimensionGroup": [{"id": "LATEST_ACTUAL_ANNUAL_DATA"}, {"id": MONTHS}],
            },
        }
        return Reply({"data": {"dataSets": [dataset], "structures": [structure]}})

    def worldbank(self, path, query):
        is_ids = path[0] == "sources"
        countries, code = (path[3], path[5]) if is_ids else (path[1], path[3])
        source = path[1] if is_ids else query["source"]
        held = self.data[f"{source}/{code}"]
        rows = [
            (ids_row if is_ids else indicator_row)(country, code, period, value)
            for country in (held if countries == "all" else countries.split(";"))
            for period, value in reversed(held.get(country, {}).items())
        ]
        if is_ids and not rows:
            return Reply(NOT_FOUND)
        size, page = min(self.page_rows, int(query["per_page"])), int(query["page"])
        counters = {"page": page, "pages": -(-len(rows) // size), "total": len(rows)}
        if source in self.editions:
            counters["lastupdated"] = str(self.editions[source])
        rows = rows[(page - 1) * size : page * size]
        if is_ids:
            return Reply(counters | {"source": {"data": rows}})
        return Reply([counters, rows or None])

    def bcrd(self, path, query):
        spreads = self.data["EMBI"]
        book = openpyxl.Workbook()
        book.active.append(["Spread del EMBI Global Diversified (synthetic)"])
        names = {country: country for country in spreads} | {"BRA": "Brasil", "MEX": "México"}
        book.active.append(["Fecha", "Global", *names.values(), "RD-LATINO"])
        for day in sorted({day for series in spreads.values() for day in series}):
            cells = (spreads.get(country, {}).get(day, "N/A") for country in names)
            book.active.append([datetime.fromisoformat(day), 3.5, *cells, -1.5])
        body = io.BytesIO()
        book.save(body)
        return Reply(body.getvalue())


def american(day):
    return f"{day[5:7]}/{day[8:]}/{day[:4]}"


def indicator_row(country, code, period, value):
    ids = {"indicator": {"id": code}, "country": {"id": country}, "countryiso3code": ""}
    return ids | {"date": period, "value": value}


def ids_row(country, code, year, value, creditor="WLD"):
    ids = {"Time": f"YR{year}", "Counterpart-Area": creditor, "Series": code, "Country": country}
    return {"variable": [{"concept": c, "id": i} for c, i in ids.items()], "value": value}


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def zipped(text):
    body = io.BytesIO()
    with zipfile.ZipFile(body, "w") as archive:
        archive.writestr("eurofxref-hist.csv", text)
    return body.getvalue()
