"""GPSS World's PLUS: procedures, experiments, and the statements in them, here called steps."""

from __future__ import annotations

from typing import TypeAlias

from gpss.language.records import Record
from gpss.language.terms import Expr, Place
from gpss.language.verbs import Statement
from gpss.source.positions import Span


class Compound(Record):
    """`BEGIN ... END;`. A declaration of temporaries is an empty one."""

    steps: tuple[PlusStep, ...]


class Assignment(Record):
    """`place = value;`"""

    span: Span
    place: Place
    value: Expr


class Evaluation(Record):
    """A call whose result is not used."""

    span: Span
    call: Expr


class Choice(Record):
    """`IF (condition) THEN ... ELSE ...`"""

    span: Span
    condition: Expr
    then: PlusStep
    otherwise: PlusStep | None


class Repetition(Record):
    """`WHILE (condition) DO ...`"""

    span: Span
    condition: Expr
    body: PlusStep


class Result(Record):
    """`RETURN value;`"""

    span: Span
    value: Expr | None


class Jump(Record):
    """`GOTO label;`"""

    span: Span
    label: str


class Labelled(Record):
    """`label: ...`"""

    span: Span
    label: str
    step: PlusStep


class TemporaryMatrix(Record):
    """`TEMPORARY MATRIX name[sizes];`"""

    span: Span
    name: str
    sizes: tuple[Expr, ...]


PlusStep: TypeAlias = (
    Compound
    | Assignment
    | Evaluation
    | Choice
    | Repetition
    | Result
    | Jump
    | Labelled
    | TemporaryMatrix
)


class PlusProcedure(Statement):
    """A procedure that the model defines. Its label is its name."""

    verb = "PROCEDURE"
    name: str
    arguments: tuple[str, ...]
    temporaries: tuple[str, ...]
    assigned: frozenset[str]
    """The names, its own and the model's, that it assigns to or makes a temporary matrix of."""
    changes_model: bool
    """Whether it assigns to a name or a matrix that is not its own."""
    body: PlusStep


class Experiment(PlusProcedure):
    """A procedure that CONDUCT starts, and that may give commands."""

    verb = "EXPERIMENT"
