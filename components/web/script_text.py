"""Tells a script's code from its comments, strings, templates and regular expressions."""

import re

COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
STRING = re.compile(r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""")
TEMPLATE_PART = re.compile(r"[`}](?:\\.|\$(?!\{)|[^`\\$])*(`|\$\{)", re.DOTALL)
PATTERN = re.compile(r"/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n\[])+/")
PLAIN_CODE = re.compile(r"[^/\"'`{}]+")
# After these a slash starts a regular expression. After anything else it divides.
BEFORE_A_PATTERN = re.compile(r"(?:^|[(,=:\[!&|?{;>*%<~^]|(?<![+-])[+-]|\b(?:return|typeof|case|of|in|else|void))\s*$")
FILLER = "~"


def without_comments(source: str) -> tuple[str, str]:
    """Return a script without its comments, and a mask of the same length in which each literal is blanked out.

    Raises ValueError if a literal or a brace is left open.

    >>> without_comments("f(`//${a}`, '}'); // why")
    ("f(`//${a}`, '}');  ", 'f(~~~~~a~~, ~~~);  ')
    """
    text: list[str] = []
    mask: list[str] = []
    in_template: list[bool] = []  # for each open brace
    recent = ""  # the code just before
    at = 0
    while at < len(source):
        if comment := COMMENT.match(source, at):
            gap = "\n" if "\n" in comment[0] else " "  # a line break may end a statement
            text.append(gap)
            mask.append(gap)
            at = comment.end()
            continue
        literal = _literal_at(source, at, recent, in_template)
        code = PLAIN_CODE.match(source, at)
        piece = literal or (code[0] if code else source[at])
        if piece == "{":
            in_template.append(False)
        text.append(piece)
        mask.append(FILLER * len(piece) if literal else piece)
        shape = ("(" if piece.endswith("${") else "0") if literal else piece
        recent = (recent.rstrip() + " " + shape.strip())[-12:]
        at += len(piece)
    if in_template:
        raise ValueError("a brace is never closed")
    return "".join(text), "".join(mask)


def _literal_at(source: str, at: int, recent: str, in_template: list[bool]) -> str:
    """Return the string, pattern or part of a template that starts here, if one does. Keep count of the braces."""
    first = source[at]
    if first == "}" and not in_template:
        raise ValueError("a brace is never opened")
    if first == "`" or (first == "}" and in_template.pop()):
        found = TEMPLATE_PART.match(source, at)
        in_template += [True] * bool(found and found[1] == "${")
    elif first in "\"'":
        found = STRING.match(source, at)
    elif first == "/" and BEFORE_A_PATTERN.search(recent):
        found = PATTERN.match(source, at)
    else:
        return ""
    if not found:
        raise ValueError(f"the {first} on line {source.count(chr(10), 0, at) + 1} is never closed")
    return found[0]
