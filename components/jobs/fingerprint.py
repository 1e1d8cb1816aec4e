"""Part of every job's name, so that no release serves another's results."""

import hashlib
from functools import cache
from pathlib import Path

import dsvm_core


@cache
def code_fingerprint() -> bytes:
    """Hash the code that computes a job's results, and the code that stores its record."""
    digest = hashlib.sha256()
    jobs = Path(__file__).parent
    for folder in (Path(dsvm_core.__file__).parent, jobs.parent / "tasks", jobs):
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.digest()
