"""Looks for a remedy, after the run that needs one has been shown."""

from dsvm_core import Scenario
from dsvm_core.advice.remedies import Trouble, find_remedy
from dsvm_core.data.dataset import Dataset
from dsvm_core.runs.workload import Workload

from .task import Steps, Task, meanwhile, one_run

LEAST_SECONDS = 1  # which keeps it out of the light lane, where first frames are made


def _estimate(scenario: Scenario, data: Dataset, trouble: Trouble) -> Workload:
    run = one_run(scenario, data, trouble)
    return Workload(max(LEAST_SECONDS, run.seconds), run.megabytes)


def _produce(scenario: Scenario, data: Dataset, trouble: Trouble) -> Steps:
    remedy = yield from meanwhile(find_remedy(scenario, data, trouble), 0.0)
    yield {"offer": vars(remedy) if remedy else None}


TASK = Task(_estimate, _produce, Trouble)
