"""Who won a race, as a value and as a sentence. Methods that pass raw points on do not compete."""

from dataclasses import dataclass

from ..base.wording import brief, joined
from ..methods import METHODS
from .race import Entrant

COSTS = {"numbers_sent": "numbers sent", "rounds": "rounds", "computation": "computation"}


@dataclass(frozen=True)
class NoneRan:
    pass


@dataclass(frozen=True)
class NoneArrived:
    round_limit: int
    closest: Entrant | None  # of those that did not diverge


@dataclass(frozen=True)
class OneArrived:
    entrant: Entrant


@dataclass(frozen=True)
class Lead:
    entrants: list[Entrant]  # several, if they tied
    costs: list[str]  # on which they did best


@dataclass(frozen=True)
class SeveralArrived:
    count: int
    leads: list[Lead]


Conclusion = NoneRan | NoneArrived | OneArrived | SeveralArrived


def conclude(entrants: list[Entrant], round_limit: int) -> Conclusion:
    ran = [each for each in entrants if not each.stood_aside and not METHODS[each.method].sends_points]
    if not ran:
        return NoneRan()
    arrived = [each for each in ran if each.arrived]
    if not arrived:
        steady = [each for each in ran if not each.diverged]
        return NoneArrived(round_limit, min(steady, key=lambda each: each.distance or 0, default=None))
    if len(arrived) == 1:
        return OneArrived(arrived[0])
    leads: dict[tuple[str, ...], Lead] = {}
    for cost in COSTS:
        least = min(getattr(each, cost) for each in arrived)
        best = [each for each in arrived if getattr(each, cost) == least]
        leads.setdefault(tuple(each.method for each in best), Lead(best, [])).costs.append(cost)
    return SeveralArrived(len(arrived), list(leads.values()))


def sentence_for(conclusion: Conclusion) -> str:
    match conclusion:
        case NoneRan():
            return "No method that keeps its points has run."
        case NoneArrived(limit, closest):
            if closest is None:
                return f"No method that keeps its points arrived within {limit:,} rounds."
            return (
                f"No method that keeps its points arrived within {limit:,} rounds: "
                f"{_name(closest)} came closest, {brief(closest.distance or 0)} away."
            )
        case OneArrived(entrant):
            return f"Of the methods that keep their points, only {_name(entrant)} arrived."
        case SeveralArrived(count, leads):
            return f"Of the {count} that arrived and kept their points, {'; '.join(map(_lead_words, leads))}."


def _lead_words(lead: Lead) -> str:
    names = joined([_name(entrant) for entrant in lead.entrants])
    costs = joined([COSTS[cost] for cost in lead.costs])
    return f"{names} won on {costs}" if len(lead.entrants) == 1 else f"{names} tied on {costs}"


def _name(entrant: Entrant) -> str:
    label = METHODS[entrant.method].label
    return f"{label} (on its own network of {entrant.links:,} links)" if entrant.own_network else label
