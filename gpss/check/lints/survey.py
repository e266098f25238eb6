"""What a program defines, changes and reads. It is gathered once, and all the lints ask it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from string import digits
from typing import NamedTuple, TypeVar

from gpss.language import (
    Block,
    Call,
    EntityClass,
    Expr,
    Name,
    Number,
    PlusProcedure,
    Program,
    Reading,
    Sna,
    Statement,
    bare,
    blocks,
    commands,
    key_of,
)
from gpss.language.constants import Constants, Key
from gpss.language.routes import Routes

_B = TypeVar("_B", bound=Block)

# The classes of entity that hold whatever value is put in them.
STORED = (EntityClass.PARAMETER, EntityClass.SAVEVALUE)
# For each class of entity, the SNA that one who writes its bare name most likely wants.
USUAL_SNA = {
    EntityClass.FUNCTION: "FN",
    EntityClass.VARIABLE: "V",
    EntityClass.BVARIABLE: "BV",
    EntityClass.SAVEVALUE: "X",
    EntityClass.PARAMETER: "P",
    EntityClass.QUEUE: "Q",
    EntityClass.STORAGE: "S",
    EntityClass.FACILITY: "F",
    EntityClass.CHAIN: "CH",
    EntityClass.SWITCH: "LS",
    EntityClass.TABLE: "TB",
}


def name_in(operand: Expr) -> str:
    """The name as written, in upper case. In H and classic it has since become a number."""
    operand = bare(operand)
    if isinstance(operand, Name):
        return operand.name
    return operand.span.text.upper().rpartition("$")[2] or "?"


def written_entity(sna: Sna) -> str:
    """An SNA's entity as the model writes it: `Line` for `Q$Line`."""
    return entity_of(sna).span.text.rpartition("$")[2]


def entity_of(sna: Sna) -> Expr:
    """The operand that says which entity an SNA is of. In `Q1`, its text is just the digits."""
    entity, letters = sna.arguments[0], sna.span.text.upper().rstrip(digits)
    if isinstance(entity, Number) and entity.span == sna.span and sna.name.startswith(letters):
        return entity._replace(span=entity.span._replace(start=entity.span.start + len(letters)))
    return entity


def unwrapped(expression: Expr) -> Expr:
    """The expression without its brackets, or the truncation that classic GPSS puts round it."""
    expression = bare(expression)
    if isinstance(expression, Call) and expression.is_truncation:
        return bare(expression.arguments[0])
    return expression


def times_of(statement: Statement) -> list[Expr]:
    """The operands that are times."""
    if not isinstance(statement, blocks.Timed):
        return []
    offset = statement.offset if isinstance(statement, blocks.Generate) else None
    return [time for time in (statement.mean, statement.modifier, offset) if time]


def class_of(sna: Sna) -> str:
    """The class in which an SNA's entity has its number. Each type of stored value is one."""
    if sna.attribute.reading is Reading.SINCE:
        return "P"
    return sna.name if sna.attribute.kind in STORED else sna.attribute.kind


class Uses(NamedTuple):
    """The numbers of the blocks that take one entity, and of those that give it back."""

    kind: EntityClass
    operand: Expr
    takers: list[int]
    givers: list[int]


class Survey:
    """The entities and names of a program, with the statements that use them."""

    def __init__(self, program: Program, unreadable: Collection[str], unfinished: bool) -> None:
        self.program = program
        self.unreadable = unreadable
        self.statements = program.statements
        self.constants = Constants(program)
        self.routes = Routes(program, self.constants)
        self.reached = self.routes.reachable()
        """The numbers of the blocks that a transaction may get to."""
        self.value = self.constants.value
        self.key = self.constants.key
        self.nodes = [statement.expressions() for statement in self.statements]
        """For each statement, every node of its expressions."""
        self.defined: defaultdict[str, set[Key]] = defaultdict(set)
        """For each class, the entities that a command defines."""
        self.changed: defaultdict[str, dict[Key, Expr]] = defaultdict(dict)
        """For each class, the entities that are set or acted on, each with its first operand."""
        self.classes: defaultdict[str, dict[EntityClass, str]] = defaultdict(dict)
        """For each name, the classes of entity that have it, each with the SNA that reads it."""
        self.indirect: set[str] = set()
        """The classes of which some entity is named by a computed operand."""
        self.valued: set[str] = set()
        """The names that have values of their own."""
        self.gives_commands = False
        """A procedure gives commands, which may define or set anything."""
        for statement, nodes in zip(self.statements, self.nodes, strict=True):
            self._note_definition(statement)
            self._note_uses(statement, nodes)
        self.valued |= {name for name in self.defined[EntityClass.SYMBOL] if isinstance(name, str)}
        self.may_grow = unfinished or self.gives_commands
        """More commands may come, and define what is missing."""

    def _note_definition(self, statement: Statement) -> None:
        """Note the entity that the statement defines, and the names that it gives values to."""
        if isinstance(statement, commands.Matrix) and self.program.family == "h":
            self.defined[statement.type].add(key_of(statement.label))
        elif (kind := statement.defines) and (label := statement.label):
            self.defined[kind].add(key_of(label))
            self._note_name(kind, label)
        if isinstance(statement, PlusProcedure):
            self.valued.update(statement.arguments, statement.temporaries, statement.assigned)

    def _note_uses(self, statement: Statement, nodes: Sequence[Expr]) -> None:
        """Note what the statement acts on, sets and reads. `nodes` are those of its expressions."""
        if isinstance(statement, Block):
            for kind, operand in statement.entities():
                self.changed[kind].setdefault(self.key(operand), operand)
                self._note_name(kind, operand)
        for place in statement.places:
            if isinstance(place, Sna) and place.arguments:
                entity = entity_of(place)
                self.changed[class_of(place)].setdefault(self.key(entity), entity)
        if isinstance(statement, commands.Initial):
            for selection, _ in statement.settings:
                if any(selection.lasts):  # a range, which is as good as a computed operand
                    self.changed[class_of(selection.first)][None] = selection.first
        if isinstance(statement, blocks.Search):
            self.indirect.add(statement.attribute.kind)
        for node in nodes:
            if isinstance(node, Sna) and isinstance(kind_read := node.attribute.kind, EntityClass):
                if kind_read in STORED:
                    self._note_name(kind_read, entity_of(node), class_of(node))
                elif key_of(node.arguments[0]) is None:
                    self.indirect.add(kind_read)
            elif isinstance(node, Call) and self.program.library_name(node) == "DOCOMMAND":
                self.gives_commands = True

    def _note_name(self, kind: EntityClass, operand: Expr, sna: str = "") -> None:
        """Note the operand's name in that class. Give `sna` if the usual SNA does not read it."""
        if not isinstance(bare(operand), Name | Number):
            self.indirect.add(kind)
        elif kind in USUAL_SNA and not (name := name_in(operand))[0].isdigit():
            self.classes[name].setdefault(kind, sna or USUAL_SNA[kind])

    @cached_property
    def names_read(self) -> set[tuple[str, str]]:
        """The class and the name of each entity that an SNA reads, and does not just set."""
        read = set()
        for statement, nodes in zip(self.statements, self.nodes, strict=True):
            places = set(map(id, statement.places))
            for node in nodes:
                if isinstance(node, Sna) and node.arguments and id(node) not in places:
                    read.add((str(node.attribute.kind), name_in(entity_of(node))))
        return read

    @cached_property
    def starts(self) -> list[commands.Start]:
        return [row for row in self.program.commands if isinstance(row, commands.Start)]

    @cached_property
    def counts(self) -> list[float | None]:
        """The different termination counts that the STARTs give. None is one that is computed."""
        return list(dict.fromkeys(self.value(start.count) for start in self.starts))

    @cached_property
    def entity_uses(self) -> list[Uses]:
        """The uses of each entity. A computed operand could be any, so its class is left out."""
        found: dict[tuple[EntityClass, Key], Uses] = {}
        for number, block in enumerate(self.program.blocks, 1):
            if (kind := block.takes or block.gives_back) and (operand := block.entity):
                if (entity := (kind, self.key(operand))) not in found:
                    found[entity] = Uses(kind, operand, takers=[], givers=[])
                if block.takes:
                    found[entity].takers.append(number)
                else:
                    found[entity].givers.append(number)
        return [uses for uses in found.values() if (uses.kind, None) not in found]

    @cached_property
    def live_blocks(self) -> list[tuple[int, Block]]:
        """The blocks that a transaction can get to, with their numbers."""
        return [(number, self.program.blocks[number - 1]) for number in sorted(self.reached)]

    def live(self, kind: type[_B]) -> list[tuple[int, _B]]:
        """The `live_blocks` of one class."""
        return [(number, block) for number, block in self.live_blocks if isinstance(block, kind)]

    @cached_property
    def live_statements(self) -> list[tuple[Statement, Sequence[Expr]]]:
        """All statements but the blocks that nothing gets to, each with its expressions' nodes."""
        last = len(self.program.blocks)
        pairs = enumerate(zip(self.statements, self.nodes, strict=True), 1)
        return [pair for number, pair in pairs if number in self.reached or number > last]

    @cached_property
    def _uses_brackets(self) -> bool:
        """Whether the model is in the style of GPSS/H's manual, which has `Q(LINE)`."""
        snas = (node for nodes in self.nodes for node in nodes if isinstance(node, Sna))
        is_job = any(isinstance(row, commands.Simulate) for row in self.program.commands)
        is_h = self.program.dialect == "h"
        return is_h and (is_job or any(sna.span.text.endswith(")") for sna in snas))

    def spelt(self, sna: str, name: str) -> str:
        """An SNA of a named entity, in the model's own style."""
        if name[0].isdigit():
            return sna + name
        return f"{sna}({name})" if self._uses_brackets else f"{sna}${name}"

    def how_to_read(self, written: str) -> str:
        """Advice on the SNAs that read the entities with this name, or nothing if none has it."""
        classes = self.classes.get(written.upper(), {})
        snas = [f"`{self.spelt(classes[kind], written)}`" for kind in USUAL_SNA if kind in classes]
        return f"write {' or '.join(snas)}" if snas else ""
