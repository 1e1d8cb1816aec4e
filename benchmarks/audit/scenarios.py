"""Draws random scenarios in which methods, variants and events meet."""

import math
import random
from typing import Any

from dsvm_core import Scenario
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.errors import InputError
from dsvm_core.methods import METHODS
from dsvm_core.networks.generators import GENERATORS
from dsvm_core.runs.experiment import prepare

Settings = dict[str, Any]

DATA: list[Settings] = [
    {},
    {"dataset": "xor"},
    {"dataset": "blobs", "kernel": "linear"},
    {"dataset": "moons", "kernel": "polynomial"},
    {"dataset": "ellipse", "kernel": "rbf", "fourier_features": 12},
    {"dataset": "iris", "kernel": "linear"},
    {"dataset": "blobs"},
    {"dataset": "iris3", "kernel": "linear", "test_share": 0.25},
]
UNSCALED = {"dataset": "wine", "kernel": "linear", "standardise": False}  # explicit steps would take hours on it
HARD_EVERY = 10
SET_RANGES = {"alpha": (0.3, 100), "mu": (1, 30), "C": (0.3, 30), "link_strength": (3, 400), "switch_rate": (1, 100)}


class Luck(random.Random):
    def between(self, low: float, high: float) -> float:
        """Draw a round number, evenly in its logarithm."""
        return float(f"{math.exp(self.uniform(math.log(low), math.log(high))):.2g}")


def random_scenario(seed: int) -> Scenario:
    """Draw a scenario. One that cannot be run at all is drawn again."""
    luck = Luck(seed)
    if seed % HARD_EVERY == 7:
        return Scenario(**_easy_to_misjudge(luck), finish="arrival", seed=seed)
    rival = luck.choice([name for name in METHODS if name != "tracking"])
    method = luck.choices(["tracking", "penalty", rival], [14, 2, 4])[0]
    has_events = METHODS[method].takes_events and luck.random() < 0.7
    while True:
        scenario = Scenario(**_settings(luck, method, has_events), seed=seed)
        try:
            Simulation(prepare(scenario))
        except InputError:
            continue
        return scenario


def _easy_to_misjudge(luck: Luck) -> Settings:
    """Draw a run that may drift away, or swing for long and then recover, or be very slow."""
    part = {"at": luck.between(0.05, 0.6), "kind": "split", "agents": luck.choice([[0], [4], [0, 1]])}
    kinds: list[Settings] = [
        {"dataset": luck.choice(["iris3", "wine3", "circle"]), "kernel": "linear", "split": "class", "events": [part]},
        {"topology": "ring", "switching": "fixed", "alpha": luck.between(2, 5)},
        {"method": "dgd", "alpha": luck.between(3, 100)},
        {"link_strength": luck.between(0.1, 1)},
    ]
    return luck.choices(kinds, [3, 3, 1, 1])[0]


def _settings(luck: Luck, method: str, has_events: bool) -> Settings:
    agents = round(luck.between(2, 12))
    settings: Settings = {
        "method": method,
        "agents": agents,
        "points": round(luck.between(30, 200)),
        "split": luck.choice(["shares", "shares", "equal", "region", "class", "dirichlet"]),
        "topology": luck.choice(list(GENERATORS)),
        "switching": luck.choice(["reshuffle", "reshuffle", "fixed", "fixed", "failures", "sparse"]),
        "switch_rate": luck.between(2, 100),
        "link_strength": luck.between(5, 200),
        "alpha": luck.between(0.3, 10 if has_events else 60),
        "mu": luck.between(1, 15),
        "C": luck.between(0.3, 15),
        "finish": luck.choice(["duration", "arrival"]),
        "duration": luck.between(0.5, 4),
    }
    variants = _variants(luck) if METHODS[method].takes_variants else {}
    is_plain = method == "tracking" and not variants
    settings |= variants | luck.choice([*DATA, UNSCALED] if is_plain else DATA)
    if has_events:
        events = [event for _ in range(luck.choice([1, 1, 2, 3])) for event in _events(luck, agents)]
        settings["events"] = events
        settings["duration"] = max(event["at"] for event in events) + luck.between(0.05, 8)
    return settings


def _variants(luck: Luck) -> Settings:
    """Draw none, one or two departures from the paper's assumptions."""
    variants: list[Settings] = [
        {"delay": luck.between(0.001, 0.1)},
        {"messages": "log", "coarseness": luck.between(0.0005, 0.5)},
        {"messages": "clip", "clip": luck.between(0.3, 30)},
        {"scheme": "euler", "step": luck.between(0.0005, 0.03)},
        {"scheme": luck.choice(["backward", "tustin"]), "step": luck.between(0.02, 0.3)},
        {"online": luck.choice(["arrive", "drift"])},
        {"tracker_start": "zero"},
    ]
    chosen = luck.sample(variants, luck.choices([0, 1, 2], [9, 8, 3])[0])
    return {name: value for variant in chosen for name, value in variant.items()}


def _events(luck: Luck, agents: int) -> list[Settings]:
    """Draw an event, early or long after arrival, and perhaps the one that undoes it."""
    at = luck.choice([luck.between(0.02, 1), luck.between(5, 40)])
    agent, other = luck.sample(range(agents), 2)
    link = {"source": agent, "target": other}
    name = luck.choice(["alpha", "alpha", *SET_RANGES])
    changed = {"kind": "set", "changes": {name: luck.between(*SET_RANGES[name])}}
    choices: list[tuple[Settings, Settings | None]] = [
        ({"kind": "leave", "agent": agent}, {"kind": "return", "agent": agent}),
        ({"kind": "crash", "agent": agent}, {"kind": "return", "agent": agent}),
        ({"kind": "cut", **link}, {"kind": "mend", **link}),
        ({"kind": "split", "agents": luck.sample(range(agents), agents // 2)}, {"kind": "rejoin"}),
        ({"kind": "kick", "agent": agent}, None),
        ({"kind": "flip", "agent": agent}, None),
        ({"kind": "restart_trackers"}, None),
        ({"kind": "add_points", "agent": agent, "points": [[luck.uniform(-1, 1), luck.uniform(-1, 1), 1]]}, None),
        (changed, None),
    ]
    event, undoing = luck.choices(choices, [2, 3, 4, 3, 1, 1, 1, 1, 8])[0]
    events = [{"at": at, **event}]
    if undoing and luck.random() < 0.3:
        events.append({"at": round(at + luck.between(0.1, 5), 3), **undoing})
    return events
