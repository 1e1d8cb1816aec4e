"""The charts of the stability study."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.wording import quoted
from ..studies.stability import Scan, Spectrum
from .style import HOVER_TEXT, Chart, Look, Trace, axis, chart, dots, line, translucent


@dataclass(frozen=True)
class SignedLog:
    """A scale that is linear within ±unit and logarithmic beyond, since rates of both signs span many decades."""

    unit: float

    def __call__(self, values: ArrayLike) -> np.ndarray:
        return np.arcsinh(2 * np.asarray(values) / self.unit)

    def axis(self, look: Look, title: str, values: np.ndarray) -> dict[str, Any]:
        """Return an axis that spans the values, labelled in their own units."""
        low, high = self([values.min(initial=-5 * self.unit), values.max(initial=5 * self.unit)])
        powers = self.unit * 10.0 ** ((2 if high - low > 19 else 1) * np.arange(12))
        ticks = np.concatenate([[0], powers, -powers])
        labels = [f"{tick:,g}".replace("-", "−") for tick in ticks]
        marks = {"tickvals": self(ticks), "ticktext": labels, "tickangle": 0}
        return axis(look, title, range=[low - 0.4, high + 0.4], zeroline=True, zerolinecolor=look.soft, **marks)


def _where(spectrum: Spectrum) -> str:
    return f"M is frozen at {'the optimum' if spectrum.frozen_at is None else f't = {spectrum.frozen_at:.3g}'}."


def spectrum_chart(spectrum: Spectrum, scan: Scan | None, look: Look) -> Chart:
    """Draw the eigenvalues at α = 0, at the scenario's α, and on the way between."""
    scale = SignedLog(1)
    trail = np.empty(0) if scan is None else scan.trail
    moving = spectrum.exponents[spectrum.zeros :]
    is_growing = (moving.real > 0) & (spectrum.growth_rate > 0)

    def drawn(name: str, values: np.ndarray, **marker: object) -> Trace:
        text = [f"{value.real:.3g} {'−' if value.imag < 0 else '+'} {abs(value.imag):.3g}i" for value in values]
        return dots(name, scale(values.real), scale(values.imag), marker, text=text, hovertemplate=HOVER_TEXT)

    sizes = np.abs(spectrum.exponents)
    zeros = spectrum.zeros if spectrum.growth_rate else int((sizes <= 1e-9 * sizes.max()).sum())
    between = {"size": 3, "color": translucent(look.soft, 0.5)}
    data = [
        drawn("α = 0", spectrum.at_zero, symbol="circle-open", size=9, color=look.soft),
        dots("Between", scale(trail.real).round(3), scale(trail.imag).round(3), between, hoverinfo="skip"),
        drawn(f"α = {spectrum.alpha:g}", moving[~is_growing], size=7, color=look.accent),
        drawn("Growing", moving[is_growing], symbol="x", size=9, color=look.bad),
        drawn(f"{zeros} zeros", np.zeros(1), symbol="diamond", size=10, color=look.good),
    ]
    which = spectrum.of_class and f"These are for {quoted(spectrum.of_class)} against the rest, the least stable."
    everything = np.concatenate([spectrum.exponents, spectrum.at_zero, trail])
    across = scale.axis(look, "real part", everything.real)
    right = {"type": "rect", "layer": "below", "x0": 0, "x1": across["range"][1], "yref": "y domain", "y0": 0, "y1": 1}
    return chart(
        look,
        "Eigenvalues of M",
        f"An error fades if its eigenvalue lies left of zero. {_where(spectrum)} {which}".strip(),
        [trace for trace in data if len(trace["x"])],
        xaxis=across,
        yaxis=scale.axis(look, "imaginary part", everything.imag),
        shapes=[right | {"line": {"width": 0}, "fillcolor": translucent(look.bad, 0.07)}],
    )


def rates_chart(spectrum: Spectrum, scan: Scan, look: Look) -> Chart:
    """Draw the slowest rate of decay against α."""
    scale = SignedLog(0.001)

    def drawn(name: str, alphas: ArrayLike, growth_rates: ArrayLike, **marker: object) -> Trace:
        rates = -np.atleast_1d(growth_rates)
        hover = {
            "text": [f"{rate:.3g}" for rate in rates],
            "hovertemplate": "α = %{x:.3~g}: rate %{text}<extra></extra>",
        }
        if marker:
            return dots(name, [alphas], scale(rates), {"size": 10, **marker}, **hover)
        return line(name, alphas, scale(rates), look.ink) | hover

    data = [drawn("Frozen M", scan.alphas, scan.growth_rates)]
    if scan.best_alpha:
        data.append(drawn("Best α", scan.best_alpha, scan.best_growth_rate, color=look.good, symbol="diamond"))
    if scan.unstable_from:
        data.append(drawn("Stability lost", scan.unstable_from, 0, color=look.bad, symbol="x"))
    data.append(drawn("Your α", spectrum.alpha, spectrum.growth_rate, color=look.accent))
    return chart(
        look,
        "Slowest rate against α",
        f"Higher is faster. Below zero, errors grow. {_where(spectrum)}"
        + " At each α it is the slowest class’s." * bool(spectrum.of_class),
        data,
        xaxis=axis(look, "step size α", type="log", dtick=2, tickformat="~g"),
        yaxis=scale.axis(look, "decay rate", -scan.growth_rates),
        hoverdistance=60,
    )
