"""Says how a run ended, and why. What it says of the future, it has seen by running on."""

import math
from dataclasses import dataclass
from typing import Literal

from ..base.wording import brief
from ..base.work import Work
from ..events.event import last_time
from .aftermath import about_the_optimum, harm_done
from .causes import find_cause
from .course import Course
from .frames import Frames
from .lookout import CLOSE, Ending, arrival

PATIENCE = 30  # durations: a run that needs more has stalled
LOOK_AHEAD_SECONDS = 1.0  # of work, or as much again as the run took

Status = Literal["converged", "converging", "stalled", "diverged"]


@dataclass(frozen=True)
class Verdict:
    status: Status
    sentence: str
    converged_at: float | None = None
    ending: Ending = "arrived"  # of the run, followed on past any fixed duration
    cause: str | None = None  # a name in SUSPECTS


def has_diverged(course: Course) -> bool:
    """As far as can be told without running on."""
    if course.ending or course.lookout.distance[-1] <= CLOSE:
        return course.ending in ("swinging", "flew apart")
    return course.theory.repels or course.lookout.ending(method_has_ended=False) == "swinging"


def judge(course: Course, frames: Frames) -> Work[Verdict]:
    experiment, lookout, end = course.experiment, course.lookout, frames.times[-1]
    notes = [experiment.network_note, _euler_note(course)]
    if course.ending == "unfinished" and end <= last_time(experiment.scenario.events) > 0:
        sentence = f"The budget of work ran out at t = {brief(end)}, before the last event."
        return Verdict("stalled", sentence, None, "unfinished")
    if course.ending != "flew apart" and (arrived := arrival(frames.times, frames.distance)) is not None:
        n, within = int(course.stage.present.sum()), brief(max(frames.distance[-1], 1e-6))
        who = {1: "The one agent", 2: "Both agents"}.get(n, f"All {n} agents")
        who += (" who remain" + "s" * (n == 1)) * (n < experiment.costs.n)
        sentence = f"{who} reached the optimum at t = {brief(arrived)}, and end{'s' * (n == 1)} within {within} of it."
        return Verdict("converged", _joined(sentence, about_the_optimum(course.stage.situation), *notes), arrived)

    course.limit(max(course.steps_in(LOOK_AHEAD_SECONDS), course.steps_since_event))
    yield from course.follow()
    ending = course.ending or "unfinished"
    if ending == "arrived":
        later = arrival(lookout.times, lookout.distance) or end
        sentence = (
            f"The agents are still {brief(frames.distance[-1])} from the optimum. "
            f"Left to run, they arrive at about t = {brief(later)}."
        )
        return Verdict("converging" if later <= PATIENCE * end else "stalled", _joined(sentence, *notes))

    if ending == "unfinished" and course.theory.repels:
        ending = "swinging"
    harm = (
        harm_done(experiment, course.theory.q, lookout.gap)
        if ending == "levelled" and experiment.scenario.events
        else ""
    )
    cause, reason = (None, harm) if harm else (yield from find_cause(experiment, ending, lookout, end))
    statement = _statement(course, ending, frames)
    sentence = f"{statement}: {reason}." if reason else f"{statement}."
    status: Status = "diverged" if ending in ("swinging", "flew apart") else "stalled"
    return Verdict(status, _joined(sentence, *notes), None, ending, cause)


def _statement(course: Course, ending: Ending, frames: Frames) -> str:
    """What was seen, during the run or after it."""
    lookout, end, gap = course.lookout, frames.times[-1], frames.distance[-1]
    last, ran_on = lookout.times[-1], lookout.times[-1] > end
    if ending == "flew apart":
        if ran_on:
            return f"The agents end {brief(gap)} from the optimum, and left to run they fly apart"
        return f"The agents flew apart, so the run stopped at t = {brief(end)}"
    if ending == "swinging":
        return f"The agents end {brief(gap)} from the optimum, and swing to and fro instead of settling"
    if ending == "levelled":
        if math.isclose(gap, lookout.gap, rel_tol=0.2) or not ran_on:
            return f"The agents stop getting closer, about {brief(lookout.gap)} from the optimum"
        return (
            f"The agents end {brief(gap)} from the optimum, and left to run they stay about {brief(lookout.gap)} away"
        )
    state = "disagree" if frames.disagreement[-1] > 0.5 * gap else "have not arrived"
    if course.open_ended:
        return (
            f"The budget of work ran out at t = {brief(end)}. The agents still {state}, {brief(gap)} from the optimum"
        )
    outlook = f", and at t = {brief(last)} would be {brief(lookout.distance[-1])} away" if last > 1.2 * end else ""
    return f"The agents still {state}, {brief(gap)} from the optimum{outlook}"


def _euler_note(course: Course) -> str:
    if not (limit := course.theory.euler_limit):
        return ""
    if math.isinf(course.stage.schedule.period):
        return f"Near the optimum, forward Euler is stable here for T below {brief(limit)}."
    return f"On a typical one of these networks, held fixed, forward Euler is stable for T below {brief(limit)}."


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
