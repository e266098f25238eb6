"""`gpss random`: draw from generators, find periods, test numbers and make variates."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gpss.cli.root import together
from gpss.cli.terminal import print_diagnostics
from gpss.datafiles.numerals import fault, load
from gpss.datafiles.sequences import sequence_in
from gpss.generators import random_reports, spectral
from gpss.generators.kinds import KINDS, Generator, SettingError, Settings, make_generator
from gpss.generators.laws import STANDARD_UNIFORM, parse_law
from gpss.generators.layout import exact
from gpss.generators.variates import METHODS, choose_method, transform
from gpss.source import Limits, Source, printable, warning

if TYPE_CHECKING:
    from gpss.generators.checks import Outcome

_Decorator = Callable[[Callable[..., None]], Callable[..., None]]
_Check = tuple[str, Callable[[], "Outcome"]]  # a test's name for `--test`, and what makes the test

_TESTS = ("ks", "chi-square", "runs", "autocorrelation", "serial", "spectral")
_COUNT = click.IntRange(1, 1_000_000)
_SERIAL_DIMENSIONS = (2, 3)
_DRAWN = 10
_TESTED = 1000
_LARGEST_CONSTANT = 2**256
_WHOLE = re.compile(r"(\d{1,80})(?:(?:\^|\*\*)(\d{1,3}))?([-+]\d{1,80})?")
_FILE_NAME = re.compile(r"\.[A-Za-z]{2}|/")  # a suffix or a folder, which no number has
_LAWS = """\b
Distributions:
  uniform:min=N,max=N      exponential:mean=N (or rate=N)
  normal:mean=N,sd=N       erlang:stages=N,rate=N
  gamma:shape=N,scale=N    weibull:shape=N,scale=N
  lognormal:mu=N,sigma=N   triangular:min=N,mode=N,max=N
  beta:shape1=N,shape2=N"""


class _TakesNumbers(click.Command):
    """A command whose arguments may be negative numbers."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # The blank keeps Click from taking a negative number for an option.
        spaced = [f" {arg}" if re.match(r"-[.,]?\d", arg) else arg for arg in args]
        return super().parse_args(ctx, spaced)


def _wholes(context: click.Context, option: click.Parameter, text: str | None) -> tuple[int, ...]:
    """The whole numbers of an option, which may be a list and may be written like `2^31-1`."""
    return () if text is None else tuple(map(_whole, text.split(",")))


def _whole(text: str) -> int:
    """The number that digits stand for, which a power and an addend may follow."""
    if match := _WHOLE.fullmatch(text.replace(" ", "")):
        base, exponent, addend = match.groups()
        number: int = int(base) ** int(exponent or 1) + int(addend or 0)
        if 0 <= number <= _LARGEST_CONSTANT:
            return number
    raise click.BadParameter(
        f"`{printable(text.strip())}` is not a whole number from 0 to 2^256, such as 12 or 2^31-1"
    )


def _constant(*names: str, help: str) -> _Decorator:
    """An option for one of a generator's constants, or for a list of them."""
    return click.option(*names, metavar="N", callback=_wholes, help=help)


_generator_options = together(
    click.option(
        "-g",
        "--generator",
        type=click.Choice(list(KINDS)),
        metavar="NAME",
        help=f"One of {', '.join(KINDS)}.  [default: world]",
    ),
    _constant("-a", "--multiplier", help="One number, or a list for combined: 157,146."),
    _constant("-c", "--increment", help="Of the linear generator."),
    _constant("-m", "--modulus", help="Such as 16 or 2^31-1; a list for combined."),
    _constant("--seed", help="One number, or a list for additive and combined."),
    _constant("--stream", help="The n of RNn, for world and h.  [default: 1]"),
    _constant(
        "--digits", help="Kept by mid-square.  [default: as in the seed, less leading zeros]"
    ),
)
_given_numbers = together(
    click.argument("numbers", nargs=-1),
    click.option("--file", type=click.Path(path_type=Path), help="Take the numbers from a file."),
    click.option(
        "--max-file-size",
        type=click.IntRange(1),
        default=Limits().file_size,
        show_default=True,
        metavar="BYTES",
        help="The largest file to read.",
    ),
)
_working = click.option("--working", is_flag=True, help="Show each step in a table.")


@contextmanager
def _as_usage() -> Iterator[None]:
    """Report settings that describe nothing as a mistake on the command line."""
    try:
        yield
    except SettingError as error:
        raise click.UsageError(printable(str(error))) from error


def _generator(options: dict[str, Any]) -> Generator:
    """The generator that the options describe, which is World's if they name none."""
    with _as_usage():
        settings = Settings(*(options[field] for field in Settings._fields))
        return make_generator(options["generator"] or "world", settings)


def _given(options: dict[str, Any], *, uniforms: bool) -> list[float] | None:
    """The numbers of the file or the command line, or None if a generator is to give them."""
    typed, path = options["numbers"], options["file"]
    generated = any(options[name] for name in ("generator", *Settings._fields))
    if [bool(typed), bool(path), generated].count(True) > 1:
        raise click.UsageError("take the numbers from one place: arguments, --file or a generator")
    if path:
        return sequence_in(load(path, options["max_file_size"]), uniforms=uniforms)
    if not typed:
        return None
    if len(typed) == 1 and _FILE_NAME.search(typed[0]):
        raise click.UsageError(f"to read a file, use --file {printable(typed[0])}")
    line = " ".join(" ".join(typed).split())
    return sequence_in(Source("<arguments>", line), uniforms=uniforms, titled=False)


def _warn_of_repeats(generator: Generator, count: int) -> None:
    """Warn if the generator's cycle comes round within so many numbers."""
    cycle = generator.early_cycle(count)
    if cycle and max(cycle.tail - 1, 0) + cycle.length < count:
        message = f"these numbers repeat, with period {cycle.length}"
        print_diagnostics([warning(message, code="random-repeats")])


@click.group()
def command() -> None:
    """Draw and test random numbers, and turn them into variates."""


@command.command()
@_generator_options
@click.option(
    "-n", "--count", type=_COUNT, metavar="N", default=_DRAWN, show_default=True, help="How many."
)
@_working
def draw(count: int, working: bool, **options: Any) -> None:
    """Print a generator's uniform numbers, one to a line.

    \b
      gpss random draw -g linear -a 9 -c 5 -m 12 --seed 11 -n 4 --working
    """
    generator = _generator(options)
    if working:
        click.echo(random_reports.draws_text(generator, count))
    else:
        click.echo("\n".join(map(exact, islice(generator.uniforms(), count))))
    _warn_of_repeats(generator, count)


@command.command(short_help="Find a generator's period.")
@_generator_options
def period(**options: Any) -> None:
    """Find a generator's period, and check the conditions for the longest one.

    \b
      gpss random period -g multiplicative -a 16807 -m 2^31-1 --seed 1
    """
    click.echo(random_reports.period_text(_generator(options)))


@command.command(
    cls=_TakesNumbers, short_help="Test numbers for distribution and independence.", epilog=_LAWS
)
@_given_numbers
@_generator_options
@click.option(
    "-n", "--count", type=_COUNT, metavar="N", help=f"How many.  [default: all given, or {_TESTED}]"
)
@click.option(
    "--test", "tests", type=click.Choice(_TESTS), multiple=True, help="Repeatable.  [default: all]"
)
@click.option(
    "--against",
    default="uniform",
    metavar="DISTRIBUTION",
    help="Such as exponential:mean=5.  [default: uniform on 0..1]",
)
@click.option("--alpha", default=0.05, show_default=True, help="The level of significance.")
@click.option(
    "--classes",
    type=click.IntRange(2, 10_000),
    metavar="N",
    help="For chi-square.  [default: up to 10]",
)
@click.option(
    "--lag", type=_COUNT, metavar="N", default=1, show_default=True, help="For autocorrelation."
)
@click.option(
    "--start",
    type=_COUNT,
    metavar="N",
    default=1,
    show_default=True,
    help="Autocorrelation's first number.",
)
@click.option(
    "--dimensions",
    type=click.IntRange(2, 8),
    metavar="N",
    help="For serial and spectral.  [default: 2 and 3 for serial, 2 to 6 for spectral]",
)
@click.option(
    "--cells",
    type=click.IntRange(2, 1000),
    metavar="N",
    help="To a side of serial's grid.  [default: so that each expects 5]",
)
def test(
    count: int | None,
    tests: tuple[str, ...],
    against: str,
    alpha: float,
    classes: int | None,
    lag: int,
    start: int,
    dimensions: int | None,
    cells: int | None,
    **options: Any,
) -> None:
    """Test NUMBERS, a file or a generator for distribution and independence.

    \b
      gpss random test .44 .81 .14 .05 .93 --test ks
      gpss random test -g h -n 10000
      gpss random test -g multiplicative -a 65539 -m 2^31 --seed 1 --test spectral
    """
    if not 1e-9 <= alpha <= 0.5:
        raise click.UsageError("--alpha must be from 1e-9 to 0.5: write 5% as 0.05")
    with _as_usage():
        law = parse_law(against)
    if not law.is_continuous:
        raise click.UsageError("these tests need a continuous distribution for --against")
    numbers, lattice = _given(options, uniforms=False), None
    if numbers is None:
        if law != STANDARD_UNIFORM:
            raise click.UsageError("a generator is uniform: give --against numbers or --file")
        generator = _generator(options)
        numbers = list(islice(generator.uniforms(), count or _TESTED))
        _warn_of_repeats(generator, len(numbers))
        lattice = generator.lattice()
    elif count and count > len(numbers):
        message = f"{count} numbers are asked for, and {len(numbers)} are given"
        raise fault(message, code="random-too-few")
    if "spectral" in tests and lattice is None:
        raise click.UsageError(
            "the spectral test works on the constants of a congruential generator: "
            "-g linear, multiplicative, combined, world or h"
        )

    from gpss.generators.checks import Sample  # loads SciPy

    sample = Sample(numbers[:count], law, alpha)
    if stray := sample.impossible():
        advice = "name their distribution with `--against`, such as `exponential:mean=5`"
        message = f"{stray} of the {sample.size} numbers cannot come from {law}"
        print_diagnostics([warning(message, help=advice, code="random-not-uniform")])
    click.echo(f"Numbers tested: {sample.size}")
    checks: tuple[_Check, ...] = (
        ("ks", sample.kolmogorov_smirnov),
        ("chi-square", lambda: sample.chi_square(classes)),
        ("runs", sample.runs_up_and_down),
        ("runs", sample.runs_above_and_below),
        ("autocorrelation", lambda: sample.autocorrelation(lag, start)),
        *(
            ("serial", partial(sample.serial, dimension, cells))
            for dimension in ([dimensions] if dimensions else _SERIAL_DIMENSIONS)
        ),
    )
    outcomes = _print_checks(checks, tests, alpha)
    fails_spectral = False
    if lattice and "spectral" in (tests or _TESTS):
        spaces = [dimensions] if dimensions else spectral.DIMENSIONS
        planes = [spectral.widest_planes(lattice, dimension) for dimension in spaces]
        click.echo("\n" + random_reports.spectral_text(lattice, planes))
        fails_spectral = any(each.merit < spectral.PASS_MARK for each in planes)
    if len(outcomes) > 1 or (outcomes and fails_spectral):
        click.echo("\n" + random_reports.overall_text(outcomes, alpha, fails_spectral))


def _print_checks(checks: Sequence[_Check], named: Sequence[str], alpha: float) -> list[Outcome]:
    """Make and print the tests that the user has named, or all of them if none is named.

    A test that has too few numbers is an error if it was named, and is otherwise passed over.
    """
    from gpss.generators.checks import TooFewError

    outcomes, done = [], set()
    for name, check in checks:
        if named and name not in named:
            continue
        try:
            outcome = check()
        except TooFewError as error:
            # If pairs could be tested, it is no fault that there are too few for triples.
            if named and not (name == "serial" and name in done):
                raise fault(str(error), code="random-too-few") from error
            click.echo(f"\nNot run: {error}.")
        else:
            outcomes.append(outcome)
            done.add(name)
            click.echo("\n" + random_reports.outcome_text(outcome, alpha))
    return outcomes


@command.command(
    cls=_TakesNumbers,
    short_help="Turn uniform numbers into variates.",
    epilog=_LAWS + "   poisson:mean=N\n  discrete:VALUE=PROBABILITY,...",
)
@click.argument("distribution")
@_given_numbers
@_generator_options
@click.option(
    "-n",
    "--count",
    type=_COUNT,
    metavar="N",
    help=f"How many.  [default: all possible, or {_DRAWN}]",
)
@click.option(
    "--method",
    type=click.Choice(METHODS),
    help="[default: box-muller for normal, convolution for erlang, else inversion]",
)
@_working
def variates(
    distribution: str, count: int | None, method: str | None, working: bool, **options: Any
) -> None:
    """Turn uniform NUMBERS, a file or a generator into variates of a DISTRIBUTION.

    \b
      gpss random variates normal:mean=10,sd=2 .0589 .6733 --working
      gpss random variates exponential:mean=5 -g pcg64 -n 100
    """
    with _as_usage():
        law = parse_law(distribution)
        chosen = choose_method(law, method)
    given = _given(options, uniforms=True)
    if given is None:
        steps = transform(chosen, _generator(options).uniforms(), count or _DRAWN)
    else:
        steps = transform(chosen, iter(given), count)
    if working:
        click.echo(random_reports.steps_text(law, chosen, steps))
    else:
        click.echo("\n".join(exact(step.variate) for step in steps if step.variate is not None))
