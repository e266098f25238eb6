"""The system numerical attributes (SNAs)."""

from __future__ import annotations

from typing import NamedTuple


class Attribute(NamedTuple):
    name: str
    kind: str
    """The class of entity that it reads, or `system` or `transaction` if it names none."""
    reads: str
    help: str
    whole: bool = True
    only: str = ""

    @property
    def is_atomic(self) -> bool:
        return self.kind in ("system", "transaction")


_TYPES = {"B": "byte", "H": "halfword", "F": "fullword", "L": "floating-point"}

# fmt: off
ATTRIBUTES = (
    Attribute("AC1", "system", "clock", "The absolute clock.", False),
    Attribute("C1", "system", "elapsed", "The time since the last RESET or CLEAR.", False),
    Attribute("TG1", "system", "countdown", "What is left of the termination count."),
    Attribute("Z1", "system", "room", "The room left for transactions.", only="world"),
    Attribute("RN", "stream", "thousandths", "A random whole number from 0 to 999."),
    Attribute("FRN", "stream", "fraction", "A random fraction.", False, "h"),

    Attribute("XN1", "transaction", "number", "The transaction's number.", only="world"),
    Attribute("XID1", "transaction", "number", "The transaction's number.", only="h"),
    Attribute("A1", "transaction", "family", "Its assembly set.", only="world"),
    Attribute("AN1", "transaction", "relatives", "The size of its assembly set.", only="h"),
    Attribute("PR", "transaction", "priority", "Its priority."),
    Attribute("M1", "transaction", "transit", "The clock minus its mark time.", False),
    Attribute("P", "parameter", "value", "A parameter."),
    *(Attribute(f"P{letter}", "parameter", "value", f"A {name} parameter.", letter != "L", "h")
      for letter, name in _TYPES.items()),
    Attribute("MP", "parameter", "since", "The clock minus a parameter.", False),
    Attribute("MB", "block", "matching", "1 if a member of its set waits there.", only="world"),

    Attribute("N", "block", "entries", "The block's entries."),
    Attribute("W", "block", "content", "The transactions in the block."),

    Attribute("F", "facility", "content", "1 if the facility is busy."),
    Attribute("FC", "facility", "entries", "Its captures."),
    Attribute("FI", "facility", "preempted", "1 if it is held by preemption."),
    Attribute("FR", "facility", "utilisation", "Its utilisation, in thousandths.", False),
    Attribute("FT", "facility", "mean time", "Its mean holding time.", False),
    Attribute("FV", "facility", "available", "1 if it is available."),
    Attribute("FU", "facility", "content", "1 if it is busy.", only="h"),
    Attribute("FS", "facility", "seizable", "1 if it can be seized.", only="h"),
    Attribute("FNU", "facility", "not content", "1 if it is idle.", only="h"),
    Attribute("FNI", "facility", "not preempted", "1 if it is not preempted.", only="h"),
    Attribute("FNS", "facility", "not seizable", "1 if it cannot be seized.", only="h"),
    Attribute("FNV", "facility", "not available", "1 if it is unavailable.", only="h"),

    Attribute("S", "storage", "content", "The storage's units in use."),
    Attribute("R", "storage", "free", "Its free units."),
    Attribute("SA", "storage", "mean content", "Its mean units in use.", False),
    Attribute("SC", "storage", "entries", "The units ever taken."),
    Attribute("SE", "storage", "not content", "1 if it is empty."),
    Attribute("SF", "storage", "not free", "1 if it is full."),
    Attribute("SM", "storage", "maximum", "The most units in use."),
    Attribute("SR", "storage", "utilisation", "Its utilisation, in thousandths.", False),
    Attribute("ST", "storage", "mean time", "The mean time that a unit is held.", False),
    Attribute("SV", "storage", "available", "1 if it is available."),
    Attribute("SNE", "storage", "any content", "1 if it is not empty.", only="h"),
    Attribute("SNF", "storage", "any free", "1 if it is not full.", only="h"),
    Attribute("SNV", "storage", "not available", "1 if it is unavailable.", only="h"),

    Attribute("Q", "queue", "content", "The queue's content."),
    Attribute("QA", "queue", "mean content", "Its mean content.", False),
    Attribute("QC", "queue", "entries", "Its entries."),
    Attribute("QM", "queue", "maximum", "Its greatest content."),
    Attribute("QT", "queue", "mean time", "Its mean time.", False),
    Attribute("QX", "queue", "mean wait", "Its mean time without the zero entries.", False),
    Attribute("QZ", "queue", "zeros", "Its entries that took no time."),

    Attribute("TB", "table", "mean", "The table's mean.", False),
    Attribute("TC", "table", "entries", "Its entries."),
    Attribute("TD", "table", "deviation", "Its standard deviation.", False),

    Attribute("CH", "chain", "content", "The user chain's size."),
    Attribute("CA", "chain", "mean content", "Its mean size.", False),
    Attribute("CC", "chain", "entries", "Its entries."),
    Attribute("CM", "chain", "maximum", "Its greatest size."),
    Attribute("CT", "chain", "mean time", "Its mean time.", False),

    Attribute("GN", "numeric group", "content", "The size of a numeric group.", only="world"),
    Attribute("GT", "group", "content", "The size of a transaction group.", only="world"),
    Attribute("G", "group", "members", "The size of a group.", only="h"),

    Attribute("LS", "switch", "content", "1 if the switch is set."),
    Attribute("LR", "switch", "not content", "1 if it is reset.", only="h"),
    Attribute("X", "savevalue", "value", "A savevalue (in H and classic, a fullword one)."),
    *(Attribute(f"X{letter}", "savevalue", "value", f"A {name} savevalue.", letter != "L", "h")
      for letter, name in _TYPES.items()),
    Attribute("MX", "matrix", "value", "A matrix's element (in H and classic, a fullword one)."),
    *(Attribute(f"M{letter}", "matrix", "value", f"An element of a {name} matrix.", letter != "L",
                "h") for letter, name in _TYPES.items() if letter != "F"),
    Attribute("FN", "function", "value", "A function's value.", False),
    Attribute("V", "variable", "value", "A variable's value.", False),
    Attribute("BV", "bvariable", "value", "A Boolean variable's value."),
)
# fmt: on
