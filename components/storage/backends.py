"""Opens the store that the host's settings ask for."""

import sqlite3

from dsvm_core.base.errors import InputError

from ..settings import Settings
from .sqlite_store import SQLiteStore
from .store import Store


def open_store(settings: Settings) -> Store:
    """Open Redis if it is configured, and otherwise SQLite. Raises InputError with advice for the host."""
    if settings.redis_url:
        try:
            from .redis_store import RedisStore  # Redis is an optional extra
        except ImportError:
            raise InputError(
                "DSVM_REDIS_URL is set, but Celery and Redis are not installed: install the extra 'redis'."
            ) from None
        return RedisStore(settings.redis_url)
    try:
        return SQLiteStore(settings.store_dir, settings.store_mb * 10**6)
    except (OSError, sqlite3.Error) as error:
        raise InputError(
            f"The store folder {settings.store_dir} cannot be used ({error}): "
            "set DSVM_STORE_DIR to a folder of your own, on a local disk with free space."
        ) from None
