"""A run's entities, chains and transactions as tables of text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from typing import Any, NamedTuple

from gpss.reports.figures import percent
from gpss.reports.numbers import brief
from gpss.results import BlockRow, Datum, MatrixRow, Snapshot
from gpss.results.live import Chain
from gpss.session import Session
from gpss.studio.messages import Listing, Wishes

_MOST_ROWS = 100
_MOST_COLUMNS = 20
_MOST_MEMBERS = 25
_MOST_CHAINS = 30
_MOST_MATRICES = 20
_LONGEST_TITLE = 26
_LARGEST_IN_FULL = 1e15


def _figure(value: Datum) -> str:
    """A whole number in full, with commas between its thousands, and any other value in brief."""
    if isinstance(value, int | float) and abs(value) < _LARGEST_IN_FULL and value % 1 == 0:
        return f"{value:z,.0f}"
    return brief(value)


def _yes_or_no(is_so: bool) -> str:
    return "yes" if is_so else "no"


class _Column(NamedTuple):
    """A field of an entity's row, and how it is put in words."""

    heading: str
    field: str
    text: Callable[[Any], str] = _figure


class _Kind(NamedTuple):
    """How the entities of one class are listed."""

    title: str
    field: str
    """The field of the snapshot that has their rows."""
    sna: str
    """What a click on a row watches. It is empty where each row has its own."""
    columns: Sequence[_Column]


_ENTRIES = _Column("Entries", "entries")
_UTILISATION = _Column("In use", "utilisation", percent)
_MEAN_TIME = _Column("Mean time", "mean_time")
_WAITING = _Column("Waiting", "delayed")
_AVAILABLE = _Column("Available", "available", _yes_or_no)
_CONTENTS = (_Column("Now", "content"), _Column("Most", "maximum"), _Column("Mean", "mean_content"))
_KINDS = (
    _Kind(
        "Facilities",
        "facilities",
        "FR",
        (
            _Column("Owner", "owner", lambda owner: str(owner or "idle")),
            _WAITING,
            _Column("Preempted", "interrupted"),
            _ENTRIES,
            _UTILISATION,
            _MEAN_TIME,
            _AVAILABLE,
        ),
    ),
    _Kind(
        "Storages",
        "storages",
        "S",
        (
            _Column("Capacity", "capacity"),
            *_CONTENTS,
            _WAITING,
            _ENTRIES,
            _UTILISATION,
            _MEAN_TIME,
            _AVAILABLE,
        ),
    ),
    _Kind(
        "Queues",
        "queues",
        "Q",
        (
            *_CONTENTS,
            _ENTRIES,
            _Column("Did not wait", "zero_entries"),
            _MEAN_TIME,
            _Column("Of those who waited", "mean_nonzero_time"),
        ),
    ),
    _Kind("User chains", "user_chains", "CH", (*_CONTENTS, _ENTRIES, _MEAN_TIME)),
    _Kind(
        "Tables", "tables", "TB", (_ENTRIES, _Column("Mean", "mean"), _Column("Deviation", "stdev"))
    ),
    _Kind("Savevalues", "savevalues", "", (_Column("Value", "value"),)),
    _Kind(
        "Logic switches",
        "switches",
        "LS",
        (_Column("State", "value", lambda value: "set" if value else "reset"),),
    ),
    _Kind("Groups", "groups", "", (_Column("Members", "value"),)),
)


def sna_text(sna: str, name: str) -> str:
    """The SNA of an entity with that name or number, such as `Q$LINE` or `Q3`."""
    return sna + name if name.isdigit() else f"{sna}${name}"


def _note_of_rest(count: int, shown: int, noun: str) -> str:
    """A note that only the first rows or columns are shown, or nothing if all are."""
    return f"The first {shown} of {count:,} {noun}." if count > shown else ""


def entity_listings(snapshot: Snapshot) -> Iterator[Listing]:
    """A table for each class of entity that the model has used, and one for each matrix."""
    for kind in _KINDS:
        if entities := getattr(snapshot, kind.field):
            yield _entities(kind, entities)
    yield from map(_matrix, snapshot.matrices[:_MOST_MATRICES])


def _entities(kind: _Kind, entities: Sequence[Any]) -> Listing:
    """The table of one class, from its rows in a snapshot."""
    rows, watches = [], []
    for entity in entities[:_MOST_ROWS]:
        cells = (column.text(getattr(entity, column.field)) for column in kind.columns)
        rows.append([entity.name, *cells])
        watches.append(sna_text(kind.sna or entity.sna, entity.name))
    headings = ["Name", *(column.heading for column in kind.columns)]
    note = _note_of_rest(len(entities), _MOST_ROWS, "rows")
    return Listing(kind.title, headings, rows, keys=watches, note=note)


def _matrix(matrix: MatrixRow) -> Listing:
    """The table of a matrix. Its last index runs across, and all the others down."""
    *outer, width = matrix.shape
    shown = min(width, _MOST_COLUMNS)
    places = islice(product(*(range(1, size + 1) for size in outer)), _MOST_ROWS)
    rows = []
    for at, place in enumerate(places):
        values = matrix.values[at * width : at * width + shown]
        rows.append([",".join(map(str, place)), *map(_figure, values)])
    notes = [
        _note_of_rest(len(matrix.values) // max(1, width), _MOST_ROWS, "rows"),
        _note_of_rest(width, shown, "columns"),
    ]
    headings = ["", *map(str, range(1, shown + 1))]
    return Listing(f"Matrix {matrix.name}", headings, rows, note=" ".join(notes).strip())


def block_title(blocks: Sequence[BlockRow], number: int) -> str:
    """A block's number, verb and operands, or nothing if there is no such block."""
    if not 1 <= number <= len(blocks):
        return ""
    title = f"{number} {blocks[number - 1].verb} {blocks[number - 1].operands}".strip()
    return title if len(title) <= _LONGEST_TITLE else title[: _LONGEST_TITLE - 1] + "…"


def transaction_listings(
    session: Session, blocks: Sequence[BlockRow], wishes: Wishes
) -> Iterator[Listing]:
    """The chosen transaction or the active one, those in the chosen block, and the chains."""
    if number := wishes.transaction or session.status.transaction:
        yield _transaction(session, blocks, number)
    if 1 <= wishes.block <= len(blocks):
        inside = session.inside(wishes.block, _MOST_MEMBERS)
        yield _chain(inside._replace(title=f"In block {block_title(blocks, wishes.block)}"), blocks)
    for chain in session.chains(_MOST_MEMBERS)[:_MOST_CHAINS]:
        yield _chain(chain, blocks)


def _transaction(session: Session, blocks: Sequence[BlockRow], number: int) -> Listing:
    """Where a transaction is, what holds it, what it owns, and its parameters."""
    title = f"Transaction {number}" + (" (active)" if number == session.status.transaction else "")
    found = session.transaction(number)
    if found is None:
        return Listing(title, [], [], note="It is not in the model now.")
    row = found.transaction
    facts = {
        "In block": block_title(blocks, row.current) if found.has_arrived else "yet to arrive",
        "Next block": block_title(blocks, row.next),
        "Held by": "; ".join(found.chains),
        "Due at": "" if row.due is None else _figure(row.due),
        "Owns": ", ".join(found.owns),
        "Priority": str(row.priority),
        "Mark time": _figure(row.mark_time),
        "Assembly set": str(row.assembly_set),
    }
    for name, value in islice(row.parameters.items(), _MOST_ROWS):
        facts[f"Parameter {name}"] = _figure(value)
    rows = [(name, fact) for name, fact in facts.items() if fact]
    return Listing(title, [], rows, words=(0, 1))


def _chain(chain: Chain, blocks: Sequence[BlockRow]) -> Listing:
    """The first transactions of a chain, each of which can be chosen."""
    rows = [
        [
            str(row.number),
            block_title(blocks, row.current),
            block_title(blocks, row.next),
            str(row.priority),
            _figure(row.due),
        ]
        for row in chain.members
    ]
    return Listing(
        chain.title,
        ["Transaction", "In block", "Next block", "Priority", "Due at"] if rows else [],
        rows,
        keys=[str(row.number) for row in chain.members],
        note=_note_of_rest(chain.size, _MOST_MEMBERS, "transactions") if rows else "It is empty.",
        words=(0, 1, 2),
    )
