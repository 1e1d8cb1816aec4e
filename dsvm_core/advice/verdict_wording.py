"""All the words of a verdict."""

from collections.abc import Sequence

from ..base.wording import brief, counted, joined, numbered
from ..methods import METHODS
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
HARMS = {"unsettles": "made them unstable", "misleads": "put them off course", "slows": "held them back"}
MOST_EVENTS_NAMED = 2
LEAST_GAP_SHOWN = 1e-6
MOST_AGENTS_NAMED = 4


def sentence_for(finding: found.Finding, exact: bool = True) -> str:
    """Word a finding: the outcome, then its reasons after a colon, then a sentence for each note.

    >>> sentence_for(found.Finding(found.LevelledOff(0.3), reasons=(found.Split(),)))[:74]
    'The agents stop getting closer, about 0.3 from the optimum: the network is'
    """
    first = outcome_words(finding.outcome)
    if isinstance(finding.outcome, found.Arrived) and not exact:
        first = f"{_who(finding.outcome)} reached the optimum"
    if finding.reasons:
        first = f"{first}: {'; '.join(reason_words(reason, finding.site_names) for reason in finding.reasons)}"
    return " ".join([f"{first}.", *(note_sentence(note, finding.site_names) for note in finding.notes)])


def outcome_words(outcome: found.Outcome) -> str:
    """Say how the run ended. The last full stop is left off, since reasons may follow."""
    match outcome:
        case found.Arrived():
            return _arrival_words(outcome)
        case found.WillArrive(gap, at):
            return (
                f"The agents are still {brief(gap)} from the optimum. Left to run, they arrive at about t = {brief(at)}"
            )
        case found.WillComeBack(at):
            return (
                f"The agents end at the optimum, but left to run they move off. They are back at about t = {brief(at)}"
            )
        case found.WillNotStay():
            return "The agents end at the optimum, but the least disturbance would grow and drive them off"
        case found.FlewApart(at):
            return f"The agents flew apart, so the run stopped at t = {brief(at)}"
        case found.WillFlyApart(gap):
            return f"The agents end {brief(gap)} from the optimum, and left to run they fly apart"
        case found.Swinging(gap):
            return f"The agents end {brief(gap)} from the optimum, and swing to and fro instead of settling"
        case found.LevelledOff(gap):
            return f"The agents stop getting closer, about {brief(gap)} from the optimum"
        case found.WillLevelOff(gap, later_gap):
            return (
                f"The agents end {brief(gap)} from the optimum, and left to run they stay about {brief(later_gap)} away"
            )
        case found.Unfinished(gap, disagree, later):
            if later is None:
                return _still_short(gap, disagree)
            at, later_gap = later
            return f"{_still_short(gap, disagree)}, and at t = {brief(at)} would be {brief(later_gap)} away"
        case found.OutOfWork(at, gap, disagree):
            return f"The budget of work ran out at t = {brief(at)}. {_still_short(gap, disagree)}"
        case found.OutOfWorkBeforeEvent(at):
            return f"The budget of work ran out at t = {brief(at)}, before the last event"


def _arrival_words(arrived: found.Arrived) -> str:
    at = brief(arrived.at)
    within = brief(max(arrived.gap, LEAST_GAP_SHOWN))
    ends = "ends" if arrived.agents == 1 else "end"
    return f"{_who(arrived)} reached the optimum at t = {at}, and {ends} within {within} of it"


def _who(arrived: found.Arrived) -> str:
    if arrived.agents == 1:
        return "The one agent who remains" if arrived.some_are_gone else "The one agent"
    who = "Both agents" if arrived.agents == 2 else f"All {arrived.agents} agents"
    return f"{who} who remain" if arrived.some_are_gone else who


def _still_short(gap: float, disagree: bool) -> str:
    if disagree:
        return f"The agents still disagree, {brief(gap)} from the optimum"
    return f"The agents still have not arrived, {brief(gap)} from the optimum"


def reason_words(reason: found.Reason, names: Sequence[str] = ()) -> str:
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
            return f"{_agents(agents, names)} crashed, and the others still remember {whose} data"
        case found.CutBias(still_cut):
            if still_cut:
                return "a cut link unbalances the network, which biases them"
            return "the cut unbalanced the network for a while, and left a bias"
        case found.EventCause(events, harm):
            titles = [event.title_with(names) for event in events[:MOST_EVENTS_NAMED]]
            if more := len(events) - len(titles):
                titles.append(counted(more, "more event"))
            return f"{joined(titles)} {HARMS[harm]}"


def note_sentence(note: found.Note, names: Sequence[str] = ()) -> str:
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
        case found.EulerLimit(period, network_is_fixed):
            limit = brief(period)
            if network_is_fixed:
                return f"Near the optimum, forward Euler is stable here for T below {limit}."
            return f"On a typical one of these networks, held fixed, forward Euler is stable for T below {limit}."


def _agents(agents: tuple[int, ...], names: Sequence[str]) -> str:
    """Name a few agents by their numbers from 1, or count many."""
    if len(agents) > MOST_AGENTS_NAMED:
        return f"{len(agents)} agents"
    numbers = joined([numbered(agent, names) for agent in agents])
    return f"agent {numbers}" if len(agents) == 1 else f"agents {numbers}"
