"""Lists the small faults that can be planted in a source file, and plants them in this process.

A fault is planted by giving a function that is already loaded the code of its changed source. So no
file is touched and nothing is imported again. Only the bodies of functions are changed.
"""

import ast
import gc
from copy import deepcopy
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple

PROBE = "_mutant_is_reached"
"""The name that probed code calls with the number of a mutant whose statement is about to run."""

_OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}
_OPPOSITE_NAMES = {"min": "max", "max": "min"}


class Mutant(NamedTuple):
    """One change. `node` and `statement` count the nodes of the file in the order of `ast.walk`."""

    path: Path
    function: str
    line: int
    statement: int
    node: int
    replacement: ast.AST
    change: str


def _with(node, **fields):
    changed = deepcopy(node)
    for name, value in fields.items():
        setattr(changed, name, value)
    return changed


def _wrong_forms(node):
    """What might have been written by mistake for an expression or an augmented assignment."""
    match node:
        case ast.Compare(ops=operators):
            for at, operator in enumerate(operators):
                wrong = _OPERATORS[type(operator)]()
                yield _with(node, ops=[*operators[:at], wrong, *operators[at + 1 :]])
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign() if type(node.op) in _OPERATORS:
            yield _with(node, op=_OPERATORS[type(node.op)]())
        case ast.UnaryOp(op=ast.Not() | ast.USub()):
            yield node.operand
        case ast.Constant(value=bool()):
            yield _with(node, value=not node.value)
        case ast.Constant(value=int() | float()):
            yield _with(node, value=node.value + 1)
        case ast.Name(id=name) if name in _OPPOSITE_NAMES:
            yield _with(node, id=_OPPOSITE_NAMES[name])


def _can_be_left_out(statement, function):
    """Whether it has an effect, and its absence would not merely leave a name undefined."""
    match statement:
        case _ if function.name == "__init__":
            return False
        case ast.Assign(targets=targets):
            return not any(isinstance(target, ast.Name | ast.Tuple) for target in targets)
        case ast.Raise():
            return "NotImplementedError" not in ast.unparse(statement)
        case ast.Expr(value=value):
            return isinstance(value, ast.Call)
    return isinstance(statement, ast.AugAssign | ast.Delete)


def _own_nodes(node):
    """A node and those below it, but for inner statements, annotations and the text of errors."""
    yield node
    if not isinstance(node, ast.Raise | ast.Assert | ast.JoinedStr | ast.FunctionDef):
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.stmt) and child is not getattr(node, "annotation", None):
                yield from _own_nodes(child)


def _functions(scope, prefix=""):
    for node in scope.body:
        if isinstance(node, ast.ClassDef):
            yield from _functions(node, f"{prefix}{node.name}.")
        elif isinstance(node, ast.FunctionDef):
            yield prefix + node.name, node


def _parsed(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def mutants_of(path):
    """Every mutant of a source file."""
    tree = _parsed(path)
    index = {node: at for at, node in enumerate(ast.walk(tree))}
    for name, function in _functions(tree):
        for statement in ast.walk(function):
            if not isinstance(statement, ast.stmt) or statement is function:
                continue
            changes = [
                (node, wrong, f"`{ast.unparse(node)}` becomes `{ast.unparse(wrong)}`")
                for node in _own_nodes(statement)
                for wrong in _wrong_forms(node)
            ]
            if _can_be_left_out(statement, function):
                # The statement stays in the source, so that the function keeps its closure.
                skipped = ast.If(ast.Constant(False), [statement], [])
                changes.append((statement, skipped, f"`{ast.unparse(statement)[:70]}` is left out"))
            for node, wrong, change in changes:
                yield Mutant(path, name, node.lineno, index[statement], index[node], wrong, change)


class _Replacer(ast.NodeTransformer):
    def __init__(self, replacements):
        self.replacements = replacements

    def visit(self, node):
        self.generic_visit(node)
        return self.replacements.get(node, node)


def _inner_code(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _inner_code(constant)


class LoadedFile:
    """The functions that have been loaded from one source file, whose code can be exchanged."""

    def __init__(self, path):
        self.path = path
        self.source = _parsed(path)
        self.functions = [
            each
            for each in gc.get_objects()
            if type(each) is FunctionType
            and each.__code__.co_filename.endswith(path.name)
            and "<" not in each.__qualname__
            and path.samefile(each.__code__.co_filename)
        ]

    def _load(self, tree, replacements):
        tree = ast.fix_missing_locations(_Replacer(replacements).visit(tree))
        module = compile(tree, str(self.path), "exec")
        codes = {(code.co_qualname, code.co_firstlineno): code for code in _inner_code(module)}
        for function in self.functions:
            old = function.__code__
            function.__code__ = codes[old.co_qualname, old.co_firstlineno]

    def plant(self, mutant):
        tree = deepcopy(self.source)
        self._load(tree, {list(ast.walk(tree))[mutant.node]: mutant.replacement})

    def probe(self, numbered_mutants, reached):
        """Make each mutant's statement call `reached` with the mutant's number before it runs."""
        tree = deepcopy(self.source)
        nodes, replacements = list(ast.walk(tree)), {}
        for number, mutant in numbered_mutants:
            statement = nodes[mutant.statement]
            call = ast.copy_location(ast.parse(f"{PROBE}({number})").body[0], statement)
            replacements.setdefault(statement, [statement]).insert(0, call)
        for function in self.functions:
            function.__globals__[PROBE] = reached
        self._load(tree, replacements)

    def restore(self):
        self._load(deepcopy(self.source), {})
