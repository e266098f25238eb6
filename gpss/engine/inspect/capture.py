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
from gpss.engine.core.machine import Machine
from gpss.engine.core.queue import Queue
from gpss.engine.core.storage import Storage
from gpss.engine.core.table import Table
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.user_chain import UserChain
from gpss.engine.entities import MATRIX_KINDS, SAVEVALUE_KINDS
from gpss.randomness import LehmerSource
from gpss.results import snapshot as rows
from gpss.results.snapshot import Datum, Snapshot


def plain(value: object) -> Datum:
    """A value of the engine as a record holds it, with None for UNSPECIFIED."""
    return value if isinstance(value, float | str) else None


def capture(simulation: Simulation, chains: bool = True) -> Snapshot:
    """The state of every entity and, with `chains`, the current and future events."""
    return _Capture(simulation).snapshot(chains)


def with_events(simulation: Simulation, snapshot: Snapshot) -> Snapshot:
    """The snapshot with the events chains, of a simulation that has not moved since."""
    return snapshot._replace(
        current_events=transaction_rows(simulation, current_events(simulation.machine)),
        future_events=transaction_rows(simulation, future_events(simulation.machine)),
    )


def transaction_rows(
    simulation: Simulation, members: Iterable[Transaction]
) -> tuple[rows.TransactionRow, ...]:
    """A row for each of these transactions, in the same order."""
    return _Capture(simulation).transactions(members)


def current_events(machine: Machine) -> list[Transaction]:
    """The current events chain in order, led by a transaction that is between two moves."""
    waiting = machine.current.members() + machine.held_back()
    waiting.sort(key=lambda x: (x.rank, x.ticket))
    return [machine.active, *waiting] if machine.paused else waiting


def future_events(machine: Machine) -> list[Transaction]:
    """The future events chain in order."""
    return sorted(machine.future.members(), key=lambda x: (x.due, x.ticket))


def _seizer(facility: Facility) -> int:
    """The number of the transaction that came through SEIZE, even if it is preempted, or 0."""
    if facility.owner and not facility.preempted:
        return facility.owner.number
    return next((claim.holder.number for claim in facility.claims if not claim.preempted), 0)


class _Capture:
    """Makes the rows of one snapshot, and looks up the names of each class only once."""

    def __init__(self, simulation: Simulation) -> None:
        self.simulation = simulation
        self.entities = simulation.entities
        self.machine = simulation.machine
        self.names = cache(self.entities.names)
        self.machine.disperse()
        # GPSS World counts a woken transaction on its retry chains until it has tried again.
        woken = (x for x in self.machine.current.members() if x.ticket == x.woken_ticket)
        self.woken = Counter(entity for x in woken for entity in set(x.woken_from or ()))

    def _retry(self, entity: Entity) -> int:
        """The length of the entity's retry chain."""
        return len(entity.retry or ()) + self.woken[entity]

    def _name(self, entity: Entity) -> str:
        return self.names(entity.kind).get(entity.number, str(entity.number))

    def snapshot(self, chains: bool) -> Snapshot:
        program, machine, every = self.simulation.program, self.machine, self.entities.all
        matrices = (each for kind in MATRIX_KINDS for each in every(kind, Matrix))
        return Snapshot(
            model=program.source.name,
            dialect=program.dialect,
            interrupted=self.simulation.interrupted,
            start_time=machine.period_start,
            end_time=machine.clock,
            names=self._named_values(),
            blocks=tuple(map(self._block, every("block", Block))),
            facilities=tuple(map(self._facility, every("facility", Facility))),
            storages=tuple(map(self._storage, every("storage", Storage))),
            queues=tuple(map(self._queue, every("queue", Queue))),
            tables=tuple(map(self._table, every("table", Table))),
            user_chains=tuple(map(self._chain, every("chain", UserChain))),
            groups=(*self._values("group", "GT"), *self._values("numeric group", "GN")),
            switches=tuple(self._values("switch", "LS")),
            savevalues=tuple(row for kind in SAVEVALUE_KINDS for row in self._values(kind, kind)),
            matrices=tuple(map(self._matrix, matrices)),
            current_events=self.transactions(current_events(machine) if chains else ()),
            future_events=self.transactions(future_events(machine) if chains else ()),
            streams=tuple(self._streams()),
        )

    def _named_values(self) -> dict[str, Datum]:
        """World's names, or the ampervariables of GPSS/H with each element of an array."""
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
            number=block.number,
            label=self.names("block").get(block.number, ""),
            verb=statement.verb,
            operands=statement.text,
            line=statement.span.line,
            entries=int(block.entries),
            current=int(block.content),
            retry=self._retry(block),
        )

    def _facility(self, facility: Facility) -> rows.FacilityRow:
        owner = facility.owner.number if facility.owner else 0
        availability, while_available, while_unavailable = facility.availability()
        return rows.FacilityRow(
            name=self._name(facility),
            number=facility.number,
            entries=int(facility.entries),
            utilisation=facility.attribute(readings.MEAN_CONTENT),
            mean_time=facility.attribute(readings.MEAN_TIME),
            available=facility.available,
            owner=owner,
            seizer=_seizer(facility),
            preemptor=owner if facility.preempted else 0,
            pending=facility.pending.size,
            interrupted=len(facility.claims),
            retry=self._retry(facility),
            delayed=facility.delay.size,
            availability=availability,
            utilisation_available=while_available,
            utilisation_unavailable=while_unavailable,
        )

    def _storage(self, storage: Storage) -> rows.StorageRow:
        availability, while_available, while_unavailable = storage.availability()
        return rows.StorageRow(
            name=self._name(storage),
            number=storage.number,
            capacity=int(storage.capacity),
            content=int(storage.content),
            minimum=int(storage.minimum),
            maximum=int(storage.maximum),
            entries=int(storage.entries),
            mean_content=storage.attribute(readings.MEAN_CONTENT),
            utilisation=storage.utilisation(),
            mean_time=storage.attribute(readings.MEAN_TIME),
            available=storage.available,
            retry=self._retry(storage),
            delayed=storage.delay.size,
            availability=availability,
            utilisation_available=while_available,
            utilisation_unavailable=while_unavailable,
        )

    def _queue(self, queue: Queue) -> rows.QueueRow:
        return rows.QueueRow(
            name=self._name(queue),
            number=queue.number,
            content=int(queue.content),
            maximum=int(queue.maximum),
            entries=int(queue.entries),
            zero_entries=int(queue.zeros),
            mean_content=queue.attribute(readings.MEAN_CONTENT),
            mean_time=queue.attribute(readings.MEAN_TIME),
            mean_nonzero_time=queue.attribute(readings.MEAN_WAIT),
            table=queue.tables[0].number if queue.tables else 0,
            retry=self._retry(queue),
        )

    def _table(self, table: Table) -> rows.TableRow:
        table.catch_up()
        moments = table.unweighted
        return rows.TableRow(
            name=self._name(table),
            number=table.number,
            entries=int(table.entries),
            mean=table.moments.mean(),
            stdev=table.moments.deviation(),
            first_limit=table.first_limit,
            width=table.width,
            frequencies=tuple(table.frequencies),
            overflow_mean=ratio(table.overflow_sum, float(sum(table.frequencies[-1:]))),
            unweighted=(moments.count, moments.mean(), moments.deviation()) if moments else None,
            retry=self._retry(table),
        )

    def _chain(self, chain: UserChain) -> rows.ChainRow:
        return rows.ChainRow(
            name=self._name(chain),
            number=chain.number,
            content=int(chain.content),
            maximum=int(chain.maximum),
            entries=int(chain.entries),
            mean_content=chain.attribute(readings.MEAN_CONTENT),
            mean_time=chain.attribute(readings.MEAN_TIME),
            retry=self._retry(chain),
        )

    def _values(self, kind: str, sna: str) -> Iterator[rows.ValueRow]:
        """The rows of a class whose entities hold one value each."""
        for entity in self.entities.all(kind, Entity):
            yield rows.ValueRow(
                name=self._name(entity),
                number=entity.number,
                sna=sna,
                value=plain(entity.get()) if isinstance(entity, Cell) else entity.content,
                retry=self._retry(entity),
            )

    def _matrix(self, matrix: Matrix) -> rows.MatrixRow:
        return rows.MatrixRow(
            name=self._name(matrix),
            number=matrix.number,
            sna=matrix.kind,
            shape=tuple(matrix.shape),
            values=tuple(map(plain, matrix.cells)),
            retry=self._retry(matrix),
        )

    def transactions(self, members: Iterable[Transaction]) -> tuple[rows.TransactionRow, ...]:
        return tuple(
            rows.TransactionRow(
                number=x.number,
                priority=int(x.priority),
                mark_time=x.mark,
                due=x.due if x.scheduled else None,
                assembly_set=x.family,
                current=x.block.number,
                next=x.next.number,
                parameters={
                    self._parameter(key): plain(value) for key, value in x.parameters.items()
                },
            )
            for x in members
        )

    def _parameter(self, key: Entity) -> str:
        """A parameter's name, with its type where parameters have types."""
        return self._name(key) if key.kind == "parameter" else f"{key.kind}({self._name(key)})"

    def _streams(self) -> Iterator[rows.StreamRow]:
        """The streams that have been drawn from. Only the report of GPSS/H shows them."""
        source = self.machine.random
        if not isinstance(source, LehmerSource):
            return
        for number, stream in sorted(source.streams.items()):
            if draws := sum(stream.cells):
                yield rows.StreamRow(
                    number=number,
                    antithetic=stream.antithetic,
                    first_position=stream.first_position,
                    draws=draws,
                    cells=tuple(stream.cells),
                )
