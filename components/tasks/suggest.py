"""Suggests settings."""

from dsvm_core import Scenario
from dsvm_core.advice.suggestion import find_suggestion, fitting_components
from dsvm_core.advice.tuning import SEARCH_SECONDS
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.data.mapping import MapSettings
from dsvm_core.runs.workload import Workload, estimate

from .task import Steps, Task, meanwhile


class Options(Model):
    pca: bool = False  # whether to resort to PCA, or refuse, if there are too many features


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    changes = fitting_components(data, scenario.part(MapSettings)) if options.pca else {}
    run = estimate(scenario.replace(**changes, duration=2, link_strength=50), data)
    return Workload(min(4 * run.seconds, SEARCH_SECONDS + run.seconds / 3), run.megabytes)


def _produce(scenario: Scenario, data: Dataset, _: Options) -> Steps:
    yield {"changes": (yield from meanwhile(find_suggestion(scenario, data), 0.0))}


TASK = Task(_estimate, _produce, Options)
