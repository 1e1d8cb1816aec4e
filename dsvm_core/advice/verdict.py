"""Decides how a run ended, and why. What it finds about the future, it has seen by running on."""

import math
from dataclasses import dataclass, field
from typing import Literal

from ..base.work import Work
from ..events.event import Event, last_time
from ..runs.convergence import CLOSE, Ending, arrival
from ..runs.driver import RunDriver
from ..runs.frames import Frames
from . import findings as found
from .causes import find_causes
from .event_effects import optimum_notes
from .unused import ignored_by_method
from .verdict_wording import sentence_for

PATIENCE = 30  # durations: a run that needs more has stalled

Status = Literal["converged", "converging", "stalled", "diverged"]


@dataclass(frozen=True)
class Verdict:
    status: Status
    sentence: str
    converged_at: float | None
    ending: Ending  # of the run, followed on past any fixed duration
    cause: str | None  # the first setting that is blamed, by its name in CAUSES
    finding: found.Finding = field(repr=False)  # what the sentence says, as values

    @classmethod
    def of(cls, status: Status, ending: Ending, finding: found.Finding) -> "Verdict":
        converged_at = finding.outcome.at if isinstance(finding.outcome, found.Arrived) else None
        cause = next((reason.name for reason in finding.reasons if isinstance(reason, found.SettingCause)), None)
        return cls(status, sentence_for(finding), converged_at, ending, cause, finding)

    @property
    def summary(self) -> str:
        """The sentence, without the numbers of an arrival."""
        return sentence_for(self.finding, exact=False)

    @property
    def blamed_events(self) -> list[Event]:
        """The events that the sentence names by their titles."""
        causes = [reason for reason in self.finding.reasons if isinstance(reason, found.EventCause)]
        return [event for cause in causes for event in cause.events]


def has_diverged(driver: RunDriver) -> bool:
    """Return whether the run diverges, as far as can be told without running on."""
    if driver.ending or driver.monitor.distance[-1] <= CLOSE:
        return driver.diverged
    return driver.repels or driver.monitor.ending(method_has_ended=False) == "swinging"


def judge(driver: RunDriver, frames: Frames) -> Work[Verdict]:
    """Judge a run that is over. It is followed on, if that is needed to see what would come of it."""
    experiment = driver.experiment
    monitor = driver.monitor
    events = experiment.events
    end = frames.times[-1]
    gap = frames.distance[-1]
    if driver.ending == "unfinished" and events and 0 < last_time(events) >= end:
        return Verdict.of("stalled", "unfinished", found.Finding(found.OutOfWorkBeforeEvent(end)))

    notes = _notes(driver)
    names = experiment.site_names
    arrived_at = yield from driver.lasting_arrival()
    if arrived_at is not None:
        agents = int(driver.stage.present.sum())
        arrived = found.Arrived(arrived_at, gap, agents, some_are_gone=agents < experiment.costs.n)
        notes = (*optimum_notes(driver.stage.situation), *notes)
        return Verdict.of("converged", "arrived", found.Finding(arrived, (), notes, names))

    yield from driver.follow()
    ending = driver.ending or "unfinished"
    if ending == "arrived":
        later = arrival(monitor.times, monitor.distance) or end
        promise = found.WillArrive(gap, later) if gap > CLOSE else found.WillComeBack(later)
        finding = found.Finding(promise, notes=notes)
        return Verdict.of("converging" if later <= PATIENCE * end else "stalled", ending, finding)

    if ending == "unfinished" and driver.repels:
        ending = "swinging"
    reasons = yield from find_causes(driver, ending, end)
    finding = found.Finding(_outcome(driver, ending, frames), reasons, notes, names)
    return Verdict.of("diverged" if ending in ("swinging", "flew apart") else "stalled", ending, finding)


def _outcome(driver: RunDriver, ending: Ending, frames: Frames) -> found.Outcome:
    """Describe a run that does not arrive, by what was seen during it or after it."""
    monitor = driver.monitor
    end = frames.times[-1]
    gap = frames.distance[-1]
    last_seen = monitor.times[-1]
    ran_on = last_seen > end
    if gap <= CLOSE and (ending == "swinging" or (ending == "flew apart" and ran_on)):
        return found.WillNotStay()
    if ending == "flew apart":
        return found.WillFlyApart(gap) if ran_on else found.FlewApart(end)
    if ending == "swinging":
        return found.Swinging(gap)
    if ending == "levelled":
        if ran_on and not math.isclose(gap, monitor.gap, rel_tol=0.2):
            return found.WillLevelOff(gap, monitor.gap)
        return found.LevelledOff(monitor.gap)
    disagree = bool(frames.disagreement[-1] > 0.5 * gap)
    if driver.open_ended:
        return found.OutOfWork(end, gap, disagree)
    return found.Unfinished(gap, disagree, (last_seen, monitor.distance[-1]) if last_seen > 1.2 * end else None)


def _notes(driver: RunDriver) -> tuple[found.Note, ...]:
    """Return what any verdict on this run should add: a changed network, ignored settings, the limit of Euler steps."""
    notes: list[found.Note] = []
    if driver.experiment.network_note:
        notes.append(found.OtherNetwork(driver.experiment.network_note))
    if ignored := ignored_by_method(driver.experiment.scenario):
        notes.append(found.IgnoredSettings(tuple(ignored)))
    if limit := driver.theory.euler_limit:
        notes.append(found.EulerLimit(limit, network_is_fixed=math.isinf(driver.stage.schedule.period)))
    return tuple(notes)
