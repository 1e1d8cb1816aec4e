"""A sweep as bars, named lines or a heat map, whichever suits its settings."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..studies.sweep import Axis, Cell, Plan
from ..studies.sweep_wording import MEASURES, cell_words, conclusion_of, held_fixed, title_of, value_words
from .style import HOVER_TEXT, Chart, Look, Trace, axis, chart, dots, escaped, line, log_ticks, translucent

MOST_LINES = 6
MOST_TICKS = 8  # with more values, an axis is marked at round numbers
LEAST_VALUE = 1e-15  # for a logarithmic axis


def is_heat_map(plan: Plan) -> bool:
    """Return whether there are two settings, and too many values of either to draw as a few lines or bars."""
    if len(plan.axes) < 2:
        return False
    _, series = _across_and_series(plan)
    assert series is not None
    return len(series.values) > MOST_LINES


def _across_and_series(plan: Plan) -> tuple[Axis, Axis | None]:
    """Return the setting that goes across, and the one that gets a line or a colour for each value."""
    first, *rest = plan.axes
    if rest and rest[0].is_number and not first.is_number:
        return rest[0], first
    return first, rest[0] if rest else None


class SweepDrawing:
    """Draws the cells that are done so far. A point's customdata is its cell's place."""

    def __init__(self, plan: Plan, cells: Sequence[Cell], measure: str, look: Look) -> None:
        self._plan = plan
        self._cells = cells
        self._look = look
        self._measure = MEASURES[measure]
        self._across, self._series = _across_and_series(plan)
        values = [None if cell.status == "diverged" else getattr(cell, measure) for cell in cells]
        self._values = np.array([np.nan if value is None else value for value in values], dtype=float)
        if self._measure.is_log:
            self._values = self._values.clip(min=LEAST_VALUE)
        known = self._values[~np.isnan(self._values)]
        self._low, self._high = (float(known.min()), float(known.max())) if len(known) else (1.0, 1.0)
        self._texts = np.array([escaped(cell_words(plan, cell, measure)).replace(": ", "<br>", 1) for cell in cells])
        self._columns = self._places(self._across)
        self._rows = self._places(self._series) if self._series else 0 * self._columns

    def _places(self, along: Axis) -> np.ndarray:
        return np.array([along.values.index(cell.changes[along.name]) for cell in self._cells], dtype=int)

    def chart(self) -> Chart:
        draw = self._heat_map if is_heat_map(self._plan) else self._lines if self._across.is_number else self._bars
        data, layout = draw()
        names = " and ".join(title_of(each.name, lower=True) for each in self._plan.axes)
        title = f"{self._measure.label} against {names}"
        plan = self._plan
        notes = [f"Each cell is the median of {plan.seeds} seeds."] if plan.seeds > 1 else []
        if len(self._cells) == len(plan.grid):
            notes.append(conclusion_of(plan, self._cells, self._measure.name))
        return chart(self._look, title, " ".join([*notes, held_fixed(plan)]), data, **layout)

    def _pointing(self, which: np.ndarray) -> dict[str, Any]:
        return {"text": self._texts[which].tolist(), "hovertemplate": HOVER_TEXT, "customdata": which.tolist()}

    def _marks(self, x: np.ndarray, y: np.ndarray) -> list[Trace]:
        """Mark the cells that diverge with any seed, and the others that have no value."""
        look = self._look
        diverges = np.array([cell.seeds_diverged > 0 for cell in self._cells], dtype=bool)
        has_none = np.isnan(self._values) & ~diverges
        is_named = self._series is not None and not is_heat_map(self._plan)
        colours = [look.agent(row) for row in self._rows[has_none]] if is_named else translucent(look.soft, 0.8)
        kinds: dict[str, tuple[np.ndarray, dict[str, Any]]] = {
            "Diverges": (diverges, {"symbol": "x", "color": look.bad, "size": 9}),
            self._measure.missing: (has_none, {"symbol": "circle-open", "color": colours, "size": 7}),
        }
        return [
            dots(name, x[chosen], y[chosen], marker, **self._pointing(np.flatnonzero(chosen)))
            for name, (chosen, marker) in kinds.items()
            if chosen.any()
        ]

    def _named_axis(self, along: Axis) -> dict[str, Any]:
        """Return an axis with a place for each value."""
        every = 1 + len(along.values) // 16 if along.is_number else 1
        places = list(range(0, len(along.values), every))
        labels = [escaped(value_words(along.name, along.values[place])) for place in places]
        span = [-0.5, len(along.values) - 0.5]
        ticks = {"tickvals": places, "ticktext": labels, "ticklabeloverflow": "allow"}
        return axis(self._look, title_of(along.name), **ticks, range=span, showgrid=False)

    def _each_series(self) -> list[tuple[str, str, np.ndarray]]:
        """Return the name, colour and cells of each line or set of bars."""
        if self._series is None:
            return [(self._measure.label, self._look.accent, np.arange(len(self._cells)))]
        name = self._series.name
        return [
            (escaped(value_words(name, value)), self._look.agent(row), np.flatnonzero(self._rows == row))
            for row, value in enumerate(self._series.values)
        ]

    def _value_axis(self, is_log: bool) -> dict[str, Any]:
        title = self._measure.label.lower()
        if is_log:
            return {"yaxis": axis(self._look, title, type="log", **log_ticks(self._low, self._high))}
        return {"yaxis": axis(self._look, title, tickformat="~g" if self._measure.is_log else ".1~%")}

    def _legend(self) -> dict[str, Any]:
        return {"legend": {"title": {"text": title_of(self._series.name) if self._series else ""}}}

    def _above_all(self, is_log: bool) -> np.ndarray:
        """Return the height of a cell that has no value, one row of marks for each series."""
        spread = max(self._high / self._low, 2) if is_log else 0
        return self._high * (spread ** (0.06 + 0.04 * self._rows) if is_log else 1.02 + 0.02 * self._rows)

    def _lines(self) -> tuple[list[Trace], dict[str, Any]]:
        values = np.array(self._across.values, dtype=float)
        x = values[self._columns]
        data = []
        for name, colour, own in self._each_series():
            own = own[np.argsort(x[own])]
            style = {"mode": "lines+markers", "marker": {"size": 8}, "showlegend": self._series is not None}
            data.append(line(name, x[own], self._values[own], colour) | style | self._pointing(own))
        scale = {"type": "log", **log_ticks(values.min(), values.max())} if self._across.is_log else {}
        if len(values) <= MOST_TICKS:
            labels = [value_words(self._across.name, value) for value in self._across.values]
            scale |= {"tickvals": values.tolist(), "ticktext": labels}
        is_log = self._measure.is_log
        marks = self._marks(x, np.where(np.isnan(self._values), self._above_all(is_log), self._values))
        across = axis(self._look, title_of(self._across.name), showgrid=False, **scale)
        return [*data, *marks], {"xaxis": across, **self._value_axis(is_log), **self._legend()}

    def _bars(self) -> tuple[list[Trace], dict[str, Any]]:
        series = self._each_series()
        width = 0.7 / len(series)
        x = self._columns + width * (self._rows - (len(series) - 1) / 2)
        data = []
        for name, colour, own in series:
            labels = ["" if np.isnan(value) else self._measure.number(value) for value in self._values[own]]
            pointing = self._pointing(own)
            pointing |= {"hovertext": pointing["text"], "hovertemplate": "%{hovertext}<extra></extra>"}
            style = {"marker": {"color": colour}, "width": 0.92 * width, "showlegend": self._series is not None}
            numbers = {"text": [*map(escaped, labels)], "textposition": "outside", "cliponaxis": False}
            data.append({"type": "bar", "name": name, "x": x[own], "y": self._values[own]} | pointing | style | numbers)
        is_log = self._measure.is_log and self._high > 100 * self._low
        marks = self._marks(x, np.full(len(x), self._low if is_log else 0.04 * self._high))
        layout = {"xaxis": self._named_axis(self._across), "barmode": "overlay"}
        return [*data, *marks], layout | self._value_axis(is_log) | self._legend()

    def _heat_map(self) -> tuple[list[Trace], dict[str, Any]]:
        assert self._series
        is_log = self._measure.is_log
        shape = len(self._series.values), len(self._across.values)
        colours = np.full(shape, np.nan)
        colours[self._rows, self._columns] = np.log10(self._values) if is_log else self._values
        texts = np.full(shape, "", dtype=object)
        texts[self._rows, self._columns] = self._texts
        ticks = log_ticks(self._low, self._high, slack=1) if is_log else {"tickformat": ".1~%"}
        if is_log:
            ticks["tickvals"] = np.log10(ticks["tickvals"])
        title = {"text": self._measure.label.lower(), "side": "right"}
        heat = {
            "type": "heatmap",
            "name": self._measure.label,
            "z": [[None if np.isnan(value) else value for value in row] for row in colours.tolist()],
            "text": texts.tolist(),
            "hovertemplate": HOVER_TEXT,
            **{"xgap": 1, "ygap": 1, "colorscale": "Viridis", "showlegend": False},
            "reversescale": is_log,  # so that bright is always good
            "showscale": not np.isnan(colours).all(),
            "colorbar": {"title": title, "thickness": 12, "outlinewidth": 0, "xpad": 6, **ticks},
        }
        legend = {"orientation": "h", "y": -0.14, "yanchor": "top"}
        layout = {"xaxis": self._named_axis(self._across), "yaxis": self._named_axis(self._series), "legend": legend}
        return [heat, *self._best_of_rows(colours), *self._marks(self._columns, self._rows)], layout

    def _best_of_rows(self, colours: np.ndarray) -> list[Trace]:
        """Mark the best cell of each row that is complete."""
        rows = [row for row in range(len(colours)) if (self._rows == row).sum() == colours.shape[1]]
        rows = [row for row in rows if not np.isnan(colours[row]).all()]
        if self._measure.floor:  # among several that arrive, none is best
            rows = [row for row in rows if (colours[row] <= np.log10(self._measure.floor)).sum() < 2]
        columns = [int(np.nanargmin(colours[row] if self._measure.is_log else -colours[row])) for row in rows]
        marker = {"symbol": "star", "size": 10, "color": "white", "line": {"color": "black", "width": 1}}
        return [dots("Best in its row", columns, rows, marker, hoverinfo="skip")] if rows else []


def cell_at(plan: Plan, column: int, row: int) -> int:
    """Return the place of the cell that a heat map has here."""
    across, series = _across_and_series(plan)
    assert series
    chosen = {across.name: across.values[column], series.name: series.values[row]}
    return next(place for place, changes in enumerate(plan.grid) if chosen.items() <= changes.items())
