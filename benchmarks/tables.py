"""Held-out accuracy on your own tables, beside a scikit-learn pipeline with imputation and a linear SVM.

python -m benchmarks.tables FILE[:LABEL]...
"""

import sys
import time
from pathlib import Path

import numpy as np
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC
from threadpoolctl import threadpool_limits

from dsvm_core import from_files
from dsvm_core.api.simulation import Simulation
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data

SEEDS = 5


def compare(path: str, label: str) -> str:
    ours = []
    theirs = []
    arrived = 0
    start = time.process_time()
    for seed in range(SEEDS):
        scenario = from_files(path, label=label or None, seed=seed)
        data = load_data(scenario)
        experiment = prepare(scenario, data)
        run = Simulation(experiment).run()
        train = experiment.train
        test = experiment.test
        peer = make_pipeline(SimpleImputer(strategy="median"), StandardScaler(), LinearSVC(random_state=0))
        theirs.append(peer.fit(data.inputs[train], data.targets[train]).score(data.inputs[test], data.targets[test]))
        ours.append(run.test_accuracy or 0)
        arrived += run.verdict.status == "converged"
    seconds = (time.process_time() - start) / SEEDS
    scores = f"{np.mean(ours):.1%} | {np.mean(theirs):.1%}"
    return f"| {Path(path).name} | {len(data.classes)} | {scores} | {arrived} of {SEEDS} | {seconds:.1f} s |"


if __name__ == "__main__":
    threadpool_limits(1)
    print("| Table | Classes | Agents | scikit-learn | Arrived | Time |\n|---|---|---|---|---|---|")
    for argument in sys.argv[1:]:
        name, _, column = argument.partition(":")
        print(compare(name, column), flush=True)
