"""What a listener makes of one agent's messages."""

from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import Dataset
from dsvm_core.models.plane import plane_of
from dsvm_core.runs.problem import build_problem
from dsvm_core.runs.workload import Workload
from dsvm_core.studies.listener import overhear

from .task import Steps, Task, meanwhile, one_run

SEARCH_SECONDS = 5


class Options(Model):
    agent: int = Field(default=0, ge=0)


def _estimate(scenario: Scenario, data: Dataset, options: Options) -> Workload:
    run = one_run(scenario, data, options)
    return Workload(run.seconds + SEARCH_SECONDS, run.megabytes)


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    heard = yield from meanwhile(overhear(scenario, data, options.agent), 0.0)
    plane = plane_of(build_problem(scenario, data), scenario.plot_columns)
    yield {
        "kind": "overheard",
        "guesses": [plane.shadow(each, options.agent) for each in heard.guesses],
        "firstGuesses": [plane.shadow(each, options.agent) for each in heard.first_guesses],
        "sentence": heard.sentence,
    }


TASK = Task(_estimate, _produce, Options)
