"""The links for the commands that run a model, start it afresh, and show what it has done."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gpss.engine.core.cells import as_text
from gpss.engine.core.entity import Entity
from gpss.engine.core.faults import Fault, whole
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.definition_links import numbers_of
from gpss.engine.link.linker import Act, Linker, links
from gpss.engine.runs import exit_model
from gpss.language import Block, Call, Experiment, Program, Statement, commands

_SEEDS = 7  # the streams for which RMULT has an operand in GPSS World


@links(commands.Start)
def _start(command: commands.Start, linker: Linker) -> Act:
    count, snap, chains = map(linker.values.amount, (command.count, command.snap, command.chains))

    def act(x: Transaction) -> None:
        total = whole(count.number(x))
        interval = max(0, whole(snap.number(x))) if linker.rules.snap_reports else 0
        linker.runs.start(total, snap=interval, prints=not command.silent, chains=chains.holds(x))

    return act


@links(commands.Continue)
def _continue(_: commands.Continue, linker: Linker) -> Act:
    return lambda x: linker.runs.resume()


@links(commands.Step)
def _step(command: commands.Step, linker: Linker) -> Act:
    count = linker.values.amount(command.count)
    return lambda x: linker.runs.step(whole(count.number(x)))


@links(commands.Stop)
def _stop(command: commands.Stop, linker: Linker) -> Act:
    number, block = linker.values.amount(command.transaction), linker.values.exit(command.block)
    change = linker.runs.add_stop if command.state == "ON" else linker.runs.remove_stops
    return lambda x: change(whole(number.number(x)), block.block(x).number if block else 0)


@links(commands.Exit)
def _exit(_: commands.Exit, linker: Linker) -> Act:
    return exit_model


@links(commands.Conduct)
def _conduct(command: commands.Conduct, linker: Linker) -> Act:
    program = linker.entities.program
    call = command.call or Call(_only_experiment(program), (), command.span)
    experiment = linker.values.value(call)
    is_typed = command.span.source.name != program.source.name

    def act(x: Transaction) -> None:
        if linker.conducting:
            message, advice = "an experiment cannot CONDUCT another", "call a PROCEDURE instead"
            raise Fault(message, advice, code="experiment-misused")
        if is_typed:  # GPSS World has drawn the first arrivals by the time one can type
            linker.runs.prime_early(warns=False)
        linker.conducting = True
        try:
            experiment.value(x)
        finally:
            linker.conducting = False

    return act


def _only_experiment(program: Program) -> str:
    """The name of the experiment that a CONDUCT with no operand means."""
    procedures = program.procedures.values()
    names = [row.name for row in procedures if isinstance(row, Experiment) and not row.arguments]
    if len(names) != 1:
        message, advice = "CONDUCT must say which experiment", "write `CONDUCT Name(arguments)`"
        raise Fault(message, advice, code="experiment-misused")
    return names[0]


def _spared(
    selections: Sequence[commands.Selection], linker: Linker
) -> Callable[[Transaction], set[Entity]]:
    """What gives the entities that a RESET or a CLEAR leaves as they are."""
    lists = [
        (selection.first.attribute.numbered_as, numbers_of(selection.ranges[0], linker))
        for selection in selections
    ]
    return lambda x: {
        entity
        for kind, numbers in lists
        for entity in linker.entities.all(kind, Entity)
        if entity.number in numbers(x)
    }


@links(commands.Resetting)
def _reset(statement: commands.Resetting, linker: Linker) -> Act:
    spared = _spared(statement.spared, linker)
    return lambda x: linker.entities.reset(spared(x))


@links(commands.Clearing)
def _clear(statement: commands.Clearing, linker: Linker) -> Act:
    spared, keeps_data = _spared(statement.spared, linker), statement.data == "OFF"
    return lambda x: linker.runs.clear(keeps_data, spared(x), goes_on=isinstance(statement, Block))


@links(commands.Seeding)
def _seed(statement: commands.Seeding, linker: Linker) -> Act:
    """RMULT starts the streams again. In GPSS World an omitted seed is the next name's number."""
    machine = linker.machine
    seeds = [linker.values.optional(seed) for seed in statement.seeds]
    seeds += [None] * (_SEEDS - len(seeds))

    def act(x: Transaction) -> None:
        for number, seed in enumerate(seeds, 1):
            if seed:
                machine.random.restart(number, whole(seed.number(x)))
            elif number <= _SEEDS:
                machine.random.restart_omitted(number, whole(machine.next_name()))

    return act


@links(commands.Show)
def _show(command: commands.Show, linker: Linker) -> Act:
    value = linker.values.value(command.expression)
    return lambda x: linker.observer.journal(_as_shown(value.value(x)))


def _as_shown(value: object) -> str:
    """A value as SHOW prints it, which gives a fraction seven decimals."""
    is_fraction = isinstance(value, float) and not value.is_integer()
    return f"{value:.7f}" if is_fraction else as_text(value)


@links(commands.Report, commands.Print)
def _report(_: Statement, linker: Linker) -> Act:
    return lambda x: linker.observer.report(linker.rules.reports_chains)
