"""Effects, which GPSS World's generated screening experiments call.

This is our reading: the textbook's analysis of a two-level fractional factorial. No real output
was there to compare with.
"""

from __future__ import annotations

import math
from itertools import combinations, compress, product
from string import ascii_uppercase
from typing import NamedTuple

from scipy import stats

from gpss.engine.core.cells import UNSPECIFIED, Matrix, as_number
from gpss.engine.core.faults import Fault

Word = frozenset[str]
"""A product of factors. The empty one is the identity, I."""

_LEVEL = 0.05  # of significance


class Run(NamedTuple):
    """One run of the design: the factors that were at their low level, and the result."""

    low: Word
    result: float


def effects(matrix: Matrix, relation: str) -> tuple[float, str]:
    """The standard error and the table of effects, for a defining relation such as "I=ABC"."""
    if not set(matrix.shape) <= {1, 2}:
        advice = "give it one dimension of size 2 for each factor"
        raise Fault(
            f"{matrix.describe()} does not hold a two-level design", advice, code="bad-design"
        )
    factors = [ascii_uppercase[axis] for axis, size in enumerate(matrix.shape) if size == 2]
    runs = _runs(matrix, factors)
    identities = _identities(relation, factors)
    wanted = 2 ** len(factors) // len(identities)
    # In the fraction, each word that equals I has the same sign in every run.
    keeps_signs = all(len({_sign(word, run) for run in runs}) == 1 for word in identities)
    if len(runs) != wanted or not keeps_signs:
        advice = f"that takes {wanted} results, with the other elements UNSPECIFIED"
        raise Fault(
            f"{matrix.describe()} does not hold the fraction `{relation}`",
            advice,
            code="bad-design",
        )

    mean = sum(run.result for run in runs) / len(runs)
    estimates = {
        word: 2.0 * sum(_sign(word, run) * run.result for run in runs) / len(runs)
        for word in _leaders(factors, identities)
    }
    squares = {word: len(runs) * effect**2 / 4.0 for word, effect in estimates.items()}
    # With one run of each treatment, the interactions are all there is to judge the error by.
    pooled = [value for word, value in squares.items() if len(word) > 1]
    variance = sum(pooled) / len(pooled) if pooled else 0.0
    heading = "".join(f"{word:>16}" for word in ("Effect", "Sum of Squares", "F", "Critical F"))
    lines = ["Effects", f"{'Source':<10}{heading}  Aliases"]
    for word, effect in estimates.items():
        test = ""
        if len(word) == 1 and variance:
            test = f"{squares[word] / variance:16.3f}{stats.f.isf(_LEVEL, 1, len(pooled)):16.2f}"
        aliases = " ".join(
            ("-" if _sign(identity, runs[0]) < 0 else "") + _spelt(word ^ identity)
            for identity in identities[1:]
        )
        figures = f"{effect:z16.3f}{squares[word]:16.3f}"
        lines.append(f"{_spelt(word):<10}{figures}{test:32}  {aliases}".rstrip())
    lines.append(f"{'Error':<26}{sum(pooled):16.3f}  ({len(pooled)} degrees of freedom)")
    lines += [f"{'Total':<26}{sum(squares.values()):16.3f}", f"{'Mean':<10}{mean:z16.3f}"]
    return math.sqrt(variance), "\n".join(lines)


def _runs(matrix: Matrix, factors: list[str]) -> list[Run]:
    """The runs whose results are in the matrix. Index 1 is the low level of a factor."""
    treatments = product((True, False), repeat=len(factors))
    return [
        Run(Word(compress(factors, are_low)), as_number(cell))
        for are_low, cell in zip(treatments, matrix.cells, strict=True)
        if cell is not UNSPECIFIED
    ]


def _identities(relation: str, factors: list[str]) -> list[Word]:
    """The words that equal I, with their products. Their signs are taken from the results."""
    identities = [Word()]
    for part in relation.upper().split("="):
        letters = part.strip().lstrip("+-")
        word = Word(letters if letters != "I" else "")
        if not word <= set(factors):
            advice = f'its words are made of the factors {", ".join(factors)}, as in "I=ABC"'
            raise Fault(
                f"`{relation}` is not a defining relation of this design", advice, code="bad-design"
            )
        if word not in identities:
            identities += [word ^ other for other in identities]
    return identities


def _leaders(factors: list[str], identities: list[Word]) -> list[Word]:
    """The shortest word of each group of aliases."""
    leaders, seen = [], set(identities)
    for order in range(1, len(factors) + 1):
        for word in map(Word, combinations(factors, order)):
            if word not in seen:
                leaders.append(word)
                seen |= {word ^ identity for identity in identities}
    return leaders


def _sign(word: Word, run: Run) -> int:
    """The product of the word's factors in a run, where low is -1 and high is 1."""
    return -1 if len(word & run.low) % 2 else 1


def _spelt(word: Word) -> str:
    return "".join(sorted(word))
