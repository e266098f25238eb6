"""Blocks that make, delay and destroy transactions, and order those that are ready."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.block import Block
from gpss.engine.core.faults import Fault, shown, whole
from gpss.engine.core.machine import COUNTED_DOWN, Machine
from gpss.engine.core.transaction import Layout, Transaction
from gpss.engine.expressions.value import Constant, Value

_LONGEST_TIME: Final = 1e290


def _bad_time(time: float) -> Fault:
    if time > 0.0:
        return Fault(f"the time {shown(time)} is too long", code="bad-time")
    return Fault(
        f"the time {shown(time)} is negative",
        "operand B is a half-width, and must not exceed A; a normal variate can be negative too",
        code="bad-time",
    )


@final
class Generate(Block):
    """Makes transactions. Just one at a time is on its way, and it makes the next.

    In GPSS World that happens as it enters. In GPSS/H it happens only as it leaves, through the
    stand-in `way_out`.
    """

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
        self.interval: Final = interval
        self.offset: Final = offset
        self.limit: Final = limit
        self.priority: Final = priority
        self.layout: Final = layout
        self.earliest = earliest  # the time of a first arrival that works out as 0
        self.way_out: Exit | None = None
        self.equip: Callable[[Transaction], None] | None = None  # for a recorded arrival
        self.made = 0.0
        self.is_primed = False

    def place(self, number: int, following: Block) -> None:
        super().place(number, following)
        if self.way_out is not None:
            self.way_out.place(number + 1, following)

    def prime(self) -> None:
        """Schedule the first arrival."""
        self.is_primed = True
        nobody = self.machine.nobody
        self.machine.at = self.number
        if self._is_spent(nobody):
            return
        # GPSS World works out the priority before the time, and GPSS/H after it.
        priority = self._priority(nobody) if self.way_out is None else 0.0
        time = 0.0 if self.offset is None else self.offset.number(nobody)
        if time == 0.0 and (self.offset is None or self.way_out is None):
            time = self.interval.number(nobody)
        if self.way_out is not None:
            priority = self._priority(nobody)
        self._make(priority, self.earliest if time == 0.0 else time)

    def is_open(self) -> bool:
        """Whether it makes a stream of arrivals, and not a fixed number all at once."""
        return (
            self.limit is None
            or not isinstance(self.interval, Constant)
            or self.interval.amount > 0.0
        )

    def _is_spent(self, x: Transaction) -> bool:
        """Whether it has made as many as its limit allows."""
        return self.limit is not None and self.made + 1.0 > self.limit.number(x)

    def _priority(self, x: Transaction) -> float:
        return 0.0 if self.priority is None else float(whole(self.priority.number(x)))

    def _make(self, priority: float, time: float) -> None:
        """Make the transaction that will arrive after that time."""
        x = self.machine.population.create(self, priority)
        x.unborn = True
        x.mark += time
        if self.layout is not None:
            x.layout = self.layout
        if self.equip is not None:
            self.equip(x)
        self.made += 1.0
        if 0.0 < time < _LONGEST_TIME:
            self.machine.schedule(x, time)
        elif time == 0.0:
            self.machine.ready(x)
        else:
            raise _bad_time(time)

    def execute(self, x: Transaction) -> bool:
        hooks = self.machine.hooks
        if not x.unborn or hooks.on_arrival is not None or hooks.on_stay is not None:
            self._receive(x)
        x.unborn = False
        if self.way_out is not None:
            x.next = self.way_out
        elif self.limit is None or not self._is_spent(x):
            priority = 0.0 if self.priority is None else self._priority(x)
            self._make(priority, self.interval.number(x))
        return True

    def _receive(self, x: Transaction) -> None:
        """Check that the transaction is a new one, and tell whoever wants to know of it."""
        if not x.unborn:
            raise Fault(
                "a transaction cannot enter a GENERATE",
                "end the path before it with TERMINATE or `TRANSFER ,LABEL`",
                code="entered-generate",
            )
        x.unborn = False
        hooks = self.machine.hooks
        hooks.stay(x, None, 1.0)
        if hooks.on_arrival is not None:
            hooks.on_arrival()

    def follow(self, x: Transaction) -> None:
        """Make the successor of one that leaves. The gap is drawn even if the limit is reached."""
        nobody, at = self.machine.nobody, self.machine.at
        self.machine.at = self.number
        x.mark = self.machine.clock
        time = self.interval.number(nobody)
        if not self._is_spent(nobody):
            self._make(self._priority(nobody), time)
        self.machine.at = at

    def clear(self) -> None:
        super().clear()
        self.made = 0.0
        self.is_primed = False


@final
class Exit(Block):
    """Stands for the block after a GENERATE, to learn when that accepts the transaction."""

    def __init__(self, machine: Machine, source: Generate) -> None:
        super().__init__(machine, True)
        self.source: Final = source

    def approach(self, x: Transaction) -> Block | None:
        block = self.following
        entered = block.approach(x) if block.guarded else block
        if entered is not None:
            self.source.follow(x)
        return entered

    def accepts(self, x: Transaction) -> bool:
        return self.following.accepts(x)

    def demand(self, x: Transaction) -> float:
        return self.following.demand(x)

    def demand_dependence(self) -> i64:
        return self.following.demand_dependence()

    def abandon(self, x: Transaction) -> None:
        self.source.follow(x)


@final
class Advance(Block):
    """Holds a transaction for a time. It is guarded where it must refuse one that is preempted."""

    def __init__(self, machine: Machine, delay: Value, guarded: bool) -> None:
        super().__init__(machine, guarded)
        self.delay: Final = delay
        self.is_instant = False  # `accepts` has worked out a time of 0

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
        if not 0.0 < time < _LONGEST_TIME:
            if time == 0.0:
                return True
            raise _bad_time(time)
        if x.interruptions > 0:
            self.machine.suspend(x, time)
        else:
            self.machine.schedule(x, time)
        return False


@final
class Terminate(Block):
    """Destroys a transaction. `may_own` makes it only a warning that it still owns a facility."""

    def __init__(self, machine: Machine, amount: Value | None, may_own: bool) -> None:
        super().__init__(machine)
        # The operand is nearly always 1 or absent, and then need not be worked out each time.
        is_one = isinstance(amount, Constant) and amount.amount == 1.0
        self.fixed = 1.0 if is_one else 0.0
        self.amount: Final = None if is_one else amount
        self.may_own = may_own
        self.has_warned = False

    def execute(self, x: Transaction) -> bool:
        amount = self.fixed if self.amount is None else self._amount(self.amount.number(x))
        if x.owned > 0 and not self.has_warned:
            self._leave_owning(x)
        self.machine.population.destroy(x)
        if amount > 0.0:
            self.machine.countdown -= amount
            if self.machine.countdown <= 0.0:
                self.machine.stop(COUNTED_DOWN)
        return False

    def _amount(self, value: float) -> float:
        """What a value of the operand takes off the termination count."""
        amount = whole(value)
        if amount < 0:
            message = f"TERMINATE cannot take {amount} off the termination count"
            raise Fault(message, code="bad-count")
        return float(amount)

    def _leave_owning(self, x: Transaction) -> None:
        """Fail or warn, since the transaction still owns a facility."""
        machine = self.machine
        owned = [each for each in machine.population.facilities_of(x) if each.owner is x]
        name = owned[-1].describe()
        if not self.may_own:
            raise Fault(
                f"transaction {x.number} is destroyed while it owns {name}",
                "RELEASE it before TERMINATE; GPSS/H (`--dialect h`) only warns",
                code="destroyed-owner",
            )
        message = f"a transaction is destroyed while it owns {name}, which stays busy"
        machine.warn(message, "RELEASE it before TERMINATE", code="destroyed-owner")
        self.has_warned = True

    def clear(self) -> None:
        super().clear()
        self.has_warned = False


@final
class SetPriority(Block):
    """PRIORITY. With `gives_way` it also acts as a BUFFER."""

    def __init__(self, machine: Machine, priority: Value, gives_way: bool) -> None:
        super().__init__(machine)
        self.priority: Final = priority
        self.gives_way = gives_way

    def execute(self, x: Transaction) -> bool:
        x.priority = float(whole(self.priority.number(x)))
        self.machine.reprioritised(x)
        if self.gives_way:
            self.machine.give_way(x)
        return not self.gives_way


@final
class Buffer(Block):
    """Lets the other transactions that are ready move first."""

    def execute(self, x: Transaction) -> bool:
        self.machine.give_way(x)
        return False
