"""Carrying out a list of commands, some of which may jump to others."""

from __future__ import annotations

from collections.abc import Sequence

from gpss.engine.link.linker import Act, Jump, Linker
from gpss.language import Statement
from gpss.language.commands import Definition

_STEPS_PER_COMMAND = 20  # what one costs, in block entries


class Script:
    """A list of commands, all linked before the first is carried out."""

    def __init__(self, linker: Linker, commands: Sequence[Statement]) -> None:
        self.linker = linker
        self.whereabouts = linker.whereabouts
        self.commands = commands
        self.acts = [self._link(command) for command in commands]
        self.next = 0  # the index of the command to be carried out next

    def _link(self, command: Statement) -> Act:
        self.whereabouts.command = command
        return self.linker.command(command)

    def run(self) -> None:
        """Carry out all the commands."""
        self.next = 0
        self.begin()
        while self.next < len(self.commands):
            self.carry_out_next()

    def begin(self) -> None:
        """Make the definitions that GPSS/H makes while it compiles, wherever they stand.

        They are made from the last to the first, so that the first for each entity prevails.
        """
        if self.linker.rules.definitions_come_first:
            for command, act in reversed(list(zip(self.commands, self.acts, strict=True))):
                if isinstance(command, Definition):
                    self.whereabouts.command = command
                    act(self.linker.machine.nobody)

    def carry_out_next(self) -> None:
        """Carry out the command at `next`, and move `next` to the one that follows it."""
        machine, index = self.linker.machine, self.next
        self.whereabouts.command = self.commands[index]
        machine.supervisor.steps += _STEPS_PER_COMMAND
        machine.step()
        self.next = index + 1
        outcome = self.acts[index](self.whereabouts.subject())
        if isinstance(outcome, Jump):
            self.next = min(index + outcome.distance, len(self.commands))
