"""Runs one method with one choice of settings, and counts what it spends."""

from dataclasses import dataclass

import numpy as np

from ..advice.ladder import Rank
from ..base.work import Work
from ..runs.convergence import CLOSE
from ..runs.driver import LOOK_EVERY, RunDriver
from ..runs.experiment import Experiment
from .entrant import Entrant

LOST = 3  # times the first distance
MOST_SILENT_STEPS = 20  # for each round allowed, so that a method which sends nothing ends too
CLOSE_FRAMES = 150  # added around an arrival, to find its round
CLOSE_SPAN = 1.25


@dataclass(frozen=True)
class RaceTrial:
    driver: RunDriver
    spent: np.ndarray  # rounds, numbers sent and computation, by each frame
    arrived_at: float | None  # if that was within the rounds allowed
    diverged: bool

    @property
    def distance(self) -> float:
        return float(self.driver.monitor.distance[-1])

    @property
    def rounds(self) -> float | None:
        """The rounds to arrive, read between two frames."""
        if self.arrived_at is None:
            return None
        return float(np.interp(self.arrived_at, self.driver.monitor.times, self.spent[:, 0]))

    @property
    def times_near_arrival(self) -> np.ndarray | None:
        """Times for more frames, with which the same run shows the very round of its arrival."""
        if self.arrived_at is None:
            return None
        times = self.driver.monitor.times
        before = times[max(0, int(times.searchsorted(self.arrived_at)) - 1)]
        return np.linspace(before, CLOSE_SPAN * self.arrived_at, CLOSE_FRAMES)

    def rank(self, value: float) -> Rank:
        """Arrivals come first, by their rounds, and then the nearest. After divergence, a smaller value is better."""
        if self.rounds is not None:
            return 0, self.rounds
        return (2, value) if self.diverged else (1, self.distance)


def run_race_trial(experiment: Experiment, limit: float, more_times: np.ndarray | None = None) -> Work[RaceTrial]:
    """Run for at most limit rounds. An arrival is followed a little further, to see that it lasts."""
    driver = RunDriver(experiment, more_times=more_times)
    monitor = driver.monitor
    latest = MOST_SILENT_STEPS * limit * experiment.chosen_schedule.step_time(experiment.costs.n)
    while not driver.finished:
        driver.advance(LOOK_EVERY // 2)
        yield None
        if len(monitor.times) and monitor.distance[-1] > CLOSE:
            rounds = driver.stepper.spent(len(monitor.times))[-1, 0]
            if rounds >= limit or monitor.times[-1] > latest:
                break
    at = (yield from driver.lasting_arrival()) if driver.finished else None
    spent = driver.stepper.spent(len(monitor.times))
    if at is not None and np.interp(at, monitor.times, spent[:, 0]) > limit:
        at = None
    diverged = driver.diverged or monitor.distance[-1] > LOST * monitor.distance[0]
    return RaceTrial(driver, spent, at, bool(diverged))


def entrant_of(name: str, trial: RaceTrial) -> Entrant:
    """Describe a trial's end. Costs are those of the first frame that has arrived, so each was really spent."""
    driver = trial.driver
    experiment = driver.experiment
    monitor = driver.monitor
    frame = -1 if trial.arrived_at is None else int(monitor.times.searchsorted(trial.arrived_at))
    has_costs = trial.arrived_at is not None or driver.stepper.ended
    rounds, numbers, computation = trial.spent[frame].round().astype(int).tolist() if has_costs else [None] * 3
    x = monitor.last_state[driver.stage.present]
    revealed = driver.stepper.revealed(len(trial.spent))
    links = np.mean([len(experiment.network.schedule.links_in(period)[0]) for period in range(24)])
    return Entrant(
        name,
        arrived=trial.arrived_at is not None,
        diverged=trial.diverged,
        distance=trial.distance,
        accuracy=float(experiment.accuracy(x, experiment.scored_rows).mean()),
        rounds=rounds,
        numbers_sent=numbers,
        computation=computation,
        points_shared=len(revealed),
        links=round(links),
        own_network=bool(experiment.network_note),
        note=" ".join(filter(None, [experiment.network_note, experiment.method.objective])),
        curve=np.column_stack([trial.spent, monitor.distance]),
        furthest=x[np.linalg.norm(x - experiment.costs.optimum, axis=1).argmax()],
        revealed=revealed,
    )
