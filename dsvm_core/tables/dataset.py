"""A data set that was read from a user's file."""

from dataclasses import dataclass

from ..data.dataset import Dataset
from .cells.rule import Rule
from .guesses import Guess


@dataclass(frozen=True)
class TableDataset(Dataset):
    label: str = ""  # the name of its column
    rules: tuple[Rule, ...] = ()  # how each column was read, so that new rows can be read in the same way
    guesses: tuple[Guess, ...] = ()
