"""The studio's own elements, whose scripts lie beside this file, and its plain controls."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Iterable, Mapping
from typing import Any

from nicegui import ui

from gpss.studio.messages import Listing, Problem

Action = Callable[[], Awaitable[None] | None]
PICTURES = {"png": "PNG, for a document", "svg": "SVG", "pdf": "PDF"}


class Scripted(ui.element):
    """An element that is changed by calls of its script's methods."""

    def __init__(self) -> None:
        super().__init__()
        self.said: dict[str, tuple[object, ...]] = {}

    def say(self, method: str, *arguments: object, topic: str = "") -> bool:
        """Call the method and give True, unless its last call on that topic was the same."""
        if self.said.get(method + topic) == arguments:
            return False
        self.said[method + topic] = arguments
        self.run_method(method, *arguments)
        return True


class Editor(Scripted, component="gpss_editor.js"):
    """The model's text."""


class Diagram(Scripted, component="gpss_diagram.js"):
    """The block diagram."""


class _Records(ui.element):
    """An element that shows a list of records, and may have one of them chosen."""

    def __init__(self, choose: Callable[[Any], None] | None = None) -> None:
        super().__init__()
        self.props["items"] = []
        self.shown: list[Listing | Problem] = []
        if choose:
            self.on("choose", lambda event: choose(event.args))

    def show(self, records: Iterable[Listing | Problem]) -> None:
        if (records := list(records)) != self.shown:
            self.shown = records
            self.props["items"] = [record._asdict() for record in records]


class Listings(_Records, component="gpss_listings.js", default_classes="stack"):
    """A stack of tables. What is chosen is the key of a row."""


class Problems(_Records, component="gpss_problems.js", default_classes="problems"):
    """A list of errors, warnings and findings. One is chosen as a dictionary of its fields."""


def box(classes: str) -> ui.element:
    """A `div` with those classes of the style sheet."""
    return ui.element().classes(classes)


def button(text: str, action: Action | None = None, icon: str | None = None) -> ui.button:
    """A plain button. Only the one that does the main thing has a colour."""
    return ui.button(text, on_click=action, icon=icon, color=None).props("flat no-caps no-wrap")


def main_button(text: str, action: Action, icon: str | None = None) -> ui.button:
    return button(text, action, icon).classes("main")


def icon_button(icon: str, meaning: str, action: Action | None = None) -> ui.button:
    """A button with no text. `meaning` is its tooltip, and what a screen reader says."""
    made = button("", action, icon).props("dense").classes("small")
    made.props.update({"aria-label": meaning, "title": meaning})
    return made


def field(label: str, placeholder: str | None = None) -> ui.input:
    made = ui.input(label, placeholder=placeholder)
    return made.props("dense outlined stack-label spellcheck=false autocomplete=off")


def on_enter(entry: ui.input, action: Callable[[str], Awaitable[None] | None]) -> ui.input:
    """Have Enter hand over what is typed, and empty the field."""

    def take(event: Any) -> Awaitable[None] | None:
        entry.value = ""
        return action(text) if (text := event.args.strip()) else None

    return entry.on("keydown.enter", take, js_handler="(event) => emit(event.target.value)")


def save_menu(formats: Mapping[str, str], save: Callable[[str], Awaitable[None] | None]) -> None:
    """A menu, for the button that it is made in, with an item for each format and its title."""
    with ui.menu():
        for format, title in formats.items():
            ui.menu_item(title, lambda format=format: save(format))
