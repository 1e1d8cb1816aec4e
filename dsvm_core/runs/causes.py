"""Why a run fell short. A setting is blamed only if the same run without it does far better."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.work import Work
from ..networks.structure import is_strongly_connected
from .experiment import Experiment
from .lookout import Ending, Lookout
from .trials import Changes, try_out

CHECK_SECONDS = 0.5
FAR_BETTER = 0.3  # of the distance


@dataclass(frozen=True)
class Suspect:
    is_there: Callable[[Experiment], bool]
    without: Changes
    reason: str
    unsettles: bool = False  # whether it makes agents swing; the others hold them back


SUSPECTS = {
    "tracker": Suspect(
        lambda run: run.method.has_tracker and run.scenario.tracker_start == "zero",
        {"tracker_start": "gradient"},
        "with y(0) = 0 they head for a wrong classifier",
    ),
    "balance": Suspect(
        lambda run: run.method.needs_balance and not run.network.balanced and not run.scenario.balance,
        {"balance": True},
        "the network is unbalanced, so they head for a biased classifier",
    ),
    "scales": Suspect(
        lambda run: run.data.measured and not run.scenario.standardise,
        {"standardise": True},
        "the columns are not standardised, which slows them down",
    ),
    "levels": Suspect(
        lambda run: run.variant.messages == "log",
        {"messages": "exact"},
        "their coarse messages hide what differences are left",
    ),
    "clipping": Suspect(
        lambda run: run.variant.messages == "clip",
        {"messages": "exact"},
        "their clipped messages hide what differences are left",
    ),
    "delay": Suspect(lambda run: run.variant.delay > 0, {"delay": 0.0}, "their news is too old", unsettles=True),
    "sampling": Suspect(
        lambda run: run.variant.scheme != "continuous",
        {"scheme": "continuous"},
        "the sampling period is too long, so each step overshoots",
        unsettles=True,
    ),
}


def find_cause(experiment: Experiment, ending: Ending, lookout: Lookout, end: float) -> Work[tuple[str | None, str]]:
    """The suspect's name, if it is one of them, and the reason in words, if any was found. end is the run's own."""
    diverged = ending in ("swinging", "flew apart")
    if ending == "levelled" and (fault := _missing_links(experiment)):
        return None, fault
    moment = lookout.times[-1] if diverged else end
    for name, suspect in SUSPECTS.items():
        if not suspect.is_there(experiment) or (diverged and not suspect.unsettles):
            continue
        if suspect.unsettles and ending == "unfinished":
            continue
        scenario = experiment.scenario.replace(**suspect.without, finish="arrival")
        trial = yield from try_out(scenario, experiment.data, CHECK_SECONDS, patient=True)
        if trial is None or trial.diverged:
            continue
        if _near(moment, trial.times, trial.distance) < FAR_BETTER * _near(moment, lookout.times, lookout.distance):
            return name, suspect.reason
    if ending != "levelled":
        return None, ""
    if experiment.method.needs_balance and not experiment.network.balanced and experiment.scenario.balance:
        return None, "a link with no way back in its own network cannot be balanced, so their classifier is biased"
    return None, experiment.method.shortfall


def _near(moment: float, times: np.ndarray, distance: np.ndarray) -> float:
    """The mean distance just before a moment. A run that ended sooner counts as staying where it was."""
    return float(np.interp(np.linspace(0.9, 1, 20) * moment, times, distance).mean())


def _missing_links(experiment: Experiment) -> str:
    if (groups := experiment.network.groups) > 1:
        return f"the network is in {groups} separate groups, so each learns its own classifier"
    last = experiment.stages[-1]
    cut_off = last.situation.live_cuts and not is_strongly_connected(
        last.situation.rewired(experiment.network.union)[np.ix_(last.present, last.present)]
    )
    if cut_off or not experiment.network.strongly_connected:
        return "some agents are never heard by the others, so the result is biased"
    return ""
