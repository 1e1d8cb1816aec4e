"""Everything that decides a run. Controls, files, the command line and cache keys all derive from this model."""

import json
from collections.abc import Iterator, Sized
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from .base.errors import InputError
from .base.model import Model, describe, setting
from .base.wording import quoted
from .data.builtin import DATASETS, SYNTHETIC
from .data.kernels import KERNELS, MAX_FEATURES, kernels_using
from .data.splits import SPLITS
from .events.event import MAX_EVENTS, Event
from .events.online import ONLINE
from .methods import METHODS, PAPERS_METHOD, methods_where
from .methods.variant import DISCRETE_SCHEMES, MESSAGES, SCHEMES, Variant
from .networks.drawing import MAX_AGENTS, Drawing
from .networks.generators import GENERATORS
from .networks.switching import SWITCHING
from .tables.data_file import DataFile
from .tables.sheet import MAX_COLUMNS, MAX_ROWS

VERSION = 4
MAX_PAINTED = 2000
PAINT_REACH = 1.5

Painted = Annotated[float, Field(ge=-PAINT_REACH, le=PAINT_REACH)]
InputNumber = Annotated[int, Field(ge=0, lt=MAX_COLUMNS)]
MEASURED = [*(name for name in DATASETS if name not in SYNTHETIC), "file"]
FLOWS = {"method": methods_where("takes_variants")}
CHANGING = [mode for mode in SWITCHING if mode != "fixed"]


def _labels(registry: dict[str, Any]) -> dict[str, str]:
    return {name: entry.label for name, entry in registry.items()}


class Scenario(Model):
    """A run is a pure function of its scenario. The defaults are the paper's example.

    Parameters
    ----------
    **settings
        Any of the settings in the reference, such as ``dataset``, ``kernel``, ``topology``, ``agents`` or ``alpha``.

    Returns
    -------
    Scenario
        It cannot be changed. ``replace`` gives a changed copy, and ``to_json`` and ``from_json`` save and open it.

    Examples
    --------
    >>> Scenario(alpha=3).replace(agents=8).alpha
    3.0
    """

    version: int = VERSION

    # fmt: off
    dataset: str = setting(
        "circle", "Data set", "A ready-made shape, a classic table, or your own.",
        group="data", choices=_labels(DATASETS) | {"painted": "My painting", "file": "My file"})
    points: int = setting(
        60, "Points", "More points take longer, but make no message larger.",
        group="data", advanced=True, within=(10, MAX_ROWS), log=True, when={"dataset": SYNTHETIC})
    share: float = setting(
        0.5, "Each agent’s share", "The fraction of all points that it sees. Shares may overlap.",
        group="data", advanced=True, within=(0.01, 1), when={"split": ["shares"]})
    kernel: str = setting(
        "quadratic", "Kernel", "The shapes that a curve may take. The agents choose among them.",
        group="data", choices=_labels(KERNELS))
    degree: int = setting(
        3, "Degree", "Higher allows more bends.",
        group="data", advanced=True, within=(2, 5), when={"kernel": kernels_using("degree")})
    gamma: float = setting(
        2.0, "Detail", "Higher allows tighter turns. Type scale to take it from the data.",
        symbol="γ", group="data", advanced=True, within=(0, 100), log=True, finest=0.01, zero="scale",
        when={"kernel": kernels_using("gamma")})
    fourier_features: int = setting(
        64, "Random features", "More come closer to the exact RBF kernel.",
        group="data", advanced=True, within=(4, MAX_FEATURES), log=True,
        when={"kernel": kernels_using("fourier_features")})
    noise: float = setting(
        0.0, "Noise", "Shakes the points, so that the classes mix.",
        group="data", advanced=True, within=(0, 1), when={"dataset": SYNTHETIC})
    split: str = setting(
        "shares", "Who holds what", "How the points are dealt to the agents.",
        group="data", advanced=True, choices=_labels(SPLITS))
    concentration: float = setting(
        0.5, "Evenness", "Low gives agents very different mixes of the classes.",
        group="data", advanced=True, within=(0.01, 100), log=True, when={"split": ["dirichlet"]})
    test_share: float = setting(
        0.0, "Test share", "The fraction kept from all agents, to test them on.",
        group="data", advanced=True, within=(0, 0.8))
    standardise: bool = setting(
        True, "Standardise columns", "Gives each column mean 0 and spread 1.",
        group="data", advanced=True, when={"dataset": MEASURED})
    components: int = setting(
        0, "Principal components", "Reduces the columns to this many by PCA. 0 keeps them.",
        group="data", advanced=True, within=(0, MAX_FEATURES), log=True, when={"dataset": MEASURED})

    topology: str = setting(
        "paper", "Shape", "Who sends to whom. News spreads sooner where there are shortcuts.",
        group="network", choices=_labels(GENERATORS) | {"drawn": "My drawing"})
    agents: int = setting(
        5, "Agents", "Up to 12 are drawn as small plots, where there is room.",
        symbol="n", group="network", within=(2, MAX_AGENTS), log=True,
        when={"topology": list(GENERATORS)})
    link_strength: float = setting(
        50.0, "Link strength", "How hard linked agents pull each other together. The paper has 1.",
        symbol="k", group="network", advanced=True, within=(0.1, 10_000), log=True)
    switching: str = setting(
        "reshuffle", "Switching", "Whether links stay, or come and go as real ones do.",
        group="network", advanced=True, choices=SWITCHING)
    switch_rate: float = setting(
        20.0, "Switching rate", "How many times the links change in one unit of time.",
        group="network", within=(0, 1000), log=True, zero="never", when={"switching": CHANGING})
    failure_rate: float = setting(
        0.3, "Chance of failure", "Links fail in whole loops, which keeps balance.",
        group="network", advanced=True, within=(0, 0.95), when={"switching": ["failures"]})
    window: int = setting(
        3, "Turns", "Switches that it takes to connect everyone.",
        group="network", advanced=True, within=(2, 20), when={"switching": ["sparse"]})
    balance: bool = setting(
        True, "Balance my drawing", "Makes each agent’s weight in equal its weight out.",
        group="network", advanced=True, when={"topology": ["drawn"]})
    separate_weights: bool = setting(
        False, "Separate tracker weights", "Gradients get other link weights than classifiers.",
        group="network", advanced=True)

    alpha: float = setting(
        10.0, "Step size", "How hard agents pull downhill. Too small is slow, and too large keeps them apart.",
        symbol="α", group="learning", within=(0.0001, 10_000), log=True)
    mu: float = setting(
        3.0, "Sharpness", "Higher ignores far points more fully, as a true SVM does.",
        symbol="μ", group="learning", within=(0.1, 1000), log=True)
    C: float = setting(
        1.5, "Cost of mistakes", "Higher fits the points more tightly. Lower leaves a wider margin.",
        symbol="C", group="learning", within=(0.001, 1000), log=True)
    class_weights: bool = setting(
        False, "Weigh classes equally", "A rare class counts as much as a common one.",
        group="learning", advanced=True)
    finish: Literal["duration", "arrival"] = setting(
        "duration", "Finish", "Arrival also ends if they level off, diverge or take too long.",
        group="learning", advanced=True, choices={"arrival": "On arrival", "duration": "After the duration"})
    duration: float = setting(
        2.0, "Duration", "The time at which the run stops. Type auto to run until they arrive.",
        group="learning", advanced=True, within=(0.01, 1000), log=True)
    start: Literal["random", "alone"] = setting(
        "random", "Start", "Each agent’s first curve: a random one, or the one that it would learn alone.",
        group="learning", advanced=True, choices={"random": "At random", "alone": "From what each knows"})
    tracker_start: Literal["gradient", "zero"] = setting(
        "gradient", "Tracker start",
        "From zero, agents agree on a wrong classifier, unless each starts at its own best.",
        symbol="y(0)", group="learning", advanced=True,
        choices={"gradient": "Own gradient", "zero": "Zero (as printed)"})
    seed: int = setting(
        0, "Seed", "Another number draws other data, links and starts.",
        group="learning", advanced=True, within=(0, 999_999), slider=False)

    method: str = setting(
        PAPERS_METHOD, "Method", "The paper’s, or one of its rivals.",
        group="variants", advanced=True, choices=_labels(METHODS))
    own_network: bool = setting(
        True, "Give it the network it needs", "Otherwise it runs on yours, if it can.",
        group="variants", advanced=True, when={"method": methods_where("may_get_other_network")})
    gain: float = setting(
        0.0, "Gain", "ADMM’s penalty, or a flow’s gain. With one, the saddle flow goes in steps.",
        group="variants", advanced=True, within=(0, 1_000_000), log=True, finest=0.001, zero="usual",
        when={"method": methods_where("takes_gain")})
    mixing: float = setting(
        1.0, "Mixing", "Multiplies every link’s weight in a round. Compare tunes it for each method.",
        group="variants", advanced=True, within=(0.05, 2), log=True, when={"method": methods_where("takes_mixing")})
    tracker_noise: float = setting(
        0.0, "Tracker noise", "Masks the first messages. It sums to zero, so the optimum stays.",
        group="variants", advanced=True, within=(0, 1000), log=True, zero="none",
        when={"method": methods_where("has_tracker")})
    scheme: str = setting(
        Variant.scheme, "Time steps", "Real agents act in discrete steps.",
        group="variants", advanced=True, choices=SCHEMES, when=FLOWS)
    step: float = setting(
        Variant.step, "Sampling period", "The time from one step to the next.",
        symbol="T", group="variants", advanced=True, within=(0.00001, 1), log=True,
        when=FLOWS | {"scheme": list(DISCRETE_SCHEMES)})
    delay: float = setting(
        Variant.delay, "Delay on links", "How long a message takes to arrive.",
        symbol="τ", group="variants", advanced=True, within=(0, 1), log=True, finest=0.001, zero="none", when=FLOWS)
    messages: str = setting(
        Variant.messages, "Message precision", "What happens to each number that is sent.",
        group="variants", advanced=True, choices=MESSAGES, when=FLOWS)
    coarseness: float = setting(
        Variant.coarseness, "Coarseness", "The gap between levels, as a share of the value.",
        symbol="ρ", group="variants", advanced=True, within=(0.0001, 2), log=True, when=FLOWS | {"messages": ["log"]})
    clip: float = setting(
        Variant.clip, "Clip at", "The largest size that a message can have.",
        group="variants", advanced=True, within=(0.01, 1000), log=True, when=FLOWS | {"messages": ["clip"]})
    online: str = setting(
        "none", "Data over time", "It changes during the first half of the duration.",
        group="variants", advanced=True, choices=ONLINE,
        when={"method": methods_where("takes_online_data")})
    # fmt: on

    drawing: Drawing | None = None
    painted: tuple[tuple[Painted, Painted, Literal[-1, 1, 2, 3, 4]], ...] = Field(
        default=(), max_length=MAX_PAINTED, fail_fast=True
    )
    file: DataFile | None = None
    # The two input columns on the plot's axes, counted from 0. None leaves them to the program.
    plot_columns: tuple[InputNumber, InputNumber] | None = None
    events: tuple[Event, ...] = Field(default=(), fail_fast=True)

    @model_validator(mode="before")
    @classmethod
    def _prepare(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        version = values.get("version", VERSION)
        if version not in range(1, VERSION + 1):
            if isinstance(version, int) and version > VERSION:
                raise ValueError(
                    f"This scenario is from a newer release (format {quoted(version)}): update to open it."
                )
            raise ValueError(f"This scenario has the unknown format version {quoted(version)}.")
        values = values | {"version": VERSION}  # each version only adds settings, whose defaults leave old runs alone
        if values.get("gamma") == "scale":
            values["gamma"] = 0
        elif isinstance(values.get("gamma"), str) and values["gamma"].isalpha():
            raise ValueError(f"Detail (gamma) must be a number or “scale”, and not {quoted(values['gamma'])}.")
        if values.get("topology") == "drawn" and values.get("drawing") is not None:
            drawing = Drawing.parse(values["drawing"])
            return values | {"drawing": drawing, "agents": len(drawing.positions)}
        return values

    @field_validator("events", mode="before")
    @classmethod
    def _count_events(cls, events: Any) -> Any:
        events = tuple(events) if isinstance(events, Iterator) else events
        if isinstance(events, Sized) and len(events) > MAX_EVENTS:
            raise ValueError(f"A run can have up to {MAX_EVENTS} events: remove some.")
        return events

    @field_validator("*")
    @classmethod
    def _check_choice(cls, value: Any, info: ValidationInfo) -> Any:
        choices = _CHOICES.get(info.field_name or "")
        if choices and value not in choices:
            raise ValueError(f"{info.field_name} must be one of {', '.join(choices)}, not {quoted(value)}.")
        return value

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if self.topology == "drawn" and self.drawing is None:
            raise ValueError("There is no drawing yet: draw a network, or choose another shape.")
        if self.dataset == "file" and self.file is None:
            raise ValueError("There is no file yet: upload one, or choose another data set.")
        for event in self.events:
            if event.changes:
                Scenario.parse(event.changes)
        return self

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a saved scenario. Raises ValueError, with a plain sentence, if it is damaged or from a newer release."""
        try:
            values = json.loads(text)
        except (ValueError, TypeError, RecursionError):
            raise InputError("This is not a saved scenario, or it is damaged: it cannot be read as JSON.") from None
        return cls.parse(values)

    def to_json(self) -> str:
        """Every setting, so that a later change of a default cannot change the run."""
        return self.model_dump_json()


SETTINGS = {name: about for name in Scenario.model_fields if (about := describe(Scenario, name))}
_CHOICES = {name: about.get("choices") for name, about in SETTINGS.items()}
