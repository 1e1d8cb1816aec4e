"""Users' files, kept for a while under a secret that only their own browser holds."""

import hashlib
import re

from dsvm_core import DataFile
from dsvm_core.base.errors import InputError
from dsvm_core.tables.formats.bundle import MARK
from dsvm_core.tables.formats.detection import GZIP, OLD_OFFICE, ZIP
from dsvm_core.tables.sites import read_table
from dsvm_core.tables.table import Table

from . import tables
from .store import Store


class UploadMissing(InputError):
    """The browser answers this by sending its copy again."""

    def __init__(self) -> None:
        super().__init__("The server no longer has this file: upload it again.")


def checked_secret(secret: object) -> str:
    if not isinstance(secret, str) or not re.fullmatch(r"[0-9a-f]{32}", secret):
        raise InputError("The request needs the header X-Secret, with 32 hexadecimal digits.")
    return secret


def private_key(secret: str, name: str) -> str:
    return hashlib.sha256(f"{checked_secret(secret)}:{name}".encode()).hexdigest()


def upload_key(secret: str, file: DataFile) -> str:
    """Return an upload's key in the store. It finds this one file, so a job can carry it in place of the secret."""
    return private_key(secret, file.sha256 or "")


class Uploads:
    def __init__(self, store: Store, keep_seconds: int) -> None:
        self._store = store
        self._keep_seconds = keep_seconds

    def put(self, secret: str, content: bytes) -> str:
        digest = hashlib.sha256(content).hexdigest()
        self._store.set(private_key(secret, digest), content, self._keep_seconds)
        self._store.set(f"{private_key(secret, digest)}:size", b"%d" % _unpacked_size(content), self._keep_seconds)
        return digest

    def content(self, key: str) -> bytes:
        if (content := self._store.get(key)) is None:
            raise UploadMissing
        return content

    def size(self, key: str) -> int:
        """Return roughly how many bytes an upload has once it is unpacked."""
        if not self._store.has(key):
            raise UploadMissing
        return int(self.content(f"{key}:size"))

    def read(self, key: str, file: DataFile, table_key: str) -> None:
        table = read_table(self.content(key), file.table_choices)
        self._store.set(table_key, tables.pack(table), self._keep_seconds)
        self._store.set(f"{table_key}:cells", b"%d" % (len(table.columns) * len(table.row_numbers)), self._keep_seconds)

    def cells(self, table_key: str) -> int | None:
        """Return how many cells a table has, or None if it is not stored."""
        count = self._store.get(f"{table_key}:cells")
        return int(count) if count and self._store.has(table_key) else None

    def table(self, table_key: str) -> Table | None:
        content = self._store.get(table_key)
        return None if content is None else tables.unpack(content)


def _unpacked_size(content: bytes) -> int:
    return len(content) * (10 if content.startswith((ZIP, GZIP, OLD_OFFICE, MARK)) else 1)
