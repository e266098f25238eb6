"""All that the studio knows. It outlives the page, so a reload loses neither text nor run."""

from __future__ import annotations

import asyncio
import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Protocol

from gpss.results.live import Stop
from gpss.source import AccessError
from gpss.studio.asking import Asking
from gpss.studio.documents import Document, Shelf
from gpss.studio.editing import Editing
from gpss.studio.messages import Download, Export, Go, Pause, Problem, Refusal, Step, Typed, Wishes
from gpss.studio.reviewing import Outline
from gpss.studio.steering import Steering

NEW_NAME = "model.gps"
_MOST_WATCHES = 12
_FOLLOWED_SPEED = 3.0  # At more moves a second than this, the page would jump about.


class View(Protocol):
    """The page, as the workspace knows it."""

    def refresh(self) -> None: ...
    def complain(self, problem: Problem) -> None: ...
    def download(self, download: Download) -> None: ...
    def give_way(self) -> None: ...


class Workspace:
    """One folder, one open model, its run and its experiment."""

    def __init__(self, shelf: Shelf, document: Document) -> None:
        self.shelf = shelf
        self.view: View | None = None
        self.editing = Editing(shelf, document, self.changed)
        self.steering = Steering(self.changed, self._deliver)
        self.asking = Asking(self.changed)
        self.chosen = Wishes()
        self.has_chosen_watches = False
        self.run_outline: Outline | None = None  # that of the run's text, once it is known
        self.tab = ""
        self.tasks: list[asyncio.Task[None]] = []

    def begin(self) -> None:
        """Start what goes on in the background. It needs the event loop."""
        jobs = (self.editing.keep_reviewing(), self.editing.keep_looking_at_file())
        self.tasks = list(map(asyncio.create_task, jobs))
        self.steering.start_runner()

    def close(self) -> None:
        self.shelf.keep_draft(self.editing.document)
        for task in self.tasks:
            task.cancel()
        self.steering.close()
        self.asking.close()

    def show_in(self, view: View) -> None:
        """Only the newest page is live, so that two cannot write over each other's text."""
        if self.view:
            self.view.give_way()
        self.view = view

    def changed(self) -> None:
        """Bring the page up to date."""
        if self.view:
            self.view.refresh()

    # Documents

    def open(self, document: Document) -> None:
        """Take up another model, with any unsaved text that it was left with."""
        self.shelf.keep_draft(self.editing.document)
        self.shelf.restore_draft(document)
        self.editing.replace(document)
        self.chosen, self.has_chosen_watches = Wishes(self.chosen.moves_a_second), False
        self.asking.close()
        self.asking = Asking(self.changed)
        self.reset()

    def type(self, text: str, stop_lines: Iterable[int]) -> None:
        """Take the editor's text, and the lines to which its stops have moved."""
        if text != self.editing.document.text:
            self.editing.type(text)
        others = [stop for stop in self.chosen.stops if stop.line is None]
        self.choose(stops=(*(Stop(line=line) for line in stop_lines), *others))

    # Choices

    @property
    def outline(self) -> Outline:
        """The outline of the run's model or, if there is no run, of the text."""
        return self.run_outline or self.editing.outline

    @property
    def wishes(self) -> Wishes:
        """What the user has chosen, with the outline's watches until those are chosen too."""
        if self.has_chosen_watches:
            return self.chosen
        return self.chosen._replace(watches=tuple(self.outline.watches))

    def choose(self, **choices: Any) -> None:
        """Change some fields of the wishes."""
        before, self.chosen = self.wishes, self.chosen._replace(**choices)
        self.has_chosen_watches |= "watches" in choices
        wishes = self.wishes
        if self.steering.model and wishes != before:
            if self.is_outdated:  # the lines are no longer those of the run
                kept = tuple(stop for stop in wishes.stops if stop.line is None)
                wishes = wishes._replace(stops=kept)
            self.steering.order(wishes)
        self.changed()

    def add_stop(self, stop: Stop) -> None:
        self.choose(stops=tuple(dict.fromkeys((*self.chosen.stops, stop))))

    def remove_stop(self, stop: Stop) -> None:
        self.choose(stops=tuple(each for each in self.chosen.stops if each != stop))

    def watch(self, expression: str) -> None:
        """Put the expression first. If it is watched already, it keeps its spelling and plot."""
        others = [each for each in self.wishes.watches if each.upper() != expression.upper()]
        known = [each for each in self.wishes.watches if each not in others]
        self.choose(watches=(*(known or [expression]), *others)[:_MOST_WATCHES])

    def unwatch(self, expression: str) -> None:
        self.choose(watches=tuple(each for each in self.wishes.watches if each != expression))

    def _deliver(self, message: Refusal | Download) -> None:
        """Hand a file to the page, or drop a stop or a watch that the runner has refused."""
        if isinstance(message, Download):
            if self.view:
                self.view.download(message)
            return
        if isinstance(message.subject, Stop):
            self.remove_stop(message.subject)
        elif self.has_chosen_watches:
            self.unwatch(message.subject)
        else:
            return  # the user did not ask for it
        if self.view:
            self.view.complain(message.problem)

    # The run

    @property
    def is_outdated(self) -> bool:
        """Whether there is a run, and the text has changed since it began."""
        model = self.steering.model
        return model is not None and model.text != self.editing.document.text

    @property
    def is_followed(self) -> bool:
        """Whether the page should scroll to the active transaction's block."""
        speed = self.chosen.moves_a_second or math.inf
        return not self.steering.frame.is_going or speed <= _FOLLOWED_SPEED

    @property
    def can_continue(self) -> bool:
        """Whether there is a run of the present text that has more to do."""
        status = self.steering.frame.status
        if self.steering.model is None or self.is_outdated:
            return False
        if status is None:
            return self.steering.is_waiting
        return status.reason not in ("finished", "exited", "failed")

    def reset(self) -> None:
        """Drop the run."""
        self.run_outline = None
        self.steering.load(None, self.wishes)
        self.changed()

    async def _begin_run(self) -> bool:
        """Begin a run of the text, unless it has an error."""
        review = await self.editing.reviewed()
        if review.outline is None:
            if self.view:
                self.view.complain(review.problems[0])
            return False
        self.run_outline = review.outline
        self.chosen = self.chosen._replace(transaction=0)
        self.steering.load(self.editing.model_text, self.wishes)
        return True

    async def move(self, order: Go | Step) -> None:
        """Go on with the run, or begin another if that is over or outdated."""
        if self.can_continue or await self._begin_run():
            self.steering.order(order)
        self.changed()

    async def run_or_pause(self) -> None:
        if self.steering.is_moving:
            self.steering.order(Pause())
        else:
            await self.move(Go())

    async def command(self, text: str) -> None:
        """Give the run a command. One that is over can still take them."""
        is_current = self.steering.frame.is_going or not self.is_outdated
        if (self.steering.has_run and is_current) or await self._begin_run():
            self.steering.order(Typed(text))
        self.changed()

    async def export(self, export: Export) -> None:
        """Have the runner make a file. A diagram can be saved before any run."""
        if self.steering.has_run or await self._begin_run():
            self.steering.order(export)


def workspace_at(place: Path) -> Workspace:
    """The workspace of a folder, or of a model and its folder. The model need not exist yet."""
    if os.path.isdir(place):
        shelf, document = Shelf(place), Document(NEW_NAME)
    else:
        place = Path(os.path.realpath(place))
        if not os.path.isdir(place.parent) or not (place.suffix or os.path.exists(place)):
            raise AccessError(f"there is no file or folder `{place}`")
        shelf = Shelf(place.parent)
        shelf.named_at_start = place.name
        document = shelf.read(place.name) if os.path.exists(place) else Document(place.name)
    shelf.restore_draft(document)
    return Workspace(shelf, document)
