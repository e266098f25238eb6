"""Blocks that make, delay and destroy transactions, and order those that are ready."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault, shown, whole
from gpss.engine.core.machine import COUNTED_DOWN, Machine
from gpss.engine.core.transaction import Layout, Transaction
from gpss.engine.expressions.value import Constant, Value

_LONGEST_TIME: Final = 1e290


def _bad_time(time: float) -> Fault:
    if time > 0.0:
        return Fault(f"the time {shown(time)} is too long")
    return Fault(
        f"the time {shown(time)} is negative",
        "operand B is a half-width, and must not exceed A; a normal variate can be negative too",
    )


@final
class Generate(Block):
    def __init__(
        self,
        machine: Machine,
        interval: Value,
        offset: Value | None,
        limit: Value | None,
        priority: Value | None,
        layout: Layout | None,
        earliest: float,
    ) -> None:
        super().__init__(machine)
        self.interval = interval
        self.offset = offset
        self.limit = limit
        self.priority = priority
        self.layout = layout
        self.earliest = earliest  # the time of a first arrival that works out as 0
        self.way_out: Exit | None = None  # if the successor waits for the transaction to leave
        self.equip: Callable[[Transaction], None] | None = None  # for a recorded arrival
        self.made = 0.0
        self.is_primed = False

    def place(self, number: int, following: Block) -> None:
        super().place(number, following)
        if self.way_out is not None:
            self.way_out.place(number + 1, following)

    def prime(self) -> None:
        self.is_primed = True
        nobody = self.machine.nobody
        self.machine.at = self.number
        if not self._is_spent(nobody):
            time = 0.0 if self.offset is None else self.offset.number(nobody)
            if time == 0.0 and (self.offset is None or self.way_out is None):
                time = self.interval.number(nobody)
            self._make(nobody, self.earliest if time == 0.0 else time)

    def is_open(self) -> bool:
        """Whether it stands for an outside world, and not for a fixed population."""
        return (
            self.limit is None
            or not isinstance(self.interval, Constant)
            or self.interval.amount > 0.0
        )

    def _is_spent(self, x: Transaction) -> bool:
        limit = self.limit
        return limit is not None and self.made + 1.0 > limit.number(x)

    def _make(self, predecessor: Transaction, time: float) -> None:
        machine = self.machine
        priority = 0.0 if self.priority is None else float(whole(self.priority.number(predecessor)))
        x = machine.create(self, priority)
        x.unborn = True
        x.mark += time
        x.layout = self.layout
        if self.equip is not None:
            self.equip(x)
        self.made += 1.0
        if 0.0 < time < _LONGEST_TIME:
            machine.schedule(x, time)
        elif time == 0.0:
            machine.ready(x)
        else:
            raise _bad_time(time)

    def execute(self, x: Transaction) -> bool:
        if not x.unborn:
            raise Fault(
                "a transaction cannot enter a GENERATE",
                "end the path before it with TERMINATE or `TRANSFER ,LABEL`",
            )
        machine = self.machine
        x.unborn = False
        if machine.on_stay is not None:
            machine.on_stay(x, None, 1.0)
        if machine.on_arrival is not None:
            machine.on_arrival()
        if self.way_out is not None:
            x.next = self.way_out
        elif self.limit is None or not self._is_spent(x):
            self._make(x, self.interval.number(x))
        return True

    def follow(self, x: Transaction) -> None:
        """GPSS/H draws the next gap even when the limit has been reached."""
        machine = self.machine
        at, machine.at = machine.at, self.number
        x.mark = machine.clock
        time = self.interval.number(machine.nobody)
        if not self._is_spent(machine.nobody):
            self._make(machine.nobody, time)
        machine.at = at

    def clear(self) -> None:
        super().clear()
        self.made = 0.0
        self.is_primed = False


@final
class Exit(Block):
    """Stands for the block after a GENERATE, to learn when that accepts the transaction."""

    def __init__(self, machine: Machine, source: Generate) -> None:
        super().__init__(machine, True)
        self.source = source

    def approach(self, x: Transaction) -> Block | None:
        block = self.source.following
        entered = block.approach(x) if block.guarded else block
        if entered is not None:
            self.source.follow(x)
        return entered

    def accepts(self, x: Transaction) -> bool:
        return self.source.following.accepts(x)

    def demand(self, x: Transaction) -> float:
        return self.source.following.demand(x)

    def abandon(self, x: Transaction) -> None:
        self.source.follow(x)


@final
class Advance(Block):
    """It is guarded only where it must refuse a transaction that is preempted."""

    def __init__(self, machine: Machine, delay: Value, guarded: bool) -> None:
        super().__init__(machine, guarded)
        self.delay = delay
        self.is_instant = False

    def approach(self, x: Transaction) -> Block | None:
        if self.accepts(x):
            return self
        self.machine.suspend(x, 0.0)
        return None

    def accepts(self, x: Transaction) -> bool:
        if x.interruptions == 0 or not self.guarded:
            return True
        self.is_instant = self.delay.number(x) == 0.0
        return self.is_instant

    def execute(self, x: Transaction) -> bool:
        if self.is_instant:
            self.is_instant = False
            return True
        time = self.delay.number(x)
        if time == 0.0:
            return True
        if not 0.0 < time < _LONGEST_TIME:
            raise _bad_time(time)
        if x.interruptions > 0:
            self.machine.suspend(x, time)
        else:
            self.machine.schedule(x, time)
        return False


@final
class Terminate(Block):
    def __init__(self, machine: Machine, amount: Value | None, may_own: bool) -> None:
        super().__init__(machine)
        self.fixed = amount.amount if isinstance(amount, Constant) else 0.0
        self.amount = None if self.fixed == 1.0 else amount  # nearly always it is 1, or absent
        self.may_own = may_own

    def execute(self, x: Transaction) -> bool:
        machine = self.machine
        amount = self.fixed if self.amount is None else float(whole(self.amount.number(x)))
        if amount < 0.0:
            raise Fault(f"TERMINATE cannot take {shown(amount)} off the termination count")
        if x.owned > 0:
            self._leave_owning(x)
        machine.destroy(x)
        if amount > 0.0:
            machine.countdown -= amount
            if machine.countdown <= 0.0:
                machine.stop(COUNTED_DOWN)
        return False

    def _leave_owning(self, x: Transaction) -> None:
        owned = [facility.describe() for facility in self.machine.facilities if facility.owner is x]
        if not self.may_own:
            message = f"transaction {x.number} is destroyed while it owns {owned[0]}"
            raise Fault(message, "RELEASE it before TERMINATE; GPSS/H (`--dialect h`) only warns")
        self.machine.warn(f"a transaction is destroyed while it owns {owned[0]}, which stays busy")


@final
class SetPriority(Block):
    def __init__(self, machine: Machine, priority: Value, gives_way: bool) -> None:
        super().__init__(machine)
        self.priority = priority
        self.gives_way = gives_way

    def execute(self, x: Transaction) -> bool:
        x.priority = float(whole(self.priority.number(x)))
        self.machine.reprioritised(x)
        if self.gives_way:
            self.machine.give_way(x)
        return not self.gives_way


@final
class Buffer(Block):
    def execute(self, x: Transaction) -> bool:
        self.machine.give_way(x)
        return False
