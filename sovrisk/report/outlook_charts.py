"""Charts that look ahead from a country's newest week. One that cannot be drawn says why."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import cycle

from sovrisk.report import figures, text
from sovrisk.report.contents import Country, Row
from sovrisk.report.figures import BLUE, INK, PALE_GREY, SKY, VERMILION, Chart, Part, rounded
from sovrisk.report.vocabulary import case_name, in_words

#: By the middle of the name of each `debt_in_*_test` column of `debt_sustainability`.
_DEBT_TESTS = {
    "growth": "recession",
    "primary_balance": "wider deficit",
    "interest_rate": "higher rates",
    "exchange_rate": "depreciation",
    "combined": "those four together",
    "contingent_liabilities": "guarantees called",
}


def term_structure(country: Country) -> Chart:
    title = "Default probability by horizon"
    traces = []
    verdict = [country.latest[f"actual_default_probability{end}"] for end in ("", "_5y")]
    if None not in verdict:
        traces.append(figures.dots("actual", BLUE, x=[1, 5], y=verdict))
    for table, name, colour in (
        ("debt_sustainability", "risk-neutral", INK),
        ("pd_term_structure", "risk-neutral, by debt schedule", SKY),
    ):
        if rows := _having(country.rows(table), "default_probability"):
            x, y = _column(rows, "horizon_years"), _column(rows, "default_probability")
            traces.append(figures.line(name, colour, "5px,3px", x=x, y=y))
    layout = {
        "xaxis": {"rangemode": "tozero", "ticksuffix": "y", "hoverformat": ".1f"},
        "yaxis": {"rangemode": "tozero", "tickformat": ".3~%", "hoverformat": ".2%"},
    }
    return Chart(title, f"Cumulative. {_about_schedule(country)}".strip(), traces, layout)


def _about_schedule(country: Country) -> str:
    schedule = country.rows("pd_term_structure")
    if not schedule:
        return ""
    payments = country.rows("pd_term_structure", status="ok")
    if not payments:
        return f"Debt schedule not used: {in_words(schedule[0]['status_detail'] or '')}"
    about = f"Schedule of {text.day(payments[0]['schedule_as_of'])}"
    about += ", on assets implied by local liabilities"  # Whatever the headline.
    if any(payment["assumed"] for payment in payments):
        return f"{about}; timing beyond its end is assumed."
    return f"{about}."


def scenarios(country: Country) -> Chart:
    title, rows = "Scenarios", country.rows("scenario_results", status="ok")
    if not rows:
        return _unavailable(title, country.rows("scenario_results"))
    labels = [text.number(row["distance_to_distress"]) for row in rows]
    if _having(rows, "actual_default_probability"):
        column, tick_format = "actual_default_probability", ".3~%"
        note = "Default within a year after the shock, and the distance."
        labels = [
            f"{text.probability(row[column])} ({distance})"
            for row, distance in zip(rows, labels, strict=True)
        ]
    else:  # In default, or an earlier release stored them.
        column, tick_format = "distance_to_distress", ".2~f"
        note = "Distance to distress after the shock."
    colours = [PALE_GREY if row["scenario"] == "baseline" else BLUE for row in rows]
    trace = figures.labelled_bars(title, colours, _column(rows, column), labels)
    layout = _bar_rows([case_name(row["scenario"]) for row in rows], tick_format)
    return Chart(title, note + _left_out(country, "scenario_results", "scenario"), [trace], layout)


def value_at_risk(country: Country) -> Chart:
    title, summaries = "Value at risk", country.rows("value_at_risk", measure="assets_usd")
    bins = country.rows("risk_histograms", measure="assets_usd")
    if not bins:
        return _unavailable(title, summaries)
    summary = summaries[0]
    middles = [(row["low"] + row["high"]) / 2 for row in bins]
    trace = figures.bars(
        "share of draws",
        [VERMILION if middle < summary["quantile"] else SKY for middle in middles],
        x=[middle / 1e9 for middle in middles],
        y=_column(bins, "share"),
        showlegend=False,
    )
    tail = f"worst {1 - summary['confidence']:.1%}".replace(".0%", "%")
    layout = {
        "bargap": 0.08,
        "xaxis": {"hoverformat": ",.4~r", "showgrid": False},
        "yaxis": {"tickformat": ".1~%"},
        "shapes": [
            figures.rule("x", summary["quantile"] / 1e9, VERMILION, "2px,2px", tail),
            figures.rule("x", summary["baseline"] / 1e9, INK, "solid", "today"),
        ],
    }
    note = (
        f"Simulated assets, $ bn. The {tail} lose {text.money(summary['value_at_risk'])} or more, "
        f"{text.money(summary['expected_shortfall'])} on average."
    )
    for row in country.rows("var_coverage", status="ok", confidence=summary["confidence"]):
        note += f" The distance breached {row['breaches']} of {row['forecasts']} past forecasts."
    return Chart(title, note, [trace], layout)


def policies(country: Country) -> Chart:
    title = "Policy ranking"
    ranked = country.rows("policy_rankings", status="ok")
    rows = [row for row in ranked if row["policy"] != "baseline"]
    if not rows:
        return _unavailable(title, country.rows("policy_rankings"))
    if _having(rows, "scaled_gain"):
        column, measure = "scaled_gain", in_words(country.settings["stress"]["rank_by"])
        note = f"Gain in {measure}, net of cost, per tenth of the barrier committed."
    else:  # An earlier release stored them.
        column, note = "mean_distance_change", "Mean gain in distance, before costs."
    gains = _column(rows, column)
    colours = [VERMILION if row[column] < 0 else BLUE for row in rows]
    labels = [text.number(gain, "+.3f") for gain in gains]
    trace = figures.labelled_bars(title, colours, gains, labels)
    layout = _bar_rows([case_name(row["policy"]) for row in rows], ".3~r")
    lowest, highest = min(row[column] for row in rows), max(row[column] for row in rows)
    if lowest < 0 < highest:  # Leave room for the label of a small loss.
        layout["xaxis"]["range"] = [min(1.05 * lowest, -0.35 * highest), 1.05 * highest]
    return Chart(title, note + _left_out(country, "policy_rankings", "policy"), [trace], layout)


def maturities(country: Country) -> Chart:
    title = "Maturity calendar"
    # The last days of a year would pass for a year with nothing due.
    periods = _having(country.rows("debt_projections"), "period_years")
    names = {
        row["year"]: f"{row['year']}" if row["period_years"] > 0.98 else f"rest of {row['year']}"
        for row in periods
        if row["period_years"] > 1 / 12
    }
    payments = [row for row in country.rows("debt_maturities", status="ok") if row["year"] in names]
    if not payments:
        return _unavailable(title, country.rows("debt_sustainability"), "debt_path_status")
    due: dict[str, dict[int, float]] = defaultdict(lambda: dict.fromkeys(names, 0.0))
    for row in payments:
        creditor = row["creditor"].removesuffix("_assumed").replace("_", " ").replace("imf", "IMF")
        mark = " (assumed)" if row["basis"] == "assumed" else ""
        due[figures.plain(creditor) + mark][row["year"]] += row["principal_usd"] / 1e9
    traces = [
        figures.bars(name, colour, x=list(names.values()), y=rounded(amounts.values()))
        for (name, amounts), colour in zip(due.items(), cycle(figures.PALETTE))
        if any(amounts.values())
    ]
    interest = [sum(p["interest_usd"] for p in payments if p["year"] == y) / 1e9 for y in names]
    traces.append(figures.bars("interest", PALE_GREY, x=list(names.values()), y=rounded(interest)))
    layout = {"barmode": "stack", "xaxis": {"type": "category"}, "yaxis": {"hoverformat": ",.2f"}}
    debt = "debt" if country.rows("debt_maturities", currency="local") else "foreign debt"
    note = f"Principal by creditor, and interest, on today's {debt}. $ bn."
    return Chart(title, note, traces, layout)


def debt_fan(country: Country) -> Chart:
    title, rows = "Debt to GDP", country.rows("debt_sustainability", debt_path_status="ok")
    if not rows:
        return _unavailable(title, country.rows("debt_sustainability"), "debt_path_status")
    years = ["today", *(str(row["year"] or f"+{row['horizon_years']}y") for row in rows)]

    def path(end: str) -> list[float | None]:
        return rounded([rows[0]["debt_to_gdp_today"], *(row[f"debt_to_gdp{end}"] for row in rows)])

    traces = [
        *figures.band("90% band", years, path("_p05"), path("_p95")),
        *figures.band("50% band", years, path("_p25"), path("_p75")),
        figures.line("median", BLUE, x=years, y=path("_p50")),
        figures.line("baseline", INK, "5px,3px", x=years, y=path("")),
    ]
    layout = {"xaxis": {"type": "category"}, "yaxis": {"tickformat": ".1~%", "hoverformat": ".1%"}}
    note = "The 50% and 90% bands are sized from the errors of past projections."
    return Chart(title, note, traces, layout)


def debt_tests(country: Country) -> Chart:
    title = "Debt under the standard tests"
    rows = _having(country.rows("debt_sustainability"), "debt_in_combined_test")
    if not rows:
        return _unavailable(title, country.rows("debt_sustainability"), "debt_path_status")
    last = rows[-1]
    debts = [last["debt_to_gdp"], *(last[f"debt_in_{test}_test"] for test in _DEBT_TESTS)]
    colours = [PALE_GREY] + [BLUE] * len(_DEBT_TESTS)
    labels = [text.number(debt, ".0%") for debt in debts]
    trace = figures.labelled_bars(title, colours, rounded(debts), labels)
    layout = _bar_rows(["baseline", *_DEBT_TESTS.values()], ".0%")
    return Chart(title, "Debt to GDP in the fan's last year.", [trace], layout)


def _having(rows: Sequence[Row], column: str) -> list[Row]:
    return [row for row in rows if row[column] is not None]


def _column(rows: Sequence[Row], name: str) -> list[float | None]:
    return rounded(row[name] for row in rows)


def _bar_rows(names: Sequence[str], tick_format: str) -> Part:
    layout: Part = {
        "xaxis": {"tickformat": tick_format, "zeroline": True},
        "yaxis": figures.categories(names),
    }
    if len(names) > 10:
        layout["height"] = 20 * len(names)
    return layout


def _left_out(country: Country, table: str, key: str) -> str:
    names_by_reason: dict[str, list[str]] = {}
    for row in country.rows(table):
        if row["status"] != "ok":
            reason = in_words(row["status"].removeprefix("impossible: "))
            names_by_reason.setdefault(reason, []).append(case_name(row[key]))
    groups = [f"{', '.join(names)} ({reason})" for reason, names in names_by_reason.items()]
    return f" Left out: {'; '.join(groups)}." if groups else ""


def _unavailable(title: str, rows: Sequence[Row], column: str = "status") -> Chart:
    reasons = "; ".join(dict.fromkeys(row[column] for row in rows if row[column] != "ok"))
    reasons = in_words(reasons) or "nothing was computed for this week"
    return Chart(title, f"Not available: {reasons}.")
