"""Runs that have not done what their authors meant."""

from __future__ import annotations

from collections.abc import Iterator

from gpss.engine.blocks.timing import Generate
from gpss.engine.core.entity import Occupied
from gpss.engine.inspect.scene import Scene, id_of
from gpss.language import blocks
from gpss.source import Diagnostic, warning

_FEWEST_SERVED = 20


def untimely_ends(scene: Scene) -> Iterator[Diagnostic]:
    """A finding on a run that its timer did not end, or in which next to nobody was served."""
    runs, model = scene.simulation.runs, scene.simulation.statements
    last = scene.machine.active.block.number  # the block that was entered last
    if runs.unfinished or runs.starts != 1 or scene.has_warned("ends-early"):
        return
    if not 0 < last <= len(model) or not isinstance(ender := model[last - 1], blocks.Terminate):
        return
    if sum(block.creates for block in model) < 2:
        return
    counting = [each for each in scene.routes.closing_timers if each.terminate.counts_down]
    if any(timer.last == last for timer in counting):
        yield from _nobody_served(scene, last)
    elif counting and runs.count == 1 and scene.machine.clock < (counting[0].time or 0):
        timer = counting[0]
        sources = (each for each in model if isinstance(each, blocks.Generate))
        if all(each.limit or scene.routes.is_regular(each) for each in sources):
            return  # with no stream of customers, the timer is a limit on a calculation
        yield warning(
            f"this ended the run at time {scene.machine.clock:.6g}, before the timer on line "
            f"{timer.generate.span.line} could end it at {timer.time:.6g}",
            ender.origin.extent,
            f"to leave the end to the timer, write `{ender.verb}` with no operand here",
            code="ends-early",
        )


def _nobody_served(scene: Scene, last: int) -> Iterator[Diagnostic]:
    """A finding on a timer that is too short for the other times, or on a single arrival.

    `last` is the number of the timer's TERMINATE.
    """
    pairs = list(zip(scene.blocks(), scene.simulation.statements, strict=True))
    served = [block.entries for block, statement in pairs if statement.gives_back]
    (timer,) = (each for each in scene.routes.timers if each.last == last)
    sources = [
        (block, statement)
        for block, statement in pairs
        if isinstance(block, Generate) and statement is not timer.generate
    ]
    if served and not any(served):
        yield warning(
            f"the run ended at time {scene.machine.clock:.6g}, before anyone had been served",
            timer.generate.origin.extent,
            "give the length of the run in the same unit as the other times",
            code="nobody-served",
        )
    elif served and max(served) == 1 and len(sources) == 1:
        ((block, source),) = sources
        assert isinstance(source, blocks.Generate)
        if source.limit and block.made == 1 and not scene.routes.is_regular(source):
            yield warning(
                "only one transaction came in the whole run, since operand D is a limit",
                source.limit.span,
                "leave it out; a priority is operand E, after one comma more",
                code="nobody-served",
            )


def services_of_no_time(scene: Scene) -> Iterator[Diagnostic]:
    """A finding for each server in a model of queues from which ADVANCE has been left out."""
    model = scene.simulation.statements
    if any(isinstance(block, blocks.Advance) for block in model):
        return  # checking looks at such a model
    if not any(isinstance(block, blocks.Queue) for block in model):
        return
    takers, _ = scene.takers_and_givers()
    for kind in ("facility", "storage"):
        for server in scene.entities.all(kind, Occupied):
            is_idle = server.area() <= 1e-9 * server.period() and server.period() > 0
            if is_idle and server.entries >= _FEWEST_SERVED and takers[id_of(server)]:
                yield warning(
                    f"{server.describe()} was never busy, since the model has no ADVANCE",
                    scene.extent(takers[id_of(server)][0]),
                    "give the time of the service in an ADVANCE, before the server is given back",
                    code="times-nothing",
                )
