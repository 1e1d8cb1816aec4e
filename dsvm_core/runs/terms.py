"""The three terms of an agent's velocity, at each frame of a run."""

from typing import NamedTuple

import numpy as np

from ..methods.variant import Variant
from ..networks.structure import laplacian
from ..numerics.many import by_part
from .experiment import Experiment
from .frames import Frames


class Terms(NamedTuple):
    """Each is (frames, n, m). They add up to ẋ, and are zero for an absent agent."""

    slope: np.ndarray  # −α∇f
    links: np.ndarray  # W̄x
    correction: np.ndarray  # −αq


def stage_numbers(experiment: Experiment, times: np.ndarray) -> np.ndarray:
    """Return the number of each frame's stage."""
    return np.searchsorted([stage.start for stage in experiment.stages[1:]], times)


def own_gradients(experiment: Experiment, frames: Frames) -> np.ndarray:
    """Return ∇fᵢ(xᵢ) at every frame, with the two-class problems side by side as in x."""
    gradients = np.empty_like(frames.x)
    numbers = stage_numbers(experiment, frames.times)
    for number in np.unique(numbers):
        parts = by_part(experiment.stages[number].costs, frames.x[numbers == number])
        gradients[numbers == number] = np.concatenate([costs.evaluate(x)[1] for costs, x in parts], axis=-1)
    return gradients


def state_at(frames: Frames, t: float) -> np.ndarray:
    """Return x at a time, read between two frames."""
    place = np.interp(t, frames.times, np.arange(len(frames)))
    before, after = frames.x[[int(place), int(np.ceil(place))]]
    return before + place % 1 * (after - before)


def _as_sent(x: np.ndarray, variant: Variant) -> np.ndarray:
    """Return what a coarse link makes of these numbers."""
    if variant.messages == "log":
        with np.errstate(divide="ignore"):
            return np.sign(x) * np.exp(variant.coarseness * np.rint(np.log(np.abs(x)) / variant.coarseness))
    return x.clip(-variant.clip, variant.clip) if variant.messages == "clip" else x


def terms_of(experiment: Experiment, frames: Frames, gradients: np.ndarray) -> Terms:
    """Return the terms of a flow. With time steps they are those at the start of the step that is under way."""
    variant = experiment.variant
    terms = Terms(*np.zeros((3, *frames.x.shape)))
    for frame, (t, number) in enumerate(zip(frames.times, stage_numbers(experiment, frames.times), strict=True)):
        stage = experiment.stages[number]
        if variant.scheme != "continuous":
            t = np.floor(t / variant.step * (1 + 1e-9)) * variant.step
        W, _ = stage.schedule.matrices_in(stage.schedule.period_at(t), len(stage.present))
        heard = state_at(frames, t - variant.delay) if variant.delay else frames.x[frame]
        alpha = experiment.alpha_in(stage) * stage.present[:, None]
        terms.slope[frame] = -alpha * gradients[frame]
        terms.links[frame] = laplacian(W) @ _as_sent(heard, variant)
        terms.correction[frame] = -alpha * (frames.y[frame] - gradients[frame])
    return terms
