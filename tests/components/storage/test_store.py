"""Both stores, and the faults that the embedded one must outlive."""

import os
import pickle
import shutil
import sqlite3
import stat
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from components.settings import Settings
from components.storage import database, sqlite_store
from components.storage.backends import open_store
from components.storage.redis_store import RedisStore
from components.storage.sqlite_store import SQLiteStore
from components.storage.store import Entry, StoreError
from tests.servers import ROOT, Redis

MB = 10**6
HOUR = 3600


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "store"


@pytest.fixture
def store(folder, monkeypatch):
    monkeypatch.setattr(database, "FILE_CHECK_SECONDS", 0)
    return SQLiteStore(folder, 50 * MB)


@pytest.fixture(params=["sqlite", "redis"])
def connect(request, tmp_path):
    """Opens the same store again, as another process would."""
    if request.param == "sqlite":
        yield lambda: SQLiteStore(tmp_path, 50 * MB)
        return
    with Redis(tmp_path) as server:
        yield lambda: RedisStore(server.url)


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def size_of(folder):
    return sum(path.stat().st_size for path in files_in(folder))


def later(monkeypatch, seconds):
    monkeypatch.setattr(sqlite_store, "time", SimpleNamespace(time=lambda: time.time() + seconds))


def test_a_value_is_set_only_if_it_is_as_expected(connect):
    store = connect()
    assert not store.compare_and_set("key", b"", b"1", 60)
    assert store.compare_and_set("key", None, b"", 60)
    assert not store.compare_and_set("key", None, b"2", 60)
    assert not store.compare_and_set("key", b"1", b"2", 60)
    assert store.compare_and_set("key", b"", b"\0\xff", 60)
    assert (connect().get("key"), store.has("key")) == (b"\0\xff", True)
    store.delete("key")
    assert (store.get("key"), store.has("key")) == (None, False)


def test_no_update_is_lost_among_many_writers(connect):
    def count_up(store):
        for _ in range(40):
            store.update("count", lambda old: Entry(b"%d" % (int(old or 0) + 1), 60))

    stores = [connect() for _ in range(4)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(count_up, stores * 2))
    assert stores[0].get("count") == b"320"
    assert stores[0].update("count", lambda _: None) is None


def test_it_does_not_unpickle(connect):
    store = connect()
    for value in (pickle.dumps({"a": 1}), b"!" + pickle.dumps({"a": 1})):
        store.set("key", value, 100)
        assert store.get("key") == value


def test_machines_whose_clocks_differ_agree_on_the_time(tmp_path, monkeypatch):
    fast = SimpleNamespace(time=lambda: time.time() + 500, monotonic=time.monotonic)
    monkeypatch.setattr("components.storage.redis_store.time", fast)
    with Redis(tmp_path) as server:
        assert RedisStore(server.url).now() == pytest.approx(time.time(), abs=60)


@pytest.mark.parametrize(
    ("size", "count", "keep_seconds"), [(20_000, 3500, HOUR), (1_500_000, 60, 600), (19 * MB, 5, HOUR)]
)
def test_it_stays_within_its_bytes_and_drops_the_oldest_result_first(store, folder, size, count, keep_seconds):
    store.update("an unfinished job", lambda _: Entry(b"1", 600))
    for k in range(count):
        store.set(str(k), bytes(size), keep_seconds)
        assert size_of(folder) <= 50 * MB
    kept = [k for k in range(count) if store.has(str(k))]
    assert kept == list(range(kept[0], count))
    assert 18 * MB < len(kept) * size < 38 * MB
    assert store.has("an unfinished job")


def test_a_value_that_could_never_fit_evicts_nothing(store):
    store.set("kept", b"1", HOUR)
    with pytest.raises(ValueError, match=r"too large for the server’s store, which takes 37\.5 MB"):
        store.set("huge", bytes(40 * MB), HOUR)
    assert store.has("kept")


def test_it_is_private(store, folder):
    store.set("key", b"1", 100)
    for path in [folder, *folder.rglob("*")]:
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0


def test_it_refuses_a_folder_that_is_someone_elses(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "getuid", lambda: tmp_path.stat().st_uid + 1)
    with pytest.raises(ValueError, match=r"another user.*set DSVM_STORE_DIR"):
        open_store(Settings(store_dir=tmp_path))


def test_a_folder_that_cannot_be_written_is_named_at_the_start(folder, monkeypatch):
    def read_only(*_, **__):
        raise sqlite3.OperationalError("attempt to write a readonly database")

    monkeypatch.setattr(sqlite3, "connect", read_only)
    with pytest.raises(ValueError, match=rf"{folder} cannot be used \(attempt to write a readonly"):
        open_store(Settings(store_dir=folder))


def test_what_expires_is_gone_at_once_and_then_leaves_the_disk(store, folder, monkeypatch):
    store.set("upload", b"a patient's row\n" * 200_000, 60)
    store.set("young", b"rows", 100)
    later(monkeypatch, 70)
    assert (store.get("upload"), store.has("upload")) == (None, False)
    store.remove_expired()
    assert size_of(folder) < 200_000
    assert not any(b"patient" in subprocess.check_output(["cat", path]) for path in files_in(folder))
    assert store.get("young") == b"rows"
    later(monkeypatch, 110)
    assert store.compare_and_set("young", None, b"again", 100)


def test_the_cache_of_an_earlier_release_is_removed_and_nothing_else(folder):
    (folder / "entries").mkdir(parents=True)
    for name in ("entries/" + "0a" * 32, "entries/tmpx.__wz_cache", "entries/notes.txt", "lock"):
        (folder / name).write_bytes(b"old")
    SQLiteStore(folder, 50 * MB).set("key", b"1", 60)
    assert [path.name for path in (folder / "entries").iterdir()] == ["notes.txt"]


def overwrite(path, at, content):
    """From another process, since closing a file here would drop this process's locks on it."""
    script = f"f = open({str(path)!r}, 'r+b'); f.seek({at}); f.write({content})"
    subprocess.run([sys.executable, "-c", script], check=True)


FAULTS = {
    "folder deleted": lambda file: shutil.rmtree(file.parents[1]),
    "database deleted": lambda file: file.unlink(),
    "log deleted": lambda file: file.with_name("store.sqlite-wal").unlink(),
    "emptied": lambda file: os.truncate(file, 0),
    "cut short": lambda file: os.truncate(file, 100_000),
    "overwritten": lambda file: overwrite(file, 0, "b'x' * 3_000_000"),
    "one value changed": lambda file: overwrite(file, 4096 * 300 + 100, "b'x' * 10"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_processes_recover_from_damage_and_share_one_store_again(store, folder, fault):
    other = SQLiteStore(folder, 50 * MB)
    store.set("large", bytes(3 * MB), HOUR)
    assert other.has("large")
    FAULTS[fault](folder / "database/store.sqlite")
    assert store.get("large") is None
    store.set("first", b"1", 60)
    other.set("second", b"2", 60)
    assert (other.get("first"), store.get("second")) == (b"1", b"2")


def test_a_database_that_is_damaged_at_the_start_is_replaced(folder):
    (folder / "database").mkdir(parents=True)
    (folder / "database/store.sqlite").write_bytes(b"not a database" * 1000)
    store = SQLiteStore(folder, 50 * MB)
    store.set("key", b"1", 60)
    assert store.get("key") == b"1"


def test_a_folder_that_is_out_of_reach_is_an_error_until_it_is_back(store, folder, caplog):
    store.set("key", b"1", 60)
    shutil.rmtree(folder)
    folder.write_text("in the way")
    for _ in range(2):
        with pytest.raises(StoreError):
            store.get("key")
    assert caplog.text.count("The store cannot be used") == 1
    folder.unlink()
    store.set("key", b"2", 60)
    assert store.get("key") == b"2"


def test_on_a_disk_smaller_than_its_bound_it_evicts_instead_of_filling_it(store, folder, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=20 * MB - size_of(folder)))
    for k in range(300):
        store.set(str(k), bytes(100_000), HOUR)
        assert size_of(folder) < 20 * MB
    with pytest.raises(StoreError):
        store.set("too large for this disk", bytes(18 * MB), HOUR)
    assert all(store.has(str(k)) for k in range(200, 300))


def test_when_writes_fail_for_lack_of_space_it_starts_afresh(folder):
    script = """if True:
        import resource, signal, sys
        from pathlib import Path
        from components.storage.sqlite_store import SQLiteStore
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))
        store = SQLiteStore(Path(sys.argv[1]), 50_000_000)
        for k in range(100):
            store.set(str(k), bytes(100_000), 3600)
        print(store.has("0"), store.has("99"))
    """
    assert subprocess.check_output([sys.executable, "-c", script, folder], cwd=ROOT, text=True) == "False True\n"


def test_a_full_disk_empties_the_store_rather_than_stopping_it(store, folder, monkeypatch):
    monkeypatch.setattr(database, "SETUP", database.SETUP + "PRAGMA max_page_count = 100;")
    for k in range(10):
        store.set(str(k), bytes(100_000), HOUR)
    assert (store.has("0"), store.has("9")) == (False, True)
    with pytest.raises(StoreError):
        store.set("larger than the disk", bytes(MB), HOUR)


def test_another_programs_reader_holds_up_no_writer_and_cannot_fill_the_disk(store, folder, monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", HOUR)  # a writer that waited for the reader would hang this test
    monkeypatch.setattr(database, "CHECKPOINT_WAIT_MS", 1)
    monkeypatch.setattr(sqlite_store, "CHECKPOINT_RETRY_SECONDS", 0)
    store.set("first", b"1", HOUR)
    reader = sqlite3.connect(folder / "database/store.sqlite", isolation_level=None)
    reader.execute("BEGIN")
    reader.execute("SELECT * FROM entries").fetchall()
    for number in range(50):
        store.set("large", bytes([number]) * 3 * MB, HOUR)
        assert size_of(folder) < 110 * MB
        assert number > 20 or store.get("first") == b"1"
    assert store.get("large")[0] == 49
    reader.close()


def test_what_redis_cannot_fit_is_refused_before_it_evicts_a_class(tmp_path):
    with Redis(tmp_path, "--maxmemory", "10mb", "--maxmemory-policy", "volatile-lru") as server:
        store = RedisStore(server.url)
        store.set("class", b"plan", HOUR)
        for megabytes in (3, 12):
            with pytest.raises(ValueError, match=r"too large for the server’s store, which takes 2\.[45] MB"):
                store.set("upload", bytes(megabytes * MB), HOUR)
        store.set("upload", bytes(2 * MB), HOUR)
        assert (store.get("class"), len(store.get("upload"))) == (b"plan", 2 * MB)
