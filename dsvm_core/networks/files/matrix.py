"""A network as a square matrix of weights, with or without the agents' names."""

from ...tables.sheet import cell_at
from ...tables.values.numbers import MISSING_NUMBER, Mark, evident_mark, is_number, to_number
from .link_list import Rows
from .listing import Link, Listing, Reading, check_size, refuse_weight

MOST_TITLES = 5  # rows
SURELY = 5  # rows. A smaller square of numbers may be a list of links.
TOTALS = {"total", "totals", "sum", "all", "grand total"}
TICKS = {"x", "✓", "true", "yes"}
WORDS = {*TICKS, *MISSING_NUMBER, "false", "no", "inf"}  # that may stand for a weight


def read_matrix(rows: Rows, usual_mark: Mark | None, reading: Reading) -> Listing | None:
    """Read the rows as a matrix of weights, below any titles. Return None if they are no matrix."""
    for titles in range(min(MOST_TITLES, len(rows) - 2) + 1):
        if found := _square_in(rows[titles:]) or _crosstab_in(rows[titles:]):
            break
        if all(is_number(cell) for cell in rows[titles][1] if cell):
            return None
    else:
        return None
    names, body, is_clear = found
    ends_in_totals = names[-1].casefold() in TOTALS
    count = len(names) - 1 if ends_in_totals and "totals" not in reading.choices.overrule else len(names)
    if not reading.guesses.decide("matrix", f"It is a matrix of {count} agents.", None, is_clear):
        return None
    check_size(len(names), 0)
    if ends_in_totals and reading.guesses.assume("totals", "The last row and column are totals."):
        names, body = names[:-1], body[:-1]
    reading.columns = ["The matrix’s numbers"]
    reading.roles = {"weight": int(reading.chosen_column("weight") != 0)}
    mark = evident_mark(cell for _, cells in body for cell in cells) or usual_mark or "."
    weights = {
        (source, target): weight
        for source, (number, cells) in zip(names, body, strict=True)
        for target, cell in zip(names, cells, strict=False)
        if (weight := _weight(cell, mark, number, is_used=bool(reading.roles["weight"])))
    }
    is_symmetric = all(weights.get((target, source)) == weight for (source, target), weight in weights.items())
    sentence = "Links run from a row’s agent to a column’s, and not the other way."
    if not is_symmetric and not reading.guesses.assume("rows-send", sentence):
        reading.notes.append("Links run from a column’s agent to a row’s.")
        weights = {(target, source): weight for (source, target), weight in weights.items()}
    return Listing(names, [Link(source, target, weight) for (source, target), weight in weights.items()])


def _weight(cell: str, mark: Mark, row: int, is_used: bool) -> float:
    if cell.lower() in WORDS:
        return cell.lower() in TICKS
    weight = to_number(cell, mark)
    if not is_used:
        return weight != 0
    if weight is None or not 0 <= weight < 1e300:
        raise refuse_weight(f"Row {row}", cell)
    return weight


def _square_in(rows: Rows) -> tuple[list[str], Rows, bool] | None:
    """Return the names, the rows of weights in their order, and whether the rows can be nothing but a matrix."""
    (_, top), *below = rows
    for across in (top[1:], top):  # with a corner, or without
        by_name = {cells[0]: (number, cells[1:]) for number, cells in below[: len(across)]}
        is_whole = len(by_name) == len(across) > 1 and all(len(cells) < 2 for _, cells in below[len(across) :])
        if is_whole and by_name.keys() == set(across) and all(len(own) <= len(across) for _, own in by_name.values()):
            body = [by_name[name] for name in across]
            has_names = not all(map(is_number, top))
            cells = [cell for _, own in body for cell in own if cell]
            has_weights = 2 * sum(is_number(cell) or cell.lower() in WORDS for cell in cells) > len(cells)
            if has_weights and (has_names or (across is top and max(len(own) for _, own in below) > len(top))):
                return across, body, True
    numbers = [str(agent + 1) for agent in range(len(rows))]
    beside = [(number, cells[1:]) for number, cells in rows]
    heads = [cells[0] for _, cells in rows]
    # Row k is column k's agent, unless the row bears the name of another column.
    if any(
        head != name and head in top[1:] and not is_number(head) for head, name in zip(heads[1:], top[1:], strict=False)
    ):
        return None
    shapes = [(numbers, rows), (top, below), (top[1:], beside[1:]), (heads, beside)]
    for names, body in shapes:
        is_square = len(set(names)) == len(names) == len(body) == max(len(cells) for _, cells in body) > 1
        if is_square and all(is_number(cell) for _, cells in body for cell in cells if cell):
            return names, body, _looks_like_matrix([cells for _, cells in body])
    return None


def _crosstab_in(rows: Rows) -> tuple[list[str], Rows, bool] | None:
    """Fill out a matrix that lacks some agents' rows or columns. It is doubtful if few names are on both sides."""
    (first, (_, *across)), *below = rows
    by_name = {cells[0]: (number, dict(zip(across, cells[1:], strict=False))) for number, cells in below}
    cells = [cell for _, own in below for cell in own[1:] if cell]
    is_table = len(set(across)) == len(across) > 1 and len(by_name) == len(below) > 1 and all(map(is_number, cells))
    if (
        not is_table
        or not cells
        or any(map(is_number, [*across, *by_name]))
        or max(len(own) for _, own in rows) > 1 + len(across)
    ):
        return None
    names = list(dict.fromkeys([*by_name, *across]))
    check_size(len(names), 0)
    body = [
        (number, [own.get(name, "") for name in names])
        for number, own in (by_name.get(name, (first, {})) for name in names)
    ]
    return names, body, 2 * len(by_name.keys() & across) >= min(len(by_name), len(across))


def _looks_like_matrix(square: list[list[str]]) -> bool:
    """Return whether a square of numbers is more likely a matrix than a short list of links."""
    n = len(square)
    has_no_loops = not any(to_number(cell_at(square[k], k), ".") for k in range(n))
    is_symmetric = all(cell_at(square[i], j) == cell_at(square[j], i) for i in range(n) for j in range(i))
    has_fractions = any((to_number(cell, ".") or 0) % 1 for cells in square for cell in cells[:2])
    return n >= SURELY or has_no_loops or has_fractions or (is_symmetric and n > 2)
