"""Each release's documented examples still run, and give that release's answers."""

import json
import re
from contextlib import chdir

import pytest

from sovrisk import SovriskError
from tools.released_examples import FOLDER, ROOT, answers, prepare

#: The answers that have been corrected since a version, as docs/how-to/upgrading.md lists them.
CORRECTED = {
    1: [
        r"-> .*(with policy|policy_rankings|local_premium_bp)",  # Policies have costs,
        r"Policy\(swap_usd=10\).* -> print\(\[tranche",
        r"--policy primary_surplus -> debt_sustainability X",
        r"-> debt_layers \w+ \w+ (local|junior):",  # and the local layer is the booked debt,
        r"--feedback -> scenario_results \w+ \w+ shock:",  # whose premium feeds back.
    ],
    2: [
        r"Policy\(swap_usd=10\).* -> print\(outcome",  # A policy adds only its cash,
        r"XCO.*swap.* -> .*with policy",  # and needs lenders.
        r"-> debt_layers \w+ \w+ (local|junior):",  # Local debt is a tranche, or has no value.
        r"-> (policy_rankings|reserve_adequacy) XCO ",  # Hand-written sheets keep theirs.
    ],
    3: [],
}
#: A target that only the first release's narrower draws met.
REFUSED = re.compile(r"target.pd[ =]0\.017")

EXAMPLES = [
    pytest.param(version, *json.loads(line), id=f"v{version}-{number}")
    for version in CORRECTED
    for number, line in enumerate((FOLDER / f"examples-v{version}.jsonl").read_text().splitlines())
]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    made = {version: tmp_path_factory.mktemp("release") for version in CORRECTED}
    for version, folder in made.items():
        with chdir(folder):
            prepare(version, ROOT / "docs/examples")
    return made


@pytest.mark.slow
@pytest.mark.parametrize(("version", "language", "text", "released"), EXAMPLES)
def test_an_example_gives_its_released_answers(
    version, language, text, released, folders, monkeypatch
):
    monkeypatch.chdir(folders[version])
    if REFUSED.search(text):
        with pytest.raises(SovriskError, match="cannot be met"):
            answers(language, text)
        return
    today = answers(language, text)
    corrected = [pattern for since in CORRECTED if since >= version for pattern in CORRECTED[since]]
    moved = {}
    for name, answer in released.items():
        if any(re.search(pattern, f"{text} -> {name}", re.DOTALL) for pattern in corrected):
            continue
        if name.endswith(" has"):
            if lost := set(answer) - set(today.get(name, ())):
                moved[name] = lost
        elif today.get(name) != pytest.approx(answer, rel=1e-6):
            moved[name] = (answer, today.get(name))
    assert moved == {}
