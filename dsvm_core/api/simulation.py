"""Runs a scenario, in slices for the dashboard or all at once for a script."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..advice.remedies import Remedy, Trouble, find_remedy
from ..advice.trials import Changes
from ..advice.unused import warn_of_unused
from ..advice.verdict import Verdict, judge
from ..base.arguments import instance_of, one_of, time_of
from ..base.cores import one_thread
from ..base.work import Work, to_the_end
from ..data.dataset import Caveat, Dataset
from ..events.fields import LATEST
from ..figures.picture import Picture
from ..figures.run import CHARTS
from ..figures.style import as_figure
from ..models.caveats import caveats_about
from ..models.classifier import Classifier
from ..models.intervals import Score, score_on
from ..models.scores import baseline
from ..models.unseen_rows import reported_accuracy
from ..numerics.many import by_part
from ..runs.driver import RunDriver
from ..runs.experiment import Experiment, prepare
from ..runs.frames import MAX_FRAMES, Frames, record, side_by_side
from ..scenario import Scenario
from ..studies.together import Site, Together, alone_and_together, lone_classifiers
from ..studies.together_wording import conclusion
from ..tables.dataset import TableDataset

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

MAIN_CHARTS = ("decision", "distance", "parameters", "loss")


@dataclass(frozen=True)
class Run(Frames):
    """A finished run: its frames, and how it ended. An accuracy is the mean over the agents' final classifiers."""

    optimum: np.ndarray
    verdict: Verdict
    train_accuracy: float
    test_score: Score | None
    baseline_accuracy: float  # on the test rows, if there are any
    caveats: list[Caveat]
    classifier: Classifier  # of the agents' mean final state
    _scenario: Scenario = field(repr=False)
    _data: Dataset = field(repr=False)
    trouble: Trouble | None = field(repr=False)  # what a remedy has to mend

    @property
    def test_accuracy(self) -> float | None:
        return None if self.test_score is None else self.test_score.value

    @property
    def warnings(self) -> list[str]:
        return [caveat.sentence for caveat in self.caveats]

    @property
    def notes(self) -> list[str]:
        """What the reader of a file guessed or left out."""
        return list(self._data.notes)

    @property
    def offers(self) -> dict[str, str]:
        """The changes that the reader of a file did not make, by their keys for accept."""
        return self._data.offers if isinstance(self._data, TableDataset) else {}

    @cached_property
    def _remedy(self) -> Remedy | None:
        return to_the_end(find_remedy(self._scenario, self._data, self.trouble)) if self.trouble else None

    @property
    def remedy(self) -> Changes | None:
        """Changes to the scenario that were tried and found to converge, or None. They are sought when first read."""
        return self._remedy.changes if self._remedy else None

    @property
    def remedy_cost(self) -> str:
        """A sentence, if the remedy converges on a classifier that scores worse than this run's. Otherwise empty."""
        return self._remedy.cost if self._remedy else ""

    @property
    def _experiment(self) -> Experiment:
        """The run's arrays. They are made again each time, since they cannot be pickled and may be large."""
        return prepare(self._scenario, self._data)

    @cached_property
    def _together(self) -> Together:
        experiment = self._experiment
        lone = to_the_end(lone_classifiers(experiment))
        return to_the_end(alone_and_together(experiment, self.x[-1], lone, self.verdict.status == "converged"))

    @property
    def sites(self) -> list[Site]:
        """Each agent's accuracy alone and together, on unseen rows. It is worked out when first read."""
        return self._together.sites

    @property
    def gain(self) -> str:
        """Sentences that say whether it was worth learning together, and for whom."""
        return conclusion(self._together, self.caveats)

    @property
    def shards(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Each agent's mapped features and ±1 labels at the start, as solve and spectrum take them.

        With more than two classes, the labels are those of the first class against the rest.
        """
        costs = self._experiment.stages[0].costs.parts[0]
        return [(costs.features(rows)[:, :-1], costs.signed[rows, -1]) for rows in costs.holdings]

    def network(self, t: float) -> tuple[np.ndarray, np.ndarray]:
        """Return the weights (W, A) that hold from time t on. W[i, j] is the link from j to i."""
        t = time_of("t", t)
        schedule = self._experiment.stage_at(np.nextafter(t, np.inf)).schedule
        return schedule.matrices_in(schedule.period_at(t), self.x.shape[1])

    def figure(self, chart: str | None = None, at: float | None = None) -> "Figure":
        """Return a Plotly figure of one chart, or of the four main ones together. at is the time to show or mark."""
        picture = Picture(self._experiment, self, None if at is None else time_of("at", at))
        names = MAIN_CHARTS if chart is None else [one_of("chart", chart, CHARTS)]
        return as_figure(*(CHARTS[name](picture) for name in names))


class Simulation:
    def __init__(self, experiment: Experiment, frames: int = MAX_FRAMES, past: np.ndarray | None = None) -> None:
        self.experiment = experiment
        self.driver = RunDriver(experiment, frames, past=past)
        self.latest = np.empty(0)  # x and q at the frames of the last advance, as in past
        self._pieces: list[Frames] = []

    def advance(self, max_frames: int) -> list[Frames]:
        """Do about one slice of work, and return the new frames of each two-class problem. There may be none yet."""
        stage, times, x, q = self.driver.advance(max_frames)
        self.latest = np.stack([x, q], axis=1)
        parts = [
            record(replace(stage, costs=costs), times, own_x, own_q)
            for (costs, own_x), (_, own_q) in zip(by_part(stage.costs, x), by_part(stage.costs, q), strict=True)
        ]
        if len(times):
            self._pieces.append(side_by_side(stage, parts))
        return parts

    def progress(self) -> Iterator[float]:
        """Run to the end, yielding the fraction done after each slice."""
        while not self.driver.finished:
            self.advance(MAX_FRAMES)
            yield self.driver.fraction_done

    @cached_property
    def frames(self) -> Frames:
        """All the frames, once the run is over."""
        return Frames.join(self._pieces)

    @property
    def revealed(self) -> np.ndarray:
        """Which rows have left their holders."""
        marked = np.zeros(len(self.experiment.data), dtype=bool)
        marked[self.driver.stepper.revealed(len(self.frames))] = True
        return marked

    @property
    def final(self) -> np.ndarray:
        """The classifiers of the agents who are there at the end."""
        return self.frames.x[-1, self.driver.stage.present]

    def accuracy(self, rows: np.ndarray) -> float:
        return float(self.experiment.accuracy(self.final, rows).mean())

    @property
    def classifier(self) -> Classifier:
        """The classifier of the agents' mean final state."""
        return Classifier.of(self.experiment, self.final.mean(axis=0))

    def judged(self) -> Work[Run]:
        experiment = self.experiment
        classifier = self.classifier
        test = experiment.test
        verdict = yield from judge(self.driver)
        caveats = yield from caveats_about(experiment, classifier.weights.ravel(), verdict.status == "converged")
        return Run(
            **vars(self.frames),
            optimum=self.driver.stage.costs.optimum.copy(),
            verdict=verdict,
            train_accuracy=self.accuracy(experiment.train),
            test_score=score_on(experiment.data, test, self.accuracy(test)) if len(test) else None,
            baseline_accuracy=baseline(experiment, experiment.scored_rows),
            caveats=caveats,
            classifier=classifier,
            _scenario=experiment.scenario,
            _data=experiment.data,
            trouble=(yield from self._trouble(verdict, caveats)),
        )

    def _trouble(self, verdict: Verdict, caveats: list[Caveat]) -> Work[Trouble | None]:
        """Return what a remedy has to mend, if anything."""
        has_converged = verdict.status == "converged"
        if has_converged and not any(caveat.kind in ("useless", "misses") for caveat in caveats):
            return None
        blamed = verdict.blamed_events
        return Trouble(
            ending=verdict.ending,
            cause=verdict.cause,
            events=tuple(place for place, event in enumerate(self.experiment.events) if event in blamed),
            useless=has_converged,
            end=min(verdict.outcome.end, LATEST),
            accuracy=(yield from reported_accuracy(self.experiment, verdict.outcome.final)),
        )

    def run(self) -> Run:
        for _ in self.progress():
            pass
        return to_the_end(self.judged())


def simulate(scenario: Scenario) -> Run:
    """Run a scenario to its end. It warns of any setting that the run does not use.

    Parameters
    ----------
    scenario : Scenario
        All the settings of the run.

    Returns
    -------
    Run
        It has the trajectories, the ``verdict``, the scores, the ``classifier`` and ``figure()``.

    Examples
    --------
    >>> simulate(Scenario()).verdict.status
    'converged'
    """
    instance_of("scenario", scenario, Scenario)
    warn_of_unused(scenario)
    with one_thread():
        return Simulation(prepare(scenario)).run()
