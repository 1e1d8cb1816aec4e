"""The statistics by which sites are compared, against scikit-learn and SciPy, and on both sides of their limits."""

import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import ks_2samp
from sklearn.linear_model import LogisticRegression

from dsvm_core.tables.copies import originals_of
from dsvm_core.tables.site_checks import classes, fit, value_sets


@pytest.mark.parametrize("seed", range(3))
def test_slopes_are_scikit_learns_and_their_errors_come_from_the_curvature(seed):
    random = np.random.default_rng(seed)
    inputs = random.normal(size=(150, 2))
    member = random.random(150) < expit(inputs @ [2, -1] + 1)
    is_used = np.arange(150) < 120
    (slopes,), (errors,) = fit._logistic(inputs[None], member, is_used[None])
    peer = LogisticRegression(tol=1e-9).fit(inputs[is_used], member[is_used])
    np.testing.assert_allclose(slopes, peer.coef_[0], atol=2e-3)
    X = np.column_stack([inputs[is_used], np.ones(120)])
    curvature = X.T * peer.predict_proba(inputs[is_used]).prod(axis=1) @ X + np.diag([1, 1, 0])
    np.testing.assert_allclose(errors, np.sqrt(np.diag(np.linalg.inv(curvature)))[:2], rtol=0.01)


def test_a_range_leaves_out_a_hundredth_at_each_end():
    others = np.arange(200.0)[None, ::-1, None] * [1, 0]
    own = np.array([1, 2, 197, 198.0])[None, :, None] * [1, 0]
    assert fit._within_range(own, others).tolist() == [[False, True, True, False]]


def test_each_test_has_one_input_and_the_rest_of_the_score():
    tests = fit.Tests.of(np.array([[1.0, 2]]), np.array([True]), np.array([3, 4]), spread=2)
    assert (tests.terms[:, 0].tolist(), tests.score.tolist()) == ([[1, 8], [2, 3], [5.5, 0]], [5.5])


@pytest.mark.parametrize(("wrong", "rows", "is_said"), [(67, 100, True), (66, 100, False), (8, 8, True), (7, 7, False)])
@pytest.mark.parametrize("is_member", [False, True])
def test_a_site_is_mostly_wrong_from_two_thirds_of_enough_rows(wrong, rows, is_said, is_member):
    def tests(scores, member):
        return fit.Tests.of(np.array(scores, dtype=float)[:, None], np.array(member), np.ones(1), 1)

    theirs = tests([1, 2, 4, 5], [False, False, True, True])
    scores = np.where((np.arange(rows) < wrong) == is_member, 2.9, 3.1)
    assert fit._is_mostly_wrong(tests([*scores, 9, -9], [is_member] * (rows + 2)), theirs) == is_said


def test_the_commonest_values_come_first_and_of_two_one_says_all():
    assert fit._commonest(np.array([1, 2, 2, 3, 3, 3, np.nan]), 2) == [3, 2]
    assert fit._commonest(np.array([4, 4, 7, np.nan]), 2) == [7]


def test_two_samples_differ_beyond_chance_about_where_kolmogorov_and_smirnov_say():
    first = np.arange(1.0, 301)
    for shift in range(30, 80):
        second = np.arange(1, 301, 2) + shift + 0.5
        chance = ks_2samp(first, second).pvalue
        assert 6e-4 < chance < 1e-3 or value_sets._is_beyond_chance(-first, second) == (chance < 1e-3)


@pytest.mark.parametrize(
    ("first", "second", "is_other"),
    [
        ([50, 70, 90], [110, 154, 198], True),
        ([50, 70, 90], [95, 135, 198], False),
        ([50, 70, 90], [85, 154, 198], False),
        ([0, 70, 90], [110, 154, 198], False),
        ([0.5, 0.7, 0.9], [1.1, 1.5, 2], True),
        ([-0.1, 0, 0.1], [-1.1, 0, 1.1], True),
        ([-0.1, 0, 0.1], [-0.9, 0, 0.9], False),
        ([0, 0, 0], [-9, 0, 9], False),
    ],
)
def test_another_scale_is_twice_the_size_with_no_overlap_or_ten_times_the_spread(first, second, is_other):
    first, second = np.array(first), np.array(second)
    assert value_sets._is_other_scale(first, second) == value_sets._is_other_scale(second, first) == is_other


@pytest.mark.parametrize(
    ("distances", "matches"),
    [([[3, 1], [1, 1.6]], {0: 8, 1: 7}), ([[3, 1], [1, 1.4]], {}), ([[1, 3], [1, 3]], {})],
)
def test_classes_match_only_if_each_is_clearly_nearest_to_one_of_its_own(distances, matches):
    assert classes._clear_matches(np.array(distances), [0, 1], [7, 8]) == matches


def test_a_site_that_differs_as_a_whole_still_has_its_classes_matched():
    theirs = np.array([[0.0, 0], [3, 4]])
    assert classes._distances(theirs[::-1] + 50, theirs).tolist() == [[5, 0], [0, 5]]
    assert classes._distances(theirs[1:], theirs[:1]).tolist() == [[5]]


@pytest.mark.parametrize(
    ("rows", "again", "flipped", "columns", "are_copies"),
    [
        (100, 20, 0, 3, True),
        (100, 19, 0, 3, False),
        (100, 20, 1, 3, True),
        (100, 20, 2, 3, False),
        (100, 20, 0, 2, False),
        (570, 31, 0, 3, True),
        (570, 29, 0, 3, False),
    ],
)
def test_rows_that_differ_in_one_column_are_copies_if_many_are_and_keep_their_class(
    rows, again, flipped, columns, are_copies
):
    random = np.random.default_rng(0)
    original = np.append(np.arange(rows), np.arange(again))
    table = random.random((rows, columns))[original]
    table[rows:, 1] += 1
    targets = original % 2
    targets[rows : rows + flipped] ^= 1
    expected = original if are_copies else np.arange(len(original))
    assert originals_of(list(table.T), targets).tolist() == expected.tolist()


def test_equal_rows_are_copies_unless_so_few_values_make_them_equal_by_chance():
    few = np.random.default_rng(0).integers(2, size=(3, 40))
    assert originals_of(list(few), few[0]).tolist() == list(range(40))
    many = np.arange(40) % 30
    assert originals_of([many, -many], many % 2).tolist() == many.tolist()
