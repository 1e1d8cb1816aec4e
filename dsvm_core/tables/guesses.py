"""The doubtful steps of a reading. Each is said, and the user can decide it the other way by its key."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Guess(NamedTuple):
    key: str
    sentence: str
    column: int | None = None  # counted from 1, if it matters only while that column is used
    is_offer: bool = False  # whether it is done only if the user accepts it
    is_done: bool = True


@dataclass
class Guesses:
    overruled: tuple[str, ...] = ()
    accepted: tuple[str, ...] = ()
    made: list[Guess] = field(default_factory=list)  # those not done too, so that the user can choose again

    def assume(self, kind: str, sentence: str, column: int | None = None) -> bool:
        """Record a guess with clear evidence, and return whether to go ahead. That is so unless it is overruled."""
        return self.decide(kind, sentence, column, is_clear=True)

    def offer(self, kind: str, sentence: str, column: int | None = None) -> bool:
        """Record a change that might be wrong, and return whether to go ahead. That is so only if it is accepted."""
        return self.decide(kind, sentence, column, is_clear=False)

    def decide(self, kind: str, sentence: str, column: int | None, is_clear: bool) -> bool:
        """Assume what is clear, and offer what is not."""
        key = kind if column is None else f"{kind}:{column}"
        is_done = key not in self.overruled and (is_clear or key in self.accepted)
        self.made.append(Guess(key, sentence, column, not is_clear, is_done))
        return is_done
