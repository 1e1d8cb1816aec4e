"""The kinds of background job. Each turns a scenario into a stream of packets for the page."""

from typing import Any, Self

from pydantic import field_validator, model_validator

from dsvm_core import Scenario
from dsvm_core.base.model import Model

from . import compare, figure, listen, remedy, run, stability, suggest, sweep, why
from .task import Study, Task

TASKS: dict[str, Task | Study] = {
    "run": run.TASK,
    "remedy": remedy.TASK,
    "suggest": suggest.TASK,
    "stability": stability.TASK,
    "compare": compare.TASK,
    "sweep": sweep.TASK,
    "figure": figure.TASK,
    "listen": listen.TASK,
    "why": why.CHARTS,
    "gradients": why.GRADIENTS,
}


class Request(Model):
    task: str
    scenario: Scenario
    options: dict[str, Any] = {}  # noqa: RUF012  # pydantic copies it

    @field_validator("scenario", mode="before")
    @classmethod
    def _only_what_is_used(cls, values: object) -> Scenario:
        """Drop a drawing, painting or file that the page keeps but does not use, so that it cannot change the job's
        name.
        """
        scenario = values if isinstance(values, Scenario) else Scenario.parse(values)
        if scenario.file and scenario.file.content is not None:
            raise ValueError("Upload the file first, and name it by its sha256.")
        unused = {"drawing": None} if scenario.topology != "drawn" else {}
        unused |= {"file": None} if scenario.dataset != "file" else {}
        return scenario.model_copy(update=unused | ({"painted": ()} if scenario.dataset != "painted" else {}))

    @model_validator(mode="after")
    def _check_task(self) -> Self:
        if self.task not in TASKS:
            raise ValueError(f"The task must be one of {', '.join(TASKS)}.")
        self.task_options()
        return self

    def task_options(self) -> Model:
        return TASKS[self.task].options.parse(self.options)
