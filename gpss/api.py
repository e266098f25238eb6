"""Loading and running models from Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from gpss.check import DIALECTS, ParsedModel, Program, formula, read_model, with_dialect_hint
from gpss.datafiles import read_uniforms
from gpss.engine import Observer, Simulation
from gpss.randomness import RandomSource, ReplaySource
from gpss.reports import standard_report
from gpss.results import (
    BlockRow,
    ChainRow,
    Datum,
    FacilityRow,
    QueueRow,
    Snapshot,
    StorageRow,
    TableRow,
    capture,
    plain,
)
from gpss.results.backlog import overload_warnings
from gpss.source import Diagnostic, Folder, GpssError, Limits, Source, read_source

FilePath: TypeAlias = str | PathLike[str]
_RUNNING = ("START", "CONDUCT", "STEP")
_TELLING = ("SHOW", "REPORT", "PUTPIC", "PUTSTRING")


class Model:
    """A checked model, made by `load` or `parse`. It can be run any number of times."""

    def __init__(self, parsed: ParsedModel, unfinished: bool = False) -> None:
        self._parsed = parsed
        try:
            self._program = parsed.program(unfinished=unfinished)
        except GpssError as error:
            raise with_dialect_hint(error, parsed) from None

    @property
    def name(self) -> str:
        return self._program.source.name

    @property
    def dialect(self) -> str:
        return self._program.dialect

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self._program.warnings

    def __repr__(self) -> str:
        return f"<Model {self.name!r}, dialect {self.dialect!r}>"


def load(
    path: FilePath,
    *,
    dialect: str | None = None,
    commands: Iterable[str] = (),
    allow: FilePath | Iterable[FilePath] = (),
    limits: Limits | None = None,
) -> Model:
    """Read and check a model file. `commands` are carried out after the file's own."""
    folders = [allow] if isinstance(allow, str | PathLike) else allow
    return Model(parsed_model_of(Path(path), dialect, commands, folders, limits or Limits()))


def parse(
    text: str,
    *,
    dialect: str | None = None,
    commands: Iterable[str] = (),
    folder: FilePath = ".",
    limits: Limits | None = None,
) -> Model:
    """Check a model's text. The files that it names must be in the folder, or below."""
    source = Source("model", text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))
    return Model(_read(source, dialect, commands, Folder(Path(folder)), limits or Limits()))


def parsed_model_of(
    path: Path,
    dialect: str | None,
    commands: Iterable[str],
    allow: Iterable[FilePath],
    limits: Limits,
) -> ParsedModel:
    source = read_source(path, limits.file_size)
    return _read(source, dialect, commands, Folder(path.parent, map(Path, allow)), limits)


def _read(
    source: Source, dialect: str | None, commands: Iterable[str], folder: Folder, limits: Limits
) -> ParsedModel:
    if dialect is not None and dialect not in DIALECTS:
        raise ValueError(f"the dialect must be one of {', '.join(DIALECTS)}, not {dialect!r}")
    return read_model(
        source, dialect, [commands] if isinstance(commands, str) else commands, folder, limits
    )


def program_of(model: Model, settings: Mapping[str, float | str] | None = None) -> Program:
    return model._parsed.program(settings) if settings else model._program


def missing_start(program: Program, subcommand: str = "run") -> Diagnostic | None:
    """An error if running the program would do nothing, and a warning if no block would run."""
    verbs = {command.verb for command in program.commands}
    tells = not verbs.isdisjoint(_TELLING)
    if not verbs.isdisjoint(_RUNNING) or (tells and not program.blocks):
        return None
    name = program.source.name
    if not program.blocks and not program.procedures:
        return Diagnostic(
            f"`{name}` has no blocks", help="`gpss examples` lists models to start from"
        )
    experiments = [row for row in program.procedures.values() if row.verb == "EXPERIMENT"]
    command = (
        f"CONDUCT {experiments[0].label.span.text}()"
        if experiments and experiments[0].label
        else "START 1"
    )
    path = f'"{name}"' if " " in name else name
    return Diagnostic(
        f"`{name}` has no START, so no transaction moves",
        help=f'add one to the file, or give it here: gpss {subcommand} {path} -c "{command}"',
        severity="warning" if tells else "error",
    )


def random_source(
    seed: int | None, replay: FilePath | None, limits: Limits
) -> RandomSource | int | None:
    if seed is not None and seed < 0:
        raise ValueError("the seed cannot be negative")
    if replay is None:
        return seed
    if seed is not None:
        raise ValueError("a seed has no effect on replayed numbers; give one or the other")
    return ReplaySource(list(read_uniforms(Path(replay), limits.file_size)), str(replay))


class Recorder(Observer):
    def __init__(self) -> None:
        self.simulation: Simulation | None = None
        self.snapshots: list[Snapshot] = []
        self.outputs: list[str] = []
        self.entries: list[str] = []
        self.warnings: list[Diagnostic] = []

    def report(self, chains: bool) -> None:
        assert self.simulation
        self.snapshots.append(capture(self.simulation, chains))

    def output(self, text: str) -> None:
        self.outputs.append(text)

    def journal(self, text: str) -> None:
        self.entries.append(text)

    def warn(self, warning: Diagnostic) -> None:
        self.warnings.append(warning)


class Results:
    """The state in which a run ended, and what it printed. Entities go by upper-case names."""

    def __init__(self, simulation: Simulation, recorder: Recorder) -> None:
        self._simulation = simulation
        self._recorder = recorder

    @cached_property
    def _final(self) -> Snapshot:
        return capture(self._simulation, chains=False)

    def value(self, expression: str) -> Datum:
        """The value of a GPSS expression, such as `QT$LINE`; None if it is UNSPECIFIED."""
        return plain(self._simulation.gauge(formula(self._simulation.program, expression))())

    @property
    def clock(self) -> float:
        return self._simulation.clock

    @property
    def report(self) -> str:
        """The standard reports that the model asked for or, if none, that of its final state."""
        chains = self._simulation.reports_chains
        return "".join(
            map(standard_report, self._recorder.snapshots or [capture(self._simulation, chains)])
        )

    @property
    def output(self) -> str:
        """What PUTPIC and PUTSTRING wrote to the terminal."""
        return "".join(self._recorder.outputs)

    @property
    def journal(self) -> tuple[str, ...]:
        """What SHOW, ANOVA, STEP and STOP said."""
        return tuple(self._recorder.entries)

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(self._recorder.warnings)

    @property
    def blocks(self) -> tuple[BlockRow, ...]:
        return self._final.blocks

    @property
    def facilities(self) -> dict[str, FacilityRow]:
        return {row.name: row for row in self._final.facilities}

    @property
    def storages(self) -> dict[str, StorageRow]:
        return {row.name: row for row in self._final.storages}

    @property
    def queues(self) -> dict[str, QueueRow]:
        return {row.name: row for row in self._final.queues}

    @property
    def tables(self) -> dict[str, TableRow]:
        return {row.name: row for row in self._final.tables}

    @property
    def user_chains(self) -> dict[str, ChainRow]:
        return {row.name: row for row in self._final.user_chains}

    @property
    def savevalues(self) -> dict[str, Datum]:
        """Where savevalues of several types share a name, the others are keyed as `XH$NAME`."""
        values: dict[str, Datum] = {}
        for row in self._final.savevalues:
            values[f"{row.sna}${row.name}" if row.name in values else row.name] = row.value
        return values


def run(
    model: Model | FilePath,
    *,
    set: Mapping[str, float | str] | None = None,
    seed: int | None = None,
    replay: FilePath | None = None,
) -> Results:
    """Carry out a model's commands. Any fault is raised as a `GpssError`."""
    program = program_of(model if isinstance(model, Model) else load(model), set)
    recorder = Recorder()
    if notice := missing_start(program):
        if notice.severity == "error":
            raise GpssError(notice)
        recorder.warn(notice)
    simulation = Simulation(program, recorder, random_source(seed, replay, program.limits))
    recorder.simulation = simulation
    simulation.run()
    recorder.warnings += overload_warnings(simulation)
    return Results(simulation, recorder)
