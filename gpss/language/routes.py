"""The routes that transactions can take through a program's blocks, and the timers among them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from gpss.language import blocks
from gpss.language.constants import Constants
from gpss.language.entity_classes import EntityClass
from gpss.language.program import ANYWHERE, Program, Way
from gpss.language.terms import Call, Expr, Sna, walk
from gpss.language.verbs import Block

_TESTS = (blocks.Conditional, blocks.Loop, blocks.Select, blocks.Examine, blocks.Read)


class Timer(NamedTuple):
    """A segment that does nothing but come to a TERMINATE at fixed times."""

    generate: blocks.Generate
    terminate: blocks.Terminate
    last: int
    """The number of the TERMINATE."""
    is_bare: bool
    """There is no block between the two."""
    time: float | None
    """When it first gets there, if the text shows that."""


def may_be_random(expression: Expr) -> bool:
    """Whether an expression reads a random number, a function or a procedure."""
    drawn = (EntityClass.STREAM, EntityClass.FUNCTION, EntityClass.VARIABLE)
    return any(
        (isinstance(node, Call) and not node.is_truncation)
        or (isinstance(node, Sna) and node.attribute.kind in drawn)
        for node in walk(expression)
    )


class Routes:
    """The ways between the blocks. Blocks are known by their numbers, which count from 1."""

    def __init__(self, program: Program, constants: Constants) -> None:
        self.program = program
        self.constants = constants
        self.numbers = range(1, len(program.blocks) + 1)
        self.onward: dict[int, list[int]] = {number: [] for number in self.numbers}
        """Where the transaction in each block may go next."""
        self.sent: dict[int, list[int]] = {number: [] for number in self.numbers}
        """Where each block may send copies, or other transactions."""
        self.sources: dict[int, list[int]] = {number: [] for number in self.numbers}
        """The blocks from which a transaction may come or be sent to each block."""
        self.computed: set[int] = set()
        """The blocks whose destination, or whose work, is known only during the run."""
        self._edges = {number: program.edges(number) for number in self.numbers}
        for number, edges in self._edges.items():
            for target, way in edges:
                if target == ANYWHERE or way is Way.PERFORMS:
                    self.computed.add(number)
                elif target in self.numbers and not self.block(target).creates:
                    (self.sent if way is Way.DISPATCH else self.onward)[number].append(target)
                    self.sources[target].append(number)

    def block(self, number: int) -> Block:
        return self.program.blocks[number - 1]

    def reachable(self) -> set[int]:
        """The blocks that some transaction may get to."""
        program = self.program
        waiting = [number for number, block in enumerate(program.blocks, 1) if block.creates]
        for command in program.commands:
            waiting += map(program.block_number, (*command.exits, *command.dispatches))
        reached: set[int] = set()
        while waiting:
            number = waiting.pop()
            if number == ANYWHERE:
                return set(self.numbers)
            if number in self.numbers and number not in reached:
                reached.add(number)
                for edge in self._edges[number]:
                    waiting.append(edge.target)
        return reached

    def between(self, starts: Iterable[int], ends: set[int]) -> set[int]:
        """The starts, and the blocks that a transaction may go on to before any of the ends."""
        found = set(waiting := list(starts))
        while waiting:
            onward = set(self.onward[waiting.pop()]) - ends - found
            found |= onward
            waiting += onward
        return found

    def straight_from(self, number: int) -> Iterator[int]:
        """The blocks that follow, for as long as no route leaves them or joins them."""
        start = number
        while len(self.onward[number]) == 1 and number not in self.computed:
            (number,) = self.onward[number]
            if len(self.sources[number]) > 1 or number == start:
                return
            yield number

    def is_on_condition(self, number: int) -> bool:
        """Whether a block is reached only just after a test, as the end of a search is.

        Blocks between the two that only store a value do not count.
        """
        for _ in self.numbers:  # more steps back than there are blocks would be a circle
            sources = self.sources[number]
            if len(sources) != 1 or not self.block(sources[0]).only_notes:
                return all(isinstance(self.block(each), _TESTS) for each in sources)
            (number,) = sources
        return False

    @cached_property
    def timers(self) -> list[Timer]:
        """The timers, in the order of the text."""
        model = self.program.blocks
        found = (self._timer_at(number) for number, block in enumerate(model, 1) if block.creates)
        return [timer for timer in found if timer]

    @cached_property
    def closing_timers(self) -> list[Timer]:
        """The timers that seem meant to end the run, the latest first.

        One that lowers no count seems so if it does nothing else and no other timer does.
        """
        counting = [timer for timer in self.timers if timer.terminate.counts_down]
        idle = [timer for timer in self.timers if timer.is_bare]
        return sorted(counting or idle, key=lambda timer: -(timer.time or 0))

    def rivals_of(self, timer: Timer) -> Iterator[blocks.Terminate]:
        """The other TERMINATEs that lower the count as a matter of course, and not on a test."""
        timed = {each.last: each for each in self.timers}
        for number, block in enumerate(self.program.blocks, 1):
            if not (isinstance(block, blocks.Terminate) and block.counts_down):
                continue
            is_single_event = number in timed and timed[number].generate.limit is not None
            if number != timer.last and not is_single_event and not self.is_on_condition(number):
                yield block

    def _timer_at(self, first: int) -> Timer | None:
        """The timer that begins at the block with that number, or None if it begins none."""
        generate, value = self.block(first), self.constants.value
        if not isinstance(generate, blocks.Generate) or not self.is_regular(generate):
            return None
        times = [value(generate.offset or generate.mean)]
        for number in self.straight_from(first):
            block = self.block(number)
            if isinstance(block, blocks.Terminate):
                time = None if None in times else sum(filter(None, times))
                return Timer(generate, block, number, number == first + 1, time)
            if isinstance(block, blocks.Advance) and self.is_regular(block) and generate.limit:
                times.append(value(block.mean))
            elif not (block.only_notes or isinstance(block, blocks.Logic | blocks.Conditional)):
                return None
        return None

    def is_regular(self, block: blocks.Timed) -> bool:
        """Whether the block's time has no chance in it."""
        value = self.constants.value
        if isinstance(block, blocks.Generate) and block.file:
            return False
        has_spread = block.modifier is not None and value(block.modifier) != 0
        return not has_spread and (value(block.mean) is not None or not may_be_random(block.mean))
