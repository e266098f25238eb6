"""How GPSS/H and classic GPSS give numbers to names: by class, in order of first appearance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from gpss.check.complaints import fault
from gpss.language import PARAMETER_TYPES
from gpss.syntax.parse_tree import Expr, Name, Number, Statement

# The class of entity for each code that an EQU, or a FUNCTION of type S, may give.
CLASS_CODES = {
    "F": "facility", "S": "storage", "Q": "queue", "T": "table", "L": "switch", "C": "chain",
    "G": "group", "Z": "function", "V": "variable", "B": "bvariable", "X": "XF", "H": "XH",
    "M": "MX", "Y": "MH", "P": "PH", "RN": "stream",
    **{code: code for code in ("XF", "XH", "XB", "XL", "MX", "MH", "MB", "ML", *PARAMETER_TYPES)},
}  # fmt: skip


class Numbering:
    """The numbers of a model's names.

    The statements are checked twice. The first time is a survey, which only sees what names there
    are. Then `settle` numbers them, and the second time gives the records.
    """

    def __init__(
        self, numbers: Mapping[str, Mapping[str, int]], constants: Mapping[str, int]
    ) -> None:
        self.numbers = defaultdict(dict, {kind: dict(names) for kind, names in numbers.items()})
        """For each class, the number of each name."""
        self.constants = dict(constants)
        self.taken = defaultdict(
            set, {kind: set(names.values()) for kind, names in numbers.items()}
        )
        """For each class, the numbers that no further name may be given."""
        self.reserved: defaultdict[str, list[range]] = defaultdict(list)
        """For each class, the runs of numbers that EQUs have set aside."""
        self.seen: dict[tuple[str, str], None] = {}
        """Each class and name that has been used, in the order of first use."""
        self.surveying = True

    def fix(self, statement: Statement, most: int) -> None:
        """Carry out an EQU or a SYN. It may reserve up to `most` numbers of a class."""
        assert isinstance(statement.label, Name)
        name, first = statement.label.name, self.constant(statement.operand(0), statement)
        kind = ""
        for operand in statement.operands[1:]:
            if isinstance(operand, Name) and operand.name in CLASS_CODES:
                kind = CLASS_CODES[operand.name]
                self.numbers[kind][name] = first
                self.taken[kind].add(first)
            elif kind:
                count = min(self.constant(operand, statement), most)
                self.reserved[kind].append(range(first, first + count))
            else:
                advice = f"the classes are {', '.join(CLASS_CODES)}"
                message = "this is not a class of entity"
                raise fault(message, operand or statement, advice, code="bad-operand")
        if not kind:
            self.constants[name] = first

    def constant(self, expression: Expr | None, statement: Statement) -> int:
        """The value of an operand that must be known before the run."""
        if isinstance(expression, Number) and expression.value.is_integer():
            return int(expression.value)
        if isinstance(expression, Name) and (value := self.value_of(expression.name)) is not None:
            return value
        message = f"{statement.verb} needs a whole number here"
        advice = "for a fraction, declare `REAL &NAME` and set it with `LET &NAME=...`"
        raise fault(message, expression or statement, advice, code="bad-operand")

    def note_literal(self, kind: str, number: float) -> None:
        """Keep a number that the model writes from being given to a name."""
        if number.is_integer():
            self.taken[kind].add(int(number))

    def number_of(self, kind: str, name: str) -> int:
        """The name's number in that class, which is 0 during the survey."""
        if name in self.constants:
            return self.constants[name]
        self.seen[kind, name] = None
        return self.numbers[kind].get(name, 0)

    def value_of(self, name: str) -> int | None:
        """What a name stands for where no class is implied."""
        tables = (self.constants, *self.numbers.values())
        return next((table[name] for table in tables if name in table), None)

    def parameter_type(self, name: str) -> str | None:
        """The type of the parameter that has this name, if one has."""
        known = (kind for kind in PARAMETER_TYPES if name in self.numbers[kind])
        return next(known, None)

    def settle(self, labels: Mapping[str, int], parameter_type: str) -> None:
        """End the survey, and number each name that it has seen. A label keeps its block's."""
        # The class `P` is that of a parameter with no type. It takes the type that its name has
        # elsewhere, or else the model's usual one.
        typed = {name for kind, name in self.seen if kind in PARAMETER_TYPES}
        waiting = [
            (parameter_type if kind == "P" else kind, name)
            for kind, name in self.seen
            if not (kind == "P" and name in typed)
        ]
        for kind, name in waiting:
            if name in labels and name not in self.numbers[kind] and kind not in PARAMETER_TYPES:
                self.numbers[kind][name] = labels[name]
                self.taken[kind].add(labels[name])
        last: defaultdict[str, int] = defaultdict(int)
        for kind, name in waiting:
            if name not in self.numbers[kind]:
                last[kind] = self.numbers[kind][name] = self._free(kind, last[kind] + 1)
        self.surveying = False

    def _free(self, kind: str, number: int) -> int:
        """The first number from this one on that is neither taken nor reserved."""
        while True:
            run = next((run for run in self.reserved[kind] if number in run), None)
            if run is None and number not in self.taken[kind]:
                return number
            number = run.stop if run else number + 1
