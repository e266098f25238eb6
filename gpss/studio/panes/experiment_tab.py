"""The tab of experiments: the form, the command that does the same, and the answer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

from nicegui import ui

from gpss.reports.exports import as_file
from gpss.studio.asking import Asking
from gpss.studio.experimenter import Answer
from gpss.studio.messages import Problem
from gpss.studio.panes.plots_tab import save_picture
from gpss.studio.panes.widgets import (
    PICTURES,
    Listings,
    Problems,
    box,
    button,
    field,
    icon_button,
    main_button,
    save_menu,
)
from gpss.studio.workspace import Workspace

_LOOKS = "dense outlined stack-label options-dense"


class ExperimentTab:
    """The form and the answer. The form is made anew for each model that is opened."""

    def __init__(self, workspace: Workspace, go_to: Callable[[dict[str, Any]], None]) -> None:
        self.workspace, self.go_to = workspace, go_to
        self.asking: Asking | None = None
        self.answer: Answer | None = None
        with box("card experiment-form"):
            self.fields = box("fields")
            with box("ask"):
                self.start = main_button("Run experiment", self._start_or_stop, "science")
                self.command = ui.label().classes("same-command")
                self.copy = icon_button("content_copy", "Copy the command", self._copy)
            self.note = ui.label().classes("muted")
            self.progress = ui.linear_progress(show_value=False).props("instant-feedback rounded")
        self.results = box("stack answer")

    def _build_fields(self, asking: Asking) -> None:
        """Make the form's fields, with what has been typed in them before."""
        form = asking.form
        self.measures = ui.select(
            list(form.measures),
            label="Measures",
            value=list(form.measures),
            multiple=True,
            new_value_mode="add-unique",
        )
        self.measures.props(
            f'{_LOOKS} use-chips placeholder="the main statistics, if none is named"'
        )
        self.measures.classes("whole-row")
        # Its menu would otherwise stay open, over the rest of the form.
        self.measures.on_value_change(lambda: self.measures.run_method("hidePopup"))
        self.names, self.values = [], []
        for at, (name, values) in enumerate(zip(form.names, form.values, strict=True)):
            label = "And vary" if at else "Vary"
            chooser = ui.select([name] if name else [], label=label, value=name or None)
            self.names.append(chooser.props(f"{_LOOKS} clearable"))
            self.values.append(field("Over the values", "1,2,5 or 1..8 or 0.5..2:0.25"))
            self.values[-1].value = values
        self.count = field("Replications")
        self.warmup = field("Warm-up", "none, a time, or auto")
        self.count.value, self.warmup.value = form.replications, form.warmup
        for each in (self.measures, *self.names, *self.values, self.count, self.warmup):
            each.on_value_change(self._read_fields)

    def _read_fields(self) -> None:
        """Copy what the fields hold into the workspace's form."""
        form = self.workspace.asking.form
        form.measures = list(self.measures.value or ())
        form.names = [each.value or "" for each in self.names]
        form.values = [each.value or "" for each in self.values]
        form.replications, form.warmup = self.count.value or "", self.warmup.value or ""
        self.workspace.changed()

    def _start_or_stop(self) -> None:
        asking = self.workspace.asking
        if asking.child:
            asking.stop()
        else:
            try:
                asking.ask(self.workspace.editing.model_text)
            except ValueError as error:
                asking.answer = Answer([Problem("error", str(error))])
        self.workspace.changed()

    def _copy(self) -> None:
        ui.clipboard.write(self.command.text)

    def refresh(self) -> None:
        """Bring the choices, the progress and the answer up to date."""
        asking, outline = self.workspace.asking, self.workspace.editing.outline
        if asking is not self.asking:
            self.asking = asking
            with self.fields.clear():
                self._build_fields(asking)
        _offer(self.measures, [*outline.measures, *asking.form.measures])
        names = asking.form.names
        for at, name in enumerate(names):
            _offer(self.names[at], [*outline.settable, name] if name else outline.settable)
            # A further row appears once the one above it, or it itself, has a name.
            self.names[at].visible = self.values[at].visible = at == 0 or any(names[at - 1 :])
        self._show_command(asking, has_names=bool(outline.settable))
        self.progress.visible = asking.child is not None
        self.progress.value = asking.headway.share
        if asking.child:
            self.note.text = asking.headway.text
            self.start.text = "End it now" if asking.is_stopping else "Stop"
        else:
            self.start.text = "Run experiment"
        self.start.icon = "stop" if asking.child else "science"
        self.note.visible = bool(self.note.text)
        if asking.answer is not self.answer:
            self.answer = asking.answer
            with self.results.clear():
                if asking.answer:
                    self._show_answer(asking.answer)

    def _show_command(self, asking: Asking, has_names: bool) -> None:
        """Show the command or what is wrong with the form, and what else the user should know."""
        document = self.workspace.editing.document
        try:
            self.command.text, note = asking.form.command(document.name), ""
        except ValueError as error:
            self.command.text, note = "", f"To go on: {error}."
        self.copy.visible = bool(self.command.text)
        if not note and not has_names:
            note = "To vary a number, give it a name in the model, as in: Service EQU 16"
        if not note and (document.is_changed or not document.has_file):
            note = "The command does the same once the model is saved."
        if not asking.child:
            self.note.text = note

    def _show_answer(self, answer: Answer) -> None:
        """Lay out the summary, the problems, the tables and the curves."""
        if answer.summary:
            with box("tab-head"):
                ui.label(answer.summary).classes("muted")
                with button("Save table", icon="download"):
                    save_menu({"txt": "Text", "csv": "CSV"}, partial(self._save, answer))
        Problems(self.go_to).show(answer.problems)
        Listings().show(answer.listings)
        with box("gallery"):
            for chart, svg in answer.curves:
                with box("card plot"):
                    with box("plot-head"):
                        ui.label(chart.title).classes("plot-title")
                        ui.label(chart.caption).classes("muted caption")
                        with icon_button("download", f"Save the curve of {chart.title}"):
                            save_menu(PICTURES, partial(save_picture, chart))
                    ui.html(svg).classes("curve")

    def _save(self, answer: Answer, format: str) -> None:
        name = PurePath(self.workspace.editing.document.name).stem
        text = answer.csv if format == "csv" else answer.report
        ui.download.content(as_file(text, format), f"{name}-experiment.{format}")


def _offer(chooser: ui.select, options: Sequence[str]) -> None:
    """Give a drop-down list these options, unless it has them already."""
    if (distinct := list(dict.fromkeys(options))) != chooser.options:
        chooser.set_options(distinct)
