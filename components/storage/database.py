"""Connections to one SQLite file in WAL mode. It holds only caches, so it is made anew if it is deleted or damaged."""

import contextlib
import logging
import os
import queue
import sqlite3
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from filelock import FileLock

log = logging.getLogger(__name__)
Result = TypeVar("Result")

CONNECTIONS = 8  # shared by all threads of a process, since each takes two open files
WAIT_SECONDS = 10  # for another process's lock
CHECKPOINT_WAIT_MS = 200  # for readers. Ours are brief, but a backup or a database browser may stay for hours.
FILE_CHECK_SECONDS = 0.2
SETUP = """
PRAGMA auto_vacuum = INCREMENTAL;
PRAGMA journal_mode = WAL;
PRAGMA journal_size_limit = 4000000;
PRAGMA wal_autocheckpoint = 500;
PRAGMA synchronous = OFF;
PRAGMA secure_delete = FAST;
PRAGMA temp_store = MEMORY;
"""


def _has_code(error: sqlite3.Error, *codes: int) -> bool:
    """Return whether SQLite gave one of these primary result codes."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in codes


def is_disk_full(error: sqlite3.Error) -> bool:
    return _has_code(error, sqlite3.SQLITE_FULL)


def _is_damage(error: sqlite3.Error) -> bool:
    """Return whether a new database might mend the error. A damaged file can give almost any code."""
    passing = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_PROTOCOL, sqlite3.SQLITE_FULL, sqlite3.SQLITE_CANTOPEN)
    return not (_has_code(error, *passing) or isinstance(error, sqlite3.ProgrammingError))


def _inode(path: Path) -> int | None:
    try:
        return path.stat().st_ino
    except OSError:
        return None


class Database:
    def __init__(self, folder: Path, schema: str) -> None:
        """Check that the database can be written. It is left closed, since a connection must not cross a fork."""
        self.folder = folder
        self.file = folder / "store.sqlite"
        self.log_file = folder / "store.sqlite-wal"
        self._files = [self.file, self.log_file, folder / "store.sqlite-shm"]
        self._schema = schema
        self._inodes: list[int | None] = []  # of the files that are open; empty while closed
        self._next_check = 0.0
        self._generation = 0  # how often it has been opened
        self._reopening = threading.Lock()
        self._idle: queue.SimpleQueue[sqlite3.Connection | None] = queue.SimpleQueue()
        for _ in range(CONNECTIONS):
            self._idle.put(None)
        with self._file_lock():
            self._connect_or_replace().close()

    def run(self, action: Callable[[sqlite3.Connection], Result]) -> Result:
        """Call action with a connection. If it meets damage, call it again on a new, empty database."""
        generation = self._generation
        if self._must_reopen():
            self._reopen(generation)
            generation = self._generation
        try:
            return self._run_once(action)
        except sqlite3.Error as error:
            if not _is_damage(error):
                raise
            log.warning("The store's database is being made anew: %s", error)
        self._reopen(generation)
        return self._run_once(action)

    def checkpoint(self) -> bool:
        """Empty the write-ahead log, and return whether that could be done. Every writer waits meanwhile."""

        def briefly(connection: sqlite3.Connection) -> bool:
            connection.execute(f"PRAGMA busy_timeout = {CHECKPOINT_WAIT_MS}")
            try:
                is_blocked, _, _ = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
            finally:
                connection.execute(f"PRAGMA busy_timeout = {1000 * WAIT_SECONDS}")
            return not is_blocked

        return self.run(briefly)

    def start_afresh(self) -> None:
        """Replace the database with an empty one."""
        self._reopen(self._generation)

    def size(self) -> int:
        """Return the bytes that its files take."""
        total = 0
        for path in self._files:
            with contextlib.suppress(FileNotFoundError):
                total += path.stat().st_size
        return total

    def _run_once(self, action: Callable[[sqlite3.Connection], Result]) -> Result:
        connection = self._idle.get()
        try:
            if connection is None:
                raise OSError(f"{self.file} could not be opened")
            return action(connection)
        finally:
            self._idle.put(connection)

    def _must_reopen(self) -> bool:
        """Return whether it is closed, or one of its files has gone. SQLite would go on using a deleted file."""
        if not self._inodes:
            return True
        if time.monotonic() < self._next_check:
            return False
        if self._inodes != [_inode(path) for path in self._files]:
            return True
        self._next_check = time.monotonic() + FILE_CHECK_SECONDS
        return False

    def _reopen(self, generation: int) -> None:
        """Replace all connections. The file is replaced too, unless another thread or process has just done so."""
        with self._reopening:
            if generation != self._generation:
                return
            old = [self._idle.get() for _ in range(CONNECTIONS)]
            new: list[sqlite3.Connection] = []
            try:
                with self._file_lock():
                    self._close(old)
                    new.append(self._connect_or_replace())
                    while len(new) < CONNECTIONS:
                        new.append(self._connect())
                    self._inodes = [_inode(path) for path in self._files]
                self._generation += 1
            except BaseException:
                for connection in filter(None, [*old, *new]):
                    connection.close()
                new.clear()
                self._inodes = []
                raise
            finally:
                for place in range(CONNECTIONS):
                    self._idle.put(new[place] if new else None)

    def _close(self, connections: list[sqlite3.Connection | None]) -> None:
        """Close the connections, and delete their database if it is still the one in the folder."""
        is_ours = bool(self._inodes) and _inode(self.file) == self._inodes[0]
        for connection in filter(None, connections):
            connection.close()
        if is_ours:
            self._delete_files()

    def _file_lock(self) -> FileLock:
        """Make the folder if need be, and return the lock under which processes open or replace the database."""
        # By default it is under the shared temporary folder, where someone else could have got there first.
        for folder in (self.folder.parent, self.folder):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if hasattr(os, "getuid") and folder.lstat().st_uid != os.getuid():
                raise PermissionError(f"{folder} belongs to another user")
        self.folder.chmod(0o700)
        return FileLock(self.folder / "lock", mode=0o600, timeout=WAIT_SECONDS)

    def _connect_or_replace(self) -> sqlite3.Connection:
        if self.file.exists():
            try:
                return self._connect()
            except sqlite3.Error as error:
                if not _is_damage(error):
                    raise
                log.warning("The store's database is being made anew: %s", error)
        self._delete_files()  # an old log must not be applied to a new database
        self.file.touch(mode=0o600)  # SQLite gives the other two files the same mode
        return self._connect()

    def _connect(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self.file, timeout=WAIT_SECONDS, isolation_level=None, check_same_thread=False)
        try:
            connection.executescript(SETUP + self._schema)
        except BaseException:
            connection.close()
            raise
        return connection

    def _delete_files(self) -> None:
        for path in self._files:
            path.unlink(missing_ok=True)
