"""The library procedures."""

from __future__ import annotations

from typing import NamedTuple


class Procedure(NamedTuple):
    name: str
    arguments: tuple[str, ...]
    """A last one of `...` stands for any number more."""
    help: str
    group: str
    only: str = ""
    whole: bool = False

    @property
    def form(self) -> str:
        return f"{self.name}({','.join(self.arguments)})"

    def takes(self, count: int) -> bool:
        if self.arguments[-1:] == ("...",):
            return count >= len(self.arguments) - 1
        return count == len(self.arguments)


def _rows(group: str, only: str, rows: dict[str, str], whole: str = "") -> list[Procedure]:
    procedures = []
    for form, help in rows.items():
        name, _, arguments = form.removesuffix(")").partition("(")
        arguments = f"Stream,{arguments}" if group == "distribution" else arguments
        is_whole = name in whole.split()
        procedures.append(Procedure(name, tuple(arguments.split(",")), help, group, only, is_whole))
    return procedures


# fmt: off
PROCEDURES = (
    *_rows("mathematics", "", {
        "ABS(x)": "The absolute value.",
        "COS(x)": "The cosine; angles are in radians.",
        "SIN(x)": "The sine.",
        "TAN(x)": "The tangent.",
        "EXP(x)": "e to the power x.",
        "LOG(x)": "The natural logarithm.",
    }),
    *_rows("mathematics", "world", {
        "ATN(x)": "The arctangent.",
        "INT(x)": "The whole part, toward zero.",
        "SQR(x)": "The square root.",
    }),
    *_rows("mathematics", "h", {
        "ACOS(x)": "The arccosine.",
        "ASIN(x)": "The arcsine.",
        "ATAN(x)": "The arctangent.",
        "FIX(x)": "The whole part, toward zero.",
        "FLT(x)": "The same number as a real.",
        "SQRT(x)": "The square root.",
    }, whole="FIX"),
    *_rows("distribution", "world", {
        "BETA(Min,Max,Shape1,Shape2)": "Beta, stretched from Min to Max.",
        "BINOMIAL(Trials,Probability)": "The successes in so many trials.",
        "DUNIFORM(Min,Max)": "A whole number, both ends included.",
        "EXPONENTIAL(Locate,Scale)": "Exponential, with mean Locate + Scale.",
        "EXTVALA(Locate,Scale)": "Gumbel, for maxima.",
        "EXTVALB(Locate,Scale)": "Gumbel, for minima.",
        "GAMMA(Locate,Scale,Shape)": "Gamma; with a whole Shape, Erlang.",
        "GEOMETRIC(Probability)": "The failures before the first success.",
        "INVGAUSS(Locate,Scale,Shape)": "Inverse Gaussian, with mean Locate + Scale.",
        "INVWEIBULL(Locate,Scale,Shape)": "Locate plus the reciprocal of a Weibull.",
        "LAPLACE(Locate,Scale)": "Double exponential.",
        "LOGISTIC(Locate,Scale)": "Logistic.",
        "LOGLAPLACE(Locate,Scale,Shape)": "Log-Laplace, with median Locate + Scale.",
        "LOGLOGIS(Locate,Scale,Shape)": "Log-logistic, with median Locate + Scale.",
        "LOGNORMAL(Locate,Scale,Shape)": "Its logarithm has mean Scale and deviation Shape.",
        "NEGBINOM(Successes,Probability)": "The failures before so many successes.",
        "NORMAL(Mean,StdDev)": "Normal.",
        "PARETO(Locate,Scale)": "Pareto, with minimum Locate and exponent Scale.",
        "PEARSON5(Locate,Scale,Shape)": "Inverse gamma.",
        "PEARSON6(Locate,Scale,Shape1,Shape2)": "Beta prime.",
        "POISSON(Mean)": "Poisson.",
        "TRIANGULAR(Min,Max,Mode)": "Triangular.",
        "UNIFORM(Min,Max)": "Uniform.",
        "WEIBULL(Locate,Scale,Shape)": "Weibull.",
    }),
    *_rows("distribution", "h", {
        "RVBETA(Shape1,Shape2)": "Beta.",
        "RVBIN(Trials,Probability)": "Binomial.",
        "RVDUNI(Min,Max)": "A whole number, both ends included.",
        "RVERL(Stages,Scale)": "Erlang, each stage with mean Scale.",
        "RVEXPO(Mean)": "Exponential.",
        "RVGAMA(Shape,Scale)": "Gamma.",
        "RVGEO(Probability)": "The failures before the first success.",
        "RVLNOR(Mean,Variance)": "Lognormal.",
        "RVNBIN(Successes,Probability)": "The failures before so many successes.",
        "RVNORM(Mean,StdDev)": "Normal.",
        "RVPSSN(Mean)": "Poisson.",
        "RVTRI(Min,Mode,Max)": "Triangular.",
        "RVUNI(Mean,Spread)": "Uniform.",
        "RVWEIB(Shape,Scale)": "Weibull.",
    }, whole="RVBIN RVDUNI RVGEO RVNBIN RVPSSN"),
    *_rows("string", "world", {
        "ALIGN(Insert,Text,Offset)": "Text overwritten by Insert, which ends at Offset.",
        "CATENATE(First,Second)": "The two joined.",
        "COPIES(Text,Count)": "Text repeated.",
        "DATATYPE(Value)": '"INTEGER", "REAL", "STRING" or "UNSPECIFIED".',
        "FIND(Needle,Text)": "Where Needle starts, counting from 1, or 0.",
        "LEFT(Text,Count)": "The first characters.",
        "LENGTH(Text)": "The number of characters.",
        "LOWERCASE(Text)": "In lower case.",
        "PLACE(Insert,Text,Offset)": "Text overwritten by Insert, which starts at Offset.",
        "POLYCATENATE(First,...)": "All of them joined.",
        "RIGHT(Text,Count)": "The last characters.",
        "STRING(Value)": "The value as text.",
        "STRINGCOMPARE(First,Second)": "-1, 0 or 1.",
        "SUBSTRING(Text,Offset,Count)": "A part of Text.",
        "TRIM(Text)": "Without blanks at its ends.",
        "UPPERCASE(Text)": "In upper case.",
        "VALUE(Text)": "The number that it starts with, or 0.",
        "WORD(Text,Number)": "One of its blank-separated words.",
    }),
    *_rows("string", "h", {
        "LEN(Text)": "The number of characters.",
        "SSG(Text,Offset,...)": "A part of Text; a third argument is its length.",
        "SYM(SNA)": "The name of the entity that the SNA reads.",
    }, whole="LEN"),
    *_rows("query", "world", {
        "QUERYXNASSEMBLYSET(Transaction)": "Its assembly set.",
        "QUERYXNEXIST(Transaction)": "1 if it exists.",
        "QUERYXNM1(Transaction)": "Its mark time.",
        "QUERYXNPARAMETER(Transaction,Parameter)": "One of its parameters.",
        "QUERYXNPRIORITY(Transaction)": "Its priority.",
    }),
    *_rows("stream", "world", {
        "OPEN(Stream,File)": "Open a data stream; gives the error code.",
        "CLOSE(Stream)": "Close it and write its file; gives the error code.",
        "READ(Stream)": 'The next line, or "" at the end.',
        "WRITE(Stream,Text)": "Insert a line; gives the error code.",
        "SEEK(Stream,Line)": "Go to a line; gives the one it was at.",
    }),
    *_rows("control", "world", {
        "ANOVA(Matrix,ReplicateDimension,InteractionLimit)":
            "Print an analysis of variance; gives the standard error.",
        "DOCOMMAND(Text)": "In an experiment, carry out a command or a block.",
        "EFFECTS(Matrix,Relation)":
            'Print the effects in a two-level fraction such as "I=ABC"; gives the standard error.',
        "EXIT(Code)": "Run nothing more.",
        "RSM_FITSURFACETODATA(Runs,Yields,Centre,HalfRange,Goal,BestYields,BestPoint,Move,Optimum)":
            "Fit a response surface; gives a code from 0 to 4.",
    }),
    *_rows("external", "world", {
        f"{name}(...)": "Refused: it calls an external program."
        for name in ("CALL", "CALL_INTEGER", "CALL_REAL", "CALL_STRING")
    }),
)
# fmt: on
