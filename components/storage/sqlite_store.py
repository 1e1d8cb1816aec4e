"""The store for one machine: a Flask-Caching backend on SQLite, bounded in bytes.

Every write is one statement. SQLite's write lock is thus never held while a thread waits for the interpreter.
"""

import contextlib
import re
import shutil
import sqlite3
import threading
import time
import zlib
from pathlib import Path
from typing import Any

from flask_caching.backends.base import BaseCache

from .database import Database, is_disk_full
from .store import Store, too_large

# What compare-and-set writes for no longer than this is state, such as an unfinished job. It is evicted last.
BRIEF_SECONDS = 600
DATA_SHARE = 0.75  # of the folder's bound. The rest is for the write-ahead log, and for writes between two checks.
LOG_SHARE = 0.1
CHECK_EVERY_BYTES = 250_000
LARGE_BYTES = 2_000_000
PAGE_BYTES = 4096
CHECKPOINT_RETRY_SECONDS = 2

# REPLACE gives a row a new rowid, so rowids are in the order of writing.
SCHEMA = """
CREATE TABLE IF NOT EXISTS entries (key TEXT UNIQUE, expires REAL, brief INTEGER, checksum INTEGER, value BLOB);
CREATE INDEX IF NOT EXISTS by_expiry ON entries (expires);
CREATE INDEX IF NOT EXISTS by_eviction ON entries (brief);
"""
CURRENT = "FROM entries WHERE key = :key AND expires > :now"
SET = "REPLACE INTO entries SELECT :key, :expires, :brief, :checksum, :value"
COMPARE_AND_SET = f"{SET} WHERE (SELECT value {CURRENT}) IS :old"
USED_BYTES = """
SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size
"""
EVICT = """
WITH oldest AS (SELECT rowid AS id, brief, length(value) + 200 AS size FROM entries ORDER BY brief, rowid LIMIT 500),
     summed AS (SELECT id, sum(size) OVER (ORDER BY brief, id) - size AS bytes_before FROM oldest)
DELETE FROM entries WHERE rowid IN (SELECT id FROM summed WHERE bytes_before < :excess)
"""


class SQLiteCache(BaseCache):
    """Holds bytes as they are, so that nothing read from it can run code."""

    def __init__(self, folder: Path, limit_bytes: int) -> None:
        super().__init__()
        self._database = Database(folder, SCHEMA)
        self._limit = limit_bytes
        self._unchecked_bytes = 0
        self._next_checkpoint = 0.0
        self._large_write = threading.Lock()

    def get(self, key: str) -> bytes | None:
        return self.get_many(key)[0]

    def get_many(self, *keys: str) -> list[bytes | None]:
        def read(connection: sqlite3.Connection) -> list[bytes | None]:
            found = {}
            marks = ", ".join("?" * len(keys))
            statement = f"SELECT key, value, checksum FROM entries WHERE expires > ? AND key IN ({marks})"
            for key, value, checksum in connection.execute(statement, (time.time(), *keys)).fetchall():
                if not isinstance(value, bytes) or zlib.crc32(value) != checksum:
                    raise sqlite3.DatabaseError("an entry does not match its checksum")
                found[key] = value
            return [found.get(key) for key in keys]

        return self._database.run(read)

    def has(self, key: str) -> bool:
        return bool(self._query(f"SELECT 1 {CURRENT}", key=key, now=time.time()))

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        return self._write(SET, key, value, timeout or self.default_timeout)

    def compare_and_set(self, key: str, old: bytes | None, new: bytes, seconds: int) -> bool:
        return self._write(COMPARE_AND_SET, key, new, seconds, old)

    def delete(self, key: str) -> bool:
        return self._change("DELETE FROM entries WHERE key = :key", key=key)

    def remove_expired(self) -> None:
        """Delete expired entries, and give the free pages back to the disk, so that old uploads leave it."""
        if not self._change("DELETE FROM entries WHERE expires <= :now", now=time.time()):
            return
        for _ in range(0, self._query("PRAGMA freelist_count")[0][0], 200):  # in steps, so that others can write
            self._database.run(lambda connection: connection.executescript("PRAGMA incremental_vacuum(200)"))
        self._empty_log()

    def _write(self, statement: str, key: str, value: bytes, seconds: int, old: bytes | None = None) -> bool:
        if len(value) > DATA_SHARE * self._limit:
            raise too_large(DATA_SHARE * self._limit)
        now = time.time()
        is_state = statement == COMPARE_AND_SET and seconds <= BRIEF_SECONDS
        row = {"key": key, "expires": now + seconds, "brief": is_state, "checksum": zlib.crc32(value)}
        is_large = len(value) > LARGE_BYTES
        with self._large_write if is_large else contextlib.nullcontext():
            try:
                self._make_room(len(value))
                written = self._change(statement, **row, value=value, old=old, now=now)
            except sqlite3.Error as error:
                if not is_disk_full(error):
                    raise
                self._database.start_afresh()  # on a full disk, even deleting needs room in the log
                written = self._change(statement, **row, value=value, old=old, now=now)
            if is_large:
                self._empty_log()
        return written

    def _make_room(self, size: int) -> None:
        """Evict the oldest entries until size more bytes fit, both within the bound and on the disk."""
        self._unchecked_bytes += size + PAGE_BYTES
        if self._unchecked_bytes < CHECK_EVERY_BYTES:
            return
        self._unchecked_bytes = 0
        used = self._query(USED_BYTES)[0][0]  # first, since it makes a deleted folder again
        room = self._limit
        with contextlib.suppress(FileNotFoundError):
            room = min(room, self._database.size() + shutil.disk_usage(self._database.folder).free)
            if self._database.log_file.stat().st_size > LOG_SHARE * room:
                self._empty_log()
        if size > DATA_SHARE * room:
            raise OSError("the disk is full")
        while (excess := used + size - DATA_SHARE * room) > 0 and self._change(EVICT, excess=excess):
            used = self._query(USED_BYTES)[0][0]

    def _empty_log(self) -> None:
        """Move the write-ahead log into the database. SQLite does so itself only when nobody is reading."""
        if time.time() < self._next_checkpoint or self._database.checkpoint():
            return
        self._next_checkpoint = time.time() + CHECKPOINT_RETRY_SECONDS
        if self._database.size() > 2 * self._limit:  # another program has kept it from being emptied all this while
            self._database.start_afresh()

    def _query(self, statement: str, **values: object) -> list[Any]:
        return self._database.run(lambda connection: connection.execute(statement, values).fetchall())

    def _change(self, statement: str, **values: object) -> bool:
        """Run a statement, and return whether it changed any row."""

        def change(connection: sqlite3.Connection) -> bool:
            before = connection.total_changes
            connection.execute(statement, values)
            return connection.total_changes > before

        return self._database.run(change)


class SQLiteStore(Store):
    _cache: SQLiteCache

    def __init__(self, folder: Path, limit_bytes: int) -> None:
        _remove_file_cache(folder / "entries")
        super().__init__(SQLiteCache(folder / "database", limit_bytes), failures=(OSError, sqlite3.Error))

    def compare_and_set(self, key: str, old: bytes | None, new: bytes, seconds: int) -> bool:
        with self._reaching():
            return self._cache.compare_and_set(key, old, new, seconds)

    def now(self) -> float:
        return time.time()

    def remove_expired(self) -> None:
        with self._reaching():
            self._cache.remove_expired()


def _remove_file_cache(folder: Path) -> None:
    """Delete the entries of releases up to 0.2, which would otherwise keep users' uploads on the disk for ever."""
    if folder.is_symlink():
        return
    with contextlib.suppress(OSError):
        for path in folder.iterdir():
            if re.fullmatch(r"[0-9a-f]{32,64}|.*\.__wz_cache", path.name):
                path.unlink(missing_ok=True)
        folder.rmdir()
