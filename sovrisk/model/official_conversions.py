"""The changes of currency that were fixed by law: the country, the day, and old units to one new.

Zimbabwe's are left out. Several currencies were in use there at once, so only the user can say
which of them a series is in.
"""

# fmt: off
_EURO_FOUNDERS = {
    "AUT": 13.7603, "BEL": 40.3399, "DEU": 1.95583, "ESP": 166.386, "FIN": 5.94573,
    "FRA": 6.55957, "IRL": 0.787564, "ITA": 1936.27, "LUX": 40.3399, "NLD": 2.20371,
    "PRT": 200.482,
}
_LATER_EURO_MEMBERS = [
    ("GRC", "2001-01-01", 340.75), ("GRC", "2002-01-01", 340.75),
    ("SVN", "2007-01-01", 239.64), ("CYP", "2008-01-01", 0.585274),
    ("MLT", "2008-01-01", 0.4293), ("SVK", "2009-01-01", 30.126),
    ("EST", "2011-01-01", 15.6466), ("LVA", "2014-01-01", 0.702804),
    ("LTU", "2015-01-01", 3.4528), ("HRV", "2023-01-01", 7.5345),
    ("BGR", "2026-01-01", 1.95583),
]
_OTHERS = [
    ("PER", "1991-07-01", 1e6), ("ARG", "1992-01-01", 1e4), ("MEX", "1993-01-01", 1e3),
    ("URY", "1993-03-01", 1e3), ("BRA", "1994-07-01", 2750), ("POL", "1995-01-01", 1e4),
    ("UKR", "1996-09-02", 1e5), ("GNB", "1997-05-02", 65), ("RUS", "1998-01-01", 1e3),
    ("COD", "1998-07-01", 1e5), ("BGR", "1999-07-05", 1e3), ("AGO", "1999-12-01", 1e6),
    ("BLR", "2000-01-01", 1e3), ("ECU", "2000-03-13", 25_000), ("ECU", "2000-09-11", 25_000),
    ("TJK", "2000-10-30", 1e3), ("SLV", "2001-01-01", 8.75), ("AFG", "2002-10-07", 1e3),
    ("SUR", "2004-01-01", 1e3), ("MDG", "2005-01-01", 5), ("TUR", "2005-01-01", 1e6),
    ("ROU", "2005-07-01", 1e4), ("AZE", "2006-01-01", 5e3), ("MOZ", "2006-07-01", 1e3),
    ("SDN", "2007-01-10", 100), ("GHA", "2007-07-01", 1e4), ("VEN", "2008-01-01", 1e3),
    ("TKM", "2009-01-01", 5e3), ("ZMB", "2013-01-01", 1e3), ("BLR", "2016-07-01", 1e4),
    ("MRT", "2018-01-01", 10), ("STP", "2018-01-01", 1e3), ("VEN", "2018-08-20", 1e5),
    ("VEN", "2021-10-01", 1e6), ("SLE", "2022-07-01", 1e3), ("SYR", "2026-01-01", 100),
]
# fmt: on

#: A change has two days if some publishers kept the old currency until its notes were withdrawn.
OFFICIAL_CONVERSIONS: list[tuple[str, str, float]] = [
    *((country, "1999-01-01", factor) for country, factor in _EURO_FOUNDERS.items()),
    *((country, "2002-01-01", factor) for country, factor in _EURO_FOUNDERS.items()),
    *_LATER_EURO_MEMBERS,
    *_OTHERS,
]
