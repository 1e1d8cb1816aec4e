"""What is recorded of a run, and when."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from ..events.event import Event
from ..events.stage import Stage

MAX_FRAMES = 400
MIN_FRAMES = 40
AFTER_AN_EVENT = 300  # frames to the horizon, of which the next event cuts off most
HORIZON = 1e6  # the latest time of a run to arrival
MAX_NUMBERS = 2_000_000  # in all frames' x together


def frame_count(numbers_per_frame: int) -> int:
    return min(MAX_FRAMES, max(MIN_FRAMES, MAX_NUMBERS // numbers_per_frame))


def frame_times(duration: float, count: int) -> np.ndarray:
    """Space a run's frames: half by the logarithm of time, to catch the fast start, and the rest evenly."""
    onset = min(1e-3, duration / 100)
    fine = np.expm1(np.linspace(0, np.log1p(duration / onset), 2000)) * onset
    progress = (np.linspace(0, 1, len(fine)) + fine / duration) / 2
    return np.append(np.interp(np.linspace(0, 1, count)[:-1], progress, fine), duration)


@cache
def open_times(count: int) -> np.ndarray:
    """Space the frames of a run whose end is not known: by the logarithm of time, and closer over
    the first few units.
    """
    fine = np.expm1(np.linspace(0, np.log1p(HORIZON / 1e-3), 4000)) * 1e-3
    progress = 0.62 * np.linspace(0, 1, len(fine)) + 0.38 * fine / (fine + 1)
    return np.interp(np.linspace(0, progress[-1], count), progress, fine)


@dataclass(frozen=True)
class Timing:
    """The settings that decide when frames are taken."""

    finish: str
    duration: float
    events: tuple[Event, ...]


def times_of(timing: Timing, numbers_per_frame: int, most: int = MAX_FRAMES) -> np.ndarray:
    """Return the times of a run's frames. They start afresh at each event, which changes no time before it."""
    count = frame_count(numbers_per_frame)
    end = timing.duration if timing.finish == "duration" else None
    open_count = min(most, 2 * count)  # most runs use under half of these
    plain = frame_times(end, min(most, count)) if end else open_times(open_count)
    if not (starts := sorted({event.at for event in timing.events})):
        return plain
    since = open_times(min(open_count, AFTER_AN_EVENT))
    pieces = [plain, *(start + since for start in starts)]
    kept = [piece[piece < stop] for piece, stop in zip(pieces, [*starts, end or np.inf], strict=True)]
    return np.concatenate([*kept, [end] if end else []])


@dataclass(frozen=True)
class Frames:
    """The first axis of each array is time."""

    times: np.ndarray
    x: np.ndarray  # (frames, n, m)
    y: np.ndarray
    loss: np.ndarray  # F = Σfᵢ(xᵢ)
    gradient_sum: np.ndarray  # (frames, m)
    distance: np.ndarray  # of the furthest agent from the optimum
    disagreement: np.ndarray  # of the furthest agent from the agents' mean
    lyapunov: np.ndarray  # V = ½‖[x − x*; y]‖²
    q_sum: np.ndarray  # (frames, m): Σy − Σ∇f, which biases the result unless it is zero

    def __len__(self) -> int:
        return len(self.times)

    @classmethod
    def join(cls, pieces: Sequence["Frames"]) -> "Frames":
        return cls(*(np.concatenate([getattr(piece, field.name) for piece in pieces]) for field in fields(cls)))


def furthest(x: np.ndarray, centre: np.ndarray) -> np.ndarray:
    """Return the distance of the furthest agent from the centre, in each frame."""
    offsets = x - centre
    return np.sqrt(np.einsum("...i,...i", offsets, offsets).max(axis=-1))


def record(stage: Stage, times: np.ndarray, x: np.ndarray, q: np.ndarray) -> Frames:
    """Work out the frames of one two-class problem.

    An absent agent keeps its rows in x and y, and counts for nothing else.
    """
    (costs,) = stage.costs.parts
    optimum = costs.optimum
    (values, gradients) = costs.evaluate(x)
    y = q + gradients
    x_in, y_in, values, gradients = (each[:, stage.present] for each in (x, y, values, gradients))
    lyapunov = (np.square(x_in - optimum) + np.square(y_in)).sum(axis=(1, 2)) / 2
    q_sum = q[:, stage.present].sum(axis=1)
    return Frames(times, x, y, values.sum(axis=1), gradients.sum(axis=1), *_distances(stage, x), lyapunov, q_sum)


def side_by_side(stage: Stage, parts: list[Frames]) -> Frames:
    """Return the frames of the whole, from those of each of its two-class problems."""
    if len(parts) == 1:
        return parts[0]
    x, y, gradient_sum, q_sum = (
        np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in ("x", "y", "gradient_sum", "q_sum")
    )
    loss, lyapunov = np.sum([(part.loss, part.lyapunov) for part in parts], axis=0)
    return Frames(parts[0].times, x, y, loss, gradient_sum, *_distances(stage, x), lyapunov, q_sum)


def _distances(stage: Stage, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    present = x[:, stage.present]
    return furthest(present, stage.costs.optimum), furthest(present, present.mean(axis=1, keepdims=True))
