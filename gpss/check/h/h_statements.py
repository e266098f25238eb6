"""The statements that only GPSS/H and classic GPSS have."""

from __future__ import annotations

import re

from gpss.check.expressions import fault
from gpss.check.h.h_expressions import HExpressions
from gpss.check.h.input_output import Transput
from gpss.check.h.numbering import CLASS_CODES, PARAMETER_TYPES
from gpss.check.program import Declaration
from gpss.check.statements import Statements, given, replaced, storing, word_of
from gpss.source import Diagnostic
from gpss.syntax import tree
from gpss.syntax.tree import Call, Expr, Keyword, Marked, Name, Number, Operation, Sna, Statement

DECLARATIONS = ("INTEGER", "REAL", "CHAR", "VCHAR")
_WEIGHTED = re.compile(r"W([0-9]{1,9})")
_MOST_PARAMETERS = 255
_LONGEST_STRING = 255
_HIGHEST_CLASSIC_PRIORITY = 127
_FIRST_COUNT = {"GENERATE": 5, "SPLIT": 3}


def parameter_counts(statement: Statement) -> dict[str, int]:
    """The parameters that a GENERATE or a SPLIT gives its transactions."""
    counts = {}
    operands = [
        operand for operand in statement.operands[_FIRST_COUNT[statement.verb] :] if operand
    ]
    type = "PH"
    if operands and isinstance(last := operands[-1], Name) and last.name in ("F", "H"):
        type = "P" + last.name
        operands = operands[:-1] or [Number(12.0, last.span)]
    for operand in operands:
        count, kind = (
            (operand.inner, operand.mark) if isinstance(operand, Marked) else (operand, type)
        )
        count = tree.bare(count)
        is_count = isinstance(count, Number) and 0 <= count.value <= _MOST_PARAMETERS
        if not (isinstance(count, Number) and is_count and kind in PARAMETER_TYPES):
            advice = f"write up to {_MOST_PARAMETERS} and a type: 4PH, 1PF, 2PL or 3PB"
            raise fault("this is not a count of parameters", operand, advice)
        counts[kind] = int(count.value)
    return counts


class HStatements(Statements):
    def __init__(self, expressions: HExpressions) -> None:
        super().__init__(expressions)
        self.h = expressions
        self.transput = Transput(expressions)
        with_block_form = {
            "CLEAR": self._spared,
            "CLOSE": self.transput.close,
            "FILEDEF": self.transput.define,
            "GETLIST": self.transput.check,
            "GETSTRING": self.transput.check,
            "LET": self._let,
            "PUTPIC": self.transput.check,
            "PUTSTRING": self.transput.check,
            "RESET": self._spared,
            "RMULT": self.seeds,
            "STORAGE": self._storage,
        }
        self.rules |= with_block_form | {f"B{verb}": rule for verb, rule in with_block_form.items()}
        self.rules |= dict.fromkeys(("BCALL", "CALL", "EXTERNAL", "HELP"), _refuse)
        ignored = (*DECLARATIONS, "EQU", "OPERCOL", "PICTURE", "PRINT", "SIMULATE", "SYN", "REPORT")
        self.rules |= dict.fromkeys(ignored, lambda statement: statement._replace(operands=()))
        self.rules |= {
            "DO": self._do,
            "INITIAL": self._initial,
            "MATRIX": self._matrix,
            "PRIORITY": self._priority,
            "SPLIT": self._counted,
            "TABLE": self._table,
            "VARIABLE": self._variable,
        }

    def declare(self, statement: Statement) -> None:
        length = int(statement.operator.name) if statement.operator else 0
        for operand in statement.operands:
            if not isinstance(operand, tree.Ampervariable) or len(operand.arguments) > 1:
                advice = f"write `{statement.verb} &NAME`, or `&NAME(10)` for an array"
                raise fault("this is not an ampervariable", operand or statement, advice)
            if operand.name in self.h.ampervariables:
                raise fault(f"`{operand.name}` is already declared", operand, "declare it once")
            sizes = [self.h.numbering.constant(size, statement) for size in operand.arguments]
            if sizes and sizes[0] < 1:
                raise fault("an array needs at least one element", operand)
            self.h.ampervariables[operand.name] = Declaration(statement.verb, sum(sizes), length)
        if statement.verb.endswith("CHAR") and not 1 <= length <= _LONGEST_STRING:
            message = f"{statement.verb} needs a length from 1 to {_LONGEST_STRING}"
            raise fault(message, statement, f"write `{statement.verb}*20 &NAME`")

    def check(self, statement: Statement) -> Statement:
        if statement.verb == "FUNCTION" and len(statement.operands) > 2:
            statement = self._naming_entities(statement)
        elif statement.verb == "TRANSFER":
            statement = _plain_transfer(statement)
        return super().check(statement)

    def _naming_entities(self, function: Statement) -> Statement:
        """In `FUNCTION P1,S2,Q` the points name entities, of the classes that follow the type."""
        type, *codes = function.operands[1:]
        kinds = [CLASS_CODES.get(code.name, "") if isinstance(code, Name) else "" for code in codes]
        if not (isinstance(type, Name) and type.name[0] == "S" and all(kinds)):
            return function
        points = (
            (*point[:-1], *[self.h.entity(point[-1], kind) for kind in kinds][:1])
            for point in function.items
        )
        return function._replace(operands=function.operands[:2], items=tuple(points))

    def value(self, node: Expr, statement: Statement) -> Expr:
        if statement.verb == "BVARIABLE":
            return self.h.condition(node)
        if statement.verb in ("VARIABLE", "FVARIABLE"):
            return self.h.formula(node, "whole" if statement.verb == "VARIABLE" else "real")
        value = self.h.value(node)
        is_time = statement.verb in ("GENERATE", "ADVANCE")
        if is_time and self.h.program.dialect == "classic":
            self._warn_of_fraction(value, "use a smaller unit of time, or `--dialect h`")
        # Classic GPSS multiplies by a function before it drops the fraction.
        multiplies = is_time and node is statement.operand(1)
        match value:
            case Call(name="FIX", arguments=(Sna(name="FN") as function,)) if multiplies:
                return function if function.span == value.span else value
        return value

    def _warn_of_fraction(self, value: Expr, advice: str) -> None:
        if isinstance(value, Number) and not value.value.is_integer():
            message = "only a whole number is kept here, so the fraction is lost"
            self.h.warnings.append(Diagnostic(message, value.span, advice, (), "warning"))

    def _variable(self, statement: Statement) -> Statement:
        formula = given(statement, 0)
        return replaced(statement, A=Call("FIX", (formula,), formula.span))

    def generate(self, statement: Statement) -> Statement:
        self._check_priority(statement.operand(4))
        return self._counted(super().generate(statement))

    def _priority(self, statement: Statement) -> Statement:
        self._check_priority(statement.operand(0))
        return statement

    def _check_priority(self, priority: Expr | None) -> None:
        if self.h.program.dialect != "classic" or not isinstance(priority, Number):
            return
        if not 0 <= priority.value < _HIGHEST_CLASSIC_PRIORITY + 1:
            message = f"in classic GPSS priorities run from 0 to {_HIGHEST_CLASSIC_PRIORITY}"
            raise fault(message, priority, "only their order matters, so use smaller ones")

    def _counted(self, statement: Statement) -> Statement:
        span = statement.span
        counts = parameter_counts(statement).items()
        return statement._replace(
            operands=statement.operands[: _FIRST_COUNT[statement.verb]],
            items=tuple((Keyword(kind, span), Number(count, span)) for kind, count in counts),
        )

    def _let(self, statement: Statement) -> Statement:
        if len(statement.operands) > 2:
            raise fault(
                f"{statement.verb} sets one thing", given(statement, 2), "write one for each"
            )
        target = given(statement, 0)
        place = self.h.formula(target, "real")
        if not self.h.is_place(place):
            advice = "it sets an ampervariable (&NAME), a parameter, a savevalue or an element"
            raise fault(f"{statement.verb} cannot set this", target, advice)
        return storing(statement, place, "", self.h.value(given(statement, 1)))

    def _kind(self, node: Expr) -> str:
        return self.h.language.attributes[node.name].kind if isinstance(node, Sna) else ""

    def _do(self, statement: Statement) -> Statement:
        if (
            not isinstance(statement.operands[0], tree.Ampervariable)
            or not 3 <= len(statement.operands) <= 4
        ):
            raise fault("this DO is not complete", statement, "write `DO &I=first,last[,step]`")
        return self.seeds(statement)

    def _matrix(self, statement: Statement) -> Statement:
        type = Name("M" + word_of(statement.operand(0))[-1], statement.span)
        return statement._replace(operator=type, operands=statement.operands[1:])

    def _table(self, statement: Statement) -> Statement:
        argument, classes = given(statement, 0), given(statement, 3)
        if isinstance(argument, Marked) and argument.mark == "-":
            argument = argument._replace(inner=self.h.value(argument.inner))
        elif not word_of(argument):
            argument = self.h.value(argument)
        if (word_of(argument) == "RT") != bool(statement.operand(4)):
            raise fault("mode RT needs operand E, and no other mode has it", argument)
        if isinstance(classes, Name) and (weighted := _WEIGHTED.fullmatch(classes.name)):
            statement = statement._replace(operator=Name("W", classes.span))
            classes = Number(float(weighted[1]), classes.span)
        return replaced(statement, A=argument, D=self.h.value(classes))

    def _places(self, node: Expr) -> Sna:
        """An SNA, or a range of them: `X1-X5`, `MH1(1-3,2)`."""
        if isinstance(node, Operation) and node.operator == "-" and len(node.arguments) == 2:
            first, last = map(self._places, node.arguments)
            if first.name == last.name:
                ends = Operation("..", (first.arguments[0], last.arguments[0]), node.span)
                return Sna(first.name, (ends, *last.arguments[1:]), node.span)
        place = self.h.formula(node, "real")
        if not isinstance(place, Sna) or not place.arguments:
            raise fault("this does not name an entity", node, "write S(NAME), X$NAME or X1-X5")
        indices = [
            index._replace(operator="..")
            if isinstance(index, Operation) and index.operator == "-" and index.arguments[1:]
            else index
            for index in place.arguments[1:]
        ]
        return place._replace(arguments=(place.arguments[0], *indices))

    def _spared(self, statement: Statement) -> Statement:
        if isinstance(word := statement.operand(0), Name) and word.name == "OFF":
            advice = "list what is to be kept: `CLEAR X1-X5,XH$TOTAL`"
            raise fault("CLEAR OFF is GPSS World's", word, advice)
        places = (self._places(operand) for operand in statement.operands if operand)
        return statement._replace(operands=tuple(places))

    def _initial(self, statement: Statement) -> Statement:
        items = []
        for item in statement.items:
            place = self._places(item[0])
            if self._kind(place) not in ("savevalue", "matrix", "switch"):
                raise fault("INITIAL cannot set this", place, "it sets savevalues, elements and LS")
            if len(item) == 1 and self._kind(place) != "switch":
                raise fault("this has no value", place, "put a comma and the value after it")
            setting = float(place.name == "LS")
            value = self.h.value(item[1]) if item[1:] else Number(setting, place.span)
            if not place.name.endswith("L"):
                self._warn_of_fraction(value, "XL savevalues and ML matrices keep fractions")
            items.append((place._replace(name="LS") if place.name == "LR" else place, value))
        return statement._replace(items=tuple(items))

    def _storage(self, statement: Statement) -> Statement:
        if statement.verb == "STORAGE" and statement.label:
            capacity = self.h.value(given(statement, 0))
            return statement._replace(operands=(), items=((statement.label, capacity),))
        items = []
        for item in statement.items:
            if len(item) == 1 or (place := self._places(item[0])).name != "S":
                advice = "write `NAME STORAGE 2`, or `STORAGE S(NAME),2`"
                raise fault("this is not a storage and its capacity", item[0], advice)
            items.append((place.arguments[0], self.h.value(item[1])))
        return statement._replace(items=tuple(items))


def _plain_transfer(statement: Statement) -> Statement:
    """`TRANSFER .X1` takes an SNA as thousandths, and `TRANSFER PH,2` is mode P with a type."""
    match statement.operands:
        case (Marked(mark=".", inner=thousandths), *_):
            span = thousandths.span
            return replaced(
                statement, A=Operation("/", (thousandths, Number(1e3, span, False)), span)
            )
        case (Name(name="PH" | "PF" | "PB") as mode, which, *_) if which:
            return replaced(
                statement, A=Name("P", mode.span), B=Marked(which, mode.name, which.span)
            )
    return statement


def _refuse(statement: Statement) -> Statement:
    advice = "gpss runs no outside code; use ampervariables, LET and BLET instead"
    raise fault(f"{statement.verb} calls an external program, which is refused", statement, advice)
