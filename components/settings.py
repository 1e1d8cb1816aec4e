"""What a host can set. Each field is read from the environment variable DSVM_<NAME>."""

import getpass
import os
import tempfile
from pathlib import Path
from typing import Self

from pydantic import Field, field_validator

from dsvm_core.base.errors import InputError, InvalidValue
from dsvm_core.base.model import Model


def _default_folder() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    return Path(tempfile.gettempdir(), f"dsvm-{user}")


class Settings(Model):
    store_dir: Path = Field(default_factory=_default_folder)
    store_mb: int = Field(default=500, ge=50)
    redis_url: str | None = Field(default=None, pattern="^rediss?://")
    prefix: str = Field(default="/", pattern=r"^[\w/.~-]+$")
    lessons_dir: Path | None = None
    keep_seconds: int = Field(default=3600, ge=1)
    run_seconds: float = Field(default=300, gt=0)
    run_mb: float = Field(default=800, gt=0)
    queue: int = Field(default=500, ge=1)
    class_rooms: int = Field(default=20, ge=0, le=1000)

    @field_validator("prefix")
    @classmethod
    def _between_slashes(cls, prefix: str) -> str:
        return f"/{prefix.strip('/')}/".replace("//", "/")

    @classmethod
    def from_environment(cls) -> Self:
        texts = {name: value for name in cls.model_fields if (value := os.environ.get(f"DSVM_{name.upper()}"))}
        for name, value in texts.items():
            try:
                cls.parse({name: value})
            except InvalidValue as error:
                raise InputError(f"DSVM_{name.upper()} is not valid: {error.reason}.") from None
        return cls.parse(texts)
