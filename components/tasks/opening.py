"""The run that the page opens with. It is the same for everyone, so it is served as a file and needs no job."""

from dsvm_core import Scenario
from dsvm_core.runs.problem import load_data

from .run import TASK
from .wire import encode


def whole_run(scenario: Scenario) -> bytes:
    """Return all the packets of a small run."""
    steps = TASK.produce(scenario, load_data(scenario), TASK.options())
    return b"".join(encode(step) for step in steps if isinstance(step, dict))
