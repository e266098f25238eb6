"""What all entities share: attributes that SNAs read, a retry chain, and time integrals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from mypy_extensions import i64

from gpss.engine.core.chain import Chain
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine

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
    return total / count if count != 0.0 else 0.0


class Entity:
    """Anything that an SNA can read and a transaction can wait on."""

    def __init__(self, machine: Machine, kind: str, number: int) -> None:
        self.machine = machine
        self.kind = kind
        self.number: i64 = number
        self.named_by: Entity | None = None  # the name, if any, by which it was first reached
        self.content = 0.0
        self.entries = 0.0
        self.retry: dict[Transaction, None] | None = None

    def attribute(self, code: i64) -> float:
        return self.content if code == CONTENT else self.entries

    def describe(self) -> str:
        kind = "savevalue" if self.kind[0] == "X" else self.kind
        return f"{kind} {self.machine.name_of(self.kind, self.number)}"

    def announce(self) -> None:
        """It has changed, so those who wait on it try again."""
        if self.retry is not None:
            self.machine.wake_all(self)

    def watch(self, x: Transaction) -> None:
        if self.retry is None:
            self.retry = {}
        self.retry[x] = None

    def withdraw(self, x: Transaction) -> None:
        """A transaction was taken off a chain that this keeps."""

    def reset(self) -> None:
        """Start a new period of measurement."""

    def clear(self) -> None:
        """There are no transactions any more, and the clock is at 0."""
        self.content = 0.0
        self.reset()


@final
class ParameterKey(Entity):
    """Stands for one parameter of every transaction."""

    def __init__(self, machine: Machine, kind: str, number: int, slot: int) -> None:
        super().__init__(machine, kind, number)
        self.slot: i64 = slot


class Occupied(Entity):
    """An entity whose content is integrated over time."""

    def __init__(self, machine: Machine, kind: str, number: int) -> None:
        super().__init__(machine, kind, number)
        self.minimum = 0.0
        self.maximum = 0.0
        self.balance = 0.0  # the times at which units left, less those at which units came
        self.period_start = machine.period_start

    def fill(self, x: Transaction, units: float) -> None:
        if self.machine.on_stay is not None:
            self.machine.on_stay(x, self, units)
        self.entries += units
        self.balance -= units * self.machine.clock
        content = self.content = self.content + units
        if content > self.maximum:
            self.maximum = content
        if self.retry is not None:
            self.machine.wake_all(self)

    def drain(self, x: Transaction, units: float) -> None:
        if self.machine.on_stay is not None:
            self.machine.on_stay(x, self, -units)
        self.balance += units * self.machine.clock
        self.content -= units
        if self.retry is not None:
            self.machine.wake_all(self)

    def area(self) -> float:
        return max(0.0, self.balance + self.content * self.machine.clock)

    def period(self) -> float:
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
        self.period_start = self.machine.clock
        self.balance = -self.content * self.period_start


class Resource(Occupied):
    """A facility or a storage: it has a capacity, a line, and may be unavailable."""

    def __init__(self, machine: Machine, kind: str, number: int, capacity: float) -> None:
        super().__init__(machine, kind, number)
        self.capacity = capacity
        self.delay = Chain()
        self.delay.resource = self
        self.available = True
        # The time and the area while unavailable; until it ends, less their values at its start.
        self.past_down_time = 0.0
        self.past_down_area = 0.0
        # The unit-time by which earlier capacities exceeded this one, in all and when down.
        self.past_surplus = 0.0
        self.past_down_surplus = 0.0

    def set_available(self, available: bool) -> None:
        if available != self.available:
            sign = 1.0 if available else -1.0
            self.past_down_time += sign * self.machine.clock
            self.past_down_area += sign * self.area()
            self.available = available
            self.machine.changed = True
            self.announce()

    def down_time(self) -> float:
        return self.past_down_time + (0.0 if self.available else self.machine.clock)

    def down_area(self) -> float:
        return self.past_down_area + (0.0 if self.available else self.area())

    def utilisation(self) -> float:
        """The share of the unit-time on offer that was used."""
        return self.attribute(MEAN_CONTENT) / (
            self.capacity + ratio(self.past_surplus, self.period())
        )

    def availability(self) -> tuple[float, float, float]:
        """The share of the time that it was available, and its utilisation then and otherwise."""
        period, down = self.period(), self.down_time()
        up_surplus = self.past_surplus - self.past_down_surplus
        return (
            1.0 - ratio(down, period),
            ratio(self.area() - self.down_area(), (period - down) * self.capacity + up_surplus),
            ratio(self.down_area(), down * self.capacity + self.past_down_surplus),
        )

    def candidate(self) -> Transaction | None:
        """The first of those waiting whom it could take now."""
        raise NotImplementedError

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
