"""How a run ended. The verdict, every study and every search read it from here."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .frames import furthest
from .rates import CLOSE, decay_rate

Ending = Literal["arrived", "levelled", "swinging", "running away", "flew apart", "unfinished"]
Status = Literal["converged", "converging", "stalled", "diverged"]

DIVERGENT: tuple[Ending, ...] = ("swinging", "running away", "flew apart")
PATIENCE = 30  # durations: a run that needs more has stalled


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """A run's ending, with what was seen. A run of fixed duration has been followed on past its end."""

    ending: Ending
    times: np.ndarray
    distance: np.ndarray  # of the furthest agent from the optimum
    own_frames: int  # how many of those belong to the run itself
    final: np.ndarray  # x at the run's own last frame
    present: np.ndarray  # which agents take part by then
    arrived_at: float | None = None  # when they reached the optimum for good, which may be after the run's own end
    usual_distance: float = math.nan  # over the later half of the time since the last event
    last_event: float = 0
    steps: int = 0
    open_ended: bool = True
    stopped_early: bool = False  # whether it was given up with work to spare, as too slow to arrive

    @property
    def end(self) -> float:
        """The run's own last time."""
        return float(self.times[self.own_frames - 1]) if self.own_frames else 0.0

    @property
    def final_distance(self) -> float:
        """The distance at the run's own last time."""
        return float(self.distance[self.own_frames - 1]) if self.own_frames else math.inf

    @property
    def diverged(self) -> bool:
        return self.ending in DIVERGENT

    @property
    def converged_at(self) -> float | None:
        """When the agents reached the optimum for good, if that was within the run itself."""
        return self.arrived_at if self.arrived_at is not None and self.arrived_at <= self.end else None

    @property
    def status(self) -> Status:
        if self.diverged:
            return "diverged"
        if self.converged_at is not None:
            return "converged"
        return "converging" if self.arrived_at is not None and self.arrived_at <= PATIENCE * self.end else "stalled"

    @property
    def missed_last_event(self) -> bool:
        """Whether the work ran out before the last event."""
        return self.ending == "unfinished" and 0 < self.last_event >= self.end

    @property
    def agents_disagree(self) -> bool:
        """Whether the agents end far from each other, rather than all short of the optimum together."""
        x = self.final[self.present]
        return bool(furthest(x, x.mean(axis=0)) > 0.5 * self.final_distance)

    @property
    def time_needed(self) -> float:
        """The time to arrive: measured, or else projected with room to spare. It only ranks trials."""
        if self.arrived_at is not None:
            return self.arrived_at
        if self.ending != "unfinished" or len(self.times) < 10:
            return math.inf
        rate = decay_rate(self.times, self.distance)
        end = self.times[-1]
        if rate <= 0 or (rate * end < 1 and self.distance[-1] > self.distance[0] / 2):  # a swing, not a slow fall
            return math.inf
        return end + 1.5 * max(0, math.log(self.distance[-1] / CLOSE)) / rate
