"""What all entities share: attributes that SNAs read, a retry chain, and time integrals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.chain import Chain
from gpss.engine.core.transaction import Transaction
from gpss.engine.core.tree import disturb

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine

# The codes of the attributes that `Entity.attribute` gives.
CONTENT: Final = 0
ENTRIES: Final = 1
FREE: Final = 2
AVAILABLE: Final = 3
PREEMPTED: Final = 4
SEIZABLE: Final = 5
MAXIMUM: Final = 6
ZEROS: Final = 7
MEAN: Final = 8
DEVIATION: Final = 9
# From here on, an attribute changes with the clock alone.
MEAN_CONTENT: Final = 10
MEAN_TIME: Final = 11
MEAN_WAIT: Final = 12
UTILISATION: Final = 13


def ratio(total: float, count: float) -> float:
    """A mean, which GPSS takes to be 0 if there is nothing to divide by."""
    return total / count if count != 0.0 else 0.0


class Entity:
    """Anything that an SNA can read and a transaction can wait on. See retry.py for the waiting."""

    # Uncompiled, slots are quicker to read, and keep a facility below thirty ordinary fields.
    __slots__ = (
        "content", "entries", "kind", "machine", "named_by", "number", "part_watchers", "retry",
    )  # fmt: skip

    def __init__(self, machine: Machine, kind: str, number: int) -> None:
        self.machine: Final = machine
        self.kind: Final = kind
        self.number: i64 = number
        self.content = 0.0
        self.entries = 0.0
        self.retry: dict[Transaction, None] | None = None
        self.part_watchers: dict[int, dict[Transaction, None]] | None = None
        self.named_by: Entity | None = None  # the name, if any, by which it was first reached

    def attribute(self, code: i64) -> float:
        """The value that an SNA reads, by one of the codes above."""
        return self.content if code == CONTENT else self.entries

    def describe(self) -> str:
        """Its class and its name, for a message."""
        kind = "savevalue" if self.kind[0] == "X" else self.kind
        return f"{kind} {self.machine.hooks.name_of(self.kind, self.number)}"

    def consult(self) -> None:
        """It is being read. If that is for a test that refuses, the transaction will wait on it."""
        if self.machine.retries.consulted is not None:
            self.machine.retries.consulted.append(self)

    def announce(self) -> None:
        """It has changed, so those who wait on it try again."""
        if self.retry is not None:
            self.machine.retries.wake_all(self)

    def consult_part(self, part: i64) -> None:
        """As `consult`, for a reading that nothing but a change of that part can alter."""
        if self.machine.retries.consulted is not None:
            self.machine.retries.consulted.append(self)
            self.machine.retries.parts.append(part)

    def touch(self, part: i64) -> None:
        """That part has changed. The entity must also be announced."""
        if self.part_watchers is not None and part in self.part_watchers:
            for x in self.part_watchers.pop(part):
                disturb(x)

    def watch(self, x: Transaction) -> None:
        """Put a transaction at the end of the retry chain."""
        if self.retry is None:
            self.retry = {}
        self.retry[x] = None

    def watch_part(self, part: int, x: Transaction) -> None:
        """Note that a member of a crowd need not be tried until that part changes."""
        if self.part_watchers is None:
            self.part_watchers = {}
        self.part_watchers.setdefault(part, {})[x] = None

    def withdraw(self, x: Transaction) -> None:
        """A transaction was displaced from a chain that this keeps."""

    def member_altered(self) -> None:
        """The attributes of a transaction on a chain that this keeps have changed."""

    def reset(self) -> None:
        """Start a new period of measurement."""

    def clear(self) -> None:
        """There are no transactions any more, and the clock is at 0."""
        self.content = 0.0
        self.part_watchers = None
        self.reset()


@final
class ParameterKey(Entity):
    """Stands for one parameter of every transaction, and says in which slot they keep it."""

    def __init__(self, machine: Machine, kind: str, number: int, slot: int) -> None:
        super().__init__(machine, kind, number)
        self.slot: i64 = slot


class Occupied(Entity):
    """An entity in which transactions stay, and whose content is integrated over time."""

    def __init__(self, machine: Machine, kind: str, number: int) -> None:
        super().__init__(machine, kind, number)
        self.minimum = 0.0
        self.maximum = 0.0
        self.held_since = 0.0  # when it last ceased to be empty
        self.peak_at = 0.0  # when it reached its maximum
        self.balance = 0.0  # the times at which units left, less those at which units came
        self.period_start = machine.period_start

    def fill(self, x: Transaction, units: float) -> None:
        """A transaction begins a stay with so many units."""
        clock = self.machine.clock
        self.entries += units
        self.balance -= units * clock
        content = self.content
        if content == 0.0:
            self.held_since = clock
        content = self.content = content + units
        if content > self.maximum:
            self.maximum, self.peak_at = content, clock
        if self.retry is not None or self.machine.hooks.on_stay is not None:
            self._tell(x, units)

    def drain(self, x: Transaction, units: float) -> None:
        """A transaction takes so many units out."""
        self.balance += units * self.machine.clock
        self.content -= units
        if self.retry is not None or self.machine.hooks.on_stay is not None:
            self._tell(x, -units)

    def _tell(self, x: Transaction, units: float) -> None:
        """Tell the hooks and the waiters of a change of content."""
        self.machine.hooks.stay(x, self, units)
        self.announce()

    def area(self) -> float:
        """The integral of the content over the period of measurement, up to now."""
        return max(0.0, self.balance + self.content * self.machine.clock)

    def period(self) -> float:
        """The time that its statistics cover."""
        return self.machine.clock - self.period_start

    def attribute(self, code: i64) -> float:
        if code == MAXIMUM:
            return self.maximum
        if code == MEAN_CONTENT:
            return ratio(self.area(), self.period())
        if code == MEAN_TIME:
            return ratio(self.area(), self.entries)
        return super().attribute(code)

    def reset(self) -> None:
        self.entries = self.minimum = self.maximum = self.content
        self.period_start = self.peak_at = self.machine.clock
        self.balance = -self.content * self.period_start


class Resource(Occupied):
    """A facility or a storage: it has a capacity, a line, and may be unavailable."""

    def __init__(self, machine: Machine, kind: str, number: int, capacity: float) -> None:
        super().__init__(machine, kind, number)
        self.capacity = capacity
        self.available = True
        # The time and the area of all spells of unavailability. When a spell begins, the clock and
        # the area so far are subtracted, and when it ends they are added.
        self.past_down_time = 0.0
        self.past_down_area = 0.0
        # The unit-time by which earlier capacities exceeded this one, in all and when down.
        self.past_surplus = 0.0
        self.past_down_surplus = 0.0
        self.delay: Final = Chain(None, self)

    def take(self, x: Transaction, units: float) -> None:
        """Give a transaction so many units. Any change of a resource restarts the scan."""
        self.machine.changed = True
        self.fill(x, units)

    def free(self, x: Transaction, units: float) -> None:
        """Take units back. The caller must then reopen the resource, or give them to another."""
        self.machine.changed = True
        self.drain(x, units)

    def set_available(self, available: bool) -> None:
        if available != self.available:
            sign = 1.0 if available else -1.0
            self.past_down_time += sign * self.machine.clock
            self.past_down_area += sign * self.area()
            self.available = available
            self.machine.changed = True
            self.announce()

    def candidate(self) -> Transaction | None:
        """The first of those waiting whom it could take now."""
        raise NotImplementedError

    def call_from_line(self, x: Transaction) -> None:
        """Take a waiter off the line that it is in."""
        line = x.chain
        if line is not None:
            line.remove(x)

    def down_time(self) -> float:
        """How long it has been unavailable, in this period of measurement."""
        return self.past_down_time + (0.0 if self.available else self.machine.clock)

    def down_area(self) -> float:
        """The part of the area that fell while it was unavailable."""
        return self.past_down_area + (0.0 if self.available else self.area())

    def utilisation(self) -> float:
        """The share of the unit-time on offer that was used."""
        mean_capacity = self.capacity + ratio(self.past_surplus, self.period())
        return self.attribute(MEAN_CONTENT) / mean_capacity

    def availability(self) -> tuple[float, float, float]:
        """The share of the time that it was available, and its utilisation then and otherwise."""
        period, down = self.period(), self.down_time()
        up_surplus = self.past_surplus - self.past_down_surplus
        return (
            1.0 - ratio(down, period),
            ratio(self.area() - self.down_area(), (period - down) * self.capacity + up_surplus),
            ratio(self.down_area(), down * self.capacity + self.past_down_surplus),
        )

    def attribute(self, code: i64) -> float:
        if code == FREE:
            return self.capacity - self.content
        if code == AVAILABLE:
            return 1.0 if self.available else 0.0
        if code == UTILISATION:
            return 1000.0 * ratio(self.area(), self.period() * self.capacity + self.past_surplus)
        return super().attribute(code)

    def reset(self) -> None:
        super().reset()
        self.past_down_time = 0.0 if self.available else -self.machine.clock
        self.past_down_area = self.past_surplus = self.past_down_surplus = 0.0

    def clear(self) -> None:
        self.available = True
        super().clear()
