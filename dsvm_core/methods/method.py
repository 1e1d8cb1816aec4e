"""The interface that every method meets. docs/architecture.md shows how to add one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..costs import Costs
from ..integrator import TOLERANCE, Integrator, TrackerStart
from ..networks.schedule import Schedule


@dataclass(frozen=True)
class Variant:
    """Departures from ideal links and continuous time."""

    scheme: str = "continuous"
    step: float = 0.002
    delay: float = 0.0
    messages: str = "exact"
    coarseness: float = 0.05
    clip: float = 5.0

    @property
    def plain(self) -> bool:
        return self.scheme == "continuous" and not self.delay and self.messages == "exact"


@dataclass
class Setup:
    costs: Costs  # replaced during a run if the data changes
    schedule: Schedule
    alpha: float
    x0: np.ndarray
    times: np.ndarray
    tracker_start: TrackerStart = "gradient"
    variant: Variant = field(default_factory=Variant)
    tolerance: float = TOLERANCE
    given: Schedule = field(kw_only=True)  # the scenario's network, even if the method runs on another

    @cached_property
    def round(self) -> float:
        """The time that one exchange of messages takes, the same for every method."""
        return self.given.round_time(self.costs.n)


class Tick(NamedTuple):
    """The agents' state from time t until the next tick."""

    t: float
    x: np.ndarray
    sent: float = 0  # numbers put on links since the last tick
    revealed: Sequence[int] | np.ndarray = ()  # rows that left their holders since the last tick
    q: np.ndarray | None = None  # y − ∇f, if there is a tracker


Ticks = Iterator[Tick]


@dataclass(frozen=True)
class Method:
    label: str
    about: str  # what it implements, and how that differs from its source
    start: Callable[[Setup], Ticks | Integrator]
    message: str  # what a link carries; {m} and {twice_m} are filled in
    shortfall: str = ""  # why it does not arrive; if empty, more time may be all that it needs
    vectors: int = 0  # of length m, per link and round, for a flow whose ticks count nothing
    # The network that it runs on in place of the scenario's, and a sentence that says so, or None for no change.
    network: Callable[[Schedule, int], tuple[Schedule, str] | None] = lambda *_: None
    objective: str = ""  # a sentence, if it minimises something other than Σfᵢ
    uses_alpha: bool = True
    needs_centre: bool = False
    race_alpha: float = 1.0  # a factor on α that gives it a fair start in a race
