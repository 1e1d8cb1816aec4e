"""The rough cost of a scenario's run, known before it starts."""

from dataclasses import dataclass

import numpy as np

from ..data.dataset import Dataset
from ..data.mapping import MapSettings, feature_count
from ..data.splits import share_size
from ..events.event import last_time
from ..events.kinds import KINDS
from ..events.online import STAGES
from ..methods import METHODS
from ..methods.effort import Effort, Size, newton_seconds
from ..networks.switching import NetworkSettings, blueprints_of
from ..scenario import Scenario
from .experiment import online_of, variant_of
from .frames import Timing, frame_count, times_of

USUAL_ARRIVAL = 2.0
FEWEST_STEPS = 50


@dataclass(frozen=True)
class Workload:
    """What a job is expected to cost."""

    seconds: float
    megabytes: float
    least_seconds: float = 0  # if all goes as well as it can


def size_of(scenario: Scenario, data: Dataset) -> Size:
    """Measure the run that a scenario asks for. Raises TooManyFeatures before anything is built."""
    rows = len(data) * (1 - scenario.test_share)
    duration = scenario.duration if scenario.finish == "duration" else last_time(scenario.events) + USUAL_ARRIVAL
    networks = [blueprint.weights for blueprint in blueprints_of(scenario.part(NetworkSettings))]
    return Size(
        n=scenario.agents,
        m=feature_count(data, scenario.part(MapSettings)) + 1,
        rows=rows,
        held=scenario.agents * share_size(round(rows), scenario.share) if scenario.split == "shares" else rows,
        links=max(int(np.count_nonzero(W)) for W in networks),
        inflow=scenario.link_strength * max(W.sum(axis=1).max() for W in networks),
        switches=0 if scenario.switching == "fixed" else duration * scenario.switch_rate,
        duration=duration,
        alpha=scenario.alpha,
        C=scenario.C,
        variant=variant_of(scenario),
    )


def effort_of(scenario: Scenario, data: Dataset) -> Effort:
    """Estimate the method's work. Events are left out, so that none changes how the work before it is counted."""
    return METHODS[scenario.method].effort(size_of(scenario.model_copy(update={"events": ()}), data))


def _may_fly_apart(scenario: Scenario, size: Size) -> bool:
    """Return whether a delay, long steps or slowly switching links could make errors grow without bound."""
    variant = size.variant
    method = METHODS[scenario.method]
    step = variant.step if variant.scheme == "euler" else 0 if method.takes_variants else 0.5 / (size.inflow or 1)
    overshoots = variant.delay * size.inflow > 0.5 or step * size.alpha > 0.1 or step * size.inflow > 0.6
    # On one-way links a swing can grow, if it has time between two switches and α is not small.
    swings = size.switches < size.duration * min(size.inflow, size.alpha) / 4 and size.alpha > size.inflow / size.n**2
    return bool(overshoots or swings or (scenario.method == "saddle" and scenario.gain))


def estimate(scenario: Scenario, data: Dataset) -> Workload:
    """Estimate a run's time and memory. A run to arrival is taken for a short one, as most are."""
    size = size_of(scenario, data)
    rows = len(data)
    m = size.m
    solving = METHODS[scenario.method].effort(size)
    preparing = 1e-9 * (rows * m * (100 + m) + size.switches * (1500 + 30 * size.links))
    if scenario.start == "alone":
        preparing += 10 * newton_seconds(size)
    megabytes = solving.megabytes + 1e-6 * (size.held * (8 * m + 4) + 32 * rows * m + 30 * size.n * m * m)
    stages = 1 if online_of(scenario) == "none" else STAGES
    seconds = solving.steps * solving.step_seconds
    least = seconds * solving.least_share
    if (scenario.finish == "arrival" and not scenario.events) or _may_fly_apart(scenario, size):  # and so end early
        least = min(least, FEWEST_STEPS * solving.step_seconds)
    frames = frame_count(data.problems * size.n * m)
    if events := scenario.events:
        with_new_costs = sum(KINDS[event.kind].changes_costs for event in events)
        frames = len(times_of(scenario.part(Timing), data.problems * size.n * m))
        stages = stages + with_new_costs
        preparing = preparing * (1 + with_new_costs / 4)
        seconds = seconds + frames * solving.step_seconds
    megabytes = megabytes + 48e-6 * frames * size.n * m / stages
    return Workload(*(float(data.problems * each) for each in (preparing + seconds, stages * megabytes, least)))
