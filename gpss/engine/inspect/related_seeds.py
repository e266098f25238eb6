"""Streams of GPSS World's generator whose numbers are related, and are used side by side.

The generator only multiplies. If one seed is twice another, each state of its stream is twice that
of the other, and so the two give correlated numbers. Stream n starts at n, so this is the usual
case. It does harm only while the two streams are in step: see docs/mistakes.md for the figures.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, islice

from gpss.engine.inspect.scene import Scene
from gpss.language import EntityClass, Expr, Program, Sna, parts
from gpss.randomness import WorldSource
from gpss.source import Diagnostic, Span, warning

# With seeds as p to q in lowest terms, a mean wait is off by 3% or more if p + q is at most this.
_GREATEST_SUM = 12
_FEWEST_DRAWS = 30
# The streams are in step if the counts of their draws differ by at most so many, and by so much.
_GREATEST_LAG = 300
_GREATEST_SHARE = 0.3
_STREAMS_COMPARED = 20
# Unrelated seeds, which the warning advises.
_SEEDS = (40_503, 918_277, 7_351_219, 263_167, 5_800_079, 1_299_827, 86_028_121)


def related_streams(scene: Scene) -> Iterator[Diagnostic]:
    """The one pair of streams whose relation matters most, if any does."""
    source = scene.machine.random
    if not isinstance(source, WorldSource):
        return
    used = ((number, stream) for number, stream in sorted(source.streams.items()) if stream.steps)
    streams = dict(islice(used, _STREAMS_COMPARED))
    ratios = {
        (one, other): _ratio(streams[one].seed, streams[other].seed)
        for one, other in combinations(streams, 2)
    }
    related = [pair for pair, ratio in ratios.items() if sum(ratio) <= _GREATEST_SUM]
    for one, other in sorted(related, key=lambda pair: math.prod(ratios[pair])):
        if _are_in_step(streams[one].steps, streams[other].steps):
            seeds = f"{streams[one].seed} and {streams[other].seed}"
            mended = ",".join(map(str, _SEEDS[: max(streams)]))
            advice = f"`RMULT {mended}`" if max(streams) <= len(_SEEDS) else "`--seed 1`"
            yield warning(
                f"random streams {one} and {other} are related, as in GPSS World, since their "
                f"seeds are {seeds}; that can bias the results",
                _first_draw(scene, other) or _first_draw(scene, one),
                f"draw everything from one stream, or give unrelated seeds with {advice}",
                code="related-streams",
            )
            return


def _ratio(one: int, other: int) -> tuple[int, int]:
    """The ratio of two seeds, in lowest terms."""
    divisor = math.gcd(one, other)
    return one // divisor, other // divisor


def _are_in_step(draws: int, other_draws: int) -> bool:
    """Whether the n-th numbers of two streams are used at about the same time.

    Even streams that are drawn from in turn drift apart, by less than the root of their count.
    """
    fewer, lag = min(draws, other_draws), abs(draws - other_draws)
    allowed = max(min(_GREATEST_LAG, _GREATEST_SHARE * fewer), math.sqrt(fewer))
    return fewer >= _FEWEST_DRAWS and lag <= allowed


def _first_draw(scene: Scene, stream: int) -> Span | None:
    """The first place in the model that names a stream."""
    for statement in scene.program.statements:
        for node in statement.expressions():
            if _is_draw(node, scene.program) and scene.constants.value(parts(node)[0]) == stream:
                return node.span
    return None


def _is_draw(node: Expr, program: Program) -> bool:
    """Whether the node draws from the stream that its first argument gives."""
    is_random_sna = isinstance(node, Sna) and node.attribute.kind is EntityClass.STREAM
    return is_random_sna or program.draws(node)
