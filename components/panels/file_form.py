"""What the file dialog shows of a reading: the form's options and values, the preview, and the outcome."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from dsvm_core import DataFile
from dsvm_core.api.files import Draft, draft_for
from dsvm_core.base.wording import counted, listed, quoted
from dsvm_core.models.caveats import data_caveats
from dsvm_core.tables.dataset import TableDataset
from dsvm_core.tables.guesses import Guess
from dsvm_core.tables.labels import class_names
from dsvm_core.tables.reading import labelled_points
from dsvm_core.tables.roles import Reading, interpret, place_of
from dsvm_core.tables.table import Table

from .file_choices import AUTOMATIC, NO_GROUP, NO_HEADER
from .widgets import attributes

SHOWN_COLUMNS = 60


class FileForm:
    def __init__(self, file: DataFile) -> None:
        self.file = file  # with the user's choices, and no guess
        self.values: dict[str, Any] = {}
        self.options: dict[str, list[dict[str, Any]]] = {}
        self.preview: list[Component] | None = None
        self.draft: Draft | None = None

    def fill(self, table: Table, own: dict[str, Any]) -> list[Component | str]:
        """Fill the form as far as the file allows, so that the user can mend whatever stops it. Return the outcome.

        own holds the settings that the user has chosen in the page.
        """
        numbers = {
            name: [place_of(table, each) + 1 for each in getattr(self.file, name)] for name in ("ignore", "include")
        }
        self.file = file = self.file.replace(**numbers)
        reading = interpret(file, table)
        self._offer_columns(reading)
        classes = class_names(reading.table.columns[reading.label])
        every = {AUTOMATIC: f"All {len(classes)} classes"} if len(classes) > 2 else {}
        self._offer("positive", every | {name: name for name in classes}, file.positive)

        data = labelled_points(file, reading)
        self._offer_classes(classes, data)
        self._offer_guesses(data.guesses)
        self.draft = draft = draft_for(file, data, _still_wanted(own, data))
        sentences = {option["label"] for option in self.options["guesses"]}
        self.preview = _preview(
            file, reading, [note for note in (*data.notes, draft.note) if note not in {"", *sentences}]
        )
        counts = listed([f"{count:,} {quoted(name)}" for name, count in data.class_counts.items()], 4)
        summary = f"{len(data):,} usable rows ({counts}), with {counted(len(data.columns), 'feature column')}."
        caveats = data_caveats(draft.scenario, data)
        return [summary, *(html.Strong(caveat.sentence, className="warning") for caveat in caveats)]

    def _offer(self, name: str, options: dict[Any, str], value: Any) -> None:
        self.options[name] = [{"label": label, "value": choice} for choice, label in options.items()]
        self.values[name] = AUTOMATIC if value is None and AUTOMATIC in options else value

    def _offer_guesses(self, guesses: Sequence[Guess]) -> None:
        """List the guesses with their ticks. The sheet and the group have dropdowns instead."""
        shown = [guess for guess in guesses if not guess.key.startswith("sheet") and guess.key != "group"]
        ticked = [guess.key for guess in shown if guess.is_done]
        self._offer("guesses", {guess.key: guess.sentence for guess in shown}, ticked)

    def _offer_classes(self, classes: list[str], data: TableDataset) -> None:
        file = self.file
        has_many = len(classes) > 2
        if has_many and file.all_classes and file.positive is None and file.negative is None:
            return self._offer("negative", {AUTOMATIC: "Not needed"}, None)
        negative, positive = data.classes
        others = {name: name for name in classes if name != positive}
        self.values["positive"] = positive
        rest = {AUTOMATIC: "All the others"} if has_many else {}
        self._offer("negative", rest | others, negative if negative in classes else None)

    def _offer_columns(self, reading: Reading) -> None:
        file = self.file
        table = reading.table
        names = {place + 1: column.name for place, column in enumerate(table.columns)}
        label = reading.label + 1
        owner = None if reading.owner is None else reading.owner + 1
        others = {place: name for place, name in names.items() if place != label}
        self.preview = _preview(file, reading, table.notes)
        self._offer("sheet", {name: name for name in table.sheets}, table.sheet)
        group = NO_GROUP if reading.group is None else reading.group + 1
        self._offer("group", {NO_GROUP: "No column", **others}, group)
        self._offer("label", names, label)
        self._offer("owner", ({} if table.has_sites else {AUTOMATIC: "No column"}) | others, owner)
        features = [place + 1 for place in reading.features]
        self._offer("features", {place: name for place, name in others.items() if place != owner}, features)
        self._offer(
            "gaps", {"fill": "Fill them in", "drop": "Leave those rows out"}, "fill" if file.fill_gaps else "drop"
        )
        self._offer("decimal", {AUTOMATIC: "Detect it", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}, file.decimal)
        self._offer_guesses(reading.guesses)
        rows = {
            number: f"Row {number}: {listed([cell.strip()[:14] for cell in cells], 3)}" for number, cells in table.top
        }
        if not rows:
            return self._offer(
                "header", {AUTOMATIC: "As each file has it" if table.has_sites else "As the format says"}, None
            )
        found = table.header_row or NO_HEADER
        self._offer("header", {found: f"Row {found}"} | {NO_HEADER: "None: it starts with data"} | rows, found)


def _still_wanted(own: dict[str, Any], data: TableDataset) -> dict[str, Any]:
    """Drop the earlier choices that this table overrides. To bring sites is to ask for an agent for each."""
    if data.owner_names:
        return {name: value for name, value in own.items() if name not in ("agents", "split")}
    return {name: value for name, value in own.items() if (name, value) != ("split", "column")}


def _preview(file: DataFile, reading: Reading, notes: Sequence[str]) -> list[Component]:
    columns = reading.table.columns
    places = sorted({*range(min(len(columns), SHOWN_COLUMNS)), reading.label})
    roles = {reading.label: "label", reading.owner: "agent"} | dict.fromkeys(reading.unused, "unused")
    heads = [
        html.Th(
            [columns[place].name, html.Small(reading.unused.get(place) or roles.get(place, "feature"))],
            className=roles.get(place),
            scope="col",
        )
        for place in places
    ]
    rows = [
        html.Tr([html.Td(cell, className=roles.get(place)) for place, cell in zip(places, cells, strict=True)])
        for cells in zip(*(columns[place].first_cells for place in places), strict=True)
    ]
    table = html.Table([html.Thead(html.Tr(heads)), html.Tbody(rows)])
    return [
        html.H3(f"{file.name}: {len(reading.table.row_numbers):,} rows, {len(columns):,} columns"),
        html.Div(table, className="table-scroll", tabIndex=0, role="region", **attributes(aria_label="The first rows")),
        html.Ul([html.Li(note) for note in notes], className="notes"),
    ]
