"""Sites that do not line up are named and can be mended. Those that are only different are left alone."""

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from benchmarks.sites import DIFFERENCES, FAULTS, ODD, as_file, changed, four_sites, is_named, ordinary, warnings_about
from dsvm_core import DataFile
from dsvm_core.tables.file import THOROUGH
from dsvm_core.tables.reading import load
from dsvm_core.tables.site_checks.fit import _logistic
from tests.problems import as_text

REVERSED = FAULTS["Label reversed"][1]


def said(sites, **choices):
    return [caveat.sentence for caveat in load(as_file(sites, **choices)).caveats]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_named_with_its_site_and_column(name, seed):
    column, odd = FAULTS[name]
    assert is_named(warnings_about(odd, seed), column)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", DIFFERENCES)
def test_a_site_that_is_only_different_raises_no_alarm(name, seed):
    assert warnings_about(DIFFERENCES[name], seed) == []


@pytest.mark.parametrize("name", ["Label reversed", "Yes and no swapped in a column", "Codes from 0, not 1"])
def test_the_offered_mend_gives_back_the_true_table(name):
    sites = four_sites(FAULTS[name][1], 0)
    (caveat,) = load(as_file(sites)).caveats
    mended, true = load(as_file(sites, accept=[caveat.offer])), load(as_file(four_sites(ordinary, 0)))
    assert mended.caveats == ()
    np.testing.assert_array_equal(mended.inputs, true.inputs)
    np.testing.assert_array_equal(mended.targets, true.targets)


def test_other_names_for_the_classes_are_matched_by_what_the_rows_look_like():
    sites = four_sites(FAULTS["Other names for the classes"][1], 0)
    assert load(as_file(sites)).offers == {"2/recode:6": "In “cracked” at “Birch”, read “P” as “yes” and “Q” as “no”."}
    assert load(as_file(sites, accept=["2/recode:6"])).classes == ("no", "yes")


def test_a_large_reversed_site_does_not_outvote_two_small_ones():
    random = np.random.default_rng(0)
    large = ordinary(random, rows=4000)
    large["cracked"] = np.where(large["cracked"] == "yes", "no", "yes")
    assert is_named(said({"A": ordinary(random), ODD: large, "C": ordinary(random)}), "cracked")


def test_of_two_sites_both_are_named():
    random = np.random.default_rng(0)
    (sentence,) = said({"A": ordinary(random), "B": REVERSED(random)})
    assert sentence.startswith("“cracked” seems reversed at “B”: what makes “yes” more likely at “A”")


def test_two_faults_at_two_sites_are_both_named():
    sites = four_sites(REVERSED, 0) | {"Oak": FAULTS["Strong column reversed"][1](np.random.default_rng(9))}
    assert [("“Birch”" in each, "“Oak”" in each) for each in said(sites)] == [(True, False), (False, True)]


def test_a_site_of_one_class_with_the_wrong_name_is_named():
    sites = four_sites(DIFFERENCES["One class"], 0)
    sites[ODD]["cracked"][:] = "no"
    assert is_named(said(sites), "cracked")


def test_a_curved_boundary_is_no_reversal():
    z = np.random.default_rng(0).uniform(-1.5, 1.5, (1200, 2)).round(3)
    labels = np.where((z**2).sum(axis=1) > 1, "out", "in")
    wedges = (np.arctan2(*z.T) + np.pi) // (2.0001 * np.pi / 3)
    assert (
        said({f"s{k}": {"a": z[wedges == k, 0], "b": z[wedges == k, 1], "y": labels[wedges == k]} for k in range(3)})
        == []
    )


def test_values_that_each_site_has_to_itself_are_no_codes():
    sites = four_sites(ordinary, 0)
    for number, (name, site) in enumerate(sites.items()):
        odd = np.arange(len(site["side"])) % 2
        more = {"ward": np.where(odd, f"{name} East", f"{name} West"), "year": 2020 + 2 * (number == 1) + odd}
        sites[name] = more | site
    assert said(sites) == []


def test_a_site_column_in_one_table_gets_the_same_checks():
    sites = four_sites(REVERSED, 0)
    rows = [[name, *row] for name, site in sites.items() for row in zip(*site.values(), strict=True)]
    file = DataFile(content=as_text([["site", *sites[ODD]], *rows]).encode(), owner="site", **THOROUGH)
    assert [caveat.sentence for caveat in load(file).caveats] == said(sites)


def test_each_sites_own_gap_code_is_a_gap():
    sites = four_sites(changed("load", lambda load: np.where(load > 11, 999, load)), 0)
    sites["Cedar"]["load"][:9] = -99
    load_values = load(as_file(sites)).inputs[:, 2]
    assert (np.nanmin(load_values) > 0, np.nanmax(load_values) < 20) == (True, True)


@pytest.mark.parametrize("start", [1, 500])
def test_a_running_number_in_each_file_is_left_out(start):
    sites = {name: {"t": start + np.arange(len(site["side"]))} | site for name, site in four_sites(ordinary, 0).items()}
    assert "t" not in load(as_file(sites)).columns


def test_a_table_of_few_values_that_is_given_twice_is_noticed():
    site = {
        name: values
        for name, values in ordinary(np.random.default_rng(0)).items()
        if name in ("finish", "side", "cracked")
    }
    (sentence,) = said({"a": site, "b": site})
    assert "rows of “b” repeat rows of “a”" in sentence


def test_rows_that_differ_in_one_column_by_design_are_no_copies():
    grid = np.array(np.meshgrid(*[range(5)] * 4)).reshape(4, -1)
    site = {f"x{k}": values for k, values in enumerate(grid)} | {"y": np.where(grid[0] + grid[1] > 4, "a", "b")}
    assert load(as_file({"all": site})).groups is None


def test_the_slopes_are_scikit_learns():
    random = np.random.default_rng(0)
    inputs = random.normal(size=(400, 3))
    member = inputs @ [1, -2, 0] + random.logistic(size=400) > 0.5
    used = np.arange(400) < 300
    slopes, errors = _logistic(inputs[None], member, used[None])
    np.testing.assert_allclose(slopes[0], LogisticRegression(C=1).fit(inputs[used], member[used]).coef_[0], atol=0.01)
    assert 0.1 < errors.min() < errors.max() < 0.3


def test_a_label_that_one_site_codes_otherwise_is_still_guessed():
    sites = four_sites(ordinary, 0)
    for name, site in sites.items():
        site["ward"] = np.where(site["side"], "east", "west")
        site["broke"] = (site.pop("cracked") == "yes") + (name == ODD) * 1
    data = load(as_file(sites))
    assert (data.label, list(data.offers)) == ("broke", ["2/recode:7"])


def test_two_of_three_classes_that_are_swapped_are_named_and_mended():
    random = np.random.default_rng(0)
    sites = {}
    for name in "abc":
        kind = np.arange(90) % 3
        inputs = random.normal(size=(2, 90)) + 3 * np.array([kind == 1, kind == 2])
        sites[name] = {"x": inputs[0], "z": inputs[1], "kind": np.array(list("QPR" if name == "b" else "PQR"))[kind]}
    (caveat,) = load(as_file(sites)).caveats
    assert "“kind” seems mixed up at “b”, where “P” looks like “Q” and “Q” looks like “P”" in caveat.sentence
    assert said(sites, accept=[caveat.offer]) == []


def test_another_mix_of_many_categories_is_no_alarm():
    sites = four_sites(ordinary, 0)
    for name, site in sites.items():
        jobs = [*"abcdef", *(["student"] * 2 if name == ODD else ["retired", "unknown"])]
        sites[name] = {"job": np.resize(jobs, len(site["side"]))} | site
    assert said(sites) == []


@pytest.mark.parametrize("name", ["Label reversed", "Other names for the classes", "Yes and no swapped in a column"])
def test_an_accepted_mend_holds_under_another_label(name):
    sites = four_sites(FAULTS[name][1], 0)
    (caveat,) = load(as_file(sites)).caveats
    true = as_file(four_sites(ordinary, 0))
    mended = load(as_file(sites, accept=[caveat.offer], label="finish"))
    np.testing.assert_array_equal(mended.inputs, load(true.replace(label="finish")).inputs)
