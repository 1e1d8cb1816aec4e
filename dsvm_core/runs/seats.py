"""Which agent each site of a table becomes."""

import itertools
import unicodedata

from ..data.dataset import Dataset
from ..scenario import Scenario


def drawn_names(scenario: Scenario) -> tuple[str, ...]:
    """Return the names that the network gives its agents, if it gives any."""
    return scenario.drawing.names if scenario.topology == "drawn" and scenario.drawing else ()


def name_key(name: str) -> str:
    """Return a name without its case, accents, spaces and signs, which a file's name often changes."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold()))) or name


def namesakes(scenario: Scenario, data: Dataset) -> dict[int, int]:
    """Return the agent that has each site's name, for the sites that have one. An exact match goes first."""
    found: dict[int, int] = {}
    for spelling in (str, name_key):
        names = enumerate(drawn_names(scenario))
        free = {spelling(name): agent for agent, name in names if name and agent not in found.values()}
        for site, name in enumerate(data.owner_names if free else ()):
            if site not in found and spelling(name) in free:
                found[site] = free.pop(spelling(name))
    return found


def seats_of(scenario: Scenario, data: Dataset) -> tuple[int, ...]:
    """Return each site's agent: its namesake, or else the next that is free. When none is, they go round again."""
    own = namesakes(scenario, data)
    agents = range(scenario.agents)
    turns = itertools.chain((agent for agent in agents if agent not in own.values()), itertools.cycle(agents))
    sites = 0 if data.owners is None else max(len(data.owner_names), int(data.owners.max(initial=0)) + 1)
    return tuple(own[site] if site in own else next(turns) for site in range(sites))
