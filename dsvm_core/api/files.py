"""The one way from a user's files to a scenario. The page, dsvm train and from_files all take it."""

import difflib
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..advice.suggestion import find_suggestion, fitting_components
from ..base.errors import InputError
from ..base.wording import listed, quoted
from ..base.work import Work, to_the_end
from ..data.builtin import SUITS_A_FILE
from ..data.dataset import Dataset
from ..data.mapping import MapSettings
from ..networks.drawing import MAX_AGENTS
from ..scenario import Scenario
from ..tables.data_file import DataFile
from ..tables.dataset import TableDataset
from ..tables.file import THOROUGH, Paths
from ..tables.reading import load

CHOICES = DataFile.model_fields.keys() - {"name", "content", "sha256"}
LISTS = ("features", "ignore", "include", "overrule", "accept")
FIXED = ("dataset", "file", "painted", "version")


@dataclass(frozen=True)
class Draft:
    """A scenario for a table, whose step size and link strength are yet to be tuned."""

    scenario: Scenario
    data: Dataset
    kept: tuple[str, ...]  # the settings that the user chose

    @property
    def note(self) -> str:
        """A sentence, if the inputs had to be reduced."""
        if "components" in self.kept or not self.scenario.components:
            return ""
        return f"There are too many inputs, so they are reduced to {self.scenario.components} principal components."

    def tuned(self) -> Work[Scenario]:
        changes = yield from find_suggestion(self.scenario, self.data, self.kept)
        return self.scenario.replace(**changes)


def draft_for(file: DataFile, data: Dataset, own: Mapping[str, Any]) -> Draft:
    """Choose the settings that suit a file's data, except for the user's own."""
    sites = len(data.owner_names)
    if sites and not 2 <= sites <= MAX_AGENTS and "agents" not in own and own.get("topology") != "drawn":
        raise InputError(f"There must be from 2 to {MAX_AGENTS} sites with usable rows, and there are {sites:,}.")
    by_site = {"split": "column", "agents": sites} if sites else {}
    length = {"finish": "duration" if "duration" in own else "arrival"}
    scenario = Scenario.parse({**SUITS_A_FILE, **by_site, **length, **own, "dataset": "file", "file": file})
    if "components" not in own:
        scenario = scenario.replace(**fitting_components(data, scenario.part(MapSettings)))
    return Draft(scenario, data, tuple(own))


def draft_of_paths(paths: Paths, given: Mapping[str, Any]) -> Draft:
    """Read files with the given choices, and draft a scenario with the given settings."""
    _check_names(given)
    choices = {name: value for name, value in given.items() if name in CHOICES}
    choices |= {name: [choices[name]] for name in LISTS if isinstance(choices.get(name), str | int)}
    own = {name: value for name, value in given.items() if name not in CHOICES}
    Scenario.parse(own)  # before the reading, which can take long
    file = DataFile.of_paths(paths, THOROUGH | choices)
    data = load(file)
    _check_keys(file, data)
    return draft_for(file, data, own)


def from_files(paths: Paths, **choices: Any) -> Scenario:
    """Return the scenario that the page and ``dsvm train`` run for a table, or for several sites' tables.

    Parameters
    ----------
    paths : path or list of paths
        One file, or a file for each site. Their order does not matter.
    **choices
        How to read them, such as ``label`` or ``ignore``, and any settings of a Scenario, such as ``C``.
        Whatever is left out is guessed or tuned.

    Returns
    -------
    Scenario
        It holds the files. Its run has the reader's ``notes``, ``offers`` and ``warnings``.

    Examples
    --------
    >>> from dsvm_core import from_files, simulate
    >>> scenario = from_files(["north.csv", "south.csv"], label="diagnosis", C=3)
    >>> [site.name for site in simulate(scenario).sites]
    ['north', 'south']
    """
    draft = draft_of_paths(paths, choices)
    if draft.note:
        warnings.warn(draft.note, stacklevel=2)
    return to_the_end(draft.tuned())


def _check_names(given: Mapping[str, Any]) -> None:
    known = CHOICES | Scenario.model_fields.keys()
    for name in given:
        if name in FIXED:
            raise InputError(f"The files decide {quoted(name)}, so it cannot be set.")
        if name not in known:
            alike = difflib.get_close_matches(name[:50], sorted(known), n=1, cutoff=0.75)
            guess = f": did you mean {quoted(alike[0])}?" if alike else "."
            raise InputError(f"There is no choice or setting called {quoted(name)}{guess}")


def _check_keys(file: DataFile, data: TableDataset) -> None:
    """Refuse a key of overrule or accept that this reading does not have."""
    table = file.table()
    keys = list(dict.fromkeys(guess.key for guess in (*table.guesses, *data.guesses)))
    sheets = [f"sheet-{number}" for number in range(1, len(table.sheets))]
    for key in (*file.overrule, *file.accept):
        if key not in keys + sheets:
            known = f"the keys are {listed(keys, 20)}" if keys else "it has none that can be changed"
            raise InputError(f"There is no guess or offer {quoted(key)} for this file: {known}.")
