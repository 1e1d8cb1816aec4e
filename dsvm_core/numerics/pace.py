"""How long the integrator's steps take. These count operations, so they are the same on every machine."""

from ..networks.schedule import Schedule
from .costs import Costs

SLICE_SECONDS = 0.05


def is_wide(held_points: float, agents: int, m: int) -> bool:
    """Return whether Hessians are better kept in low rank than whole."""
    return m > 40 and (m > 128 or held_points < 8 * m * agents)


def step_seconds(held_points: float, agents: int, m: int, links: float) -> float:
    """Return about how long one step takes on a recent core."""
    implicit = 60 * m if is_wide(held_points, agents, m) else 3 * m * m
    return 1e-9 * (held_points * (4 + 0.9 * m) + agents * (100 + implicit) + links * (8 + 2 * m))


def steps_per_slice(costs: Costs, schedule: Schedule) -> int:
    """Return how many steps to take before looking up."""
    held = sum(len(rows) for rows in costs.holdings)
    return max(1, int(SLICE_SECONDS / step_seconds(held, costs.n, costs.m, len(schedule.links_in(0)[0]))))
