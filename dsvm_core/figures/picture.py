"""A run with the choices of how to show it, and what its charts share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..base.wording import quoted
from ..events.stage import Stage
from ..runs.experiment import Experiment
from ..runs.frames import Frames
from ..runs.terms import stage_numbers, state_at
from .style import Chart, Look, Trace, axis, chart, label

MOST_NAMED = 12  # agents in a legend
MOST_DRAWN = 50


@dataclass(frozen=True)
class Picture:
    """A run, and how to show it."""

    experiment: Experiment
    frames: Frames
    at: float | None = None  # the time that is shown or marked
    look: Look = field(default_factory=Look)
    problem: int = 0  # which class against the rest, where a chart has room for only one
    margins: bool = False
    alone: bool = False  # whether to add what each agent would learn alone
    beside: tuple[str, "Picture"] | None = None  # another run to draw behind this one, with its name

    @property
    def t(self) -> float:
        """The time that is shown. A run that has ended stays where it was."""
        end = float(self.frames.times[-1])
        return end if self.at is None else min(self.at, end)

    @cached_property
    def x(self) -> np.ndarray:
        """Every agent's state at that time, read between two frames."""
        return state_at(self.frames, self.t)

    @property
    def stage(self) -> Stage:
        return self.experiment.stage_at(self.t)

    @property
    def mean_x(self) -> np.ndarray:
        return self.x[self.stage.present].mean(axis=0)

    @property
    def agents(self) -> range:
        return range(min(self.experiment.costs.n, MOST_DRAWN))

    def legend_entry(self, agent: int, drawn: int = MOST_DRAWN) -> dict[str, object]:
        """Name an agent's trace. Many agents share one entry."""
        n = self.experiment.costs.n
        if n <= MOST_NAMED:
            return {"name": label(self.experiment.agent_name(agent)), "legendgroup": str(agent), "showlegend": True}
        name = f"{n} agents" if n <= drawn else f"{drawn} of {n} agents"
        return {"name": name, "legendgroup": "agents", "showlegend": agent == 0}

    def over_stages(self, value: Callable[[Stage], float]) -> np.ndarray:
        """Return a value that depends on the stage, at every frame."""
        stages = self.experiment.stages
        values = np.array([value(stage) for stage in stages])
        return values[stage_numbers(self.experiment, self.frames.times)]


def one_problem(picture: Picture) -> str:
    """Say which class a chart is for, if it shows only one of several."""
    data = picture.experiment.data
    return f"It shows {quoted(data.classes[picture.problem])} against the rest." if data.problems > 1 else ""


def against_time(picture: Picture, title: str, up: str, data: list[Trace], note: str = "", **yaxis: object) -> Chart:
    """Put traces on a time axis, with a line at each event and at the time that is marked."""
    look = picture.look
    marks = [(event.at, look.accent) for event in picture.experiment.events if event.at]
    notes = [note, "A blue line marks each event." if marks else ""]
    if picture.at and picture.t < picture.frames.times[-1]:
        marks.append((picture.t, look.soft))
        notes.append(f"The grey line is at t = {picture.t:.3g}.")
    upright = {"type": "line", "yref": "y domain", "y0": 0, "y1": 1}
    return chart(
        look,
        title,
        " ".join(filter(None, notes)),
        data,
        xaxis=axis(look, "time t", type="log", dtick=1, tickformat="~g"),
        yaxis=axis(look, up, **yaxis),
        shapes=[upright | {"x0": t, "x1": t, "line": {"color": colour, "width": 1}} for t, colour in marks],
    )
