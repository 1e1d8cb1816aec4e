"""Rows that no agent has learnt from, on which a classifier is judged, and learning alone and together are compared."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal
from weakref import ref

import numpy as np

from ..base.memo import MEMO
from ..base.streams import stream
from ..base.work import Work
from ..data.builtin import DATASETS, SYNTHETIC
from ..data.splits import SPLITS, folds, region_of
from ..numerics.many import called
from ..runs.experiment import Experiment
from .validation import FOLDS, optimum_without

FRESH_POINTS = 1000
ENOUGH_ROWS = 100  # test rows of each agent's own kind. With fewer, all rows take turns at being unseen.
MOST_ROWS = 20_000
Basis = Literal["fresh points", "test rows", "cross-validation"]


@dataclass(frozen=True)
class UnseenRows:
    basis: Basis
    rows: np.ndarray  # of the data. Fresh points are none of them.
    features: np.ndarray  # [φ; 1]
    targets: np.ndarray
    groups: np.ndarray  # the same number for rows that are not independent
    own: np.ndarray  # (agents, rows): how much each row counts among those of an agent's own kind

    @property
    def size(self) -> int:
        """About how many bytes it takes."""
        own = self.own.nbytes if self.own.flags.owndata else 0
        return self.features.nbytes + self.targets.nbytes + self.groups.nbytes + own


def unseen_rows(experiment: Experiment, has_arrived: bool) -> UnseenRows:
    """Choose the rows. Cross-validation can only score the optimum, so a run that ends elsewhere uses its test rows."""
    data = experiment.data
    if is_generated(experiment):
        return fresh_points(experiment, "fresh")
    if len(experiment.test):
        tested = _of_data(experiment, "test rows", experiment.test)
        counts = np.count_nonzero(tested.own, axis=1)
        if not has_arrived or counts[counts > 0].min(initial=len(data)) >= ENOUGH_ROWS:
            return tested
    return _of_data(experiment, "cross-validation", np.arange(len(data)))


def is_generated(experiment: Experiment) -> bool:
    """Return whether more points of the same kind can be drawn."""
    return experiment.scenario.dataset in SYNTHETIC and not experiment.data.measured


def fresh_points(experiment: Experiment, purpose: Literal["fresh", "validation"]) -> UnseenRows:
    """Draw new points. Those that choose a remedy are not those that score it."""
    scenario = experiment.scenario
    key = purpose, ref(experiment.data), scenario.dataset, scenario.noise  # its data stands for its whole deal
    return MEMO.recall(key, lambda: _drawn(experiment, purpose), lambda unseen: unseen.size)


def _drawn(experiment: Experiment, purpose: str) -> UnseenRows:
    scenario = experiment.scenario
    fresh = DATASETS[scenario.dataset].load(FRESH_POINTS, scenario.noise, stream(scenario.seed, purpose))
    features = np.column_stack([experiment.feature_map(fresh.inputs), np.ones(len(fresh))])
    own = _own_kind(experiment, fresh.inputs, fresh.targets, None)
    return UnseenRows("fresh points", np.empty(0, dtype=int), features, fresh.targets, np.arange(len(fresh)), own)


def answers_on(experiment: Experiment, unseen: UnseenRows, classifiers: np.ndarray) -> Work[np.ndarray]:
    """Return the class (classifiers, rows) that each gives to each row. Cross-validation answers for the optimum."""
    if unseen.basis != "cross-validation":
        return called(experiment.first_costs, classifiers, unseen.features).astype(np.uint8)
    key = "cross-validated", ref(experiment.costs)
    answers = yield from MEMO.recall_work(key, _cross_validated(experiment, unseen), lambda each: each.nbytes)
    return np.tile(answers, (len(classifiers), 1))


def _cross_validated(experiment: Experiment, unseen: UnseenRows) -> Work[np.ndarray]:
    random = np.random.default_rng(0)
    answers = np.zeros(len(unseen.rows), dtype=np.uint8)
    for hidden, asked in turns(experiment, unseen):
        shared = np.concatenate([optimum_without(part, hidden, random) for part in experiment.costs.parts])
        answers[asked] = called(experiment.costs, shared[None], unseen.features[asked])[0]
        yield None
    return answers


def reported_accuracy(experiment: Experiment, final: np.ndarray) -> Work[float]:
    """Return the agents' mean accuracy on the test rows, or with none on the rows that are used in their place."""
    if len(experiment.test):
        return float(experiment.accuracy(final[experiment.stages[-1].present], experiment.test).mean())
    unseen = unseen_rows(experiment, has_arrived=True)
    holders = [agent for agent, rows in enumerate(experiment.costs.holdings) if len(rows)]
    return float(np.mean((yield from answers_on(experiment, unseen, final[holders])) == unseen.targets))


def turns(experiment: Experiment, unseen: UnseenRows) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield, for each fold, the rows that are hidden from the agents, and which of the unseen rows are asked."""
    data = experiment.data
    fold_of = folds(data, np.arange(len(data)), FOLDS, np.random.default_rng(0))
    for fold in np.unique(fold_of):
        yield _with_flipped_copies(experiment, np.flatnonzero(fold_of == fold)), fold_of[unseen.rows] == fold


def _with_flipped_copies(experiment: Experiment, rows: np.ndarray) -> np.ndarray:
    """Return the rows, and the mislabelled copies that stand for them at agents whose labels were flipped."""
    situation = experiment.stages[-1].situation
    for agent in situation.flipped - situation.absent:
        originals = experiment.first_costs.holdings[agent]
        copies = experiment.costs.holdings[agent][: len(originals)]
        rows = np.append(rows, copies[np.isin(originals, rows)])
    return rows


def _of_data(experiment: Experiment, basis: Basis, rows: np.ndarray) -> UnseenRows:
    data = experiment.data
    if len(rows) > MOST_ROWS:
        rows = np.sort(np.random.default_rng(0).choice(rows, MOST_ROWS, replace=False))
    holders = None if data.holders is None else data.holders[rows]
    own = _own_kind(experiment, data.inputs[rows], data.targets[rows], holders)
    groups = rows if data.groups is None else data.groups[rows]
    return UnseenRows(basis, rows, experiment.first_costs.features(rows), data.targets[rows], groups, own)


def _own_kind(
    experiment: Experiment, inputs: np.ndarray, targets: np.ndarray, holders: np.ndarray | None
) -> np.ndarray:
    """Weigh the rows so that they are like each agent's own. Rows that were dealt by chance are like everybody's."""
    holdings = experiment.first_costs.holdings
    agents = np.arange(len(holdings))[:, None]
    goes_by = SPLITS[experiment.scenario.split].goes_by
    if goes_by == "owner" and holders is not None:
        return (holders == agents).astype(float)
    if goes_by == "place":
        return (_region_holder(experiment, inputs) == agents).astype(float)
    if goes_by == "class":
        classes = len(experiment.data.classes)
        held = np.array([np.bincount(experiment.data.targets[rows], minlength=classes) for rows in holdings])
        return (held / np.maximum(1, np.bincount(targets, minlength=classes)))[:, targets]
    return np.broadcast_to(1.0, (len(holdings), len(targets)))


def _region_holder(experiment: Experiment, inputs: np.ndarray) -> np.ndarray:
    """Return the agent in whose wedge each row lies."""
    known = experiment.data.inputs[experiment.train]
    holdings = experiment.first_costs.holdings
    holders = np.array([agent for agent, rows in enumerate(holdings) if len(rows)])
    places = [region_of(experiment.data.inputs[holdings[agent]], known) for agent in holders]
    borders = [(before.max() + after.min()) / 2 for before, after in pairwise(places)]
    return holders[np.searchsorted(borders, region_of(inputs, known))]
