import json
import re
from pathlib import Path

import numpy as np
import pytest

from dsvm_core import Scenario, simulate
from dsvm_core.scenario import SETTINGS, VERSION

SAVED = Path(__file__).parents[1] / "saved"
TWO = {"positions": [[0, 0], [1, 1]]}


@pytest.mark.parametrize("name", [name for name, about in SETTINGS.items() if "minimum" in about])
def test_every_number_holds_to_its_range(name):
    about = SETTINGS[name]
    for value in (about["minimum"], about["maximum"]):
        assert getattr(Scenario.parse({name: value}), name) == value
    for value in (about["minimum"] - 1, about["maximum"] + 1, float("nan"), float("inf"), None, "", [1], 10**400):
        with pytest.raises(ValueError, match=rf"\({name}\) must be a .*number from"):
            Scenario.parse({name: value})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "cannot be read as JSON"),
        ("[" * 100_000, "cannot be read as JSON"),
        ("[]", "must be a JSON object"),
        ('{"version": 99, "novelty": 1}', "from a newer release"),
        ('{"version": "one"}', "unknown format version"),
        ('{"alpah": 1}', "no setting called “alpah”"),
        ('{"kernel": "cubic"}', "kernel must be one of linear"),
        ('{"topology": "drawn"}', "no drawing yet"),
        ('{"dataset": "file"}', "no file yet"),
        ('{"file": {"content": "%"}}', "data inside this scenario is damaged"),
        (json.dumps({"drawing": TWO | {"networks": [[[0, 2, 1]]]}}), "two different agents"),
        (json.dumps({"drawing": TWO | {"networks": [[[0, 1, 1], [0, 1, 2]]]}}), "same link twice"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_gets_one_sentence(text, message):
    with pytest.raises(ValueError, match=message) as refusal:
        Scenario.from_json(text)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize("make", [Scenario, Scenario().replace])
@pytest.mark.parametrize(
    "settings",
    [{"alpha": -1}, {"kernel": "cubic"}, {"alpah": 1}, {"events": [{"at": 1}]}, {"C": "x", "mu": 0}],
    ids=str,
)
def test_a_bad_setting_in_python_gets_the_same_sentence_as_in_a_file(make, settings):
    with pytest.raises(ValueError, match=r"^[^\n]+[.?]$") as in_python:
        make(**settings)
    with pytest.raises(ValueError, match=f"^{re.escape(str(in_python.value))}$"):
        Scenario.parse(settings)


def test_there_is_a_fixture_of_every_format_version():
    assert {path.name.split("-")[0] for path in SAVED.glob("v*.json")} == {f"v{k}" for k in range(1, VERSION + 1)}


@pytest.mark.parametrize("path", sorted(SAVED.glob("v*.json")), ids=lambda path: path.stem)
def test_saved_scenarios_open_whole_and_give_the_same_run(path):
    scenario = Scenario.from_json(path.read_bytes())
    saved, opened = json.loads(path.read_bytes()), json.loads(scenario.to_json())
    opened["file"] = saved["file"] and {name: opened["file"][name] for name in saved["file"]}
    assert {name: opened[name] for name in saved} == saved | {"version": VERSION}
    run, expected = simulate(scenario), json.loads((SAVED / "results.json").read_text())[path.stem]
    np.testing.assert_allclose(run.optimum, expected["optimum"], atol=1e-6)
    np.testing.assert_allclose(run.x[-1], expected["x"], atol=1e-3)
