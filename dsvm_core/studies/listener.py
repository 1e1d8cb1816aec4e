"""Works out an agent's points from its messages, as a listener could.

A neighbour hears x and y. Whoever also hears the agent's in-neighbours, and knows the weights, can sum up q, and so has
∇f = y − q all along the path. Points that give those gradients are then found by least squares.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, linear_sum_assignment
from scipy.special import expit

from ..base.errors import InputError
from ..base.streams import stream
from ..base.wording import counted
from ..base.work import Work
from ..data.dataset import Dataset
from ..methods import METHODS
from ..networks.structure import laplacian
from ..numerics.costs import Costs
from ..runs.experiment import Experiment, prepare
from ..runs.steppers import Steppers
from ..scenario import Scenario

MESSAGES = 400
FITTED = 100
MAX_POINTS = 30
MAX_FEATURES = 10
TRIES = 24
FIRST_TRIES = 6
FOUND = 0.02  # of the inputs' spread


@dataclass(frozen=True)
class Overheard:
    guesses: np.ndarray  # inputs, with mirror images if the kernel cannot tell those apart
    first_guesses: np.ndarray  # likewise, from the first message alone
    errors: np.ndarray  # for each true point, as a share of the inputs' spread
    first_message_tells: bool
    sentence: str


def _listenable(scenario: Scenario, data: Dataset, agent: int) -> Experiment:
    """Return the run to listen to: this one, in Euler steps, since only then are there messages to count."""
    if not METHODS[scenario.method].is_papers or data.problems > 1 or data.inputs.shape[1] > 2:
        raise InputError("This listener needs the paper’s method, two classes and at most two inputs.")
    experiment = prepare(scenario.replace(events=(), online="none", delay=0, messages="exact"), data)
    (costs,) = experiment.costs.parts
    if agent >= costs.n or not 0 < len(costs.holdings[agent]) <= MAX_POINTS or costs.m > MAX_FEATURES + 1:
        raise InputError(
            f"This listener tries only 1 to {MAX_POINTS} points and up to {MAX_FEATURES} features. "
            "That does not make more of them safe."
        )
    return experiment


def _messages(experiment: Experiment, agent: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the agent's x and y at each step, and its q as summed from what it hears."""
    scenario = experiment.scenario
    (costs,) = experiment.costs.parts
    schedule = experiment.network.schedule
    step = max(1e-5, min(schedule.step_time(costs.n) / 2, 0.5 / (scenario.alpha * costs.lipschitz), 1))
    stepped = prepare(scenario.replace(scheme="euler", step=step), experiment.data)
    x, q = Steppers(stepped, step * np.arange(MESSAGES), 0, None).advance(MESSAGES, 2 * MESSAGES)
    y = q + costs.evaluate(x)[1]
    weights = (schedule.matrices_in(schedule.period_at(k * step), costs.n)[1] for k in range(len(x)))
    changes = step * np.array([laplacian(A)[agent] @ heard for A, heard in zip(weights, y, strict=True)])
    return x[:, agent], y[:, agent], np.cumsum(changes, axis=0) - changes


class _Fit:
    """The listener is told how many points of each class there are, and the settings."""

    def __init__(self, experiment: Experiment, rows: np.ndarray, x: np.ndarray, gradients: np.ndarray) -> None:
        costs: Costs = experiment.costs.parts[0]
        self._map = experiment.feature_map
        self._x = x
        self._mu = costs.mu
        self._labels = costs.signed[rows, -1:]
        self._prices = costs.prices[rows]
        self._pull = np.append(2 * x[:, :-1], 0 * x[:, -1:], axis=1) - gradients
        scenario = experiment.scenario
        has_offset = bool(scenario.tracker_noise) or scenario.tracker_start == "zero"
        self._offset_unknown = has_offset and len(x) > 1  # one message cannot show it

    def _signed(self, flat: np.ndarray) -> np.ndarray:
        z = flat.reshape(len(self._labels), -1)
        return np.column_stack([self._map(z), np.ones(len(z))]) * self._labels

    def _comparable(self, values: np.ndarray) -> np.ndarray:
        """Remove the unknown constant that noise on the start adds to every gradient, if there is one."""
        return values - values.mean(axis=0) if self._offset_unknown else values

    def residuals(self, flat: np.ndarray) -> np.ndarray:
        signed = self._signed(flat)
        slopes = self._prices * expit(self._mu * (1 - self._x @ signed.T))
        return self._comparable(slopes @ signed - self._pull).ravel()

    def jacobian(self, flat: np.ndarray) -> np.ndarray:
        signed = self._signed(flat)
        z = flat.reshape(len(self._labels), -1)
        moves = np.array([self._signed(z + 1e-6 * e) - self._signed(z - 1e-6 * e) for e in np.eye(z.shape[1])]) / 2e-6
        slopes = expit(self._mu * (1 - self._x @ signed.T))
        bends = self._mu * slopes * (1 - slopes) * np.einsum("km,djm->dkj", self._x, moves)
        whole = np.einsum("kj,djm->kmjd", slopes, moves) - np.einsum("dkj,jm->kmjd", bends, signed)
        return self._comparable(whole * self._prices[:, None]).reshape(-1, flat.size)


def _search(fit: _Fit, count: int, inputs: np.ndarray, tries: int, random: np.random.Generator) -> Work[np.ndarray]:
    """Return so many points that best explain the messages. inputs only say where to look."""
    centre = inputs.mean(axis=0)
    spread = inputs.std(axis=0).clip(min=1e-12)
    best = np.tile(centre, (count, 1))
    least = np.inf
    for attempt in range(min(tries, 4000 // count**2)):  # a fit of many points takes far longer
        # Mostly from the best so far with a few points thrown anew, since a fit tends to strand just a few.
        thrown = random.random((count, 1)) < (1 if attempt % 6 == 0 else max(0.2, 1 / count))
        start = np.where(thrown, centre + spread * random.normal(size=best.shape), best)
        found = least_squares(
            fit.residuals, start.ravel(), fit.jacobian, ftol=1e-10, gtol=None, xtol=1e-12, max_nfev=400
        )
        if found.cost < least:
            best = found.x.reshape(best.shape)
            least = found.cost
        yield None
        if least < 1e-18:
            break
    return best


def overhear(scenario: Scenario, data: Dataset, agent: int) -> Work[Overheard]:
    experiment = _listenable(scenario, data, agent)
    rows = experiment.costs.holdings[agent]
    inputs = experiment.data.inputs
    spread = inputs.std(axis=0).clip(min=1e-12)
    x, y, q = _messages(experiment, agent)
    used = np.unique(np.geomspace(1, len(x), FITTED).astype(int)) - 1  # most of the movement comes first
    random = stream(scenario.seed, "listener", agent)
    best = yield from _search(_Fit(experiment, rows, x[used], (y - q)[used]), len(rows), inputs, TRIES, random)
    hasty = yield from _search(_Fit(experiment, rows, x[:1], y[:1]), len(rows), inputs, FIRST_TRIES, random)
    hasty = hasty.clip(inputs.min(axis=0), inputs.max(axis=0))

    mirrored = np.allclose(
        experiment.feature_map(inputs), experiment.feature_map(2 * experiment.feature_map.centre - inputs)
    )
    images = [best, 2 * experiment.feature_map.centre - best] if mirrored else [best]
    gaps = np.min([np.linalg.norm((inputs[rows, None] - each) / spread, axis=2) for each in images], axis=0)
    errors = gaps[linear_sum_assignment(gaps)]
    with np.errstate(divide="ignore", invalid="ignore"):
        first = (y[0, :-1] - 2 * x[0, :-1]) / y[0, -1]
    tells = len(rows) == 1 and np.allclose(first, experiment.feature_map(inputs[rows])[0], atol=1e-6)
    first_guesses = np.vstack([hasty, 2 * experiment.feature_map.centre - hasty]) if mirrored else hasty
    return Overheard(
        np.vstack(images),
        first_guesses,
        errors,
        tells,
        _sentence(experiment.agent_name(agent), errors, tells, mirrored),
    )


def _sentence(name: str, errors: np.ndarray, tells: bool, mirrored: bool) -> str:
    """Say what the first message gives away, and what the listener found."""
    count = len(errors)
    found = int((errors <= FOUND).sum())
    if count > 1:
        first = f"{name}’s first message holds only a sum over its {count} points."
    elif tells:
        first = f"{name}’s first message gives its point away to any neighbour."
    else:
        first = f"{name}’s first message alone does not give its point away."
    if found < count:
        share = f"{found} of {counted(count, 'point')}"
    elif count == 1:
        share = "it"
    else:
        share = f"all {count}"
    if mirrored and found:
        share = f"{share}, up to a mirror image"
    sentences = [first, f"Someone who overhears all its messages, in and out, finds {share}."]
    if found < count:
        sentences.append("A better search might find more.")
    return " ".join(sentences)
