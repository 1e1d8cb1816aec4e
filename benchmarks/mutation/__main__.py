"""python -m benchmarks.mutation draws mutants evenly from each area, and prints those that no test catches.

A mutant in Python meets the tests that need no browser or server and that reach its line: its own folder's first, the
quickest first. One in a script meets its area's tests in Node. It is caught if one fails or hangs. One that changes
nothing visible counts as missed. It needs fork.
"""

import argparse
import importlib
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import coverage
import pytest

from .areas import AREAS, PROJECT, USUAL, draw
from .mutants import Mutant, mutated_source

SUITE = ["tests/core", "tests/components", "dsvm_core"]
OWN_PROCESSES = [
    "tests/components/test_hosting.py",
    "tests/core/numerics/test_compiled.py",
    "tests/components/live/test_agent.py",
]
MOST_SECONDS = 20  # of tests for one mutant
LIBRARIES = ["dash", "pandas", "sklearn.svm", "scipy.optimize", "celery", "openpyxl", "plotly.graph_objects"]
# The compiled solver is loaded once. A mutant in it needs a new process, which takes a minute to compile it.
COMPILED = Path("dsvm_core/numerics/compiled")
KEPT_LOADED = ("dsvm_core.numerics.compiled", "dsvm_core.networks.links", "benchmarks")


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
    shutil.copytree(PROJECT, folder, ignore=ignored, dirs_exist_ok=True)
    (folder / "node_modules").symlink_to(PROJECT / "node_modules")
    os.chdir(folder)
    sys.path.insert(0, str(folder))


def _preload() -> None:
    """Import all that is slow and never mutated, so that each forked test run starts at once."""
    for name in LIBRARIES:
        importlib.import_module(name)
    importlib.import_module("components.jobs.warmup").Warmup().wait()
    for name in list(sys.modules):
        if name.startswith(("dsvm_core", "components")) and not name.startswith(KEPT_LOADED):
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


def _tests_for(mutant: Mutant, reached: Any, seconds: dict[str, float]) -> Iterator[str]:
    first = str(Path("tests", *mutant.path.parts[:2])).replace("dsvm_core", "core")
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


def _is_caught(mutant: Mutant, test: Callable[[], int], seconds: float) -> bool:
    original = mutant.path.read_bytes()
    _write(mutant.path, mutated_source(mutant).encode())
    try:
        code = _in_child(test, seconds)
        if code < 0:
            print(f"Caught only as a hang: {mutant}", flush=True)
        return code != 0
    finally:
        _write(mutant.path, original)


def _run_script_tests(folder: str, stem: str = "") -> int:
    """Run each file of tests until one fails, that of the script with this name first."""
    for path in sorted(Path(folder).glob("*.test.js"), key=lambda path: (not path.name.startswith(stem), path)):
        if subprocess.run(["node", path], check=False).returncode:
            return 1
    return 0


def _run_solver_tests() -> int:
    return subprocess.run([sys.executable, "-m", "pytest", "-xq", "tests/core/numerics"], check=False).returncode


class PythonTests:
    """Knows which tests reach each line."""

    def __init__(self) -> None:
        _preload()
        _must_pass(lambda: _record(SUITE))
        self._reached = coverage.CoverageData()
        self._reached.read()
        self._seconds = json.loads(Path("seconds.json").read_text())

    def catch(self, mutant: Mutant) -> bool:
        tests = list(_tests_for(mutant, self._reached, self._seconds))
        files = sorted({name.partition("::")[0] for name in tests})
        seconds = 15 + 4 * sum(self._seconds[name] for name in tests)
        return bool(tests) and _is_caught(
            mutant, lambda: pytest.main([*files, "-xq", "--tb=no"], [Selector(tests)]), seconds
        )


def _must_pass(test: Callable[[], int]) -> None:
    if _in_child(test, 1800):
        sys.exit(f"The tests fail with no mutant:\n{Path('pytest.log').read_text()[-3000:]}")


def _write(path: Path, source: bytes) -> None:
    path.write_bytes(source)
    for compiled in path.parent.glob(f"__pycache__/{path.stem}.*.pyc"):
        compiled.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--area", action="append", choices=AREAS, help="may be repeated; default: " + ", ".join(USUAL))
    arguments = parser.parse_args()
    sys.dont_write_bytecode = False
    with tempfile.TemporaryDirectory() as folder:
        _copy_project(Path(folder))
        sample = list(draw(arguments.area or USUAL, arguments.count, arguments.seed))
        for tests in {AREAS[area].script_tests for area, _ in sample} - {""}:
            _must_pass(partial(_run_script_tests, tests))
        python_tests = cache(PythonTests)
        results: dict[str, list[bool]] = {}
        for area, mutant in sample:
            if mutant.path.suffix == ".js":
                caught = _is_caught(mutant, partial(_run_script_tests, AREAS[area].script_tests, mutant.path.stem), 15)
            elif mutant.path.is_relative_to(COMPILED):
                caught = _is_caught(mutant, _run_solver_tests, 300)
            else:
                caught = python_tests().catch(mutant)
            results.setdefault(area, []).append(caught)
            if not caught:
                print(f"Missed: {mutant}", flush=True)
    print(", ".join(f"{area} {sum(caught)}/{len(caught)}" for area, caught in results.items()))
    print(f"Caught {sum(map(sum, results.values()))} of {sum(map(len, results.values()))}.")


if __name__ == "__main__":
    main()
