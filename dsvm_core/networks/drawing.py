"""A network that a user drew: one set of agents, and one or more sets of links between them."""

from itertools import chain
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ..base.model import Model

MAX_AGENTS = 200
MAX_NETWORKS = 8
MIN_WEIGHT = 1e-6
MAX_WEIGHT = 1e3

Coordinate = Annotated[float, Field(ge=-1, le=2)]
Agent = Annotated[int, Field(ge=0, lt=MAX_AGENTS)]
Link = tuple[Agent, Agent, Annotated[float, Field(ge=MIN_WEIGHT, le=MAX_WEIGHT)]]


class Drawing(Model):
    """A link is (source, target, weight), with agents counted from 0. Positions are about the unit square."""

    positions: tuple[tuple[Coordinate, Coordinate], ...] = Field(min_length=1, max_length=MAX_AGENTS, fail_fast=True)
    networks: tuple[Annotated[tuple[Link, ...], Field(max_length=MAX_AGENTS**2, fail_fast=True)], ...] = Field(
        min_length=1, max_length=MAX_NETWORKS, fail_fast=True
    )

    @model_validator(mode="after")
    def _check_links(self) -> Self:
        for links in self.networks:
            if any(max(source, target) >= len(self.positions) or source == target for source, target, _ in links):
                raise ValueError("Each link of the drawing must join two different agents that are in it.")
            if len({link[:2] for link in links}) < len(links):
                raise ValueError("The drawing has the same link twice.")
        return self

    @classmethod
    def of(cls, W: np.ndarray, positions: np.ndarray) -> Self:
        links = [(source, target, W[target, source]) for source, target in np.argwhere(W.T > 0).tolist()]
        return cls.parse({"positions": positions.round(4).tolist(), "networks": [links]})

    def matrices(self) -> list[np.ndarray]:
        matrices = np.zeros((len(self.networks), len(self.positions), len(self.positions)))
        for W, links in zip(matrices, self.networks, strict=True):
            source, target, weight = np.fromiter(chain.from_iterable(links), float).reshape(-1, 3).T
            W[target.astype(int), source.astype(int)] = weight
        return list(matrices)
