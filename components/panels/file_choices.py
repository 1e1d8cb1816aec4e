"""Turns a change in the file dialog into a choice of the user's. What they have not changed stays a guess."""

from typing import Any

from dsvm_core import DataFile

AUTOMATIC = "\0"  # a dropdown's value for None, which no class can be called
NO_GROUP = 0
NO_HEADER = 0
ABOUT_CLASSES = {"positive": None, "negative": None}
# These are numbers or names of columns, which mean nothing in another table.
ABOUT_COLUMNS = {"label": None, "owner": None, "group": None, "features": None, "ignore": (), "include": ()}


def with_changes(file: DataFile, shown: dict[str, Any], values: dict[str, Any]) -> DataFile:
    """Return the file with a choice for each field whose value is no longer the one that the form showed."""
    for name, value in values.items():
        # A user cannot empty a dropdown. Dash does, if its value is none of its options.
        if name in shown and value not in (None, shown[name]):
            file = file.replace(**_choices(file, shown, name, None if value == AUTOMATIC else value))
    return file


def _choices(file: DataFile, shown: dict[str, Any], name: str, value: Any) -> dict[str, Any]:
    match name:
        case "sheet":
            return {"sheet": value} | _another_table(file.overrule)
        case "header":
            layout = {"header": False if value == NO_HEADER else None, "header_row": value or None}
            return layout | _renumbered(file)
        case "label":
            taken = {role: None for role in ("owner", "group") if shown.get(role) == value}
            return {"label": value} | ABOUT_CLASSES | taken
        case "positive":
            return {"positive": value, "negative": None if value in (None, file.negative) else file.negative}
        case "negative":  # it is set against the class on show
            return {"negative": value, "positive": file.positive or shown["positive"]}
        case "group":
            others = [key for key in file.overrule if key != "group"]
            return {"group": value or None, "overrule": [*others, "group"] if value == NO_GROUP else others}
        case "gaps":
            return {"fill_gaps": value == "fill"}
        case "features":
            include, ignore = _toggled(file.include, file.ignore, shown[name], value)
            return {"include": include, "ignore": ignore}
        case "guesses":
            accept, overrule = _toggled(file.accept, file.overrule, shown[name], value)
            if any(key.startswith("member") for key in {*shown[name]} ^ {*value}):
                return {"sheet": None} | _another_table(overrule)
            return {"accept": accept, "overrule": overrule}
    return {name: value}


def _toggled(ticked: tuple, unticked: tuple, before: list, after: list) -> tuple[list, list]:
    """Return what the user has ticked and unticked, with the latest change."""
    added = [each for each in after if each not in before]
    removed = [each for each in before if each not in after]
    return (
        [each for each in ticked if each not in removed + added] + added,
        [each for each in unticked if each not in removed + added] + removed,
    )


def _another_table(overruled: list[str] | tuple[str, ...]) -> dict[str, Any]:
    """Forget every choice but that of a file in an archive."""
    members = [key for key in overruled if key.startswith("member")]
    return ABOUT_COLUMNS | ABOUT_CLASSES | {"header": None, "header_row": None, "overrule": members, "accept": ()}


def _renumbered(file: DataFile) -> dict[str, Any]:
    """Forget the columns that were chosen by name, since another header renames them."""
    roles = {name: None for name in ("label", "owner", "group") if isinstance(getattr(file, name), str)}
    return roles | (ABOUT_CLASSES if "label" in roles else {})
