"""Puts a run's outcome together with its causes, and gives it a sentence and a badge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..base.work import Work
from ..data.dataset import Caveat
from ..events.event import Event
from ..runs.driver import RunDriver
from ..runs.outcome import Ending, Outcome, Status
from . import findings as found
from .causes import find_causes
from .event_effects import optimum_notes
from .unused import ignored_by_method
from .verdict_wording import CAVEAT_BADGES, badge_words, sentence_for


@dataclass(frozen=True)
class Verdict:
    """How a run ended, and why."""

    status: Status
    sentence: str
    converged_at: float | None
    finding: found.Finding = field(repr=False, compare=False)  # what the sentence says, as values

    @classmethod
    def of(cls, finding: found.Finding) -> "Verdict":
        return cls(finding.outcome.status, sentence_for(finding), finding.outcome.converged_at, finding)

    @property
    def outcome(self) -> Outcome:
        return self.finding.outcome

    @property
    def ending(self) -> Ending:
        """The run's ending, followed on past any fixed duration."""
        return self.outcome.ending

    @property
    def cause(self) -> str | None:
        """The first setting that is blamed, by its name in CAUSES."""
        return next((reason.name for reason in self.finding.reasons if isinstance(reason, found.SettingCause)), None)

    @property
    def summary(self) -> str:
        """The sentence, without how near an arrival ends."""
        return sentence_for(self.finding, exact=False)

    @property
    def blamed_events(self) -> list[Event]:
        """The events that the sentence names by their titles."""
        causes = [reason for reason in self.finding.reasons if isinstance(reason, found.EventCause)]
        return [event for cause in causes for event in cause.events]


class Badge(NamedTuple):
    """A word or two for a run, in the colour of a status."""

    tone: Status
    words: str


def badge_for(outcome: Outcome, caveats: Sequence[Caveat] = ()) -> Badge:
    """Return a run's badge. A run that converges on a doubtful classifier is named for its gravest caveat."""
    if outcome.status == "converged" and caveats:
        return Badge("stalled", CAVEAT_BADGES[caveats[0].kind])
    return Badge(outcome.status, badge_words(outcome))


def judge(driver: RunDriver) -> Work[Verdict]:
    """Return the verdict on a run that is over."""
    outcome = yield from driver.outcome()
    if outcome.missed_last_event:
        return Verdict.of(found.Finding(outcome))
    notes = _notes(driver, outcome)
    if outcome.status == "converged":
        notes = (*optimum_notes(driver.stage.situation), *notes)
    reasons = () if outcome.ending == "arrived" else (yield from find_causes(driver, outcome))
    return Verdict.of(found.Finding(outcome, reasons, notes, driver.experiment.agent_names))


def _notes(driver: RunDriver, outcome: Outcome) -> tuple[found.Note, ...]:
    """Return what any verdict on this run should add: a changed network, ignored settings, the limit of Euler steps."""
    notes: list[found.Note] = []
    if driver.experiment.network_note:
        notes.append(found.OtherNetwork(driver.experiment.network_note))
    if ignored := ignored_by_method(driver.experiment.scenario):
        notes.append(found.IgnoredSettings(tuple(ignored)))
    if limit := driver.theory.euler_limit:
        network_is_fixed = math.isinf(driver.stage.schedule.period)
        may_not_last = outcome.status == "converged" and driver.theory.step_is_too_long_for_some_network
        notes.append(found.EulerLimit(limit, network_is_fixed, may_not_last))
    return tuple(notes)
