"""Gives the examples in docstrings the files that they name."""

import pytest

from tests.problems import write_examples


@pytest.fixture(autouse=True)
def example_files(request, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        monkeypatch.chdir(folder)
        write_examples(folder)
