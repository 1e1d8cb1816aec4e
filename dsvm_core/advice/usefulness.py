"""Finds settings whose optimum is a more useful classifier. It never looks at a test row."""

import numpy as np

from ..base.errors import InputError
from ..base.work import Work
from ..data.dataset import Dataset
from ..data.kernels import KERNELS
from ..data.mapping import MapSettings
from ..models.caveats import Answers, rare_classes, shortcomings, unseen_answers
from ..models.scores import recalls
from ..models.unseen_rows import fresh_points, is_generated
from ..models.validation import cross_validated
from ..runs.experiment import Experiment, prepare
from ..scenario import Scenario
from .event_effects import healing_events
from .search import rounded
from .suggestion import fitting_components
from .trials import Changes, until_arrival

COSTS = (3, 10, 30, 100, 1000)  # factors on C
MOST_OF_THE_GAIN = 0.8
LEAST_GAIN = 0.1  # over the present settings, in the sum of the classes' recalls
SURE = 0.998  # the level of an interval that twenty tries on noise will seldom get past


def useful_changes(scenario: Scenario, data: Dataset, end: float) -> Work[list[Changes]]:
    """Find changes whose optimum has no shortcoming, and gains nearly as much recall as any, smallest first."""
    undone = [changes | until_arrival(scenario) for changes in healing_events(scenario, end, useless=True)]
    present = yield from _validated(prepare(scenario, data))
    gains: list[tuple[Changes, float]] = []
    for changes in undone + _candidates(scenario, data):
        yield None
        try:
            experiment = prepare(scenario.replace(**changes), data)
        except InputError:
            continue
        is_plain_cure = changes in ({"class_weights": True}, *undone)
        gain = yield from _recall_gain(experiment, present, level=0.95 if is_plain_cure else SURE)
        if gain and is_plain_cure:
            return [changes]
        if gain:
            gains.append((changes, gain))
    best = max((gain for _, gain in gains), default=0)
    return [changes for changes, gain in gains if gain >= MOST_OF_THE_GAIN * best][:3]


def _candidates(scenario: Scenario, data: Dataset) -> list[Changes]:
    """Return the changes of C, kernel and class weights to try, smallest first."""
    higher = dict.fromkeys(rounded("C", scenario.C * factor) for factor in COSTS)
    costs: list[Changes] = [{"C": C} for C in higher if C > scenario.C]
    kernels: list[Changes] = [{"kernel": name} for name in KERNELS if name != scenario.kernel]
    kernels = [kernel | fitting_components(data, scenario.replace(**kernel).part(MapSettings)) for kernel in kernels]
    candidates = [*costs, *kernels, *(kernel | cost for cost in costs[1::2] for kernel in kernels)]
    if scenario.class_weights or not len(rare_classes(np.bincount(data.targets))):
        return candidates
    return [{"class_weights": True} | more for more in [{}, *costs[:2], *kernels]] + candidates


def _validated(experiment: Experiment) -> Work[Answers]:
    """Return the optimum's answers on rows that it has not learnt from, and that are no test rows."""
    if is_generated(experiment):
        return (yield from unseen_answers(experiment, fresh_points(experiment, "validation"), experiment.costs.optimum))
    return Answers.on_rows(experiment, *(yield from cross_validated(experiment)))


def _recall_gain(experiment: Experiment, present: Answers, level: float) -> Work[float | None]:
    """Return by how much the mean recall beats chance.

    None if the optimum has a shortcoming, may fit only noise, or is hardly better than the present one.
    """
    train = experiment.train
    answers = Answers.on_rows(experiment, train, experiment.predicted(experiment.costs.optimum, train))
    everywhere = answers.matrix
    if shortcomings(answers, everywhere):
        return None
    answers = yield from _validated(experiment)
    needs_proof = experiment.data.measured or len(experiment.test)  # a few painted points can prove nothing
    if shortcomings(answers, everywhere) or (needs_proof and not answers.is_beyond_luck(level)):
        return None
    found = recalls(answers.matrix)
    if found.sum() < recalls(present.matrix).sum() + LEAST_GAIN:
        return None
    return float(found.mean()) - 1 / len(found)
