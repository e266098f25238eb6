"""From a file or a string to a checked model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from gpss.check import ParsedModel, read_model, with_dialect_hint
from gpss.language import DIALECTS, Command, Experiment, Program
from gpss.language.commands import Continue, Output, Report, Show
from gpss.silencing import Silencer
from gpss.source import (
    Diagnostic,
    Folder,
    GpssError,
    Limits,
    Source,
    encoding_named,
    read_source,
)

FilePath: TypeAlias = str | PathLike[str]


class Model:
    """A checked model, made by `load` or `parse`. It can be run any number of times."""

    def __init__(
        self,
        parsed: ParsedModel,
        unfinished: bool = False,
        commands: Iterable[str] = (),
        ignore: Iterable[str] = (),
    ) -> None:
        """`unfinished` says that more commands may follow, and define what is missing."""
        self._parsed = parsed
        self._unfinished = unfinished
        self._commands = tuple(commands)
        self._silencer = Silencer(parsed.empty.source, ignore)
        try:
            self._program = self._checked({})
        except GpssError as error:
            raise with_dialect_hint(error, parsed) from None

    def _checked(self, settings: Mapping[str, float | str]) -> Program:
        """The program with those settings, and without the warnings that are silenced."""
        silencer = self._silencer
        program = self._parsed.program(
            settings, unfinished=self._unfinished, silences=silencer.silences
        )
        unknown = silencer.heard(silencer.unknown_codes())
        return program._replace(warnings=(*program.warnings, *unknown))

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
    encoding: str | None = None,
    allow_protected: bool = False,
    ignore: Iterable[str] = (),
    unfinished: bool = False,
    data: Mapping[str, object] | None = None,
    fresh: bool = False,
) -> Model:
    """Read and check a model file. `commands` are carried out after the file's own."""
    path, limits = Path(path), limits or Limits()
    encoding = encoding and encoding_named(encoding)
    folder = Folder(
        path.parent,
        _folders(allow),
        model=path,
        encoding=encoding,
        allow_protected=allow_protected,
        supplied=_as_files(data),
        fresh=fresh,
    )
    source = read_source(path, limits.file_size, encoding)
    return _model(source, dialect, commands, folder, limits, ignore, unfinished)


def parse(
    text: str,
    *,
    dialect: str | None = None,
    commands: Iterable[str] = (),
    folder: FilePath = ".",
    limits: Limits | None = None,
    name: str = "model",
    allow: FilePath | Iterable[FilePath] = (),
    encoding: str | None = None,
    allow_protected: bool = False,
    ignore: Iterable[str] = (),
    unfinished: bool = False,
    data: Mapping[str, object] | None = None,
    fresh: bool = False,
) -> Model:
    """Check a model's text. The files that it names must be in the folder, or below."""
    source = Source(name, text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))
    encoding = encoding and encoding_named(encoding)
    home = Folder(
        Path(folder),
        _folders(allow),
        encoding=encoding,
        allow_protected=allow_protected,
        supplied=_as_files(data),
        fresh=fresh,
    )
    return _model(source, dialect, commands, home, limits or Limits(), ignore, unfinished)


def _folders(allow: FilePath | Iterable[FilePath]) -> list[Path]:
    """The folders that `allow` names, whether it is one path or several."""
    return [Path(allow)] if isinstance(allow, str | PathLike) else list(map(Path, allow))


def _as_files(data: Mapping[str, object] | None) -> dict[str, str]:
    """The text of a data file for each list or frame."""
    if not data:
        return {}
    from gpss.datafiles.typed_cells import as_files

    return as_files(data)


def _model(
    source: Source,
    dialect: str | None,
    commands: Iterable[str],
    folder: Folder,
    limits: Limits,
    ignore: Iterable[str],
    unfinished: bool,
) -> Model:
    """Read and check a source, for `load` and `parse` alike."""
    if dialect is not None and dialect.lower() not in DIALECTS:
        raise ValueError(f"the dialect must be one of {', '.join(DIALECTS)}, not {dialect!r}")
    typed = one_or_many(commands)
    limits = Limits(*map(int, limits))
    parsed = read_model(source, dialect and dialect.lower(), typed, folder, limits)
    return Model(parsed, unfinished, typed, one_or_many(ignore))


def one_or_many(texts: Iterable[str]) -> list[str]:
    """The strings as a list. One string on its own is not taken for a list of its letters."""
    return [texts] if isinstance(texts, str) else list(texts)


def as_model(model: Model | FilePath, data: Mapping[str, object] | None = None) -> Model:
    """The model itself, or that of the file at a path. `data` takes the place of some files."""
    if not isinstance(model, Model):
        return load(model, data=data)
    if not data:
        return model
    empty = model._parsed.empty
    folder = copy(empty.folder)
    added = Folder(folder.home, folder.roots, supplied=_as_files(data)).supplied
    folder.supplied = folder.supplied | added
    changed = copy(model)
    changed._parsed = model._parsed._replace(empty=empty._replace(folder=folder))
    changed._program = changed._checked({})
    return changed


def plain_settings(settings: Mapping[str, object] | None) -> dict[str, float | str]:
    """The settings with Python's own numbers and strings in place of NumPy's."""
    return {name: _plain_setting(name, value) for name, value in (settings or {}).items()}


def _plain_setting(name: str, value: object) -> float | str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real) or hasattr(value, "__float__"):
        return float(value)
    raise ValueError(f"{name} can be set to a number or a string, but not to {value!r}")


def program_of(model: Model, settings: Mapping[str, float | str] | None = None) -> Program:
    """What the engine runs: the model, checked again if settings change its constants."""
    return model._checked(settings) if settings else model._program


def settable_names(model: Model) -> list[str]:
    """The names that `set` and `vary` accept."""
    return model._parsed.settable_names()


def commands_of(model: Model) -> tuple[str, ...]:
    """The statements that were given beside the model's text, as with `-c`."""
    return model._commands


def silencer_of(model: Model) -> Silencer:
    """The silencer for the warnings that the model's comments and `ignore` name."""
    return model._silencer


def starts_itself(program: Program) -> bool:
    """Whether any of the program's own commands moves transactions."""
    running = (row for row in program.commands if isinstance(row, Command) and row.runs)
    return any(not isinstance(row, Continue) for row in running)


def missing_start(
    program: Program, subcommand: str = "run", until: float | None = None
) -> Diagnostic | None:
    """An error if running the program would do nothing, and a warning if no block would run.

    A run to the time `until` needs no START.
    """
    prints = any(isinstance(command, Show | Report | Output) for command in program.commands)
    if starts_itself(program) or (prints and not program.blocks):
        return None
    name = program.source.name
    if not program.blocks and not program.procedures:
        advice = "`gpss examples` lists models to start from"
        return Diagnostic(f"`{name}` has no blocks", help=advice, code="no-blocks")
    if until is not None and program.blocks:
        return None
    experiments = [row for row in program.procedures.values() if isinstance(row, Experiment)]
    command = "START 1"
    if experiments and experiments[0].label:
        command = f"CONDUCT {experiments[0].label.span.text}()"
    path = f'"{name}"' if " " in name else name
    return Diagnostic(
        f"`{name}` has no START, so no transaction moves",
        help=f'add one to the file, or give it here: gpss {subcommand} {path} -c "{command}"',
        severity="warning" if prints else "error",
        code="no-start",
    )
