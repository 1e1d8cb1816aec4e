"""Agreeing is not being right: says when a classifier is of little use, or its score cannot be trusted."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.wording import counted, listed, quoted
from ..base.work import Work
from ..data.dataset import Caveat, Dataset
from ..numerics.scores import confusion
from ..runs.experiment import Experiment
from ..runs.problem import Problem
from ..runs.seats import drawn_names, namesakes, seats_of
from ..scenario import Scenario
from .intervals import independent_rows, interval
from .scores import baseline, confusion_of, recalls
from .unseen_rows import UnseenRows, answers_on, unseen_rows
from .validation import cross_validated

FEW_ROWS = 100  # with fewer independent test rows, a good score may be luck
RARE = 0.7  # of an equal share of the rows
LEAST_MEMBERS = 5  # of a class among the scored rows, for its recall to be worth a warning
# By whether the classifier is ahead at all, and whether the classes are weighed equally.
NO_GAIN = {
    (False, False): "The classifier does no better than always naming the commonest class.",
    (True, False): "The classifier does hardly better than always naming the commonest class.",
    (False, True): (
        "The classifier does no better than always naming the commonest class, even with classes weighed equally."
    ),
    (True, True): (
        "The classifier does hardly better than always naming the commonest class, even with classes weighed equally."
    ),
}


@dataclass(frozen=True)
class Answers:
    """The classes that a classifier gave to some of a problem's rows, or to new points of the same kind."""

    problem: Problem
    targets: np.ndarray
    called: np.ndarray
    rows: np.ndarray | None = None  # None for new points

    @classmethod
    def on_rows(cls, problem: Problem, rows: np.ndarray, called: np.ndarray) -> "Answers":
        return cls(problem, problem.data.targets[rows], called, rows)

    @property
    def matrix(self) -> np.ndarray:
        return confusion(self.targets, self.called, len(self.problem.data.classes))

    @property
    def score(self) -> float:
        """The accuracy. With classes weighed equally that is given up on purpose, so it is then the mean recall."""
        matrix = self.matrix
        return float(recalls(matrix).mean() if self.problem.weighs_classes else matrix.trace() / matrix.sum())

    @property
    def to_beat(self) -> float:
        """The score of always naming the commonest class."""
        if self.problem.weighs_classes:
            return 1 / len(recalls(self.matrix))
        if self.rows is None:
            return float(np.bincount(self.targets).max() / len(self.targets))
        return baseline(self.problem, self.rows)

    def is_beyond_luck(self, level: float = 0.95) -> bool:
        """Return whether the score's interval lies wholly above that of always naming one class."""
        count = len(self.targets) if self.rows is None else independent_rows(self.problem.data, self.rows)
        if self.problem.weighs_classes:  # the smallest classes decide how sure a mean of recalls is
            sizes = self.matrix.sum(axis=1)
            sizes = sizes[sizes > 0]
            count *= len(sizes) ** 2 / (1 / sizes).sum() / sizes.sum()
        return interval(self.score, count, level)[0] > self.to_beat


def unseen_answers(experiment: Experiment, unseen: UnseenRows, x: np.ndarray) -> Work[Answers]:
    """Return the classifier's answers on rows that it has not learnt from."""
    (called,) = yield from answers_on(experiment, unseen, x[None])
    return Answers(experiment, unseen.targets, called, None if unseen.basis == "fresh points" else unseen.rows)


def caveats_about(experiment: Experiment, x: np.ndarray, has_arrived: bool = True) -> Work[list[Caveat]]:
    """Return all that speaks against the classifier x or its score, the gravest first.

    It is judged on the same unseen rows as learning together is, and on a table's own scored rows too.
    """
    data = experiment.data
    rows = experiment.scored_rows
    scored = Answers.on_rows(experiment, rows, experiment.predicted(x, rows))
    everywhere = confusion_of(experiment, x, np.arange(len(data)))
    unseen = unseen_rows(experiment, has_arrived)
    is_fresh = unseen.basis == "fresh points"
    found = shortcomings((yield from unseen_answers(experiment, unseen, x)) if is_fresh else scored, everywhere)
    is_useless = any(caveat.kind == "useless" for caveat in found)
    if (scored.score > scored.to_beat or not is_useless) and (yield from _may_be_luck(experiment, scored)):
        found.insert(sum(caveat.kind == "useless" for caveat in found), _too_few(experiment))
    if unseen.basis == "cross-validation" and has_arrived and not found:
        found = _no_gain((yield from unseen_answers(experiment, unseen, x)), is_cross_validated=True)
    if experiment.scenario.test_share and not len(experiment.test):
        found.append(Caveat("too few", "There are too few rows to keep any back, so the score is untested."))
    return [*data_caveats(experiment.scenario, data), *found]


def data_caveats(scenario: Scenario, data: Dataset) -> list[Caveat]:
    """Return the caveats that are known before a run: the reader's, and one if sites and agents do not pair up."""
    sentences = [_too_many_or_few(scenario, data), _strangers(scenario, data)] if scenario.split == "column" else []
    return [*[Caveat("agents", " ".join(filter(None, sentences)))] * any(sentences), *data.caveats]


def _too_many_or_few(scenario: Scenario, data: Dataset) -> str:
    names = data.owner_names
    agents = scenario.agents
    if len(names) in (0, agents):
        return ""
    numbers = f"There are {counted(len(names), 'site')} but {agents} agents"
    if len(names) < agents:
        idle = agents - len(names)
        return f"{numbers}, so {counted(idle, 'agent')} {'has' if idle == 1 else 'have'} no rows."
    first, second, *_ = (name for name, seat in zip(names, seats_of(scenario, data), strict=True) if seat == 0)
    return f"{numbers}, so some sites share an agent, as {quoted(first)} and {quoted(second)} do."


def _strangers(scenario: Scenario, data: Dataset) -> str:
    """Name a site that has no agent of its own name, in a network whose agents have names."""
    drawn = drawn_names(scenario)
    own = namesakes(scenario, data)
    strangers = [site for site in range(len(data.owner_names)) if site not in own]
    seats = seats_of(scenario, data)
    misplaced = [site for site in strangers if drawn and drawn[seats[site]]]
    if not misplaced:
        return ""
    site, *more = misplaced
    place = f"so it takes the place of {quoted(drawn[seats[site]])}"
    others = f", and the same goes for {counted(len(more), 'more site')}" * bool(more)
    return f"No agent is called {quoted(data.owner_names[site])}, {place}{others}: rename the agents or the sites."


def _too_few(experiment: Experiment) -> Caveat:
    test = experiment.test
    groups = len(test if experiment.data.groups is None else np.unique(experiment.data.groups[test]))
    count = counted(len(test), "test row") + (f" in only {counted(groups, 'group')}" if groups < len(test) else "")
    doubt = "whether the classifier really does better than always naming the commonest class"
    return Caveat("too few", f"With {count}, there are too few to tell {doubt}.")


def _may_be_luck(experiment: Experiment, answers: Answers) -> Work[bool]:
    """Return whether a test score could be chance. On a small table the training rows have to bear it out."""
    if not len(experiment.test) or independent_rows(experiment.data, experiment.test) >= FEW_ROWS:
        return False
    if not answers.is_beyond_luck():
        return True
    if answers.is_beyond_luck(level=0.9999):
        return False
    return not Answers.on_rows(experiment, *(yield from cross_validated(experiment))).is_beyond_luck(level=0.9)


def shortcomings(answers: Answers, everywhere: np.ndarray) -> list[Caveat]:
    """Say why these answers are of little use. everywhere is the confusion matrix of all rows that may be looked at."""
    classes = answers.problem.data.classes
    if len(given := np.flatnonzero(everywhere.sum(axis=0))) == 1:
        return [Caveat("useless", f"The classifier calls every point {quoted(classes[given[0]])}.")]
    never = np.flatnonzero((everywhere.diagonal() == 0) & everywhere.any(axis=1))
    found = []
    if len(never):
        names = listed([quoted(classes[k]) for k in never], 4)
        found.append(Caveat("useless", f"The classifier never finds {names}."))
    if missed := _missed_class(answers, everywhere.sum(axis=1), never):
        found.append(missed)
    return found + _no_gain(answers)


def _no_gain(answers: Answers, is_cross_validated: bool = False) -> list[Caveat]:
    """Return a caveat if the score is not clearly above that of always naming the commonest class."""
    score = answers.score
    to_beat = answers.to_beat
    # Two standard errors, kept within shares of the baseline's mistakes. A generated shape can be learnt far better.
    errors = 2 * math.sqrt(to_beat * (1 - to_beat) / len(answers.targets))
    least = 1 / 5 if answers.rows is None else 1 / 10
    margin = np.clip(errors, least * (1 - to_beat), (1 - to_beat) / 3)
    if score < 1 and score <= to_beat + margin:
        sentence = NO_GAIN[score > to_beat, answers.problem.weighs_classes]
        if is_cross_validated or answers.rows is None or not np.array_equal(answers.rows, answers.problem.scored_rows):
            where = "new points" if answers.rows is None else "unseen rows"
            sentence += f" On {where} it scores {score:.0%}, against {to_beat:.0%}."
        return [Caveat("useless", sentence)]
    return []


def rare_classes(sizes: np.ndarray) -> np.ndarray:
    return np.flatnonzero(sizes < RARE * sizes.mean())


def _missed_class(answers: Answers, sizes: np.ndarray, named: np.ndarray) -> Caveat | None:
    """Name the largest class of which under half is found, if it is not named yet. Of two, it must be rare."""
    matrix = answers.matrix
    members = matrix.sum(axis=1)
    classes = rare_classes(sizes) if len(sizes) == 2 else np.argsort(-sizes)
    for k in classes:
        if k not in named and members[k] >= LEAST_MEMBERS and 2 * matrix[k, k] < members[k]:
            share = f"only {matrix[k, k] / members[k]:.0%}" if matrix[k, k] else "none"
            count = f"{matrix[k, k]:,} of {counted(members[k], 'new point' if answers.rows is None else 'row')}"
            name = quoted(answers.problem.data.classes[k])
            return Caveat("misses", f"The classifier finds {share} of {name} ({count}).")
    return None
