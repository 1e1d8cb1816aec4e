"""Tests whether a site fits what the others predict, by logistic regression.

A site may be noisier than the others, or have other subjects. It is named only if something is reversed there.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, ndtri

from ...base.wording import quoted
from ..cells.column import Column
from ..features import MAX_CATEGORIES
from .mismatch import Mismatch, Sites

ROWS_OF_A_SITE = 400  # at most, so that no site outvotes the rest
ROWS_OF_OTHERS = 1600
MOST_INPUTS = 24
MOST_CLASSES = 4
LEAST_MEMBERS = 5  # of a class, and of the rest
BY_CHANCE = 1e-3  # over all the tests together
SURE = 2.7  # standard errors, for the site's slope and for the others'
LIKELY = 2  # and for the slope of the rest of the score
LEAST_CHANGE = 0.8  # of the slope, in log odds for a standard deviation
LEAST_SHARE = 1 / 3  # of the others' slope, that the site's must have. A noisy site has less.
MOSTLY = 2 / 3


@dataclass(frozen=True)
class Sample:
    """Independent rows of each site, with standardised inputs."""

    inputs: np.ndarray
    sources: list[tuple[Column, float | None]]  # each input's column, and the category that it indicates
    labels: np.ndarray
    sites: np.ndarray

    def of_sites(self, among: list[int]) -> "Sample":
        kept = np.isin(self.sites, among)
        return Sample(self.inputs[kept], self.sources, self.labels[kept], self.sites[kept])


class Reversal(NamedTuple):
    effect: float  # the size of the change of slope
    site: int
    of_class: float
    input: int | None  # None if it is the label
    rises: bool = True  # whether the class goes with more of the input, at the other sites
    is_clear: bool = True


def sample_of(label: Column, features: list[Column], sites: Sites, subjects: np.ndarray | None) -> Sample:
    rows = np.random.default_rng(0).permutation(np.flatnonzero((sites.of_row >= 0) & ~np.isnan(label.values)))
    if subjects is not None:
        pairs = subjects[rows] + 1j * sites.of_row[rows]
        rows = rows[np.sort(np.unique(pairs, return_index=True, equal_nan=False)[1])]
    rows = np.concatenate([rows[sites.of_row[rows] == site][:ROWS_OF_A_SITE] for site in range(len(sites.names))])
    sources: list[tuple[Column, float | None]] = []
    inputs = []
    for column in features:
        for category, values in _inputs(column, rows):
            if len(np.unique(values[~np.isnan(values)])) > 1:
                sources.append((column, category))
                inputs.append(np.nan_to_num((values - np.nanmean(values)) / np.nanstd(values)).clip(-4, 4))
    matrix = np.transpose(inputs) if inputs else np.zeros((len(rows), 0))
    return Sample(matrix, sources, label.values[rows], sites.of_row[rows])


def _inputs(column: Column, rows: np.ndarray) -> Iterator[tuple[float | None, np.ndarray]]:
    """Yield a column's numbers, or an indicator for each of its commonest categories."""
    values = column.values[rows]
    if column.categories is None and len(column.distinct) != 2:
        yield None, values
        return
    for category in _commonest(values, MAX_CATEGORIES):
        yield category, np.where(np.isnan(values), np.nan, values == category)


def _commonest(values: np.ndarray, most: int) -> list[float]:
    """Return the commonest values. Of two, one says all."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    return distinct[1:].tolist() if len(distinct) == 2 else distinct[np.argsort(-counts, kind="stable")[:most]].tolist()


def worst_misfit(sample: Sample, label: Column, sites: Sites, among: list[int]) -> Mismatch | None:
    """Return the site among these at which the label or a column most plainly runs the other way, if there is one."""
    classes = _commonest(sample.labels, MOST_CLASSES)
    if len(among) < 2 or not classes or not sample.sources:
        return None
    limit = -ndtri(BY_CHANCE / (len(among) * len(classes) * (1 + len(sample.sources))))
    found: list[Reversal] = []
    shuffled = np.random.default_rng(0).permutation(np.flatnonzero(np.isin(sample.sites, among)))
    for site in among[1:] if len(among) == 2 else among:
        others = shuffled[sample.sites[shuffled] != site][:ROWS_OF_OTHERS]
        found += filter(None, (_reversal(sample, each, site, others, limit) for each in classes))
    if not found:
        return None
    worst = max(found)
    elsewhere = sites.named([among[0]]) if len(among) == 2 else "the other sites"
    mismatch = _in_words(worst, sample, label, sites.named([worst.site]), elsewhere)
    return (
        replace(mismatch, sentence=f"{mismatch.sentence} Either site may be the wrong one.")
        if len(among) == 2
        else mismatch
    )


class Tests(NamedTuple):
    """Rows as the tests see them. Each test has two terms: an input, and the rest of the others' score.

    The last test is of the label. It has the whole score, and nothing.
    """

    terms: np.ndarray  # (tests, rows, 2)
    member: np.ndarray  # whether each row is of the class

    @classmethod
    def of(cls, inputs: np.ndarray, member: np.ndarray, weights: np.ndarray, spread: float) -> "Tests":
        score = inputs @ weights
        tested = np.column_stack([inputs, score / spread])
        rest = np.column_stack([score[:, None] - inputs * weights, 0 * score])
        return cls(np.stack([tested.T, rest.T], axis=-1), member)

    @property
    def score(self) -> np.ndarray:
        return self.terms[-1, :, 0]

    def slopes(self, others: "Tests", tests: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Fit these tests. A curved boundary can slope the other way further off, so only the others' range counts."""
        return _logistic(self.terms[tests], self.member, _within_range(self.terms[tests], others.terms[tests]))


def _reversal(sample: Sample, of_class: float, site: int, others: np.ndarray, limit: float) -> Reversal | None:
    """Test one class against the rest. limit is the number of standard errors that chance will not reach."""
    own = np.flatnonzero(sample.sites == site)
    member = sample.labels == of_class
    if min(member[others].sum(), (~member[others]).sum()) < LEAST_MEMBERS or len(own) < 2 * LEAST_MEMBERS:
        return None
    telling = np.abs((member[others] - member[others].mean()) @ sample.inputs[others])
    chosen = np.argsort(-telling, kind="stable")[:MOST_INPUTS]
    known = sample.inputs[np.ix_(others, chosen)]
    weights = _logistic(known[None], member[others], np.ones((1, len(others))))[0][0]
    spread = (known @ weights).std() or 1.0
    theirs = Tests.of(known, member[others], weights, spread)
    ours = Tests.of(sample.inputs[np.ix_(own, chosen)], member[own], weights, spread)

    direction = np.sign([*weights, 1])
    slope, error = ours.slopes(theirs, np.arange(len(direction)))
    against = -direction * slope[:, 0] / error[:, 0]
    changes: dict[int, float] = {}
    suspects = np.flatnonzero(against > SURE)
    for test, usual, usual_error in zip(suspects.tolist(), *theirs.slopes(ours, suspects), strict=True):
        change = abs(usual[0] - slope[test, 0])
        is_sure = direction[test] * usual[0] > SURE * usual_error[0]
        is_large = change > max(LEAST_CHANGE, limit * np.hypot(usual_error[0], error[test, 0]))
        if is_sure and is_large and abs(slope[test, 0]) > LEAST_SHARE * abs(usual[0]):
            changes[test] = change

    # If one column is reversed, the rest of the score still holds. If the label is, the rest is reversed too.
    of_label = changes.pop(len(chosen), None)
    strongest = max(changes, key=against.__getitem__, default=None)
    rest_holds = -np.inf if strongest is None else slope[strongest, 1] / error[strongest, 1]
    if of_label and rest_holds <= LIKELY:
        return Reversal(2 * of_label, site, of_class, None, is_clear=rest_holds < -LIKELY)
    # A site with few rows of one class shows no sure slope, but can still be called wrongly throughout.
    may_fall = against[-1] > 1 or not ours.member.std()
    if may_fall and len(np.unique(sample.labels)) == 2 and _is_mostly_wrong(ours, theirs):
        return Reversal(LEAST_CHANGE, site, of_class, None)
    if strongest is None:
        return None
    return Reversal(changes[strongest], site, of_class, int(chosen[strongest]), rises=direction[strongest] > 0)


def _is_mostly_wrong(ours: Tests, theirs: Tests) -> bool:
    """Return whether most rows get the wrong class from the others' score, whether or not classes weigh equally."""
    halfway = (theirs.score[theirs.member].mean() + theirs.score[~theirs.member].mean()) / 2
    by_share = np.quantile(theirs.score, 1 - theirs.member.mean())
    wrong = np.where(ours.member, ours.score < min(halfway, by_share), ours.score > max(halfway, by_share))
    wrong = wrong[_within_range(ours.terms[:2], theirs.terms[:2]).all(axis=0)]  # in the two most telling inputs
    return bool(wrong.sum() > MOSTLY * len(wrong) and 2 * wrong.sum() - len(wrong) > SURE * np.sqrt(len(wrong)))


def _within_range(terms: np.ndarray, of: np.ndarray) -> np.ndarray:
    """Return, for each test, the rows whose first term lies in the range of the other rows' first term."""
    ordered = np.sort(of[..., 0], axis=1)
    strays = of.shape[1] // 100
    return (ordered[:, strays, None] <= terms[..., 0]) & (terms[..., 0] <= ordered[:, -1 - strays, None])


def _logistic(inputs: np.ndarray, member: np.ndarray, is_used: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fit several logistic models to inputs (models, rows, terms). Return the slopes and their standard errors.

    A weak ridge keeps them finite where the classes lie apart.
    """
    X = np.concatenate([inputs, np.ones_like(inputs[..., :1])], axis=-1)
    ridge = np.diag([*np.ones(inputs.shape[-1]), 0.01])
    weights = np.zeros((len(X), X.shape[-1], 1))
    for _ in range(25):
        chance = expit(X @ weights)
        used = X * is_used[..., None]
        covariance = np.linalg.inv(used.mT @ (X * chance * (1 - chance)) + ridge)
        step = covariance @ (used.mT @ (member[:, None] - chance) - ridge @ weights)
        weights += step.clip(-2, 2)
        if np.abs(step).max(initial=0) < 0.02:
            break
    return weights[:, :-1, 0], np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))[:, :-1]


def _in_words(found: Reversal, sample: Sample, label: Column, here: str, elsewhere: str) -> Mismatch:
    of_class = quoted(label.spell(found.of_class))
    if found.input is None:
        doubt = (
            "check the codes" if found.is_clear else "check its codes, and those of the columns that predict it best"
        )
        sentence = (
            f"{quoted(label.name)} seems reversed at {here}: what makes {of_class} more likely at {elsewhere} "
            f"makes it less likely there. {doubt.capitalize()}."
        )
        return Mismatch(label, found.site, sentence, swap_of(label) if found.is_clear else {})
    column, category = sample.sources[found.input]
    subject = f"A higher {quoted(column.name)}"
    if category is not None:
        subject = f"{quoted(column.spell(category))} in {quoted(column.name)}"
    there, own = ("more", "less") if found.rises else ("less", "more")
    contrast = f"{there} likely at {elsewhere}, but {own} likely at {here}"
    sentence = f"{subject} makes {of_class} {contrast}: check what it means there."
    return Mismatch(column, found.site, sentence, swap_of(column))


def swap_of(column: Column) -> dict[float, float]:
    """Return the recoding that exchanges a column's two values. It is empty if there are more."""
    values = column.distinct.tolist()
    return dict(zip(values, values[::-1], strict=True)) if len(values) == 2 else {}
