"""A bare name where an SNA was meant, and an SNA where a name was meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gpss.check.lints.survey import STORED, Survey, class_of, times_of, written_entity
from gpss.language import (
    RELATIONS,
    Block,
    Call,
    EntityClass,
    Expr,
    Name,
    Number,
    Operation,
    Scope,
    Sna,
    Statement,
    Subject,
    bare,
    blocks,
    commands,
    language,
)
from gpss.source import Diagnostic, warning

_DEFINED = (EntityClass.FUNCTION, EntityClass.VARIABLE, EntityClass.BVARIABLE)
_EQUALITIES = ("E", "NE")
_SUMS = ("+", "-")


def names_for_values(survey: Survey) -> Iterator[Diagnostic]:
    """A name alone is its entity's number, which is no time and no amount."""
    for statement, nodes in survey.live_statements:
        for operand in _amounts(survey, statement, nodes):
            if name := _bare_name(survey, statement, operand):
                yield from _mistaken(survey, bare(operand), name)
        for operand in _amounts_or_numbers(statement, nodes):
            name = _bare_name(survey, statement, operand)
            classes = survey.classes.get(name, {})
            if classes and survey.indirect.isdisjoint(classes) and _has_own_value(survey, name):
                yield from _mistaken(survey, bare(operand), name)


def _bare_name(survey: Survey, statement: Statement, operand: Expr | None) -> str:
    """The name that the operand is, unless the model has given that name a value."""
    if operand is None or not isinstance(operand := bare(operand), Name | Number):
        return ""
    name = operand.span.text.upper()
    if not name[:1].isalpha() or operand.span == statement.span:
        return ""  # It is a numeral, or the default of an operand that is left out.
    return "" if name in survey.valued or name in survey.program.constants else name


def _has_own_value(survey: Survey, name: str) -> bool:
    """Whether the name is that of a value. A server's name may also be used as a mere tag."""
    is_server = not {EntityClass.FACILITY, EntityClass.STORAGE}.isdisjoint(survey.classes[name])
    return not is_server and name not in survey.program.labels


def _mistaken(survey: Survey, operand: Expr, name: str) -> Iterator[Diagnostic]:
    """The warning for a bare name, whose advice depends on what else has that name."""
    written = operand.span.text
    if advice := survey.how_to_read(written):
        message = f"`{written}` alone stands for the number of an entity, not its value"
        yield warning(message, operand.span, advice, code="bare-name")
    elif name in survey.program.labels:
        message = f"`{written}` is a label, so it stands for the number of its block"
        count = survey.spelt("N", written)
        advice = f"`{count}` counts the block's entries; a constant needs a name of its own"
        yield warning(message, operand.span, advice, code="bare-name")
    elif survey.program.family == "world" and not survey.may_grow:
        message = f"`{written}` has no value, so it stands for a number of 10,000 or more"
        advice = f"give it one, as in `{written} EQU 10`"
        yield warning(message, operand.span, advice, code="bare-name")


def _amounts(survey: Survey, statement: Statement, nodes: Sequence[Expr]) -> Iterator[Expr]:
    """The operands and arguments for which an entity's number makes no sense."""
    yield from filter(None, _amount_operands(statement))
    for node in nodes:
        if isinstance(node, Operation):
            if node.operator not in (*_EQUALITIES, *_SUMS, "(", "||"):
                yield from node.arguments
        elif isinstance(node, Call) and node.name not in survey.program.procedures:
            library = language(survey.program.family).procedures
            group = library[node.name].group if node.name in library else None
            if group is Subject.MATHEMATICS:
                yield from node.arguments
            elif group is Subject.DISTRIBUTION:
                yield from node.arguments[1:]  # the first is the number of a stream
    for time in times_of(statement):
        if isinstance(total := bare(time), Operation) and total.operator in _SUMS:
            yield from total.arguments


def _amount_operands(statement: Statement) -> list[Expr | None]:
    """The statement's operands that are times, counts or other amounts."""
    match statement:
        case commands.Table() | commands.Function():
            return [statement.argument]
        case blocks.Generate():
            return [*times_of(statement), statement.limit]
        case blocks.Test() if statement.operator not in _EQUALITIES:
            return [statement.left, statement.right]
        case blocks.Test():
            return _compared_with_number(statement.left, statement.right)
        case blocks.Store() if statement.sign:
            return [statement.value]
        case blocks.Enter() | blocks.Leave() | blocks.Queue() | blocks.Depart():
            return [statement.units]
        case blocks.Split() | blocks.Assemble() | blocks.Gather() | blocks.Terminate():
            return [statement.count]
        case blocks.Transfer():
            return [statement.share]
        case blocks.Priority():
            return [statement.priority]
        case commands.Start():
            return [statement.count]
        case commands.Capacities():
            return [capacity for _, capacity in statement.capacities]
    return [*times_of(statement)]


def _compared_with_number(left: Expr, right: Expr) -> list[Expr | None]:
    """Both sides of an equality if one is a numeral, and otherwise neither.

    A name may be a tag that a parameter is compared with, but to compare it with a numeral is idle.
    """
    has_numeral = any(
        side.span.text[:1].isdigit() and isinstance(side, Number) for side in (left, right)
    )
    return [left, right] if has_numeral else []


def _amounts_or_numbers(statement: Statement, nodes: Sequence[Expr]) -> Iterator[Expr]:
    """The places where an entity's number makes sense if it is later used as one."""
    match statement:
        case blocks.Store() | commands.Let():
            yield statement.value
        case blocks.Test():
            yield from (statement.left, statement.right)
        case commands.Initial():
            yield from (value for _, value in statement.settings)
        case commands.Equ():
            yield statement.value
        case commands.Formula():
            yield statement.formula
        case commands.Show():
            yield statement.expression
    for node in nodes:
        if isinstance(node, Operation) and node.operator in (*_SUMS, *RELATIONS):
            yield from node.arguments


def names_for_numbers(survey: Survey) -> Iterator[Diagnostic]:
    """`SEIZE Lane`, where Lane is a parameter or a function that holds the facility's number."""
    for _, block in survey.live_blocks:
        if not (block.takes and block.entity):
            continue
        name = _bare_name(survey, block, block.entity)
        for kind, sna in survey.classes.get(name, {}).items():
            is_value = kind in (EntityClass.PARAMETER, EntityClass.FUNCTION, EntityClass.VARIABLE)
            if is_value and (kind, name) not in survey.names_read and kind not in survey.indirect:
                written = block.entity.span.text
                message = (
                    f"this is always the one {block.takes} `{written}`; the {kind} is not read"
                )
                advice = f"to choose by the {kind}, write `{survey.spelt(sna, written)}`"
                yield warning(message, block.entity.span, advice, code="bare-name")


def constants_counted_in(survey: Survey) -> Iterator[Diagnostic]:
    """`SAVEVALUE Total+,1` does not change what `Total EQU 0` has defined."""
    if not survey.valued:
        return
    amounts = {
        operand.name
        for statement in survey.statements
        for operand in _amount_operands(statement)
        if isinstance(operand, Name)
    }
    for _, block in survey.live(blocks.Savevalue):
        if not (block.sign and isinstance(block.place, Sna)):
            continue
        entity = block.place.arguments[0]
        if not isinstance(entity, Name) or entity.name not in survey.valued:
            continue
        is_read = (EntityClass.SAVEVALUE, entity.name) in survey.names_read
        if not is_read and entity.name in amounts:
            name = entity.span.text
            message = f"`{name}` is a constant that numbers this savevalue, and it does not change"
            advice = f"write `INITIAL X${name},0` for the EQU, and read it as `X${name}`"
            yield warning(message, entity.span, advice, code="one-name-two-entities")


def snas_for_names(survey: Survey) -> Iterator[Diagnostic]:
    """`QUEUE Q1` and `SAVEVALUE X$Total+,1` are legal, and nearly always meant as names."""
    told = set()
    for _, block in survey.live_blocks:
        if Sna not in map(type, block.expressions()):
            continue
        for kind, operand in _entities_named(block):
            if not isinstance(operand, Sna) or (written := operand.span.text) in told:
                continue
            if advice := _name_meant(survey, kind, operand):
                told.add(written)
                message = f"`{written}` is an SNA, so its value is taken as the entity's number"
                yield warning(message, operand.span, advice, code="sna-as-name")


def _entities_named(block: Block) -> Iterator[tuple[str, Expr]]:
    """The operands that say which entity a block acts on or sets, each with its class."""
    if (kind := block.takes or block.gives_back) and block.entity:
        yield kind, block.entity
    elif isinstance(block, blocks.Logic):
        yield EntityClass.SWITCH, block.switch
    for place in block.places:
        if isinstance(place, Sna) and place.attribute.kind in STORED:
            which = place.arguments[0]
            if isinstance(which, Sna) and which.attribute.kind in STORED:
                yield class_of(place), which


def _name_meant(survey: Survey, kind: str, sna: Sna) -> str:
    """Advice on what to write, or nothing if the SNA may well give an entity's number."""
    read, written = sna.attribute.kind, sna.span.text
    if read in STORED:
        key = survey.key(sna.arguments[0])
        is_never_set = key is not None and key not in survey.changed[class_of(sna)]
        # An SNA of a block's own class that nothing else sets is that block's own target.
        if not (class_of(sna) == kind and is_never_set):
            return ""
    elif read in (*_DEFINED, Scope.TRANSACTION) or not (read == kind or written.isalnum()):
        return ""
    elif written.isalnum():
        return f"if it is meant as a name, use `{written}A`"
    return f"name the entity alone: `{written_entity(sna)}`"
