"""What a desk reads: one message a run, and what a program gets: one payload an alert."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from pydantic import SecretStr

from sovrisk.report.channels import send
from sovrisk.summary import probability
from sovrisk.tasks.alerts import store_alerts
from sovrisk.tasks.balance_sheets import build_balance_sheets
from sovrisk.tasks.default_risk import store_default_risk
from sovrisk.tasks.delivery import deliver_alerts
from sovrisk.tasks.drivers import store_drivers
from sovrisk.tasks.indicators import store_indicators
from sovrisk.tasks.outcomes import store_outcomes
from sovrisk.tasks.runs import begin_run, date_run
from tests.loopback import webhook
from tests.support import DAYS, QUARTERS, query, rows, settings, sovereign, world

STAGES = (
    build_balance_sheets,
    store_outcomes,
    store_indicators,
    store_default_risk,
    store_drivers,
    store_alerts,
    deliver_alerts,
)
#: Reserves in billions of dollars, which leave a simulated sovereign normal or on alert.
SOUND, WEAK = 40.0, 2.0


class Desk:
    """A warehouse with one channel for people and one for a program."""

    def __init__(self, make_run, chat, hook):
        self._make_run, self.chat, self.hook = make_run, chat, hook
        self.channels = {"chat": chat.url, "hook": hook.url}

    def load(self, *frames, defaults=()):
        spells = pd.DataFrame(defaults, columns=["country", "default_start", "default_end"])
        spells = spells.astype({"default_start": "datetime64[us]", "default_end": "datetime64[us]"})
        sources = [world(*frames), *([spells.assign(source="a list")] if defaults else [])]
        self.run = self._make_run(*sources, compute=False)

    def week(self, day, **values):
        """Run to that day, and return the messages that people got."""
        self.chat.received.clear()
        self.hook.received.clear()
        own = settings(**{"alerts": {"channels": self.channels, "each_alert": ["hook"]}} | values)
        self.run = date_run.fn(begin_run.fn(self.run.path, own, "run"), date.fromisoformat(day))
        for task in STAGES if own.alerts.channels else STAGES[:-1]:
            task.fn(self.run)
        return [f"{body['title']}\n{body['message']}" for body in self.chat.received]

    @property
    def payload_titles(self):
        return [body["title"] for body in self.hook.received]


@pytest.fixture
def desk(make_run):
    with webhook() as chat, webhook() as hook:
        yield Desk(make_run, chat, hook)


def country(code, reserves=SOUND, **series):
    return sovereign(code, reserves=(QUARTERS, reserves, "usd_bn"), **series)


def steps_to(value, day, start):
    return np.where(day > DAYS, start, value)


def devalues(code, day, to):
    return country(code, 15.0, fx_rate=(DAYS, steps_to(to, day, 5.0), "lcu_per_usd"))


def test_a_first_run_sends_people_one_digest_of_the_present_state(desk):
    desk.load(
        country("XAA", WEAK), country("XBB"), country("XCC"), defaults=[("XCC", "2020-03-09", None)]
    )
    (message,) = desk.week("2021-12-31")
    ((chance,),) = query(
        desk.run, "select actual_default_probability from latest_risk where country = 'XAA'"
    )
    assert message.startswith("Present state: 2 of 3 countries on alert, 1 of them in default")
    assert message.index("XCC: for 22 months") < message.index(f"XAA: {probability(chance)}")
    assert "XBB" not in message
    assert "2020" not in message
    assert len(desk.payload_titles) == 2
    assert desk.week("2021-12-31") == desk.payload_titles == []


def test_a_run_sends_one_message_with_the_worst_first_and_each_cause(desk):
    desk.load(
        devalues("XAA", "2021-06-01", 9.0),
        devalues("XBB", "2021-06-01", 14.0),
        country("XCC"),
        defaults=[("XCC", "2021-07-01", None)],
    )
    assert desk.week("2021-05-28") == []
    (message,) = desk.week("2021-07-02")
    title, body = message.split("\n", 1)
    assert title == "XCC is in default, and 2 more changes"
    assert body.index("XCC") < body.index("XBB fell") < body.index("XAA fell")
    assert f"its currency lost {1 - 5 / 9:.1%}" in body
    assert f"its currency lost {1 - 5 / 14:.1%}" in body
    assert len(desk.payload_titles) == len(query(desk.run, "from alerts")) >= 3
    quoted = """select alerts.actual_default_probability is not distinct from probability
        and rating_equivalent is not distinct from rating
        from alerts join verdicts using (country, week)"""
    assert set(query(desk.run, quoted)) == {(True,)}


def test_a_default_goes_out_at_once_even_from_distress_and_is_never_a_recovery(desk):
    # Its currency collapses, and comes back while it is in default.
    fx_rate = np.where((DAYS > "2021-01-01") & (DAYS < "2021-07-01"), 14.0, 5.0)
    fragile = country("XAA", WEAK, fx_rate=(DAYS, fx_rate, "lcu_per_usd"))
    desk.load(fragile, defaults=[("XAA", "2021-06-01", "2021-12-20")])
    desk.week("2021-05-28")
    assert query(desk.run, "select alert_level from latest_risk") == [("distress",)]

    (message,) = desk.week("2021-06-04")
    assert desk.payload_titles == ["XAA is in default"]
    for text in (message, desk.hook.received[0]["message"]):
        assert "since 2021-06-01" in text
        assert "%" not in text
        assert "rating" not in text
    assert desk.week("2021-12-17") == []
    (message,) = desk.week("2021-12-24")
    assert message.startswith("XAA is no longer in default")


def test_a_sell_off_is_one_piece_of_news_and_a_default_in_it_another(desk):
    codes = ["XAA", "XBB", "XCC", "XDD", "XEE"]
    spread = (DAYS, steps_to(1500.0, "2021-06-01", 400.0) + np.arange(len(DAYS)) % 7, "bp")
    vix = rows("USA", "vix", DAYS, steps_to(60.0, "2021-06-01", 15.0), "index")
    countries = [country(code, 15.0, embi=spread) for code in codes]
    desk.load(*countries, vix, defaults=[("XEE", "2021-06-21", None)])
    assert desk.week("2021-05-28") == []
    (message,) = desk.week("2021-06-25")
    assert message.startswith("XEE is in default, and 4 more changes")
    assert message.count("A global sell-off took 4 countries down") == 1
    assert "The VIX went from 15 to 60" in message
    assert all(f"- {code}, normal to " in message for code in codes[:4])
    assert len(desk.payload_titles) >= 5


def test_a_refused_message_goes_out_with_the_next_runs_and_only_there(desk):
    desk.load(devalues("XAA", "2021-06-01", 14.0), devalues("XBB", "2021-09-01", 14.0))
    desk.week("2021-05-28")
    desk.chat.status = 500
    desk.week("2021-07-02")
    assert query(desk.run, "select distinct delivery from alerts") == [("failed",)]
    desk.chat.status = 200
    (message,) = desk.week("2021-10-01")
    assert "XAA fell" in message
    assert "XBB fell" in message
    assert {title[:3] for title in desk.payload_titles} == {"XBB"}
    assert query(desk.run, "select distinct delivery from alerts") == [("sent",)]


def test_a_channel_added_later_gets_the_present_state(desk):
    desk.load(devalues("XAA", "2021-02-01", 14.0), country("XBB"))
    desk.week("2021-01-01", alerts={})
    desk.week("2021-06-04", alerts={})
    (message,) = desk.week("2021-12-31")
    assert message.startswith("Present state: 1 of 2 countries on alert\nWeek ending 2021-12-31")


@pytest.mark.parametrize("change", ["release", "on"])
def test_another_rule_moves_a_level_without_an_alert_but_hides_no_later_news(desk, change, caplog):
    desk.load(country("XAA", WEAK), country("XBB"), defaults=[("XBB", "2021-06-08", None)])
    desk.week("2021-06-04", levels={"on": "distance"})
    earlier = "update reported_risk set alert_level = 'watch' where country = 'XAA'"
    if change == "release":
        earlier += "; update reported_risk set alert_rule = null, in_default = null"
    query(desk.run, f"{earlier}; select 1")
    desk.week("2021-06-11", levels={"on": "verdict"} if change == "on" else {})
    assert desk.payload_titles == ["XBB is in default"]
    ((level,),) = query(desk.run, "select alert_level from latest_risk where country = 'XAA'")
    assert f"raises no alert: XAA watch to {level}." in caplog.text


def test_a_digest_too_long_for_the_service_arrives_in_parts():
    with webhook() as chat:
        url = SecretStr(chat.url.replace("json://", "gotify://"))
        assert send(url, "Title\n" + "A line.\n" * 5000) is None
    assert len(chat.received) == 2
    assert sum(body["message"].count("A line.") for body in chat.received) == 5000
