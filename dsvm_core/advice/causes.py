"""Why a run fell short. A setting is blamed only if the same run without it does far better."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.work import Work
from ..networks.structure import group_count, is_strongly_connected
from ..runs.convergence import ConvergenceMonitor, Ending
from ..runs.experiment import Experiment
from . import findings as found
from .trials import Changes, try_out

CHECK_SECONDS = 0.5
FAR_BETTER = 0.3  # of the distance


@dataclass(frozen=True)
class Cause:
    """A setting that can keep a run from the optimum. verdict_wording.py has the words for it."""

    is_there: Callable[[Experiment], bool]
    without: Changes  # the changes that remove it
    unsettles: bool = False  # whether it makes agents swing; the others hold them back


CAUSES = {
    "tracker": Cause(
        lambda run: run.starts_biased,
        {"tracker_start": "gradient"},
    ),
    "balance": Cause(
        lambda run: run.method.needs_balance and not run.network.balanced and not run.scenario.balance,
        {"balance": True},
    ),
    "scales": Cause(
        lambda run: run.data.measured and not run.scenario.standardise,
        {"standardise": True},
    ),
    "levels": Cause(
        lambda run: run.variant.messages == "log",
        {"messages": "exact"},
    ),
    "clipping": Cause(
        lambda run: run.variant.messages == "clip",
        {"messages": "exact"},
    ),
    "delay": Cause(lambda run: run.variant.delay > 0, {"delay": 0.0}, unsettles=True),
    "sampling": Cause(
        lambda run: run.variant.scheme != "continuous",
        {"scheme": "continuous"},
        unsettles=True,
    ),
}


def find_cause(
    experiment: Experiment, ending: Ending, monitor: ConvergenceMonitor, end: float
) -> Work[found.Reason | None]:
    """Find the fault of the network, the setting or the method that explains the ending. end is the run's last time."""
    if ending == "levelled" and (fault := _missing_links(experiment)):
        return fault
    diverged = ending in ("swinging", "flew apart")
    moment = monitor.times[-1] if diverged else end
    for name, cause in CAUSES.items():
        can_explain = ending != "unfinished" if cause.unsettles else not diverged
        if not (can_explain and cause.is_there(experiment)):
            continue
        scenario = experiment.scenario.replace(**cause.without, finish="arrival")
        trial = yield from try_out(scenario, experiment.data, CHECK_SECONDS, patient=True)
        if trial is None or trial.diverged:
            continue
        if _near(moment, trial.times, trial.distance) < FAR_BETTER * _near(moment, monitor.times, monitor.distance):
            return found.SettingCause(name)
    if ending != "levelled":
        return None
    if experiment.method.needs_balance and not experiment.network.balanced and experiment.scenario.balance:
        return found.CannotBalance()
    return found.MethodShortfall(experiment.scenario.method) if experiment.method.shortfall else None


def _near(moment: float, times: np.ndarray, distance: np.ndarray) -> float:
    """Return the mean distance just before a moment. A run that ended sooner counts as staying where it was."""
    return float(np.interp(np.linspace(0.9, 1, 20) * moment, times, distance).mean())


def _missing_links(experiment: Experiment) -> found.Reason | None:
    """Return the fault, if some agent cannot reach some other."""
    if (groups := experiment.network.groups) > 1:
        return found.SeparateGroups(groups)
    last = experiment.stages[-1]
    if last.situation.live_cuts:
        left = last.situation.rewired(experiment.network.union)[np.ix_(last.present, last.present)]
        if (groups := group_count(left)) > 1:
            return found.SeparateGroups(groups)
        if not is_strongly_connected(left):
            return found.NeverHeard()
    return None if experiment.network.strongly_connected else found.NeverHeard()
