"""Each release's documented examples still run, and give that release's answers."""

import json
import re

import pytest

from tools.released_examples import FOLDER, ROOT, answers, prepare

#: The answers that have been corrected since a version, as docs/how-to/upgrading.md lists them.
CORRECTED = {1: [], 2: []}

EXAMPLES = [
    pytest.param(version, *json.loads(line), id=f"v{version}-{number}")
    for version in CORRECTED
    for number, line in enumerate((FOLDER / f"examples-v{version}.jsonl").read_text().splitlines())
]


@pytest.mark.parametrize(("version", "language", "text", "released"), EXAMPLES)
def test_an_example_gives_its_released_answers(version, language, text, released):
    prepare(version, ROOT / "docs/examples")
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
