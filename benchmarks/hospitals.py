"""Four hospitals learn to find heart disease, beside the results that FLamby publishes for the same rows.

python -m benchmarks.hospitals FOLDER

The folder has a CSV for each hospital, and test.csv. All have the label “disease”, and the last also “hospital”.
"""

import csv
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from dsvm_core import Classifier, DataFile, Scenario, simulate, suggest
from dsvm_core.data.builtin import SUITS_A_FILE
from dsvm_core.numerics.scores import learn_alone
from dsvm_core.runs.experiment import prepare
from dsvm_core.studies.together import features_alone, map_alone
from dsvm_core.tables.file import THOROUGH

SEEDS = 10


def accuracy(classifier: Classifier, rows: list[dict[str, str]]) -> float:
    return float(np.mean(np.array(classifier.predict(rows)) == [row["disease"] for row in rows]))


def main(folder: Path) -> None:
    paths = sorted(path for path in folder.glob("*.csv") if path.name != "test.csv")
    test = list(csv.DictReader((folder / "test.csv").read_text(encoding="utf-8").splitlines()))
    file = DataFile.open(paths, **THOROUGH, label="disease")
    usual = Scenario.parse(SUITS_A_FILE | {"dataset": "file", "file": file, "finish": "arrival"})
    usual = usual.replace(split="column", agents=len(paths))
    scores = [accuracy(simulate(suggest(usual.replace(seed=seed))).classifier, test) for seed in range(SEEDS)]
    print(f"With a quarter held back: {scores[0]:.1%}, and {min(scores):.1%} to {max(scores):.1%} over {SEEDS} seeds")

    scenario = suggest(usual.replace(test_share=0))
    shared = simulate(scenario).classifier
    experiment = prepare(scenario)
    print(f"From all training rows: {accuracy(shared, test):.1%}")
    print("| Hospital | Alone, on all | Alone, on its own | Together, on its own |\n|---|---|---|---|")
    for agent in range(len(paths)):
        weights = learn_alone(experiment.costs, agent, features_of=features_alone(experiment, agent))
        assert weights is not None
        alone = Classifier.of(replace(experiment, feature_map=map_alone(experiment, agent)), weights)
        own = [row for row in test if row["hospital"] == paths[agent].stem]
        cells = accuracy(alone, test), accuracy(alone, own), accuracy(shared, own)
        print(f"| {paths[agent].stem} | {' | '.join(f'{cell:.1%}' for cell in cells)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
