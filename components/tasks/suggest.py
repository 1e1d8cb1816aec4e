"""Suggests settings."""

from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.advice.rival_tuning import suited_step
from dsvm_core.advice.suggestion import find_suggestion, fitting_components
from dsvm_core.advice.tuning import SEARCH_SECONDS
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.data.mapping import MapSettings
from dsvm_core.runs.workload import Workload, estimate

from .task import Steps, Task, meanwhile


class Options(Model):
    pca: bool = False  # whether to resort to PCA, or refuse, if there are too many features
    for_method: bool = False  # whether to change only the step size, and only if it does not suit the method
    kept: tuple[str, ...] = Field(default=(), max_length=100)  # the settings that must not change


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    changes = fitting_components(data, scenario.part(MapSettings)) if options.pca else {}
    run = estimate(scenario.replace(**changes, duration=2, link_strength=50), data)
    return Workload(min(4 * run.seconds, SEARCH_SECONDS + run.seconds / 3), run.megabytes)


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    if options.for_method:
        changes, _ = yield from meanwhile(suited_step(scenario, data), 0.0)
    else:
        changes = yield from meanwhile(find_suggestion(scenario, data, options.kept), 0.0)
    yield {"changes": changes}


TASK = Task(_estimate, _produce, Options)
