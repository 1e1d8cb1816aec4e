"""The interface that every method meets. docs/architecture.md shows how to add one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..networks.schedule import Schedule
from ..numerics.costs import Costs
from ..numerics.integrator import TOLERANCE, CompiledStepper, TrackerStart
from .effort import Effort, Size, stepped_effort
from .topologies import no_links
from .variant import Variant


@dataclass
class Setup:
    costs: Costs  # this and the schedule are replaced at each new stage of a run
    schedule: Schedule
    alpha: float
    x0: np.ndarray
    times: np.ndarray
    tracker_start: TrackerStart = "gradient"
    variant: Variant = field(default_factory=Variant)
    tolerance: float = TOLERANCE
    gain: float = 0  # a rival's own knob, or 0 for its usual value
    noise: np.ndarray | float = 0  # added to the trackers at the start
    jump: "Tick | None" = None  # the state that a method which takes events is to go on from
    rewind_to: float | None = None  # after an event, the time from which rounds() goes on, since one was taken ahead
    chosen_schedule: Schedule = field(kw_only=True)  # the user's, even if the method runs on another

    @cached_property
    def round(self) -> float:
        """The time that one exchange of messages takes, the same for every method."""
        return self.chosen_schedule.round_time(self.costs.n)

    @property
    def q0(self) -> np.ndarray:
        """y − ∇f at the start."""
        return self.noise - (self.costs.gradients(self.x0) if self.tracker_start == "zero" else 0 * self.x0)

    def rounds(self) -> Iterator[tuple[float, float, np.ndarray]]:
        """Yield each round's length, the time at which it ends, and the weights W times that length. It never ends."""
        step = self.chosen_schedule.step_time(self.costs.n)
        count = 0
        held: tuple[Schedule, int] | None = None
        while True:
            if self.rewind_to is not None:
                count = round(self.rewind_to / step)
                self.rewind_to = None
            now = self.schedule, self.schedule.period_at(count * step)
            if now != held:
                held = now
                W = step * self.schedule.matrices_in(now[1], self.costs.n)[0]
            count += 1
            yield step, count * step, W.copy()


class Tick(NamedTuple):
    """The agents' state from time t until the next tick."""

    t: float
    x: np.ndarray
    sent: float = 0  # numbers put on links since the last tick
    revealed: Sequence[int] | np.ndarray = ()  # rows that left their holders since the last tick
    q: np.ndarray | None = None  # y − ∇f, if there is a tracker
    computed: float = 0  # since the last tick, in gradients of one point
    work: int = 1  # how many of the method's estimated steps this tick cost


Ticks = Iterator[Tick]


@dataclass(frozen=True)
class Scale:
    """What a race may use to centre its search. None of it needs the optimum."""

    lipschitz: float
    step: float
    weights: np.ndarray  # the mean of the method's network


def step_size(scale: Scale, factor: float) -> dict[str, float]:
    return {"alpha": factor / (scale.lipschitz * scale.step)}


@dataclass(frozen=True)
class Method:
    label: str
    about: str  # what it implements, and how that differs from its source
    start: Callable[[Setup], Ticks | CompiledStepper]
    message: str  # what a link carries; {m} and {twice_m} are filled in
    # Why it levels off short of the optimum, as a lower-case clause with no full stop. Empty if it rests nowhere else.
    shortfall: str = ""
    chatters: bool = False  # whether it never comes to rest, even on a fixed network
    steps_shrink: bool = False  # if so, a swing dies down in the end, and is never taken for divergence
    vectors: int = 0  # of length m, per link and round, for a flow whose ticks count nothing
    # The network that it runs on in place of the scenario's, and a sentence that says so, or None for no change.
    network: Callable[[Schedule, int], tuple[Schedule, str] | None] = lambda *_: None
    objective: str = ""  # a sentence, if it minimises something other than Σfᵢ
    effort: Callable[[Size], Effort] = stepped_effort
    terms: tuple[str, ...] = ()  # of TERMS, if it is the paper's flow with just these
    equations: str = ""  # of any other method, in symbols
    is_papers: bool = False  # whether it is the method of the paper, to which its theory applies
    has_tracker: bool = False
    takes_gain: bool = False
    takes_mixing: bool = False  # whether it mixes with the links' weights in rounds, which a scenario can scale
    takes_variants: bool = False  # discrete time, delay and coarse messages
    takes_online_data: bool = False
    takes_events: bool = False  # if so, it must go on from Setup.jump when that is set, and clear it
    uses_alpha: bool = True
    sends_points: bool = False
    needs: tuple[str, ...] = ("balanced",)  # of the network, each in a word or two
    needs_balance: bool = True
    may_get_other_network: bool = False  # whether network can put other links in place of the user's
    can_try_any_network: bool = False  # whether it can be run without the one that it needs
    knob: Callable[[Scale, float], dict[str, float]] | None = step_size  # settings, for a factor near 1
    tunes: str = "alpha"  # the one of them that is in proportion to the factor

    @property
    def uses_links(self) -> bool:
        return self.network is not no_links

    def about_messages(self, m: int) -> str:
        if not self.message:
            return "No message is sent."
        holds = f"A message is {self.message.format(m=m, twice_m=2 * m)}"
        return f"{holds}." if self.sends_points else f"{holds}: no points, but no guarantee of privacy."

    def links_used(self, schedule: Schedule) -> Schedule:
        return schedule if self.has_tracker else schedule.without_tracker()
