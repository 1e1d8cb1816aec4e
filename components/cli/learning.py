"""The commands that learn and classify: run, train and predict."""

import json
import sys
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

from dsvm_core import Classifier, DataFile, Scenario
from dsvm_core.advice.unused import warn_of_unused
from dsvm_core.api.files import CHOICES, Draft, draft_of_paths
from dsvm_core.api.simulation import Run, Simulation
from dsvm_core.base.errors import InputError
from dsvm_core.base.spreadsheets import as_csv
from dsvm_core.base.wording import brief, quoted
from dsvm_core.base.work import to_the_end
from dsvm_core.models.predictions import predict_rows
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import estimate
from dsvm_core.scenario import SETTINGS
from dsvm_core.tables.dataset import TableDataset
from dsvm_core.tables.file import read_bytes
from dsvm_core.tables.sheet import MAX_BYTES

from ..jobs.warmup import Warmup
from .network import network_settings
from .report import as_text, mend_lines, remedy_line, report_of

MAX_MEGABYTES = 4000
READING_OPTIONS = ("label", "positive", "negative", "decimal", "sheet")
TRAINING_OPTIONS = ("owner", "group", "ignore", "include", "overrule", "accept")
PROGRESS_SECONDS = 2


def run(arguments: Namespace) -> None:
    scenario = Scenario.from_json(read_bytes(arguments.scenario, 2 * MAX_BYTES)) if arguments.scenario else Scenario()
    scenario = scenario.replace(**network_settings(arguments, scenario))
    choices = _choices(arguments, *READING_OPTIONS)
    file = scenario.file if scenario.dataset == "file" else None
    if arguments.data:
        opened = DataFile.of_paths(arguments.data, {})
        # A scenario's way of reading holds for the file that it was saved with.
        file = file.replace(content=opened.content) if file and file.sha256 == opened.sha256 else opened
    if file:
        scenario = scenario.replace(dataset="file", file=file.replace(**choices))
    elif choices:
        raise InputError(f"--{next(iter(choices))} needs a file: give --data.")
    unset = bool(arguments.data and not arguments.scenario)
    if unset:
        scenario = scenario.replace(kernel="linear")
    if arguments.pca is not None:
        scenario = scenario.replace(components=arguments.pca)
    warn_of_unused(scenario)
    _learn(Draft(scenario, load_data(scenario), kept=()), arguments, tune=unset)


def train(arguments: Namespace) -> None:
    given = _choices(arguments, *READING_OPTIONS, *TRAINING_OPTIONS)
    if arguments.header_row is not None:
        given |= {"header_row": arguments.header_row or None, "header": arguments.header_row > 0}
    if arguments.class_weights:
        given["class_weights"] = True
    if arguments.pca is not None:
        given["components"] = arguments.pca
    if arguments.output and Path(arguments.output).resolve() in [Path(path).resolve() for path in arguments.data]:
        raise InputError("--output names the table itself: choose another file for the classifier.")
    draft = draft_of_paths(
        arguments.data, given | network_settings(arguments, Scenario()) | _settings(arguments.set or [])
    )
    warn_of_unused(draft.scenario)
    if draft.note:
        _say(draft.note)
    _learn(draft, arguments, tune=True)


def _settings(assignments: list[str]) -> dict[str, str]:
    """Read the values of --set. The scenario turns each into a number or a flag, and checks it."""
    settings = {}
    for assignment in assignments:
        name, equals, value = map(str.strip, assignment.partition("="))
        name = "C" if name == "c" else name.replace("-", "_")
        if not equals or not name:
            raise InputError(f"--set takes SETTING=VALUE, such as kernel=rbf, and not {quoted(assignment)}.")
        if name in CHOICES or name == "dataset" or (name in Scenario.model_fields and name not in SETTINGS):
            raise InputError(f"--set cannot change {quoted(name)}.")
        value = value.lower()
        settings[name] = "0" if value == SETTINGS.get(name, {}).get("zero") else value
    return settings


def predict(arguments: Namespace) -> None:
    classifier = Classifier.load(arguments.model)
    rows = classifier.rows_in(read_bytes(arguments.data, MAX_BYTES), arguments.sheet)
    predictions = to_the_end(predict_rows(classifier, rows))
    for note in predictions.notes:
        _say(note)
    if hasattr(sys.stdout, "reconfigure"):  # whatever the console's encoding, a file needs every character
        sys.stdout.reconfigure(encoding="utf-8")
    print(as_csv(predictions.table(), "\n"), end="", flush=True)


def _choices(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _learn(draft: Draft, arguments: Namespace, tune: bool) -> None:
    """Run and report."""
    scenario = draft.scenario
    data = draft.data
    if (megabytes := estimate(scenario, data).megabytes) > MAX_MEGABYTES:
        raise InputError(
            f"This would need about {megabytes:,.0f} MB, and the limit is {MAX_MEGABYTES:,}: use fewer points, "
            "agents or features."
        )
    warmup = Warmup()
    if not warmup.wait(3):
        _say("Preparing the solver. The first time, this takes up to a minute.")
        warmup.wait()
    progress = _Progress()
    if tune:
        scenario = to_the_end(draft.tuned(), lambda: progress.say("Trying step sizes."))
    simulation = Simulation(prepare(scenario, data))
    monitor = simulation.driver.monitor
    for _ in simulation.progress():
        if len(monitor.times):
            progress.say(
                f"At t = {brief(monitor.times[-1])} the agents are {brief(monitor.distance[-1])} from the optimum."
            )
    result = to_the_end(simulation.judged(), lambda: progress.say("Running on, to see what comes of it."))
    if output := getattr(arguments, "output", None):
        _save(result, output)
    report = report_of(simulation.experiment, result)
    if arguments.json:
        return print(json.dumps(report))
    guesses = data.guesses if arguments.command == "train" and isinstance(data, TableDataset) else ()
    print(as_text(report, result, guesses, has_sites=scenario.split == "column"), flush=True)
    if arguments.command == "train":
        for line in mend_lines(result.caveats):
            print(line)
        print(f"Saved the classifier as {output}." if output else "To keep the classifier, give --output MODEL.json.")
    if result.trouble:
        _say("Looking for a remedy.")
        has_mend = arguments.command == "train" and mend_lines(result.caveats)
        if result.remedy or not has_mend:
            print(remedy_line(scenario, result, with_flags=arguments.command == "train"))


def _save(result: Run, path: str) -> None:
    try:
        result.classifier.save(path)
    except OSError as error:
        raise InputError(f"Cannot write {quoted(path)}: {(error.strerror or 'unknown cause').lower()}.") from None


class _Progress:
    """A line every few seconds, so a short run prints none."""

    def __init__(self) -> None:
        self._last = time.monotonic()

    def say(self, text: str) -> None:
        if time.monotonic() - self._last >= PROGRESS_SECONDS:
            self._last = time.monotonic()
            _say(text)
