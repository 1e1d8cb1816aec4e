"""Holds verdicts and remedies to the truth, on seeded random scenarios over all methods and variants."""

import math
import random
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from threadpoolctl import threadpool_limits

from dsvm_core import Scenario, simulate
from dsvm_core.api.simulation import Simulation
from dsvm_core.base.errors import InputError
from dsvm_core.methods import METHODS
from dsvm_core.networks.generators import GENERATORS
from dsvm_core.runs.convergence import CLOSE
from dsvm_core.runs.experiment import prepare

from .table import Row

SCENARIOS = 300
LONGER = 50
DATA: list[dict[str, Any]] = [
    {},
    {"dataset": "xor"},
    {"dataset": "blobs", "kernel": "linear"},
    {"dataset": "moons", "kernel": "polynomial"},
    {"dataset": "ellipse", "kernel": "rbf", "fourier_features": 12},
    {"dataset": "iris", "kernel": "linear"},
]
UNSCALED = {"dataset": "wine", "kernel": "linear", "standardise": False}  # explicit steps would take hours on it


def random_scenario(seed: int) -> Scenario:
    """About half are the paper's method in its plain form. One that cannot be run at all is drawn again."""
    luck = random.Random(seed)

    def between(low: float, high: float) -> float:
        return float(f"{math.exp(luck.uniform(math.log(low), math.log(high))):.2g}")

    while True:
        variants: list[dict[str, Any]] = [
            {"delay": between(0.001, 0.1)},
            {"messages": "log", "coarseness": between(0.0005, 0.5)},
            {"messages": "clip", "clip": between(0.3, 30)},
            {"scheme": "euler", "step": between(0.0005, 0.03)},
            {"scheme": luck.choice(["backward", "tustin"]), "step": between(0.02, 0.3)},
            {"online": luck.choice(["arrive", "drift"])},
            {"tracker_start": "zero"},
        ]
        rival = {"method": luck.choice([name for name in METHODS if name != "tracking"])}
        kinds = [{}, rival, luck.choice(variants), luck.choice(variants) | {"method": "penalty"}]
        kind = luck.choices(kinds, [9, 5, 5, 1])[0]
        scenario = Scenario(
            seed=seed,
            agents=round(between(2, 12)),
            points=round(between(30, 200)),
            split=luck.choice(["shares", "shares", "equal", "region", "class", "dirichlet"]),
            topology=luck.choice(list(GENERATORS)),
            switching=luck.choice(["reshuffle", "reshuffle", "fixed", "fixed", "failures", "sparse"]),
            switch_rate=between(2, 100),
            link_strength=between(5, 200),
            alpha=between(0.3, 60),
            mu=between(1, 15),
            C=between(0.3, 15),
            duration=between(0.5, 4),
            **luck.choice(DATA if kind else [*DATA, UNSCALED]) | kind,
        )
        try:
            Simulation(prepare(scenario))
        except InputError:
            continue
        return scenario


def audit(seed: int) -> list[str]:
    """What is true of this scenario's verdict and remedy."""
    threadpool_limits(1)
    scenario = random_scenario(seed)
    run = simulate(scenario)
    facts = []
    verdict = run.verdict
    if verdict.status != "converged":
        longer = Simulation(prepare(scenario.replace(duration=LONGER * scenario.duration)))
        for _ in longer.progress():
            pass
        arrives = longer.driver.ending is None and longer.frames.distance[-1] <= CLOSE
        if verdict.status == "converging":
            facts += ["promise"] if arrives else ["promise", "false promise"]
        elif verdict.ending not in ("arrived", "unfinished"):
            facts += ["no hope", "false despair"] if arrives else ["no hope"]
    if run.remedy:
        mended = simulate(scenario.replace(**run.remedy))
        failed = mended.verdict.status != "converged" or (verdict.status == "converged" and mended.warnings)
        facts += ["remedy", "false remedy"] if failed else ["remedy"]
    variant = prepare(scenario).variant
    if verdict.status != "converged" and scenario.method == "tracking" and variant.plain:
        facts += ["plain", "plain remedy"] if run.remedy else ["plain"]
    return facts


def rows() -> Iterator[Row]:
    with ProcessPoolExecutor() as pool:
        count = Counter(fact for facts in pool.map(audit, range(SCENARIOS)) for fact in facts)
    for work, wrong, of in [
        (f"Audit of {SCENARIOS} scenarios: called converging, but does not arrive", "false promise", "promise"),
        ("Said to level off or diverge, but arrives", "false despair", "no hope"),
        ("Remedies that fail", "false remedy", "remedy"),
    ]:
        yield Row(work, f"{count[wrong]} of {count[of]}", "0", count[of] > 0 == count[wrong])
    found = count["plain remedy"]
    needed = count["plain"]
    yield Row(
        "Plain tracking runs that need a remedy and get one", f"{found} of {needed}", "98%", found >= 0.98 * needed
    )
