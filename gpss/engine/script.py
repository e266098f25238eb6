"""Carrying out a list of commands, with GPSS/H's DO, IF and GOTO among them."""

from __future__ import annotations

from collections.abc import Sequence

from gpss.check import Control
from gpss.check.statements import given
from gpss.engine.commands import Commands
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.block_links import Act
from gpss.syntax.tree import Name, Statement

_STEPS_PER_COMMAND = 20  # what one costs, in block entries


class Script:
    """A list of commands, all linked before the first is carried out."""

    def __init__(self, linker: Commands, commands: Sequence[Statement]) -> None:
        self.linker = linker
        self.whereabouts = linker.whereabouts
        self.values = linker.values
        self.commands = commands
        self.control = Control(commands)
        self.acts = [self._link(index, command) for index, command in enumerate(commands)]
        self.bounds: dict[int, list[float]] = {}  # the last value and the step of each running DO
        self.next = 0

    def run(self) -> None:
        """Carry out all the commands."""
        self.begin()
        while self.next < len(self.commands):
            self.carry_out_next()

    def begin(self) -> None:
        """Make the definitions that GPSS/H makes while it compiles, wherever they stand."""
        if self.values.rules.definitions_come_first:
            for command, act in reversed(list(zip(self.commands, self.acts, strict=True))):
                if command.verb.endswith(("FUNCTION", "VARIABLE")):
                    self.whereabouts.command = command
                    act(self.values.machine.nobody)

    def carry_out_next(self) -> None:
        """Carry out the command at `next`, and move `next` to the one that follows it."""
        machine, index = self.values.machine, self.next
        self.whereabouts.command = self.commands[index]
        machine.steps += _STEPS_PER_COMMAND
        machine.step()
        self.next = index + 1
        label = self.acts[index](self.whereabouts.subject())
        if isinstance(label, Name):
            self.next = self.control.index_of(label)

    def _go(self, index: int) -> None:
        self.next = index

    def _link(self, index: int, command: Statement) -> Act:
        self.whereabouts.command = command
        match command.verb:
            case "GOTO":
                return lambda x: given(command, 0)
            case "HALT":
                return lambda x: self._go(len(self.commands))
            case "DO":
                return self._do(index, command)
            case "ENDDO":
                return self._end_do(index)
            case "IF":
                return self._if(index)
            case "ELSEIF" | "ELSE":
                return lambda x: self._go(self._branches(index)[-1])
        return self.linker.link(command)

    def _branches(self, index: int) -> list[int]:
        """This part of an IF and the later ones, down to its ENDIF."""
        branches = [index]
        while self.commands[branches[-1]].verb != "ENDIF":
            branches.append(self.control.partner[branches[-1]])
        return branches

    def _if(self, index: int) -> Act:
        branches = [
            (at, self.values.amount(self.commands[at].operand(0), 1.0))
            for at in self._branches(index)
        ]
        return lambda x: self._go(next(at for at, test in branches if test.holds(x)) + 1)

    def _do(self, index: int, command: Statement) -> Act:
        counter = self.values.place(given(command, 0))
        first, last, step = (self.values.amount(command.operand(at), 1.0) for at in (1, 2, 3))

        def act(x: Transaction) -> None:
            counter.set(x, first.number(x))
            end, stride = self.bounds[index] = [last.number(x), step.number(x)]
            if stride == 0.0:
                raise Fault("the step of a DO cannot be 0", code="bad-loop")
            if (end - counter.number(x)) * stride < 0.0:
                self._go(self.control.partner[index] + 1)

        return act

    def _end_do(self, index: int) -> Act:
        start = self.control.partner[index]
        counter = self.values.place(given(self.commands[start], 0))

        def act(x: Transaction) -> None:
            if start not in self.bounds:
                raise Fault("a GOTO has jumped into this loop, past its DO", code="bad-loop")
            end, stride = self.bounds[start]
            counter.add(x, stride)
            if (end - counter.number(x)) * stride >= 0.0:
                self._go(start + 1)

        return act
