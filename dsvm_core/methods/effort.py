"""What a method will cost, known before it starts. These count operations, so they are the same on every machine."""

from dataclasses import dataclass

from ..numerics.pace import step_seconds
from .variant import IMPLICITNESS, Variant


@dataclass(frozen=True)
class Effort:
    steps: float  # over the duration; a step of a method that yields ticks is one tick
    step_seconds: float
    megabytes: float = 0.0
    least_share: float = 1.0  # of the steps' time, if the run goes as well as it can


@dataclass(frozen=True)
class Size:
    """What the cost of a run depends on."""

    n: int
    m: int
    rows: float  # for training
    held: float  # points, counted once for each holder
    links: int
    inflow: float  # the largest row sum of W
    switches: float
    duration: float
    alpha: float
    C: float
    variant: Variant


def gradient_seconds(size: Size) -> float:
    """Estimate the time for all agents' gradients and their mixing, called from Python."""
    return 2e-5 + step_seconds(size.held, size.n, size.m, size.links) / 3


def newton_seconds(size: Size) -> float:
    """Estimate the time for one Newton step by every agent."""
    return 2e-4 + size.m / 2 * gradient_seconds(size)


def explicit_steps(size: Size) -> float:
    """Estimate how many explicit steps a run takes. That depends on a curvature, which is guessed."""
    return size.duration * (20 * size.inflow + size.alpha * size.C * size.held / size.n)


def certain_share(size: Size) -> float:
    """Return the share of explicit_steps that does not rest on the guess."""
    return size.duration * 10 * size.inflow / explicit_steps(size)


def stepped_effort(size: Size) -> Effort:
    """Estimate the work of a method that takes explicit steps in Python."""
    return Effort(explicit_steps(size), 2 * gradient_seconds(size), least_share=certain_share(size))


def round_effort(size: Size, gradients: int = 1) -> Effort:
    """Estimate the work of a method that mixes with dense matrices once a round."""
    mixing = 3e-5 + 1e-9 * size.n**2 * (5 + size.m)
    return Effort(2.5 * size.duration * size.inflow, mixing + gradients * gradient_seconds(size))


def one_off_effort(size: Size) -> Effort:
    """Estimate the work of a method in which each agent solves one problem, however long the run."""
    return Effort(size.n, 2e-3 + 20 * newton_seconds(size) / size.n)


def flow_effort(size: Size) -> Effort:
    variant = size.variant
    unknowns = size.n * size.m
    step = step_seconds(size.held, size.n, size.m, size.links)
    if variant.plain:
        switch = 4.5e-6 + 2.4e-7 * size.links if size.switches else 0  # a long run has about one to each step
        if size.m > 40:  # a wide Hessian is made afresh only now and then
            step /= 2
        steps = 700 + 1.2 * size.duration * size.inflow + 2 * size.switches
        # Agents that have settled step on a tangent, which needs no point. On a fixed network steps can grow at will.
        tangent = min(step, step_seconds(0, size.n, 1, size.links) + 6e-9 * size.n * size.m**2)
        settled = max(size.duration * size.inflow / 2, size.switches) if size.switches else 0
        least = 50 * step + settled * (tangent + switch / 6)
        return Effort(steps, step + switch / 2, least_share=least / (steps * (step + switch / 2)))
    steps = explicit_steps(size) if variant.scheme == "continuous" else size.duration / variant.step
    if variant.scheme in IMPLICITNESS:
        return Effort(3 * steps, 0.7 * gradient_seconds(size) + 4e-10 * unknowns**2, least_share=1 / 2)  # in iterations
    quantising = 8e-8 * unknowns if variant.messages == "log" else 0
    megabytes = 32e-6 * unknowns * steps * min(1, variant.delay / size.duration)
    return Effort(steps, step / 2 + quantising, megabytes, certain_share(size) if variant.scheme == "continuous" else 1)
