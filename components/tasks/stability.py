"""Streams the stability study: the spectrum, the scan over α, and the conclusion."""

from typing import Annotated

from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.base.model import Model
from dsvm_core.data.dataset import MAX_CLASSES, Dataset
from dsvm_core.runs.frames import HORIZON
from dsvm_core.runs.rates import measured_rate
from dsvm_core.studies.stability import MAX_SIZE, freeze, outcome_of, scan_of, spectrum_of, stability_workload
from dsvm_core.studies.stability_wording import stability_badge, stability_conclusion

from .task import Steps, Task, meanwhile
from .wire import packed

Number = Annotated[float, Field(ge=-1e12, le=1e12)]


class Options(Model):
    t: float = Field(default=0, ge=0, le=2 * HORIZON)  # which network
    # The agents' state in each two-class problem, or None for the optimum.
    x: list[Annotated[list[Number], Field(max_length=MAX_SIZE)]] | None = Field(default=None, max_length=MAX_CLASSES)


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    system = freeze(scenario, data, options.t, options.x)
    spectrum = spectrum_of(system, scenario.alpha)
    yield packed(spectrum)
    yield packed((yield from meanwhile(scan_of(system, scenario.alpha), 0.3)))
    outcome = yield from meanwhile(outcome_of(scenario, data), 0.8)
    badge = stability_badge(spectrum.growth_rate, outcome)
    yield {
        "tone": badge.tone,
        "badge": badge.words,
        "sentence": stability_conclusion(scenario, system, spectrum, outcome),
        "rate": outcome and measured_rate(outcome.times[: outcome.own_frames], outcome.distance[: outcome.own_frames]),
    }


TASK = Task(lambda scenario, data, _: stability_workload(scenario, data), _produce, Options)
