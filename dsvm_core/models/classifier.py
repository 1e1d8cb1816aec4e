"""A trained classifier with its way of reading, scaling and mapping rows. It can be saved and applied to new ones."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..base.arguments import as_path
from ..base.errors import InputError
from ..base.wording import quoted
from ..base.work import Work, to_the_end
from ..data.dataset import MAX_CLASSES
from ..data.kernels import MAX_FEATURES
from ..data.mapping import FeatureMap, filled
from ..runs.problem import Problem
from ..tables.cells.rule import Rule
from ..tables.dataset import TableDataset
from ..tables.file import read_bytes
from ..tables.new_rows import NewRows
from ..tables.sheet import MAX_COLUMNS
from .new_inputs import NewInputs

FORMAT = "dsvm-classifier"
VERSION = 3
FAR = 4
Rows = ArrayLike | Sequence[Mapping[str, Any]]
Inputs = tuple[tuple[str, str | None], ...]


def plain_rules(inputs: Inputs) -> tuple[Rule, ...]:
    """Make rules for columns that need no more than to be read as they stand."""
    kinds = {name: "number" if category is None else "category" for name, category in inputs}
    return tuple(Rule.parse({"name": name, "kind": kind}) for name, kind in kinds.items())


@dataclass(frozen=True)
class Classifier:
    """What a run has learnt, with its way of reading rows. Get one from ``run.classifier``, or by ``load``.

    Parameters
    ----------
    rows
        For ``predict`` and ``decision_function``: a DataFrame, mappings from column names to values, or one number for
        each entry of ``inputs``.

    Returns
    -------
    list of str
        From ``predict``: each row's class.

    Examples
    --------
    >>> from dsvm_core import Scenario, simulate
    >>> simulate(Scenario()).classifier.predict([[0, 0], [1.4, 1.4]])
    ['Inside', 'Outside']
    """

    classes: tuple[str, ...]
    inputs: Inputs  # a column, and the category if the input is its 0/1 indicator
    weights: np.ndarray  # [ω; ν], or a row of that for each class if there are more than two
    _feature_map: FeatureMap
    _rules: tuple[Rule, ...]
    _gap_values: np.ndarray | None

    @classmethod
    def of(cls, problem: Problem, x: np.ndarray) -> Self:
        """Return the classifier that an agent's state x stands for."""
        data = problem.data
        weights = x.reshape(data.problems, -1) if data.problems > 1 else x
        rules = data.rules if isinstance(data, TableDataset) else plain_rules(data.sources)
        train = data.inputs[problem.train]
        limits = np.column_stack([train.min(axis=0), train.max(axis=0)]).tolist()
        places = data.columns
        rules = tuple(rule if rule.is_text else rule.replace(limits=limits[places[rule.name][0]]) for rule in rules)
        return cls(data.classes, data.sources, weights, problem.feature_map, rules, problem.gap_values)

    def decision_function(self, rows: Rows | NewRows) -> np.ndarray:
        """Return ωᵀφ + ν for each row. It is positive for the second of two classes; with more, each has a column."""
        return self.scores_of(self._inputs(rows))

    def scores_of(self, inputs: np.ndarray) -> np.ndarray:
        """Return the decision function of rows that have been read already, with NaN for a gap."""
        features = self._feature_map(filled(inputs, self._gap_values))
        return features @ self.weights[..., :-1].T + self.weights[..., -1]

    def predict(self, rows: Rows | NewRows) -> list[str]:
        return self.names_for(self.decision_function(rows))

    def names_for(self, scores: np.ndarray) -> list[str]:
        return [self.classes[place] for place in (scores.argmax(axis=1) if scores.ndim > 1 else (scores > 0).tolist())]

    def rows_in(self, content: bytes, sheet: str | None = None) -> NewRows:
        return NewRows.of_file(content, self._rules, sheet)

    def read(self, rows: NewRows) -> Work[NewInputs]:
        columns = yield from rows.read_columns(self._rules, self.inputs)
        return NewInputs(rows, self._rules, columns, fills_gaps=self._gap_values is not None)

    def linear_form(self) -> tuple[np.ndarray, np.ndarray]:
        """Return a linear kernel's coefficients (problems, inputs) and intercepts, in the inputs' own units."""
        mapped = self._feature_map
        weights = np.atleast_2d(self.weights)
        slopes = weights[:, :-1] if mapped.projection is None else weights[:, :-1] @ mapped.projection.T
        slopes = slopes / mapped.scale
        return slopes, weights[:, -1] - slopes @ mapped.centre

    def far_columns(self, inputs: np.ndarray) -> list[str]:
        """Warn of columns that lie mostly far from the training rows.

        A wrong unit does that, and inflates the score. Where a rule knows its limits, single rows are flagged instead.
        """
        mapped = self._feature_map
        numbers = {rule.name for rule in self._rules if rule.kind == "number" and rule.limits is None}
        far = np.abs(inputs - mapped.centre) > FAR * mapped.scale
        mostly = (2 * far.sum(axis=0) > len(far)) & (mapped.scale != 1)  # unscaled columns have no known spread
        return [
            f"{quoted(name)} is over {FAR} standard deviations from its mean in training: check its units."
            for (name, word), is_far in zip(self.inputs, mostly, strict=True)
            if is_far and name in numbers and word is None
        ]

    def _inputs(self, rows: Any) -> np.ndarray:
        if hasattr(rows, "columns") and not isinstance(rows, NewRows):
            rows = self._from_frame(rows)
        elif isinstance(rows, Sequence) and len(rows) and isinstance(rows[0], Mapping):
            rows = NewRows.of_records(rows, self._rules)
        if isinstance(rows, NewRows):
            return self._without_fault(rows)
        cells = np.asarray(rows, dtype=None if isinstance(rows, np.ndarray) else object)
        if cells.ndim != 2 or cells.shape[1] != len(self.inputs):
            raise InputError(f"rows must have shape (count, {len(self.inputs)}), not {cells.shape}.")
        if cells.dtype.kind in "fiub" and np.isfinite(cells).all():
            return cells.astype(float)
        numbered = tuple((str(place), None) for place in range(1, cells.shape[1] + 1))
        columns = {name: column.tolist() for (name, _), column in zip(numbered, cells.T, strict=True)}
        by_place = NewRows({**columns}, range(1, len(cells) + 1))
        return replace(self, inputs=numbered, _rules=plain_rules(numbered))._without_fault(by_place)

    def _without_fault(self, rows: NewRows) -> np.ndarray:
        read = to_the_end(self.read(rows))
        read.refuse_faults()
        return read.values(self.inputs)

    def _from_frame(self, frame: Any) -> NewRows | np.ndarray:
        names = list(frame.columns)
        if len(set(names)) < len(names):
            raise InputError("The DataFrame has two columns of one name: rename one.")
        rows = NewRows({name: list(frame[name]) for name in names}, list(getattr(frame, "index", range(len(frame)))))
        # Where one side has no names of its own, only the order can say which column is which.
        nameless = names == list(range(len(names))) or all(
            re.fullmatch(r"Column \d+|z[₁₂]", rule.name) for rule in self._rules
        )
        if nameless and len(names) == len(self.inputs) and rows.absent(self._rules):
            return np.asarray(frame)
        return rows

    def to_json(self) -> str:
        described = {
            "format": FORMAT,
            "version": VERSION,
            "classes": self.classes,
            "inputs": self.inputs,
            "weights": self.weights,
            "rules": [rule.model_dump() for rule in self._rules],
            "gap_values": self._gap_values,
        }
        return json.dumps(described | vars(self._feature_map), default=np.ndarray.tolist)

    def save(self, path: str | Path) -> None:
        as_path(path).write_text(self.to_json(), encoding="utf-8")

    @classmethod
    def load(cls, path: str | Path) -> Self:
        return cls.from_json(read_bytes(path, 10**8))

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        try:
            saved = json.loads(text)
            if saved["format"] != FORMAT or type(saved["version"]) is not int or saved["version"] < 1:
                raise ValueError
            if saved["version"] <= VERSION:
                return cls._restored(saved)
        except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError, OverflowError):
            raise InputError("This is not a saved classifier, or it is damaged.") from None
        raise InputError("This classifier is from a newer release: update to open it.")

    @classmethod
    def _restored(cls, saved: dict[str, Any]) -> Self:
        def array(values: Any) -> Any:
            return None if values is None else np.array(values, dtype=float)

        arrays = {name: array(values) for name, values in saved["parameters"].items()}
        mapped = FeatureMap(
            array(saved["centre"]), array(saved["scale"]), array(saved["projection"]), saved["kernel"], arrays
        )
        classes = tuple(map(str, saved["classes"]))
        weights = array(saved["weights"])
        inputs = tuple((str(name), None if category is None else str(category)) for name, category in saved["inputs"])
        rules = tuple(map(Rule.parse, saved["rules"])) if saved["version"] > 1 else plain_rules(inputs)
        loaded = cls(classes, inputs, weights, mapped, rules, array(saved.get("gap_values")))
        small = weights.shape[-1] <= MAX_FEATURES + 1 and len(inputs) <= MAX_COLUMNS and len(classes) <= MAX_CLASSES
        if not small or {rule.name for rule in rules} != {name for name, _ in inputs}:
            raise ValueError
        # It fails now, not later, if the parts do not fit.
        scores = loaded.decision_function(np.zeros((1, len(inputs))))
        if scores.shape != ((1,) if len(classes) == 2 else (1, len(classes))) or not np.isfinite(scores).all():
            raise ValueError
        return loaded
