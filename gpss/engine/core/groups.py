"""Sets of transactions or of numbers, in the order of joining."""

from __future__ import annotations

from collections import OrderedDict
from typing import TYPE_CHECKING, final

from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction

if TYPE_CHECKING:
    from gpss.engine.core.machine import Machine


@final
class Group(Entity):
    """A transaction group or a numeric group. `content` is its size."""

    def __init__(self, machine: Machine, kind: str, number: int) -> None:
        super().__init__(machine, kind, number)
        # A plain dictionary is slow to find its first member after many have been removed.
        self.members: dict[object, None] = OrderedDict()

    def add(self, member: object) -> None:
        if member in self.members:
            return
        if isinstance(member, Transaction):
            member.groups = [*(member.groups or []), self]
        elif len(self.members) >= self.machine.supervisor.most_entities:
            raise Fault(
                f"{self.describe()} has reached the limit of {len(self.members):,} members",
                "raise the limit with `--max-entities`",
                code="limit-reached",
            )
        self.members[member] = None
        self.content += 1.0
        self.announce()

    def discard(self, member: object) -> bool:
        """Take a member out, and say whether it was one."""
        if member not in self.members:
            return False
        if isinstance(member, Transaction):
            member.groups = [group for group in member.groups or [] if group is not self] or None
        del self.members[member]
        self.content -= 1.0
        self.announce()
        return True

    def clear(self) -> None:
        self.members.clear()
        super().clear()
