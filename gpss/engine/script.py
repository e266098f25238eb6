"""Carrying out a list of commands, with GPSS/H's DO, IF and GOTO among them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gpss.check import Control
from gpss.check.statements import given
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.block_links import Act
from gpss.syntax.tree import Name, Statement

if TYPE_CHECKING:
    from gpss.engine.simulation import Simulation

_STEPS_PER_COMMAND = 20  # what one costs, in block entries


class Script:
    def __init__(self, simulation: Simulation, commands: Sequence[Statement]) -> None:
        self.simulation = simulation
        self.values = simulation.values
        self.commands = commands
        self.control = Control(commands)
        self.acts = [self._link(index, command) for index, command in enumerate(commands)]
        self.bounds: dict[int, list[float]] = {}  # the last value and the step of each running DO
        self.next = 0

    def run(self) -> None:
        simulation, machine = self.simulation, self.simulation.machine
        if self.values.rules.definitions_come_first:
            for command, act in reversed(list(zip(self.commands, self.acts, strict=True))):
                if command.verb.endswith(("FUNCTION", "VARIABLE")):
                    simulation.command = command
                    act(machine.nobody)
        while self.next < len(self.commands):
            index, self.next = self.next, self.next + 1
            simulation.command = self.commands[index]
            machine.steps += _STEPS_PER_COMMAND
            machine.step()
            label = self.acts[index](simulation.subject())
            if isinstance(label, Name):
                self.next = self.control.index_of(label)

    def _go(self, index: int) -> None:
        self.next = index

    def _link(self, index: int, command: Statement) -> Act:
        self.simulation.command = command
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
        return self.simulation.link_command(command)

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
                raise Fault("the step of a DO cannot be 0")
            if (end - counter.number(x)) * stride < 0.0:
                self._go(self.control.partner[index] + 1)

        return act

    def _end_do(self, index: int) -> Act:
        start = self.control.partner[index]
        counter = self.values.place(given(self.commands[start], 0))

        def act(x: Transaction) -> None:
            if start not in self.bounds:
                raise Fault("a GOTO has jumped into this loop, past its DO")
            end, stride = self.bounds[start]
            counter.add(x, stride)
            if (end - counter.number(x)) * stride >= 0.0:
                self._go(start + 1)

        return act
