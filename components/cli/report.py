"""What run and train print."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from dsvm_core import Scenario
from dsvm_core.advice.remedy_wording import in_words
from dsvm_core.api.simulation import Run
from dsvm_core.base.wording import counted, listed, quoted
from dsvm_core.data.dataset import Caveat, Dataset
from dsvm_core.data.kernels import KERNELS
from dsvm_core.models.scores import confusion_of
from dsvm_core.runs.experiment import Experiment
from dsvm_core.scenario import SETTINGS
from dsvm_core.studies.together import Site
from dsvm_core.tables.dataset import TableDataset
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
        "test_rows": len(experiment.test),
        "test_interval": run.test_score and [run.test_score.low, run.test_score.high],
        "baseline_accuracy": run.baseline_accuracy,
        "recall": {
            name: row[k] / row.sum()
            for k, (name, row) in enumerate(zip(data.classes, matrix, strict=True))
            if row.any()
        },
        "sites": [asdict(site) for site in _in_given_order(run.sites, data)],
        "gain": run.gain,
        "warnings": run.warnings,
        "settings": scenario.model_dump(include={*SHOWN_SETTINGS, *KERNELS[scenario.kernel].uses, length}),
        "notes": run.notes,
        "offers": run.offers,
    }


def _in_given_order(sites: list[Site], data: Dataset) -> list[Site]:
    """List the sites as their files were given, if each has an agent of its own."""
    order = data.given_order if isinstance(data, TableDataset) else ()
    return (
        sorted(sites, key=lambda site: order.index(site.name)) if all(site.name in order for site in sites) else sites
    )


def as_text(report: dict[str, Any], run: Run, guesses: Sequence[Guess], has_sites: bool) -> str:
    keys = {guess.sentence: guess.key for guess in guesses if not guess.is_offer}
    offers = [guess for guess in guesses if guess.is_offer and not guess.is_done]
    classes = listed([f"{count:,} {name!r}" for name, count in report["classes"].items()], 20)
    settings = ", ".join(
        f"{name} {value or SETTINGS[name].get('zero', value)}" for name, value in report["settings"].items()
    )
    tested = f", and on the test rows {run.test_score.words}" if run.test_score else ""
    found = ", ".join(f"{share:.1%} of {name!r}" for name, share in report["recall"].items())
    lines = [
        *(f"{note} (If not: --overrule {keys[note]})" if note in keys else note for note in report["notes"]),
        *(f"Not assumed: {offer.sentence} (If so: --accept {offer.key})" for offer in offers),
        f"Data: {report['rows']:,} rows ({classes}), {counted(report['columns'], 'column')}.",
        f"Settings: {settings}.",
        report["verdict"],
        f"Accuracy: {report['train_accuracy']:.1%} on the training rows{tested}.",
        f"Always naming the commonest class scores {report['baseline_accuracy']:.1%}.",
        f"Found of each class: {found}.",
        report["gain"],
        *(_site_table([Site(**site) for site in report["sites"]]) if has_sites else []),
        *(f"Warning: {warning}" for warning in report["warnings"]),
    ]
    return "\n".join(lines)


def _site_table(sites: list[Site]) -> list[str]:
    def change(alone: float | None, together: float | None, effect: str | None) -> str:
        return "none to score" if alone is None else f"{alone:6.1%} -> {together:6.1%}  {effect}"

    rows = [("Site", "Rows", "Alone -> together, on all rows", "On its own rows")]
    for site in sites:
        everybody = change(site.alone, site.together, site.effect)
        own = change(site.alone_own, site.together_own, site.effect_own)
        rows.append((quoted(site.name)[1:-1], f"{site.rows:,}", everybody, own))
    width = max(len(name) for name, *_ in rows)
    return [f"  {name:{width}}  {count:>6}  {everybody:32}{own}" for name, count, everybody, own in rows]


def as_flags(flag: str, values: Iterable[str]) -> str:
    return " ".join(f"{flag} {shlex.quote(value)}" for value in values)


def mend_lines(caveats: Iterable[Caveat]) -> list[str]:
    """Give the flags that answer each warning, where any do."""
    lines = []
    for caveat in caveats:
        if caveat.offer:
            lines.append(f"To recode that site, add --accept {caveat.offer}")
        elif caveat.columns:
            lines.append(f"To leave that out, add {as_flags('--ignore', caveat.columns)}")
    return list(dict.fromkeys(lines))


def remedy_line(scenario: Scenario, run: Run, with_flags: bool) -> str:
    if not run.remedy:
        return "None of the changes that were tried is a remedy."
    line = f"Tried, and it works: {in_words(scenario, run.remedy)}. {run.remedy_cost}".strip()
    if not with_flags or not run.remedy.keys() <= SETTINGS.keys():
        return line
    if run.remedy == {"class_weights": True}:
        return f"{line} That finds more of a rare class, and gives up some plain accuracy. Add --class-weights"
    values = {name: str(value).lower() for name, value in run.remedy.items()}
    return f"{line} Add {as_flags('--set', (f'{name}={value}' for name, value in values.items()))}"
