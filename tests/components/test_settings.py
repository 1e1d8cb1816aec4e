"""The limits that a machine or a container gives, and the settings that follow from them."""

import gzip
import os

import pytest

from components import machine
from components.application import create_app
from components.jobs.lanes import Busy
from components.jobs.memory import MemoryBudget
from components.settings import RESTING_MB, Settings
from dsvm_core import DataFile

V1 = "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/\n"


def system(root, groups, files):
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


@pytest.mark.parametrize(
    ("groups", "files", "megabytes", "cores"),
    [
        ("0::/\n", {"memory.max": "536870912\n", "cpu.max": "10000 100000\n"}, 536, 1),
        ("0::/a/b\n", {"a/memory.max": "700000000", "a/b/memory.max": "max", "a/b/cpu.max": "250000 100000"}, 700, 3),
        ("0::/\n", {"memory.max": "max\n", "cpu.max": "max 100000\n"}, 16_384, 8),
        (
            V1,
            {
                "memory/memory.limit_in_bytes": "600000000",
                "cpu/cpu.cfs_quota_us": "200000",
                "cpu/cpu.cfs_period_us": "100000",
            },
            600,
            2,
        ),
        (
            V1,
            {
                "memory/docker/abc/memory.limit_in_bytes": str(2**63),
                "cpu/cpu.cfs_quota_us": "-1",
                "cpu/cpu.cfs_period_us": "1",
            },
            16_384,
            8,
        ),
        ("", {}, 16_384, 8),
    ],
)
def test_a_containers_limits_count_and_else_the_machines(tmp_path, monkeypatch, groups, files, megabytes, cores):
    monkeypatch.setattr(os, "sysconf", {"SC_PAGE_SIZE": 4096, "SC_PHYS_PAGES": 4_000_000}.get, raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    root = system(tmp_path, groups, files)
    assert (machine.memory_megabytes(root), machine.cores(root)) == (megabytes, cores)


def test_a_system_that_says_nothing_is_taken_for_a_laptop(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "sysconf")
    assert machine.memory_megabytes(tmp_path) == 8000


@pytest.mark.parametrize(
    ("memory", "cores", "expected"),
    [
        (512, 4, (1, 51, 80, 3)),
        (1024, 4, (1, 102, 360, 13)),
        (2048, 4, (2, 204, 360, 13)),
        (4096, 4, (2, 409, 800, 20)),
        (8192, 8, (4, 500, 800, 20)),
        (8192, 1, (1, 500, 800, 20)),
        (256_000, 64, (8, 500, 800, 20)),
    ],
)
def test_the_defaults_follow_the_memory_and_the_cores_and_fit_them(monkeypatch, memory, cores, expected):
    monkeypatch.setattr(machine, "cores", lambda: cores)
    settings = Settings(memory_mb=memory)
    assert (settings.processes, settings.store_mb, settings.run_mb, settings.upload_mb) == expected
    assert settings.store_mb + settings.processes * (RESTING_MB + settings.working_mb) == pytest.approx(memory)
    assert "could run out" not in settings.summary


def test_what_a_host_sets_is_kept_and_the_rest_makes_room_or_warns(monkeypatch):
    monkeypatch.setattr(machine, "cores", lambda: 2)
    for name, value in {"DSVM_MEMORY_MB": "1000", "WEB_CONCURRENCY": "2", "DSVM_STORE_MB": "60"}.items():
        monkeypatch.setenv(name, value)
    assert Settings.from_environment().summary == (
        "With 1,000 MB and 2 cores: 2 processes, a store of 60 MB, runs of up to 90 MB, and files of up to 3 MB."
    )
    monkeypatch.setenv("DSVM_RUN_MB", "800")
    assert Settings.from_environment().summary.endswith("may need 2,300 MB, so the server could run out of memory.")
    assert Settings(memory_mb=512, redis_url="redis://x").summary.endswith(
        "Redis, runs of up to 120 MB, and files of up to 4 MB."
    )


@pytest.mark.parametrize("variable", ["WEB_CONCURRENCY", "DSVM_MEMORY_MB", "DSVM_UPLOAD_MB", "DSVM_STORE_MB"])
@pytest.mark.parametrize("value", ["0", "512M"])
def test_a_bad_size_is_refused_by_its_variables_name(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(ValueError, match=f"^{variable} is not valid"):
        Settings.from_environment()


def test_a_small_hosts_limit_on_files_holds_in_the_page_the_route_and_the_reader(tmp_path):
    client = create_app(Settings(store_dir=tmp_path, memory_mb=512)).server.test_client()
    assert '"bytes":3000000' in client.get("/").text
    assert "Up to 3 MB" in client.get("/_dash-layout").text
    replies = [
        client.post("/api/uploads", data=b"1" * size, headers={"X-Secret": "0" * 32}) for size in (3_000_000, 3_000_001)
    ]
    assert (replies[0].status_code, replies[1].json) == (
        200,
        {"error": "This is larger than 3 MB, which is the limit."},
    )
    with pytest.raises(ValueError, match="larger than 3 MB when unpacked"):
        DataFile(content=gzip.compress(b"1,2\n" * 800_000)).table()
    with pytest.raises(ValueError, match="more than 1,500,000 cells"):
        DataFile(content=(b"1" + b"," * 998 + b"2\n") * 1600).table()


def test_memory_is_reserved_until_it_is_spent_and_what_is_too_large_goes_alone():
    budget = MemoryBudget(100)
    with budget.holding(60), budget.holding(40, patience=0), pytest.raises(Busy), budget.holding(1, patience=0):
        pass
    with budget.holding(500, patience=0), pytest.raises(Busy), budget.holding(1, patience=0):
        pass
