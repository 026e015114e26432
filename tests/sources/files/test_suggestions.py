"""What a refusal suggests is typed back in, and must load the values that it promised."""

import re
import shlex
from pathlib import Path

import pytest

FX = "--series fx_rate --unit lcu_per_usd --country PER"
DEBT = "--series lc_debt --unit lcu_bn --country PER"
OFFER = re.compile(r"""--(?:column|where|sheet|date-column) (?:"[^"]*"|'[^']*')""")
CORRECTION = re.compile(r"--(?:unit|fiscal-year-end|decimal|date-order) \w+")


@pytest.mark.parametrize(
    ("text", "flags", "promised"),
    [
        ("Date,No,Total,Domestic,External\n2022-03-31,1,90.5,60.5,30\n", DEBT, [90.5, 60.5, 30]),
        (
            "14032022;220;3,71;3,72\n15032022;220;3,73;3,74\n16032022;220;3,7;3,8\n",
            FX,
            [3.71, 3.72],
        ),
        ('Date,Bid $x,"The ""ask"""\n2022-03-14,3.71,3.72\n', FX, [3.71, 3.72]),
        ("Date,EUR,USD\n2022-03-14,4.07,3.71\n", FX, [3.71]),
        ("Date,Currency,Rate\n2022-03-14,Euro,4.07\n2022-03-14,US Dollar,3.71\n", FX, [3.71]),
        ("Date,Kind,Value\n2022-03-14,End,3.71\n2022-03-14,Mean,3.75\n", FX, [3.71, 3.75]),
        ("Date,Debt (millions)\n2022-03-31,60500\n", DEBT, [60500]),
        ("Year,Debt\n2008/09,60.5\n", DEBT, [60.5]),
        ("Date;Debt\n2022-03-31;60,500\n", DEBT, [60500, 60.5]),
    ],
    ids=["parts", "code", "quoting", "dollar", "row", "kind", "unit", "fiscal", "decimal"],
)
def test_each_suggestion_loads(cli, text, flags, promised):
    Path("in.csv").write_text(text)
    refusal = cli("ingest", "in.csv", "--dry-run", *flags.split())
    assert refusal.code == 1
    loaded = []
    for offer in OFFER.findall(refusal.err) or CORRECTION.findall(refusal.err):
        kept = flags.replace("--unit lcu_bn", "") if offer.startswith("--unit") else flags
        answer = cli("ingest", "in.csv", "--dry-run", *shlex.split(f"{kept} {offer}"))
        assert answer.code == 0, answer.err
        loaded.append(float(answer.out.splitlines()[1].split(",")[3]))
    assert loaded == promised


def test_a_choice_shows_its_heading_and_first_values(cli):
    Path("in.csv").write_text("Date,Buy,Sell\n2022-03-14,3.71,3.72\n2022-03-15,3.73,3.74\n")
    refusal = cli("ingest", "in.csv", "--dry-run", *FX.split())
    assert '--column "Buy" (3.71 | 3.73); --column "Sell" (3.72 | 3.74)' in refusal.err
