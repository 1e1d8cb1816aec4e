"""A run as points that move in the plane of their parameters, each over the bowl of its own cost."""

from dataclasses import dataclass

import numpy as np

from ..base.wording import quoted
from ..base.work import Work
from ..numerics.costs import Costs
from ..numerics.scores import learn_alone
from ..runs.experiment import Experiment
from ..runs.frames import Frames
from ..runs.terms import own_gradients, stage_numbers, terms_of

MOST_AGENTS = 12
MOST_BOWLS = 6
MOST_BOWL_ROWS = 6000  # of those agents together
MOST_COSTS = 8  # different ones during a run, for which bowls are drawn
GRID = 56
BOWL_LEVELS = (0.015, 0.06, 0.15)  # of a bowl's usual height in the picture
LEAST_SLOPE = 0.02  # of the picture. Smaller ones are not drawn at full length, or rounding would look steep.
ARROW_LENGTH = 0.19  # of the picture, for the longest


@dataclass(frozen=True)
class Landscape:
    """The first agents of one two-class problem, on a plane."""

    labels: tuple[str, str]
    ranges: np.ndarray  # [[left, right], [bottom, top]]
    is_exact: bool  # whether a classifier has only these two numbers
    note: str
    paths: np.ndarray  # (frames, agents, 2)
    present: np.ndarray  # (frames, agents)
    optimum: np.ndarray  # (frames, 2)
    terms: tuple[str, ...]  # the names of those that the method has
    arrows: np.ndarray  # (frames, agents, terms, 2). They add up to the velocity.
    arrow_times: np.ndarray  # (frames,): an arrow is drawn as the move that it would make in this time
    bowls: np.ndarray  # (costs, agents, GRID, GRID): each cost above its least, as a share of its usual height
    bowls_at: np.ndarray  # (frames,): which of those hold, or −1


def landscape_of(experiment: Experiment, frames: Frames, problem: int = 0) -> Work[Landscape]:
    """Project a run. With more than two numbers the plane is the one through the optimum that shows most of it."""
    n = min(experiment.costs.n, MOST_AGENTS)
    m = experiment.costs.parts[0].m
    own = slice(problem * m, (problem + 1) * m)
    numbers = stage_numbers(experiment, frames.times)
    stages = experiment.stages
    optimum = np.array([stage.costs.optimum[own] for stage in stages])[numbers]
    x = frames.x[:, :n, own]
    bottoms = {}
    for agent in range(n):
        if (bottom := learn_alone(stages[0].costs.parts[problem], agent)) is not None:
            bottoms[agent] = bottom
        yield None

    landmarks = np.vstack([x[0], optimum[0], optimum[-1], *bottoms.values()])
    origin, axes = _plane(landmarks, optimum[-1])
    paths = (x - origin) @ axes.T
    ranges = _ranges((landmarks - origin) @ axes.T, paths)
    names = experiment.method.terms
    arrows = np.zeros((len(frames), n, len(names), 2))
    if names:
        terms = terms_of(experiment, frames, own_gradients(experiment, frames))._asdict()
        arrows = np.stack([terms[name][:, :n, own] @ axes.T for name in names], axis=2)

    is_biased = np.abs(frames.q_sum[-1, own]).max() > 1e-3
    has_left = ((paths[-1] < ranges[:, 0]) | (paths[-1] > ranges[:, 1])).any()
    costs = [stage.costs.parts[problem] for stage in stages]
    distinct = list(dict.fromkeys(costs))
    rows = max(sum(map(len, each.holdings[:n])) for each in distinct)
    if n > MOST_BOWLS or rows > MOST_BOWL_ROWS or len(distinct) > MOST_COSTS:
        distinct = []
    bowls = np.zeros((len(distinct), n, GRID, GRID))
    for place, agent in np.ndindex(len(distinct), n):
        aside = bottoms.get(agent, origin) - origin  # a slice through the bottom has its rings round that
        bowls[place, agent] = _bowl(distinct[place], agent, origin + aside - aside @ axes.T @ axes, axes, ranges)
        yield None
    return Landscape(
        labels=("weight ω", "offset ν") if m == 2 else ("first direction", "second direction"),
        ranges=ranges,
        is_exact=m == 2,
        note=_note(experiment, problem, bool(distinct), is_biased, has_left),
        paths=paths,
        present=np.array([stage.present[:n] for stage in stages])[numbers],
        optimum=(optimum - origin) @ axes.T,
        terms=names,
        arrows=arrows,
        arrow_times=_arrow_times(arrows, ranges, experiment.alpha_in(stages[0])),
        bowls=bowls,
        bowls_at=np.array([distinct.index(each) if distinct else -1 for each in costs])[numbers],
    )


def _plane(landmarks: np.ndarray, optimum: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the origin and the two unit axes."""
    if len(optimum) == 2:
        return np.zeros(2), np.eye(2)
    axes = np.linalg.svd(landmarks - optimum, full_matrices=False)[2][:2]
    return optimum, axes * np.sign(axes[[0, 1], np.abs(axes).argmax(axis=1)])[:, None]


def _ranges(landmarks: np.ndarray, paths: np.ndarray) -> np.ndarray:
    """Return ranges with room round the landmarks for arrows, and with the paths unless those run far off."""
    low, high = landmarks.min(axis=0), landmarks.max(axis=0)
    # An axis that is stretched far beyond the other would flatten every arrow.
    span = np.maximum(high - low, 0.6 * max((high - low).max(), 1))
    low, high = (low + high - span) / 2, (low + high + span) / 2
    least, most = paths.min(axis=(0, 1)), paths.max(axis=(0, 1))
    low = np.minimum(low - 0.2 * span, np.maximum(least - 0.1 * span, low - 2 * span))
    high = np.maximum(high + 0.2 * span, np.minimum(most + 0.1 * span, high + 2 * span))
    return np.column_stack([low, high])


def _arrow_times(arrows: np.ndarray, ranges: np.ndarray, alpha: float) -> np.ndarray:
    """Choose a scale that suits the last arrows. It shrinks only while the longest would not fit."""
    longest = np.linalg.norm(arrows / np.ptp(ranges, axis=1), axis=-1).max(axis=(1, 2), initial=0)
    usual = longest[-1] if longest[-1] > 0.01 * longest.max() else 0.3 * longest.max()
    return ARROW_LENGTH / np.maximum(longest, max(usual, LEAST_SLOPE * (alpha or 1)))


def _bowl(costs: Costs, agent: int, origin: np.ndarray, axes: np.ndarray, ranges: np.ndarray) -> np.ndarray:
    """Return an agent's cost on the grid, from 0 at its lowest node to 1 at its median one."""
    rows = costs.holdings[agent]
    if not len(rows):
        return np.ones((GRID, GRID))
    u, v = np.meshgrid(*(np.linspace(low, high, GRID) for low, high in ranges))
    values = np.empty((GRID, GRID))
    for row in range(GRID):
        x = origin + np.column_stack([u[row], v[row]]) @ axes
        hinges = hinge_loss(x @ costs.signed[rows].T, costs.mu)
        values[row] = np.square(x[:, :-1]).sum(axis=1) + hinges @ costs.prices[rows]
    values -= values.min()
    return values / (np.median(values) or 1)


def hinge_loss(margins: np.ndarray, mu: float) -> np.ndarray:
    """Return what points at these margins pay, with C = 1."""
    return np.logaddexp(0, mu * (1 - margins)) / mu


def _note(experiment: Experiment, problem: int, has_bowls: bool, is_biased: bool, has_left: bool) -> str:
    """Say all that the picture leaves out."""
    n = experiment.costs.n
    m = experiment.costs.parts[0].m
    sentences = []
    if m > 2:
        slices = ", and each bowl is cut through its bottom" if has_bowls else ""
        sentences.append(f"A classifier has {m} numbers here, so paths and arrows are projected onto a plane{slices}.")
    if n > MOST_AGENTS:
        sentences.append(f"It shows {MOST_AGENTS} of {n} agents.")
    if not has_bowls:
        limit = (
            f"{MOST_BOWLS} agents"
            if n > MOST_BOWLS
            else f"{MOST_BOWL_ROWS:,} points and {MOST_COSTS - 1} changes of cost"
        )
        sentences.append(f"Bowls are drawn for up to {limit}.")
    if experiment.data.problems > 1:
        sentences.append(f"It is for {quoted(experiment.data.classes[problem])} against the rest.")
    part = experiment.costs.parts[problem]
    if has_bowls and any(len(rows) and np.ptp(part.signed[rows, -1]) == 0 for rows in part.holdings):
        sentences.append("The bowl of an agent with one class has no bottom.")
    if has_left:
        sentences.append("Some agents end outside the picture.")
    if is_biased and experiment.method.has_tracker:
        sentences.append("The corrections of this run do not end with a sum of zero, which biases it.")
    if not experiment.method.terms:
        sentences.append("This method moves by other rules, so it has no arrows.")
    elif experiment.variant.scheme in ("backward", "tustin"):
        sentences.append("An implicit step also goes by the arrows at its end.")
    elif experiment.variant.delay:
        sentences.append("With a delay, the links’ pull is estimated from earlier frames.")
    return " ".join(sentences)


@dataclass(frozen=True)
class Trackers:
    """One of the numbers in the first agents' own gradients and trackers, which are (frames, agents)."""

    parameter: int  # its place in a classifier
    gradients: np.ndarray
    trackers: np.ndarray | None  # None unless the method is gradient tracking
    reach: float  # of an axis that shows how they end, either side of zero
    title: str


def trackers_of(experiment: Experiment, frames: Frames, problem: int = 0) -> Trackers:
    """Follow the number in which the agents' own gradients end furthest apart. An absent agent has NaN."""
    m = experiment.costs.parts[0].m
    present = np.array([stage.present for stage in experiment.stages])[stage_numbers(experiment, frames.times)]
    gradients = own_gradients(experiment, frames)[..., problem * m : (problem + 1) * m]
    parameter = int(np.ptp(gradients[-1, present[-1]], axis=0).round(3)[::-1].argmax())
    parameter = m - 1 - parameter  # with none ahead, it is the offset
    own, tracked = (
        np.where(present, values, np.nan)[:, :MOST_AGENTS]
        for values in (gradients[..., parameter], frames.y[..., problem * m + parameter])
    )
    peak, last = (float(np.nanmax(np.abs(values), initial=0)) for values in (own, own[-1]))
    reach = min(peak, 3 * last) if last > 0.01 * peak else peak
    reach = 1.1 * max(reach, 1e-3)
    if experiment.method.has_tracker:
        return Trackers(parameter, own, tracked, reach, "Own gradients and trackers")
    return Trackers(parameter, own, None, reach, "Own gradients")


@dataclass(frozen=True)
class Hinge:
    """What one point pays, against its margin: its score, counted as positive on its own class's side."""

    mu: float
    margins: np.ndarray
    losses: np.ndarray
    exact: np.ndarray  # a true SVM's
    point_margins: np.ndarray  # of some training points, under the optimum
    point_losses: np.ndarray


def hinge_of(experiment: Experiment, problem: int = 0) -> Hinge:
    """Return the loss after the run's last event."""
    costs = experiment.costs.parts[problem]
    held = np.flatnonzero(costs.holder_counts)
    points = costs.signed[held[:: 1 + len(held) // 200]] @ costs.optimum
    margins = np.linspace(-2, 4, 241)
    points = points[(points >= margins[0]) & (points <= margins[-1])]
    exact = np.maximum(0, 1 - margins)
    return Hinge(costs.mu, margins, hinge_loss(margins, costs.mu), exact, points, hinge_loss(points, costs.mu))
