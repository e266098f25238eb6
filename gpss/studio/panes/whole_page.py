"""The page as a whole: where its panes lie, and what passes between them."""

from __future__ import annotations

from pathlib import Path
from typing import Protocol

from nicegui import ui

from gpss.source import printable
from gpss.studio.messages import Download, Problem
from gpss.studio.panes.experiment_tab import ExperimentTab
from gpss.studio.panes.file_bar import FileBar
from gpss.studio.panes.plots_tab import PlotsTab
from gpss.studio.panes.run_bar import RunBar
from gpss.studio.panes.run_tabs import (
    BlocksTab,
    CommandBox,
    EntitiesTab,
    ReportTab,
    TransactionsTab,
)
from gpss.studio.panes.text_pane import TextPane
from gpss.studio.panes.widgets import Problems, box, button, main_button
from gpss.studio.workspace import Workspace

_STYLE = Path(__file__).with_name("studio.css")
_TABS = ("Blocks", "Plots", "Entities", "Transactions", "Report", "Experiment")
_OUTDATED = Problem("finding", "The text has changed since this run began. Run begins a new one.")


class _Pane(Protocol):
    """A part of the page."""

    def refresh(self) -> None: ...


class WholePage:
    """The text on the left, and the run on the right. Of the tabs, only the open one is kept up."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.client = ui.context.client
        self.is_ready = False  # the browser has made the editor
        self.is_drawing = False  # the browser has yet to draw the last frame of a run
        self.is_behind = False  # and there has been news since
        self.title = ""
        self.panes: dict[str, _Pane] = {}
        self.bodies: dict[str, ui.element] = {}
        ui.add_css(_STYLE)
        ui.colors(primary="#2f74c9")
        with box("studio") as self.root:
            with box("toolbar"):
                with box("toolbar-part"):
                    self.files = FileBar(workspace, self.complain)
                with box("toolbar-part"):
                    self.run_bar = RunBar(workspace)
            with ui.splitter(value=46, limits=(20, 80)).classes("halves") as halves:
                with halves.before, box("half"):
                    self._build_left()
                with halves.after, box("half"):
                    self._build_right()
        self.text.editor.on("ready", self._begin)
        self.text.editor.on("drawn", self._catch_up)
        self.text.editor.on("shortcut", lambda event: self._take_shortcut(event.args))

    def _build_left(self) -> None:
        with box("notice") as self.file_notice:
            ui.label("Another program has changed this file.")
            button("Take its text", self.files.ask_to_revert)
            button("Keep mine", self.files.save)
        self.file_notice.visible = False
        self.text = TextPane(self.workspace, self._point_at)

    def _build_right(self) -> None:
        workspace = self.workspace
        with ui.tabs().props("dense no-caps align=left").classes("tabs") as self.tabs:
            self.tab_heads = {name: ui.tab(name) for name in _TABS}
        self.notices = Problems(self.text.go_to).classes("notices")
        self.bodies = {name: box(f"tab-body {name.lower()}-tab") for name in _TABS}
        with self.bodies["Blocks"]:
            self.panes["Blocks"] = self.blocks = BlocksTab(workspace, self._pick_block)
        with self.bodies["Plots"]:
            self.panes["Plots"] = PlotsTab(workspace)
        with self.bodies["Entities"]:
            self.panes["Entities"] = EntitiesTab(workspace, self._plot)
        with self.bodies["Transactions"]:
            self.panes["Transactions"] = TransactionsTab(workspace)
        with self.bodies["Report"]:
            self.panes["Report"] = ReportTab(workspace, self.text.go_to)
        with self.bodies["Experiment"]:
            self.panes["Experiment"] = ExperimentTab(workspace, self.text.go_to)
        with box("command-box"):
            self.command_box = CommandBox(workspace)
        self.tabs.on_value_change(self._open_tab)
        self.tabs.value = workspace.tab or _TABS[0]

    def _begin(self) -> None:
        """Take over the workspace once the editor is ready, and offer models if none is open."""
        self.is_ready = True
        self.workspace.show_in(self)
        self.refresh()
        document = self.workspace.editing.document
        if not (document.text or document.has_file or self.workspace.shelf.named_at_start):
            self.files.offer_models()

    # Between the panes

    def _open_tab(self) -> None:
        self.workspace.tab = str(self.tabs.value)
        for name, body in self.bodies.items():
            body.visible = name == self.workspace.tab
        self.refresh()

    def _point_at(self, line: int) -> None:
        self.blocks.cursor_line = line
        if self.workspace.tab == "Blocks":
            self.blocks.refresh()

    def _pick_block(self, block: int, line: int, is_held: bool) -> None:
        """A click on a block goes to its line, and one on those that it holds lists them."""
        if is_held:
            self.workspace.choose(block=block)
            self.tabs.value = "Transactions"
        elif line and not self.workspace.is_outdated:
            self.text.go_to({"line": line, "start": 0})

    def _plot(self, expression: str) -> None:
        self.workspace.watch(expression)
        self.tabs.value = "Plots"

    async def _take_shortcut(self, name: str) -> None:
        if name == "save":
            self.files.save()
        elif name == "step":
            await self.run_bar.step()
        else:
            await self.workspace.run_or_pause()

    # For the workspace

    def _is_live(self) -> bool:
        return self.is_ready and not self.root.is_deleted

    def _catch_up(self) -> None:
        """The browser has drawn a frame, so send it the latest if it has missed any."""
        self.is_drawing = False
        if self.is_behind:
            self.refresh()

    def refresh(self) -> None:
        """Bring the panes up to date.

        While a run is going, frames are skipped so as not to pile up before a slow browser.
        """
        workspace = self.workspace
        is_going = workspace.steering.frame.is_going and not workspace.steering.frame.wants_input
        self.is_behind = is_going and self.is_drawing
        if self.is_behind or not self._is_live():
            return
        with self.root:
            for pane in (self.files, self.run_bar, self.text, self.command_box):
                pane.refresh()
            self.panes[workspace.tab].refresh()
            self.file_notice.visible = workspace.editing.is_changed_elsewhere
            frame = workspace.steering.frame
            self.notices.show([_OUTDATED] if workspace.is_outdated else frame.faults)
            warnings = sum(each.severity != "finding" for each in frame.findings)
            self.tab_heads["Report"].label = f"Report ({warnings})" if warnings else "Report"
            if (title := f"{self.files.name.text} · gpss studio") != self.title:
                self.title = title
                ui.page_title(title)
        self.is_drawing = is_going
        if is_going:
            self.text.editor.run_method("tellWhenDrawn")

    def complain(self, problem: Problem) -> None:
        """Say for a moment why something cannot be done, and go to its line."""
        if self._is_live():
            message = f"Line {problem.line}: {problem.message}" if problem.line else problem.message
            with self.root:
                ui.notify(_plain(message), caption=_plain(problem.advice), multi_line=True)
            if problem.line:
                self.text.go_to(problem._asdict())

    def download(self, download: Download) -> None:
        if self._is_live():
            with self.root:
                ui.download.content(download.content, download.name)

    def give_way(self) -> None:
        """Empty the page, since a newer one has taken over."""
        if self._is_live():
            self.is_ready = False
            with self.root.clear(), box("dialog elsewhere"):
                ui.label("The studio is now open in another tab.")
                main_button("Use it here", ui.navigate.reload)


def _plain(text: str) -> str:
    """Without the backticks, which a notification cannot turn into another typeface."""
    return printable(text).replace("`", "")
