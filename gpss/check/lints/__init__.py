"""Mistakes that show only in the model as a whole, and legal text that is seldom what was meant.

Each module looks for one kind. A lint is a function from the `Survey` of a program to its
warnings, and its work must stay in proportion to the size of the model.
"""

from __future__ import annotations

from collections.abc import Collection
from itertools import islice

from gpss.check.lints import (
    balances,
    bare_names,
    chances,
    endings,
    idle_entities,
    instants,
    misplaced,
    steady_tests,
    time_operands,
    unpaired,
)
from gpss.check.lints.missing import undefined
from gpss.check.lints.survey import Survey
from gpss.language import Program
from gpss.source import Diagnostic
from gpss.source.limits import ERRORS_SHOWN

_LINTS = (
    misplaced.unreachable_blocks,
    misplaced.dead_ends,
    misplaced.defined_twice,
    misplaced.commands_among_blocks,
    bare_names.names_for_values,
    bare_names.names_for_numbers,
    bare_names.constants_counted_in,
    bare_names.snas_for_names,
    idle_entities.storages_mistaken,
    idle_entities.closings_of_nothing,
    idle_entities.readings_of_nothing,
    idle_entities.tables_never_filled,
    time_operands.spreads_as_sums,
    time_operands.negative_times,
    time_operands.draws_as_spreads,
    time_operands.quotients_of_zero,
    chances.transfer_probabilities,
    chances.commas_in_tests,
    chances.scales_mixed,
    chances.unscaled_random_numbers,
    steady_tests.foregone_tests,
    steady_tests.reversed_tests,
    steady_tests.idle_choices,
    unpaired.unpaired_blocks,
    unpaired.sets_of_one,
    balances.unbalanced_stays,
    instants.stays_of_no_time,
    endings.endless_run,
    endings.timers_forestalled,
    endings.counts_mistaken,
)


def lint(
    program: Program, unreadable: Collection[str], has_errors: bool, unfinished: bool
) -> list[Diagnostic]:
    """The errors for what the program lacks and then, if it has no error, the lints' warnings.

    `unreadable` holds the labels of statements that have errors. `unfinished` says that more
    commands may follow.
    """
    survey = Survey(program, unreadable, unfinished)
    found = list(undefined(survey))
    if not has_errors and all(row.severity != "error" for row in found):
        for look in _LINTS:
            # One fault may look like two kinds, so a line is left to the first lint that doubts it.
            told = {(row.file, row.line) for row in found}
            new = (row for row in look(survey) if (row.file, row.line) not in told)
            found += islice(new, ERRORS_SHOWN + 1)
    return found
