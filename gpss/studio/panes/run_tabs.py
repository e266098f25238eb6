"""The tabs that show a run as a diagram, as tables and as a report, and its command box."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from nicegui import ui

from gpss.studio.messages import BlockCount, Export
from gpss.studio.panes.text_pane import active_block
from gpss.studio.panes.widgets import (
    PICTURES,
    Diagram,
    Listings,
    Problems,
    box,
    button,
    field,
    on_enter,
    save_menu,
)
from gpss.studio.workspace import Workspace

_REPORTS = {"txt": "Text", "html": "A page with pictures", "csv": "CSV", "json": "JSON"}
_BLOCKS_IN_SIGHT = 12


class BlocksTab:
    """The diagram of the run's model or, if there is no run, of the text."""

    def __init__(self, workspace: Workspace, pick: Callable[..., None]) -> None:
        self.workspace = workspace
        with box("tab-head"):
            self.hint = ui.label().classes("muted")
            self.fullest = button("", self._go_to_fullest).classes("link")
            with button("Save picture", icon="download") as self.save:
                save_menu(PICTURES, lambda format: workspace.export(Export("diagram", format)))
        self.diagram = Diagram().classes("diagram")
        self.diagram.on("pick", lambda event: pick(**event.args))
        self.cursor_line = 0

    def _fullest(self) -> tuple[int, int]:
        """The most transactions that wait in one block, and that block's number."""
        blocks = enumerate(self.workspace.steering.frame.blocks, 1)
        waiting = ((block.current, number) for number, block in blocks if block.state == "waiting")
        return max(waiting, default=(0, 0))

    def _go_to_fullest(self) -> None:
        self.diagram.run_method("reveal", f"#B{self._fullest()[1]}")

    def refresh(self) -> None:
        """Bring the diagram's counts, its marks and the hint above it up to date."""
        workspace, diagram = self.workspace, self.diagram
        frame, svg = workspace.steering.frame, workspace.outline.diagram
        if diagram.say("draw", svg):
            diagram.said = {"draw": (svg,)}  # A new drawing has none of the counts and marks.
        diagram.say("showCounts", list(map(_texts, frame.blocks)))
        follows, is_current = workspace.is_followed, not workspace.is_outdated
        stops = [stop.line for stop in workspace.chosen.stops if stop.line and is_current]
        cursor = [self.cursor_line] if self.cursor_line and is_current else []
        diagram.say("mark", "has-stop", "line", stops, False, topic="stops")
        diagram.say("mark", "has-cursor", "line", cursor, True, topic="cursor")
        diagram.say("mark", "is-active", "block", [active_block(frame)], follows, topic="active")
        self.save.visible = bool(svg)
        count, number = self._fullest()
        self.fullest.visible = bool(svg and count) and len(frame.blocks) > _BLOCKS_IN_SIGHT
        if self.fullest.visible:
            self.fullest.text = f"Most waiting: {count:,} in block {number}"
        if svg and frame.blocks:
            self.hint.text = "Beside each block: its entries, and who is in it."
        elif svg:
            self.hint.text = "Press Run. To watch transactions move, lower the speed first."
        elif workspace.outline.block_lines:
            self.hint.text = "The model has too many blocks to draw here."
        else:
            self.hint.text = "The diagram appears when the model has blocks, and no errors."


def _texts(block: BlockCount) -> tuple[str, str, str]:
    """The entries, the transactions that it holds, and its kind for the style sheet."""
    if not block.current:
        return f"{block.entries:,}", "", "" if block.entries else "unused"
    return f"{block.entries:,}", f"{block.current:,} {block.state}", block.state


class EntitiesTab:
    """Facilities, storages, queues and the rest."""

    def __init__(self, workspace: Workspace, plot: Callable[[str], None]) -> None:
        self.workspace = workspace
        with box("tab-head"):
            self.hint = ui.label().classes("muted")
        self.listings = Listings(plot).props("hint=Plot")

    def refresh(self) -> None:
        entities = self.workspace.steering.frame.entities
        self.listings.show(entities)
        self.hint.text = (
            "Click a row to plot it."
            if entities
            else "Facilities, storages, queues and the rest appear here as a run uses them."
        )


class TransactionsTab:
    """One transaction in full, and the chains."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        with box("tab-head"):
            self.hint = ui.label().classes("muted")
            on_enter(field("Show transaction", "its number"), self._show).classes("narrow")
            self.active = button("Active one", lambda: workspace.choose(transaction=0, block=0))
        self.listings = Listings(self._show).props('hint="Show transaction"')

    def _show(self, number: str) -> None:
        if number.isdecimal() and len(number) < 16:
            self.workspace.choose(transaction=int(number))
        else:
            ui.notify("A transaction is known by its number, such as 12.")

    def refresh(self) -> None:
        listings, chosen = self.workspace.steering.frame.transactions, self.workspace.chosen
        self.listings.show(listings)
        self.active.visible = bool(chosen.transaction or chosen.block)
        self.hint.text = (
            "Click a transaction to see it in full."
            if listings
            else "The chains of events appear here during a run."
        )


class ReportTab:
    """The findings, and the standard report."""

    def __init__(self, workspace: Workspace, go_to: Callable[[dict[str, Any]], None]) -> None:
        self.workspace = workspace
        with box("tab-head"):
            self.hint = ui.label().classes("muted")
            with button("Save report", icon="download") as self.save:
                save_menu(_REPORTS, lambda format: workspace.export(Export("report", format)))
        self.findings = Problems(go_to).classes("findings")
        self.text = ui.label().classes("card plain-text report")

    def refresh(self) -> None:
        frame = self.workspace.steering.frame
        self.findings.show(frame.findings)
        self.text.text = frame.report
        self.text.visible = self.save.visible = bool(frame.report)
        if not frame.report:
            self.hint.text = "The report appears here when a run ends or pauses."
        elif frame.status and frame.status.is_cut_short:
            self.hint.text = "The run is not over. This is its state so far."
        else:
            self.hint.text = "The findings, and the standard report."


class CommandBox:
    """A line for commands, under the journal."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        with box("journal") as self.scroller:
            self.journal = ui.label().classes("plain-text")
        self.entry = on_enter(ui.input(), workspace.command).classes("command")
        self.entry.props("dense borderless prefix=> aria-label=Command spellcheck=false")

    def refresh(self) -> None:
        frame = self.workspace.steering.frame
        self.journal.text = frame.journal.rstrip("\n")
        self.scroller.visible = bool(frame.journal)
        prompt = (
            "The model is waiting for input: type it here"
            if frame.wants_input
            else "A command, such as SHOW AC1 or START 100"
        )
        if self.entry.props.get("placeholder") != prompt:
            self.entry.props["placeholder"] = prompt
