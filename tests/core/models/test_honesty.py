"""A score is not better than the classifier: leaks, twins across the split, luck, and remedies that fit noise."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest
from sklearn.metrics import confusion_matrix, recall_score
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.svm import SVC

from dsvm_core import DataFile, Scenario, simulate, suggest
from dsvm_core.advice.usefulness import useful_changes
from dsvm_core.base.work import to_the_end
from dsvm_core.data.builtin import SUITS_A_FILE
from dsvm_core.data.splits import folds, hold_out
from dsvm_core.models.caveats import caveats_about
from dsvm_core.models.intervals import interval, score_on
from dsvm_core.models.scores import recalls
from dsvm_core.models.validation import cross_validated
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.tables.file import THOROUGH
from tests.problems import as_text


def scenario_of(choices=None, **columns):
    rows = [list(columns), *zip(*(np.asarray(values).tolist() for values in columns.values()), strict=True)]
    file = DataFile(content=as_text(rows).encode(), **THOROUGH | {"label": "label"} | (choices or {}))
    return Scenario(**SUITS_A_FILE, dataset="file", file=file, finish="arrival")


def noise(seed, rows, columns=4):
    random = np.random.default_rng(seed)
    return {f"x{k}": random.normal(size=rows).round(3) for k in range(columns)} | {
        "label": random.integers(2, size=rows)
    }


@pytest.mark.parametrize(("right", "count"), [(0, 5), (4, 4), (17, 20), (1017, 1130)])
def test_the_interval_is_scipys(right, count):
    assert interval(right / count, count) == pytest.approx(tuple(binomtest(right, count).proportion_ci()))


SCORE = np.random.default_rng(0).normal(60, 15, 200).round(1)
PASSED = (SCORE > 55).astype(int)


@pytest.mark.parametrize(
    ("cells", "leaks"),
    [
        (np.where(PASSED, "sent", "kept"), True),
        (np.where(np.arange(200) < 3, 1 - PASSED, PASSED), True),
        (SCORE, True),
        (PASSED * SCORE, True),
        (np.where(PASSED, "", SCORE), True),
        (np.array(list("FEDCBA"))[np.digitize(SCORE, [40, 55.05, 65, 75, 85])], True),
        (np.where(np.arange(200) % 8, np.where(PASSED, "sent", "kept"), ""), True),
        (np.where(np.arange(200) % 4, SCORE.astype(str), ""), True),
        (np.where(np.arange(200) < 12, 1 - PASSED, PASSED), False),
        ((8 * PASSED + np.random.default_rng(1).normal(size=200)).round(2), False),
        ((10 * PASSED + np.random.default_rng(1).normal(size=200)).round(), False),
    ],
    ids=[
        "restated",
        "nearly",
        "cut",
        "zero",
        "blank",
        "grades",
        "gappy",
        "gappy cut",
        "good",
        "easy",
        "easy and whole",
    ],
)
def test_a_leak_is_named_but_an_easy_column_is_not(cells, leaks):
    scenario = scenario_of({"features": [1, 2]}, other=noise(0, 200)["x0"][::-1], suspect=cells, label=PASSED)
    assert [caveat.columns for caveat in load_data(scenario).caveats] == [("suspect",)] * leaks


def test_easy_tables_are_seldom_taken_for_leaks():
    alarms = 0
    for seed in range(60):
        table = noise(seed, [40, 80, 160][seed % 3], columns=2)
        table["x0"] = (table["x0"] + (4 + seed % 4) * table["label"]).round(2)
        alarms += bool(load_data(scenario_of(**table)).caveats)
    assert alarms <= 1


@pytest.mark.parametrize("seed", range(5))
def test_a_split_keeps_groups_whole_and_is_near_its_share(seed):
    random = np.random.default_rng(seed)
    groups = random.integers(60, size=400)
    targets = (groups % 3 + (random.random(400) < 0.1)) % 3
    train, test = hold_out(targets, 0.25, random, groups)
    assert set(groups[train]).isdisjoint(groups[test])
    assert np.bincount(targets[test]) / np.bincount(targets) == pytest.approx([0.25] * 3, abs=0.06)


@pytest.mark.parametrize(
    ("name", "choices", "is_grouped"),
    [
        ("Patient", {}, True),
        ("subject_no", {}, True),
        ("patient_age", {}, False),
        ("Patient", {"overrule": ["group"]}, False),
        ("Patient", {"keep_together": False}, False),
        ("farm", {"group": "farm"}, True),
    ],
)
def test_rows_of_one_subject_stay_together(name, choices, is_grouped):
    subjects = np.arange(120) // 6 + 30
    experiment = prepare(scenario_of(choices, **{name: subjects}, **noise(0, 120)))
    assert set(subjects[experiment.train]).isdisjoint(subjects[experiment.test]) == is_grouped
    assert (name in experiment.data.columns) != is_grouped
    score = score_on(experiment.data, experiment.test, 0.8)
    assert (score.low, score.high) == pytest.approx(interval(0.8, score.rows / (6 if is_grouped else 1)))


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("MRN", lambda subjects: 10_000 + subjects * 7919 % 9000),
        ("Patient", lambda subjects: np.where(np.arange(160) % 4, "", np.char.add("P", subjects.astype(str)))),
        ("case_id", lambda subjects: np.where(np.arange(160) % 4, "", subjects.astype(str))),
    ],
)
def test_subjects_are_found_under_any_name_or_when_written_once(name, written):
    subjects = np.arange(160) // 4
    table = noise(0, 160) | {"label": noise(1, 40)["label"][subjects]}
    experiment = prepare(scenario_of(**{name: written(subjects)}, **table))
    assert set(subjects[experiment.train]).isdisjoint(subjects[experiment.test])


def test_a_whole_number_in_copied_rows_stays_a_feature():
    table = noise(0, 40) | {"income": 10_000 + np.arange(40) * 7919 % 9000}
    assert "income" in load_data(scenario_of(**{name: np.tile(cells, 3) for name, cells in table.items()})).columns


def test_a_whole_number_that_decides_the_class_names_no_subjects():
    data = load_data(scenario_of(score=SCORE.round(), other=noise(1, 200)["x0"], label=SCORE.round() > 55))
    assert [caveat.columns for caveat in data.caveats] == [("score",)]


@pytest.mark.parametrize(("labels", "groups"), [(noise(1, 90)["label"], 90), (np.tile(noise(1, 30)["label"], 3), 30)])
def test_equal_numbers_at_different_sites_are_one_subject_only_if_their_classes_agree(labels, groups):
    rows = np.arange(180) // 2
    table = noise(0, 180) | {"label": labels[rows]}
    data = load_data(scenario_of({"owner": "site"}, patient=rows % 30 + 1, site=rows // 30, **table))
    assert len(set(data.groups)) == groups


def test_a_remedy_must_beat_the_present_settings():
    table = noise(0, 240, columns=2)
    scenario = scenario_of(**table | {"x0": (table["x0"] + 2 * table["label"]).round(3)})
    assert to_the_end(useful_changes(scenario, load_data(scenario), 1)) == []


def test_copies_stay_together_but_chance_ties_do_not():
    copied = {name: np.tile(values, 3) for name, values in noise(0, 40).items()}
    experiment = prepare(scenario_of(**copied))
    assert set(experiment.train % 40).isdisjoint(experiment.test % 40)
    tied = {name: values.round() for name, values in noise(0, 300, columns=2).items()}
    groups = load_data(scenario_of(**tied)).groups
    assert groups is None or np.bincount(groups).max() < 4


def test_noise_always_gets_a_warning_and_no_remedy():
    for seed in range(80):
        scenario = scenario_of(**noise(seed, 20 + seed))
        experiment = prepare(scenario)
        assert to_the_end(caveats_about(experiment, experiment.costs.optimum)), seed
        if seed % 10 == 0:
            assert to_the_end(useful_changes(scenario, experiment.data, 1)) == [], seed


def test_a_remedy_does_not_depend_on_the_test_rows():
    table = noise(0, 240, columns=2)
    scenario = scenario_of(**table | {"label": (table["x0"] * table["x1"] > 0).astype(int)})
    experiment = prepare(scenario)
    spoilt = experiment.data.inputs.copy()
    spoilt[experiment.test] = 0
    found = to_the_end(useful_changes(scenario, experiment.data, 1))
    assert found[0] == {"kernel": "quadratic"}
    assert to_the_end(useful_changes(scenario, replace(experiment.data, inputs=spoilt), 1)) == found


def test_cross_validation_is_scikit_learns():
    table = noise(0, 160)
    experiment = prepare(scenario_of(**table | {"x0": (table["x0"] + 2 * table["label"]).round(3)}).replace(mu=1000))
    train = experiment.train
    rows, called = to_the_end(cross_validated(experiment))
    split = PredefinedSplit(folds(experiment.data, train, 5, np.random.default_rng(0)))
    features = experiment.feature_map(experiment.data.inputs[train])
    theirs = cross_val_predict(SVC(kernel="linear"), features, experiment.data.targets[train], cv=split)
    assert called[np.argsort(rows)].tolist() == theirs.tolist()


def test_a_missed_rare_class_is_the_headline_and_weights_are_its_remedy():
    table = noise(0, 1200, columns=1)
    label = (np.arange(1200) % 6 == 0).astype(int)
    scenario = suggest(scenario_of(x=(table["x0"] + 1.6 * label).round(4), label=label))
    run = simulate(scenario)
    assert (run.caveats[0].kind, run.remedy) == ("misses", {"class_weights": True})
    assert "of 50 rows" in run.warnings[0]


def test_a_label_that_is_an_amount_is_said_to_be_one():
    table = noise(0, 200)
    ages = (40 + 4 * table["x0"][::-1]).round().astype(int)
    assert [caveat.kind for caveat in load_data(scenario_of(**table | {"label": ages})).caveats] == ["amount"]
    assert load_data(scenario_of(**table | {"label": np.arange(200) % 15})).caveats == ()


def test_a_table_too_small_to_test_says_so():
    run = simulate(scenario_of(x=[1.2, 3.4, 2.2, 5.1], z=[3, 1, 4, 1], label=list("abab")))
    assert (run.test_accuracy, run.warnings[-1][:40]) == (None, "There are too few rows to keep any back,")


def test_a_class_of_one_row_has_a_recall_and_one_of_none_has_not():
    truth, guesses = [0, 0, 0, 2], [0, 1, 0, 2]
    matrix = confusion_matrix(truth, guesses, labels=[0, 1, 2])
    assert recalls(matrix) == pytest.approx(recall_score(truth, guesses, labels=[0, 2], average=None))


def test_noise_that_is_learnt_by_heart_is_judged_by_cross_validation():
    scenario = scenario_of(**noise(0, 150, columns=40)).replace(test_share=0, kernel="linear", components=0)
    experiment = prepare(scenario)
    caveats = to_the_end(caveats_about(experiment, experiment.costs.optimum))
    assert any(caveat.kind == "useless" and "On unseen rows it scores" in caveat.sentence for caveat in caveats)
