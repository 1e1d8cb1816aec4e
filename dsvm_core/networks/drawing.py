"""A network that a user drew: one set of agents, and one or more sets of links between them."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, SerializerFunctionWrapHandler, field_validator, model_serializer, model_validator

from ..base.model import Model
from ..base.wording import counted, joined, quoted

MAX_AGENTS = 200
MAX_NETWORKS = 8
MIN_WEIGHT = 1e-6
MAX_WEIGHT = 1e3
MAX_NAME = 80  # characters

Coordinate = Annotated[float, Field(ge=-1, le=2)]
Agent = Annotated[int, Field(ge=0, lt=MAX_AGENTS)]
Link = tuple[Agent, Agent, Annotated[float, Field(ge=MIN_WEIGHT, le=MAX_WEIGHT)]]


class Drawing(Model):
    """A link is (source, target, weight), with agents counted from 0. Positions are about the unit square."""

    positions: tuple[tuple[Coordinate, Coordinate], ...] = Field(min_length=1, max_length=MAX_AGENTS, fail_fast=True)
    networks: tuple[Annotated[tuple[Link, ...], Field(max_length=MAX_AGENTS**2, fail_fast=True)], ...] = Field(
        min_length=1, max_length=MAX_NETWORKS, fail_fast=True
    )

    # One for each agent, or none. An agent whose name is empty goes by its number.
    names: tuple[Annotated[str, Field(max_length=MAX_NAME)], ...] = Field(
        default=(), max_length=MAX_AGENTS, fail_fast=True
    )

    @field_validator("names")
    @classmethod
    def _tidy_names(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        """Put each on one line, with nothing that XML cannot hold."""
        names = tuple(" ".join(re.sub("[\x00-\x1f\ufffe\uffff]", " ", name).split()) for name in names)
        return names if any(names) else ()

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if self.names and len(self.names) != len(self.positions):
            raise ValueError(f"The drawing has {len(self.positions)} agents, but {len(self.names)} names.")
        name, count = Counter(self.shown_names).most_common(1)[0]
        if count > 1:
            raise ValueError(f"Two agents of the drawing are called {quoted(name)}.")
        return self

    @model_serializer(mode="wrap")
    def _without_no_names(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in serialize(self).items() if value}

    @property
    def shown_names(self) -> list[str]:
        """Each agent's name, or else its number from 1."""
        return [name or str(agent + 1) for agent, name in enumerate(self.names or [""] * len(self.positions))]

    @model_validator(mode="after")
    def _check_links(self) -> Self:
        for links in self.networks:
            if any(max(source, target) >= len(self.positions) or source == target for source, target, _ in links):
                raise ValueError("Each link of the drawing must join two different agents that are in it.")
            if len({link[:2] for link in links}) < len(links):
                raise ValueError("The drawing has the same link twice.")
        return self

    @classmethod
    def of(cls, W: np.ndarray, positions: np.ndarray, names: Sequence[str] = ()) -> Self:
        links = [(source, target, W[target, source]) for source, target in np.argwhere(W.T > 0).tolist()]
        return cls.parse({"positions": positions.round(4).tolist(), "networks": [links], "names": names})

    @property
    def summary(self) -> str:
        """The size of the first network, in words."""
        pairs = {link[:2] for link in self.networks[0]}
        two_way = sum((target, source) in pairs for source, target in pairs) // 2
        counts = {"two-way link": two_way, "one-way link": len(pairs) - 2 * two_way}
        links = [counted(count, kind) for kind, count in counts.items() if count]
        return joined([counted(len(self.positions), "agent"), *links])

    def matrices(self) -> list[np.ndarray]:
        matrices = np.zeros((len(self.networks), len(self.positions), len(self.positions)))
        for W, links in zip(matrices, self.networks, strict=True):
            source, target, weight = np.fromiter(chain.from_iterable(links), float).reshape(-1, 3).T
            W[target.astype(int), source.astype(int)] = weight
        return list(matrices)
