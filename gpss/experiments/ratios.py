"""Measures as functions of running totals, so that runs can be pooled, or one run cut into parts.

`QT$LINE` is the queue's area over its entries. Its estimate is the ratio of those totals, and its
error follows by the delta method: for equal batches that is batch means, and for cycles it is the
regenerative method's ratio estimator.

Such a function is called the measure's form, and is a small tree of arithmetic. Its leaves name
columns. A column is an expression that runs read from the model, such as `QC$LINE`, and it has a
value for each reading.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Columns = Mapping[str, Floats]

_OPERATIONS = {"+": np.add, "-": np.subtract, "#": np.multiply}


class Total(NamedTuple):
    """A quantity that grows as a run goes on: one column, or a mean times its count."""

    columns: tuple[str, ...]
    counts_events: bool = False
    """It grows by counting things that happen, which may be rare, and not with time."""


class Setting(NamedTuple):
    """A name, or a savevalue that only INITIAL sets, which should not change during a run."""

    column: str


class Arithmetic(NamedTuple):
    """Two forms, joined by `+`, `-`, `#` or `/`."""

    operator: str
    left: Form
    right: Form


class Quantile(NamedTuple):
    """A percentile.

    It is no ratio of totals, but the share of the observations within its estimate is one. The
    error of that share, divided by the density there, gives the error of the percentile.
    """

    column: str
    """The key of the percentile's outline in each run, and of its `Anchor`."""
    exact: str
    """The column that has the percentile of a single run."""
    share: float
    """The share that lies below it, such as 0.95 for the 95th percentile."""
    within: Arithmetic
    """The share of the observations that do not exceed the estimate."""
    mean: Arithmetic
    """The mean of the observations, whose drift stands for that of the percentile."""


Form: TypeAlias = float | Total | Setting | Arithmetic | Quantile


class Anchor(NamedTuple):
    """The estimate of a percentile, and how fast it rises with the share."""

    value: float
    slope: float


class Linear(NamedTuple):
    """A form's value for the totals of all periods, with what the delta method makes of each."""

    value: float
    errors: Floats
    """What each period adds to the value, to first order."""

    @property
    def observations(self) -> Floats:
        """An observation for each period, such that their mean is the value."""
        return self.value + self.errors


class Periods(NamedTuple):
    """Stretches of simulated time, such as runs or batches, with the readings at both ends."""

    before: Columns
    after: Columns
    anchors: Mapping[str, Anchor] = {}
    """Keyed by `Quantile.column`. For a percentile that has none, the mean is used instead."""

    def gains(self, total: Total) -> Floats:
        """How much the total grew in each period."""
        at_start = math.prod(self.before[key] for key in total.columns)
        at_end = math.prod(self.after[key] for key in total.columns)
        return np.asarray(at_end - at_start, dtype=np.float64)

    def pooled(self, form: Form) -> Linear:
        """The form's value with each total averaged over the periods; NaN if that divides by 0."""
        match form:
            case Total():
                gains = self.gains(form)
                return Linear(float(gains.mean()), gains - gains.mean())
            case Setting():
                values = self.after[form.column]
                return Linear(float(values.mean()), values - values.mean())
            case Quantile() if form.column in self.anchors:
                anchor = self.anchors[form.column]
                return Linear(anchor.value, -anchor.slope * self.pooled(form.within).errors)
            case Quantile():
                return self.pooled(form.mean)
            case Arithmetic():
                return _combined(form.operator, self.pooled(form.left), self.pooled(form.right))
        return Linear(form, np.zeros(1))

    def each(self, form: Form) -> Floats:
        """The value in each period by itself. It is NaN where that divides by 0."""
        match form:
            case Total():
                return self.gains(form)
            case Setting():
                return self.after[form.column]
            case Quantile():
                return self.pooled(form).observations
            case Arithmetic():
                left, right = self.each(form.left), self.each(form.right)
                if form.operator == "/":
                    return left / np.where(right == 0.0, math.nan, right)
                return np.asarray(_OPERATIONS[form.operator](left, right))
        return np.array([form])

    def two_outcomes(self, form: Form) -> tuple[float, float] | None:
        """The values without and with an event, if the form rests on one count that is 0 or 1."""
        totals = {leaf for leaf in leaves(form) if isinstance(leaf, Total)}
        if len(totals) != 1:
            return None
        count, *factors = totals.pop().columns
        if factors or not np.isin(self.after[count], (0.0, 1.0)).all():
            return None
        # Two periods are made up, which differ only in that the second has the event.
        after = {key: values[:1] for key, values in self.after.items()}
        after[count] = np.array([0.0, 1.0])
        no, yes = Periods({key: np.zeros(1) for key in after}, after).each(form).tolist()
        return (no, yes) if math.isfinite(yes - no) and no != yes else None

    def one_event(self, form: Form) -> float:
        """The most that one more counted event, in one period, would change that period's value."""
        after = _averaged(self.after)
        typical = Periods(_averaged(self.before), after, self.anchors)
        value, changes = typical.pooled(form).value, [0.0]
        for total in leaves(form):
            if isinstance(total, Total) and total.counts_events:
                # A total that is a share times a count gains 1 when the share gains 1 / count.
                first, *counts = total.columns
                step = 1.0 / max(1.0, math.prod(float(after[key][0]) for key in counts))
                nudged = typical._replace(after=after | {first: after[first] + step})
                changes.append(abs(nudged.pooled(form).value - value))
        return max(change for change in changes if math.isfinite(change))


def _averaged(columns: Columns) -> dict[str, Floats]:
    """The columns with a single reading each, which is their mean."""
    return {key: np.array([values.mean()]) for key, values in columns.items()}


def consecutive(readings: Columns, anchors: Mapping[str, Anchor] | None = None) -> Periods:
    """The periods between one reading and the next. With two dimensions, each row is a run."""
    before = {key: values[..., :-1].ravel() for key, values in readings.items()}
    after = {key: values[..., 1:].ravel() for key, values in readings.items()}
    return Periods(before, after, anchors or {})


def _combined(operator: str, left: Linear, right: Linear) -> Linear:
    """The result of an operation, with its errors by the usual rules for derivatives."""
    if operator == "+":
        return Linear(left.value + right.value, left.errors + right.errors)
    if operator == "-":
        return Linear(left.value - right.value, left.errors - right.errors)
    if operator == "#":
        errors = left.errors * right.value + right.errors * left.value
        return Linear(left.value * right.value, errors)
    if right.value == 0.0:
        return Linear(math.nan, np.zeros_like(left.errors + right.errors))
    ratio = left.value / right.value
    return Linear(ratio, (left.errors - ratio * right.errors) / right.value)


def leaves(form: Form) -> Iterator[Form]:
    """The parts of a form that are not made of other parts. A percentile counts as one."""
    if isinstance(form, Arithmetic):
        yield from leaves(form.left)
        yield from leaves(form.right)
    else:
        yield form


def degree(form: Form) -> int | None:
    """The power of a period's length that the value grows with: 0 for an average, 1 for a total.

    It is None if the form adds a total to an average.
    """
    if not isinstance(form, Arithmetic):
        return 1 if isinstance(form, Total) else 0
    left, right = degree(form.left), degree(form.right)
    if left is None or right is None:
        return None
    if form.operator in ("+", "-"):
        return left if left == right else None
    return left + right if form.operator == "#" else left - right


def anchor_of(outlines: Sequence[Sequence[float]], share: float) -> Anchor:
    """The percentile of the observations of several runs together, and its slope.

    An outline sums up one run's observations as a flat list: a value, its weight, the next value,
    and so on. The slope is taken between two percentiles that lie close on either side.
    """
    values, weights = np.concatenate([np.reshape(each, (-1, 2)) for each in outlines]).T
    if not len(values):
        return Anchor(math.nan, 0.0)
    order = np.argsort(values)
    shares = np.cumsum(weights[order]) / weights.sum()
    reach = min(share, 1.0 - share) / 3.0
    # The factor keeps a rounding error in the sums from passing over a share that is met exactly.
    wanted = np.array([share - reach, share, share + reach]) * (1.0 - 1e-12)
    low, middle, high = values[order][np.searchsorted(shares, wanted)]
    return Anchor(float(middle), float(high - low) / (2.0 * reach) if reach else 0.0)


def share_within(outline: Sequence[float], limit: float) -> float:
    """The share of an outline's observations that do not exceed the limit; 0 if it has none."""
    values, weights = np.reshape(outline, (-1, 2)).T
    return float(weights[values <= limit].sum() / weights.sum()) if len(values) else 0.0
