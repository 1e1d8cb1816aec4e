"""All the words of a verdict."""

import math
from collections.abc import Sequence

from ..base.wording import brief, brief_above, counted, joined, numbered
from ..events.event import Event
from ..methods import METHODS
from ..runs.outcome import DIVERGENT, Ending, Outcome
from ..runs.rates import CLOSE
from . import findings as found
from .unused import setting_words

SETTING_REASONS = {
    "tracker": "with y(0) = 0 they head for a wrong classifier",
    "balance": "the network is unbalanced, so they head for a biased classifier",
    "scales": "the columns are not standardised, which slows them down",
    "levels": "their coarse messages hide what differences are left",
    "clipping": "their clipped messages hide what differences are left",
    "delay": "their news is too old",
    "sampling": "the sampling period is too long, so each step overshoots",
    "gain": "the gain does not suit this problem",
    "switching": "this method needs a fixed network",
    "step": "the step size α is too large",
}
STATUS_BADGES = {"converged": "Converges", "converging": "Not there yet", "stalled": "Stalls", "diverged": "Diverges"}
CAVEAT_BADGES = {
    "leak": "Too good?",
    "amount": "Check the label",
    "sites": "Check the files",
    "agents": "Check the agents",
    "lost rows": "Many rows lost",
    "too few": "Too few rows",
    "useless": "Of little use",
    "misses": "Misses a class",
}
MOST_EVENTS_NAMED = 2
LEAST_GAP_SHOWN = 1e-6
MOST_AGENTS_NAMED = 4


def badge_words(outcome: Outcome) -> str:
    """Name an outcome in a word or two."""
    is_slow = outcome.status == "stalled" and outcome.ending != "levelled"
    return "Too slow" if is_slow else STATUS_BADGES[outcome.status]


def sentence_for(finding: found.Finding, exact: bool = True) -> str:
    """Word a finding: the outcome, then its reasons after a colon, then a sentence for each note."""
    first = outcome_words(finding.outcome)
    if finding.outcome.status == "converged" and not exact:
        first = f"{_who(finding.outcome)} reached the optimum at t\u00a0=\u00a0{brief(finding.outcome.arrived_at or 0)}"
    if finding.reasons:
        is_one_left = finding.outcome.present.sum() == 1
        reasons = (reason_words(reason, finding.agent_names, is_one_left) for reason in finding.reasons)
        first = f"{first}: {'; '.join(reasons)}"
    return " ".join([f"{first}.", *(note_sentence(note, finding.agent_names) for note in finding.notes)])


def outcome_words(outcome: Outcome) -> str:
    """Say how the run ended. The last full stop is left off, since reasons may follow."""
    if outcome.ending == "arrived":
        return _arrival_words(outcome)
    if outcome.ending == "unfinished":
        return _unfinished_words(outcome)
    ran_on = outcome.times[-1] > outcome.end
    they_end = f"The agents end {brief(outcome.final_distance)} from the optimum"
    if outcome.present.sum() == 1 and outcome.ending in ("levelled", "running away"):
        fate = "stops getting closer" if outcome.ending == "levelled" else "drifts ever further away"
        return f"{_who(outcome)} ends {brief(outcome.final_distance)} from the optimum, and {fate}"
    if outcome.ending == "levelled":
        if ran_on and not math.isclose(outcome.final_distance, outcome.usual_distance, rel_tol=0.2):
            return f"{they_end}, and left to run they stay about {brief(outcome.usual_distance)} away"
        if math.isclose(outcome.distance.min(), outcome.distance.max(), rel_tol=1e-3) and not outcome.last_event:
            return f"The agents never get closer, and stay {brief(outcome.usual_distance)} from the optimum"
        return f"The agents stop getting closer, about {brief(outcome.usual_distance)} from the optimum"
    if outcome.ending == "flew apart" and not ran_on:
        return f"The agents flew apart, so the run stopped at t = {brief(outcome.end)}"
    if outcome.ending == "running away":
        return f"{they_end}, and some drift ever further away"
    if outcome.final_distance <= CLOSE:
        return "The agents end at the optimum, but the least disturbance would grow and drive them off"
    if outcome.ending == "flew apart":
        return f"{they_end}, and left to run they fly apart"
    return f"{they_end}, and swing to and fro instead of settling"


def _arrival_words(outcome: Outcome) -> str:
    """Say when the agents arrive: within the run, or after its end."""
    at = brief(outcome.arrived_at or 0)
    distance = outcome.final_distance
    if outcome.status == "converged":
        ends = "ends" if outcome.present.sum() == 1 else "end"
        within = brief(max(distance, LEAST_GAP_SHOWN))
        return f"{_who(outcome)} reached the optimum at t = {at}, and {ends} within {within} of it"
    if distance <= CLOSE:
        return f"The agents end at the optimum, but left to run they move off. They are back at about t = {at}"
    away = brief_above(distance, CLOSE)
    at = brief_above(outcome.arrived_at or 0, outcome.end)
    return f"The agents are still {away} from the optimum. Left to run, they arrive at about t = {at}"


def _who(outcome: Outcome) -> str:
    """Name the agents who are there at the end."""
    count = int(outcome.present.sum())
    some_are_gone = not outcome.present.all()
    if count == 1:
        return "The one agent who remains" if some_are_gone else "The one agent"
    who = "Both agents" if count == 2 else f"All {count} agents"
    return f"{who} who remain" if some_are_gone else who


def _unfinished_words(outcome: Outcome) -> str:
    """Say how far an unfinished run got, and why it went no further."""
    out_of_work = f"The budget of work ran out at t = {brief(outcome.end)}"
    if outcome.missed_last_event:
        return f"{out_of_work}, before the last event"
    state = "disagree" if outcome.agents_disagree else "have not arrived"
    still = f"The agents still {state}, {brief(outcome.final_distance)} from the optimum"
    if outcome.open_ended and outcome.stopped_early:
        return f"Stopped at t = {brief(outcome.end)}, since at this pace the budget of work would run out. {still}"
    if outcome.open_ended:
        return f"{out_of_work}. {still}"
    if outcome.times[-1] > 1.2 * outcome.end:
        return f"{still}, and at t = {brief(outcome.times[-1])} would be {brief(outcome.distance[-1])} away"
    return still


def reason_words(reason: found.Reason, names: Sequence[str] = (), is_one_left: bool = False) -> str:
    """Say why the run fell short, as a clause."""
    match reason:
        case found.SettingCause(name):
            return SETTING_REASONS[name]
        case found.SeparateGroups(count, by_cuts):
            state = "cut into" if by_cuts else "in"
            return f"the network is {state} {count} separate groups, so each learns its own classifier"
        case found.NeverHeard(by_cuts):
            fault = "some agents are never heard by the others, so the result is biased"
            return f"after the cut {fault}" if by_cuts else fault
        case found.CannotBalance():
            return "a link with no way back in its own network cannot be balanced, so their classifier is biased"
        case found.MethodShortfall(method):
            return METHODS[method].shortfall
        case found.Split():
            return "the network is split, so each side settles on its own classifier"
        case found.Crashed(agents):
            whose = "its" if len(agents) == 1 else "their"
            remember = "the one that is left still remembers" if is_one_left else "the others still remember"
            return f"{_agents(agents, names)} crashed, and {remember} {whose} data"
        case found.CutBias(still_cut):
            if still_cut:
                return "a cut link unbalances the network, which biases them"
            return "the cut unbalanced the network for a while, and left a bias"
        case found.EventCause(events, ending):
            return f"{_titles(events, names)} {_harm_words(ending)}"
        case found.UnstableWithout():
            return "without that, they would be unstable at this step size"
        case found.HarmUnderTracking(events):
            return f"even with a tracker, {_titles(events, names)} would put them off course"


def _titles(events: Sequence[Event], names: Sequence[str]) -> str:
    """Name a few events, and count the rest."""
    titles = [event.title_with(names) for event in events[:MOST_EVENTS_NAMED]]
    if more := len(events) - len(titles):
        titles.append(counted(more, "more event"))
    return joined(titles)


def _harm_words(ending: Ending) -> str:
    """Say what events did to the agents of a run with this ending."""
    if ending in ("levelled", "running away"):
        return "put them off course"
    return "made them unstable" if ending in DIVERGENT else "held them back"


def note_sentence(note: found.Note, names: Sequence[str] = ()) -> str:
    """Word a note as a sentence."""
    match note:
        case found.OtherOptimum(absent, flipped):
            changes = []
            if absent:
                changes.append(f"leaves out the data of {_agents(absent, names)}")
            if flipped:
                changes.append(f"takes the flipped labels of {_agents(flipped, names)} for true")
            return f"That optimum {', and '.join(changes)}."
        case found.OtherNetwork(sentence):
            return sentence
        case found.IgnoredSettings(names):
            return f"This method ignores {joined([setting_words(name) for name in names])}."
        case found.EulerLimit(period, network_is_fixed, arrival_may_not_last):
            limit = brief(period)
            if network_is_fixed:
                return f"Near the optimum, forward Euler is stable here for T below {limit}."
            typical = f"On a typical one of these networks, held fixed, forward Euler is stable for T below {limit}."
            warning = "Some are unstable at this T, so several of those in a row could throw the agents off again."
            return f"{typical} {warning}" if arrival_may_not_last else typical


def _agents(agents: tuple[int, ...], names: Sequence[str]) -> str:
    """Name a few agents by their numbers from 1, or count many."""
    if len(agents) > MOST_AGENTS_NAMED:
        return f"{len(agents)} agents"
    numbers = joined([numbered(agent, names) for agent in agents])
    return f"agent {numbers}" if len(agents) == 1 else f"agents {numbers}"
