"""The left half of the page: the editor, its problems, and help for the line of the cursor."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from nicegui import ui

from gpss.results.live import Stop
from gpss.studio.messages import Frame, Problem
from gpss.studio.panes.widgets import Editor, Problems, box, button
from gpss.studio.reviewing import Help, Review, help_for
from gpss.studio.workspace import Workspace

_HINT = "Put the cursor on a line for help with it. Click a line's number to stop there."


def active_block(frame: Frame) -> int:
    """The block to point at: that of a stop, or the one that the active transaction is in."""
    status = frame.status
    if status is None or status.reason in ("seconds", "finished", "exited", "ready"):
        return 0
    is_before_block = status.reason == "stop" and not (status.stop and status.stop.condition)
    number = status.next_block if is_before_block else status.block
    return number if number <= len(frame.blocks) else 0


class TextPane:
    """The editor sends each change whole, and is sent only what is drawn over its text."""

    def __init__(self, workspace: Workspace, point_at: Callable[[int], None]) -> None:
        """`point_at` is told of the cursor's line."""
        self.workspace, self.editing = workspace, workspace.editing
        self.point_at = point_at
        self.edition: int | None = None  # of the text in the browser
        self.revision = 0  # how often that has been edited
        self.marked: tuple[object, ...] = ()
        self.help: Help | None = None
        self.editor = Editor().classes("editor")
        self.editor.on("edit", lambda event: self._take_edit(**event.args))
        self.editor.on("cursor", lambda event: self._follow_cursor(**event.args))
        self.editor.on("stop", lambda event: self._toggle_stop(event.args))
        with box("below-editor"):
            self.problems = Problems(self.go_to).classes("text-problems")
            with box("help") as self.help_box:
                ui.label(_HINT).classes("muted")
        with ui.dialog() as self.example_dialog, box("dialog"):
            self.example = ui.label().classes("plain-text")
            with box("buttons"):
                button("Close", lambda: self._show_example(""))

    def _take_edit(self, edition: int, revision: int, text: str, stops: list[int]) -> None:
        """Take the browser's text, unless it belongs to a document that has been replaced."""
        if edition == self.editing.edition:
            self.revision = revision
            self.workspace.type(text, stops)

    def _toggle_stop(self, line: int) -> None:
        stop, outline = Stop(line=line), self.editing.review.outline
        if stop in self.workspace.chosen.stops:
            self.workspace.remove_stop(stop)
        elif outline and self.editing.is_reviewed and line not in outline.block_lines:
            ui.notify("A run can stop only at a line that has a block.")
        else:
            self.workspace.add_stop(stop)

    def _follow_cursor(self, line: int, text: str) -> None:
        """Point at the block of the cursor's line, and show the help for its verb."""
        self.point_at(line)
        found = help_for(text, self.editing.outline.dialect)
        if found == self.help:
            return
        self.help = found
        with self.help_box.clear():
            if found is None:
                ui.label(_HINT).classes("muted")
                return
            with box("help-title"):
                ui.label(found.form).classes("form")
                ui.label(found.purpose)
                if found.example:
                    button("Example", lambda: self._show_example(found.example)).classes("link")
            with box("operands"):
                for letter, meaning in found.operands:
                    with box("operand"):
                        ui.label(letter).classes("form")
                        ui.label(meaning)

    def _show_example(self, text: str) -> None:
        """Open the dialog with the example. No text closes it."""
        self.example.text = text or self.example.text
        self.example_dialog.value = bool(text)

    def go_to(self, problem: dict[str, Any]) -> None:
        """Put the cursor where the problem lies."""
        self.editor.run_method("reveal", problem["line"], problem["start"])

    def refresh(self) -> None:
        """Send the editor any new document, and the marks, stops and counts that it draws."""
        editing, editor = self.editing, self.editor
        if self.edition != editing.edition:
            self.edition, self.revision = editing.edition, 0
            editor.said.clear()
            editor.run_method("load", editing.edition, editing.document.text)
            self._follow_cursor(0, "")
        is_current = not self.workspace.is_outdated
        frame = self.workspace.steering.frame if is_current else Frame(0)
        if editing.is_reviewed:
            self._mark(editing.review, [each for each in frame.faults if each.line])
        stops = [{"line": stop.line} for stop in self.workspace.chosen.stops if stop.line]
        editor.say("showStops", self.revision, stops)
        editor.say("showCounts", self.revision, list(_counts(frame)))
        block = active_block(frame)
        line = frame.blocks[block - 1].line if block else 0
        editor.say("showActive", self.revision, [{"line": line}])
        editor.say("reveal", line if self.workspace.is_followed else 0, None)

    def _mark(self, review: Review, faults: list[Problem]) -> None:
        """Send the colours and the underlines, if they are not those that were sent last."""
        marked = (self.edition, self.revision, review, faults)
        if marked != self.marked:
            self.marked = marked
            marks = [colour._asdict() for colour in review.colours]
            marks += [problem._asdict() for problem in (*review.problems, *faults)]
            self.editor.run_method("showMarks", self.revision, marks)
            self.problems.show(review.problems)


def _counts(frame: Frame) -> Iterator[dict[str, object]]:
    """Beside each line, how many transactions are in its block. A macro's line has several."""
    held: dict[int, int] = {}
    waiting = set()
    for block in frame.blocks:
        if block.current:
            held[block.line] = held.get(block.line, 0) + block.current
            if block.state == "waiting":
                waiting.add(block.line)
    for line, count in held.items():
        text = str(count) if count < 1000 else f"{count // 1000}k"
        yield {"line": line, "text": text, "kind": "waiting" if line in waiting else "inside"}
