"""The clock, the chains and the loop that moves transactions.

How waiting transactions are woken differs between dialects, and is left to the two subclasses.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from gpss.engine.core.block import Block, End
from gpss.engine.core.chain import Chain
from gpss.engine.core.entity import Entity, ParameterKey
from gpss.engine.core.facility import Facility
from gpss.engine.core.faults import Fault, Halted
from gpss.engine.core.future import FutureEvents
from gpss.engine.core.storage import Storage
from gpss.engine.core.transaction import Transaction
from gpss.randomness.sources import RandomSource
from gpss.source.limits import Limits

# Why `run` returned.
RUNNING: Final = 0
COUNTED_DOWN: Final = 1
AT_HORIZON: Final = 2
NO_EVENTS: Final = 3
STOPPED: Final = 4

_CHECK_INTERVAL: Final = 20_000


class Machine:
    """The clock and the chains of one simulation."""

    nowhere: Block
    end: Block
    nobody: Transaction
    active: Transaction
    each_instant: Entity

    def __init__(self, random: RandomSource, limits: Limits) -> None:
        self.random = random
        self.clock = 0.0
        self.period_start = 0.0
        self.horizon = math.inf
        self.countdown = 0.0
        self.status: i64 = STOPPED
        self.current = Chain()
        self.future = FutureEvents()
        self.tickets: i64 = 0
        self.at: i64 = 0  # the block at work, for errors and for random numbers
        self.paused = False  # the active transaction has more to do, and is on no chain
        self.changed = False  # the status change flag of a scan
        self.consulted: list[Entity] | None = None  # what a test that may block has read

        self.last_number: i64 = 0
        self.everyone: list[Transaction] = []
        self.spare: list[Transaction] = []
        self.by_number: dict[int, Transaction] | None = None  # kept only once it is asked for
        self.families: dict[int, dict[Transaction, None]] | None = None  # likewise
        self.facilities: list[Facility] = []
        self.slotted: list[ParameterKey] = []  # the parameters that are kept unboxed

        # One comparison in the loop stands for every reason to leave it.
        self.moves: i64 = 0
        self.next_check: i64 = 0
        self.steps: i64 = 0  # PLUS steps and control statements
        self.next_supervision: i64 = 0
        self.still_clock = 0.0
        self.still_since: i64 = 0
        self.watching = False
        self.tracing = False
        self.most_steps: i64 = min(limits.steps, 1 << 62)
        self.most_transactions: i64 = min(limits.transactions, 1 << 62)
        self.most_entities = limits.entities
        self.most_cells = limits.cells
        self.cells = 0
        self.depth: i64 = 0  # of the expressions and calls in progress
        self.calls: i64 = 0
        self.blamed: object = None  # where the definition is in which a fault arose
        self.last_name: i64 = 9_999

        self.name_of: Callable[[str, int], str] = lambda kind, number: str(number)
        self.warn: Callable[..., None] = lambda message, help="", code="": None
        self.poll: Callable[[], bool] = lambda: False  # true to halt
        self.trace: Callable[[Transaction, Block, bool], None] | None = None
        self.should_stop: Callable[[Transaction], bool] | None = None
        self.after_move: Callable[[], None] | None = None  # called before the clock moves on
        self.on_arrival: Callable[[], None] | None = None
        self.on_stay: Callable[[Transaction, Entity | None, float], None] | None = None
        self.keeps_sketches = False

    def prepare(self) -> None:
        self.nowhere = Block(self)
        self.end = End(self, True)
        self.nobody = self.active = Transaction(self.nowhere)
        self.each_instant = Entity(self, "clock", 0)

    def select(self) -> Transaction | None:
        """The transaction to move next, after advancing the clock if need be."""
        raise NotImplementedError

    def wake(self, x: Transaction) -> None:
        """Something that the transaction's test read has changed."""
        raise NotImplementedError

    def wait_in(self, line: Chain, x: Transaction) -> None:
        raise NotImplementedError

    def wait_to_preempt(self, facility: Facility, x: Transaction, by_priority: bool) -> None:
        raise NotImplementedError

    def reopen_facility(self, facility: Facility) -> None:
        raise NotImplementedError

    def reopen_storage(self, storage: Storage) -> None:
        raise NotImplementedError

    def give_way(self, x: Transaction) -> None:
        """BUFFER"""
        raise NotImplementedError

    def reprioritised(self, x: Transaction) -> None:
        raise NotImplementedError

    def altered(self, x: Transaction, priority_too: bool) -> None:
        """Another transaction has changed its parameters or its priority."""
        if priority_too and x is self.active:
            self.reprioritised(x)

    def try_again(self, x: Transaction) -> None:
        """If a block has refused the transaction, it leaves off waiting and tries once more."""
        line = x.chain
        if line is not None and line.resource is not None:
            line.remove(x)
            x.offer = line.resource
        elif x.watched is None:
            return
        self.stop_watching(x)
        self.wake(x)

    def reconsider(self) -> None:
        """A definition has changed, so every test that has failed may now pass."""
        for x in sorted(self.alive(), key=lambda x: x.ticket):
            if x.watched is not None:
                self.try_again(x)

    def claim_position(self, facility: Facility, owner: Transaction) -> int:
        """Where an ousted owner goes on the interrupt chain."""
        return 0

    def waiters(self, facility: Facility) -> list[Transaction]:
        """All whom the facility has refused and who have not tried again."""
        return facility.pending.members() + facility.delay.members()

    def consult_clock(self) -> None:
        """A test has read the clock."""
        if self.consulted is not None:
            self.consulted.append(self.each_instant)

    def consult_average(self) -> None:
        """A test has read a statistic that drifts as time passes."""

    def consult_anything(self) -> None:
        """A test has read something that announces no change, such as a random number."""

    def held_back(self) -> list[Transaction]:
        """Those on the current events chain that are not in `current`."""
        return []

    def run(self) -> None:
        self.status = RUNNING
        self.next_check = 0
        while True:
            if self.moves >= self.next_check:
                if self.status != RUNNING:
                    return
                self._check()
                if self.status != RUNNING:
                    return
            x = self.select()
            if x is None:
                return
            self.active = x
            if self.should_stop is not None and self.should_stop(x):
                self.paused = True
                self.stop(STOPPED)
            else:
                self.move(x)

    def move(self, x: Transaction) -> None:
        while True:
            block = x.next
            self.at = block.number
            if block.guarded:
                entered = block.approach(x)
                if entered is None:
                    self.refused(x, block)
                    return
                block = entered
            # This is `enter`, written out, since uncompiled the call would cost as much again.
            if self.watching:
                self._observe(x, block)
            x.block.content -= 1.0
            block.content += 1.0
            block.entries += 1.0
            x.block = block
            x.next = block.following
            self.moves += 1
            if not block.execute(x):
                return
            if self.moves >= self.next_check:
                self.paused = True
                return

    def enter(self, x: Transaction, block: Block) -> None:
        if self.watching:
            self._observe(x, block)
        x.block.content -= 1.0
        block.content += 1.0
        block.entries += 1.0
        x.block = block
        x.next = block.following
        self.moves += 1

    def refused(self, x: Transaction, block: Block) -> None:
        x.delayed = True
        if self.trace is not None and (self.tracing or x.traced):
            self.trace(x, block, False)

    def _observe(self, x: Transaction, block: Block) -> None:
        x.block.announce()
        block.announce()
        if self.trace is not None and (self.tracing or x.traced):
            self.trace(x, block, True)

    def stop(self, status: i64) -> None:
        if self.status == RUNNING:
            self.status = status
        self.next_check = 0

    def _check(self) -> None:
        stepping = self.should_stop is not None or self.after_move is not None
        self.next_check = self.moves + (0 if stepping else min(_CHECK_INTERVAL, self.most_steps))
        if self.after_move is not None:
            self.after_move()
        if self.moves + self.steps >= self.next_supervision:
            self._supervise()

    def step(self) -> None:
        """Count work that is not a block entry, so that no loop can escape supervision."""
        self.steps += 1
        if self.moves + self.steps >= self.next_supervision:
            self._supervise()

    def _supervise(self) -> None:
        work = self.moves + self.steps
        self.next_supervision = work + min(_CHECK_INTERVAL, self.most_steps)
        if self.poll():
            raise Halted
        if self.clock != self.still_clock:
            self.still_clock = self.clock
            self.still_since = work
        elif work - self.still_since > self.most_steps:
            raise Fault(
                f"the clock has stood still for more than {self.most_steps:,} steps",
                "look for a loop with no ADVANCE or no way out; `--max-steps` raises the limit",
            )

    def next_name(self) -> float:
        """GPSS World numbers its names from 10000."""
        self.last_name += 1
        return float(self.last_name)

    def blame(self, span: object) -> None:
        if self.blamed is None:
            self.blamed = span

    def reserve_cells(self, count: int) -> None:
        if self.cells + count > self.most_cells:
            raise Fault(
                f"matrices, arrays and tables would hold more than {self.most_cells:,} cells",
                "make it smaller, or raise the limit with `--max-cells`",
            )
        self.cells += count

    def create(self, heading_for: Block, priority: float) -> Transaction:
        x = self.spare.pop() if len(self.spare) else self._allocate()
        self.last_number += 1
        x.number = x.family = self.last_number
        x.priority = priority
        x.mark = self.clock
        x.block = self.nowhere
        x.next = heading_for
        x.delayed = x.traced = False
        if self.by_number is not None:
            self.by_number[x.number] = x
            self._join_family(x)
        return x

    def _allocate(self) -> Transaction:
        if len(self.everyone) >= self.most_transactions:
            raise Fault(
                f"more than {self.most_transactions:,} transactions are alive",
                "they are made faster than they leave; `--max-transactions` raises the limit",
            )
        x = Transaction(self.nowhere)
        self.everyone.append(x)
        return x

    def destroy(self, x: Transaction) -> None:
        if self.on_stay is not None and x.block is not self.nowhere:
            self.on_stay(x, None, -1.0)
        x.block.content -= 1.0
        if self.watching:
            x.block.announce()
        if x.interruptions > 0 or x.owned > 0 or x.groups is not None or self.by_number is not None:
            self._dissociate(x)
        x.drop_parameters()
        x.queue = None
        x.other_queues = None
        x.number = 0
        self.spare.append(x)

    def cancel(self, x: Transaction) -> None:
        """Destroy one that has yet to arrive."""
        if x.bucket is not None:
            self.future.remove(x)
        elif x.chain is not None:
            x.chain.remove(x)
        x.unborn = False
        self.destroy(x)

    def _dissociate(self, x: Transaction) -> None:
        for group in x.groups or []:
            group.discard(x)
        if self.by_number is not None:
            del self.by_number[x.number]
            self._leave_family(x)
        if x.interruptions > 0 or x.owned > 0:
            for facility in self.facilities:
                claim = facility.claim_of(x)
                if claim is not None:
                    facility.drop(claim)
                if facility.owner is x:  # for ever, by a stand-in, since x will be used again
                    facility.owner = ghost = Transaction(self.nowhere)
                    ghost.number, ghost.priority = x.number, x.priority
            x.owned = 0

    def alive(self) -> list[Transaction]:
        return [x for x in self.everyone if x.number]

    def numbered(self, number: int) -> Transaction | None:
        if self.by_number is None:
            self.by_number = {int(x.number): x for x in self.alive()}
        return self.by_number.get(number)

    def family_of(self, x: Transaction) -> dict[Transaction, None]:
        """The members of its assembly set, itself among them."""
        if self.families is None:
            self.numbered(0)
            self.families = {}
            for each in self.alive():
                self._join_family(each)
        return self.families[x.family]

    def adopt(self, x: Transaction, family: i64) -> None:
        self._leave_family(x)
        x.family = family
        self._join_family(x)

    def _join_family(self, x: Transaction) -> None:
        if self.families is not None:
            self.families.setdefault(x.family, {})[x] = None

    def _leave_family(self, x: Transaction) -> None:
        if self.families is not None:
            members = self.families[x.family]
            del members[x]
            if not members:
                del self.families[x.family]

    def ready(self, x: Transaction) -> None:
        """Put it on the current events chain, behind its peers."""
        self.line_up(self.current, x)

    def line_up(self, line: Chain, x: Transaction) -> None:
        self.tickets += 1
        x.ticket = self.tickets
        x.rank = -x.priority
        line.insert(x)

    def schedule(self, x: Transaction, delay: float) -> None:
        self.tickets += 1
        x.ticket = self.tickets
        x.due = self.clock + delay
        self.future.add(x)

    def next_event(self) -> Transaction | None:
        """Advance the clock to the first future event, and take it off the chain."""
        x = self.future.take_until(self.horizon)
        if x is None:
            self.stop(AT_HORIZON if self.future.size else NO_EVENTS)
        else:
            self.clock = x.due
            self.each_instant.announce()
        return x

    def begin_period(self) -> None:
        """Set the relative clock back to 0."""
        self.period_start = self.clock
        self.each_instant.announce()

    def wait_for_change(self, x: Transaction, consulted: list[Entity] | None) -> None:
        x.watched = consulted
        for meter in consulted or []:
            meter.watch(x)

    def wake_all(self, meter: Entity) -> None:
        waiting = meter.retry
        meter.retry = None
        if waiting is not None:
            for x in waiting:
                x.woken_from = x.watched
                self.stop_watching(x)
                self.wake(x)
                x.woken_ticket = x.ticket

    def stop_watching(self, x: Transaction) -> None:
        watched = x.watched
        x.watched = None
        if watched is not None:
            for meter in watched:
                retry = meter.retry
                if retry is not None:
                    retry.pop(x, None)
                    if not retry:
                        meter.retry = None

    def time_left(self, x: Transaction) -> float:
        if x.bucket is not None:
            return x.due - self.clock
        return x.remaining if x.suspended else 0.0

    def interrupt(self, x: Transaction) -> None:
        x.interruptions += 1
        if x.bucket is not None:
            self.suspend(x, x.due - self.clock)
            self.future.remove(x)

    def suspend(self, x: Transaction, remaining: float) -> None:
        x.suspended = True
        x.remaining = remaining

    def restore(self, x: Transaction) -> None:
        x.interruptions -= 1
        if x.interruptions == 0 and x.suspended:
            x.suspended = False
            if x.remaining > 0.0:
                self.schedule(x, x.remaining)
            else:
                self.ready(x)

    def set_free(self, x: Transaction) -> None:
        """Let one go that was held for its relatives, as soon as it is not preempted."""
        self.changed = True
        if x.interruptions > 0:
            self.suspend(x, 0.0)
        else:
            self.ready(x)

    def displace(self, x: Transaction, destination: Block, mover: Transaction) -> None:
        if x.unborn or x.block is self.nowhere:
            raise Fault(
                f"transaction {x.number} is not in the model, so it cannot be sent anywhere"
            )
        x.next.abandon(x)
        x.next = destination
        self.changed = True
        if x is mover:
            return
        if x is self.active:
            self.paused = False
        if x.bucket is not None:
            self.future.remove(x)
        chain = x.chain
        if chain is not None:
            chain.remove(x)
            if chain.keeper is not None:
                chain.keeper.withdraw(x)
        self.stop_watching(x)
        x.suspended = False
        self.ready(x)
        self.pass_offer_on(x)

    def pass_offer_on(self, x: Transaction) -> None:
        """A transaction that a resource woke has lost its turn."""

    def clear(self) -> None:
        """Take every transaction out, and go back to time 0."""
        for x in self.everyone:
            if x.chain is not None:
                x.chain.remove(x)
            self.stop_watching(x)
            x.bucket = x.child = x.before = x.after = None
        self.everyone, self.spare, self.by_number, self.families = [], [], None, None
        self.future = FutureEvents()
        self.clock = self.period_start = 0.0
        self.last_number = 0
        self.active = self.nobody
        self.paused = False
        self.still_since = self.moves + self.steps
