"""The public DataFile, which can also say what its defaults lose."""

import warnings
from typing import Any, Self

from ..base.errors import InputError
from ..base.wording import counted
from .file import THOROUGH, Paths, StoredFile
from .reading import load


class DataFile(StoredFile):
    """A file and how to read it, for a scenario whose data set is "file". Get one by ``open``.

    Parameters
    ----------
    path : path or list of paths
        One file, or a file for each site.
    **choices
        How to read it, such as ``label`` or ``ignore``. The reference lists them.

    Returns
    -------
    DataFile
        It holds the file's content, and goes in a scenario's ``file``.

    Examples
    --------
    >>> DataFile.open("my-table.csv", label=1).label
    1
    """

    @classmethod
    def open(cls, path: Paths, **choices: Any) -> Self:
        """Read a file, or several sites' files, with the plain defaults. from_files makes more of a table.

        It warns if a default loses rows or classes.
        """
        file = cls.of_paths(path, choices)
        # The order of files loses nothing, and another order would mean reading them again.
        unchosen = {name: True for name in THOROUGH if name not in choices and name != "sort_files"}
        if loss := _lost_by_defaults(file, unchosen):
            warnings.warn(loss, stacklevel=2)
        return file


def _lost_by_defaults(file: DataFile, unchosen: dict[str, bool]) -> str:
    """Say what the file would have kept with these choices turned on, if anything."""
    if not unchosen.keys() & {"fill_gaps", "all_classes", "convert"}:
        return ""
    try:
        plain = load(file)
        thorough = load(file.replace(**unchosen, label=plain.label))
    except InputError:  # a run will say why
        return ""
    losses = []
    if len(plain) < len(thorough):
        losses.append(f"leaves out {len(thorough) - len(plain):,} of {counted(len(thorough), 'row')}")
    if len(plain.classes) < len(thorough.classes):
        losses.append(f"makes {len(plain.classes)} classes of {len(thorough.classes)}")
    if not losses:
        return ""
    return f"By default DataFile.open {' and '.join(losses)} in this table: use from_files to keep them all."
