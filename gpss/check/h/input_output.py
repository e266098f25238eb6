"""The builders for the input and output statements of GPSS/H."""

from __future__ import annotations

from collections.abc import Iterable

from gpss.check.complaints import fault
from gpss.check.h.h_builders import HLine, control_label
from gpss.check.lines import builds
from gpss.language import EntityClass, Expr, Number, Statement, Text, commands
from gpss.syntax import parse_tree as tree

_OPTIONS = ("FILE", "LINES", "PICTURE", "END", "ERR")

_Items = tuple[Expr | commands.ItemLoop, ...]


@builds(commands.Output)
def _output(line: HLine) -> Statement:
    """PUTPIC and its kin. `PICTURE=` takes the place of the lines that would follow."""
    options, data = _options_and_data(line)
    picture = line.statement.picture
    if name := options.get("PICTURE"):
        if not isinstance(name, tree.Name) or name.name not in line.expressions.pictures:
            advice = "define it with `NAME PICTURE LINES=n`"
            raise fault("no picture has this name", name, advice, code="bad-picture")
        picture = line.expressions.pictures[name.name]
    file = _file(line, options["FILE"]) if "FILE" in options else None
    return line.record(file=file, items=_items(line, data), picture=picture)


@builds(commands.Input)
def _input(line: HLine) -> Statement:
    options, data = _options_and_data(line)
    return line.record(
        file=_file(line, options["FILE"]) if "FILE" in options else None,
        at_end=_destination(line, options.get("END")),
        on_error=_destination(line, options.get("ERR")),
        items=_items(line, data),
    )


def _options_and_data(line: HLine) -> tuple[dict[str, tree.Expr], list[tree.Expr]]:
    """The options, such as FILE=OUT, which the grammar reads as comparisons, and the rest."""
    options, data = {}, []
    for operand in filter(None, line.statement.operands):
        match operand:
            case tree.Operation(operator="E", arguments=(tree.Name() as key, value)):
                if key.name not in _OPTIONS:
                    advice = f"use {', '.join(_OPTIONS)}"
                    raise fault("this is not an option", key, advice, code="bad-operand")
                options[key.name] = value
            case _:
                data.append(operand)
    return options, data


def _destination(line: HLine, node: tree.Expr | None) -> Expr | None:
    """Where `END=` or `ERR=` goes: a block from a block, and a control statement from one."""
    if node and line.verb.is_block:
        return line.expressions.entity(node, EntityClass.BLOCK)
    return node and control_label(node)


def _file(line: HLine, node: tree.Expr) -> Expr:
    """The logical name of a file. A bare word there is taken as a string."""
    if isinstance(node, tree.Name):
        return Text(node.name, node.span)
    return line.expressions.value(node)


def _items(line: HLine, nodes: Iterable[tree.Expr]) -> _Items:
    """The things to read or write. Each that is read must be a place."""
    items: list[Expr | commands.ItemLoop] = []
    for node in map(tree.bare, nodes):
        if isinstance(node, tree.Listing):
            items += _listing(line, node)
        elif not issubclass(line.verb.record, commands.Input):
            items.append(line.expressions.value(node))
        elif place := line.expressions.place(node):
            items.append(place)
        else:
            message = "a value cannot be read into this"
            raise fault(message, node, "use an ampervariable", code="bad-operand")
    return tuple(items)


def _listing(line: HLine, node: tree.Listing) -> _Items:
    """A list in brackets, which is a loop if it ends in `&I=first,last[,step]`."""
    expressions = line.expressions
    for at, part in enumerate(node.arguments):
        match part:
            case tree.Operation(operator="E", arguments=(tree.Ampervariable() as index, first)):
                bounds = node.arguments[at + 1 :]
                if len(bounds) not in (1, 2):
                    advice = "write `(&A(&I),&I=1,5)`"
                    raise fault("this loop is not complete", part, advice, code="bad-operand")
                step = bounds[1] if len(bounds) == 2 else Number(1.0, part.span)
                loop = commands.ItemLoop(
                    index=expressions.ampervariable(index),
                    first=expressions.value(first),
                    last=expressions.value(bounds[0]),
                    step=expressions.value(step),
                    items=_items(line, node.arguments[:at]),
                )
                return (loop,)
    return _items(line, node.arguments)


@builds(commands.Closing)
def _close(line: HLine) -> Statement:
    return line.record(files=tuple(_file(line, node) for node in line.statement.operands if node))


@builds(commands.FileNaming)
def _file_naming(line: HLine) -> Statement:
    """The logical name is the first of two operands, or else the label."""
    name = line.written("A") if line.written("B") else line.statement.label
    if name is None:
        advice = "write `NAME FILEDEF 'path'`"
        raise fault("the file has no logical name", line, advice, code="missing-label")
    path = line.expressions.value(line.written("B") or line.given("A"))
    return line.record(name=_file(line, name), path=path)
