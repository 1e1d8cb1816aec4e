"""The parts of the project that mutants are drawn from."""

import random
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .mutants import Mutant, mutants_of

PROJECT = Path(__file__).parents[2]
OLD_RELEASE = "8d2d2d6"
HUNK = re.compile(r"^@@ \S+ \+(\d+)(?:,(\d+))? @@", re.MULTILINE)


@dataclass(frozen=True)
class Area:
    patterns: list[str]
    script_tests: str = ""
    since: str = ""  # a commit. Only lines that have been added since then count.


AREAS = {
    "model": Area(["assets/js/model/*.js"], "tests/js/model"),
    "class": Area(["assets/js/features/live/*.js", "components/live/*.py"], "tests/js/live"),
    "new": Area(["dsvm_core/**/*.py", "components/**/*.py"], since=OLD_RELEASE),
    "verdicts": Area(
        [f"dsvm_core/*/{name}.py" for name in ("verdict*", "causes", "event_effects", "convergence", "outcome")]
    ),
    "remedies": Area(["dsvm_core/advice/remed*.py", "dsvm_core/advice/trials.py"]),
    "race": Area(["dsvm_core/studies/race*.py", "dsvm_core/studies/standings.py"]),
    "events": Area(["dsvm_core/events/*.py"]),
    "reader": Area(["dsvm_core/tables/**/*.py"]),
    "jobs": Area(["components/jobs/*.py"]),
}
USUAL = ["model", "class", "new"]


def _lines_added(commit: str) -> dict[Path, set[int]]:
    """Return the numbers of the lines that each file has gained. A file that was only moved has gained none."""
    command = ["git", "diff", "--find-renames=30%", "--unified=0", commit, "--", "*.py"]
    added = {}
    for part in subprocess.check_output(command, cwd=PROJECT, encoding="utf-8").split("\n+++ b/")[1:]:
        hunks = [(int(first), int(count or 1)) for first, count in HUNK.findall(part)]
        added[Path(part.partition("\n")[0])] = {line for first, count in hunks for line in range(first, first + count)}
    return added


def mutants_in(area: Area) -> list[Mutant]:
    paths = sorted(path for pattern in area.patterns for path in Path().glob(pattern))
    mutants = [mutant for path in paths for mutant in mutants_of(path)]
    if not area.since:
        return mutants
    added = _lines_added(area.since)
    return [mutant for mutant in mutants if mutant.lines.start in added.get(mutant.path, ())]


def draw(names: list[str], count: int, seed: int) -> Iterator[tuple[str, Mutant]]:
    """Yield a sample with the same share from each area."""
    luck = random.Random(seed)
    for place, name in enumerate(names):
        mutants = mutants_in(AREAS[name])
        for mutant in luck.sample(mutants, min(len(mutants), len(range(place, count, len(names))))):
            yield name, mutant
