"""Opening and saving: the left of the toolbar, its dialogs, and the notice of a changed file."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from nicegui import ui

from gpss.source import AccessError, printable
from gpss.studio.documents import ConflictError, Document, examples
from gpss.studio.messages import Problem, problem_of
from gpss.studio.panes.widgets import Problems, box, button, field, icon_button, main_button
from gpss.studio.workspace import NEW_NAME, Workspace


class FileBar:
    """The buttons for files. Opening asks no question, since unsaved text is kept as a draft."""

    def __init__(self, workspace: Workspace, complain: Callable[[Problem], None]) -> None:
        self.workspace, self.editing, self.shelf = workspace, workspace.editing, workspace.shelf
        self.complain = complain
        button("Open", self.offer_models, "folder_open")
        button("Save", self.save, "save").props('title="Ctrl+S"')
        with icon_button("more_horiz", "More"), ui.menu():
            ui.menu_item("New model", lambda: self._open(lambda: Document(NEW_NAME)))
            ui.menu_item("Save as…", self._ask_for_name)
            ui.menu_item("Drop unsaved changes…", self.ask_to_revert)
        self.name = ui.label().classes("file-name")
        self.state = ui.label().classes("file-state muted")
        with ui.dialog().props("transition-duration=100") as self.dialog:
            self.content = box("dialog")

    def refresh(self) -> None:
        document = self.editing.document
        self.name.text = printable(document.name)
        if document.is_changed:
            self.state.text = "not saved"
        elif not document.has_file:
            self.state.text = "example" if document.text else "new"
        else:
            self.state.text = "from GPSS World" if document.is_world_file else "saved"

    def _begin_dialog(self, title: str) -> ui.element:
        """Open the dialog with only a title, and give the element in which to put the rest."""
        with self.content.clear():
            ui.label(title).classes("dialog-title")
        self.dialog.open()
        return self.content

    def _close(self) -> None:
        self.dialog.close()

    def _attempt(self, action: Callable[[], None]) -> None:
        """Do something with files and close the dialog, or say why it cannot be done."""
        try:
            action()
        except AccessError as error:
            self.complain(problem_of(error.diagnostic()))
        else:
            self._close()
            self.workspace.changed()

    # Opening

    def offer_models(self) -> None:
        """Open the dialog that lists the folder's models and the examples."""
        with self._begin_dialog("Open a model"):
            with box("choices"):
                with box("choice-list"):
                    ui.label("In this folder").classes("muted")
                    names = self.shelf.names()
                    for name in names:
                        self._offer(name, "", partial(self.shelf.read, name))
                    if not names:
                        ui.label("There are no models here yet.").classes("empty")
                with box("choice-list"):
                    ui.label("Examples").classes("muted")
                    for name, subject in examples().items():
                        self._offer(name, subject, partial(self.shelf.example, name))
            with box("buttons"):
                button("Close", self._close)

    def _offer(self, name: str, subject: str, read: Callable[[], Document]) -> None:
        with ui.element("button").classes("choice").on("click", lambda: self._open(read), []):
            ui.label(name)
            if subject:
                ui.label(subject).classes("muted")

    def _open(self, read: Callable[[], Document]) -> None:
        self._attempt(lambda: self.workspace.open(read()))

    def ask_to_revert(self) -> None:
        with self._begin_dialog("Drop what you have typed since the last save?"), box("buttons"):
            button("Cancel", self._close)
            main_button("Drop it", lambda: self._attempt(self.editing.revert))

    # Saving

    def save(self) -> None:
        if self.editing.document.can_save_in_place:
            self._attempt_save(self.editing.document.name, self.complain)
        else:
            self._ask_for_name()

    def _ask_for_name(self) -> None:
        """Open the dialog for saving under a name. One with no suffix is given `.gps`."""
        document = self.editing.document

        def save(name: str) -> None:
            name = name.strip()
            self._attempt_save(name if "." in name else f"{name}.gps", lambda it: faults.show([it]))

        with self._begin_dialog("Save as"):
            if document.is_world_file:
                ui.label("The file that GPSS World saved stays as it is. This one is plain text.")
            entry = field("Name").props("autofocus")
            entry.value = document.name_to_propose
            entry.on("keydown.enter", lambda: save(entry.value or ""))
            ui.label(f"In {printable(str(self.shelf.root))}").classes("muted")
            faults = Problems()
            with box("buttons"):
                button("Cancel", self._close)
                main_button("Save", lambda: save(entry.value or ""))

    def _attempt_save(self, name: str, complain: Callable[[Problem], None]) -> None:
        """Save under that name, and ask first if that would replace text the user has not seen."""
        try:
            self.editing.save(name)
        except ConflictError as error:
            with self._begin_dialog("Replace the file?"):
                Problems().show([Problem("warning", error.message)])
                with box("buttons"):
                    button("Cancel", self._close)
                    button("Save as…", self._ask_for_name)
                    replace = partial(self.editing.save, name, is_confirmed=True)
                    main_button("Replace it", lambda: self._attempt(replace))
        except AccessError as error:
            complain(problem_of(error.diagnostic()))
        else:
            self._close()
            self.workspace.changed()
