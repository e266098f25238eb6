"""The probability distributions that a model can draw from: one record for each."""

from __future__ import annotations

from functools import partial

from gpss.language.procedures import Procedure, Subject, split_form
from gpss.language.value_types import ValueType


class Distribution(Procedure):
    """A procedure that draws a random value. Its first argument is the number of the stream."""

    @property
    def parameters(self) -> tuple[str, ...]:
        """The arguments after the stream."""
        return self.arguments[1:]


def _distribution(
    only: str, form: str, help: str, type: ValueType = ValueType.REAL
) -> Distribution:
    """The record for a form that lists the arguments after the stream."""
    name, parameters = split_form(form)
    return Distribution(
        name=name,
        arguments=("Stream", *parameters),
        help=help,
        group=Subject.DISTRIBUTION,
        only=only,
        type=type,
    )


_world, _h = partial(_distribution, "world"), partial(_distribution, "h")
_WHOLE = ValueType.WHOLE

# fmt: off
DISTRIBUTIONS = (
    _world("BETA(Min,Max,Shape1,Shape2)", "Beta, stretched from Min to Max."),
    _world("BINOMIAL(Trials,Probability)", "The successes in so many trials.", _WHOLE),
    _world("DUNIFORM(Min,Max)", "A whole number, both ends included.", _WHOLE),
    _world("EXPONENTIAL(Locate,Scale)", "Exponential, with mean Locate + Scale."),
    _world("EXTVALA(Locate,Scale)", "Gumbel, for maxima."),
    _world("EXTVALB(Locate,Scale)", "Gumbel, for minima."),
    _world("GAMMA(Locate,Scale,Shape)", "Gamma; with a whole Shape, Erlang."),
    _world("GEOMETRIC(Probability)", "The failures before the first success.", _WHOLE),
    _world("INVGAUSS(Locate,Scale,Shape)", "Inverse Gaussian, with mean Locate + Scale."),
    _world("INVWEIBULL(Locate,Scale,Shape)", "Locate plus the reciprocal of a Weibull."),
    _world("LAPLACE(Locate,Scale)", "Double exponential."),
    _world("LOGISTIC(Locate,Scale)", "Logistic."),
    _world("LOGLAPLACE(Locate,Scale,Shape)", "Log-Laplace, with median Locate + Scale."),
    _world("LOGLOGIS(Locate,Scale,Shape)", "Log-logistic, with median Locate + Scale."),
    _world("LOGNORMAL(Locate,Scale,Shape)", "Its logarithm has mean Scale and deviation Shape."),
    _world("NEGBINOM(Successes,Probability)", "The failures before so many successes.", _WHOLE),
    _world("NORMAL(Mean,StdDev)", "Normal."),
    _world("PARETO(Locate,Scale)", "Pareto, with minimum Locate and exponent Scale."),
    _world("PEARSON5(Locate,Scale,Shape)", "Inverse gamma."),
    _world("PEARSON6(Locate,Scale,Shape1,Shape2)", "Beta prime."),
    _world("POISSON(Mean)", "Poisson.", _WHOLE),
    _world("TRIANGULAR(Min,Max,Mode)", "Triangular."),
    _world("UNIFORM(Min,Max)", "Uniform."),
    _world("WEIBULL(Locate,Scale,Shape)", "Weibull."),

    _h("RVBETA(Shape1,Shape2)", "Beta."),
    _h("RVBIN(Trials,Probability)", "Binomial.", _WHOLE),
    _h("RVDUNI(Min,Max)", "A whole number, both ends included.", _WHOLE),
    _h("RVERL(Stages,Scale)", "Erlang, each stage with mean Scale."),
    _h("RVEXPO(Mean)", "Exponential."),
    _h("RVGAMA(Shape,Scale)", "Gamma."),
    _h("RVGEO(Probability)", "The failures before the first success.", _WHOLE),
    _h("RVLNOR(Mean,Variance)", "Lognormal."),
    _h("RVNBIN(Successes,Probability)", "The failures before so many successes.", _WHOLE),
    _h("RVNORM(Mean,StdDev)", "Normal."),
    _h("RVPSSN(Mean)", "Poisson.", _WHOLE),
    _h("RVTRI(Min,Mode,Max)", "Triangular."),
    _h("RVUNI(Mean,Spread)", "Uniform."),
    _h("RVWEIB(Shape,Scale)", "Weibull."),
)
# fmt: on
