"""The records that pass between the server and the processes that run models."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from gpss.loading import Model, parse
from gpss.reports.charts import Chart
from gpss.results.live import Status, Stop
from gpss.source import Diagnostic


class ModelText(NamedTuple):
    """The editor's text, with all that is needed to make a model of it."""

    text: str
    name: str
    folder: Path
    dialect: str | None = None
    data: Mapping[str, str] = {}
    """The data files of an example that has not been saved to the folder."""

    def model(self, unfinished: bool = False) -> Model:
        """Check the text. `unfinished` says that typed commands may add what is missing."""
        return parse(
            self.text,
            name=self.name,
            folder=self.folder,
            dialect=self.dialect,
            data=self.data,
            unfinished=unfinished,
        )


class Problem(NamedTuple):
    """A diagnostic, or a finding in plain words, as the page shows it."""

    severity: str
    """`error`, `warning`, or `finding` for what is worth knowing and is not amiss."""
    message: str
    advice: str = ""
    line: int = 0
    """0 unless it lies in the editor's text."""
    start: int = 0
    end: int = 0
    code: str = ""


def problem_of(diagnostic: Diagnostic, name: str = "") -> Problem:
    """The diagnostic as the page shows it.

    `name` is that of the editor's text. A place in any other file is given in words.
    """
    advice = " ".join(_sentence(part) for part in (*diagnostic.notes, diagnostic.help) if part)
    problem = Problem(diagnostic.severity, diagnostic.message, advice, code=diagnostic.code)
    span = diagnostic.span
    if span is None or not name:
        return problem
    if span.source.name != name:
        return problem._replace(message=f"{span.source.name}, line {span.line}: {problem.message}")
    return problem._replace(line=span.line, start=span.start, end=span.end)


def _sentence(text: str) -> str:
    """The text with a capital letter and a full stop."""
    return text[0].upper() + text[1:] + ("" if text.endswith((".", "?", '"')) else ".")


# From the server to the runner


class Wishes(NamedTuple):
    """What the user has chosen, which holds for this run and the next."""

    moves_a_second: float | None = None
    """None stands for as fast as the model can run."""
    stops: tuple[Stop, ...] = ()
    watches: tuple[str, ...] = ()
    transaction: int = 0
    """The one to show in full, or 0 for the active one."""
    block: int = 0
    """The one whose transactions are to be listed, if any."""


class Load(NamedTuple):
    """Drop the run, and begin one of this model. None only drops it."""

    model: ModelText | None
    wishes: Wishes
    run: int
    """The number that the frames of this run will have."""


class Go(NamedTuple):
    """Move until something stops the run."""


class Pause(NamedTuple):
    """Stop moving, and break off whatever will not pause."""


class Step(NamedTuple):
    """Make one move."""


class Typed(NamedTuple):
    """A line from the command box: a command, or the input that the model is waiting for."""

    text: str


class Export(NamedTuple):
    """Send a `Download` of the `report` or the `diagram`, in a format such as `json` or `png`."""

    subject: str
    format: str


Order: TypeAlias = Wishes | Load | Go | Pause | Step | Typed | Export


# From the runner to the server


class Listing(NamedTuple):
    """A table of text."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    keys: Sequence[str] = ()
    """For each row, what a click on it chooses: an expression, or a transaction's number."""
    note: str = ""
    words: Sequence[int] = (0,)
    """The columns that hold words, and so are set to the left."""


class Plot(NamedTuple):
    """A watched expression or a histogram."""

    title: str
    caption: str
    chart: Chart | None = None
    is_watch: bool = False


class BlockCount(NamedTuple):
    """How many transactions have entered a block, and who is in it."""

    line: int
    """0 for a block of an included file."""
    entries: int
    current: int
    state: str
    """Of those in it: `inside` while their time passes, `moving` on at once, or else `waiting`."""


class Frame(NamedTuple):
    """All that the page shows of a run at one moment. It takes the place of the one before."""

    run: int
    orders_obeyed: int = 0
    status: Status | None = None
    """None if there is no run."""
    is_going: bool = False
    wants_input: bool = False
    blocks: Sequence[BlockCount] = ()
    entities: Sequence[Listing] = ()
    transactions: Sequence[Listing] = ()
    plots: Sequence[Plot] = ()
    journal: str = ""
    report: str = ""
    """Empty while the run is going."""
    findings: Sequence[Problem] = ()
    faults: Sequence[Problem] = ()
    """Why the run has failed, or cannot begin."""


class Refusal(NamedTuple):
    """A stop or a watch that cannot be used."""

    subject: Stop | str
    problem: Problem


class Download(NamedTuple):
    """A file for the browser to save."""

    name: str
    content: bytes
