"""A dialect, as the engine sees it."""

from __future__ import annotations

from typing import NamedTuple

from gpss.engine.core.hand_over import HandOver
from gpss.engine.core.machine import Machine
from gpss.engine.core.scan import Scan
from gpss.engine.expressions.draws import CheckedSpread, Spread, Variate, WholeSpread
from gpss.randomness import LehmerSource, WorldSource


class Rules(NamedTuple):
    """All that the engine needs to know of a dialect."""

    machine: type[Machine]
    """How waiting transactions are woken."""
    generator: type[WorldSource | LehmerSource]
    spread: type[Variate]
    """How a time is drawn from a mean and a half-width, as in `ADVANCE 10,3`."""
    whole_clock: bool = False
    """Times are truncated to whole numbers."""
    highest_priority: float | None = None
    typed: bool = False
    """Parameters, savevalues and matrices have types, and hold no strings."""
    alias_sampling: bool = False
    """A function of a random number is sampled by the alias method, and not looked up."""
    successor_waits: bool = False
    """GENERATE draws the next arrival only when the last one has left it."""
    advance_refuses_preempted: bool = False
    """A transaction cannot enter an ADVANCE while it is preempted."""
    always_preempts: bool = False
    """Whoever came through PREEMPT holds as a preemptor, even with nobody ousted."""
    split_counts_copies: bool = False
    """SPLIT counts an entry for each copy, as well as one for the parent."""
    unlink_wants_full_count: bool = False
    """UNLINK takes its other exit if it finds fewer than its limit, and not only for none."""
    execute_admits: bool = False
    """EXECUTE never refuses, and the block whose work it does counts an entry."""
    link_descends: bool = False
    """LINK looks for a place from the front, and any key but a parameter descends."""
    select_exit_keeps_parameter: bool = False
    """A SELECT that finds nothing and takes its exit does not set its parameter to 0."""
    scan_compares_with_zero: bool = False
    """Without a reference, SCAN compares with 0 and not with the entering transaction."""
    time_left_only_if_scheduled: bool = False
    """The time left is stored only for a transaction that is taken off the future events chain."""
    depart_weighs: bool = False
    """A QTABLE counts a stay once for each unit that departs."""
    real_probabilities: bool = False
    """TRANSFER takes only a whole number as thousandths, and draws nothing for 0."""
    forgiving: bool = False
    """Dividing by zero and leaving with a facility are warnings, and storages need no STORAGE."""
    definitions_come_first: bool = False
    """Functions and variables are defined before the first command, wherever they stand."""
    snap_reports: bool = False
    """Operand C of START gives the termination count between reports."""
    reports_chains: bool = False
    """Every report has the current and future events chains, asked for or not."""
    world_commands: bool = False
    """START at time 0 resets the statistics, and STEP runs on past the termination count.

    No command can replace a block.
    """


_H = Rules(
    machine=Scan,
    generator=LehmerSource,
    spread=CheckedSpread,
    typed=True,
    successor_waits=True,
    always_preempts=True,
    split_counts_copies=True,
    forgiving=True,
    definitions_come_first=True,
    snap_reports=True,
)
RULES = {
    "world": Rules(
        machine=HandOver,
        generator=WorldSource,
        spread=Spread,
        alias_sampling=True,
        advance_refuses_preempted=True,
        unlink_wants_full_count=True,
        execute_admits=True,
        link_descends=True,
        select_exit_keeps_parameter=True,
        scan_compares_with_zero=True,
        time_left_only_if_scheduled=True,
        depart_weighs=True,
        real_probabilities=True,
        reports_chains=True,
        world_commands=True,
    ),
    "h": _H,
    "classic": _H._replace(
        spread=WholeSpread, whole_clock=True, highest_priority=127.0, definitions_come_first=False
    ),
}
