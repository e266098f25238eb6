"""The prompt on a terminal, with its history and its completion."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

import click
from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from gpss.cli.shell.input import LineReader
from gpss.cli.shell.topics import SHELL_VERBS
from gpss.cli.shell.views import SECTIONS
from gpss.cli.shell.window import Window
from gpss.language import commands, language

# The word that is being typed, and before it the class of an SNA, as in `QT$Li` or `QT(LI`.
_LAST_WORD = re.compile(r"(?:(?P<sna>[A-Za-z]+)[$(])?(?P<begun>&?\w*)$")


def typed_lines(window: Window) -> LineReader:
    """A reader of the lines that are typed, which hands on a pasted text line by line."""
    prompt: PromptSession[str] = PromptSession(
        history=_history(), completer=Words(window), complete_while_typing=False
    )
    pasted: list[str] = []

    def read_line(continues: bool) -> str | None:
        if not pasted:
            try:
                pasted.extend(prompt.prompt("  ... " if continues else "gpss> ").split("\n"))
            except EOFError:
                return None
        return pasted.pop(0)

    return read_line


def _history() -> History:
    """The lines typed in earlier shells, or none if their file cannot be used."""
    path = Path(click.get_app_dir("gpss")) / "history"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("a+b").close()
    except OSError:
        return InMemoryHistory()
    return FileHistory(path)


class Words(Completer):
    """Completes verbs at the start of a line, and after that names, SNAs and procedures."""

    def __init__(self, window: Window) -> None:
        self.window = window

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        line = document.current_line_before_cursor.upper()
        found = _LAST_WORD.search(line)
        assert found
        words = self._words(line[: found.start()].split(), found["sna"] or "")
        for word, meaning in sorted(words.items()):
            if word.startswith(found["begun"]):
                yield Completion(word, -len(found["begun"]), display_meta=meaning)

    def _words(self, before: list[str], sna: str) -> dict[str, str]:
        """The words that may follow those before, or a class of SNA, each with its meaning."""
        program = self.window.program
        table = language(program.family)
        numbered = (name for names in program.numbers.values() for name in names)
        names = dict.fromkeys((*program.names, *program.labels, *numbered), "")
        if row := table.attributes.get(sna):
            of_class = program.labels if row.kind == "block" else program.numbers.get(row.kind, {})
            # World's names have no class until they are used, so any of them may be meant.
            return dict.fromkeys(of_class, "") or names
        verbs = {name: verb.help for name, verb in table.verbs.items()}
        verbs |= {name: verb.help for name, verb in SHELL_VERBS.items()}
        if not before and not sna:
            return verbs
        if before == ["VIEW"]:
            return names | dict.fromkeys(SECTIONS, "")
        if before == ["TRACE"]:
            return {"ON": "", "OFF": ""}
        if before == [commands.Stop.verb]:
            return dict.fromkeys(("LINE", "TIME", "WHEN", "OFF"), "")
        routines = {name: each.help for name, each in table.procedures.items()}
        if before == ["HELP"]:
            return {name: each.help for name, each in table.attributes.items()} | routines | verbs
        snas = {
            name if each.is_atomic else f"{name}$": each.help
            for name, each in table.attributes.items()
        }
        words = names | dict.fromkeys(program.ampervariables, "") | snas | routines
        is_after_label = len(before) == 1 and before[0] not in verbs
        return verbs if is_after_label else words
