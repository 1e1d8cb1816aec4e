"""A data set that was read from a user's file."""

from dataclasses import dataclass

from ..data.dataset import Dataset
from .cells.rule import Rule
from .guesses import Guess


@dataclass(frozen=True, eq=False)
class TableDataset(Dataset):
    label: str = ""  # the name of its column
    rules: tuple[Rule, ...] = ()  # how each column was read, so that new rows can be read in the same way
    guesses: tuple[Guess, ...] = ()
    given_order: tuple[str, ...] = ()  # the sites' names in the order in which their files were given

    @property
    def offers(self) -> dict[str, str]:
        """The changes that were not made, by their keys."""
        return {guess.key: guess.sentence for guess in self.guesses if guess.is_offer and not guess.is_done}
