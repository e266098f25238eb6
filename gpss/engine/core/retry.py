"""The rule for waking, by which a transaction that a test has refused comes to try again.

1. Whatever reads an entity calls `entity.consult()`. During a test that may refuse, this notes
   the entity. The clock is consulted through `Machine.consult_clock`.
2. A refused transaction joins the retry chain of each entity that was noted.
3. Whatever changes an entity calls `entity.announce()`. Everyone on its retry chain then leaves
   all retry chains and is woken. Where a woken transaction goes is left to the dialect's machine.

An entity with parts, such as a matrix with its elements, also says which part is read or changed,
with `consult_part` and `touch`. That wakes nobody, but lets a long line skip tests that must fail.

Those who wait for a facility or a storage are on its own lines instead, and whatever frees it
calls the machine's `reopen_facility` or `reopen_storage`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final, final

from gpss.engine.core.transaction import Transaction
from gpss.engine.core.tree import unseat

if TYPE_CHECKING:
    from gpss.engine.core.entity import Entity
    from gpss.engine.core.machine import Machine


@final
class Retries:
    """Puts transactions on retry chains, and takes them off."""

    def __init__(self, machine: Machine) -> None:
        self.machine: Final = machine
        self.consulted: list[Entity] | None = None  # what the test in progress has read
        self.parts: Final[list[int]] = []  # the parts that the latest test has read

    def begin_test(self) -> None:
        """Start to note the entities that are read."""
        self.consulted = []
        if len(self.parts):
            self.parts.clear()

    def end_test(self) -> list[Entity]:
        """Stop noting, and give the entities in the order in which they were read."""
        consulted, self.consulted = self.consulted, None
        return [] if consulted is None else consulted

    def join(self, x: Transaction, entities: list[Entity]) -> None:
        """Put a transaction at the end of these entities' retry chains."""
        x.watched = entities
        for entity in entities:
            entity.watch(x)

    def leave(self, x: Transaction) -> None:
        """Take a transaction off all the retry chains that it is on."""
        watched = x.watched
        if watched is None:
            return
        x.watched = None
        if x.seat is not None:
            unseat(x)
            return
        for entity in watched:
            retry = entity.retry
            if retry is not None:
                retry.pop(x, None)
                if len(retry) == 0:
                    entity.retry = None

    def wake_all(self, entity: Entity) -> None:
        """Wake everyone on an entity's retry chain, in the order in which they joined it."""
        waiting = entity.retry
        entity.retry = None
        if waiting is not None:
            for x in waiting:
                self.wake(x)

    def wake(self, x: Transaction) -> None:
        """Take one transaction off its retry chains, and let it try again."""
        x.woken_from = x.watched
        self.leave(x)
        self.machine.wake(x)
        x.woken_ticket = x.ticket
