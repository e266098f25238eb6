"""A model's data files, for a worker on another machine.

Which files a model reads is known only as it runs. So the worker stops at the first that it has
not been sent and asks for it, and the replication is made again with the answer.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple, cast

from gpss.source import AccessError, Folder
from gpss.source.decoding import Decoded

Answer = str | Decoded | AccessError | None


class Request(NamedTuple):
    """A question for the real folder. Paths are text, since the two systems may differ."""

    kind: str
    """`locate`, `read` or `include`."""
    path: str
    name: str = ""


class FileWanted(Exception):
    """The model has asked its folder something that the worker has not been told."""

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self.request = request


class SentFolder(Folder):
    """Stands for the model's folder, and never looks at the worker's own disk."""

    def __init__(self, answers: dict[Request, Answer]) -> None:
        self.answers = answers

    def _answer(self, request: Request) -> Answer:
        """What the real folder said to the request. If it has yet to be asked, the run stops."""
        if request not in self.answers:
            raise FileWanted(request)
        if isinstance(answer := self.answers[request], AccessError):
            raise answer.with_traceback(None)
        return answer

    def locate(self, name: str, beside: Path | None = None) -> Path:
        return Path(str(self._answer(Request("locate", beside.as_posix() if beside else "", name))))

    def read(self, path: Path, size_limit: int) -> Decoded | None:
        return cast(Decoded | None, self._answer(Request("read", path.as_posix())))

    def read_included(self, path: Path, size_limit: int, name: str) -> Decoded:
        return cast(Decoded, self._answer(Request("include", path.as_posix(), name)))


def answer_to(request: Request, folder: Folder, size_limit: int) -> Answer:
    """What the real folder says. Its rule on which files a model may reach holds here too."""
    try:
        if request.kind == "locate":
            beside = Path(request.path) if request.path else None
            return folder.locate(request.name, beside).as_posix()
        if request.kind == "read":
            return folder.read(Path(request.path), size_limit)
        return folder.read_included(Path(request.path), size_limit, request.name)
    except AccessError as error:
        return error
