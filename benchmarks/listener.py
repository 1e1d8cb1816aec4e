"""How many of an agent's points the listener finds: python -m benchmarks.listener"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from dsvm_core import Scenario
from dsvm_core.base.work import to_the_end
from dsvm_core.runs.problem import load_data
from dsvm_core.studies.listener import FOUND, overhear

AGENTS = 5


def main() -> None:
    threadpool_limits(1)
    print("| Points for each agent | Found | Seconds for each agent |\n|---|---|---|")
    for points in (6, 12, 18, 24, 30):
        scenario = Scenario(points=AGENTS * points, split="equal", alpha=3)
        started = time.process_time()
        errors = [to_the_end(overhear(scenario, load_data(scenario), agent)).errors for agent in range(AGENTS)]
        seconds = (time.process_time() - started) / AGENTS
        print(f"| {points} | {np.mean(np.concatenate(errors) <= FOUND):.0%} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
