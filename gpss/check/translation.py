"""From a source to a program: the dialect, the front end, the checker and the advice."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from gpss.check.checking import Checker
from gpss.check.lints import lint
from gpss.check.settings import Settings, apply_settings, settable_names
from gpss.language import DIALECT_NAMES, Expr, Program, commands, language
from gpss.source import AccessError, Diagnostic, Folder, GpssError, Limits, Source, Span
from gpss.source.limits import ERRORS_SHOWN, INCLUDE_DEPTH
from gpss.source.stack import deep_recursion
from gpss.syntax import READERS, Reader, detect_dialect
from gpss.syntax.parse_tree import Statement
from gpss.syntax.reader import declared_points

_PROBES = 100  # lines that are added to typed text, to see whether it swallows any
# How each control statement changes the number of loops and IFs that are open.
_NESTING = {
    **dict.fromkeys((commands.Do.verb, commands.If.verb), 1),
    **dict.fromkeys((commands.EndDo.verb, commands.EndIf.verb), -1),
}


class ParsedModel(NamedTuple):
    """A model as it was read, from which a program is made for each choice of settings."""

    empty: Program
    """A program with the model's source, dialect, folder and limits, and no statements yet."""
    written: tuple[Statement, ...]
    typed: tuple[Statement, ...]
    """The commands that were given beside the text, as with `-c`."""
    diagnostics: tuple[Diagnostic, ...]
    complete: bool = True
    """False if reading stopped at an error, so that what is missing proves nothing."""

    def settable_names(self) -> list[str]:
        """The names that `--set` and `--vary` accept, in upper case."""
        return settable_names((*self.written, *self.typed))

    def program(
        self,
        settings: Settings | None = None,
        *,
        unfinished: bool = False,
        silences: Callable[[Diagnostic], bool] | None = None,
    ) -> Program:
        """Check the model with those settings.

        `unfinished` says that more commands may follow, and define what is missing. The warnings
        that `silences` picks are dropped, and do not count towards the most that are shown.
        """
        found = list(self.diagnostics)
        if not self.complete:
            _settled(found, silences)  # which raises the errors
        statements = [*self.written, *self.typed]
        if not _has_errors(found):
            statements = apply_settings(statements, settings or {})
        checker = _checker(self.empty)
        with deep_recursion():
            program = checker.check(
                statements[: len(self.written)], statements[len(self.written) :]
            )
            found += checker.diagnostics
            slips = lint(program, checker.unreadable, _has_errors(found), unfinished)
        # GPSS World refuses `5+-2` without brackets, but advice to add them would hide the slip.
        doubted = {slip.span for slip in slips if slip.code == "spread-as-sum"}
        found = [row for row in found if row.code != "world-refuses" or row.span not in doubted]
        return program._replace(warnings=_settled(found + slips, silences))


def read_model(
    source: Source,
    dialect: str | None,
    typed_commands: Iterable[str],
    folder: Folder,
    limits: Limits,
) -> ParsedModel:
    """Read a model and the commands typed after it. With no dialect, the text decides."""
    empty = Program(source, dialect or detect_dialect(source), folder, limits, extend)
    own = _read(empty, source)
    typed: list[Statement] = []
    for command in typed_commands:
        more = _read(empty, typed_source("-c", command))
        typed += more.statements
        own.diagnostics += more.diagnostics
    return ParsedModel(
        empty, tuple(own.statements), tuple(typed), tuple(own.diagnostics), not own.abandoned
    )


def with_dialect_hint(error: GpssError, parsed: ParsedModel) -> GpssError:
    """The error, with a note if another dialect finds no fault in the model."""
    empty = parsed.empty
    first = next((row for row in error.diagnostics if row.severity == "error"), None)
    if first is None or first.file != empty.source.name:
        return error
    others = (name for name in ("h", "world") if name != empty.dialect)
    other = next((name for name in others if _accepts(name, empty, first.line)), None)
    if other is None:
        return error
    note = (
        f"the model was read as {DIALECT_NAMES[empty.dialect]}; "
        f"as {DIALECT_NAMES[other]} (`--dialect {other}`) it has no such error"
    )
    noted = first._replace(notes=(*first.notes, note))
    return GpssError(*(noted if row is first else row for row in error.diagnostics))


def _accepts(dialect: str, empty: Program, line: int | None) -> bool:
    """Whether the dialect has no error anywhere, and no doubt about that line."""
    try:
        parsed = read_model(empty.source, dialect, (), empty.folder, empty.limits)
        if _has_errors(parsed.diagnostics):
            return False
        return all(warning.line != line for warning in parsed.program().warnings)
    except GpssError:
        return False


def typed_source(name: str, text: str) -> Source:
    """The source of statements that come from no file."""
    return Source(name, text.replace("\r\n", "\n"))


def extend(program: Program, source: Source) -> Program:
    """The program with the source's names and procedures, and with only its commands."""
    reader = _read(program, source)
    checker = _checker(program)
    with deep_recursion():
        extended = checker.check((), reader.statements)
    return extended._replace(warnings=_settled(reader.diagnostics + checker.diagnostics))


def formula(program: Program, text: str) -> Expr:
    """An expression given on its own, in which nothing is truncated."""
    from gpss.check.measure_checks import check_measure  # which a plain run does not need

    source = typed_source("expression", text)
    if len(source.lines) != 1 or not text.strip():
        raise GpssError(
            Diagnostic("an expression must be one line, and not empty", code="bad-syntax")
        )
    reader = READERS[program.dialect](language(program.family), _Includes(program), size_limit=0)
    with deep_recursion():
        return check_measure(program, reader.read_expression(source))


def is_unfinished(text: str, program: Program) -> bool:
    """Whether typed lines need more, as a procedure, a function, a picture or a loop may.

    The dialect's own reader decides: an unfinished statement swallows the lines after it.
    """
    reader = READERS[program.dialect](
        language(program.family), lambda name, _span: Source(name, ""), program.limits.file_size
    )
    try:
        with deep_recursion():
            read = reader.read(typed_source("", text + f"\n {commands.Reset.verb}" * _PROBES))
    except GpssError:
        return False  # past a limit, which carrying it out will report
    typed = [statement for statement in read if statement.span.line <= text.count("\n") + 1]
    if not typed or typed[-1].verb == commands.End.verb:
        return False
    last = typed[-1]
    points = declared_points(last) if last.verb == commands.Function.verb else None
    return (
        len(read) - len(typed) < _PROBES
        or (points is not None and len(last.items) < points)
        or sum(_NESTING.get(statement.verb, 0) for statement in typed) > 0
    )


def _checker(program: Program) -> Checker:
    """The checker for the program's dialect. A run imports only the one that it needs."""
    if program.family == "world":
        from gpss.check.world.world_checker import WorldChecker

        return WorldChecker(program)
    from gpss.check.h.h_checker import HChecker

    return HChecker(program)


class _Includes:
    """Gives a reader the source of each INCLUDE, from inside the model's folder."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.chains: dict[Source, tuple[Path, ...]] = {}  # the files that led to each source
        self.texts: dict[Path, str] = {}

    def __call__(self, name: str, span: Span) -> Source:
        """The source that the INCLUDE at `span` names, from beside its own file or the model."""
        folder, chain = self.program.folder, self.chains.get(span.source, ())
        try:
            path = folder.locate(name, chain[-1].parent if chain else None)
            if chain and not path.exists():
                path = folder.locate(name)
            if path in chain or len(chain) >= INCLUDE_DEPTH:
                raise _endless(name, path in chain)
            if path not in self.texts:
                self.texts[path] = folder.read_included(
                    path, self.program.limits.file_size, name
                ).text
        except AccessError as error:
            raise GpssError(error.diagnostic(span)) from error
        shown = path.relative_to(folder.home) if path.is_relative_to(folder.home) else path
        source = Source(str(Path(self.program.source.name).parent / shown), self.texts[path])
        self.chains[source] = (*chain, path)
        return source


def _endless(name: str, is_circular: bool) -> AccessError:
    """The error for INCLUDEs that lead round in a circle, or too deep."""
    if is_circular:
        return AccessError(
            f"`{name}` includes itself", "take out the INCLUDE that leads back", code="include-loop"
        )
    message = f"INCLUDEs are nested more than {INCLUDE_DEPTH} deep"
    return AccessError(message, f"include `{name}` from the model's own file", code="include-loop")


def _read(program: Program, source: Source) -> Reader:
    """A reader that has read the source, and so holds its statements and its faults."""
    vocabulary = language(program.family)
    reader = READERS[program.dialect](vocabulary, _Includes(program), program.limits.file_size)
    reader.read(source)
    return reader


def _has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


def _settled(
    diagnostics: Sequence[Diagnostic], silences: Callable[[Diagnostic], bool] | None = None
) -> tuple[Diagnostic, ...]:
    """The warnings, in the order of the text; if there are errors, they are raised."""
    if silences:
        diagnostics = [row for row in diagnostics if row.severity == "error" or not silences(row)]
    names = dict.fromkeys(row.file for row in diagnostics)
    files = {name: rank for rank, name in enumerate(names)}
    ordered = sorted(dict.fromkeys(diagnostics), key=lambda row: (files[row.file], row.line or 0))
    if failed := _has_errors(ordered):
        ordered.sort(key=lambda row: row.severity != "error")
    if len(ordered) > ERRORS_SHOWN:
        more = Diagnostic(
            f"only the first {ERRORS_SHOWN} are shown", severity="note", code="too-many-messages"
        )
        ordered[ERRORS_SHOWN:] = [more]
    if failed:
        raise GpssError(*ordered)
    return tuple(ordered)
