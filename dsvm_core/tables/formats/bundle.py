"""Several files as one: a mark, a line of JSON with their names and sizes, and then their bytes.

So they are uploaded, limited, saved and shared as one file is. assets/js/features/data/source.js writes it too.
"""

import json
from collections.abc import Sequence
from typing import NamedTuple

from ...base.errors import InputError

MARK = b"\0dsvm-files\n"
MAX_FILES = 200


class Part(NamedTuple):
    name: str
    content: bytes


def bundled(parts: Sequence[Part]) -> bytes:
    index = json.dumps([[name, len(content)] for name, content in parts])
    return b"".join([MARK, index.encode(), b"\n", *(content for _, content in parts)])


def parts_in(bundle: bytes) -> list[Part]:
    index, _, rest = bundle.removeprefix(MARK).partition(b"\n")
    parts = []
    start = 0
    try:
        for name, size in json.loads(index)[: MAX_FILES + 1]:
            parts.append(Part(name[:200].encode(errors="replace").decode(), rest[start : start + size]))
            start += size
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        parts = []
    if len(parts) > MAX_FILES:
        raise InputError(f"There are more than {MAX_FILES} files, which is the limit on agents.")
    if not parts or start != len(rest):
        raise InputError("These files were damaged on their way: give them again.")
    return parts
