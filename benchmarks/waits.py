"""What people wait for: tuning and running a large scenario, and reading a large file."""

import multiprocessing
import resource
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dsvm_core import DataFile, Scenario, simulate, suggest
from dsvm_core.runs.problem import load_data

from .solver import SPIRALS
from .table import Row

SCENARIOS = {
    "spirals with 256 RBF features": Scenario.parse(SPIRALS),
    "a fixed one-way ring of 48": Scenario(topology="ring", agents=48, switching="fixed"),
    "90,000 points": Scenario(points=90_000),
    "breast cancer, quadratic": Scenario(dataset="cancer"),
}


def _tuned_run(name: str, scenario: Scenario) -> Row:
    started = time.process_time()
    run = simulate(suggest(scenario))
    return Row(f"`suggest` and run: {name}", f"{time.process_time() - started:.1f} s, {run.verdict.status}")


def _read(path: Path) -> tuple[float, float]:
    started = time.process_time()
    load_data(Scenario(dataset="file", file=DataFile.open(path, convert=True)))
    return time.process_time() - started, _peak_megabytes()


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")  # Linux's own count would include the parent's peak
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def _large_file() -> Row:
    values = np.random.default_rng(0).normal(size=(100_000, 21))
    lines = [";".join(f"x{k}" for k in range(21)) + ";class"]
    lines += [
        ";".join(f"{value:.5f}" for value in row).replace(".", ",") + f";{row[0] > 0:d}" for row in values.tolist()
    ]
    with tempfile.TemporaryDirectory() as folder, multiprocessing.get_context("spawn").Pool(1) as fresh:
        path = Path(folder, "large.csv")
        size = path.write_text("\n".join(lines))
        seconds, megabytes = fresh.apply(_read, [path])
    measured = f"{seconds:.1f} s, {megabytes:.0f} MB in the whole process"
    work = f"Reading a CSV of {size / 1e6:.0f} MB with decimal commas"
    return Row(work, measured)


def rows(table: Path | None) -> Iterator[Row]:
    for scenario in (Scenario(kernel="rbf"), Scenario(dataset="cancer", kernel="linear")):
        simulate(scenario.replace(duration=0.01))  # imports are not what is measured
    for name, scenario in SCENARIOS.items():
        yield _tuned_run(name, scenario)
    if table:
        yield _tuned_run(table.name, Scenario(dataset="file", kernel="linear", file=DataFile.open(table)))
    yield _large_file()
