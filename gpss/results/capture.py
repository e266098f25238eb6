"""Taking a snapshot of a simulation, which it leaves as it was."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache

from gpss.engine import Simulation
from gpss.engine.core import entity as readings
from gpss.engine.core.block import Block
from gpss.engine.core.cells import Cell, Matrix
from gpss.engine.core.entity import Entity, ratio
from gpss.engine.core.facility import Facility
from gpss.engine.core.queue import Queue, UserChain
from gpss.engine.core.storage import Storage
from gpss.engine.core.table import Table
from gpss.engine.core.transaction import Transaction
from gpss.engine.entities import MATRIX_KINDS, SAVEVALUE_KINDS
from gpss.randomness import LehmerSource
from gpss.results import snapshot as rows
from gpss.results.snapshot import Datum, Snapshot


def plain(value: object) -> Datum:
    return value if isinstance(value, float | str) else None


def capture(simulation: Simulation, chains: bool = True) -> Snapshot:
    return _Capture(simulation).snapshot(chains)


class _Capture:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.entities = simulation.entities
        self.machine = simulation.machine
        self.names = cache(self.entities.names)
        # GPSS World counts a woken transaction on its retry chains until it has tried again.
        woken = (x for x in self.machine.current.members() if x.ticket == x.woken_ticket)
        self.woken = Counter(entity for x in woken for entity in set(x.woken_from or ()))

    def _retry(self, entity: Entity) -> int:
        return len(entity.retry or ()) + self.woken[entity]

    def name(self, entity: Entity) -> str:
        return self.names(entity.kind).get(entity.number, str(entity.number))

    def snapshot(self, chains: bool) -> Snapshot:
        program, machine, every = self.simulation.program, self.machine, self.entities.all
        future = sorted(machine.future.members() if chains else (), key=lambda x: (x.due, x.ticket))
        return Snapshot(
            program.source.name,
            program.dialect,
            self.simulation.interrupted,
            machine.period_start,
            machine.clock,
            self._names(),
            tuple(map(self._block, every("block", Block))),
            tuple(map(self._facility, every("facility", Facility))),
            tuple(map(self._storage, every("storage", Storage))),
            tuple(map(self._queue, every("queue", Queue))),
            tuple(map(self._table, every("table", Table))),
            tuple(map(self._chain, every("chain", UserChain))),
            (*self._values("group", "GT"), *self._values("numeric group", "GN")),
            tuple(self._values("switch", "LS")),
            tuple(row for kind in SAVEVALUE_KINDS for row in self._values(kind, kind)),
            tuple(self._matrix(each) for kind in MATRIX_KINDS for each in every(kind, Matrix)),
            self.transactions(self._current() if chains else ()),
            self.transactions(future),
            tuple(self._streams()),
        )

    def _names(self) -> dict[str, Datum]:
        entities = self.entities
        names = {
            name: plain(entities.symbol(name).get()) for name in sorted(entities.program.names)
        }
        for name, array in entities.arrays.items():
            if entities.program.ampervariables[name].size:
                names |= {f"{name}({at})": plain(cell) for at, cell in enumerate(array.cells, 1)}
            else:
                names[name] = plain(array.cells[0])
        return names

    def _block(self, block: Block) -> rows.BlockRow:
        statement = self.simulation.statements[block.number - 1]
        return rows.BlockRow(
            block.number,
            self.names("block").get(block.number, ""),
            statement.verb,
            statement.text,
            statement.span.line,
            int(block.entries),
            int(block.content),
            self._retry(block),
        )

    def _facility(self, facility: Facility) -> rows.FacilityRow:
        owner = facility.owner.number if facility.owner else 0
        seizers = [claim.holder.number for claim in facility.claims if not claim.preempted]
        return rows.FacilityRow(
            self.name(facility),
            facility.number,
            int(facility.entries),
            facility.attribute(readings.MEAN_CONTENT),
            facility.attribute(readings.MEAN_TIME),
            facility.available,
            owner,
            owner if owner and not facility.preempted else [*seizers, 0][0],
            owner if facility.preempted else 0,
            facility.pending.size,
            len(facility.claims),
            self._retry(facility),
            facility.delay.size,
            *facility.availability(),
        )

    def _storage(self, storage: Storage) -> rows.StorageRow:
        return rows.StorageRow(
            self.name(storage),
            storage.number,
            int(storage.capacity),
            int(storage.content),
            int(storage.minimum),
            int(storage.maximum),
            int(storage.entries),
            storage.attribute(readings.MEAN_CONTENT),
            storage.utilisation(),
            storage.attribute(readings.MEAN_TIME),
            storage.available,
            self._retry(storage),
            storage.delay.size,
            *storage.availability(),
        )

    def _queue(self, queue: Queue) -> rows.QueueRow:
        return rows.QueueRow(
            self.name(queue),
            queue.number,
            int(queue.content),
            int(queue.maximum),
            int(queue.entries),
            int(queue.zeros),
            queue.attribute(readings.MEAN_CONTENT),
            queue.attribute(readings.MEAN_TIME),
            queue.attribute(readings.MEAN_WAIT),
            queue.tables[0].number if queue.tables else 0,
            self._retry(queue),
        )

    def _table(self, table: Table) -> rows.TableRow:
        table.catch_up()
        plain = table.unweighted
        return rows.TableRow(
            self.name(table),
            table.number,
            int(table.entries),
            table.moments.mean(),
            table.moments.deviation(),
            table.first_limit,
            table.width,
            tuple(table.frequencies),
            ratio(table.overflow_sum, float(sum(table.frequencies[-1:]))),
            plain and (plain.count, plain.mean(), plain.deviation()),
            self._retry(table),
        )

    def _chain(self, chain: UserChain) -> rows.ChainRow:
        return rows.ChainRow(
            self.name(chain),
            chain.number,
            int(chain.content),
            int(chain.maximum),
            int(chain.entries),
            chain.attribute(readings.MEAN_CONTENT),
            chain.attribute(readings.MEAN_TIME),
            self._retry(chain),
        )

    def _values(self, kind: str, sna: str) -> Iterator[rows.ValueRow]:
        for entity in self.entities.all(kind, Entity):
            value = plain(entity.get()) if isinstance(entity, Cell) else entity.content
            yield rows.ValueRow(self.name(entity), entity.number, sna, value, self._retry(entity))

    def _matrix(self, matrix: Matrix) -> rows.MatrixRow:
        values = tuple(map(plain, matrix.cells))
        shape = tuple(matrix.shape)
        return rows.MatrixRow(
            self.name(matrix), matrix.number, matrix.kind, shape, values, self._retry(matrix)
        )

    def _current(self) -> list[Transaction]:
        machine = self.machine
        waiting = machine.current.members() + machine.held_back()
        return [machine.active] * machine.paused + sorted(waiting, key=lambda x: (x.rank, x.ticket))

    def transactions(self, members: Iterable[Transaction]) -> tuple[rows.TransactionRow, ...]:
        return tuple(
            rows.TransactionRow(
                x.number,
                int(x.priority),
                x.mark,
                None if x.bucket is None else x.due,
                x.family,
                x.block.number,
                x.next.number,
                {self._parameter(key): plain(value) for key, value in x.parameters.items()},
            )
            for x in members
        )

    def _parameter(self, key: Entity) -> str:
        return self.name(key) if key.kind == "parameter" else f"{key.kind}({self.name(key)})"

    def _streams(self) -> Iterator[rows.StreamRow]:
        source = self.machine.random
        for number, stream in (
            sorted(source.streams.items()) if isinstance(source, LehmerSource) else ()
        ):
            if draws := sum(stream.cells):
                cells = tuple(stream.cells)
                yield rows.StreamRow(number, stream.antithetic, stream.first_position, draws, cells)


def transaction_rows(
    simulation: Simulation, members: Iterable[Transaction]
) -> tuple[rows.TransactionRow, ...]:
    return _Capture(simulation).transactions(members)
