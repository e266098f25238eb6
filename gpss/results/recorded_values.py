"""The values of SNAs as a snapshot holds them, for results whose simulation is out of reach."""

from __future__ import annotations

from collections.abc import Iterator

from gpss.results.by_name import ByName
from gpss.results.snapshot import Datum, Snapshot

# For each list of a snapshot, the SNAs that a field of its rows answers.
_FIELDS = {
    "facilities": {"FC": "entries", "FR": "utilisation", "FT": "mean_time", "FV": "available"},
    "storages": {
        "S": "content",
        "SA": "mean_content",
        "SC": "entries",
        "SM": "maximum",
        "SR": "utilisation",
        "ST": "mean_time",
        "SV": "available",
    },
    "queues": {
        "Q": "content",
        "QA": "mean_content",
        "QC": "entries",
        "QM": "maximum",
        "QT": "mean_time",
        "QX": "mean_nonzero_time",
        "QZ": "zero_entries",
    },
    "tables": {"TB": "mean", "TC": "entries", "TD": "stdev"},
    "user_chains": {
        "CH": "content",
        "CA": "mean_content",
        "CC": "entries",
        "CM": "maximum",
        "CT": "mean_time",
    },
    "blocks": {"N": "entries", "W": "current"},
}


def recorded_values(snapshot: Snapshot) -> ByName[Datum]:
    """Each value that the snapshot shows, under its name or under the SNAs that read it."""
    values: ByName[Datum] = ByName(snapshot.names)
    values.update(AC1=snapshot.end_time, C1=snapshot.end_time - snapshot.start_time)
    for section, fields in _FIELDS.items():
        for row in getattr(snapshot, section):
            name = row.label if section == "blocks" else row.name
            for sna, field in fields.items():
                value = float(getattr(row, field))
                if field == "utilisation":
                    value *= 1000.0  # a row holds a fraction, and the SNA gives thousandths
                values.update(dict.fromkeys(_spellings(sna, name, row.number), value))
    for row in (*snapshot.savevalues, *snapshot.switches, *snapshot.groups):
        values.update(dict.fromkeys(_spellings(row.sna, row.name, row.number), row.value))
    return values


def _spellings(sna: str, name: str, number: int) -> Iterator[str]:
    """The ways to write the SNA of an entity: `Q1`, `Q$LINE` and `Q(LINE)`."""
    yield f"{sna}{number}"
    if name and not name.isdigit():
        yield f"{sna}${name}"
        yield f"{sna}({name})"
