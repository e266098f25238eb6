"""The open document as it is edited: its review, its draft, and changes made to its file."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from gpss.source import AccessError
from gpss.studio.documents import Document, Shelf
from gpss.studio.messages import ModelText
from gpss.studio.reviewing import Outline, Review, review

_SECONDS_BETWEEN_LOOKS = 1.0
_PAUSE_IN_TYPING = 0.6


class Editing:
    """Keeps the review up with the text. It reviews in a thread, and skips outdated texts."""

    def __init__(self, shelf: Shelf, document: Document, changed: Callable[[], None]) -> None:
        self.shelf = shelf
        self.changed = changed
        self.document = document
        self.edition = 0  # rises whenever the text is replaced by other means than typing
        self.review = Review("")
        self.outline = Outline()  # that of the last text which had no error
        self.is_changed_elsewhere = False
        self.needs_review = asyncio.Event()
        self.needs_review.set()

    @property
    def model_text(self) -> ModelText:
        return self.shelf.model_text(self.document)

    @property
    def is_reviewed(self) -> bool:
        return self.review.text == self.document.text

    def type(self, text: str) -> None:
        """Take the text as the user has edited it."""
        self.document.text = text
        self.needs_review.set()

    def replace(self, document: Document) -> None:
        """Put another document in the editor."""
        self.shelf.keep_draft(self.document)
        self.document, self.is_changed_elsewhere = document, False
        self.review, self.outline = Review(""), Outline()
        self.edition += 1
        self.needs_review.set()

    def revert(self) -> None:
        """Drop the unsaved changes, and take the file as it is now."""
        document = self.document
        fresh = self.shelf.read(document.name) if document.has_file else document
        document.text = document.saved_text
        self.replace(fresh)

    def save(self, name: str, is_confirmed: bool = False) -> None:
        """Save the text under that name. `is_confirmed` lets it replace text that is unseen."""
        self.shelf.save(self.document, name, is_confirmed)
        self.is_changed_elsewhere = False
        self.needs_review.set()  # the name and the folder bear on the model

    async def reviewed(self) -> Review:
        """The review of the text as it is now. It is made anew, as an included file may differ."""
        while True:
            await self._review()
            if self.is_reviewed:
                return self.review

    async def _review(self, diagram: str = "") -> None:
        """Review the text in a thread. The result is dropped if the document has been replaced."""
        edition = self.edition
        found = await asyncio.to_thread(review, self.model_text, diagram)
        if edition == self.edition:
            self.review, self.outline = found, found.outline or self.outline
            self.changed()

    async def keep_reviewing(self) -> None:
        """Check each change at once, and draw the diagram anew when the typing pauses."""
        while True:
            await self.needs_review.wait()
            self.needs_review.clear()
            self.shelf.keep_draft(self.document)
            earlier_diagram = self.outline.diagram
            await self._review(earlier_diagram)
            if earlier_diagram and self.review.outline:
                try:
                    await asyncio.wait_for(self.needs_review.wait(), _PAUSE_IN_TYPING)
                except TimeoutError:
                    await self._review()

    async def keep_looking_at_file(self) -> None:
        """Take in what another program saves, unless that would lose what was typed here."""
        while True:
            await asyncio.sleep(_SECONDS_BETWEEN_LOOKS)
            is_changed = self.shelf.is_changed_elsewhere(self.document)
            if is_changed and not self.document.is_changed:
                try:
                    self.revert()
                except AccessError:
                    pass
                else:
                    continue
            if is_changed != self.is_changed_elsewhere:
                self.is_changed_elsewhere = is_changed
                self.changed()
