"""The store for several machines."""

import contextlib
import time
from typing import Any

import redis
from flask_caching.backends import RedisCache

from .store import Store, too_large

PREFIX = "dsvm:"
CLOCK_CHECK_SECONDS = 10
LARGE_BYTES = 250_000
LARGEST_SHARE = 0.25  # of Redis's memory. A value is there twice while it arrives, and an upload's columns follow it.
# The arguments are the new value, its life, and the old value unless the key must be absent.
COMPARE_AND_SET = """
if redis.call('GET', KEYS[1]) ~= (ARGV[3] or false) then return 0 end
redis.call('SET', KEYS[1], ARGV[1], 'EX', ARGV[2])
return 1
"""


class _BytesSerializer:
    """Replaces Flask-Caching's pickle, so that nothing read from the store can run code."""

    def dumps(self, value: bytes | None) -> bytes | None:
        return value

    loads = dumps


class RedisStore(Store):
    def __init__(self, url: str) -> None:
        self._client = redis.Redis.from_url(url, socket_timeout=3, socket_connect_timeout=2)
        self._compare_and_set = self._client.register_script(COMPARE_AND_SET)
        self._clock_offset = 0.0
        self._next_clock_check = 0.0
        cache: Any = RedisCache(self._client, key_prefix=PREFIX)
        cache.serializer = _BytesSerializer()
        super().__init__(cache, failures=(OSError, redis.RedisError))

    def set(self, key: str, value: bytes, seconds: int) -> None:
        """Refuse a value that cannot fit before sending it. Redis would first evict all else, live classes too."""
        if len(value) > LARGE_BYTES and (limit := self._memory_limit()) and len(value) > LARGEST_SHARE * limit:
            raise too_large(LARGEST_SHARE * limit)
        super().set(key, value, seconds)

    def _memory_limit(self) -> int:
        """Return the bytes that Redis has for data, or 0 if it has no limit or will not say."""
        with self._reaching(), contextlib.suppress(redis.ResponseError):
            memory: Any = self._client.info("memory")
            return max(0, memory.get("maxmemory", 0) - memory.get("used_memory_startup", 0))
        return 0

    def compare_and_set(self, key: str, old: bytes | None, new: bytes, seconds: int) -> bool:
        expected = [] if old is None else [old]
        with self._reaching():
            return bool(self._compare_and_set([PREFIX + key], [new, seconds, *expected]))

    def now(self) -> float:
        """Return Redis's time, since the machines' own clocks may differ by more than a job's lease."""
        if time.monotonic() >= self._next_clock_check:
            with self._reaching():
                answer: Any = self._client.time()
            seconds, microseconds = answer
            self._clock_offset = seconds + microseconds / 1e6 - time.time()
            self._next_clock_check = time.monotonic() + CLOCK_CHECK_SECONDS
        return time.time() + self._clock_offset

    def remove_expired(self) -> None:
        """Do nothing, since Redis removes them itself."""

    def messages_in(self, queue: str) -> list[str]:
        """Return the messages that wait in one of Celery's queues, the newest first."""
        with self._reaching():
            messages: Any = self._client.lrange(queue, 0, -1)
        return [message.decode() for message in messages]

    def front_of(self, queue: str) -> tuple[int, str]:
        """Return the length of one of Celery's queues, and its oldest message, or "" if it is empty."""
        with self._reaching():
            both = self._client.pipeline()
            both.llen(queue)
            both.lindex(queue, -1)
            length, oldest = both.execute()
        return length, (oldest or b"").decode()
