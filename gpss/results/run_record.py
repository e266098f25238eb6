"""All that is known of one run, from which its text, its JSON and its page are made."""

# Annotations are not postponed here, since NamedTuple would compile each one at every start.
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gpss.results.live import Move, Reason, Stay
from gpss.results.snapshot import Datum, Series, Snapshot
from gpss.source import Diagnostic


class Invocation(NamedTuple):
    """What the user gave besides the model's text, without which a run cannot be repeated."""

    settings: Mapping[str, float | str] = {}
    seed: int | None = None
    replay: str | None = None
    """The name of the file of random numbers, without its folder."""
    commands: tuple[str, ...] = ()
    """The commands given with `-c`, and then those given to the session."""
    until: float | None = None

    def flags(self) -> list[str]:
        """The options of `gpss run` that give the same, such as `--seed 3`."""
        flags = []
        for name, setting in self.settings.items():
            text = f'"{setting}"' if isinstance(setting, str) else f"{setting:.15g}"
            flags.append(f"--set {name}={text}")
        for flag, value in (("--seed", self.seed), ("--replay", self.replay)):
            if value is not None:
                flags.append(f"{flag} {value}")
        flags += [f'-c "{command}"' for command in self.commands]
        if self.until is not None:
            flags.append(f"--until {self.until:.15g}")
        return flags


class RunRecord(NamedTuple):
    """A run, so far or at its end. New fields go last and have defaults, so old pickles open."""

    reports: tuple[Snapshot, ...]
    """The reports that the model asked for or, if it asked for none, its latest state."""
    final: Snapshot
    """The latest state, without the chains."""
    reason: Reason = "finished"
    invocation: Invocation = Invocation()
    output: str = ""
    journal: tuple[str, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    """The warnings that the run gave as it went."""
    findings: tuple[Diagnostic, ...] = ()
    """The diagnosis of the latest state, and of earlier runs that a CLEAR has ended."""
    measures: Mapping[str, Datum] = {}
    samples: Series | None = None
    history: Series | None = None
    """The contents of the queues, user chains and storages over time."""
    moves: tuple[Move, ...] = ()
    stays: tuple[Stay, ...] | None = None
    model_warnings: tuple[Diagnostic, ...] = ()
    """The warnings that checking gave, before the run."""

    def every_warning(self) -> tuple[Diagnostic, ...]:
        """All that `gpss run` warns of, in its order."""
        return (*self.model_warnings, *self.warnings, *self.findings)

    @staticmethod
    def joined(records: Sequence["RunRecord"]) -> "RunRecord":
        """The last of several runs, with the reports, the output and the journal of them all."""
        return records[-1]._replace(
            reports=tuple(report for record in records for report in record.reports),
            output="".join(record.output for record in records),
            journal=tuple(entry for record in records for entry in record.journal),
        )
