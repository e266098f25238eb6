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
_LONGEST_TITLE = 26


def _figure(value: Datum) -> str:
    if isinstance(value, int | float) and abs(value) < 1e15 and value % 1 == 0:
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
    """Of the snapshot."""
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
            *(_ENTRIES, _UTILISATION, _MEAN_TIME, _AVAILABLE),
        ),
    ),
    _Kind(
        "Storages",
        "storages",
        "S",
        (
            _Column("Capacity", "capacity"),
            *(*_CONTENTS, _WAITING, _ENTRIES, _UTILISATION, _MEAN_TIME, _AVAILABLE),
        ),
    ),
    _Kind(
        "Queues",
        "queues",
        "Q",
        (
            *(*_CONTENTS, _ENTRIES, _Column("Did not wait", "zero_entries"), _MEAN_TIME),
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


def _rest(count: int, shown: int, noun: str) -> str:
    return f"The first {shown} of {count:,} {noun}." if count > shown else ""


def entity_listings(snapshot: Snapshot) -> Iterator[Listing]:
    """A table for each class of entity that the model has used, and one for each matrix."""
    for kind in _KINDS:
        every = getattr(snapshot, kind.field)
        if rows := every[:_MOST_ROWS]:
            yield Listing(
                kind.title,
                ["Name", *(column.heading for column in kind.columns)],
                [
                    [row.name, *(each.text(getattr(row, each.field)) for each in kind.columns)]
                    for row in rows
                ],
                [sna_text(kind.sna or row.sna, row.name) for row in rows],
                _rest(len(every), _MOST_ROWS, "rows"),
            )
    yield from map(_matrix, snapshot.matrices[:_MOST_COLUMNS])


def _matrix(matrix: MatrixRow) -> Listing:
    """The last index runs across, and all the others down."""
    *outer, width = matrix.shape
    shown = min(width, _MOST_COLUMNS)
    places = islice(product(*(range(1, size + 1) for size in outer)), _MOST_ROWS)
    rows = [
        [",".join(map(str, place)), *map(_figure, matrix.values[at * width : at * width + shown])]
        for at, place in enumerate(places)
    ]
    notes = [
        _rest(len(matrix.values) // max(1, width), _MOST_ROWS, "rows"),
        _rest(width, shown, "columns"),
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
    return Listing(title, [], [fact for fact in facts.items() if fact[1]], words=(0, 1))


def _chain(chain: Chain, blocks: Sequence[BlockRow]) -> Listing:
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
        [str(row.number) for row in chain.members],
        _rest(chain.size, _MOST_MEMBERS, "transactions") if rows else "It is empty.",
        words=(0, 1, 2),
    )
