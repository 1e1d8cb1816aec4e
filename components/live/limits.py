"""Limits on what one network address may do. A whole school may share an address, so none is simply capped."""

import hashlib
from collections import Counter
from collections.abc import Collection, Mapping
from typing import TypeVar

from ..storage.store import Entry, Store

Place = TypeVar("Place")
TRIES = 20
WINDOW_SECONDS = 10


class Refused(Exception):
    """A refusal, with the HTTP status that tells a browser whether to wait, to join again or to stop."""

    def __init__(self, status: int, sentence: str) -> None:
        super().__init__(sentence)
        self.status = status


def address_key(address: str) -> str:
    """Return what the store keeps in place of an address."""
    return hashlib.sha256(address.encode()).hexdigest()[:16]


class RateLimiter:
    """Slows down whoever guesses codes, by counting each address's tries over the last few seconds."""

    def __init__(self, store: Store, name: str) -> None:
        self._store = store
        self._name = name

    def check(self, address: str) -> None:
        """Refuse an address that has used up its tries. A right code waits too, or the answer would give it away."""
        if len(self._recent(self._store.get(self._key(address)))) >= TRIES:
            raise Refused(429, f"Too many codes were tried from this network: wait {WINDOW_SECONDS} seconds.")

    def count(self, address: str) -> None:
        def with_one_more(stored: bytes | None) -> Entry:
            times = [*self._recent(stored), self._store.now()]
            return Entry(" ".join(map(str, times)).encode(), WINDOW_SECONDS)

        self._store.update(self._key(address), with_one_more)

    def _key(self, address: str) -> str:
        return f"class:tries:{self._name}:{address_key(address)}"

    def _recent(self, stored: bytes | None) -> list[float]:
        earliest = self._store.now() - WINDOW_SECONDS
        return [time for time in map(float, (stored or b"").split()) if time > earliest]


def over_fair_share(holders: Mapping[Place, str], newcomer: str, candidates: Collection[Place]) -> Place | None:
    """Return the place that a newcomer may take when all are held, or None. holders gives each place's address.

    It is the last candidate of the address that holds most, if that still holds no fewer than the newcomer's after.

    >>> over_fair_share({0: "a", 1: "a", 2: "b"}, "c", [0, 1, 2]), over_fair_share({0: "a", 1: "a"}, "a", [0, 1])
    (1, None)
    """
    counts = Counter(holders.values())
    place = max(reversed(list(candidates)), key=lambda place: counts[holders[place]], default=None)
    return place if place is not None and counts[holders[place]] > counts[newcomer] + 1 else None
