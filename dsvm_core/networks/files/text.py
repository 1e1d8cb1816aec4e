"""Clears a network's text of what is no cell, such as comments, so that the table reader can take the rest."""

import re
from typing import NamedTuple

from ...base.errors import InputError
from ...base.wording import quoted
from .link_list import named_ends

NOT_READ = {
    "Pajek": r"(?im)^\*(vertices|network)\b",
    "Graphviz": r"(?im)^[ \t]*+(strict )?(di)?graph\b[^\n,;{]*+\s*+\{",
    "UCINET": r"(?i)\A\s*dl[\s,]+(n|nr|format)\s*=",
    "GDF": r"(?im)^nodedef>",
    "Tulip": r"\A\s*\(tlp\b",
    "JSON": r'\A\s*\{\s*"',
    "multi-line adjacency": r"(?m)^[^\s,;|]+ \{('|\})",
    "TGF": r"(?m)^\w.*\n#\n\w",
}
INSTEAD = "export it as GraphML, GML, GEXF or a list of links"
ATTRIBUTES = re.compile(r"(?<=[\s,;|])\{['}]")  # as networkx writes them after a link
WEIGHT = re.compile(r"(?i)'weight': (?:np\.\w+\()?'?([^,')}]+)")
TUPLES = re.compile(r"(\([^()]*\)) (\([^()]*\)) ")
HEAD_OF_LIST = re.compile(r"[^:,;{\t\"]+:(\s|$)")
TABLE_RULE = re.compile(r"[ |:+]*+[-=]{3}[-= |:+]*+")  # as under the headings in Markdown
ARROW = re.compile(r"(?<!\s)\s++(?:-++>?|→|–)\s+")


class Cleared(NamedTuple):
    text: str  # with its lines in their places
    separator: str  # if that is known
    says_two_way: bool  # in a comment
    says_neighbours: bool  # likewise, as networkx's adjacency lists do


def refuse_other_formats(text: str) -> None:
    for name, pattern in NOT_READ.items():
        if re.search(pattern, text[:20_000]):
            raise InputError(f"This looks like a {name} file, which cannot be read: {INSTEAD}.")


def cleared(text: str) -> Cleared:
    """Remove comments, rules and attributes, and turn arrows and lists after a colon into cells."""
    lines = text.split("\n")
    _uncomment_headings(lines)
    comments = _blank_comments(lines)
    lines = ["" if TABLE_RULE.fullmatch(line) else line for line in lines]
    filled = [number for number, line in enumerate(lines) if line.strip()]
    if comments.lower().startswith("%%matrixmarket"):
        if "coordinate" not in comments.lower():
            raise InputError(f"This is a dense Matrix Market file, which cannot be read: {INSTEAD}.")
        for number in filled[:1]:
            lines[number] = ""  # it has the matrix's size
    if sum(bool(HEAD_OF_LIST.match(lines[number])) for number in filled) > 0.9 * len(filled):
        lines = [re.sub(r"[:,;]\s*" if "," in text else r"[:;\s]+", "\t", line.strip()) for line in lines]
    elif sum(bool(ARROW.search(lines[number])) for number in filled) > 0.9 * len(filled) and not re.search(
        r",|\w \d", text
    ):
        lines = [ARROW.sub("\t", line.rstrip("; ")) for line in lines]
    says_two_way = re.search(r"(?im)^% sym\b|^%%.* symmetric|^# undirected", comments)
    plain = "\n".join(map(_without_attributes, lines))
    separator = ""
    if plain.count("\t") > text.count("\t"):  # the steps above have put tabs between the cells
        separator = "\t"
    elif _has_lone_words(plain):
        separator = " "
    return Cleared(plain, separator, bool(says_two_way), "\n# GMT " in comments)


def _has_lone_words(text: str) -> bool:
    """Return whether spaces part the names, and many rows hold only one. The table reader would see one column."""
    if re.search(r"[,;|\t\"]", text):
        return False
    rows = [line.split() for line in text.split("\n")]
    listed = {word for words in rows for word in words[1:]}
    return 4 * sum(len(words) == 1 and words[0] in listed for words in rows) > sum(map(bool, rows))


def _uncomment_headings(lines: list[str]) -> None:
    """Keep the last comment at the top, if it names the columns below it."""
    first = next((number for number, line in enumerate(lines) if line.strip() and line[0] not in "#%"), 0)
    comment = lines[first - 1].lstrip("#% ") if first else ""
    separator = next((mark for mark in "\t;," if mark in lines[first]), None)
    cells = comment.split(separator)
    if len(cells) == len(lines[first].split(separator)) > 1 and (separator or named_ends(cells)):
        lines[first - 1] = comment


def _blank_comments(lines: list[str]) -> str:
    """Blank the comments, and return them. Past the top, # starts one only before a space, since names may hold it."""
    marked = [line.lstrip().startswith(("#", "%")) for line in lines]
    are_names = sum(marked) > 0.9 * sum(bool(line.strip()) for line in lines) and all(map(str.strip, lines[:1]))
    is_top = not are_names or all(not line.strip("#% ") or line[1:2] in "#% " for line in lines)
    comments = []
    for number, line in enumerate(lines):
        if (is_top and marked[number]) or re.match(r"\s*[#%]+(\s|$)", line):
            comments.append(line.strip())
            lines[number] = ""
        elif line.strip():
            is_top = False
            lines[number] = line if '"' in line else re.sub(r"\s#\s.*", "", line)
    return "\n".join(comments)


def _without_attributes(line: str) -> str:
    """Put a link's weight in the place of networkx's dictionary, and make one cell of a name such as (0, 1)."""
    attributes = ATTRIBUTES.search(line) if line.rstrip().endswith("}") else None
    if not attributes:
        return line
    weight = WEIGHT.search(line, attributes.start())
    ends = line[: attributes.start()]
    if pair := TUPLES.fullmatch(ends):
        ends = f"{pair[1]}\t{pair[2]}\t"
    elif ends.endswith(" ") and len(ends.split()) > 2 and not re.search(r"[,;|\t\"]", ends):
        raise InputError(
            f"In {quoted(ends)} it cannot be told where one name ends, since names have spaces: "
            "write the list with commas between them, or as GraphML."
        )
    return ends + (weight[1] if weight else "")
