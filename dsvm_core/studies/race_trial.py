"""Runs one method with one choice of settings, and counts what it spends."""

import math
from dataclasses import dataclass

import numpy as np

from ..advice.search import DIVERGES, Rank, rank_of_trial
from ..base.work import Work
from ..runs.driver import RunDriver
from ..runs.experiment import Experiment
from ..runs.outcome import Outcome
from ..runs.rates import CLOSE
from ..runs.trial import run_trial
from .entrant import Entrant

LOST = 3  # times the first distance
MOST_SILENT_STEPS = 20  # for each round allowed, so that a method which sends nothing ends too
CLOSE_FRAMES = 150  # added around an arrival, to find its round
CLOSE_SPAN = 1.25


@dataclass(frozen=True)
class RaceTrial:
    """A run that was stopped once it had used its rounds."""

    driver: RunDriver
    outcome: Outcome
    spent: np.ndarray  # rounds, numbers sent and computation, by each frame
    limit: float  # of rounds

    @property
    def rounds(self) -> float | None:
        """The rounds to arrive, read between two frames, if that was within the limit."""
        if self.outcome.arrived_at is None:
            return None
        rounds = float(np.interp(self.outcome.arrived_at, self.outcome.times, self.spent[:, 0]))
        return rounds if rounds <= self.limit else None

    @property
    def frames_scored(self) -> int:
        """How many frames count: those within the limit, and the first that shows an arrival."""
        within = int(self.spent[:, 0].searchsorted(self.limit, "right"))
        arrival = 0 if self.rounds is None else self.outcome.times.searchsorted(self.outcome.arrived_at or 0)
        return max(within, int(arrival) + 1)

    @property
    def closer_times(self) -> np.ndarray | None:
        """Times for more frames, with which the same run shows the very round of its arrival, or of the limit."""
        times = self.outcome.times
        if self.rounds is not None and (arrived_at := self.outcome.arrived_at) is not None:
            before = times[max(0, int(times.searchsorted(arrived_at)) - 1)]
            return np.linspace(before, CLOSE_SPAN * arrived_at, CLOSE_FRAMES)
        if self.spent[-1, 0] <= self.limit:
            return None
        at_limit = np.interp(self.limit, self.spent[:, 0], times)
        return at_limit * (1 + np.arange(-8, 8) / (2 * self.limit))

    def rank(self, value: float) -> Rank:
        """Rank it by its rounds, or else by its distance at the limit."""
        distance = self.outcome.distance
        if self.rounds is None and distance[-1] > LOST * distance[0]:  # so far off, distance is no guide to the search
            return DIVERGES, value
        kind, amount = rank_of_trial(self.outcome, value, math.inf if self.rounds is None else self.rounds)
        if self.rounds is None and kind != DIVERGES:
            amount = math.exp(np.interp(self.limit, self.spent[:, 0], np.log(distance.clip(min=1e-300))))
        return kind, amount


def run_race_trial(experiment: Experiment, limit: float, more_times: np.ndarray | None = None) -> Work[RaceTrial]:
    """Run for limit rounds. An arrival is followed a little further, to see that it lasts."""
    driver = RunDriver(experiment, more_times=more_times)
    driver.may_stop_early = False  # each gets all of its rounds
    monitor = driver.monitor
    latest = MOST_SILENT_STEPS * limit * experiment.chosen_schedule.step_time(experiment.costs.n)

    def is_over() -> bool:
        rounds = driver.stepper.spent(len(monitor.times))[-1, 0]
        return monitor.distance[-1] > CLOSE and (rounds >= limit or monitor.times[-1] > latest)

    outcome = yield from run_trial(driver, until=is_over)
    return RaceTrial(driver, outcome, driver.stepper.spent(len(outcome.times)), limit)


def entrant_of(name: str, trial: RaceTrial) -> Entrant:
    """Describe a trial's end. Costs are those of the first frame that has arrived, so each was really spent."""
    driver = trial.driver
    experiment = driver.experiment
    outcome = trial.outcome
    frames = trial.frames_scored
    arrived = trial.rounds is not None
    frame = int(outcome.times.searchsorted(outcome.arrived_at or 0)) if arrived else frames - 1
    has_costs = arrived or (driver.stepper.ended and frames == len(trial.spent))
    rounds, numbers, computation = trial.spent[frame].round().astype(int).tolist() if has_costs else [None] * 3
    x = driver.monitor.state_at(frames - 1)[outcome.present]
    revealed = driver.stepper.revealed(frames)
    links = np.mean([len(experiment.network.schedule.links_in(period)[0]) for period in range(24)])
    return Entrant(
        name,
        arrived=arrived,
        diverged=outcome.diverged,
        distance=float(outcome.distance[frames - 1]),
        accuracy=float(experiment.accuracy(x, experiment.scored_rows).mean()),
        rounds=rounds,
        numbers_sent=numbers,
        computation=computation,
        points_shared=len(revealed),
        links=round(links),
        own_network=bool(experiment.network_note),
        note=" ".join(filter(None, [experiment.network_note, experiment.method.objective])),
        curve=np.column_stack([trial.spent, outcome.distance])[:frames],
        furthest=x[np.linalg.norm(x - experiment.costs.optimum, axis=1).argmax()],
        revealed=revealed,
    )
