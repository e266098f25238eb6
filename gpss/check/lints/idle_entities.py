"""Entities that are defined or read, and that nothing ever changes.

Each class of entity has its own numbers, so one name can stand for two things. A misspelt name,
or an SNA of the wrong class, makes a new entity that stays empty.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gpss.check.lints.survey import STORED, USUAL_SNA, Survey, class_of, entity_of, name_in
from gpss.language import EntityClass, Expr, Sna, Statement, blocks, commands
from gpss.language.constants import Key
from gpss.source import Diagnostic, closest, warning

# For each class of entity, what nothing does to one that stays idle, and a block that would.
_CHANGED_BY: dict[str, tuple[str, str]] = {
    EntityClass.QUEUE: ("joins", "QUEUE {}"),
    EntityClass.FACILITY: ("seizes", "SEIZE {}"),
    EntityClass.STORAGE: ("enters", "ENTER {}"),
    EntityClass.CHAIN: ("links to", "LINK {},FIFO"),
    EntityClass.SWITCH: ("sets", "LOGIC S {}"),
    EntityClass.SAVEVALUE: ("sets", "SAVEVALUE {},1"),
    EntityClass.PARAMETER: ("sets", "ASSIGN {},1"),
}


def storages_mistaken(survey: Survey) -> Iterator[Diagnostic]:
    """A storage that is seized, or one that is entered under another name than it is defined by."""
    entered = survey.changed[EntityClass.STORAGE]
    capacities = _capacities(survey)
    if None in entered or None in capacities:
        return
    sizes = {name_in(name): size for name, size in capacities.values()}
    unused = [name_in(name) for key, (name, _) in capacities.items() if key not in entered]
    for operand in survey.changed[EntityClass.FACILITY].values():
        size = sizes.get(name_in(operand))
        if size and survey.value(size) != 1 and not name_in(operand).isdigit():
            name = operand.span.text
            message = f"`{name}` is a storage, and this makes a facility of that name: one server"
            advice = f"a storage is used with `ENTER {name}` and `LEAVE {name}`"
            if name_in(operand) not in unused:
                advice += "; SUNAVAIL closes it"
            yield warning(message, operand.span, advice, code="one-name-two-entities")
    if survey.program.family == "world":
        return  # There, a storage that is not defined is an error already.
    for key, operand in entered.items():
        if key not in capacities and (meant := closest(name_in(operand), unused)):
            message = f"no STORAGE defines `{operand.span.text}`, so it has no limit"
            advice = f"did you mean `{meant}`, which nothing enters?"
            yield warning(message, operand.span, advice, code="undefined-entity")


def _capacities(survey: Survey) -> dict[Key, tuple[Expr, Expr]]:
    """The name and the capacity of each storage that has one. A range counts as computed."""
    return {
        None if numbers.last else survey.key(numbers.first): (numbers.first, capacity)
        for statement in survey.statements
        if isinstance(statement, commands.Capacities)
        for numbers, capacity in statement.capacities
    }


def closings_of_nothing(survey: Survey) -> Iterator[Diagnostic]:
    """A FUNAVAIL or a SUNAVAIL of a server that no transaction takes or tests."""
    taken: defaultdict[str, dict[Key, Expr]] = defaultdict(dict)
    for block in survey.program.blocks:
        if block.takes and block.entity:
            taken[block.takes][survey.key(block.entity)] = block.entity
    if not taken:
        return
    for _, block in survey.live_blocks:
        if not isinstance(block, blocks.FUnavail | blocks.SUnavail):
            continue
        ((kind, operand),) = block.entities()
        key, name = survey.key(operand), name_in(operand)
        may_be_taken = key in taken[kind] or None in taken[kind]
        is_used = may_be_taken or (kind, name) in survey.names_read
        if key is not None and not is_used and kind not in survey.indirect:
            meant = closest(name, map(name_in, taken[kind].values()))
            advice = (
                f"did you mean `{meant}`?"
                if meant
                else "FUNAVAIL is for what SEIZE takes, and SUNAVAIL for what ENTER takes"
            )
            does, _ = _CHANGED_BY[kind]
            message = f"nothing {does} the {kind} `{name}`, so this stops nobody"
            yield warning(message, operand.span, advice, code="reads-nothing")


def readings_of_nothing(survey: Survey) -> Iterator[Diagnostic]:
    """An SNA or a QTABLE of an entity that no statement changes."""
    if not survey.reached:
        return
    unknown = _classes_unknown(survey)
    told: set[tuple[str, Key]] = set()
    for statement, nodes in survey.live_statements:
        for kind, numbered_as, entity in _entities_read(statement, nodes):
            changed, key = survey.changed[numbered_as], survey.key(entity)
            if kind in unknown or key is None or key in changed or None in changed:
                continue
            if (numbered_as, key) not in told and name_in(entity) not in survey.unreadable:
                told.add((numbered_as, key))
                yield _reads_nothing(survey, kind, numbered_as, entity)


def _classes_unknown(survey: Survey) -> set[str]:
    """The classes of entity that may be changed in ways that the text does not show."""
    unknown: set[str] = {EntityClass.SAVEVALUE, EntityClass.SWITCH} if survey.may_grow else set()
    if not any(block.takes for block in survey.program.blocks):  # it is only a fragment
        unknown |= {EntityClass.QUEUE, EntityClass.FACILITY, EntityClass.STORAGE, EntityClass.CHAIN}
    is_recorded = any(isinstance(row, blocks.Generate) and row.file for row in survey.statements)
    if is_recorded or len(survey.program.usual_types) > 1:
        unknown.add(EntityClass.PARAMETER)
    return unknown


def _entities_read(statement: Statement, nodes: Sequence[Expr]) -> Iterator[tuple[str, str, Expr]]:
    """Each entity that a statement reads: its class, the class of its number, and its operand."""
    if isinstance(statement, commands.QTable):
        yield EntityClass.QUEUE, EntityClass.QUEUE, statement.queue
    if isinstance(statement, commands.Resetting | commands.Clearing):
        return  # These only name what they spare.
    for node in nodes:
        if isinstance(node, Sna) and node.attribute.kind in _CHANGED_BY:
            yield node.attribute.kind, class_of(node), entity_of(node)


def _reads_nothing(survey: Survey, kind: str, numbered_as: str, entity: Expr) -> Diagnostic:
    """The warning for an entity that is read and never changed, with the likeliest mend."""
    name = name_in(entity)
    does, example = _CHANGED_BY[kind]
    known = (name_in(operand) for operand in survey.changed[numbered_as].values())
    if instead := _other_reading(survey, numbered_as, name):
        advice = f"`{name}` also names {instead}"
    elif not name.isdigit() and (meant := closest(name, known)):
        advice = f"did you mean `{meant}`?"
    else:
        advice = f"check the name, or add a block such as `{example.format(name)}`"
    is_error = kind == EntityClass.PARAMETER and survey.program.family == "world"
    result = "reading it is an error" if is_error else "what is read here never changes"
    has_type = kind in STORED and numbered_as not in ("P", "X")
    typed = f" of type {numbered_as}" if has_type else ""
    message = f"nothing {does} the {kind} `{name}`{typed}, so {result}"
    return warning(message, entity.span, advice, code="reads-nothing")


def _other_reading(survey: Survey, numbered_as: str, name: str) -> str:
    """What else has that name, and how it is read."""
    if name in survey.valued or name in survey.program.constants:
        return f"a constant, which is written `{name}` alone"
    for kind, sna in survey.classes.get(name, {}).items():
        if kind in USUAL_SNA and numbered_as not in (kind, sna):
            return f"a {kind}, which is read as `{survey.spelt(sna, name)}`"
    return ""


def tables_never_filled(survey: Survey) -> Iterator[Diagnostic]:
    """A TABLE that no TABULATE names."""
    tabulated = survey.changed[EntityClass.TABLE]
    if None in tabulated or not survey.reached:
        return
    for table in survey.program.commands:
        if not (isinstance(table, commands.Table) and table.argument and (label := table.label)):
            continue  # a table with no argument is filled by a procedure
        if (key := survey.key(label)) is not None and key not in tabulated:
            name = label.span.text
            message = f"no block tabulates `{name}`, so the table stays empty"
            advice = f"put `TABULATE {name}` where transactions are to be observed"
            yield warning(message, label.span, advice, code="empty-table")
