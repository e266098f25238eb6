"""VIEW: the chains, the blocks, an entity or a transaction, as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from gpss.engine import Simulation
from gpss.engine.core.facility import Facility
from gpss.engine.core.queue import UserChain
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.reports import Style, world_layout
from gpss.reports.numbers import brief, datum, fixed
from gpss.results import BlockRow, Snapshot, capture
from gpss.results.capture import transaction_rows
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


class Views:
    def __init__(self, simulation: Simulation, style: Style) -> None:
        self.simulation = simulation
        self.machine = simulation.machine
        self.style = style._replace(matrices=True)
        self.labels = simulation.entities.names("block")

    def view(self, words: Sequence[str]) -> str:
        match words:
            case []:
                parts = [list(self._status())]
            case ["CHAINS"]:
                parts = [self._members(*chain) for chain in self._chains()]
                parts = [[f"Time {brief(self.machine.clock)}"], *parts]
            case [number] | ["TRANSACTION" | "XACT", number] if number.isdecimal():
                parts = [list(self._transaction(number))]
            case _:
                parts = self._entities(words)
        return "\n\n".join("\n".join(lines) for lines in parts if lines)

    def _block(self, number: int) -> str:
        if not 1 <= number <= len(self.simulation.statements):
            return "-"
        block = self.simulation.statements[number - 1]
        words = [str(number), self.labels.get(number), block.verb, block.text]
        return printable(" ".join(filter(None, words)))

    def _status(self) -> Iterator[str]:
        runs, active = self.simulation.runs, self.machine.active
        left = brief(self.machine.countdown + runs.beyond_snap)
        run = f"termination count {left}" if runs.unfinished else "no START in progress"
        yield f"Time {brief(self.machine.clock)}, {run}"
        for number, block in sorted(runs.stops):
            who = f"transaction {number}" if number else "any transaction"
            yield f"STOP {who} before {f'block {self._block(block)}' if block else 'any block'}"
        if active.number:
            yield from self._transaction(str(active.number))

    def _chains(self) -> list[tuple[str, list[Transaction], str]]:
        """Each with its title and with the name of its entity. Every transaction is on one."""
        machine, entities = self.machine, self.simulation.entities
        current = sorted(machine.current.members() + machine.held_back(), key=_place_in_line)
        future = sorted(machine.future.members(), key=lambda x: (x.due, x.ticket))
        chains = [
            ("Current events chain", [machine.active] * machine.paused + current, ""),
            ("Future events chain", future, ""),
        ]
        # In H and classic, those in line for a resource are on the current events chain too.
        facilities = entities.all("facility", Facility)
        for title, line, entity in (
            *(("Delay chain of", each.delay, each) for each in facilities),
            *(("Pending chain of", each.pending, each) for each in facilities),
            *(("Delay chain of", each.delay, each) for each in entities.all("storage", Storage)),
            *(("User", each.line, each) for each in entities.all("chain", UserChain)),
        ):
            if line.size:
                described = entity.describe()
                chains.append((f"{title} {described}", line.members(), described))
        placed = {x for _, members, _ in chains for x in members}
        others: dict[str, list[Transaction]] = {}
        for x in sorted(set(machine.alive()) - placed, key=lambda x: x.number):
            others.setdefault(_why_held(x), []).append(x)
        return chains + [(title, members, "") for title, members in others.items()]

    def _members(self, title: str, members: Sequence[Transaction], _entity: str) -> list[str]:
        if not members:
            return [self.style.heading(f"{title}: empty")]
        lines = [
            self.style.heading(f"{title}: {len(members):,}"),
            f"{'XACT':>6} {'PRI':>4} {'DUE':>12} {'IN':>5}  NEXT",
        ]
        for x in members[:_MOST_MEMBERS]:
            due = "-" if x.bucket is None else fixed(x.due)
            place = f"{x.block.number or '-':>5}  {self._block(x.next.number)}"
            lines.append(f"{x.number:6} {int(x.priority):4} {due:>12} {place}")
        more = len(members) - _MOST_MEMBERS
        return lines + [f"   and {more:,} more"] * (more > 0)

    def _transaction(self, number: str) -> Iterator[str]:
        found = [x for x in self.machine.alive() if str(x.number) == number]
        if not found:
            message = f"there is no transaction {number} in the model now"
            raise GpssError(Diagnostic(message, help="VIEW CHAINS lists those that there are"))
        x, row = found[0], transaction_rows(self.simulation, found)[0]
        chains = [title for title, members, _ in self._chains() if x in members]
        facts = {
            "in block": "none: it has yet to arrive" if x.unborn else self._block(row.current),
            "next block": self._block(row.next),
            "held by": "; ".join(chains),
            "due at": "" if row.due is None else fixed(row.due),
            "priority": str(row.priority),
            "mark time": fixed(row.mark_time),
            "assembly set": str(row.assembly_set),
            "owns": ", ".join(f.describe() for f in self.machine.facilities if f.owner is x),
        }
        yield self.style.heading(f"Transaction {number}{' (active)' * (x is self.machine.active)}")
        yield from (f"  {name:<13} {fact}" for name, fact in facts.items() if fact)
        yield from (f"  parameter {key} = {datum(value)}" for key, value in row.parameters.items())

    def _entities(self, words: Sequence[str]) -> list[list[str]]:
        snapshot = capture(self.simulation, chains=False)
        fields = [field for field, titles in _CLASSES.items() if words[0] in titles]
        wanted = " ".join(words[1:] if fields else words)
        rows = {field: _rows(snapshot, field, wanted) for field in fields or _CLASSES}
        if not fields and any(kept for field, kept in rows.items() if field != "names"):
            rows["names"] = {}  # it is only the entity's number
        if not any(rows.values()):
            if not wanted:
                return [["There are none yet."]]
            meant = closest(wanted, [*SECTIONS, *snapshot.names, *self.labels.values()])
            advice = f"did you mean `{meant}`?" if meant else "HELP VIEW lists what can be viewed"
            note = "a facility, a queue or a savevalue exists only once it has been used"
            raise GpssError(Diagnostic(f"there is no `{' '.join(words)}`", None, advice, (note,)))
        blocks = rows.pop("blocks", ())
        empty: dict[str, Any] = {field: {} if field == "names" else () for field in _CLASSES}
        part = snapshot._replace(**(empty | rows))
        parts = [self._blocks(blocks), *islice(world_layout.sections(part, self.style), 1, None)]
        if wanted:
            shown = {f"facility {row.name}" for row in part.facilities}
            shown |= {f"storage {row.name}" for row in part.storages}
            shown |= {f"chain {row.name}" for row in part.user_chains}
            parts += [self._members(*chain) for chain in self._chains() if chain[2] in shown]
            for block in blocks:
                inside = [x for x in self.machine.alive() if x.block.number == block.number]
                parts.append(self._members("In the block", sorted(inside, key=_place_in_line), ""))
        return parts

    def _blocks(self, blocks: Sequence[BlockRow]) -> list[str]:
        """An arrow marks the active transaction's block."""
        active = self.machine.active
        here = active.block.number if active.number else 0
        lines = [
            f"{row.entries:9} {row.current or '':>7} {row.line:5} "
            f"{'>' if row.number == here else ' '} {self._block(row.number)}"
            for row in blocks
        ]
        return [self.style.heading("  ENTRIES CURRENT  LINE   BLOCK"), *lines] if lines else []


def _place_in_line(x: Transaction) -> tuple[float, int]:
    return x.rank, x.ticket


def _why_held(x: Transaction) -> str:
    if x.watched is not None:
        return f"Retry chain of {', '.join(dict.fromkeys(each.describe() for each in x.watched))}"
    if x.suspended:
        return "Interrupted"
    return "Waiting for their assembly sets" if x.chain is not None else "On no chain"


def _rows(snapshot: Snapshot, field: str, wanted: str) -> Any:
    """Those of a field that have that name or number, or all if none is wanted."""
    if field == "names":
        return {name: value for name, value in snapshot.names.items() if wanted in ("", name)}
    return tuple(
        row
        for row in getattr(snapshot, field)
        if wanted in ("", str(row.number), row.label if field == "blocks" else row.name)
    )
