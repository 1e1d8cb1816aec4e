"""Reference cases, random problems and sample files."""

import json
from pathlib import Path

import numpy as np

CASES = Path(__file__).parent / "cases"


def case(name):
    """The arguments of solve, and what LSODA gave for the printed equations at tolerance 1e-11."""
    stored = json.loads((CASES / f"{name}.json").read_text())
    arguments = {key: stored[key] for key in ("period", "alpha", "C", "mu", "times", "tracker_start")}
    arguments["shards"] = [(np.array(shard["features"]), np.array(shard["labels"])) for shard in stored["shards"]]
    arguments["networks"] = [(np.array(pair["W"]), np.array(pair["A"])) for pair in stored["networks"]]
    return arguments | {"x0": np.array(stored["x0"])}, stored["expected"]


def relative_error(got, expected):
    assert np.shape(got) == np.shape(expected)
    return np.abs(got - np.array(expected)).max() / (1 + np.abs(expected).max())


def random_problem(seed, n=4, width=3, most_points=20):
    random = np.random.default_rng(seed)
    shards = []
    for size in [max(2, most_points // 2), *random.integers(0, most_points, n - 1)]:
        labels = np.where(np.arange(size) % 2, 1.0, -1.0)
        shards.append((random.normal(size=(size, width)) + 0.7 * labels[:, None], labels))
    rings = [np.roll(np.eye(n), 1, axis=0)[np.ix_(order, order)] for order in (random.permutation(n) for _ in range(3))]
    networks = [(random.uniform(5, 20) * ring, random.uniform(5, 20) * ring) for ring in rings]
    settings = {"period": 0.07, "alpha": 2.0, "C": 1.5, "mu": 3.0, "times": [0, 0.01, 0.07, 0.3]}
    return {"shards": shards, "networks": networks, "x0": random.random((n, width + 1)), **settings}


def gradient(shard, x, C, mu):
    """∇f, straight from the formula."""
    features, labels = shard
    signed = np.column_stack([features, np.ones(len(labels))]) * labels[:, None]
    return np.append(2 * x[:-1], 0) - C * signed.T @ (0.5 + 0.5 * np.tanh(mu * (1 - signed @ x) / 2))


def sample_rows(count=60):
    """A header and rows of made-up measurements, with an ID, a text column and two classes."""
    random = np.random.default_rng(1)
    rows = [["id", "länge", "weight", "town", "health"]]
    for k in range(count):
        ill = k % 5 < 2
        measures = [round(random.normal(5 + 2 * ill), 2), round(random.normal(-ill), 2)]
        rows.append([101 + k, *measures, ["Köln", "Lyon", "Porto"][k % 3], "ill" if ill else "well"])
    return rows


def as_text(rows, separator=",", line_end="\n"):
    return "".join(separator.join(map(str, row)) + line_end for row in rows)


def write_examples(folder):
    """The files that the manual's examples name."""
    header = ["id", "length", "weight", "town", "diagnosis"]
    rows = sample_rows()[1:]
    for name, part in {"my-table": rows, "north": rows[:30], "south": rows[30:]}.items():
        (folder / f"{name}.csv").write_text(as_text([header, *part]), "utf-8")


# Every invented table that has a right answer. A folder holds one file for each site.
TABLE_CASES = {
    listing.with_name(name): right
    for listing in sorted(Path(__file__).parent.glob("*/expected.json"))
    for name, right in json.loads(listing.read_text("utf-8")).items()
    if listing.parent.name in ("answers", "sites", "tables")
}


def paths_of(case):
    return sorted(case.iterdir()) if case.is_dir() else [case]
