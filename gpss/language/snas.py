"""The system numerical attributes (SNAs): what each one reads, and of which class of entity."""

from __future__ import annotations

from enum import Enum, StrEnum, auto
from typing import NamedTuple

from gpss.language.entity_classes import EntityClass
from gpss.language.value_types import ValueType


class Scope(StrEnum):
    """What an SNA is about if it names no entity."""

    SYSTEM = "system"
    TRANSACTION = "transaction"


class Reading(Enum):
    """What an SNA reads. The engine must say how each is read, or mypy fails."""

    CLOCK = auto()
    ELAPSED = auto()
    """The time since the last RESET or CLEAR."""
    COUNTDOWN = auto()
    """What is left of the termination count."""
    ROOM = auto()
    """How many more transactions there is room for."""
    THOUSANDTHS = auto()
    """A random whole number from 0 to 999."""
    FRACTION = auto()

    NUMBER = auto()
    ASSEMBLY_SET = auto()
    RELATIVES = auto()
    """The size of the transaction's assembly set. Its other members are its relatives."""
    PRIORITY = auto()
    TRANSIT = auto()
    SINCE = auto()
    """The time since the one that a parameter holds."""
    RELATIVE_INSIDE = auto()
    RELATIVE_MATCHING = auto()

    STORED = auto()
    """A parameter, a savevalue or an element, which can also be set."""
    DEFINED = auto()
    """The value of a function or a variable."""
    MEMBERS = auto()
    """The transactions and the numbers in a group, together."""

    CONTENT = auto()
    ENTRIES = auto()
    ZEROS = auto()
    """The entries to a queue that took no time."""
    FREE = auto()
    MAXIMUM = auto()
    MEAN = auto()
    DEVIATION = auto()
    MEAN_CONTENT = auto()
    MEAN_TIME = auto()
    MEAN_WAIT = auto()
    """The mean time without the entries that took none."""
    UTILISATION = auto()
    AVAILABLE = auto()
    PREEMPTED = auto()
    SEIZABLE = auto()


class Truth(Enum):
    """How an SNA that is 1 or 0 follows from what it reads."""

    IF_ZERO = auto()
    IF_NONZERO = auto()


class Attribute(NamedTuple):
    """One class of SNA."""

    name: str
    kind: EntityClass | Scope
    reading: Reading
    help: str
    type: ValueType = ValueType.WHOLE
    only: str = ""
    """The one family of dialects that has it, if both do not."""
    truth: Truth | None = None
    spelling: str = ""
    """How a model writes it, if not as `name`, which is unique over all the dialects."""
    statistic: str = ""
    """For a statistic of an entity, its name in words, such as `mean time`."""

    @property
    def written(self) -> str:
        return self.spelling or self.name

    @property
    def is_atomic(self) -> bool:
        """Whether it stands alone, with no entity after it."""
        return isinstance(self.kind, Scope)

    @property
    def numbered_as(self) -> str:
        """The class in which its entity is numbered. Each type of savevalue or matrix is one."""
        is_typed = self.kind in (EntityClass.SAVEVALUE, EntityClass.MATRIX)
        return self.name if is_typed else self.kind.value

    @property
    def when_unused(self) -> float:
        """Its value for a facility, a queue or the like that no transaction has used yet."""
        if self.reading in (Reading.AVAILABLE, Reading.SEIZABLE):
            return 0.0 if self.truth is Truth.IF_ZERO else 1.0
        return 1.0 if self.truth is Truth.IF_ZERO else 0.0


def attribute_named(name: str) -> Attribute:
    """The row for an SNA of a checked program, in any dialect."""
    return _BY_NAME[name]


def _statistic(
    name: str, kind: EntityClass, reading: Reading, words: str, type: ValueType = ValueType.WHOLE
) -> Attribute:
    """The row for a statistic of an entity. The words name it in its help and on a chart's axis."""
    return Attribute(name, kind, reading, f"Its {words}.", type, statistic=words)


_Row, _R, _C = Attribute, Reading, EntityClass
_REAL, _WHOLE, _ZERO = ValueType.REAL, ValueType.WHOLE, Truth.IF_ZERO
_TYPES = (
    ("B", "byte", _WHOLE),
    ("H", "halfword", _WHOLE),
    ("F", "fullword", _WHOLE),
    ("L", "floating-point", _REAL),
)

# fmt: off
ATTRIBUTES = (
    _Row("AC1", Scope.SYSTEM, _R.CLOCK, "The absolute clock.", _REAL),
    _Row("C1", Scope.SYSTEM, _R.ELAPSED, "The time since the last RESET or CLEAR.", _REAL),
    _Row("TG1", Scope.SYSTEM, _R.COUNTDOWN, "What is left of the termination count."),
    _Row("Z1", Scope.SYSTEM, _R.ROOM, "The room left for transactions.", only="world"),
    _Row("RN", _C.STREAM, _R.THOUSANDTHS, "A random whole number from 0 to 999."),
    _Row("FRN", _C.STREAM, _R.FRACTION, "A random fraction.", _REAL, only="h"),

    _Row("XN1", Scope.TRANSACTION, _R.NUMBER, "The transaction's number.", only="world"),
    _Row("XID1", Scope.TRANSACTION, _R.NUMBER, "The transaction's number.", only="h"),
    _Row("A1", Scope.TRANSACTION, _R.ASSEMBLY_SET, "Its assembly set.", only="world"),
    _Row("AN1", Scope.TRANSACTION, _R.RELATIVES, "The size of its assembly set.", only="h"),
    _Row("PR", Scope.TRANSACTION, _R.PRIORITY, "Its priority."),
    _Row("M1", Scope.TRANSACTION, _R.TRANSIT, "The clock minus its mark time.", _REAL),
    _Row("P", _C.PARAMETER, _R.STORED, "A parameter."),
    *(_Row(f"P{letter}", _C.PARAMETER, _R.STORED, f"A {word} parameter.", type, only="h")
      for letter, word, type in _TYPES),
    _Row("MP", _C.PARAMETER, _R.SINCE, "The clock minus a parameter.", _REAL),

    _Row("MEMBER", _C.BLOCK, _R.RELATIVE_INSIDE, "1 if a member of its set is in the block.",
         only="world", spelling="MB"),
    _Row("N", _C.BLOCK, _R.ENTRIES, "The block's entries."),
    _Row("W", _C.BLOCK, _R.CONTENT, "The transactions in the block."),

    _Row("F", _C.FACILITY, _R.CONTENT, "1 if the facility is busy."),
    _statistic("FC", _C.FACILITY, _R.ENTRIES, "captures"),
    _Row("FI", _C.FACILITY, _R.PREEMPTED, "1 if it is held by preemption."),
    _statistic("FR", _C.FACILITY, _R.UTILISATION, "utilisation, in thousandths", _REAL),
    _statistic("FT", _C.FACILITY, _R.MEAN_TIME, "mean holding time", _REAL),
    _Row("FV", _C.FACILITY, _R.AVAILABLE, "1 if it is available."),
    _Row("FU", _C.FACILITY, _R.CONTENT, "1 if it is busy.", only="h"),
    _Row("FS", _C.FACILITY, _R.SEIZABLE, "1 if it can be seized.", only="h"),
    _Row("FNU", _C.FACILITY, _R.CONTENT, "1 if it is idle.", only="h", truth=_ZERO),
    _Row("FNI", _C.FACILITY, _R.PREEMPTED, "1 if it is not preempted.", only="h", truth=_ZERO),
    _Row("FNS", _C.FACILITY, _R.SEIZABLE, "1 if it cannot be seized.", only="h", truth=_ZERO),
    _Row("FNV", _C.FACILITY, _R.AVAILABLE, "1 if it is unavailable.", only="h", truth=_ZERO),

    _Row("S", _C.STORAGE, _R.CONTENT, "The storage's units in use."),
    _statistic("R", _C.STORAGE, _R.FREE, "free units"),
    _statistic("SA", _C.STORAGE, _R.MEAN_CONTENT, "mean units in use", _REAL),
    _Row("SC", _C.STORAGE, _R.ENTRIES, "The units ever taken."),
    _Row("SE", _C.STORAGE, _R.CONTENT, "1 if it is empty.", truth=_ZERO),
    _Row("SF", _C.STORAGE, _R.FREE, "1 if it is full.", truth=_ZERO),
    _Row("SM", _C.STORAGE, _R.MAXIMUM, "The most units in use."),
    _statistic("SR", _C.STORAGE, _R.UTILISATION, "utilisation, in thousandths", _REAL),
    _Row("ST", _C.STORAGE, _R.MEAN_TIME, "The mean time that a unit is held.", _REAL),
    _Row("SV", _C.STORAGE, _R.AVAILABLE, "1 if it is available."),
    _Row("SNE", _C.STORAGE, _R.CONTENT, "1 if it is not empty.", only="h", truth=Truth.IF_NONZERO),
    _Row("SNF", _C.STORAGE, _R.FREE, "1 if it is not full.", only="h", truth=Truth.IF_NONZERO),
    _Row("SNV", _C.STORAGE, _R.AVAILABLE, "1 if it is unavailable.", only="h", truth=_ZERO),

    _Row("Q", _C.QUEUE, _R.CONTENT, "The queue's content."),
    _statistic("QA", _C.QUEUE, _R.MEAN_CONTENT, "mean content", _REAL),
    _statistic("QC", _C.QUEUE, _R.ENTRIES, "entries"),
    _statistic("QM", _C.QUEUE, _R.MAXIMUM, "greatest content"),
    _statistic("QT", _C.QUEUE, _R.MEAN_TIME, "mean time", _REAL),
    _statistic("QX", _C.QUEUE, _R.MEAN_WAIT, "mean time without the zero entries", _REAL),
    _statistic("QZ", _C.QUEUE, _R.ZEROS, "entries that took no time"),

    _Row("TB", _C.TABLE, _R.MEAN, "The table's mean.", _REAL),
    _statistic("TC", _C.TABLE, _R.ENTRIES, "entries"),
    _statistic("TD", _C.TABLE, _R.DEVIATION, "standard deviation", _REAL),

    _Row("CH", _C.CHAIN, _R.CONTENT, "The user chain's size."),
    _statistic("CA", _C.CHAIN, _R.MEAN_CONTENT, "mean size", _REAL),
    _statistic("CC", _C.CHAIN, _R.ENTRIES, "entries"),
    _statistic("CM", _C.CHAIN, _R.MAXIMUM, "greatest size"),
    _statistic("CT", _C.CHAIN, _R.MEAN_TIME, "mean time", _REAL),

    _Row("GN", _C.NUMERIC_GROUP, _R.CONTENT, "The size of a numeric group.", only="world"),
    _Row("GT", _C.GROUP, _R.CONTENT, "The size of a transaction group.", only="world"),
    _Row("G", _C.GROUP, _R.MEMBERS, "The size of a group.", only="h"),

    _Row("LS", _C.SWITCH, _R.CONTENT, "1 if the switch is set."),
    _Row("LR", _C.SWITCH, _R.CONTENT, "1 if it is reset.", only="h", truth=_ZERO),
    _Row("X", _C.SAVEVALUE, _R.STORED, "A savevalue (in H and classic, a fullword one)."),
    *(_Row(f"X{letter}", _C.SAVEVALUE, _R.STORED, f"A {word} savevalue.", type, only="h")
      for letter, word, type in _TYPES),
    _Row("MX", _C.MATRIX, _R.STORED, "A matrix's element (in H and classic, a fullword one)."),
    *(_Row(f"M{letter}", _C.MATRIX, _R.STORED, f"An element of a {word} matrix.", type, only="h")
      for letter, word, type in _TYPES if letter != "F"),
    _Row("FN", _C.FUNCTION, _R.DEFINED, "A function's value.", _REAL),
    _Row("V", _C.VARIABLE, _R.DEFINED, "A variable's value.", _REAL),
    _Row("BV", _C.BVARIABLE, _R.DEFINED, "A Boolean variable's value."),
)
# fmt: on

MATCHING = _Row("MATCHING", _C.BLOCK, _R.RELATIVE_MATCHING, "1 if a member of its set waits there.")
"""What `GATE M` tests. No model can write it as an SNA."""

_BY_NAME = {row.name: row for row in (*ATTRIBUTES, MATCHING)}

CONDITIONS = {
    **{word: _BY_NAME[f"F{word}"] for word in ("U", "NU", "I", "NI")},
    **{word: _BY_NAME[word] for word in ("FV", "FNV", "FU", "FNU", "FI", "FNI", "FS", "FNS")},
    **{word: _BY_NAME[word] for word in ("SE", "SNE", "SF", "SNF", "SV", "SNV", "LS", "LR")},
}
"""The logical conditions of GATE, COUNT and SELECT, each with the SNA that is 1 if it holds."""
