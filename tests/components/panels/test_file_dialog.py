"""The file dialog's own code, without a browser. What it makes of files is what from_files makes of them."""

import json
from contextlib import nullcontext

import pytest
from dash import no_update

from components.panels.file_choices import AUTOMATIC, NO_GROUP
from components.panels.file_dialog import FIELDS, respond
from components.tasks import TASKS
from dsvm_core import DataFile, Scenario, from_files
from dsvm_core.runs.problem import load_data
from tests.problems import TABLE_CASES, as_text, paths_of, sample_rows
from tests.servers import ROOT

VISITS = ROOT / "tests/sites/visits-by-code.csv"


class Dialog:
    """Plays the browser's part: it keeps the form's values and stores, and gives them back."""

    def __init__(self, paths, **own):
        self.own, self.contents, self.reads, self.attempt = own, {}, 0, 0
        self.values, self.shown, self.options = dict.fromkeys(FIELDS), None, {}
        self.give(paths)

    def give(self, paths):
        file = DataFile.of_paths(paths, {})
        self.contents[file.sha256] = file.content
        self.attempt += 1
        self.given = {"file": {"name": file.name, "sha256": file.sha256}, "attempt": self.attempt}
        self.change()

    def table_of(self, file):
        self.reads += 1
        return nullcontext(file.replace(content=self.contents[file.sha256]).table())

    def change(self, **values):
        reply = respond(self.table_of, self.given, self.own, self.values | values, self.shown)
        self.values, self.shown, self.ready = json.loads(json.dumps([reply[k] for k in ("values", "shown", "ready")]))
        self.options |= {name: each for name, each in reply["options"].items() if each is not no_update}
        self.outcome = " ".join(getattr(part, "children", part) for part in reply["outcome"])

    def column(self, name):
        return next(option["value"] for option in self.options["label"] if option["label"] == name)

    def untuned(self):
        values = self.ready["scenario"]
        return Scenario.parse(values | {"file": values["file"] | {"content": self.contents[values["file"]["sha256"]]}})

    def scenario(self):
        """As after “Use this data” and the job that tunes."""
        draft, task = self.untuned(), TASKS["suggest"]
        *_, packet = task.produce(draft, load_data(draft), task.options(kept=self.ready["kept"]))
        return draft.replace(**packet["changes"])


@pytest.mark.parametrize("path", TABLE_CASES, ids=lambda path: path.name)
def test_every_table_gives_the_scenario_of_from_files(path):
    dialog = Dialog(paths_of(path))
    dialog.change(sheet=None)  # as Dash answers a form that nobody has touched
    if dialog.ready is None:
        with pytest.raises(ValueError, match=r"\.$") as refusal:
            from_files(paths_of(path))
        assert dialog.outcome == str(refusal.value)
    else:
        assert dialog.scenario() == from_files(paths_of(path))
    assert dialog.reads == 2


def test_leaving_out_a_column_and_choosing_the_label_keep_the_guessed_group():
    dialog = Dialog(VISITS, C=3, link_strength=20)
    dialog.change(features=dialog.values["features"][1:])
    dialog.change(label=dialog.column("load 2"))
    assert (dialog.ready, "choose another column" in dialog.outcome) == (None, True)
    dialog.change(label=dialog.column("cracked"))
    assert dialog.scenario() == from_files(VISITS, label=26, ignore=[2], C=3, link_strength=20)
    assert load_data(dialog.untuned()).groups.max() == 39


def test_two_changes_in_one_request_both_count():
    dialog = Dialog(VISITS)
    dialog.change(group=NO_GROUP, gaps="drop")
    assert dialog.scenario() == from_files(VISITS, overrule=["group"], fill_gaps=False)


def test_a_column_that_the_reader_leaves_out_can_be_ticked_and_unticked(tmp_path):
    (tmp_path / "a.csv").write_text(as_text(sample_rows()), "utf-8")
    dialog = Dialog(tmp_path / "a.csv")
    usual = dialog.values["features"]
    dialog.change(features=[1, *usual])
    assert (dialog.values["features"], dialog.untuned().file.include) == ([1, *usual], (1,))
    dialog.change(features=usual)
    assert dialog.values["features"] == usual


def test_classes_are_chosen_and_given_back(tmp_path):
    (tmp_path / "a.csv").write_text(as_text(sample_rows()), "utf-8")
    dialog = Dialog(tmp_path / "a.csv")
    dialog.change(label=dialog.column("town"))
    dialog.change(positive="Köln")
    dialog.change(negative="Porto")
    assert load_data(dialog.untuned()).classes == ("Porto", "Köln")
    dialog.change(positive=AUTOMATIC)
    assert len(load_data(dialog.untuned()).classes) == 3


def test_a_refused_file_leaves_the_corrected_preview(tmp_path):
    dialog = Dialog(VISITS)
    dialog.change(group=NO_GROUP)
    before = dialog.ready
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01")
    dialog.give(tmp_path / "picture.png")
    assert (dialog.ready, "still the earlier preview" in dialog.outcome) == (before, True)
    dialog.change(gaps="drop")
    assert dialog.scenario() == from_files(VISITS, overrule=["group"], fill_gaps=False)


def test_a_sites_mend_is_ticked_in_the_form():
    paths = paths_of(ROOT / "tests/sites/label-reversed")
    dialog = Dialog(paths)
    assert "seems reversed at “Birch”" in dialog.outcome
    dialog.change(guesses=["2/swap:6"])
    assert "reversed" not in dialog.outcome
    assert dialog.scenario() == from_files(paths, accept=["2/swap:6"])


def test_sites_get_an_agent_each_unless_the_network_is_drawn():
    paths = paths_of(ROOT / "tests/sites/small-site")
    assert Dialog(paths, agents=9, split="region").scenario() == from_files(paths)
    triangle = {"positions": [[0, 0], [1, 0], [0, 1]], "networks": [[[0, 1, 1], [1, 2, 1], [2, 0, 1]]]}
    said = Dialog(paths, topology="drawn", drawing=triangle).outcome
    assert "4 sites but 3 agents, so some sites share an agent, as “Alder” and “Larch” do" in said
