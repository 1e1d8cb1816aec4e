"""What a sweep found, in sentences and as a table."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..advice.unused import is_used
from ..base.spreadsheets import as_csv
from ..base.wording import brief, counted, joined, quoted
from ..methods import METHODS
from ..runs.rates import CLOSE
from ..scenario import SETTINGS
from .sweep import Axis, Cell, Plan

TIE = 1.1  # times the best
TIE_IN_ACCURACY = 0.01
STRAIGHT = 0.97  # the correlation of the logarithms, from which a slope is quoted
MOST_LISTED = 6
MOST_NOTES = 2
OF_THE_CLASSIFIER = {"kernel", "degree", "gamma", "fourier_features", "class_weights", "components", "noise"}
ALWAYS_NAMED = ("dataset", "topology", "agents", "switching", "link_strength", "alpha", "mu", "C")
ENDINGS = {
    "converged": ("converges", "converge"),
    "converging": ("needs more time", "need more time"),
    "stalled": ("stalls or is too slow", "stall or are too slow"),
    "diverged": ("diverges", "diverge"),
    "refused": ("cannot be run", "cannot be run"),
}


@dataclass(frozen=True)
class Measure:
    """A field of Cell, and the words for it."""

    name: str
    label: str
    best: str
    phrase: str  # for a value
    missing: str  # for none
    is_log: bool = True  # whether it is positive, and better when less
    floor: float = 0.0  # smaller values only show where a run was stopped

    def number(self, value: float) -> str:
        return brief(value) if self.is_log else f"{value:.1%}"

    def of(self, cell: Cell) -> float:
        """Return a cell's value as a cost, so that less is better. It is infinite if there is none to trust."""
        value = getattr(cell, self.name)
        return (
            math.inf
            if value is None or cell.status == "diverged"
            else max(value, self.floor)
            if self.is_log
            else -value
        )

    def words(self, cell: Cell) -> str:
        return self.phrase.format(self.number(getattr(cell, self.name)))

    def leaders(self, cells: Sequence[Cell]) -> list[int]:
        """Return the places of the best cell, and then of those that are about as good."""
        costs = [self.of(cell) for cell in cells]
        limit = TIE * min(costs) if self.is_log else min(costs) + TIE_IN_ACCURACY
        return [place for place in sorted(range(len(costs)), key=costs.__getitem__) if costs[place] <= limit < math.inf]


MEASURES = {
    measure.name: measure
    for measure in (
        Measure("converged_at", "Time to converge", "quickest", "converges at t = {}", "Has not converged"),
        Measure("agreed_at", "Time to agree", "quickest to agree", "agrees at t = {}", "Has not agreed"),
        Measure("distance", "Final distance", "closest", "ends {} from the optimum", "Cannot be run", floor=CLOSE),
        Measure("accuracy", "Accuracy", "most accurate", "gets {} right", "Cannot be run", is_log=False),
    )
}


def usual_measure(plan: Plan) -> str:
    """Return accuracy if only the classifier is varied, and otherwise the time to converge or to agree."""
    names = {axis.name for axis in plan.axes}
    if names <= OF_THE_CLASSIFIER:
        return "accuracy"
    only_averages = METHODS[plan.scenario.method].terms == ("links",) and "method" not in names
    return "agreed_at" if only_averages else "converged_at"


def title_of(name: str, lower: bool = False) -> str:
    """Return a setting's label with its symbol."""
    about = SETTINGS[name]
    return f"{about['label'].lower() if lower else about['label']} {about.get('symbol', '')}".strip()


def value_words(name: str, value: Any) -> str:
    """Return a setting's value as its control shows it."""
    if "choices" in SETTINGS[name]:
        return SETTINGS[name]["choices"][value].partition(" (")[0]
    if value == 0 and "zero" in SETTINGS[name]:
        return SETTINGS[name]["zero"]
    return ("off", "on")[value] if isinstance(value, bool) else f"{value:,g}" if value >= 1000 else f"{value:.4g}"


def _setting_is(axis: Axis, cell: Cell) -> str:
    return _named_value(axis.name, cell.changes[axis.name])


def _named_value(name: str, value: Any) -> str:
    """Name a value of a setting, as “Star”, α = 3 or no delay."""
    words = value_words(name, value)
    about = SETTINGS[name]
    if "choices" in about:
        return quoted(words)
    if isinstance(value, bool):
        return f"{quoted(about['label'])} {words}"
    if value == 0 and "zero" in about:
        return f"no {about['label'].lower()}" if words == "none" else f"{about['label'].lower()} {quoted(words)}"
    return f"{about.get('symbol', about['label'].lower())} = {words}"


def held_fixed(plan: Plan) -> str:
    """Name the main settings that every cell shares, and any others that are not the usual ones."""
    scenario = plan.scenario
    unnamed = {"finish", "duration", *(axis.name for axis in plan.axes)}
    parts = []
    for name, about in SETTINGS.items():
        value = getattr(scenario, name)
        if name not in unnamed and is_used(scenario, name) and (name in ALWAYS_NAMED or value != about["default"]):
            parts.append(f"{about['label'].lower()} " * ("choices" in about) + _named_value(name, value))
    return f"Held fixed: {', '.join([*parts, *[counted(len(scenario.events), 'event')] * bool(scenario.events)])}."


def cell_words(plan: Plan, cell: Cell, measure: str) -> str:
    """Name a cell, and say how it went."""
    by = MEASURES[measure]
    parts = [by.words(cell)] if by.of(cell) < math.inf else []
    if cell.status != "converged" or not parts:
        parts.append(cell.note if cell.status == "refused" else ENDINGS[cell.status][0])
    if cell.note and cell.status == "converged":
        parts.append("has a warning")
    if cell.parts and cell.seeds_diverged:
        parts.append(f"{cell.seeds_diverged} of {len(cell.parts)} seeds diverge")
    return f"{', '.join(_setting_is(axis, cell) for axis in plan.axes)}: {'; '.join(parts)}"


def _notes_on(plan: Plan, measure: Measure) -> list[str]:
    """Return what the reader should know of how the cells were measured."""
    scenario = plan.scenario
    names = {axis.name for axis in plan.axes}
    notes = []
    if measure.name == "accuracy":
        has_test_rows = scenario.test_share and "test_share" not in names
        notes.append(f"Accuracy is on {'the test rows' if has_test_rows else 'rows that no agent has seen'}.")
    if "method" in names and measure.name != "accuracy":
        notes.append("The methods share one step size here, while Compare tunes each.")
    has_drawing = any(axis.name == "topology" and "drawn" in axis.values for axis in plan.axes)
    if has_drawing and scenario.drawing and (len(scenario.drawing.positions) != scenario.agents or "agents" in names):
        notes.append(f"The drawing has {len(scenario.drawing.positions)} agents, whatever the other shapes have.")
    loops = len(scenario.drawing.networks) if scenario.drawing and scenario.topology == "drawn" else 1
    if loops == 1 and not has_drawing and any(axis.name == "switching" and "loop" in axis.values for axis in plan.axes):
        notes.append("There is only one network to loop, so looping is the same as Fixed.")
    if plan.finish == "duration" and "duration" not in names:
        notes.append(f"Each run has the fixed duration that is set, {scenario.duration:g}.")
    asks_about_shape = "topology" in names or ("agents" in names and scenario.topology not in ("paper", "complete"))
    is_reshuffled = scenario.switching == "reshuffle" and scenario.switch_rate > 0 and "switching" not in names
    if asks_about_shape and is_reshuffled and measure.name != "accuracy":
        notes.append("Reshuffling hides the network’s shape: set Switching to Fixed to see its effect.")
    return notes


def conclusion_of(plan: Plan, cells: Sequence[Cell], measure: str) -> str:
    """Say which value is best or what the slope is, whether the seeds agree, and how many cells converge."""
    by = MEASURES[measure]
    sentences = []
    if [axis.name for axis in plan.axes] == ["seed"] and by.leaders(cells):
        known = [getattr(cell, measure) for cell in cells if by.of(cell) < math.inf]
        low, high = by.number(min(known)), by.number(max(known))
        spread = f"is always about {low}" if low == high else f"runs from {low} to {high}"
        sentences.append(f"Over the seeds, the {by.label.lower()} {spread}.")
    elif (arrived := sum(by.of(cell) == by.floor > 0 for cell in cells)) > 1:
        which = "Every cell ends" if arrived == len(cells) else f"{arrived:,} cells end"
        sentences.append(f"{which} within {by.floor:g} of the optimum: the time to converge tells them apart.")
    elif len(by.leaders(cells)) == len(cells) > 2:
        best = cells[by.leaders(cells)[0]]
        sentences.append(f"All are about as good as {_name_of(plan, best)}, which {by.words(best)}.")
        sentences.append(_seeds_on_a_tie(plan, cells, by))
    elif by.leaders(cells):
        trend = _trend(plan.axes[0], cells, by) if len(plan.axes) == 1 else ""
        sentences.append(f"The {by.label.lower()} {trend}." if trend else "")
        sentences.append(_row_by_row(plan, cells, by) if len(plan.axes) == 2 else "")
        sentences.append(_best(plan, cells, by))
    counts = Counter[str](cell.status for cell in cells)
    endings = [f"{counts[status]:,} {verbs[counts[status] > 1]}" for status, verbs in ENDINGS.items() if counts[status]]
    if len(cells) == 1:
        sentences.append(f"The one cell {ENDINGS[cells[0].status][0]}.")
    elif len(counts) == 1:
        sentences.append(f"{'Both' if len(cells) == 2 else f'All {len(cells):,}'} cells {ENDINGS[cells[0].status][1]}.")
    else:
        sentences.append(f"Of {counted(len(cells), 'cell')}, {joined(endings)}.")
    return " ".join(filter(None, [*sentences, *_warnings(plan, cells, by), *_notes_on(plan, by)]))


def _warnings(plan: Plan, cells: Sequence[Cell], by: Measure) -> list[str]:
    """Return the first warnings of the cells, from the best one's on, and say how many more have any."""
    noted = sorted((cell for cell in cells if cell.note), key=by.of)
    if len(noted) == len(cells) and len({cell.note for cell in noted}) == 1:
        return [noted[0].note]
    named = noted if len(noted) <= MOST_NOTES else noted[:1]
    sentences = [f"For {_name_of(plan, cell)}: {cell.note}" for cell in named]
    if len(noted) > len(named):
        sentences.append(f"{len(noted) - 1:,} more cells have a warning, which the CSV gives.")
    return sentences


def _name_of(plan: Plan, cell: Cell) -> str:
    return " with ".join(_setting_is(axis, cell) for axis in plan.axes)


def _best(plan: Plan, cells: Sequence[Cell], by: Measure) -> str:
    """Name the best cell and any that tie with it, and say how often it leads among the seeds."""
    first, *tied = by.leaders(cells)
    best = cells[first]
    axis, *others = plan.axes
    edge = ""
    if not others and axis.is_number and len(axis.values) > 2:
        edges = {min(axis.values): ", the least that was tried", max(axis.values): ", the most that was tried"}
        value = best.changes[axis.name]
        edge = edges.get(value, "") if value or "zero" not in SETTINGS[axis.name] else ""
    sentence = f"The {by.best}{' of all' * len(others)} is {_name_of(plan, best)}{edge}, which {by.words(best)}"
    if tied:
        names = joined([_name_of(plan, cells[place]) for place in tied]) if len(tied) <= 2 else f"{len(tied)} more"
        sentence += f"; {names} {'is' if len(tied) == 1 else 'are'} about as good"
    if plan.seeds == 1:
        return f"{sentence}. That is with one seed."
    wins = sum(first in by.leaders(results) for results in _seed_by_seed(cells, plan.seeds))
    if wins == plan.seeds:
        return f"{sentence}. The seeds agree: that choice is best, or nearly, with each of the {plan.seeds}."
    return f"{sentence}. The seeds disagree: that choice is best, or nearly, with {wins} of the {plan.seeds}."


def _seeds_on_a_tie(plan: Plan, cells: Sequence[Cell], by: Measure) -> str:
    """Say whether every seed also finds all the cells about as good."""
    if plan.seeds == 1:
        return "That is with one seed."
    ties = sum(len(by.leaders(results)) == len(cells) for results in _seed_by_seed(cells, plan.seeds))
    if ties == plan.seeds:
        return f"The seeds agree: that is so with each of the {plan.seeds}."
    return f"The seeds disagree: that is so of the medians, but with only {ties} of the {plan.seeds}."


def _seed_by_seed(cells: Sequence[Cell], seeds: int) -> list[list[Cell]]:
    """Return the cells as each seed had them."""
    return [[cell.parts[seed] if cell.parts else cell for cell in cells] for seed in range(seeds)]


def _slope(axis: Axis, cells: Sequence[Cell], by: Measure) -> tuple[float, float] | None:
    """Fit a power of the setting to the measure. Return the power and the correlation, if every cell has a value."""
    values = np.array([by.of(cell) for cell in cells])
    if not (axis.is_log and by.is_log and len(cells) > 2 and np.isfinite(values).all() and values.min() > 0):
        return None
    x, y = np.log([cell.changes[axis.name] for cell in cells]), np.log(values)
    return (float(np.polyfit(x, y, 1)[0]), float(np.corrcoef(x, y)[0, 1])) if np.ptp(y) > math.log(1.5) else None


def _is_best_at_end(cells: Sequence[Cell], by: Measure, is_growing: bool) -> bool:
    """Return whether the measure is least where a trend says so. A good fit can hide a dip near that end."""
    return by.of(cells[0 if is_growing else -1]) == min(map(by.of, cells))


def _trend(axis: Axis, cells: Sequence[Cell], by: Measure) -> str:
    """Say as what power of the setting the measure goes, if that fits all the values, or else most of the largest."""
    if not axis.is_log:
        return ""
    cells = sorted(cells, key=lambda cell: cell.changes[axis.name])
    for first in range(len(cells) // 2 + 1):
        fit = _slope(axis, cells[first:], by)
        if fit and abs(fit[1]) >= STRAIGHT and _is_best_at_end(cells[first:], by, is_growing=fit[0] > 0):
            break
    else:
        return ""
    seeds = len(cells[-1].by_seed)
    powers = [each[0] for results in _seed_by_seed(cells[first:], seeds) if (each := _slope(axis, results, by))]
    spread = f" ({min(powers):.1f} to {max(powers):.1f} over the seeds)" if 1 < seeds == len(powers) else ""
    since = f", from {_setting_is(axis, cells[first])} on" if first else ""
    symbol = SETTINGS[axis.name].get("symbol") or title_of(axis.name, lower=True)
    return f"{'grows' if fit[0] > 0 else 'falls'} about as {symbol} to the power {fit[0]:.1f}{spread}{since}"


def _row_by_row(plan: Plan, cells: Sequence[Cell], by: Measure) -> str:
    """Give, for each value of the second setting, the slope along the first or else its best value."""
    first, second = plan.axes
    rows = [[cell for cell in cells if cell.changes[second.name] == value] for value in second.values]
    rows = [row for row in rows if by.leaders(row)]
    if len(rows) < 2:
        return ""
    winners = {_setting_is(first, row[by.leaders(row)[0]]) for row in rows}
    is_same_winner = len(winners) == 1 and len(rows) == len(second.values)
    if len(rows) > MOST_LISTED:
        rows = [rows[place] for place in np.linspace(0, len(rows) - 1, 4).round().astype(int)]
    if not second.is_number and all(trends := [_trend(first, row, by) for row in rows]):
        clauses = [f"with {_setting_is(second, row[0])} it {trend}" for row, trend in zip(rows, trends, strict=True)]
        return f"As for the {by.label.lower()}, {'; '.join(clauses)}."
    if is_same_winner:
        every = SETTINGS[second.name].get("symbol") or f"value of {quoted(title_of(second.name))}"
        return f"For every {every}, the {by.best} is {winners.pop()}."
    bests = [f"{_setting_is(first, row[by.leaders(row)[0]])} for {_setting_is(second, row[0])}" for row in rows]
    return f"The {by.best} is {joined(bests)}."


def table_of(plan: Plan, cells: Sequence[Cell]) -> str:
    """Return the cells as CSV."""
    names = [axis.name for axis in plan.axes]
    rows: list[list[object]] = [[*names, "status", *MEASURES, "seeds", "seeds_converged", "seeds_diverged", "note"]]
    for cell in cells:
        counts = [plan.seeds, sum(each.status == "converged" for each in cell.by_seed), cell.seeds_diverged]
        measures = [getattr(cell, name) for name in MEASURES]
        rows.append([*(cell.changes[name] for name in names), cell.status, *measures, *counts, cell.note])
    return as_csv([["" if value is None else str(value) for value in row] for row in rows], "\r\n")
