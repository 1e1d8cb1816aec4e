"""Lists the small changes that can be made to a Python file or a script, and makes one."""

import ast
import copy
import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

OTHER_OPERATOR: dict[type, type] = {
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
OTHER_FUNCTION = {"min": "max", "max": "min", "any": "all", "all": "any", "argmin": "argmax", "argmax": "argmin"}
UNCHANGED_FIELDS = {"annotation", "returns"}
UNCHANGED_KEYWORDS = {"strict", "repr", "frozen", "daemon"}


@dataclass(frozen=True)
class Mutant:
    path: Path
    number: int  # among those of its file
    lines: range  # of the statement that it is in
    before: str
    after: str

    def __str__(self) -> str:
        return f"{self.path}:{self.lines.start}  {self.before[:90]}  →  {self.after[:90]}"


def _ask_node(path: Path, *arguments: str) -> str:
    script = Path(__file__).with_name("script_mutants.js")
    return subprocess.check_output(["node", script, *arguments], input=path.read_text("utf-8"), encoding="utf-8")


def mutants_of(path: Path) -> list[Mutant]:
    if path.suffix == ".js":
        return [
            Mutant(path, number, range(each["line"], each["line"] + 1), " ".join(each["before"].split()), each["after"])
            for number, each in enumerate(json.loads(_ask_node(path)))
        ]
    tree = ast.parse(path.read_text("utf-8"))
    return [
        Mutant(path, number, _lines_of(statement), ast.unparse(old), ast.unparse(new))
        for number, (statement, old, new) in enumerate(_changes(tree))
    ]


def mutated_source(mutant: Mutant) -> str:
    if mutant.path.suffix == ".js":
        return _ask_node(mutant.path, str(mutant.number))
    tree = ast.parse(mutant.path.read_text("utf-8"))
    _, old, new = list(_changes(tree))[mutant.number]

    class Replace(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            return new if node is old else self.generic_visit(node)

    return ast.unparse(Replace().visit(tree))


def _lines_of(statement: ast.stmt) -> range:
    return range(statement.lineno, (statement.end_lineno or statement.lineno) + 1)


def _changes(node: ast.AST, statement: ast.stmt | None = None) -> Iterator[tuple[ast.stmt, ast.AST, ast.AST]]:
    """Yield each node that can be changed, with its statement and its replacement."""
    if isinstance(node, ast.keyword) and node.arg in UNCHANGED_KEYWORDS:
        return
    if isinstance(node, ast.stmt):
        statement = node
    if statement and (new := _replacement(node)):
        yield statement, node, new
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and name not in UNCHANGED_FIELDS:
                yield from _changes(child, statement)


def _replacement(node: ast.AST) -> ast.AST | None:
    match node:
        case ast.Compare(left, [first, *rest], comparators):
            return ast.Compare(left, [OTHER_OPERATOR[type(first)](), *rest], comparators)
        case ast.BinOp() | ast.BoolOp() if type(node.op) in OTHER_OPERATOR:
            changed = copy.copy(node)
            changed.op = OTHER_OPERATOR[type(node.op)]()
            return changed
        case ast.UnaryOp(ast.Not(), operand):
            return operand
        case ast.Constant(bool(value)):
            return ast.Constant(not value)
        case ast.Constant(int(value)) if value <= 2:
            return ast.Constant(value + 1)
        case ast.Constant(int(value) | float(value)):
            return ast.Constant(3 * value or 1.0)
        case ast.Name(name) if name in OTHER_FUNCTION:
            return ast.Name(OTHER_FUNCTION[name])
        case ast.Attribute(value, name) if name in OTHER_FUNCTION:
            return ast.Attribute(value, OTHER_FUNCTION[name])
        case ast.Expr(ast.Call()) | ast.AugAssign() | ast.Raise() | ast.Continue() | ast.Break():
            return ast.Pass()
    return None
