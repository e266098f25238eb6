"""The links for the commands that decide which command comes next: DO, IF, GOTO and HALT."""

from __future__ import annotations

import sys

from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.linker import Act, Jump, Linker, links
from gpss.language import Command, commands


@links(commands.Directive, commands.EndIf)
def _nothing(_: Command, linker: Linker) -> Act:
    return lambda x: None


@links(commands.Halt)
def _halt(_: commands.Halt, linker: Linker) -> Act:
    return lambda x: Jump(sys.maxsize)  # past the last command


@links(commands.Goto, commands.ElseIf, commands.Else)
def _jump(command: commands.Jumping, linker: Linker) -> Act:
    """An ELSEIF or an ELSE is reached only from the end of the branch before it."""
    return lambda x: Jump(command.partner)


@links(commands.If)
def _if(command: commands.If, linker: Linker) -> Act:
    """An IF tries its own test and those of its ELSEIFs, and jumps into the branch that holds."""
    branches = [(linker.values.amount(test), start) for test, start in command.branches]

    def act(x: Transaction) -> Jump:
        for test, start in branches:
            if test.holds(x):
                return Jump(start + 1)
        return Jump(command.partner + 1)

    return act


@links(commands.Do)
def _do(command: commands.Do, linker: Linker) -> Act:
    counter = linker.values.place(command.counter)
    first, last, step = map(linker.values.amount, (command.first, command.last, command.step))

    def act(x: Transaction) -> Jump | None:
        counter.set(x, first.number(x))
        end, stride = linker.loops[command] = last.number(x), step.number(x)
        if stride == 0.0:
            raise Fault("the step of a DO cannot be 0", code="bad-loop")
        is_over = (end - counter.number(x)) * stride < 0.0
        return Jump(command.partner + 1) if is_over else None

    return act


@links(commands.EndDo)
def _end_do(command: commands.EndDo, linker: Linker) -> Act:
    loop = command.loop
    assert loop
    counter = linker.values.place(loop.counter)

    def act(x: Transaction) -> Jump | None:
        if loop not in linker.loops:
            raise Fault("a GOTO has jumped into this loop, past its DO", code="bad-loop")
        end, stride = linker.loops[loop]
        counter.add(x, stride)
        is_over = (end - counter.number(x)) * stride < 0.0
        return None if is_over else Jump(command.partner + 1)

    return act
