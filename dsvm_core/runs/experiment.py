"""Turns a scenario into all the arrays that a run needs: its problem, its network, its start and its stages."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.errors import InputError
from ..base.streams import stream
from ..base.wording import listed
from ..data.dataset import Dataset
from ..events.checks import ImpossibleEvents, check
from ..events.event import Event, in_order
from ..events.kinds import RunFacts
from ..events.online import online_stages
from ..events.stage import Stage
from ..events.timeline import with_events
from ..methods import METHODS, refusal_of_events
from ..methods.method import Method, TrackerStart
from ..methods.variant import Variant
from ..networks.schedule import Schedule
from ..networks.switching import Network, NetworkSettings, build_network
from ..numerics.many import AnyCosts
from ..numerics.scores import start_alone
from ..scenario import Scenario
from .problem import Problem, build_problem, load_data
from .seats import drawn_names, namesakes


@dataclass(frozen=True)
class StartSettings:
    """The settings with which a method starts."""

    alpha: float
    gain: float
    tracker_start: TrackerStart
    tracker_noise: float
    seed: int


@dataclass(frozen=True, kw_only=True)
class Experiment(Problem):
    """A problem, with the network and the method by which it is to be solved."""

    scenario: Scenario
    method: Method  # the scenario's, or a user's own in a race
    network: Network  # the one that the method runs on
    network_note: str  # a sentence, if that is not the scenario's
    chosen_schedule: Schedule  # the scenario's network in any case
    x0: np.ndarray
    stages: list[Stage]

    @property
    def costs(self) -> AnyCosts:
        """The agents' costs after the last event."""
        return self.stages[-1].costs

    @property
    def has_sites(self) -> bool:
        """Whether the rows are dealt by named owners."""
        return self.scenario.split == "column" and bool(self.data.owner_names)

    @cached_property
    def agent_names(self) -> tuple[str, ...]:
        """Each agent's name, if they have any: that of the site or sites that it stands for, or else the network's."""
        drawn = drawn_names(self.scenario)
        if not self.has_sites:
            return drawn
        own = namesakes(self.scenario, self.data)
        sites: list[list[str]] = [[] for _ in range(self.costs.n)]
        for site, (name, agent) in enumerate(zip(self.data.owner_names, self.data.seats, strict=False)):
            sites[agent].append(drawn[agent] if site in own else name)
        return tuple(listed(names, 3) or (drawn and drawn[agent]) or "" for agent, names in enumerate(sites))

    def agent_name(self, agent: int) -> str:
        return (self.agent_names and self.agent_names[agent]) or f"Agent {agent + 1}"

    @property
    def round(self) -> float:
        """The time that one exchange of messages takes."""
        return self.chosen_schedule.round_time(self.costs.n)

    @property
    def variant(self) -> Variant:
        return variant_of(self.scenario)

    @property
    def start(self) -> StartSettings:
        return self.scenario.part(StartSettings)

    @property
    def events(self) -> tuple[Event, ...]:
        return self.scenario.events

    @property
    def starts_biased(self) -> bool:
        """Whether the trackers start at zero, and so never add up to the sum of the gradients."""
        return self.method.has_tracker and self.scenario.tracker_start == "zero"

    def stage_at(self, t: float) -> Stage:
        """Return the stage of a frame at time t. An event at t itself comes just after that frame."""
        return self.stages[int(np.searchsorted([stage.start for stage in self.stages[1:]], t))]

    def alpha_in(self, stage: Stage) -> float:
        """Return the step size in a stage, which an event may have changed."""
        if self.method.terms and "slope" not in self.method.terms:
            return 0.0
        return stage.situation.settings.get("alpha", self.scenario.alpha)


def variant_of(scenario: Scenario) -> Variant:
    """Return the time steps, delay and message precision in use. A method that takes none gets the ideal ones."""
    return scenario.part(Variant) if METHODS[scenario.method].takes_variants else Variant()


def online_of(scenario: Scenario) -> str:
    """Return how the data changes over time, if the method can follow that."""
    return scenario.online if METHODS[scenario.method].takes_online_data else "none"


def prepare(scenario: Scenario, data: Dataset | None = None) -> Experiment:
    """Build the experiment. data saves loading the scenario's points again."""
    problem = build_problem(scenario, load_data(scenario) if data is None else data)
    costs = problem.first_costs
    method = METHODS[scenario.method]
    settings = scenario.part(NetworkSettings)
    chosen = mixed = build_network(settings)
    if method.takes_mixing and scenario.mixing != 1:  # a round lasts as long as before, on other weights
        mixed = build_network(replace(settings, link_strength=scenario.mixing * scenario.link_strength))
    network, note = _network_for(method, mixed, costs.n, may_replace=scenario.own_network)
    stages = _stages(scenario, problem, network, chosen)
    x0 = stream(scenario.seed, "start").random((costs.n, costs.m))
    return Experiment(
        **vars(problem),
        scenario=scenario,
        method=method,
        network=network,
        network_note=note,
        chosen_schedule=chosen.schedule,
        x0=start_alone(stages[0].costs, x0) if scenario.start == "alone" else x0,
        stages=stages,
    )


def _network_for(method: Method, chosen: Network, agents: int, may_replace: bool) -> tuple[Network, str]:
    """Return the network that the method runs on, and a sentence if the user should know that it is another."""
    if method.can_try_any_network and not may_replace:
        return chosen, ""
    change = method.network(chosen.schedule, agents)
    if change is None:
        return chosen, ""
    schedule, note = change
    if note and not may_replace:
        raise InputError(f"This method needs a {' '.join(method.needs)} network, and yours is not one.")
    return chosen.replaced(schedule), note


def _stages(scenario: Scenario, problem: Problem, network: Network, chosen: Network) -> list[Stage]:
    """Cut the run into stages, at each change of its data and at each event."""
    method = METHODS[scenario.method]
    whole = Stage(0.0, problem.first_costs, method.links_used(network.schedule))
    last_change = scenario.duration / 2
    stages = online_stages(online_of(scenario), last_change, whole, problem.data, problem.feature_map, scenario.seed)
    if not scenario.events:
        return stages
    check_events(scenario, problem.data, chosen)

    def schedule_with(changes: dict[str, float]) -> Schedule:
        if changes.keys().isdisjoint(("link_strength", "switch_rate")) or not method.uses_links:
            return whole.schedule
        return method.links_used(build_network(scenario.replace(**changes).part(NetworkSettings)).schedule)

    return with_events(stages, in_order(scenario.events), problem.data, problem.feature_map, schedule_with)


def check_events(scenario: Scenario, data: Dataset, network: Network | None = None) -> None:
    """Raise ImpossibleEvents if any of the scenario's events cannot happen."""
    method = METHODS[scenario.method]
    if refusal := refusal_of_events(method):
        raise ImpossibleEvents(refusal, len(scenario.events), possible=[])
    network = network or build_network(scenario.part(NetworkSettings))
    facts = RunFacts(
        links=network.union * (1 - np.eye(scenario.agents)),
        inputs=data.inputs.shape[1],
        classes=len(data.classes),
        end=scenario.duration if scenario.finish == "duration" else np.inf,
        switches=scenario.switching != "fixed",
        has_tracker=method.has_tracker,
    )
    check(in_order(scenario.events), facts)
