"""VIEW: the chains, the blocks, an entity or a transaction, as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from gpss.reports import Style, world_layout
from gpss.reports.numbers import brief, datum, fixed
from gpss.results import BlockRow, Snapshot
from gpss.results.live import Chain
from gpss.session import Session
from gpss.session.running import block_stops
from gpss.source import Diagnostic, GpssError, closest, printable

# For each field of a snapshot, the words for one of its rows and for all.
_CLASSES = {
    "blocks": ("BLOCK", "BLOCKS"),
    "facilities": ("FACILITY", "FACILITIES"),
    "storages": ("STORAGE", "STORAGES"),
    "queues": ("QUEUE", "QUEUES"),
    "tables": ("TABLE", "TABLES"),
    "user_chains": ("USERCHAIN", "USERCHAINS"),
    "groups": ("GROUP", "GROUPS"),
    "switches": ("SWITCH", "SWITCHES"),
    "savevalues": ("SAVEVALUE", "SAVEVALUES"),
    "matrices": ("MATRIX", "MATRICES"),
    "names": ("NAME", "NAMES"),
}
SECTIONS = ("CHAINS", "TRANSACTION", *(word for words in _CLASSES.values() for word in words))
_MOST_MEMBERS = 30
_MOST_DIGITS = 20  # No transaction has a longer number, and `int` refuses a very long one.


class Views:
    """The views of a session's present state."""

    def __init__(self, session: Session, style: Style) -> None:
        self.session = session
        self.status = session.status
        self.snapshot = session.snapshot()
        self.style = style._replace(matrices=True)

    def view(self, words: Sequence[str]) -> str:
        """What VIEW shows for the words after it, which are in upper case."""
        match words:
            case []:
                parts = [list(self._overview())]
            case ["CHAINS"]:
                parts = [self._members(chain) for chain in self.session.chains(_MOST_MEMBERS)]
                parts = [[f"Time {brief(self.status.clock)}"], *parts]
            case [number] | ["TRANSACTION" | "XACT", number] if number.isdecimal():
                parts = [list(self._transaction(int(number[:_MOST_DIGITS])))]
            case ["TRANSACTION", *_] if words[0] not in self.snapshot.names:
                message = "VIEW TRANSACTION needs a number"
                advice = "write `VIEW TRANSACTION 7`; VIEW CHAINS lists the transactions"
                raise GpssError(Diagnostic(message, help=advice, code="shell-command"))
            case _:
                parts = self._entities(words)
        return "\n\n".join("\n".join(lines) for lines in parts if lines)

    def where_stopped(self) -> str:
        """A line that says which stop has been reached, and by which transaction."""
        status = self.status
        assert status.stop
        text = f"Stopped at time {status.clock:.10g}"
        if status.stop.time is not None:
            return text
        if status.stop.condition is not None:
            text += f", {printable(str(status.stop))}"
        if number := status.next_block or status.block:
            where = "is about to enter" if status.next_block else "is in"
            text += f": transaction {status.transaction} {where} block {self._block(number)}"
        return text

    def _block(self, number: int) -> str:
        """A block's number, label, verb and operands, or `-` if there is no such block."""
        if not 1 <= number <= len(self.snapshot.blocks):
            return "-"
        row = self.snapshot.blocks[number - 1]
        return printable(" ".join(filter(None, [str(number), row.label, row.verb, row.operands])))

    def _overview(self) -> Iterator[str]:
        """The clock, the termination count, the stops and the active transaction."""
        count = self.status.count_left
        run = "no START in progress" if count is None else f"termination count {brief(count)}"
        yield f"Time {brief(self.status.clock)}, {run}"
        for number, block in block_stops(self.session):
            who = f"transaction {number}" if number else "any transaction"
            where = f"block {self._block(block)}" if block else "any block"
            yield f"STOP {who} before {where}"
        yield from (printable(f"STOP {stop}") for stop in self.session.stops)
        if self.status.transaction:
            yield from self._transaction(self.status.transaction)

    def _members(self, chain: Chain) -> list[str]:
        """A chain's title, and a line for each of its first transactions."""
        if not chain.size:
            return [self.style.heading(f"{chain.title}: empty")]
        lines = [
            self.style.heading(f"{chain.title}: {chain.size:,}"),
            f"{'XACT':>6} {'PRI':>4} {'DUE':>12} {'IN':>5}  NEXT",
        ]
        for row in chain.members:
            due = "-" if row.due is None else fixed(row.due)
            place = f"{row.current or '-':>5}  {self._block(row.next)}"
            lines.append(f"{row.number:6} {row.priority:4} {due:>12} {place}")
        if more := chain.size - len(chain.members):
            lines.append(f"   and {more:,} more")
        return lines

    def _transaction(self, number: int) -> Iterator[str]:
        """Where a transaction is, what holds it, what it owns, and its parameters."""
        found = self.session.transaction(number)
        if found is None:
            message = f"there is no transaction {number} in the model now"
            advice = "VIEW CHAINS lists those that there are"
            raise GpssError(Diagnostic(message, help=advice, code="not-in-the-model"))
        row = found.transaction
        block = self._block(row.current) if found.has_arrived else "none: it has yet to arrive"
        facts = {
            "in block": block,
            "next block": self._block(row.next),
            "held by": "; ".join(found.chains),
            "due at": "" if row.due is None else fixed(row.due),
            "priority": str(row.priority),
            "mark time": fixed(row.mark_time),
            "assembly set": str(row.assembly_set),
            "owns": ", ".join(f"facility {name}" for name in found.owns),
        }
        mark = " (active)" if number == self.status.transaction else ""
        yield self.style.heading(f"Transaction {number}{mark}")
        yield from (f"  {name:<13} {fact}" for name, fact in facts.items() if fact)
        yield from (f"  parameter {key} = {datum(value)}" for key, value in row.parameters.items())

    def _entities(self, words: Sequence[str]) -> list[list[str]]:
        """A class of entities, one entity of a class, or whatever has a name."""
        snapshot = self.snapshot
        fields = [field for field, titles in _CLASSES.items() if words[0] in titles]
        wanted = " ".join(words[1:] if fields else words)
        rows = {field: _rows(snapshot, field, wanted) for field in fields or _CLASSES}
        if not fields and any(kept for field, kept in rows.items() if field != "names"):
            rows["names"] = {}  # the name's value is only the entity's number
        if not any(rows.values()):
            if wanted:
                raise GpssError(self._nothing_named(wanted, " ".join(words)))
            return [["There are none yet."]]
        blocks = rows.pop("blocks", ())
        # The entities are printed as the report of a snapshot that has only the chosen rows.
        empty: dict[str, Any] = {field: {} if field == "names" else () for field in _CLASSES}
        part = snapshot._replace(**(empty | rows))
        # The report's first section has only the times and the totals.
        sections = islice(world_layout.sections(part, self.style), 1, None)
        parts = [self._blocks(blocks), *sections]
        if wanted:
            parts += map(self._members, self._chains_of(part, blocks))
        return parts

    def _nothing_named(self, name: str, typed: str) -> Diagnostic:
        """The error for a name that nothing has. `typed` is all that follows VIEW."""
        labels = (row.label for row in self.snapshot.blocks)
        meant = closest(name, [*SECTIONS, *self.snapshot.names, *labels])
        advice = f"did you mean `{meant}`?" if meant else "HELP VIEW lists what can be viewed"
        note = "a facility, a queue or a savevalue exists only once it has been used"
        return Diagnostic(f"there is no `{typed}`", None, advice, (note,), code="not-in-the-model")

    def _chains_of(self, part: Snapshot, blocks: Sequence[BlockRow]) -> Iterator[Chain]:
        """Who waits for the entities of a partial snapshot, and who is in the blocks."""
        shown = {f"facility {row.name}" for row in part.facilities}
        shown |= {f"storage {row.name}" for row in part.storages}
        shown |= {f"chain {row.name}" for row in part.user_chains}
        yield from (chain for chain in self.session.chains(_MOST_MEMBERS) if chain.entity in shown)
        yield from (self.session.inside(block.number, _MOST_MEMBERS) for block in blocks)

    def _blocks(self, blocks: Sequence[BlockRow]) -> list[str]:
        """A line for each block, with an arrow at that of the active transaction."""
        lines = [
            f"{row.entries:9} {row.current or '':>7} {row.line:5} "
            f"{'>' if row.number == self.status.block else ' '} {self._block(row.number)}"
            for row in blocks
        ]
        return [self.style.heading("  ENTRIES CURRENT  LINE   BLOCK"), *lines] if lines else []


def _rows(snapshot: Snapshot, field: str, wanted: str) -> Any:
    """The rows of a field that have that name or number, or all if none is wanted."""
    if field == "names":
        return {name: value for name, value in snapshot.names.items() if wanted in ("", name)}
    return tuple(
        row
        for row in getattr(snapshot, field)
        if wanted in ("", str(row.number), row.label if field == "blocks" else row.name)
    )
