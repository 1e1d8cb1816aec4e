"""The one way from a network's file to a drawing. The page, the command and read_network all take it."""

import re

import networkx as nx

from ...base.wording import quoted
from ...tables.formats.delimited import read_delimited
from ...tables.formats.detection import opened, read_sheet
from ...tables.formats.records import read_json
from ...tables.guesses import Guesses
from ...tables.sheet import Sheet
from ..drawing import Drawing
from .graphs import listing_of
from .listing import Listing, Reading
from .markup import read_markup
from .tabular import read_table
from .text import cleared, refuse_other_formats
from .tidying import drawing_of

OF_LINKS = re.compile(r"(?i)edge|link|adjacen|matrix|kanten")  # in the name of a sheet, or of a file in an archive
OF_AGENTS = re.compile(r"(?i)node|vert(ex|ices)|knoten")


def read_drawing(source: bytes | nx.Graph, reading: Reading) -> Drawing:
    listing = _listing_in(source, reading) if isinstance(source, bytes) else listing_of(source, reading)
    return drawing_of(listing, reading)


def _listing_in(content: bytes, reading: Reading) -> Listing:
    found = opened(content, reading.guesses, reading.choices.sheet, telling=OF_LINKS)
    if isinstance(found, Sheet) and reading.choices.sheet is None:
        name = next(filter(OF_LINKS.search, found.names), found.name)
        if name != found.name:
            reading.guesses.made.clear()
            found = opened(content, reading.guesses, name)
    reading.notes += found.notes
    if isinstance(found, Sheet):
        reading.sheets = found.names
        reading.sheet = found.name
        listing = read_table(found, reading)
        if agents := next((name for name in found.names if OF_AGENTS.search(name) and name != found.name), None):
            _name_from_sheet(listing, read_sheet(content, Guesses(), agents), reading)
        return listing
    if (graph := read_markup(found.text, reading.notes)) is not None:
        return listing_of(graph, reading)
    refuse_other_formats(found.text)
    text, separator, is_two_way, has_neighbours = cleared(found.text)
    sheet = read_json(text) if text.lstrip().startswith("[") and "{" in text[:100] else read_delimited(text, separator)
    reading.notes += [] if separator else sheet.notes
    listing = read_table(sheet, reading, has_neighbours)
    if is_two_way:
        listing.links = [link._replace(is_two_way=True) for link in listing.links]
    return listing


def _name_from_sheet(listing: Listing, sheet: Sheet, reading: Reading) -> None:
    """Take the agents' names from a sheet with the columns Id and Label, or say that it is not used."""
    headings, *rows = [[cell.strip() for cell in cells] for _, cells in sheet.rows] or [[]]
    records = [dict(zip(map(str.casefold, headings), cells, strict=False)) for cells in rows]
    labels = {record.get("id", ""): record.get("label") or record.get("name") for record in records}
    names = {key: label for key in listing.agents if (label := labels.get(key))}
    listing.labels |= names
    use = "gives the agents’ names, and nothing else" if names else "is not used"
    reading.notes.append(f"The sheet {quoted(sheet.name or '')} {use}.")
