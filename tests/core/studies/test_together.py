"""Alone against together, held to scikit-learn."""

import json

import numpy as np
import pytest
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from components.cli import main
from dsvm_core import DataFile, Scenario, simulate, suggest
from dsvm_core.base.work import to_the_end
from dsvm_core.data.builtin import SUITS_A_FILE
from dsvm_core.data.dataset import Caveat
from dsvm_core.data.splits import folds
from dsvm_core.models.unseen_rows import unseen_rows
from dsvm_core.runs.experiment import prepare
from dsvm_core.studies.together import alone_and_together, lone_classifiers
from dsvm_core.studies.together_wording import conclusion
from dsvm_core.tables.file import THOROUGH
from tests.core.tables.test_sites import write_sites

WEDGES = Scenario(dataset="moons", kernel="linear", points=200, split="region", C=10, alpha=1, finish="arrival")


def sites_scenario(paths, **settings):
    file = DataFile.open(paths, **THOROUGH)
    return Scenario(**SUITS_A_FILE | {"split": "column"} | settings, dataset="file", file=file, agents=len(paths))


def test_cross_validated_scores_are_scikit_learns(tmp_path):
    scenario = sites_scenario(write_sites(tmp_path), test_share=0, mu=1000, C=3)
    experiment = prepare(scenario)
    data = experiment.data
    fold_of = folds(data, np.arange(len(data)), 5, np.random.default_rng(0))

    def right(held, C):
        features = StandardScaler().fit(data.inputs[held]).transform(data.inputs)
        answers = np.empty(len(data))
        for fold in range(5):
            known = held & (fold_of != fold)
            peer = SVC(kernel="linear", C=C).fit(features[known], data.targets[known])
            answers[fold_of == fold] = peer.predict(features[fold_of == fold])
        return answers == data.targets

    together = right(data.owners >= 0, 3 / 6)
    for owner, site in enumerate(simulate(scenario.replace(duration=0.01)).sites):
        own = data.owners == owner
        alone = right(own, 3 / 2)
        theirs = alone.mean(), together.mean(), alone[own].mean(), together[own].mean()
        assert (site.alone, site.together, site.alone_own, site.together_own) == pytest.approx(theirs, abs=0.02)


@pytest.mark.parametrize("rows", [60, 500], ids=["cross-validation", "test rows"])
def test_what_a_site_learns_alone_does_not_depend_on_anothers_units(rows):
    random = np.random.default_rng(0)
    values = random.normal(5, 1, (2 * rows, 2))
    labels = (values[:, 0] > 5).astype(int)
    found = []
    for unit in (1, 100):
        values[rows:, 0] *= unit
        lines = [f"{u:.3f},{v:.3f},{'ab'[k >= rows]},{labels[k]}\n" for k, (u, v) in enumerate(values)]
        file = DataFile(content="".join(["u,v,site,label\n", *lines]).encode(), label="label", owner="site")
        scenario = Scenario(**SUITS_A_FILE | {"split": "column"}, dataset="file", file=file, agents=2, finish="arrival")
        found.append(simulate(suggest(scenario)).sites[0])
    assert found[0].alone_own == found[1].alone_own > 0.9
    assert found[1].effect_own == "loses"


def test_fresh_points_of_an_agents_own_kind_lie_in_its_wedge():
    experiment = prepare(WEDGES)
    unseen = unseen_rows(experiment, has_arrived=True)
    assert (unseen.own.sum(axis=0) == 1).all()
    for rows, own in zip(experiment.costs.holdings, unseen.own, strict=True):
        centre = np.average(unseen.features[:, :2], axis=0, weights=own)
        assert centre == pytest.approx(experiment.data.inputs[rows].mean(axis=0), abs=0.15)


def test_the_two_views_can_disagree_and_the_sentence_says_so():
    run = simulate(WEDGES)
    assert {site.effect for site in run.sites} <= {"gains", "unclear"}
    assert "loses" in {site.effect_own for site in run.sites}
    assert run.gain.startswith("Learning together helps")
    assert "better off alone" in run.gain


def test_an_agent_with_one_class_always_names_it():
    sites = simulate(WEDGES.replace(split="class")).sites
    assert [(site.alone, site.alone_own) for site in sites] == [pytest.approx((0.5, 1))] * 5


def test_agents_who_all_hold_everything_gain_nothing():
    run = simulate(Scenario(share=1, finish="arrival"))
    assert run.gain.startswith("Learning together makes no clear difference")


def test_it_scores_where_the_run_ends_and_not_the_optimum():
    assert simulate(Scenario(tracker_start="zero")).gain.startswith("Learning together does worse")
    assert "which this run does not reach" in simulate(Scenario(dataset="iris", duration=0.01)).gain


def test_an_agent_who_left_has_no_score():
    run = simulate(WEDGES.replace(events=[{"at": 0.5, "kind": "leave", "agent": 1}]))
    assert [site.alone is None for site in run.sites] == [False, True, False, False, False]


def test_a_verdict_names_the_site(tmp_path):
    scenario = suggest(sites_scenario(write_sites(tmp_path), finish="arrival"))
    run = simulate(scenario.replace(events=[{"at": 0.5, "kind": "crash", "agent": 1}]))
    assert "agent 2 (south) crashed" in run.verdict.sentence


def test_the_command_takes_files_or_a_column(tmp_path, capsys):
    paths = write_sites(tmp_path)
    lines = [f"{line},{path.stem}" for path in paths for line in path.read_text().splitlines()[1:]]
    (tmp_path / "all.csv").write_text("\n".join(["weight,seen,grade,result,clinic", *lines]))
    reports = []
    for words in (paths, [tmp_path / "all.csv", "--owner", "clinic"]):
        assert main(["train", *map(str, words), "--json"]) == 0
        reports.append(json.loads(capsys.readouterr().out)["sites"])
    assert reports[0] == reports[1]
    assert [(site["name"], site["rows"]) for site in reports[0]] == [("north", 60), ("south", 60), ("west", 60)]


def test_a_site_with_flipped_labels_is_wrong_alone_just_where_it_was_right(tmp_path):
    scenario = sites_scenario(write_sites(tmp_path), standardise=False, duration=0.02)
    before = simulate(scenario).sites
    after = simulate(scenario.replace(events=[{"at": 0.01, "kind": "flip", "agent": 0}])).sites
    assert [site.alone for site in after] == pytest.approx([1 - before[0].alone, before[1].alone, before[2].alone])


def test_a_site_can_be_given_points(tmp_path):
    event = {"at": 0.01, "kind": "add_points", "agent": 1, "points": [[60, 19_800, 1, 1]]}
    scenario = sites_scenario(write_sites(tmp_path), duration=0.02)
    before, after = (simulate(each).sites for each in (scenario, scenario.replace(events=[event])))
    assert [site.alone for site in after] == pytest.approx([site.alone for site in before], abs=0.05)


def test_a_gain_over_useless_lone_classifiers_is_not_sold_as_a_good_one():
    run = simulate(WEDGES)
    useless = [Caveat("useless", "It gives one answer.")]
    assert "of little use" not in run.gain
    assert "of little use" in conclusion(run._together, useless)


def test_a_gain_on_many_rows_of_few_people_is_within_the_noise(tmp_path):
    random = np.random.default_rng(0)
    people = [[k, k % 2, 2 * (k % 2) + random.normal(0, 0.3), "ab"[k % 2] if k > 1 else "ba"[k]] for k in range(8)]
    rows = [f"p{k},{'NS'[k // 6]},{x + random.normal(0, 0.01)},{y}" for k, _, x, y in people for _ in range(30)]
    path = tmp_path / "visits.csv"
    path.write_text("\n".join(["patient,site,x,y", *rows]))
    file = DataFile.open(path, label="y", owner="site", group="patient")
    experiment = prepare(Scenario(dataset="file", file=file, kernel="linear", split="column", agents=2))
    optimum = np.tile(experiment.costs.optimum, (2, 1))
    lone = to_the_end(lone_classifiers(experiment))
    found = to_the_end(alone_and_together(experiment, optimum, lone, has_arrived=True))
    differences = [abs(site.together - site.alone) for site in found.sites]
    assert max(differences) > 0.1
    assert [site.effect for site in found.sites] + [found.effect] == ["unclear"] * 3
