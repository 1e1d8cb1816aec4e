"""Four hospitals learn to find heart disease, beside the results that FLamby publishes for the same rows.

python -m benchmarks.hospitals FOLDER

The folder has a CSV for each hospital, and test.csv. All have the label “disease”, and the last also “hospital”.
"""

import csv
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from dsvm_core import Classifier, from_files, simulate
from dsvm_core.numerics.scores import learn_alone
from dsvm_core.runs.experiment import prepare
from dsvm_core.studies.together import features_alone, map_alone

SEEDS = 10


def accuracy(classifier: Classifier, rows: list[dict[str, str]]) -> float:
    return float(np.mean(np.array(classifier.predict(rows)) == [row["disease"] for row in rows]))


def main(folder: Path) -> None:
    paths = sorted(path for path in folder.glob("*.csv") if path.name != "test.csv")
    test = list(csv.DictReader((folder / "test.csv").read_text(encoding="utf-8").splitlines()))
    runs = (simulate(from_files(paths, label="disease", seed=seed)) for seed in range(SEEDS))
    scores = [accuracy(run.classifier, test) for run in runs]
    print(f"With a quarter held back: {scores[0]:.1%}, and {min(scores):.1%} to {max(scores):.1%} over {SEEDS} seeds")

    scenario = from_files(paths, label="disease", test_share=0)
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
