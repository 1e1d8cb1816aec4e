"""python -m benchmarks.mutation draws mutants evenly from each area, and prints those that no test catches.

A mutant meets the tests that need no browser or server and that reach its line: its own area's first, the quickest
first. It is caught if one fails or hangs. One that changes nothing visible counts as missed. It needs fork.
"""

import argparse
import importlib
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import coverage
import pytest

from .mutants import Mutant, mutants_of, mutated_source

# Each area's source, and the tests that are tried first.
AREAS = {
    "verdicts": (
        [
            "dsvm_core/advice/verdict*.py",
            "dsvm_core/advice/causes.py",
            "dsvm_core/*/event_effects.py",
            "dsvm_core/*/convergence.py",
        ],
        "tests/core/advice",
    ),
    "remedies": (["dsvm_core/advice/remed*.py", "dsvm_core/advice/trials.py"], "tests/core/advice"),
    "race": (["dsvm_core/studies/race*.py", "dsvm_core/studies/standings.py"], "tests/core/studies"),
    "events": (["dsvm_core/events/*.py"], "tests/core/events"),
    "reader": (["dsvm_core/tables/**/*.py"], "tests/core/tables"),
    "jobs": (["components/jobs/*.py"], "tests/components/jobs"),
    "relay": (["components/live/*.py"], "tests/components/live"),
}
SUITE = ["tests/core", "tests/components", "dsvm_core"]
OWN_PROCESSES = ["tests/components/test_hosting.py", "tests/core/numerics", "tests/components/live/test_agent.py"]
MOST_SECONDS = 20  # of tests for one mutant
LIBRARIES = ["dash", "pandas", "sklearn.svm", "scipy.optimize", "celery", "openpyxl", "plotly.graph_objects"]
NEVER_MUTATED = ("dsvm_core.numerics.compiled", "dsvm_core.networks.links", "benchmarks")


class Recorder:
    """A pytest plugin that notes how long each test takes, and which lines it reaches."""

    def __init__(self) -> None:
        self.coverage = coverage.Coverage(source=["dsvm_core", "components"])
        self.seconds: dict[str, float] = {}

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.coverage.switch_context(nodeid)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.seconds[report.nodeid] = self.seconds.get(report.nodeid, 0) + report.duration


class Selector:
    """A pytest plugin that runs only these tests, in this order."""

    def __init__(self, names: list[str]) -> None:
        self.names = names

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.names if name in by_name]


def _copy_project(folder: Path) -> None:
    """Copy the project with its compiled solver, and go on in the copy."""
    ignored = shutil.ignore_patterns(".*", "node_modules", "*.pyc", "*.egg-info")
    shutil.copytree(Path(__file__).parents[2], folder, ignore=ignored, dirs_exist_ok=True)
    os.chdir(folder)
    sys.path.insert(0, str(folder))


def _preload() -> None:
    """Import all that is slow and never mutated, so that each forked test run starts at once."""
    for name in LIBRARIES:
        importlib.import_module(name)
    importlib.import_module("components.jobs.warmup").Warmup().wait()
    for name in list(sys.modules):
        if name.startswith(("dsvm_core", "components")) and not name.startswith(NEVER_MUTATED):
            del sys.modules[name]


def _in_child(work: Callable[[], int], seconds: float) -> int:
    """Run work in a forked process, and return its exit code. It is killed after this much processor time."""
    child = os.fork()
    if child == 0:
        os.setsid()
        resource.setrlimit(resource.RLIMIT_CPU, (round(seconds), round(seconds)))
        signal.alarm(round(10 * seconds))  # generous, or a busy machine would pass for a hang
        with Path("pytest.log").open("w") as log:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
        try:
            code = work()
            sys.stdout.flush()
            os._exit(code)
        finally:
            os._exit(1)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    subprocess.run(["pkill", "-9", "-s", str(child)], check=False)  # what a hung test had started
    return code


def _record(tests: list[str]) -> int:
    recorder = Recorder()
    recorder.coverage.start()
    code = pytest.main([*tests, "-q", *(f"--ignore={path}" for path in OWN_PROCESSES)], [recorder])
    recorder.coverage.stop()
    recorder.coverage.save()
    Path("seconds.json").write_text(json.dumps(recorder.seconds))
    return code


def _tests_for(mutant: Mutant, first: str, reached: Any, seconds: dict[str, float]) -> Iterator[str]:
    by_line = reached.contexts_by_lineno(str(mutant.path.resolve()))
    names = {name for line in mutant.lines for name in by_line.get(line, [])}
    is_constant = len(names) == 1 and names <= set(by_line[min(by_line)])
    if is_constant:  # it runs only on import, so any test of its file may notice
        names = {name for line in by_line.values() for name in line}
    if is_constant or mutant.path.name.startswith("workbook"):  # coverage does not see the workbook's child process
        names |= {name for name in seconds if name.startswith(first)}
    spent = 0.0
    for name in sorted(names & seconds.keys(), key=lambda name: (not name.startswith(first), seconds[name])):
        if spent > MOST_SECONDS:
            return
        spent += seconds[name]
        yield name


def _is_caught(mutant: Mutant, tests: list[str], seconds: float) -> bool:
    original = mutant.path.read_bytes()
    files = sorted({name.partition("::")[0] for name in tests})
    _write(mutant.path, mutated_source(mutant).encode())
    try:
        code = _in_child(lambda: pytest.main([*files, "-xq", "--tb=no"], [Selector(tests)]), 15 + 4 * seconds)
        if code < 0:
            print(f"Caught only as a hang: {mutant}", flush=True)
        return code != 0
    finally:
        _write(mutant.path, original)


def _write(path: Path, source: bytes) -> None:
    path.write_bytes(source)
    for compiled in path.parent.glob(f"__pycache__/{path.stem}.*.pyc"):
        compiled.unlink()


def _draw(areas: list[str], count: int, seed: int) -> Iterator[tuple[str, Mutant]]:
    luck = random.Random(seed)
    for place, area in enumerate(areas):
        paths = sorted(path for pattern in AREAS[area][0] for path in Path().glob(pattern))
        mutants = [mutant for path in paths for mutant in mutants_of(path)]
        for mutant in luck.sample(mutants, min(len(mutants), len(range(place, count, len(areas))))):
            yield area, mutant


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--area", action="append", choices=AREAS, help="may be repeated; default: all")
    arguments = parser.parse_args()
    sys.dont_write_bytecode = False
    with tempfile.TemporaryDirectory() as folder:
        _copy_project(Path(folder))
        _preload()
        if _in_child(lambda: _record(SUITE), 1800):
            sys.exit(f"The tests fail with no mutant:\n{Path('pytest.log').read_text()[-3000:]}")
        reached = coverage.CoverageData()
        reached.read()
        seconds = json.loads(Path("seconds.json").read_text())
        results: dict[str, list[bool]] = {}
        for area, mutant in _draw(arguments.area or list(AREAS), arguments.count, arguments.seed):
            tests = list(_tests_for(mutant, AREAS[area][1], reached, seconds))
            caught = bool(tests) and _is_caught(mutant, tests, sum(seconds[name] for name in tests))
            results.setdefault(area, []).append(caught)
            if not caught:
                print(f"Missed by {len(tests)} tests: {mutant}", flush=True)
    print(", ".join(f"{area} {sum(caught)}/{len(caught)}" for area, caught in results.items()))
    print(f"Caught {sum(map(sum, results.values()))} of {sum(map(len, results.values()))}.")


if __name__ == "__main__":
    main()
