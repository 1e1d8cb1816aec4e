"""Matches a site's classes with the other sites', by where their rows lie on average."""

import numpy as np

from ...base.wording import joined, quoted
from ..cells.column import Column
from .fit import LEAST_MEMBERS, Sample
from .mismatch import Mismatch, Sites

FAR_APART = 3  # standard deviations within a class
NEARER = 1.5  # times, than the second nearest
BEYOND_CHANCE = 30  # the gain in squared standard errors, if a class is taken for another


def _means(sample: Sample, site: int, own: list[float], theirs: list[float]) -> tuple[np.ndarray, np.ndarray] | None:
    """Return the mean inputs of the site's classes and of the others', in standard deviations within a class."""
    here = sample.sites == site
    groups = [sample.inputs[here & (sample.labels == each)] for each in own]
    groups += [sample.inputs[~here & (sample.labels == each)] for each in theirs]
    if not sample.sources or min(map(len, groups)) < 2:
        return None
    spread = np.sqrt(np.mean([rows.var(axis=0) for rows in groups], axis=0)).clip(0.1)
    means = np.array([rows.mean(axis=0) for rows in groups]) / spread
    return means[: len(own)], means[len(own) :]


def _distances(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    if len(ours) == len(theirs) > 1:  # the site may differ as a whole
        ours = ours - ours.mean(axis=0) + theirs.mean(axis=0)
    return np.linalg.norm(ours[:, None] - theirs, axis=-1)


def _clear_matches(distances: np.ndarray, own: list[float], theirs: list[float]) -> dict[float, float]:
    nearest = distances.argmin(axis=1)
    is_clear = (distances < NEARER * distances.min(axis=1, keepdims=True)).sum(axis=1) <= 1
    if not is_clear.all() or len(set(nearest)) < len(own):
        return {}
    return {each: theirs[place] for each, place in zip(own, nearest, strict=True)}


def matching_classes(sample: Sample, site: int, own: list[float], lacking: list[float]) -> dict[float, float] | None:
    """Return which of the others' classes each of a site's own classes looks like, as far as that is clear.

    None if there is only one other site to go by, and they plainly are other classes.
    """
    if not (means := _means(sample, site, own, lacking)):
        return {}
    ours, theirs = means
    if len(np.unique(sample.sites)) == 2 and np.abs(ours[:, None] - theirs).max(axis=-1).min() > FAR_APART:
        return None
    return _clear_matches(_distances(ours, theirs), own, lacking)


def swapped_classes(sample: Sample, label: Column, sites: Sites, among: list[int]) -> Mismatch | None:
    """Return the site at which, of three or more classes, some most plainly bear each other's names."""
    if len(label.distinct) < 3:
        return None
    sample = sample.of_sites(among)
    found = []
    for site in among:
        here = sample.sites == site
        sizes = {each: min(np.sum(sample.labels[rows] == each) for rows in (here, ~here)) for each in label.distinct}
        shared = [float(each) for each, size in sizes.items() if size >= LEAST_MEMBERS]
        if len(shared) < 3 or not (means := _means(sample, site, shared, shared)):
            continue
        distances = _distances(*means)
        matches = _clear_matches(distances, shared, shared)
        gains = (distances.diagonal() ** 2 - distances.min(axis=1) ** 2) * [sizes[each] / 2 for each in shared]
        moved = {old: new for old, new in matches.items() if old != new}
        if moved and gains.sum() > BEYOND_CHANCE * len(moved):
            found.append((gains.sum(), site, moved))
    if not found:
        return None
    _, site, moved = max(found)
    likenesses = joined(
        [f"{quoted(label.spell(old))} looks like {quoted(label.spell(new))}" for old, new in moved.items()]
    )
    sentence = (
        f"{quoted(label.name)} seems mixed up at {sites.named([site])}, where {likenesses} elsewhere: check the codes."
    )
    return Mismatch(label, site, sentence, moved)
