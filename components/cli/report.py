"""What run and train print."""

from collections.abc import Sequence
from typing import Any

from dsvm_core import Scenario
from dsvm_core.advice.remedy_wording import in_words
from dsvm_core.api.simulation import Run
from dsvm_core.base.wording import listed
from dsvm_core.models.scores import confusion_of
from dsvm_core.runs.experiment import Experiment
from dsvm_core.tables.guesses import Guess

SHOWN_SETTINGS = {"kernel", "agents", "alpha", "mu", "C", "link_strength"}


def report_of(experiment: Experiment, run: Run) -> dict[str, Any]:
    data = experiment.data
    scenario = experiment.scenario
    matrix = confusion_of(experiment, run.classifier.weights.ravel(), experiment.scored_rows)
    length = "duration" if scenario.finish == "duration" else "finish"
    return {
        "rows": len(data),
        "columns": len(data.columns),
        "classes": data.class_counts,
        "status": run.verdict.status,
        "verdict": run.verdict.sentence,
        "converged_at": run.verdict.converged_at,
        "distance_to_optimum": float(run.distance[-1]),
        "optimum": run.optimum.tolist(),
        "train_accuracy": run.train_accuracy,
        "test_accuracy": run.test_accuracy,
        "baseline_accuracy": run.baseline_accuracy,
        "recall": {
            name: row[k] / row.sum()
            for k, (name, row) in enumerate(zip(data.classes, matrix, strict=True))
            if row.any()
        },
        "warnings": [*data.warnings, *run.warnings],
        "settings": scenario.model_dump(include={*SHOWN_SETTINGS, length}),
        "notes": list(data.notes),
    }


def as_text(report: dict[str, Any], guesses: Sequence[Guess]) -> str:
    keys = {guess.sentence: guess.key for guess in guesses}
    classes = listed([f"{count:,} {name!r}" for name, count in report["classes"].items()], 20)
    tested = "" if report["test_accuracy"] is None else f", and {report['test_accuracy']:.1%} on the test rows"
    lines = [
        *(f"{note} (If not: --overrule {keys[note]})" if note in keys else note for note in report["notes"]),
        f"Data: {report['rows']:,} rows ({classes}), {report['columns']} columns.",
        "Settings: " + ", ".join(f"{name} {value}" for name, value in report["settings"].items()) + ".",
        report["verdict"],
        f"Accuracy: {report['train_accuracy']:.1%} on the training rows{tested}.",
        f"Always naming the commonest class scores {report['baseline_accuracy']:.1%}.",
        "Found of each class: "
        + ", ".join(f"{share:.1%} of {name!r}" for name, share in report["recall"].items())
        + ".",
        *(f"Warning: {warning}" for warning in report["warnings"]),
    ]
    return "\n".join(lines)


def remedy_line(scenario: Scenario, run: Run) -> str:
    if not run.remedy:
        return "None of the changes that were tried is a remedy."
    flag = (
        " (dsvm train --class-weights)" if run.remedy == {"class_weights": True} and scenario.dataset == "file" else ""
    )
    return f"Tried, and it works: {in_words(scenario, run.remedy)}{flag}."
