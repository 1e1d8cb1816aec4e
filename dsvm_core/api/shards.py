"""Turns a caller's arrays into the agents' costs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import finite, pairs_in, positive
from ..base.errors import InputError
from ..numerics.costs import Costs

Shard = tuple[ArrayLike, ArrayLike]


def costs_of(shards: Sequence[Shard], C: float, mu: float) -> Costs:
    shards = pairs_in("shards", shards, "(features, labels)")
    features = [finite("features", shard[0]) for shard in shards]
    labels = [finite("labels", shard[1]) for shard in shards]
    widths = {block.shape[1:] for block in features if block.size or block.ndim == 2}
    if len(widths) != 1 or len(width := widths.pop()) != 1:
        raise InputError(
            "Each shard's features must be a table with one row per point, and all must have the same columns."
        )
    for agent, (block, signs) in enumerate(zip(features, labels, strict=True)):
        if signs.shape != block.shape[:1]:
            raise InputError(f"Shard {agent} has {len(block)} rows of features, but labels of shape {signs.shape}.")
    all_labels = np.concatenate(labels)
    if (np.abs(all_labels) != 1).any():
        raise InputError("Labels must be +1 or −1.")
    ends = np.cumsum([len(signs) for signs in labels])
    holdings = [np.arange(end - len(signs), end) for end, signs in zip(ends, labels, strict=True)]
    all_features = np.concatenate([block.reshape(len(block), *width) for block in features])
    return Costs(all_features, all_labels, holdings, positive("C", C), positive("mu", mu))
