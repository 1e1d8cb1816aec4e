"""From the file dialog's choices to a DataFile, and from its reading back to what the dialog shows."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from dsvm_core import DataFile
from dsvm_core.base.wording import counted, listed, quoted
from dsvm_core.tables.guesses import Guess
from dsvm_core.tables.labels import class_names
from dsvm_core.tables.reading import Reading, interpret, load
from dsvm_core.tables.table import Table

from .widgets import attributes

AUTOMATIC = "\0"  # a dropdown's value for None, which no class can be called
NO_GROUP = 0
SHOWN_COLUMNS = 60
# What each choice outdates.
OUTDATES = {
    "sheet": ["header", "label", "owner", "group", "features", "positive", "negative"],
    "header": ["label", "owner", "group", "features", "positive", "negative"],
    "guesses": ["features", "positive", "negative"],
    "decimal": ["features", "positive", "negative"],
    "label": ["features", "positive", "negative"],
    "owner": ["features"],
    "group": ["features"],
}


def choices_in(values: dict[str, Any], guesses: list[str], changed: str) -> dict[str, Any]:
    chosen = {name: None if value == AUTOMATIC else value for name, value in values.items()}
    chosen |= dict.fromkeys(OUTDATES.get(changed, []))
    for name in ("owner", "group"):
        if changed == "label" and chosen[name] == chosen["label"]:
            chosen[name] = None
    if changed == "positive" and chosen["positive"] in (None, chosen["negative"]):
        chosen["negative"] = None
    if changed == "guesses" and any(key.startswith("member") for key in guesses):  # it may be another table
        chosen |= {"sheet": None, "label": None, "owner": None, "group": None, "header": None}
    ticked: list[str] = chosen.pop("guesses") or []
    decided = {"overrule": [key for key in guesses if key not in ticked], "accept": ticked}
    if changed == "sheet":
        decided = {name: [key for key in keys if key.startswith("member")] for name, keys in decided.items()}
    if chosen["group"] == NO_GROUP:
        chosen["group"] = None
        decided["overrule"].append("group")
    fill_gaps = chosen.pop("gaps") == "fill"
    header = chosen.pop("header")
    layout = {"header": False if header == 0 else None, "header_row": header or None}
    return chosen | layout | decided | {"fill_gaps": fill_gaps, "all_classes": True, "ignore": []}


class FileForm:
    def __init__(self, ticks: dict[str, bool] | None) -> None:
        self.ticks = ticks or {}  # by column name: where the user's choice of features differs from the reader's
        self.values: dict[str, Any] = {}
        self.options: dict[str, list[dict[str, Any]]] = {}
        self.preview: list[Component] | None = None
        self.ready: dict[str, Any] | None = None

    def _offer(self, name: str, options: dict[Any, str], value: Any) -> None:
        self.options[name] = [{"label": label, "value": choice} for choice, label in options.items()]
        self.values[name] = AUTOMATIC if value is None else value

    def _offer_guesses(self, guesses: Sequence[Guess]) -> None:
        """List the guesses with their ticks. The sheet and the group have dropdowns instead."""
        shown = [guess for guess in guesses if not guess.key.startswith(("sheet", "group"))]
        ticked = [guess.key for guess in shown if guess.is_done]
        self._offer("guesses", {guess.key: guess.sentence for guess in shown}, ticked)

    def fill(self, file: DataFile, table: Table) -> list[Component | str]:
        """Fill the form as far as the file allows, so that the user can mend whatever stops it. Return the outcome."""
        file = self._with_ticks(file, table)
        reading = interpret(file, table)
        self._offer_columns(file, reading)
        classes = class_names(reading.table.columns[reading.label])
        every = {AUTOMATIC: f"All {len(classes)} classes"} if len(classes) > 2 else {}
        self._offer("positive", every | {name: name for name in classes}, file.positive)

        data = load(file, table)
        many = len(data.classes) > 2 or (bool(every) and file.all_classes and file.positive is None)
        negative, positive = (None, None) if many else data.classes
        negative = negative if negative in classes else None
        others = {} if many else {name: name for name in classes if name != positive}
        self.values["positive"] = positive or AUTOMATIC
        self._offer(
            "negative", ({AUTOMATIC: "Not needed" if many else "All the others"} if every else {}) | others, negative
        )
        self._offer_guesses(data.guesses)
        sentences = {option["label"] for option in self.options["guesses"]}
        self.preview = _preview(file, reading, [note for note in data.notes if note not in sentences])
        accept = [guess.key for guess in data.guesses if guess.is_done and guess.is_offer]
        settled = file.replace(positive=positive, negative=negative, accept=accept)
        self.ready = {
            "file": settled.model_dump(exclude={"content"}),
            "owners": None if data.owners is None else int(data.owners.max()) + 1,
        }
        counts = listed([f"{count:,} {quoted(name)}" for name, count in data.class_counts.items()], 4)
        summary = f"{len(data):,} usable rows ({counts}), with {counted(len(data.columns), 'feature column')}."
        warnings = [*data.warnings, *(caveat.sentence for caveat in data.caveats)]
        return [summary, *(html.Strong(f" {warning}", className="warning") for warning in warnings)]

    def _with_ticks(self, file: DataFile, table: Table) -> DataFile:
        """Return the file with every column's part settled. A column that the user has ticked or unticked stays so."""
        usual = interpret(file.replace(features=None, ignore=()), table)
        own = interpret(file, table)
        columns = own.table.columns
        places = [place for place in range(len(columns)) if place not in (own.label, own.owner)]
        if file.features is not None or file.ignore:
            for place in places:
                self.ticks.pop(columns[place].name, None)
                if (place in own.features) != (place in usual.features):
                    self.ticks[columns[place].name] = place in own.features
        features = [place + 1 for place in places if self.ticks.get(columns[place].name, place in usual.features)]
        owner = None if own.owner is None else own.owner + 1
        return file.replace(label=own.label + 1, owner=owner, features=features, ignore=())

    def _offer_columns(self, file: DataFile, reading: Reading) -> None:
        table = reading.table
        names = {place + 1: column.name for place, column in enumerate(table.columns)}
        others = {place: name for place, name in names.items() if place != file.label}
        self.preview = _preview(file, reading, table.notes)
        self._offer("sheet", {name: name for name in table.sheets}, table.sheet)
        group = NO_GROUP if reading.group is None else reading.group + 1
        self._offer("group", {NO_GROUP: "No column", **others}, group)
        self._offer("label", names, file.label)
        self._offer("owner", ({} if table.has_sites else {AUTOMATIC: "No column"}) | others, file.owner)
        self._offer("features", {place: name for place, name in others.items() if place != file.owner}, file.features)
        self._offer(
            "gaps", {"fill": "Fill them in", "drop": "Leave those rows out"}, "fill" if file.fill_gaps else "drop"
        )
        self._offer("decimal", {AUTOMATIC: "Detect it", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}, file.decimal)
        self._offer_guesses(reading.guesses)
        rows = {
            number: f"Row {number}: {listed([cell.strip()[:14] for cell in cells], 3)}" for number, cells in table.top
        }
        if not rows:
            return self._offer("header", {AUTOMATIC: "As the format says"}, None)
        found = table.header_row or 0
        self._offer("header", {found: f"Row {found}"} | {0: "None: it starts with data"} | rows, found)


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
