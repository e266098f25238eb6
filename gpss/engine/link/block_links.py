"""From a checked block statement to the block that runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gpss.check.statements import given, unsigned, word_of
from gpss.engine.blocks import chains, families, flow, resources, storing, timing
from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault, shown
from gpss.engine.core.transaction import Layout, Transaction
from gpss.engine.expressions import attributes, operators
from gpss.engine.expressions.places import PARAMETER_TYPES
from gpss.engine.expressions.references import Destination, Reference
from gpss.engine.expressions.value import Computed, Constant, Cursor, Value
from gpss.engine.link.values import Values
from gpss.language import attribute_named
from gpss.syntax.tree import Expr, Name, Number, Operation, Sna, Statement

Act = Callable[[Transaction], object]
Actor = Callable[[Statement], Act]
"""Links a statement that is not compiled."""

_USUAL_PARAMETERS = 12
_COUNTING = {
    "QUEUE": (storing.JoinQueue, "queue"),
    "TABULATE": (storing.Tabulate, "table"),
    "LEAVE": (resources.Leave, "storage"),
}


def _is_zero(time: Value) -> bool:
    return isinstance(time, Constant) and time.amount == 0.0


def operator_of(statement: Statement, default: str = "E") -> str:
    return statement.operator.name if statement.operator else default


def layout_of(statement: Statement) -> Layout:
    counts = {
        word_of(type): int(count.value)
        for type, count in statement.items
        if isinstance(count, Number)
    }
    usual = "PH" if "PH" in counts else next(iter(counts), "PH")
    counts.setdefault("PH", _USUAL_PARAMETERS)
    return Layout([counts.get(type, 0) for type in PARAMETER_TYPES], PARAMETER_TYPES.index(usual))


def time_left(values: Values, parameter: Expr | None) -> resources.TimeLeft | None:
    if parameter is None:
        return None
    only_if_scheduled = values.rules.time_left_only_if_scheduled
    return resources.TimeLeft(values.machine, values.place(parameter), only_if_scheduled)


class Blocks:
    def __init__(self, values: Values, statements: Sequence[Statement]) -> None:
        self.values = values
        self.machine = values.machine
        self.rules = values.rules
        self.actors: dict[str, Actor] = {}
        self.may_preempt = any(row.verb in ("PREEMPT", "FUNAVAIL") for row in statements)
        self.may_alter = any(row.verb == "ALTER" for row in statements)
        self.real_names: set[str] = set()
        for row in statements:
            value = row.operand(0) if row.verb == "EQU" else None
            if value and isinstance(row.label, Name) and self._is_real(value):
                self.real_names.add(row.label.name)
        makers = [
            row
            for row in statements
            if row.verb == "GENERATE" or (row.verb == "SPLIT" and row.items)
        ]
        usual = {PARAMETER_TYPES[layout_of(row).usual] for row in makers}
        values.parameter_types = sorted(usual) or ["PH"]

    def link(self, statement: Statement) -> Block:
        values, machine, verb = self.values, self.machine, statement.verb
        operand = statement.operand
        match verb:
            case "GENERATE":
                return self._generate(statement)
            case "ADVANCE":
                guarded = self.may_preempt and self.rules.advance_refuses_preempted
                return timing.Advance(machine, self._interval(statement), guarded)
            case "TERMINATE":
                return timing.Terminate(machine, values.optional(operand(0)), self.rules.forgiving)
            case "PRIORITY":
                return timing.SetPriority(machine, self._priority(operand(0)), bool(operand(1)))
            case "BUFFER":
                return timing.Buffer(machine)
            case "TRANSFER":
                return self._transfer(statement)
            case "TEST":
                relation = values.compare(
                    operator_of(statement), given(statement, 0), given(statement, 1)
                )
                return self._conditional(relation, values.exit(operand(2)))
            case "GATE":
                return self._conditional(values.amount(operand(0)), values.exit(operand(1)))
            case "LOOP":
                return flow.Loop(
                    machine, values.place(given(statement, 0)), values.exit(operand(1))
                )
            case "EXECUTE":
                execute = flow.Execute if self.rules.execute_admits else flow.RefusingExecute
                return execute(machine, self._to(statement, 0))
            case "ASSIGN" | "SAVEVALUE" | "MSAVEVALUE" | "INDEX" | "BLET":
                target, sign = unsigned(given(statement, 0))
                source = values.value(given(statement, 1), bool(sign))
                return storing.Store(
                    machine, values.place(target), source, float(f"{sign}{len(sign)}")
                )
            case "MARK" if operand(0):
                clock = attributes.Clock(machine, False)
                return storing.Store(machine, values.place(given(statement, 0)), clock, 0.0)
            case "MARK":
                return storing.Mark(machine)
            case "PLUS":
                return storing.Evaluate(
                    machine, values.value(given(statement, 0)), values.optional_place(operand(1))
                )
            case "LOGIC":
                return storing.Logic(
                    machine, self._first(statement, "switch"), operator_of(statement)
                )
            case "COUNT" | "SELECT":
                return self._search(statement)
            case "QUEUE" | "TABULATE" | "LEAVE":
                block, kind = _COUNTING[verb]
                return block(machine, self._first(statement, kind), values.optional(operand(1)))
            case "DEPART":
                queue, units = self._first(statement, "queue"), values.optional(operand(1))
                return storing.Depart(machine, queue, units, self.rules.depart_weighs)
            case "SEIZE":
                return resources.Seize(machine, self._first(statement, "facility"))
            case "RELEASE" | "RETURN":
                return resources.Release(machine, self._first(statement, "facility"))
            case "PREEMPT":
                return self._preempt(statement)
            case "ENTER":
                storage = self._first(statement, "storage")
                return resources.Enter(
                    machine, storage, values.optional(operand(1)), self._is_steady(operand(1))
                )
            case "SPLIT":
                return self._split(statement)
            case "ASSEMBLE":
                return families.Assemble(machine, values.amount(operand(0)))
            case "GATHER":
                return families.Gather(machine, values.amount(operand(0)))
            case "MATCH":
                return families.Match(machine, self._to(statement, 0))
            case "LINK":
                return self._link(statement)
            case "UNLINK":
                return self._unlink(statement)
        return storing.Action(machine, self.actors[verb](statement))

    def _first(self, statement: Statement, kind: str) -> Reference:
        return self.values.reference(given(statement, 0), kind)

    def _to(self, statement: Statement, index: int) -> Destination:
        return self.values.destination(given(statement, index))

    def _is_steady(self, node: Expr | None) -> bool:
        """Whether nothing can change it while a transaction waits."""
        if isinstance(node, Sna) and attribute_named(node.name).reads == "value":
            is_own = attribute_named(node.name).kind == "parameter" and not self.may_alter
            return is_own and isinstance(node.arguments[0], Number | Name)
        return node is None or isinstance(node, Number)

    def _time(self, time: Value) -> Value:
        return operators.Truncate(time) if self.rules.whole_clock and not _is_zero(time) else time

    def _priority(self, node: Expr | None) -> Value:
        value, highest = self.values.amount(node), self.rules.highest_priority
        if highest is None or node is None or isinstance(node, Number):  # the checker sees to those
            return value

        def checked(x: Transaction) -> float:
            if not 0.0 <= (priority := value.number(x)) < highest + 1.0:
                span = f"from 0 to {shown(highest)}"
                raise Fault(f"in classic GPSS priorities run {span}, and this is {shown(priority)}")
            return priority

        return Computed(checked)

    def _interval(self, statement: Statement) -> Value:
        mean, modifier = self.values.amount(statement.operand(0)), statement.operand(1)
        if modifier is None:
            return self._time(mean)
        second = self.values.amount(modifier)
        if isinstance(modifier, Sna) and modifier.name == "FN":
            return self._time(operators.Multiply(mean, second))
        return self.rules.spread(self.values.site(), mean, second)

    def _generate(self, statement: Statement) -> Block:
        values, operand = self.values, statement.operand
        offset = values.optional(operand(2))
        block = timing.Generate(
            self.machine,
            self._interval(statement),
            offset and self._time(offset),
            values.optional(operand(3)),
            self._priority(operand(4)) if operand(4) else None,
            layout_of(statement) if self.rules.typed else None,
            float(self.rules.whole_clock),
        )
        if self.rules.successor_waits:
            block.way_out = timing.Exit(self.machine, block)
        return block

    def _conditional(self, condition: Value, otherwise: Destination | None) -> Block:
        if otherwise is None:
            return flow.Barrier(self.machine, condition)
        return flow.Branch(self.machine, condition, otherwise)

    def _transfer(self, statement: Statement) -> Block:
        values, machine, operand = self.values, self.machine, statement.operand
        mode = word_of(operand(0))
        if mode == "SBR" or operand(0) is None:
            link = values.optional_place(operand(2)) if mode else None
            return flow.Goto(machine, self._to(statement, 1), link)
        first, second = values.exit(operand(1)), values.exit(operand(2))
        if mode in ("ALL", "PICK"):
            blocks = values.entities.registry("block")
            following = Destination(blocks, flow.FollowingBlock(), False, None)
            first = first or following
            if mode == "PICK":
                return flow.Pick(machine, first, second or following, values.site())
            step = values.amount(operand(3), 1.0)
            return flow.TryEach(machine, flow.RowOfDoors(machine, first, second or first, step))
        if mode == "BOTH":
            return flow.TryEach(machine, flow.TwoDoors(machine, first, second))
        if mode == "SIM":
            return flow.Simultaneous(machine, first, second)
        share, is_real = values.amount(operand(0)), self._is_real(given(statement, 0))
        return flow.Chance(
            machine, first, second, share, values.site(), is_real, self.rules.real_probabilities
        )

    def _is_real(self, node: Expr) -> bool:
        """Whether the text shows that a value is a real number, such as 1.0, and no whole one."""
        if isinstance(node, Name):
            return node.name in self.real_names
        if isinstance(node, Operation) and node.operator in ("(", "+", "-", "#"):
            return any(map(self._is_real, node.arguments))
        return isinstance(node, Number) and not node.whole

    def _search(self, statement: Statement) -> Block:
        values, operand, operator = self.values, statement.operand, operator_of(statement)
        cursor = Cursor()
        attribute = values.sna(
            Sna(word_of(operand(4)), (given(statement, 1),), statement.span), cursor
        )
        first, last = values.value(given(statement, 1)), values.value(given(statement, 2))
        survey = storing.Survey(first, last, cursor, attribute)
        result = values.place(given(statement, 0))
        if operator in ("MIN", "MAX"):
            sign = 1.0 if operator == "MAX" else -1.0
            counts = statement.verb == "COUNT"
            return storing.SearchExtreme(self.machine, result, survey, sign, counts)
        return storing.Search(
            self.machine,
            result,
            survey,
            operators.RELATIONS[operator],
            values.value(given(statement, 3)),
            statement.verb == "COUNT",
            values.exit(operand(5)),
            self.rules.select_exit_keeps_parameter,
        )

    def _preempt(self, statement: Statement) -> Block:
        operand = statement.operand
        return resources.Preempt(
            self.machine,
            self._first(statement, "facility"),
            bool(operand(1)),
            resources.Eviction(
                True,
                bool(operand(4)),
                self.values.exit(operand(2)),
                time_left(self.values, operand(3)),
            ),
            self.rules.always_preempts,
        )

    def _split(self, statement: Statement) -> Block:
        return families.Split(
            self.machine,
            self.values.amount(statement.operand(0)),
            self.values.exit(statement.operand(1)),
            self.values.optional_place(statement.operand(2)),
            layout_of(statement) if statement.items else None,
            self.rules.split_counts_copies,
        )

    def _link(self, statement: Statement) -> Block:
        key = given(statement, 1)
        order, bypass = self._order(key), self.values.exit(statement.operand(2))
        chain = self._first(statement, "chain")
        return chains.Link(self.machine, chain, order, word_of(key) == "LIFO", bypass)

    def _order(self, key: Expr) -> chains.Order | None:
        word, descends = word_of(key), self.rules.link_descends
        if word == "PR":
            return chains.Order(self.values.place(key), True, word, descends)
        if word == "M1":
            # Transit times ascend as mark times descend, and those do not change while waiting.
            return chains.Order(attributes.MarkTime(), not descends, word, descends)
        if word:
            return None
        if isinstance(key, Sna) and attribute_named(key.name)[1:3] == ("parameter", "value"):
            is_fixed = isinstance(key.arguments[0], Number | Name)
            identity = f"{key.name} {key.arguments[0][0]}" if is_fixed else None
            return chains.Order(self.values.amount(key), False, identity, descends)
        return chains.Order(self.values.amount(key), descends, None, descends)

    def _unlink(self, statement: Statement) -> Block:
        values, operand = self.values, statement.operand
        only, test = None, operand(3)
        if isinstance(test, Sna):
            reference = None if test.name == "BV" else values.value(operand(4) or test)
            relation = operators.RELATIONS[operator_of(statement)]
            only = chains.Filter(values.value(test), relation, reference)
        return chains.Unlink(
            self.machine,
            self._first(statement, "chain"),
            self._to(statement, 1),
            values.optional(operand(2)),
            word_of(test) == "BACK",
            only,
            values.exit(operand(5)),
            self.rules.unlink_wants_full_count,
        )
