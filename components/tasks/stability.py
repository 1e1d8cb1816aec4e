"""Streams the stability study: the spectrum, the scan over α, and the conclusion."""

from typing import Annotated

from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.base.model import Model
from dsvm_core.base.wording import brief, quoted
from dsvm_core.data.dataset import Dataset
from dsvm_core.runs.frames import HORIZON
from dsvm_core.studies.stability import MAX_SIZE, freeze, outcome_of, scan_of, spectrum_of, stability_workload
from dsvm_core.studies.stability_wording import stability_badge, stability_conclusion

from .task import Steps, Task, meanwhile


class Options(Model):
    problem: int = Field(default=0, ge=0)  # which class against the rest, if there are many
    t: float = Field(default=0, ge=0, le=2 * HORIZON)  # which network
    x: Annotated[list[Annotated[float, Field(ge=-1e12, le=1e12)]], Field(max_length=MAX_SIZE)] | None = (
        None  # None: the optimum
    )


def _produce(scenario: Scenario, data: Dataset, options: Options) -> Steps:
    system = freeze(scenario, data, options.problem, options.t, options.x)
    spectrum = spectrum_of(system, scenario.alpha)
    yield {
        "kind": "spectrum",
        "now": [spectrum.exponents.real, spectrum.exponents.imag],
        "start": [spectrum.at_zero.real, spectrum.at_zero.imag],
        "zeros": spectrum.zeros,
        "growth": spectrum.growth_rate,
        "eulerLimit": spectrum.euler_limit,
        "log10Bound": spectrum.log10_bound,
    }
    scan = yield from meanwhile(scan_of(system, scenario.alpha), 0.3)
    yield {
        "kind": "scan",
        "alphas": scan.alphas,
        "growths": scan.growth_rates,
        "trail": [scan.trail.real, scan.trail.imag],
        "best": scan.best_alpha and {"alpha": scan.best_alpha, "growth": scan.best_growth_rate},
        "lost": scan.unstable_from,
    }
    outcome = yield from meanwhile(outcome_of(scenario, data), 0.8)
    where = "at the optimum, on the first network" if options.x is None else f"at t = {brief(options.t)}"
    which = quoted(data.classes[min(options.problem, data.problems - 1)]) if data.problems > 1 else ""
    yield {
        "kind": "conclusion",
        "badge": stability_badge(spectrum.growth_rate, outcome)._asdict(),
        "sentence": stability_conclusion(scenario, system, spectrum.growth_rate, outcome, where, which),
    }


TASK = Task(lambda scenario, data, _: stability_workload(scenario, data), _produce, Options)
