"""What a host can set. Each field is read from the environment, and the sizes follow the memory unless they are set."""

import getpass
import os
import tempfile
from pathlib import Path
from typing import Any, Self

from pydantic import Field, field_validator

from dsvm_core.base.errors import InputError, InvalidValue
from dsvm_core.base.model import Model
from dsvm_core.base.wording import counted
from dsvm_core.tables.sheet import MAX_BYTES

from . import machine

RESTING_MB = 320  # of a process with every library loaded, with room for their code and for small jobs
FULL_MB = 1700  # for a process that is to have the full limits
MODEST_MB = 900  # for a second process to be worth lower ones
MOST_PROCESSES = 8  # unless more are asked for, since they all write to one store
FULL_RUN_MB = 800
RUN_SHARE = 0.6  # of the working memory, since an estimate may be low and other jobs need some too
LEAST_WORKING_MB = 50
FILE_MEMORY_FACTOR = 20  # times a file's size, while its cells are Python strings
BYTES_PER_CELL = 50  # while a table's columns are made into points
MB_PER_FILE_MB = FILE_MEMORY_FACTOR + BYTES_PER_CELL / 2  # at worst, a cell is one digit and a comma
Values = dict[str, Any]


def _default_folder() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    return Path(tempfile.gettempdir(), f"dsvm-{user}")


def _usual_store(values: Values) -> int:
    return min(500, max(50, values["memory_mb"] // 10))


def _beside_store(values: Values) -> int:
    """Return the memory for processes. The store is counted, since on many hosts the temporary folder is memory."""
    return values["memory_mb"] - (0 if values["redis_url"] else values["store_mb"])


def _usual_processes(values: Values) -> int:
    fitting = max(1, min(2, _beside_store(values) // MODEST_MB), _beside_store(values) // FULL_MB)
    return min(fitting, machine.cores(), MOST_PROCESSES)


def _working(values: Values) -> float:
    return max(LEAST_WORKING_MB, _beside_store(values) / values["processes"] - RESTING_MB)


def _usual_run(values: Values) -> float:
    return min(FULL_RUN_MB, round(RUN_SHARE * _working(values), -1))


def _usual_upload(values: Values) -> int:
    return min(MAX_BYTES // 10**6, int(_working(values) // MB_PER_FILE_MB))


class Settings(Model):
    store_dir: Path = Field(default_factory=_default_folder)
    redis_url: str | None = Field(default=None, pattern="^rediss?://")
    prefix: str = Field(default="/", pattern=r"^[\w/.~-]+$")
    lessons_dir: Path | None = None
    keep_seconds: int = Field(default=3600, ge=1)
    run_seconds: float = Field(default=300, gt=0)
    queue: int = Field(default=500, ge=1)
    class_rooms: int = Field(default=20, ge=0, le=1000)
    # Each of these takes its default from those before it.
    memory_mb: int = Field(default_factory=lambda: machine.memory_megabytes(), ge=1)
    store_mb: int = Field(default_factory=_usual_store, ge=50)
    processes: int = Field(default_factory=_usual_processes, ge=1)
    run_mb: float = Field(default_factory=_usual_run, gt=0)
    upload_mb: int = Field(default_factory=_usual_upload, ge=1, le=MAX_BYTES // 10**6)

    @field_validator("prefix")
    @classmethod
    def _between_slashes(cls, prefix: str) -> str:
        return f"/{prefix.strip('/')}/".replace("//", "/")

    @property
    def working_mb(self) -> float:
        """What one process may spend on all its jobs and large requests together."""
        return max(_working(dict(self)), self.run_mb)

    @property
    def summary(self) -> str:
        """What the server prints at its start."""
        store = "Redis" if self.redis_url else f"a store of {self.store_mb:,} MB"
        processes = "1 process" if self.processes == 1 else f"{self.processes} processes"
        sentence = (
            f"With {self.memory_mb:,} MB and {counted(machine.cores(), 'core')}: {processes}, {store}, "
            f"runs of up to {self.run_mb:,.0f} MB, and files of up to {self.upload_mb} MB."
        )
        needed = self.memory_mb - _beside_store(dict(self)) + self.processes * (RESTING_MB + self.working_mb)
        if needed > self.memory_mb + 1:
            sentence += f" That may need {needed:,.0f} MB, so the server could run out of memory."
        return sentence

    @classmethod
    def from_environment(cls) -> Self:
        variables = {name: f"DSVM_{name.upper()}" for name in cls.model_fields} | {"processes": "WEB_CONCURRENCY"}
        texts = {name: value for name, variable in variables.items() if (value := os.environ.get(variable))}
        for name, value in texts.items():
            try:
                cls.parse({name: value})
            except InvalidValue as error:
                raise InputError(f"{variables[name]} is not valid: {error.reason}.") from None
        return cls.parse(texts)
