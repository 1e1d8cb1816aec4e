"""The commands that learn and classify: run, train and predict."""

import json
import sys
import time
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path
from typing import Any

from dsvm_core import Classifier, DataFile, Scenario
from dsvm_core.advice.suggestion import find_suggestion, fitting_components, keeping
from dsvm_core.advice.unused import warn_of_unused
from dsvm_core.api.simulation import Run, Simulation
from dsvm_core.base.errors import InputError
from dsvm_core.base.wording import brief, listed, quoted
from dsvm_core.base.work import to_the_end
from dsvm_core.data.builtin import SUITS_A_FILE
from dsvm_core.data.dataset import Dataset
from dsvm_core.data.mapping import MapSettings
from dsvm_core.models.predictions import as_csv, predict_rows
from dsvm_core.networks.drawing import MAX_AGENTS
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.runs.workload import estimate
from dsvm_core.scenario import SETTINGS
from dsvm_core.tables.dataset import TableDataset
from dsvm_core.tables.file import THOROUGH, read_bytes
from dsvm_core.tables.sheet import MAX_BYTES

from ..jobs.warmup import Warmup
from .report import as_flags, as_text, remedy_line, report_of

MAX_MEGABYTES = 4000
READING_OPTIONS = ("label", "positive", "negative", "decimal", "sheet")
PROGRESS_SECONDS = 2


def run(arguments: Namespace) -> None:
    scenario = Scenario.from_json(read_bytes(arguments.scenario, 2 * MAX_BYTES)) if arguments.scenario else Scenario()
    choices = _choices(arguments)
    file = scenario.file if scenario.dataset == "file" else None
    if arguments.data:
        opened = DataFile.open(arguments.data)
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
    _learn(scenario, load_data(scenario), arguments, tune=unset)


def train(arguments: Namespace) -> None:
    more = {name: getattr(arguments, name) or () for name in ("ignore", "overrule", "accept")}
    if arguments.header_row is not None:
        more |= {"header_row": arguments.header_row or None, "header": arguments.header_row > 0}
    file = DataFile.open(
        arguments.data, **THOROUGH | more | _choices(arguments), group=arguments.group, owner=arguments.owner
    )
    flags = {"class_weights": arguments.class_weights, "components": arguments.pca or 0}
    chosen = _settings(arguments.set or [])
    length = {"finish": "duration" if "duration" in chosen else "arrival"}
    scenario = Scenario.parse(SUITS_A_FILE | flags | length | chosen | {"dataset": "file", "file": file})
    if arguments.output and Path(arguments.output).resolve() in [Path(path).resolve() for path in arguments.data]:
        raise InputError("--output names the table itself: choose another file for the classifier.")
    warn_of_unused(scenario)
    data = load_data(scenario)
    _check_keys(file, data)
    scenario = scenario.replace(**_agent_for_each_site(data) | chosen)
    may_reduce = arguments.pca is None and "components" not in chosen
    if may_reduce and (fitting := fitting_components(data, scenario.part(MapSettings))):
        scenario = scenario.replace(**fitting)
        _say(f"There are too many inputs, so they are reduced to {scenario.components} principal components.")
    _learn(scenario, data, arguments, tune=True, kept=chosen.keys())


def _agent_for_each_site(data: Dataset) -> dict[str, Any]:
    count = len(data.owner_names)
    if count and not 2 <= count <= MAX_AGENTS:
        raise InputError(f"There must be from 2 to {MAX_AGENTS} sites with usable rows, and there are {count:,}.")
    return {"split": "column", "agents": count} if count else {}


def _settings(assignments: list[str]) -> dict[str, str]:
    """Read the values of --set. The scenario turns each into a number or a flag, and checks it."""
    settings = {}
    for assignment in assignments:
        name, equals, value = map(str.strip, assignment.partition("="))
        name = "C" if name == "c" else name.replace("-", "_")
        if not equals or not name:
            raise InputError(f"--set takes SETTING=VALUE, such as kernel=rbf, and not {quoted(assignment)}.")
        if name == "dataset" or (name in Scenario.model_fields and name not in SETTINGS):
            raise InputError(f"--set cannot change {quoted(name)}.")
        value = value.lower()
        settings[name] = "0" if value == SETTINGS.get(name, {}).get("zero") else value
    return settings


def _check_keys(file: DataFile, data: Dataset) -> None:
    """Refuse a key of --overrule or --accept that this file's reading does not have."""
    assert isinstance(data, TableDataset)
    keys = list(dict.fromkeys(guess.key for guess in (*file.table().guesses, *data.guesses)))
    sheets = [f"sheet-{number}" for number in range(1, len(file.table().sheets))]
    for key in (*file.overrule, *file.accept):
        if key not in keys + sheets:
            known = f"the keys are {listed(keys, 20)}" if keys else "it has none that can be changed"
            raise InputError(f"There is no guess or offer {quoted(key)} for this file: {known}.")


def predict(arguments: Namespace) -> None:
    classifier = Classifier.load(arguments.model)
    rows = classifier.rows_in(read_bytes(arguments.data, MAX_BYTES), arguments.sheet)
    predictions = to_the_end(predict_rows(classifier, rows))
    for note in predictions.notes:
        _say(note)
    if hasattr(sys.stdout, "reconfigure"):  # whatever the console's encoding, a file needs every character
        sys.stdout.reconfigure(encoding="utf-8")
    print(as_csv(predictions.table(), "\n"), end="", flush=True)


def _choices(arguments: Namespace) -> dict[str, Any]:
    return {name: value for name in READING_OPTIONS if (value := getattr(arguments, name)) is not None}


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _learn(scenario: Scenario, data: Dataset, arguments: Namespace, tune: bool, kept: Collection[str] = ()) -> None:
    """Run and report. If tune, suggested values replace all settings but those that are kept."""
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
        tuned = to_the_end(find_suggestion(scenario, data), lambda: progress.say("Trying step sizes."))
        scenario = scenario.replace(**keeping(tuned, {name: getattr(scenario, name) for name in kept}))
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
        for caveat in result.caveats:
            if caveat.columns:
                print(f"To leave that out, add {as_flags('--ignore', caveat.columns)}")
        print(f"Saved the classifier as {output}." if output else "To keep the classifier, give --output MODEL.json.")
    if result.trouble:
        _say("Looking for a remedy.")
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
