"""The stability study, for a script or a notebook."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..base.arguments import instance_of, one_of
from ..base.work import to_the_end
from ..figures.stability import rates_chart, spectrum_chart
from ..figures.style import Look, as_figure
from ..runs.problem import load_data
from ..scenario import Scenario
from ..studies.stability import Scan, Spectrum, freeze, outcome_of, scan_of, spectrum_of
from ..studies.stability_wording import stability_conclusion

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

CHARTS = {"spectrum": spectrum_chart, "rates": rates_chart}


@dataclass(frozen=True, repr=False)
class Stability:
    """What the paper's matrix M says of a scenario, at the optimum and on its first network."""

    conclusion: str
    _spectrum: Spectrum
    _scan: Scan

    @property
    def eigenvalues(self) -> np.ndarray:
        """The 2nm eigenvalues of M, from the largest real part down."""
        return self._spectrum.eigenvalues

    @property
    def growth_rate(self) -> float:
        """The rate at which the worst small error grows, with any delay or time steps. It is negative if all fade."""
        return self._spectrum.growth_rate

    @property
    def best_alpha(self) -> float | None:
        """The α at which errors fade fastest, or None if none is stable."""
        return self._scan.best_alpha

    @property
    def unstable_from(self) -> float | None:
        """The least α at which some error grows, or None if there is none up to 10,000."""
        return self._scan.unstable_from

    def __repr__(self) -> str:
        return f"<Stability. {self.conclusion}>"

    def figure(self, chart: str | None = None) -> "Figure":
        """Return a Plotly figure of the "spectrum", of the "rates" against α, or of both."""
        names = CHARTS if chart is None else [one_of("chart", chart, CHARTS)]
        return as_figure(*(CHARTS[name](self._spectrum, self._scan, Look()) for name in names))


def stability(scenario: Scenario) -> Stability:
    """Find whether small errors grow or fade near the optimum, and how that depends on the step size.

    Parameters
    ----------
    scenario : Scenario
        Its first network is held fixed. With more than two classes, the least stable against the rest is taken.

    Returns
    -------
    Stability
        It has ``eigenvalues``, ``growth_rate``, ``best_alpha``, ``unstable_from``, ``conclusion`` and ``figure()``.

    Examples
    --------
    >>> round(stability(Scenario(topology="ring", switching="fixed")).unstable_from, 2)
    2.75
    """
    instance_of("scenario", scenario, Scenario)
    data = load_data(scenario)
    system = freeze(scenario, data)
    spectrum = spectrum_of(system, scenario.alpha)
    outcome = to_the_end(outcome_of(scenario, data))
    conclusion = stability_conclusion(scenario, system, spectrum, outcome)
    return Stability(conclusion, spectrum, to_the_end(scan_of(system, scenario.alpha)))
