"""A network as a table with a row for each link."""

import itertools
import re
from collections.abc import Sequence

from ...base.errors import InputError
from ...base.wording import quoted
from ...tables import sheet
from ...tables.sheet import cell_at
from ...tables.values.numbers import MISSING_NUMBER, Mark, evident_mark, is_number, to_number
from ...tables.values.spelling import words_of
from .listing import Link, Listing, Reading, likeliest_weight, refuse_weight, some

Rows = list[tuple[int, list[str]]]
Column = list[str]

SOURCE_WORDS = {*"source src from origin orig sender start tail von quelle origen".split()}
TARGET_WORDS = {*"target tgt dst dest destination to receiver recipient end head nach ziel destino".split()}
# What may stand beside those in the heading of an agent's column, from the likeliest down.
FILLERS = [set(), {"name", "label"}, {"node", "vertex", "agent", "id", "city", "site", "station", "code", "name"}]
DIRECTIONS = {"undirected": True, "mutual": True, "directed": False}
AXES = [({"x"}, {"y"}), ({"lon", "lng", "long", "longitude"}, {"lat", "latitude"})]
MOST_UNNAMED = 6  # columns, among which those of the agents are sought by their values


def named_ends(headings: Sequence[str]) -> tuple[int, int] | None:
    """Return the places of the headings that mean source and target, if there are both."""
    words = [set(words_of(heading)) for heading in headings]

    def place_of(role: set[str]) -> int | None:
        fitting = (place for more in FILLERS for place, own in enumerate(words) if own & role and own - role <= more)
        return next(fitting, None)

    source, target = place_of(SOURCE_WORDS), place_of(TARGET_WORDS)
    return None if source is None or target is None or source == target else (source, target)


def read_link_list(rows: Rows, headings: list[str], usual_mark: Mark | None, reading: Reading) -> Listing:
    if not rows:
        raise InputError("This file has headings, but no links.")
    width = max(len(headings), *(len(cells) for _, cells in rows))
    sheet.check_size(0, width, width * len(rows))
    if headings and all(len(cells) == len(headings) + 1 for _, cells in rows):
        headings = ["", *headings]  # R writes no heading over its row names
    columns = [[cell_at(cells, place) for _, cells in rows] for place in range(width)]
    reading.columns = [cell_at(headings, place) or f"Column {place + 1}" for place in range(width)]
    reading.roles = {"source": 0, "target": 0, "weight": 0}
    source, target = _ends(columns, headings, reading)
    weights = _weights(rows, columns, headings, usual_mark, reading)
    sources, targets = _as_keys(columns[source]), _as_keys(columns[target])
    directions = _directions(columns)
    links = [Link(*values) for values in zip(sources, targets, weights, directions, strict=True) if all(values[:2])]
    links = _split_lists(links, reading)
    lone = _lone_agents(sources, targets, weights, reading)
    firsts = [key for key, other in zip(sources, targets, strict=True) if key in lone or (key and other)]
    mentioned = dict.fromkeys([*(key for link in links for key in link[:2]), *lone])
    # The project's own lists name every agent as a source, in order.
    listing = Listing(list(dict.fromkeys(firsts) if len(set(firsts)) == len(mentioned) else mentioned), links)
    _add_labels(listing, columns, headings, {source: sources, target: targets})
    _add_places(listing, columns, headings, {"source": sources, "target": targets})
    return listing


def _split_lists(links: list[Link], reading: Reading) -> list[Link]:
    """Make a link for each name in a target such as "Ash, Elm", if those are agents."""
    sources = {link.source for link in links}
    lists = {link.target: [part.strip() for part in re.split("[,;]", link.target)] for link in links}
    lists = {cell: parts for cell, parts in lists.items() if cell not in sources and len(parts) > 1}
    if not any(set(parts) <= sources for parts in lists.values()):
        return links
    if not reading.guesses.assume("lists", f"A target such as {quoted(next(iter(lists)))} is a list of agents."):
        return links
    return [link._replace(target=name) for link in links for name in lists.get(link.target, [link.target]) if name]


def _as_keys(column: Column) -> Column:
    """Write 3.0 as 3, as pandas does not for a column with gaps."""
    return [re.sub(r"^(\d+)\.0+(e\+00)?$", r"\1", cell) for cell in column]


def _ends(columns: list[Column], headings: list[str], reading: Reading) -> tuple[int, int]:
    """Return the places of the columns of the links' sources and targets."""
    chosen = [reading.chosen_column(role) for role in ("source", "target")]
    guessed = (0, 0) if all(chosen) else named_ends(headings) or _likeliest_ends(columns, headings)
    source, target = (own - 1 if own else guess for own, guess in zip(chosen, guessed, strict=True))
    if source == target and not all(chosen):  # the other role takes the column that is now free
        source, target = guessed[::-1]
    reading.roles |= {"source": source + 1, "target": target + 1}
    if source == target:
        raise InputError("The source and the target must be two different columns.")
    return source, target


def _is_row_number(column: Column, heading: str) -> bool:
    counts = any(column == [str(number + first) for number in range(len(column))] for first in (0, 1))
    return counts and heading.casefold() in ("", "id", "index", "no", "no.", "#", "unnamed: 0")


def _likeliest_ends(columns: list[Column], headings: list[str]) -> tuple[int, int]:
    """Choose the two columns that most look like lists of the same agents."""
    values = {place: set(_as_keys(column)) - {""} for place, column in enumerate(columns)}
    usable = [
        place
        for place, own in values.items()
        if sum(map(bool, columns[place])) > len(columns[place]) / 2
        and any(map(str.isalnum, "".join(own)))
        and not any(re.fullmatch(r"-\d+|-?\d*[.,]\d+", cell) for cell in own)
        and not (headings and len(columns) > 2 and _is_row_number(columns[place], cell_at(headings, place)))
    ]
    if len(columns) > MOST_UNNAMED:
        usable = [place for place in usable if not any(map(is_number, values[place]))][:50]
    words = [place for place in usable if not all(map(is_number, values[place]))]

    def are_categories(pair: tuple[int, int]) -> bool:
        """In a table of data, two columns of categories repeat their few pairs again and again."""
        distinct = set(zip(columns[pair[0]], columns[pair[1]], strict=True))
        return len(columns) > 3 and 3 * len(distinct) < len(columns[0])

    def overlap(pair: tuple[int, int]) -> float:
        first, second = (values[place] for place in pair)
        if columns[pair[0]] == columns[pair[1]] and len(columns) > 2:
            return 0
        if are_categories(pair):
            return 0
        return len(first & second) / len(first | second) * (len(first | second) > 2 or len(columns) < 4)

    pairs = list(itertools.combinations(words if len(words) > 1 and overlap((words[0], words[1])) else usable, 2))
    if pairs and overlap(pairs[0]) < 0.2:
        if max(map(overlap, pairs)) >= 0.3:
            return max(pairs, key=overlap)
        pairs = list(itertools.combinations(words if len(words) == 2 else usable, 2))[: len(usable) <= 3]
        pairs = [pair for pair in pairs if not are_categories(pair)]
        pairs = [pair for pair in pairs if _may_be_two_kinds(*(columns[place] for place in pair))]
    if not pairs:
        raise InputError(
            "No two columns of this file look like the ends of links: choose the source and the target, "
            "or give a list of links, a matrix, GraphML, GML or GEXF."
        )
    return pairs[0]


def _may_be_two_kinds(first: Column, second: Column) -> bool:
    """Return whether columns with no agent in common may still be links, as from a hub to its leaves."""
    pairs = [pair for pair in zip(first, second, strict=True) if all(pair)]
    are_alike = all(is_number(one) == is_number(other) for one, other in pairs)
    has_hub = any(len(set(ends)) < len(pairs) for ends in zip(*pairs, strict=True))
    return are_alike and (has_hub or len(pairs) == len(first) == 1)


def _weights(
    rows: Rows, columns: list[Column], headings: list[str], usual_mark: Mark | None, reading: Reading
) -> list[float | None]:
    chosen = reading.chosen_column("weight")
    number = _likeliest_weights(columns, headings, reading) if chosen is None else chosen
    reading.roles["weight"] = number
    source, target, weight = (quoted(reading.columns[reading.roles[role] - 1]) for role in reading.roles)
    weighs = f"with the weights in {weight}" if number else "with no weights"
    reading.notes.append(f"Links run from {source} to {target}, {weighs}.")
    if not number:
        return [None] * len(rows)
    if number in (reading.roles["source"], reading.roles["target"]):
        raise InputError("The weights must be in another column than the source and the target.")
    mark = evident_mark(columns[number - 1]) or usual_mark or "."
    weights = []
    for (row, _), cell in zip(rows, columns[number - 1], strict=True):
        value = to_number(cell, mark)
        if not (cell.lower() in MISSING_NUMBER if value is None else 0 <= value < 1e300):
            raise refuse_weight(f"Row {row}", cell)
        weights.append(value)
    return weights


def _likeliest_weights(columns: list[Column], headings: list[str], reading: Reading) -> int:
    """Return the number of the column of weights, or 0. Under headings, any other column of numbers is left alone."""
    ends = [reading.roles["source"] - 1, reading.roles["target"] - 1]
    filled = [[cell for cell in column if cell.lower() not in MISSING_NUMBER] for column in columns]
    numeric = [place for place, own in enumerate(filled) if own and 2 * sum(map(is_number, own)) >= len(own)]
    numeric = [place for place in numeric if place not in ends]
    if headings:
        named = [place for place in likeliest_weight(headings) if place in numeric]
        signed = [place for place in named if any(cell.startswith("-") for cell in filled[place])]
        places = [place for place in named if place not in signed or "weight" in headings[place].lower()]
        others = [
            reading.columns[place] for place in numeric if not _is_row_number(columns[place], cell_at(headings, place))
        ]
        if others and not places:
            reading.notes.append(f"The numbers in {some(others)} are not used, unless you choose them as the weights.")
    else:
        has_words = not all(map(is_number, filled[ends[0]]))
        before = [place for place in numeric if has_words and not _is_row_number(columns[place], "")]
        places = [place for place in numeric if place > max(ends)] or before
    return places[0] + 1 if places else 0


def _directions(columns: list[Column]) -> list[bool | None]:
    """Return whether each link is two-way, if a column says so as Gephi's does."""
    for column in columns:
        words = [cell.lower() for cell in column]
        if any(words) and set(words) <= {"", *DIRECTIONS}:
            return [DIRECTIONS.get(word) for word in words]
    return [None] * len(columns[0])


def _lone_agents(sources: Column, targets: Column, weights: list[float | None], reading: Reading) -> dict[str, None]:
    """Return the agents that have a row to themselves. Such a row may also be a footer, or a total."""
    rows = list(zip(sources, targets, weights, strict=True))
    linked = {key for source, target, _ in rows if source and target for key in (source, target)}
    halves = {source or target: weight for source, target, weight in rows if bool(source) != bool(target)}
    are_numbers = all(map(is_number, linked))
    lone = dict.fromkeys(key for key in halves if key in linked)
    unlinked = [key for key in halves if key not in linked]
    likely = [
        key
        for key in unlinked
        if halves[key] is None and (is_number(key) if are_numbers else ":" not in key and key.count(" ") < 4)
    ]
    for kind, keys in (("lone", likely), ("odd-rows", [key for key in unlinked if key not in likely])):
        sentence = f"A row with only one name is an agent with no link: {some(keys)}."
        if keys and reading.guesses.decide(kind, sentence, None, is_clear=kind == "lone"):
            lone |= dict.fromkeys(keys)
    return lone


def _add_labels(listing: Listing, columns: list[Column], headings: list[str], ends: dict[int, Column]) -> None:
    """Take names from columns such as source_label, beside the keys in source."""
    for end, keys in ends.items():
        role = set(words_of(cell_at(headings, end))) - {"id"}
        for place, heading in enumerate(headings):
            if role and place not in ends and set(words_of(heading)) in (role | {"label"}, role | {"name"}):
                listing.labels |= {key: label for key, label in zip(keys, columns[place], strict=True) if label}


def _add_places(listing: Listing, columns: list[Column], headings: list[str], ends: dict[str, Column]) -> None:
    """Take positions from columns such as source_x, or from_lat."""
    words = [set(words_of(heading)) for heading in headings]
    for axes in AXES:
        for role, role_words in (("source", SOURCE_WORDS), ("target", TARGET_WORDS)):
            places = [place for axis in axes for place, own in enumerate(words) if own & axis and own & role_words]
            if len(places) != 2:
                continue
            mark = evident_mark(columns[places[0]]) or "."
            for key, *cells in zip(ends[role], *(columns[place] for place in places), strict=True):
                x, y = (to_number(cell, mark) for cell in cells)
                if x is not None and y is not None:
                    listing.places.setdefault(key, (x, y))
        if listing.places:
            listing.is_on_earth = axes is AXES[1]
            return
