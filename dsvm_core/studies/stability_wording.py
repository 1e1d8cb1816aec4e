"""All the words of the stability study. The frozen system never speaks for the run, which has its own outcome."""

from ..advice.verdict import Badge, badge_for
from ..base.wording import quoted
from ..methods import METHODS
from ..runs.experiment import variant_of
from ..runs.outcome import Outcome
from ..scenario import Scenario
from .stability import FrozenSystem, Spectrum

THE_RUN = {
    "converged": "converges",
    "converging": "has not arrived by its end",
    "stalled": "does not arrive",
    "diverged": "diverges",
}


def stability_badge(growth: float, outcome: Outcome | None) -> Badge:
    """Name the frozen system's stability where the run bears it out, and otherwise the run's own ending."""
    if growth > 0:
        badge = Badge("diverged", "Unstable")
    else:
        badge = Badge("converged", "Stable") if growth < 0 else Badge("stalled", "On the edge")
    return badge if outcome is None or outcome.status == badge.tone else badge_for(outcome)


def stability_conclusion(scenario: Scenario, system: FrozenSystem, spectrum: Spectrum, outcome: Outcome | None) -> str:
    """Say whether small errors fade in the frozen system, what that leaves out, and how the run itself ends."""
    growth = spectrum.growth_rate
    switches = scenario.switching != "fixed" and scenario.switch_rate > 0
    where = "at the optimum" + ", on the first network" * switches
    if system.frozen_at is not None:
        where = f"at t = {system.frozen_at:.3g}"
    if growth > 0:
        finding = "some errors grow: their eigenvalues lie right of zero"
    elif growth == 0:
        finding = "there are more zeros than parameters, so some error never fades"
    elif outcome is not None and outcome.diverged:
        finding = "no small error grows"
    else:
        theorem = " (Theorem 1)" if system.variant.plain else ""
        finding = (
            f"every small error fades: all eigenvalues lie left of zero, apart from one zero per parameter{theorem}"
        )
    sentences = [f"With M frozen {where}{_allowed_for(system)}, {finding}."]
    if outcome is not None and stability_badge(growth, None).tone != outcome.status:
        sentences.append(f"The run itself {THE_RUN[outcome.status]}.")
        if switches and (growth > 0) != outcome.diverged:
            sentences.append("Its network switches, so no frozen one decides that.")
    if not METHODS[scenario.method].is_papers:
        sentences.append("M is of the paper’s method, not the one now chosen.")
    if spectrum.of_class:
        sentences.append(f"M is for {quoted(spectrum.of_class)} against the rest, which is the least stable.")
    if scenario.events:
        sentences.append("M leaves out the run’s events.")
    if variant_of(scenario).delay and not system.variant.delay:
        sentences.append("M leaves out the delay.")
    if variant_of(scenario).messages != "exact":
        sentences.append("M takes the messages as exact.")
    return " ".join(sentences)


def _allowed_for(system: FrozenSystem) -> str:
    if system.variant.delay:
        return ", and with the delay"
    return "" if system.variant.scheme == "continuous" else ", and with the time steps"
