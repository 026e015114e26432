"""Replies rebuilt from the columns and figures that public projects report from live calls.

They are weaker evidence than the whole bodies of test_recorded.py.
"""

from datetime import date

from sovrisk.sources.services import bis, imf, worldbank
from sovrisk.sources.services.catalogue import catalogue
from sovrisk.sources.services.downloads import as_countries
from sovrisk.sources.services.replies import Query
from tests.sources.services.fetched import answer
from tests.sources.services.loopback import Reply, as_csv, ids_row


def query_for(name, *countries):
    entry = catalogue().inputs[name]
    return Query(entry.dataset, entry.code, as_countries(countries), date(1990, 1, 1))


def test_bis_bonds_come_in_millions(server):
    """Brazil's government bonds in foreign currency, as answered on 2026-11-04."""
    dimensions = """
        FREQ ISSUER_RES ISSUER_NAT ISSUER_BUS_IMM ISSUER_BUS_ULT MARKET ISSUE_TYPE ISSUE_CUR_GROUP
        ISSUE_CUR ISSUE_OR_MAT ISSUE_RE_MAT ISSUE_RATE ISSUE_RISK ISSUE_COL MEASURE"""
    key = "Q.BR.3P.2.1.C.A.F.TO1.A.A.A.A.A.I"
    row = dict(zip(dimensions.split(), key.split("."), strict=True))
    row |= {"UNIT_MEASURE": "USD", "UNIT_MULT": 6, "TIME_PERIOD": "2026-Q2", "OBS_VALUE": 64972}
    bonds = answer(server, bis, as_csv([row]), query_for("bis_bonds", "BRA"))
    assert bonds == {"2026-06-30": 64.972e9}
    assert server.asked(key)


def test_bis_daily_policy_rate(server):
    """Mexico's, as answered on 2026-11-05."""
    row = {"FREQ": "D", "REF_AREA": "MX", "UNIT_MEASURE": 368, "UNIT_MULT": 0, "DECIMALS": 4}
    row |= {"TIME_PERIOD": "2026-10-27", "OBS_VALUE": 6.5, "OBS_STATUS": "A", "OBS_PRE_BREAK": ""}
    assert answer(server, bis, as_csv([row]), query_for("bis_rate", "MEX")) == {"2026-10-27": 6.5}


def test_bis_exchange_rates_as_asked_for_by_a_header(server):
    """Jamaica's at the end of January 2025, as answered on 2026-09-26."""
    row = {"DATAFLOW": "BIS:WS_XRU(1.0)", "FREQ": "M", "REF_AREA": "JM", "CURRENCY": "JMD"}
    row |= {"COLLECTION": "E", "TIME_PERIOD": "2025-01", "OBS_VALUE": 157.02895, "UNIT_MULT": 0}
    query = Query("WS_XRU", "M.{area}.{currency}.E", as_countries(["JAM"]), date(2025, 1, 1))
    assert answer(server, bis, as_csv([row]), query) == {"2025-01-31": 157.02895}


def test_imf_policy_rate_as_csv(server):
    """Indonesia's, as answered on 2026-10-24."""
    series = {"STRUCTURE[;]": "dataflow", "STRUCTURE_ID": "IMF.STA:MFS_IR(9.0.0)", "ACTION": "R"}
    series |= {"COUNTRY": "IDN", "INDICATOR": "MFS166_RT_PT_A_PT", "FREQUENCY": "M"}
    rates = {"2026-M04": 4.75, "2026-M05": 5.25}
    rows = [series | {"TIME_PERIOD": m, "OBS_VALUE": rate, "SCALE": 0} for m, rate in rates.items()]
    server.first("/3.0/", Reply(status=404))
    found = answer(server, imf, as_csv(rows), query_for("imf_policy_rate", "IDN"))
    assert found == {"2026-04-30": 4.75, "2026-05-31": 5.25}
    assert server.asked("IDN.MFS166_RT_PT_A_PT.M")


def test_ids_gives_the_total_over_creditors(server):
    """Kenya's multilateral debt at the end of 2024, and IDA's part, as answered on 2026-09-03."""
    code = "DT.DOD.MLAT.CD"
    total = ids_row("KEN", code, 2024, 19_994_656_367.0)
    part = ids_row("KEN", code, 2024, 11_872_969_000.0, creditor="905")
    body = {"page": 1, "pages": 1, "total": 2, "source": {"id": "6", "data": [part, total]}}
    query = Query("IDS", code, as_countries(["KEN"]), date(2000, 1, 1))
    assert answer(server, worldbank, body, query) == {"2024-12-31": 19_994_656_367}
