"""Where transactions can go from each block, as far as the text shows."""

from __future__ import annotations

from gpss.check.program import Program
from gpss.check.statements import word_of
from gpss.language import language
from gpss.syntax.tree import Expr, Name, Number, Statement, bare

ANYWHERE = 0
"""A destination that is computed during the run."""


def destinations(statement: Statement, program: Program) -> list[Expr]:
    """The operands that name a block to send a transaction to."""
    if statement.verb == "TRANSFER":
        operands = statement.operands[1 : 2 if word_of(statement.operand(0)) == "SBR" else 3]
    elif statement.verb in ("BGETLIST", "BGETSTRING"):
        operands = tuple(value for key, value in statement.items if word_of(key) != "FILE")
    elif verb := language(program.family).verbs.get(statement.verb):
        pairs = zip(statement.operands, verb.operands, strict=False)
        operands = tuple(operand for operand, row in pairs if row.role == "block")
    else:
        operands = ()
    return [operand for operand in operands if operand]


def block_number(operand: Expr, program: Program) -> int:
    operand = bare(operand)
    if isinstance(operand, Number):
        return int(operand.value)
    return program.labels.get(operand.name, ANYWHERE) if isinstance(operand, Name) else ANYWHERE


def falls_through(block: Statement) -> bool:
    if block.verb != "TRANSFER":
        return block.verb not in ("TERMINATE", "LINK")
    mode = word_of(block.operand(0))
    has_two_exits = block.operand(0) is not None and mode not in ("ALL", "PICK", "SBR")
    return mode == "SBR" or (has_two_exits and not (block.operand(1) and block.operand(2)))


def successors(program: Program, number: int) -> list[int]:
    block = program.blocks[number - 1]
    named = [block_number(operand, program) for operand in destinations(block, program)]
    mode = word_of(block.operand(0)) if block.verb == "TRANSFER" else ""
    if mode in ("ALL", "PICK") and len(named) == 2 and ANYWHERE not in named:
        step = block.operand(3)
        stride = max(1, int(step.value)) if isinstance(step, Number) else 1
        named = list(range(max(1, named[0]), min(named[1], len(program.blocks)) + 1, stride))
    if block.verb == "MATCH":
        named = []
    return [number + 1, *named] if falls_through(block) else named


def reachable(program: Program) -> set[int]:
    count = len(program.blocks)
    waiting = [at for at, block in enumerate(program.blocks, 1) if block.verb in ("GENERATE", "")]
    for command in program.commands:
        waiting += [block_number(operand, program) for operand in destinations(command, program)]
    reached: set[int] = set()
    while waiting:
        number = waiting.pop()
        if number == ANYWHERE:
            return set(range(1, count + 1))
        if 1 <= number <= count and number not in reached:
            reached.add(number)
            waiting += successors(program, number)
    return reached
