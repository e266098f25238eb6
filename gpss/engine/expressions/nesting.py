"""How deep the definitions and calls in progress are, so that none can overflow the stack.

Compiled code does not check its stack, and a thread's may be small. So shallow work stays on the
caller's stack, and whatever goes deeper is carried on in a thread that has a large one.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from gpss.engine.core.faults import Fault
from gpss.engine.core.machine import Machine
from gpss.source import limits, stack

_MOST_LEVELS: Final = int(limits.STACK_DEPTH)
_ROOM_IN_MAIN_THREAD: Final = 600
_ROOM_IN_OTHER_THREADS: Final = 100
_LEAST_ROOM: Final = 40
_LEVELS_OF_A_COMMAND: Final = 20


@final
class Nesting:
    """The depth of the work in progress, in levels of expression since the innermost DoCommand."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.calls: i64 = 0
        self.depth: i64 = 0
        self.room: i64 = 0  # the depth that the present stack is sure to hold
        self.limit: i64 = 0  # the depth at which the model is at fault
        self.restart()

    def restart(self) -> None:
        """Begin afresh in the present thread, with nothing in progress."""
        self.calls = self.depth = 0
        self.room = _ROOM_IN_MAIN_THREAD if stack.is_main_thread() else _ROOM_IN_OTHER_THREADS
        self.limit = _MOST_LEVELS

    def is_exhausted(self) -> bool:
        """Whether the work is on the large stack already, so that no more room can be had."""
        return self.room >= self.limit

    def deeper(self, work: Callable[[], object]) -> object:
        """Do work for which the caller's stack has no room."""
        machine, room, poll = self.machine, self.room, self.machine.hooks.poll

        def abandon() -> None:
            machine.hooks.poll = lambda: True

        self.room = self.limit
        try:
            return stack.on_large_stack(work, abandon)
        finally:
            machine.hooks.poll = poll
            # A thread is slow to start, so a recursion that branches should move nearer its root.
            self.room = min(room, max(room // 2, _LEAST_ROOM))

    def within_command(self, work: Callable[[], object]) -> object:
        """Do the work of a DoCommand. It counts from 0 again, and has only what is left."""
        used = self.depth + _LEVELS_OF_A_COMMAND
        if used + _LEAST_ROOM > self.room:
            if self.is_exhausted():
                raise Fault("DoCommand is nested too deeply", code="nested-too-deeply")
            return self.deeper(lambda: self.within_command(work))
        self.depth = 0
        self.room -= used
        self.limit -= used
        result = work()
        self.depth = used - _LEVELS_OF_A_COMMAND
        self.room += used
        self.limit += used
        return result
