"""The standard report, in the layout of the snapshot's dialect."""

from __future__ import annotations

from pathlib import PurePath

from gpss.language import DIALECT_NAMES
from gpss.reports.style import Style
from gpss.results import Snapshot
from gpss.source import printable


def standard_report(snapshot: Snapshot, style: Style | None = None) -> str:
    """The whole text of the report, under our own title. Only the dialect's layout is imported."""
    style = style or Style()
    if snapshot.dialect == "world":
        from gpss.reports.world_layout import sections
    else:
        from gpss.reports.h_layout import sections
    name = printable(PurePath(snapshot.model).name).replace("\n", " ")
    title = [
        style.heading(
            f"gpss Simulation Report - {name} ({DIALECT_NAMES[snapshot.dialect]} dialect)"
        )
    ]
    if snapshot.interrupted:
        title.append(style.alert("INTERRUPTED: this is the state of an unfinished run"))
    parts = [[f"{'':14}{line}" for line in title], *sections(snapshot, style)]
    return "\n\n\n".join("\n".join(lines) for lines in parts if lines) + "\n\n"
