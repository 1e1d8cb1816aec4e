"""Formats that say for themselves what is a column: ARFF, LIBSVM and JSON records."""

import io
import json
import re
from collections.abc import Iterator
from typing import Any

from ...base.errors import InputError
from ..sheet import Row, Sheet, check_size, collect
from .workbook_reader import spell

ARFF_ATTRIBUTE = re.compile(r"""^\s*@attribute\s+('[^']*'|"[^"]*"|[^\s{]+)[ \t]*(.*)""", re.IGNORECASE | re.MULTILINE)


def read_arff(text: str) -> Sheet:
    types = [attribute[2] for attribute in ARFF_ATTRIBUTE.finditer(text)]
    declared = frozenset(place for place, kind in enumerate(types, start=1) if kind.startswith("{"))
    return Sheet(collect(_arff_rows(text)), ["Read as ARFF."], tidy=True, declared=declared)


def _arff_rows(text: str) -> Iterator[Row]:
    names: list[str] = []
    blanks: list[str] = []  # what a sparse row means by leaving a value out
    in_data = False
    for number, line in enumerate(map(str.strip, io.StringIO(text)), start=1):
        if not line or line.startswith("%"):
            continue
        if in_data:
            yield number, _arff_sparse(line, blanks, number) if line.startswith("{") else _arff_cells(line)
        elif attribute := ARFF_ATTRIBUTE.match(line):
            names.append(attribute[1].strip("'\""))
            blanks.append(_arff_cells(attribute[2].strip("{}"))[0] if attribute[2].startswith("{") else "0")
        elif line.lower().startswith("@data"):
            in_data = True
            yield number, names


def _arff_cells(line: str) -> list[str]:
    cells = re.findall(r"""\s*('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^,\t]*)\s*(?:[,\t]|$)""", line)
    return [re.sub(r"\\(.)", r"\1", cell.strip().strip("'\"")) for cell in cells]


def _arff_sparse(line: str, blanks: list[str], number: int) -> list[str]:
    cells = blanks.copy()
    for place, value in re.findall(r"""(\d{1,9})\s+('[^']*'|"[^"]*"|[^,}]+)""", line):
        if int(place) >= len(cells):
            raise InputError(
                f"Row {number} has a value for column {int(place) + 1}, but there are {len(cells)} attributes."
            )
        cells[int(place)] = value.strip(" '\"")
    return cells


def read_libsvm(text: str) -> Sheet:
    lines = {}
    for number, line in enumerate(text.split("\n"), start=1):
        if words := line.partition("#")[0].split():
            lines[number] = words[0], _libsvm_pairs(number, words)
    indices = [index for _, pairs in lines.values() for index in pairs]
    first = min([1, *indices])
    last = max([1, *indices])
    check_size(len(lines), last - first + 2, len(lines) * (last - first + 1))
    rows: list[Row] = [(0, ["Label", *(f"Feature {k}" for k in range(1, last - first + 2))])]
    for number, (label, pairs) in lines.items():
        rows.append((number, [label, *(pairs.get(index, "0") for index in range(first, last + 1))]))
    return Sheet(rows, ["Read as LIBSVM."], tidy=True, unlisted="0")


def _libsvm_pairs(number: int, words: list[str]) -> dict[int, str]:
    try:
        pairs = [word.split(":") for word in words[1:] if not word.startswith("qid:")]
        indices = [int(index) for index, _ in pairs]
        for value in (words[0], *(value for _, value in pairs)):
            float(value)
        if indices == sorted(set(indices)) and min(indices, default=0) >= 0:
            return {index: value for index, (_, value) in zip(indices, pairs, strict=True)}
    except ValueError:
        pass
    raise InputError(f"Row {number} is not in LIBSVM format: it needs a label, then index:value pairs in rising order.")


def read_json(text: str) -> Sheet:
    """Read a list of records, an object that holds one, or one record to a line. A row's number is its record's."""
    try:
        records = [_flat(record) for record in _json_records(text)]
    except json.JSONDecodeError as error:
        raise InputError(
            f"This looks like JSON, but is damaged at line {error.lineno}, column {error.colno}."
        ) from None
    except (ValueError, RecursionError):
        raise InputError('A JSON file must hold a list of records, such as [{"age": 30, "class": "a"}, …].') from None
    names = list(dict.fromkeys(name for record in records for name in record))
    check_size(len(records), len(names), len(records) * len(names))
    rows = [(number, [record.get(name, "") for name in names]) for number, record in enumerate(records, start=1)]
    return Sheet(collect([(0, names), *rows]), ["Read as JSON records."], tidy=True)


def _json_records(text: str) -> list[Any]:
    try:
        whole = json.loads(text)
    except json.JSONDecodeError as error:
        if not error.msg.startswith("Extra data"):
            raise
        whole = [json.loads(line) for line in text.split("\n") if line.strip()]
    if isinstance(whole, dict):
        lists = [value for value in whole.values() if isinstance(value, list) and value and isinstance(value[0], dict)]
        if not lists and any(isinstance(value, list | dict) for value in whole.values()):
            raise ValueError
        whole = max(lists, key=len, default=[whole])
    if not whole or not all(isinstance(record, dict) for record in whole):
        raise ValueError
    return whole


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, str]:
    cells: dict[str, str] = {}
    for key, value in record.items():
        name = _encodable(prefix + key)
        if isinstance(value, dict):
            cells |= _flat(value, f"{name}.")
        else:
            parts = value if isinstance(value, list) else [value]
            cells[name] = _encodable("; ".join(spell(part) for part in parts if part is not None))
    return cells


def _encodable(text: str) -> str:
    """Replace any half of a surrogate pair, which JSON can hold but UTF-8 cannot."""
    return text if text.isascii() else text.encode(errors="replace").decode()
