"""The doubtful steps of a reading. Each is said, and the user can overrule it by its key."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Guess(NamedTuple):
    key: str
    sentence: str
    column: int | None = None  # counted from 1, if it matters only while that column is used


@dataclass
class Guesses:
    overruled: tuple[str, ...] = ()
    made: list[Guess] = field(default_factory=list)  # overruled ones too, so that they can be offered again

    def assume(self, kind: str, sentence: str, column: int | None = None) -> bool:
        """Record a guess, and return whether to go ahead with it, which is so unless the user has overruled it."""
        key = kind if column is None else f"{kind}:{column}"
        self.made.append(Guess(key, sentence, column))
        return key not in self.overruled
