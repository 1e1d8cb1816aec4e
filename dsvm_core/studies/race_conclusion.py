"""Who won a race, as a value and as words. Methods that pass raw points on do not compete."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..base.wording import brief, joined
from ..events.event import Event
from .entrant import Entrant

COST_WORDS = {"numbers_sent": "numbers sent", "rounds": "rounds", "computation": "computation"}
TIE = 1.1  # times the least cost: the search is no finer than that
MOST_NAMED = 3


@dataclass(frozen=True)
class NoneRan:
    pass


@dataclass(frozen=True)
class NoneArrived:
    round_limit: int
    closest: list[Entrant]  # of those that did not diverge; several, if they are about as close


@dataclass(frozen=True)
class OneArrived:
    entrant: Entrant


@dataclass(frozen=True)
class Lead:
    result: Literal["won", "tied", "varies"]  # the last is for a lead that changes with the seed
    entrants: list[Entrant]  # who were in the lead with any seed
    costs: list[str]


@dataclass(frozen=True)
class SeveralArrived:
    count: int
    leads: list[Lead]


Conclusion = NoneRan | NoneArrived | OneArrived | SeveralArrived


def conclude(entrants: list[Entrant], round_limit: int) -> Conclusion:
    ran = [each for each in entrants if not each.stood_aside and not each.sends_points]
    if not ran:
        return NoneRan()
    arrived = [each for each in ran if _arrivals(each)]
    if not arrived:
        steady = [each for each in ran if not each.diverged]
        least = min((each.distance or 0 for each in steady), default=0)
        return NoneArrived(round_limit, [each for each in steady if (each.distance or 0) <= TIE * least])
    if len(arrived) == 1:
        return OneArrived(arrived[0])
    leads: dict[tuple[str, ...], Lead] = {}
    for cost in COST_WORDS:
        lead = _lead(arrived, cost)
        leads.setdefault((lead.result, *(each.method for each in lead.entrants)), lead).costs.append(cost)
    return SeveralArrived(len(arrived), list(leads.values()))


def _arrivals(entrant: Entrant) -> int:
    """Count the seeds with which it arrived."""
    return sum(result.arrived for result in entrant.by_seed)


def _lead(entrants: list[Entrant], cost: str) -> Lead:
    """Find who is in the lead on one cost. A win or a tie has to be the same with every seed."""
    leaders = []
    for results in zip(*(each.by_seed for each in entrants), strict=True):
        spent = {each.method: getattr(each, cost) for each in results if each.arrived}
        leaders.append({name for name, amount in spent.items() if amount <= TIE * min(spent.values())})
    ever = [each for each in entrants if any(each.method in names for names in leaders)]
    if any(names != leaders[0] for names in leaders):
        return Lead("varies", ever, [])
    return Lead("won" if len(ever) == 1 else "tied", ever, [])


def words_for(entrants: list[Entrant], round_limit: int, events: Sequence[Event] = ()) -> str:
    """Say who won, and then what the reader should know before citing that."""
    seeds = max((len(each.by_seed) for each in entrants), default=1)
    conclusion = conclude(entrants, round_limit)
    sentences = [sentence_for(conclusion, seeds)]
    if isinstance(conclusion, SeveralArrived):
        sentences += _partial_arrivals(entrants, seeds)
    if aside := [each.label for each in entrants if each.stood_aside]:
        sentences.append(f"{_some(aside)} could not run here.")
    for each in entrants:
        if each.search_limit:
            sentences.append(f"For {each.label} the search stopped at {each.search_limit} allowed.")
    if unstable := [each.label for each in entrants if all(result.diverged for result in each.by_seed)]:
        sentences.append(f"{_some(unstable)} diverged at every setting that was tried.")
    if any("alpha" in (event.changes or {}) for event in events):
        sentences.append("An event sets the step size, so the search could choose it only until then.")
    return " ".join(sentences)


def _partial_arrivals(entrants: list[Entrant], seeds: int) -> list[str]:
    """Name those that are counted as arrived, but did not arrive with every seed."""
    labels_by_times: dict[int, list[str]] = {}
    for each in entrants:
        times = _arrivals(each)
        if 0 < times < seeds and not each.sends_points:
            labels_by_times.setdefault(times, []).append(each.label)
    return [
        f"{_some(labels)} arrived with only {times} of the {seeds} seeds."
        for times, labels in sorted(labels_by_times.items())
    ]


def sentence_for(conclusion: Conclusion, seeds: int) -> str:
    match conclusion:
        case NoneRan():
            return "No method that keeps its points has run."
        case NoneArrived(limit, closest):
            none = f"No method that keeps its points arrived within {limit:,} rounds"
            if not closest:
                return f"{none}."
            gap = brief(min(each.distance or 0 for each in closest))
            median = f" at the median of {seeds} seeds" if seeds > 1 else ""
            return f"{none}: {_names(closest)} came closest, {gap} away{median}."
        case OneArrived(entrant):
            times = _arrivals(entrant)
            often = f", with {times} of {seeds} seeds" if seeds > 1 else ""
            return f"Of the methods that keep their points, only {_names([entrant])} arrived{often}."
        case SeveralArrived(count, leads):
            clauses = [_lead_words(lead, seeds) for lead in leads]
            return f"Of the {count} that arrived and revealed no points, {'; '.join(clauses)}."


def _lead_words(lead: Lead, seeds: int) -> str:
    names = _names(lead.entrants)
    costs = joined([COST_WORDS[cost] for cost in lead.costs])
    if lead.result == "varies":
        each = "each " if len(lead.entrants) > 1 else ""
        return f"there is no winner on {costs}, where {names} {each}led or tied with some of the {seeds} seeds"
    always = f" with all {seeds} seeds" if seeds > 2 else " with both seeds" if seeds == 2 else ""
    return f"{names} {lead.result} on {costs}{always}"


def _names(entrants: list[Entrant]) -> str:
    return joined(
        [
            f"{each.label} (on its own network of {each.links:,} links)" if each.own_network else each.label
            for each in entrants
        ]
    )


def _some(labels: list[str]) -> str:
    if len(labels) <= MOST_NAMED + 1:
        return joined(labels)
    return joined([*labels[:MOST_NAMED], f"{len(labels) - MOST_NAMED} more"])
