import logging
from dataclasses import replace
from datetime import date
from email import message_from_bytes, policy
from pathlib import Path

import numpy as np
from aiosmtpd.controller import Controller
from pydantic import SecretStr

from sovrisk.report.channels import send
from sovrisk.tasks.alerts import store_alerts
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.default_risk import store_default_risk
from sovrisk.tasks.delivery import deliver_alerts
from sovrisk.tasks.drivers import store_drivers
from sovrisk.tasks.indicators import store_indicators
from sovrisk.tasks.load import admit
from tests.loopback import SECRET, free_port, webhook
from tests.support import DAYS, query, rows, settings, sovereign, world

# With L / K = 100 / 37.25, the textbook distance is 17.8, 8.8, 5.8 and 4.4 at these volatilities.
CALM, WATCH, WARNING, DISTRESS = 10.0, 20.0, 30.0, 40.0
LEVELS = {"watch": 10, "warning": 7, "distress": 5, "hysteresis": 1, "sharp_fall": 99}
LEVELS["on"] = "distance"


def story(make_run, *turns, **options):
    """A run whose one country has these implied volatilities from these days on."""
    vol = np.full(len(DAYS), CALM)
    for day, value in turns:
        vol[day <= DAYS] = value
    country = sovereign(fx_implied_vol=(DAYS, vol, "percent"))
    options = {"headline": "textbook", "levels": LEVELS} | options
    return make_run(world(country), settings=settings(**options), compute=False)


def run_to(run, day):
    run = replace(run, as_of=date.fromisoformat(day), run_id=run.run_id + 1)
    with run.connect() as db:
        db.execute("update meta.runs set as_of = ?", [run.as_of])
    for task in (build_balance_sheets, store_indicators, store_default_risk, store_drivers):
        task.fn(run)
    store_alerts.fn(run)
    if run.settings.alerts.channels:
        deliver_alerts.fn(run)
    return run


def log(run):
    return query(
        run, "select week::varchar, level, direction, delivery from alerts order by alert_id"
    )


def test_a_first_load_sends_the_present_state_and_later_runs_catch_up_once(make_run):
    turns = [("2020-09-01", DISTRESS), ("2020-11-02", CALM), ("2021-03-01", WATCH)]
    with webhook() as hook:
        later = [("2021-06-07", WARNING), ("2021-06-21", CALM)]
        alerts = {"channels": {"desk": hook.url}, "each_alert": ["desk"]}
        run = story(make_run, *turns, *later, alerts=alerts)
        run = run_to(run, "2021-06-04")
        assert [body["title"] for body in hook.received] == ["XAA is on watch"]
        run = run_to(run_to(run, "2021-07-02"), "2021-07-02")
        run_to(run, "2021-01-01")  # A look back is no news.
    assert log(run) == [
        ("2020-09-04", "distress", "down", "history"),
        ("2020-11-06", "normal", "up", "history"),
        ("2021-03-05", "watch", "down", "sent"),
        ("2021-06-11", "warning", "down", "sent"),
        ("2021-06-25", "normal", "up", "sent"),
    ]
    _, warning, recovery = hook.received
    assert recovery["title"] == "XAA recovered from warning to normal"
    for words in ("from 8.8", "to 5.8", "Main driver: volatility", "exchange rate 0 days"):
        assert words in warning["message"]


def test_only_the_channel_that_failed_is_tried_again(make_run, caplog):
    caplog.set_level(logging.DEBUG)
    with webhook() as good, webhook() as flaky:
        channels = {"good": good.url, "flaky": flaky.url}
        run = story(make_run, ("2021-03-01", WATCH), alerts={"channels": channels})
        flaky.status = 500
        run = run_to(run, "2021-06-04")
        assert log(run)[0][-1] == "failed"
        flaky.status = 200
        run = run_to(run, "2021-06-04")
    assert (len(good.received), len(flaky.received), log(run)[0][-1]) == (1, 1, "sent")
    assert "flaky" in caplog.text
    assert SECRET not in caplog.text + str(query(run, "from meta.runs"))


def test_a_revision_adds_to_the_record_and_never_rewrites_it(make_run):
    run = run_to(story(make_run, ("2021-06-01", DISTRESS)), "2021-06-04")
    revised = rows("XAA", "fx_implied_vol", "2021-06-04", CALM, "percent")
    admit(run, origin="file", name="revision", observations=revised)
    run = run_to(run, "2021-06-04")
    assert [entry[:2] for entry in log(run)] == [
        ("2021-06-04", "distress"),
        ("2021-06-04", "normal"),
    ]
    reported = "select alert_level from reported_risk order by run_id"
    assert query(run, reported) == [("distress",), ("normal",)]


def test_a_country_that_goes_stale_and_a_sharp_fall_raise_alerts(make_run):
    run = story(make_run, ("2021-11-01", 14.0), levels=LEVELS | {"sharp_fall": 3})
    run = run_to(run_to(run, "2021-10-01"), "2022-02-04")
    assert query(run, "select week::varchar, level, cause from alerts order by alert_id") == [
        ("2021-11-05", "watch", "sharp fall"),
        ("2021-12-03", "normal", "sharp fall"),
        ("2022-01-28", "no data", "data"),
    ]
    assert (
        "stale input (fx_rate"
        in query(run, "select message from alerts where cause = 'data'")[0][0]
    )


def test_a_channel_added_later_hears_the_present_state(make_run):
    run = run_to(story(make_run, ("2021-05-03", WATCH), ("2021-06-01", WARNING)), "2021-05-07")
    run = run_to(run, "2021-06-04")
    with webhook() as hook:
        alerts = settings(alerts={"channels": {"desk": hook.url}, "each_alert": ["desk"]}).alerts
        run_to(
            replace(run, settings=run.settings.model_copy(update={"alerts": alerts})), "2021-06-04"
        )
    assert [body["title"] for body in hook.received] == ["XAA fell from watch to warning, below 7"]


def test_a_channel_added_later_hears_no_state_that_a_switch_has_ended(make_run):
    run = run_to(story(make_run, ("2021-05-03", WARNING)), "2021-06-04")
    assert log(run) == [("2021-05-07", "warning", "down", "no channel")]
    with webhook() as hook:
        switched = settings(headline="fundamentals", alerts={"channels": {"desk": hook.url}})
        run = run_to(replace(run, settings=switched), "2021-06-11")
    assert query(run, "select alert_level from latest_risk") == [("normal",)]
    assert hook.received == []


def test_mail_arrives_and_text_stays_text():
    class Inbox(list):
        async def handle_DATA(self, server, session, envelope):
            self.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    inbox = Inbox()
    smtp = Controller(inbox, hostname="127.0.0.1", port=free_port())
    smtp.start()
    try:
        url = f"mailto://127.0.0.1:{smtp.port}?from=sovrisk@example.org&to=desk@example.org"
        assert send(SecretStr(url), "XAA fell\n<b>Label</b>") is None
    finally:
        smtp.stop()
    assert inbox[0]["Subject"] == "XAA fell"
    assert inbox[0].get_content_type() == "text/plain"
    assert inbox[0].get_content().strip() == "<b>Label</b>"


def test_a_test_alert_names_the_channels_that_fail_and_no_url(cli, monkeypatch):
    with webhook() as hook:
        monkeypatch.setenv("DESK_URL", hook.url)
        Path("sovrisk.toml").write_text(
            f'[alerts.channels]\ndesk = "env:DESK_URL"\nunset = "env:NO_URL"\ntypo = "jsn://{SECRET}"'
        )
        code, out, err = cli("test-alert")
    assert (code, out, len(hook.received)) == (1, "Sent to desk.\n", 1)
    assert "NO_URL is not set" in err
    assert "Channel typo failed" in err
    assert SECRET not in err


def test_the_last_report_is_the_last_runs_even_after_a_look_back(make_run):
    run = make_run(world(sovereign()))
    for run_id, day in enumerate([run.as_of, date(2021, 6, 4), run.as_of], start=1):
        run = replace(run, run_id=run_id, as_of=day)
        for task in (build_balance_sheets, store_indicators, store_default_risk, store_alerts):
            task.fn(run)
    assert query(run, "select arg_max(week, run_id) from reported_risk") == [(run.as_of,)]
