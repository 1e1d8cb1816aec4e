"""How often the checks of sites name the right site, and how often they raise a false alarm, on invented sites.

python -m benchmarks.sites [DRAWS]
"""

import sys
from collections.abc import Callable

import numpy as np

from dsvm_core import DataFile
from dsvm_core.tables.file import THOROUGH
from dsvm_core.tables.formats.bundle import Part, bundled
from dsvm_core.tables.reading import load

Columns = dict[str, np.ndarray]
Draw = Callable[[np.random.Generator], Columns]
ODD = "Birch"
NAMES = ("Alder", ODD, "Cedar", "Larch")


def ordinary(random: np.random.Generator, rows: int = 0, shift: float = 0, noise: float = 1) -> Columns:
    """Draw one site's table. shift moves its subjects, and noise blurs its labels."""
    rows = rows or int(random.integers(100, 170))
    z = random.normal(size=(3, rows)) + shift * np.array([[1], [1], [-1]])
    finish = random.integers(1, 5, rows)
    side = random.integers(0, 2, rows)
    score = 1.6 * z[0] - z[1] + 0.5 * z[2] + 0.4 * (finish - 2.5) + 1.4 * (side - 0.5)
    return {
        "depth": (20 + 4 * z[0]).round(1),
        "width": (55 + 9 * z[1]).round(1),
        "load": (9 + 1.5 * z[2]).round(2),
        "finish": finish,
        "side": side,
        "cracked": np.where(score + noise * random.logistic(size=rows) > 0, "yes", "no"),
    }


def changed(column: str, change: Callable[[np.ndarray], np.ndarray]) -> Draw:
    def draw(random: np.random.Generator) -> Columns:
        site = ordinary(random)
        return site | {column: change(site[column])}

    return draw


def only(keep: Callable[[Columns], np.ndarray]) -> Draw:
    def draw(random: np.random.Generator) -> Columns:
        site = ordinary(random, rows=300)
        return {name: values[keep(site)] for name, values in site.items()}

    return draw


# Each fault, with the column that has to be named.
FAULTS: dict[str, tuple[str, Draw]] = {
    "Label reversed": ("cracked", changed("cracked", lambda words: np.where(words == "yes", "no", "yes"))),
    "Other names for the classes": ("cracked", changed("cracked", lambda words: np.where(words == "yes", "P", "Q"))),
    "Strong column reversed": ("depth", changed("depth", lambda depth: (40 - depth).round(1))),
    "Yes and no swapped in a column": ("side", changed("side", lambda side: 1 - side)),
    "Codes from 0, not 1": ("finish", changed("finish", lambda finish: finish - 1)),
    "Words for numbers": ("side", changed("side", lambda side: np.where(side, "L", "R"))),
    "Another unit": ("width", changed("width", lambda width: (width / 2.54).round(1))),
    "Zeros for not measured": ("load", changed("load", lambda load: 0 * load)),
}
DIFFERENCES: dict[str, Draw] = {
    "Like the others": ordinary,
    "14 rows": lambda random: ordinary(random, rows=14),
    "3,000 rows": lambda random: ordinary(random, rows=3000),
    "Labels mostly noise": lambda random: ordinary(random, noise=10),
    "Other subjects": lambda random: ordinary(random, shift=1.5),
    "One class": only(lambda site: site["cracked"] == "yes"),
    "Lacks two categories": only(lambda site: (site["side"] == 0) & (site["finish"] < 4)),
}


def as_file(sites: dict[str, Columns], **choices: object) -> DataFile:
    parts = []
    for name, columns in sites.items():
        rows = [list(columns), *zip(*columns.values(), strict=True)]
        parts.append(Part(f"{name}.csv", "\n".join(",".join(map(str, row)) for row in rows).encode()))
    return DataFile.parse({"content": bundled(parts), **THOROUGH, **choices})


def four_sites(odd: Draw, seed: int) -> dict[str, Columns]:
    random = np.random.default_rng(seed)
    return {name: (odd if name == ODD else ordinary)(random) for name in NAMES}


def warnings_about(odd: Draw, seed: int) -> list[str]:
    return [caveat.sentence for caveat in load(as_file(four_sites(odd, seed))).caveats]


def is_named(sentences: list[str], column: str) -> bool:
    """Return whether there is just one warning, and it names the odd site and the column."""
    return len(sentences) == 1 and f"“{ODD}”" in sentences[0] and f"“{column}”" in sentences[0]


def main(draws: int) -> None:
    print(f"| The fault at one of four sites | Named alone, of {draws} |\n|---|---|")
    for name, (column, odd) in FAULTS.items():
        print(f"| {name} | {sum(is_named(warnings_about(odd, seed), column) for seed in range(draws))} |")
    print(f"\n| A site with no fault | Alarms, of {draws} |\n|---|---|")
    for name, odd in DIFFERENCES.items():
        print(f"| {name} | {sum(bool(warnings_about(odd, seed)) for seed in range(draws))} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
