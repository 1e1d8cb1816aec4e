"""Rough costs of a run, known before it starts. They count operations, so they are the same on every machine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .costs import Costs
from .data.dataset import Dataset
from .data.mapping import feature_count
from .data.splits import share_size
from .networks.schedule import Schedule
from .networks.switching import blueprints_of
from .online import STAGES

if TYPE_CHECKING:
    from .scenario import Scenario

SLICE_SECONDS = 0.05


@dataclass(frozen=True)
class Workload:
    seconds: float
    megabytes: float


def step_seconds(held_points: float, agents: int, m: int, links: float) -> float:
    """About how long one step takes on a recent core."""
    return 1e-9 * (held_points * (4 + 0.9 * m) + agents * (100 + 3 * m * m) + links * (8 + 2 * m))


def steps_per_slice(costs: Costs, schedule: Schedule) -> int:
    """How many steps to take before looking up."""
    held = sum(len(rows) for rows in costs.holdings)
    return max(1, int(SLICE_SECONDS / step_seconds(held, costs.n, costs.m, len(schedule.links_in(0)[0]))))


def estimate(scenario: Scenario, data: Dataset) -> Workload:
    """Raises TooManyFeatures before anything is built."""
    rows, n, m = len(data.labels), scenario.agents, feature_count(data, scenario) + 1
    train = rows * (1 - scenario.test_share)
    held = n * share_size(round(train), scenario.share) if scenario.split == "shares" else train
    networks = [blueprint.weights for blueprint in blueprints_of(scenario)]
    links = max(int(np.count_nonzero(W)) for W in networks)
    inflow = scenario.link_strength * max(W.sum(axis=1).max() for W in networks)
    switches = scenario.duration * scenario.switch_rate * (scenario.switching != "fixed")
    steps = 700 + 1.2 * scenario.duration * inflow + 2 * switches
    seconds = steps * step_seconds(held, n, m, links)
    megabytes = 1e-6 * (held * (8 * m + 4) + 32 * rows * m + 16 * n * m * m)
    flow = scenario.method in ("tracking", "penalty")
    if not flow or scenario.scheme != "continuous" or scenario.delay or scenario.messages != "exact":
        # These step in Python. A flow's steps depend on a curvature that is not known yet, so guess it.
        sampled = flow and scenario.scheme != "continuous"
        steps = scenario.duration * (
            1 / scenario.step if sampled else 20 * inflow + scenario.alpha * scenario.C * held / n
        )
        if scenario.method in ("alone", "centre", "sv_cycle", "sv_centre"):
            steps = 300 * n
        implicit = 3e-4 + 5e-10 * (n * m) ** 3 if sampled and scenario.scheme != "euler" else 0
        seconds = steps * (1e-4 + implicit + step_seconds(held, n, m, n * n / 4) / 2)
        megabytes += 16e-6 * n * m * steps * min(1, scenario.delay / scenario.duration) * flow
    if scenario.method in ("sv_cycle", "sv_centre"):  # one fit cannot be interrupted, so err on the long side
        seconds += 1e-8 * n * min(train, 5000) ** 2 * (5 + scenario.C / n) ** 0.7
    if scenario.online != "none" and scenario.method == "tracking":
        megabytes *= STAGES
    return Workload(float(seconds + 1e-9 * (switches * (3000 + 60 * links) + rows * m * (100 + m))), float(megabytes))
