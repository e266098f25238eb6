"""Runs that cannot end, or that end for another reason than their author's."""

from __future__ import annotations

from collections.abc import Iterator

from gpss.check.lints.survey import Survey
from gpss.language import Statement, blocks
from gpss.language.routes import Timer
from gpss.source import Diagnostic, warning

# A START whose count equals a timer's interval is a slip only if that is too large for a count.
_LEAST_LENGTH = 100


def _counts_down(statement: Statement) -> bool:
    return isinstance(statement, blocks.Terminate) and statement.counts_down


def endless_run(survey: Survey) -> Iterator[Diagnostic]:
    """A model in which no TERMINATE lowers the count."""
    model = survey.program.blocks
    live = [block for _, block in survey.live(blocks.Terminate)]
    can_end = any(map(_counts_down, (*live, *survey.program.commands)))
    if survey.reached and not (can_end or survey.program.ends_with_its_log):
        ends = [block for block in model if isinstance(block, blocks.Terminate)]
        span = (ends or model)[-1].span
        advice = "write `TERMINATE 1`, or add a timer: `GENERATE 480` and `TERMINATE 1`"
        yield warning("no TERMINATE can end the run", span, advice, code="endless-run")


def timers_forestalled(survey: Survey) -> Iterator[Diagnostic]:
    """A timer that is not what ends the run, because other transactions lower the count too."""
    if not any(isinstance(row, blocks.Terminate) and row.counts_down for row in survey.statements):
        return
    for timer in survey.routes.closing_timers[:1]:
        line, step = timer.generate.span.line, survey.value(timer.terminate.count)
        for terminate in survey.routes.rivals_of(timer):
            if step and (survey.value(terminate.count) or 0) < step:
                continue  # the run is meant to end at a count or at a time, whichever is first
            message = f"this lowers the termination count, so the timer on line {line} "
            advice = f"leave the count to the timer: write `{terminate.verb}` with no operand here"
            if step == 0:
                message += "does not end the run"
                advice += f", and `{terminate.verb} 1` on line {timer.terminate.span.line}"
            else:
                message += "is not what ends the run"
            yield warning(message, terminate.origin.extent, advice, code="ends-early")
            return


def counts_mistaken(survey: Survey) -> Iterator[Diagnostic]:
    """A START whose count is taken for a time, or for the number of runs."""
    if len(survey.starts) != 1 or survey.counts == [None]:
        return
    (start,), (count,) = survey.starts, survey.counts
    exits = [number for number, block in survey.live(blocks.Terminate) if block.counts_down]
    timers = {timer.last: timer for timer in survey.routes.timers}
    if len(exits) == 1 and exits[0] in timers:
        yield from _time_as_count(survey, timers[exits[0]], start, count or 0)
    elif count == 1 and not start.silent and exits and _serves_a_stream(survey, exits[0]):
        message = "the run ends as soon as the first transaction leaves"
        advice = (
            "START gives the number of transactions, as in `START 1000`; to run for a time, "
            "take the 1 off TERMINATE and add a timer: `GENERATE 480` and `TERMINATE 1`"
        )
        yield warning(message, start.origin.extent, advice, code="ends-early")


def _time_as_count(
    survey: Survey, timer: Timer, start: Statement, count: float
) -> Iterator[Diagnostic]:
    """Warn of `START 480` with a timer of 480, which then has to fire 480 times."""
    is_repeating = timer.generate.limit is None and survey.value(timer.terminate.count) == 1
    has_others = sum(block.creates for block in survey.program.blocks) > 1
    if is_repeating and has_others and count == timer.time and count >= _LEAST_LENGTH:
        message = (
            f"the timer on line {timer.generate.span.line} must fire {count:g} times, "
            f"so the run lasts {count * count:,.0f}"
        )
        advice = f"for a run of {count:g}, write `{start.verb} 1`"
        yield warning(message, start.origin.extent, advice, code="count-as-time")


def _serves_a_stream(survey: Survey, number: int) -> bool:
    """Whether this is the ordinary exit of the one stream of customers in a model of service."""
    model, routes = survey.program.blocks, survey.routes
    sources = [block for block in model if isinstance(block, blocks.Generate)]
    is_stream = len(sources) == 1 and sources[0].limit is None and not routes.is_regular(sources[0])
    return is_stream and any(block.takes for block in model) and not routes.is_on_condition(number)
