"""The builders for what only GPSS/H and classic GPSS have, or write in a way of their own."""

from __future__ import annotations

import re

from gpss.check import builders
from gpss.check.complaints import fault
from gpss.check.h.declarations import parameter_counts
from gpss.check.h.h_expressions import Arithmetic, HExpressions, truncated
from gpss.check.h.numbering import CLASS_CODES
from gpss.check.lines import Line, builds, restricts
from gpss.language import (
    EntityClass,
    Expr,
    Name,
    Number,
    Operation,
    Sna,
    Statement,
    ValueType,
    blocks,
    commands,
)
from gpss.syntax import parse_tree as tree

HLine = Line[HExpressions]

_WEIGHTED = re.compile(r"W([0-9]{1,9})")
_HIGHEST_CLASSIC_PRIORITY = 127
_INITIALISED = (EntityClass.SAVEVALUE, EntityClass.MATRIX, EntityClass.SWITCH)
_TABLE_MODES = {"IA": commands.TableMode.INTERARRIVAL, "RT": commands.TableMode.RATE}


@builds(commands.Refused)
def _refuse(line: HLine) -> Statement:
    message = f"{line.verb.name} calls an external program, which is refused"
    advice = "gpss runs no outside code; use ampervariables, LET and BLET instead"
    raise fault(message, line, advice, code="external-program")


@builds(blocks.Generate, only="h")
@builds(blocks.Split, only="h")
def _with_parameter_counts(line: HLine) -> Statement:
    """GENERATE and SPLIT, whose last operands say how many parameters of each type there are."""
    return line.record(parameters=tuple(parameter_counts(line.statement, line.verb).items()))


@builds(commands.Variable, only="h")
def _variable(line: HLine) -> Statement:
    """VARIABLE, in which every step drops its fraction."""
    formula = line.expressions.formula(line.given("A"), Arithmetic.WHOLE)
    return commands.Variable(origin=line.origin, formula=truncated(formula))


@builds(commands.FVariable, only="h")
def _fvariable(line: HLine) -> Statement:
    return line.record(formula=line.expressions.formula(line.given("A"), Arithmetic.REAL))


@builds(commands.BVariable, only="h")
def _bvariable(line: HLine) -> Statement:
    return line.record(formula=line.expressions.condition(line.given("A")))


@builds(commands.Function, only="h")
def _function(line: HLine) -> Statement:
    """In `FUNCTION P1,S2,Q` the points name entities, of the classes that follow the type."""
    type, codes = line.given("B"), line.statement.operands[2:]
    for code in codes:
        is_class = isinstance(code, tree.Name) and code.name in CLASS_CODES
        if not (is_class and isinstance(type, tree.Name) and type.name.startswith("S")):
            message = "only a function of type S takes classes of entity after its type"
            advice = "write `FUNCTION P1,D3`, or `FUNCTION P1,S3,Q`"
            raise fault(message, code or line, advice, code="too-many-operands")
    if codes:
        kinds = [CLASS_CODES[tree.name_of(code)] for code in codes]
        points = (
            (*point[:-1], _entity_number(line, point[-1], kinds)) for point in line.statement.items
        )
        line.statement = line.statement._replace(items=tuple(points))
    return builders.function(line)


def _entity_number(line: HLine, node: tree.Expr, kinds: list[str]) -> tree.Expr:
    """Give a name a number in each of the classes. It then stands for that in the first."""
    numbers = [line.expressions.entity(node, kind) for kind in kinds]
    return numbers[0] if isinstance(numbers[0], Number) else node


@builds(commands.Let)
@builds(blocks.BLet)
def _let(line: HLine) -> Statement:
    """LET and BLET, whose target and value the grammar gives as two operands."""
    verb, target = line.verb.name, line.given("A")
    if extra := line.written("C"):
        raise fault(f"{verb} sets one thing", extra, "write one for each", code="too-many-operands")
    place = line.expressions.place(target)
    if place is None:
        advice = "it sets an ampervariable (&NAME), a parameter, a savevalue or an element"
        raise fault(f"{verb} cannot set this", target, advice, code="bad-operand")
    return line.record(place=place, value=line.expressions.value(line.given("B")))


@builds(commands.Do)
def _do(line: HLine) -> Statement:
    """DO, whose counter, bounds and step the grammar gives as four operands."""
    expressions, counter = line.expressions, line.given("A")
    if not isinstance(counter, tree.Ampervariable) or not line.written("C") or line.written("E"):
        advice = "write `DO &I=first,last[,step]`"
        raise fault("this DO is not complete", line, advice, code="bad-operand")
    return commands.Do(
        origin=line.origin,
        counter=expressions.ampervariable(counter),
        first=expressions.value(line.given("B")),
        last=expressions.value(line.given("C")),
        step=expressions.value(line.written("D") or Number(1.0, line.span)),
    )


@builds(commands.Goto)
def _goto(line: HLine) -> Statement:
    return commands.Goto(origin=line.origin, destination=control_label(line.given("A")))


def control_label(node: tree.Expr) -> Name:
    """An operand that names a control statement."""
    return Name(node.name if isinstance(node, tree.Name) else node.span.text, node.span)


@builds(commands.Matrix, only="h")
def _matrix(line: HLine) -> Statement:
    type, sizes = builders.matrix_type(line.word("A")), (line.value("B"), line.value("C"))
    return commands.Matrix(origin=line.origin, type=type, sizes=sizes)


@builds(commands.Table, only="h")
def _table(line: HLine) -> Statement:
    """TABLE, with the modes IA, RT and `SNA-`, and with `W` before the classes if weighted."""
    expressions, observed, classes = line.expressions, line.given("A"), line.given("D")
    argument = None
    if word := line.word("A"):
        mode = _TABLE_MODES[word]
    elif isinstance(observed, tree.Marked) and observed.mark == "-":
        mode, argument = commands.TableMode.DIFFERENCE, expressions.value(observed.inner)
    else:
        mode, argument = commands.TableMode.VALUE, expressions.value(observed)
    if (mode is commands.TableMode.RATE) != bool(line.written("E")):
        message = "mode RT needs operand E, and no other mode has it"
        raise fault(message, observed, code="operand-conflict")
    weighted = _WEIGHTED.fullmatch(classes.name) if isinstance(classes, tree.Name) else None
    if weighted:
        classes = Number(float(weighted[1]), classes.span)
    return commands.Table(
        origin=line.origin,
        argument=argument,
        mode=mode,
        first_limit=line.value("B"),
        width=line.value("C"),
        classes=expressions.value(classes),
        interval=line.optional("E"),
        weighted=bool(weighted),
    )


def _selection(line: HLine, node: tree.Expr) -> commands.Selection:
    """An SNA, or a range of them: `X1-X5`, `MH1(1-3,2)`."""
    if isinstance(node, tree.Operation) and node.operator == "-" and len(node.arguments) == 2:
        low, high = (_selection(line, end) for end in node.arguments)
        if low.first.name == high.first.name:
            if _indices_written(low) != _indices_written(high):
                message = "a range of matrices takes its row and column from its end, not from here"
                advice = "give both ends the same ones; a range of elements is `MH1(1-3,2-4)`"
                line.expressions.warn(message, low.first, advice, code="ignored-operand")
            arguments = (low.first.arguments[0], *high.first.arguments[1:])
            first = low.first._replace(arguments=arguments, span=node.span)
            return commands.Selection(first=first, lasts=(high.first.arguments[0], *high.lasts[1:]))
    sna = line.expressions.formula(node)
    if not isinstance(sna, Sna) or not sna.arguments:
        advice = "write S(NAME), X$NAME or X1-X5"
        raise fault("this does not name an entity", node, advice, code="bad-operand")
    ends = [(sna.arguments[0], None), *map(_ends, sna.arguments[1:])]
    firsts, lasts = zip(*ends, strict=True)
    return commands.Selection(first=sna._replace(arguments=firsts), lasts=lasts)


def _indices_written(selection: commands.Selection) -> list[str]:
    """The text of the rows and columns at which a selection of elements starts and ends."""
    ends = (*selection.first.arguments[1:], *selection.lasts[1:])
    return [end.span.text.upper() if end else "" for end in ends]


def _ends(index: Expr) -> tuple[Expr, Expr | None]:
    """The first and last of a matrix's index, where `1-3` is a range and not a subtraction."""
    if isinstance(index, Operation) and index.operator == "-" and len(index.arguments) == 2:
        return index.arguments[0], index.arguments[1]
    return index, None


@builds(commands.Resetting, only="h")
@builds(commands.Clearing, only="h")
def _sparing(line: HLine) -> Statement:
    """RESET and CLEAR, whose operands are the entities that they leave alone."""
    if isinstance(word := line.written("A"), tree.Name) and word.name == "OFF":
        advice = "list what is to be kept: `CLEAR X1-X5,XH$TOTAL`"
        raise fault("CLEAR OFF is GPSS World's", word, advice, code="bad-operand")
    spared = (_selection(line, node) for node in line.statement.operands if node)
    return line.record(spared=tuple(spared))


@builds(commands.Initial, only="h")
def _initial(line: HLine) -> Statement:
    """INITIAL, whose items are places or ranges of them. LS and LR need no value."""
    settings = []
    for item in line.statement.items:
        selection = _selection(line, item[0])
        place = selection.first
        if place.attribute.kind not in _INITIALISED:
            advice = "it sets savevalues, elements and LS"
            raise fault("INITIAL cannot set this", place, advice, code="bad-operand")
        value: Expr
        if len(item) > 1:
            value = line.expressions.value(item[1])
        elif place.attribute.kind is EntityClass.SWITCH:
            value = Number(1.0 if place.name == "LS" else 0.0, place.span)
        else:
            advice = "put a comma and the value after it"
            raise fault("this has no value", place, advice, code="missing-operand")
        if place.type is not ValueType.REAL:
            _warn_of_fraction(line, value, "XL savevalues and ML matrices keep fractions")
        if place.name == "LR":  # the value is that of the switch, whichever way it is named
            selection = selection.replace(first=place._replace(name="LS"))
        settings.append((selection, value))
    return commands.Initial(origin=line.origin, settings=tuple(settings))


@builds(commands.Capacities, only="h")
def _capacities(line: HLine) -> Statement:
    """STORAGE, as `NAME STORAGE 2` or as a list: `STORAGE S(NAME),2/S3-S5,1`."""
    label, expressions = line.origin.label, line.expressions
    if label and not line.verb.is_block:
        capacity = expressions.whole(line.given("A"))
        return line.record(capacities=((commands.Range(first=label), capacity),))
    capacities = []
    for item in line.statement.items:
        which = item[0]
        advice = "write `NAME STORAGE 2`, or `STORAGE S(NAME),2`"
        is_name = isinstance(which, tree.Name) and expressions.is_symbol(which.name)
        if is_name:
            name = which.span.text
            size = item[1].span.text if len(item) > 1 else "2"
            advice = f"write `{name} STORAGE {size}`, or `{line.verb.name} S({name}),{size}`"
        if is_name or len(item) == 1 or (storages := _selection(line, which)).first.name != "S":
            message = "this is not a storage and its capacity"
            raise fault(message, which, advice, code="bad-operand")
        capacities.append((storages.ranges[0], expressions.whole(item[1])))
    return line.record(capacities=tuple(capacities))


def _warn_of_fraction(line: HLine, value: Expr | None, advice: str) -> None:
    if isinstance(value, Number) and not value.value.is_integer():
        message = "only a whole number is kept here, so the fraction is lost"
        line.expressions.warn(message, value, advice, code="fraction-lost")


@restricts(blocks.Timed, only="h")
def _whole_times(block: blocks.Timed, line: HLine) -> None:
    """Classic GPSS has a whole clock, and a limited range of priorities."""
    if line.expressions.program.dialect == "classic":
        for node in map(line.written, "ABC"):
            if isinstance(node, Number):
                _warn_of_fraction(line, node, "use a smaller unit of time, or `--dialect h`")
    if isinstance(block, blocks.Generate):
        _check_priority(line, block.priority)


@restricts(blocks.Loop, only="h")
def _loop(_: blocks.Loop, line: HLine) -> None:
    line.given("B")  # only GPSS World lets it be left out


@restricts(blocks.Priority, only="h")
def _priority(block: blocks.Priority, line: HLine) -> None:
    _check_priority(line, block.priority)


def _check_priority(line: HLine, priority: Expr) -> None:
    if line.expressions.program.dialect != "classic" or not isinstance(priority, Number):
        return
    if not 0 <= priority.value < _HIGHEST_CLASSIC_PRIORITY + 1:
        message = f"in classic GPSS priorities run from 0 to {_HIGHEST_CLASSIC_PRIORITY}"
        advice = "only their order matters, so use smaller ones"
        raise fault(message, priority, advice, code="bad-operand")
