"""The clock, the chains and the loop that moves transactions. docs/engine.md has a picture.

How waiting transactions are woken differs between dialects, and is left to the two subclasses.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from gpss.engine.core.block import Block, End
from gpss.engine.core.chain import Chain
from gpss.engine.core.entity import Entity
from gpss.engine.core.facility import Facility
from gpss.engine.core.faults import Fault
from gpss.engine.core.future import FutureEvents
from gpss.engine.core.hooks import Hooks
from gpss.engine.core.population import Population
from gpss.engine.core.retry import Retries
from gpss.engine.core.storage import Storage
from gpss.engine.core.supervisor import Supervisor
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.tree import disturb
from gpss.language.entity_classes import FIRST_NAME_NUMBER
from gpss.randomness.sources import RandomSource
from gpss.source.limits import Limits

# Why `run` returned.
RUNNING: Final = 0
COUNTED_DOWN: Final = 1
AT_HORIZON: Final = 2
NO_EVENTS: Final = 3
STOPPED: Final = 4

_LONG_LINE: Final = 8
_FIRST_NAME: Final = int(FIRST_NAME_NUMBER)


class Machine:
    """Moves the transactions of one simulation through its blocks."""

    # Uncompiled, Python reads the fields of an object more slowly if it has thirty outside slots.
    __slots__ = (
        "active", "at", "blamed", "changed", "clock", "countdown", "current", "each_instant", "end",
        "epoch", "facilities", "future", "hooks", "horizon", "last_name", "long_line", "moves",
        "next_check", "nobody", "nowhere", "paused", "period_start", "population", "random",
        "retries", "status", "supervisor", "tickets", "undo", "watching",
    )  # fmt: skip

    def __init__(self, random: RandomSource, limits: Limits) -> None:
        # Time, and the two chains that hold the transactions that can move.
        self.clock = 0.0
        self.period_start = 0.0  # the time of the last RESET
        self.current: Final = Chain()
        self.future: Final = FutureEvents()
        self.tickets: i64 = 0  # the last one that was given out

        # What ends a run.
        self.horizon = math.inf  # the clock does not pass this time
        self.countdown = 0.0  # the termination count
        self.status: i64 = STOPPED
        self.moves: i64 = 0  # all block entries so far
        self.next_check: i64 = 0  # the count of moves at which the loop looks up from its work
        self.epoch: i64 = 0  # counts the starts and ends of `run`, to date what is worked out

        # The move in progress.
        self.at: i64 = 0  # the block at work, for errors and for random numbers
        self.blamed: object = None  # where the definition is in which a fault arose
        self.paused = False  # the active transaction has more to do, and is on no chain
        self.changed = False  # the status change flag, which restarts a scan
        self.watching = False  # a trace or a waiting test must hear of block entries

        self.random = random
        self.last_name: i64 = _FIRST_NAME - 1
        self.long_line: i64 = _LONG_LINE  # from this length on, a line is searched in bulk
        # What `restart` must call. It is None, and so costs no memory, unless restarts are wanted.
        self.undo: list[Callable[[], None]] | None = None
        self.facilities: Final[list[Facility]] = []
        self.hooks: Final = Hooks()
        self.supervisor: Final = Supervisor(limits, self.hooks)
        # These refer back to the machine, so they come last: see "Writing for mypyc" in the docs.
        self.population: Final = Population(self)
        self.retries: Final = Retries(self)
        self.each_instant: Final = Entity(self, "clock", 0)  # announced when the clock moves
        self.nowhere: Final = Block(self)  # where a transaction is until it arrives
        self.end: Final[Block] = End(self, True)
        self.nobody: Final = Transaction(self.nowhere)  # stands in where no transaction is moving
        self.active = self.nobody

    # What the dialects do differently

    def select(self) -> Transaction | None:
        """Take the transaction to move next off its chain, after advancing the clock if need be."""
        raise NotImplementedError

    def wait_for_change(self, x: Transaction, block: Block, consulted: list[Entity]) -> None:
        """Leave a transaction that the block has refused to wait on what its test has read."""
        raise NotImplementedError

    def wake(self, x: Transaction) -> None:
        """Let a transaction that has stopped waiting try its next block again."""
        raise NotImplementedError

    def wait_in(self, line: Chain, x: Transaction) -> None:
        """Put a refused transaction in the line of a facility or a storage."""
        raise NotImplementedError

    def wait_to_preempt(self, facility: Facility, x: Transaction, by_priority: bool) -> None:
        """Put a transaction that PREEMPT has refused in the right one of the facility's lines."""
        raise NotImplementedError

    def reopen_facility(self, facility: Facility) -> None:
        """A facility has changed so that it may be able to serve a waiter."""
        raise NotImplementedError

    def reopen_storage(self, storage: Storage) -> None:
        """A storage has changed so that it may be able to serve waiters."""
        raise NotImplementedError

    def give_way(self, x: Transaction) -> None:
        """Stop the moving transaction so that others can move first, as BUFFER does."""
        raise NotImplementedError

    def reprioritised(self, x: Transaction) -> None:
        """The moving transaction has a new priority."""
        raise NotImplementedError

    def disperse(self) -> None:
        """Break up the crowds, so that the chains can be read."""
        raise NotImplementedError

    def altered(self, x: Transaction, priority_too: bool) -> None:
        """Another transaction has changed the parameters of this one, or its priority."""
        disturb(x)
        line = x.chain
        if line is not None and line.keeper is not None:
            line.keeper.member_altered()

    def claim_position(self, facility: Facility, owner: Transaction) -> int:
        """Where an ousted owner goes on the facility's interrupt chain."""
        return 0

    def called_waiters(self, facility: Facility) -> list[Transaction]:
        """Those who have been called from the facility's lines, and have yet to try again."""
        return []

    def waiters(self, facility: Facility) -> list[Transaction]:
        """All who wait for a facility, in the order in which FUNAVAIL deals with them."""
        return facility.pending.members() + facility.delay.members()

    def consult_average(self) -> None:
        """A test has read a statistic that drifts as time passes."""

    def consult_anything(self) -> None:
        """A test has read something that announces no change, such as a random number."""

    def held_back(self) -> list[Transaction]:
        """Those who count as being on the current events chain, but are not in `current`."""
        return []

    # The loop

    def run(self) -> None:
        """Move transactions until something stops the run. `status` then says what did."""
        self.status = RUNNING
        self.next_check = 0
        self.epoch += 1
        try:
            self._move_all()
        finally:
            self.epoch += 1
            self.disperse()

    def _move_all(self) -> None:
        """Select one transaction after another, and move each for as long as it can go."""
        # One comparison with `next_check` stands for every reason to leave the inner loop.
        while self.moves < self.next_check or self._check():
            x = self.select()
            if x is None:
                return
            self.active = x
            if self.hooks.should_stop is not None and self.hooks.should_stop(x):
                self.paused = True
                self.stop(STOPPED)
                return
            while True:
                block = x.next
                self.at = block.number
                if block.guarded:
                    entered = block.approach(x)
                    if entered is None:
                        self.refused(x, block)
                        break
                    block = entered
                # This is `enter`, written out, since the call would cost as much again.
                if self.watching:
                    self._observe(x, block)
                x.block.content -= 1.0
                block.content += 1.0
                block.entries += 1.0
                x.block = block
                x.next = block.following
                self.moves += 1
                if not block.execute(x):
                    break
                if self.moves >= self.next_check:
                    self.paused = True
                    break

    def enter(self, x: Transaction, block: Block) -> None:
        """Count a transaction out of its block and into another."""
        if self.watching:
            self._observe(x, block)
        x.block.content -= 1.0
        block.content += 1.0
        block.entries += 1.0
        x.block = block
        x.next = block.following
        self.moves += 1

    def refused(self, x: Transaction, block: Block) -> None:
        """Note that a block has refused a transaction."""
        x.delayed = True
        if self.watching:
            self.hooks.moved(x, block, False, self.clock)

    def _observe(self, x: Transaction, block: Block) -> None:
        """Tell waiters and the trace that a transaction is about to enter a block."""
        x.block.announce()
        block.announce()
        self.hooks.moved(x, block, True, self.clock)

    def is_running(self) -> bool:
        """Whether `run` is in progress, so that no command can come between two moves."""
        return self.epoch & 1 == 1

    def stop(self, status: i64) -> None:
        """End the run, for that reason, as soon as the block at work is done."""
        if self.status == RUNNING:
            self.status = status
        self.next_check = 0

    def _check(self) -> bool:
        """Do what is due between two moves, and say whether the run goes on."""
        if self.status != RUNNING:
            return False
        hooks = self.hooks
        self.next_check = self.moves
        if hooks.after_move is not None:
            hooks.after_move()
        elif hooks.should_stop is None:
            self.next_check += self.supervisor.interval
        if self.status == RUNNING:
            self._supervise()
        return self.status == RUNNING

    def step(self) -> None:
        """Count work that is not a block entry, so that no loop can escape supervision."""
        self.supervisor.steps += 1
        self._supervise()

    def _supervise(self) -> None:
        """Let the supervisor look in, if enough work has been done since it last did."""
        if self.moves + self.supervisor.steps >= self.supervisor.next_visit:
            self.supervisor.visit(self.moves, self.clock)

    # Services to blocks and expressions

    def next_name(self) -> float:
        """The number for a name that has no value. GPSS World counts them from 10000."""
        self.last_name += 1
        return float(self.last_name)

    def blame(self, span: object) -> None:
        """Lay the fault that is being raised on a definition, unless an inner one has it."""
        if self.blamed is None:
            self.blamed = span

    def warn(self, message: str, help: str = "", *, code: str) -> None:
        """Warn about the block or the command at work."""
        self.hooks.warn(message, help, code)

    def consult_clock(self) -> None:
        """A test has read the clock."""
        self.each_instant.consult()

    # The chains

    def ready(self, x: Transaction) -> None:
        """Put a transaction on the current events chain, behind those of its priority."""
        self.line_up(self.current, x)
        if x.priority > self.active.priority:
            self.next_check = 0  # in GPSS World it overtakes the moving transaction

    def line_up(self, line: Chain, x: Transaction) -> None:
        """Put a transaction on a chain, behind those of its priority."""
        self.tickets += 1
        x.ticket = self.tickets
        x.rank = -x.priority
        line.insert(x)

    def schedule(self, x: Transaction, delay: float) -> None:
        """Put a transaction on the future events chain."""
        self.tickets += 1
        x.ticket = self.tickets
        x.due = self.clock + delay
        self.future.add(x)

    def next_event(self) -> Transaction | None:
        """Advance the clock to the first future event, and take it off the chain."""
        if not self.future.has_due(self.horizon):
            self._stop_for_want_of_events()
            return None
        x = self.future.take()
        self.clock = x.due
        if self.each_instant.retry is not None:  # Uncompiled, a needless call is costly here.
            self.each_instant.announce()
        return x

    def _stop_for_want_of_events(self) -> None:
        self.stop(AT_HORIZON if self.future.size else NO_EVENTS)

    def try_again(self, x: Transaction) -> None:
        """If a block has refused the transaction, it leaves off waiting and tries once more."""
        line = x.chain
        if line is not None and line.resource is not None:
            x.offer = line.resource
            line.resource.call_from_line(x)
            self.wake(x)
        elif x.watched is not None:
            self.retries.wake(x)

    def reconsider(self) -> None:
        """A definition has changed, so every test that has failed may now pass."""
        read = {x.number: x.watched[0] for x in self.population.everyone if x.watched is not None}
        for number in sorted(read):
            read[number].announce()

    def begin_period(self) -> None:
        """Set the relative clock back to 0."""
        self.period_start = self.clock
        self.each_instant.announce()

    def clear(self) -> None:
        """Take every transaction out, and go back to time 0."""
        self.disperse()
        self.population.clear()
        self.future.clear()
        self.clock = self.period_start = 0.0
        self.active = self.nobody
        self.paused = False
        self.supervisor.forgive(self.moves)

    def undo_at_restart(self, forget: Callable[[], None]) -> None:
        """Something has kept what it looked up in this run, and must forget it before the next."""
        if self.undo is not None:
            self.undo.append(forget)

    def restart(self, random: RandomSource) -> None:
        """Become as new, with other random numbers. The entities are the caller's to drop."""
        self.clear()
        self.random = random
        self.horizon, self.countdown, self.status = math.inf, 0.0, STOPPED
        self.tickets = self.moves = self.at = 0
        self.changed = False
        self.last_name = _FIRST_NAME - 1
        self.facilities.clear()
        self.population.slotted.clear()
        self.supervisor.restart()
        if self.undo is not None:
            for forget in self.undo:
                forget()
            self.undo.clear()

    # Preemption and displacement

    def time_left(self, x: Transaction) -> float:
        """What a transaction has left of its ADVANCE."""
        if x.scheduled:
            return x.due - self.clock
        return x.remaining if x.suspended else 0.0

    def interrupt(self, x: Transaction) -> None:
        """A transaction is preempted from one more facility, so its ADVANCE stands still."""
        x.interruptions += 1
        disturb(x)
        if x.scheduled:
            self.suspend(x, x.due - self.clock)
            self.future.remove(x)

    def suspend(self, x: Transaction, remaining: float) -> None:
        """Leave a transaction on no chain until its preemptions end."""
        x.suspended = True
        x.remaining = remaining

    def restore(self, x: Transaction) -> None:
        """One of a transaction's preemptions ends. After the last, it goes on as before."""
        x.interruptions -= 1
        if x.interruptions == 0 and x.suspended:
            x.suspended = False
            if x.remaining > 0.0:
                self.schedule(x, x.remaining)
            else:
                self.ready(x)

    def set_free(self, x: Transaction) -> None:
        """Let go a transaction that has waited for its set, as soon as it is not preempted."""
        self.changed = True
        if x.interruptions > 0:
            self.suspend(x, 0.0)
        else:
            self.ready(x)

    def displace(self, x: Transaction, destination: Block, mover: Transaction) -> None:
        """Send a transaction to a block, from wherever it waits. `mover` is the one in motion."""
        if x.unborn or x.block is self.nowhere:
            raise Fault(
                f"transaction {x.number} has not arrived yet, so it cannot be sent anywhere",
                "a GENERATE numbers its next transaction long before that one arrives",
                code="not-arrived",
            )
        x.next.abandon(x)
        x.next = destination
        self.changed = True
        if x is mover:
            return
        if x is self.active:
            self.paused = False
        if x.scheduled:
            self.future.remove(x)
        line = x.chain
        if line is not None and line.resource is not None:
            line.resource.call_from_line(x)
        elif line is not None:
            line.remove(x)
            if line.keeper is not None:
                line.keeper.withdraw(x)
        self.retries.leave(x)
        x.suspended = False
        self.ready(x)
        self.pass_offer_on(x)

    def pass_offer_on(self, x: Transaction) -> None:
        """If a resource had woken this displaced transaction, it wakes its next waiter."""
