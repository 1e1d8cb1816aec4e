"""The sweep, for a script or a notebook."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..base.arguments import count_of, instance_of, one_of
from ..base.cores import MAX_WORKERS, results_of
from ..base.wording import counted
from ..figures.style import Look, as_figure
from ..figures.sweep import SweepDrawing
from ..runs.problem import load_data
from ..scenario import Scenario
from ..studies.seeds import MAX_SEEDS, by_item
from ..studies.sweep import Cell, Plan, cell_from, check_any_ran, parts_of, plan_for, unused_in_sweep
from ..studies.sweep_wording import MEASURES, conclusion_of, table_of, usual_measure

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, repr=False)
class Sweep:
    """A finished sweep. measure is the field of a cell that its conclusion and figure go by."""

    cells: list[Cell]
    measure: str
    _plan: Plan = field(repr=False)

    @property
    def conclusion(self) -> str:
        """The best value or the slope, whether the seeds agree, and how the cells ended."""
        return conclusion_of(self._plan, self.cells, self.measure)

    def __repr__(self) -> str:
        return f"<Sweep of {counted(len(self.cells), 'cell')}. {self.conclusion}>"

    def to_csv(self) -> str:
        """Return the table, with a row for each cell."""
        return table_of(self._plan, self.cells)

    def figure(self, measure: str | None = None) -> "Figure":
        """Return a Plotly figure of the sweep's measure, or of another: bars, named lines or a heat map."""
        measure = self.measure if measure is None else one_of("measure", measure, MEASURES)
        return as_figure(SweepDrawing(self._plan, self.cells, measure, Look()).chart())


def sweep(
    scenario: Scenario,
    values: Mapping[str, Iterable[Any]],
    seeds: int = 1,
    measure: str | None = None,
    finish: str = "arrival",
    workers: int = 1,
) -> Sweep:
    """Run a scenario at every value of one setting, or on a grid of two.

    Parameters
    ----------
    scenario : Scenario
        It gives all the other settings.
    values : dict
        One or two settings of any kind, each with a list of values.
    seeds : int
        How often to run each cell, with the scenario's seed and the next ones.
    measure : {"converged_at", "agreed_at", "distance", "accuracy"}, optional
        What the conclusion and the figure go by. It is accuracy if only the classifier is varied, and else the first.
    finish : {"arrival", "duration"}
        Whether each cell runs to its own ending, or for the scenario's duration.
    workers : int
        How many processes share the work. The result is the same for any number.

    Returns
    -------
    Sweep
        It has ``cells``, ``conclusion``, ``to_csv()`` and ``figure()``.

    Examples
    --------
    >>> study = sweep(Scenario(switching="fixed", alpha=1), {"topology": ["star", "complete"]})
    >>> [cell.status for cell in study.cells]
    ['converged', 'converged']
    """
    instance_of("scenario", scenario, Scenario)
    plan = plan_for(scenario, values, count_of("seeds", seeds, MAX_SEEDS), finish)
    measure = usual_measure(plan) if measure is None else one_of("measure", measure, MEASURES)
    workers = count_of("workers", workers, MAX_WORKERS)
    for sentence in unused_in_sweep(plan):
        warnings.warn(sentence, stacklevel=2)
    results = results_of(parts_of(plan, load_data(scenario)), workers)
    cells = [cell_from(each) for each in by_item(results, plan.seeds)]
    check_any_ran(cells)
    return Sweep(cells, measure, plan)
