"""The commands, which GPSS/H calls control statements."""

from __future__ import annotations

from gpss.language.verbs import Operand, Verb, may, need


def _command(
    name: str,
    help: str,
    *operands: Operand,
    only: str = "",
    defines: str = "",
    field: str = "operands",
) -> Verb:
    return Verb(name, help, operands, only=only, defines=defines, field=field)


_FORMULA = need("the expression")
_CLASSES = (need("the upper limit of the first class"), need("the width of a class"))
_IGNORED = may("ignored", "special")
_LIST = need("options such as FILE=name, then a list in brackets", "special")
_SPARED = may("the entities to spare, such as F1 or Q2-Q4", "special")
_DECLARED = need("the ampervariables, each array with its size in brackets", "special")

# fmt: off
COMMANDS = (
    _command("BVARIABLE", "Define a condition, read as BV$name.", _FORMULA, defines="bvariable",
             field="formula"),
    _command("CLEAR", "Go back to time 0, with no transactions.",
             may("OFF keeps savevalues, matrices and switches", "word", "ON", "ON OFF"),
             only="world"),
    _command("CONDUCT", "Run a PLUS experiment.", may("the call", "special"), only="world",
             field="formula"),
    _command("CONTINUE", "Resume a run that was stopped.", only="world"),
    _command("END", "End the model's text."),
    _command("EQU", "Give a name a value.", _FORMULA, only="world", defines="symbol",
             field="formula"),
    _command("EXIT", "Run no more commands.", may("ignored"), only="world"),
    _command("FUNCTION", "Define a function, read as FN$name, by the points on the next lines.",
             need("the argument"), need("the type (C, D, E, L or M) and the number of points",
                                        "special"), defines="function"),
    _command("FVARIABLE", "Define a formula, read as V$name.", _FORMULA, defines="variable",
             field="formula"),
    _command("HALT", "Drop the commands that follow.", only="world"),
    _command("INCLUDE", "Insert the statements of a file.", need("its name, in quotes", "special"),
             only="world"),
    _command("INITIAL", "Set a savevalue, a switch, an element or a whole matrix.",
             need("what to set", "special"), may("the value", default="1", words="UNSPECIFIED"),
             only="world"),
    _command("INTEGRATE", "Integrate a variable as the clock advances.", need("the derivative"),
             may("a threshold"), may("where its crossing sends a new transaction", "block"),
             may("a second threshold"), may("where its crossing sends one", "block"),
             only="world", defines="symbol"),
    _command("MATRIX", "Define a matrix.", _IGNORED, need("the rows"), may("the columns"),
             *[may("a further dimension")] * 4, only="world", defines="matrix"),
    _command("QTABLE", "Define a table of the stays in a queue.", need("the queue", "queue"),
             *_CLASSES, need("the number of classes"), defines="table"),
    _command("REPORT", "Print the standard report now.", _IGNORED, _IGNORED),
    _command("RESET", "Start the statistics afresh.", only="world"),
    _command("RMULT", "Seed the random number streams.",
             may("the seeds of streams 1, 2, ...", "special")),
    _command("SHOW", "Print the value of an expression.", _FORMULA, only="world", field="formula"),
    _command("SIMULATE", "Accepted, and not needed.", _IGNORED),
    _command("START", "Run until the termination count is used up, and report.",
             need("the termination count"), may("NP: no report", "word", words="NP"),
             may("the snap interval (H and classic)"), may("1: report the chains (H and classic)")),
    _command("STEP", "Run for a number of block entries.", need("how many"), only="world"),
    _command("STOP", "Stop before a transaction enters a block.", may("its number, if not any"),
             may("the block, if not any", "block"), may("ON or OFF", "word", "ON", "ON OFF"),
             only="world"),
    _command("STORAGE", "Define a storage.", need("the capacity"), only="world", defines="storage"),
    _command("TABLE", "Define a frequency table.", may("what to observe"), *_CLASSES,
             need("the number of classes"), only="world", defines="table"),
    _command("VARIABLE", "Define a formula, read as V$name; in H and classic, in whole numbers.",
             _FORMULA, defines="variable", field="formula"),

    _command("CHAR", "CHAR*n declares strings of fixed length.", _DECLARED, only="h"),
    _command("CLEAR", "Go back to time 0, with no transactions.", _SPARED, only="h"),
    _command("CLOSE", "Close files.", need("the files", "special"), only="h"),
    _command("DO", "Repeat the statements up to ENDDO.", need("&I=first,last[,step]", "special"),
             only="h", field="binding"),
    _command("ELSE", "Begin the last branch of an IF.", only="h"),
    _command("ELSEIF", "Begin another branch of an IF.", need("the condition"), only="h"),
    _command("ENDDO", "End a DO.", only="h"),
    _command("ENDIF", "End an IF.", only="h"),
    _command("EQU", "Fix the number of an entity.",
             need("the number, then classes such as F or Q, each with an optional count",
                  "special"), only="h", defines="symbol"),
    _command("FILEDEF", "Give a file a logical name.", need("the path, in quotes"), only="h",
             defines="file"),
    _command("GETLIST", "Read values, with options FILE=, END= and ERR=.", _LIST, only="h",
             field="transput"),
    _command("GETSTRING", "Read a line.", _LIST, only="h", field="transput"),
    _command("GOTO", "Go to a labelled control statement.", need("the label", "special"), only="h"),
    _command("HERE", "Carry a label for GOTO.", only="h"),
    _command("IF", "Run the statements up to ENDIF on a condition.", need("the condition"),
             only="h"),
    _command("INITIAL", "Set savevalues, elements and switches.",
             need("X(name),value/LS(name)/...", "special"), only="h", field="items"),
    _command("INTEGER", "Declare whole-number ampervariables.", _DECLARED, only="h"),
    _command("LET", "Set an ampervariable, a savevalue or an element.",
             need("target=value", "special"), only="h", field="binding"),
    _command("MATRIX", "Define a matrix.", need("the type", "word", "MB MH MX ML H X"),
             need("the rows"), need("the columns"), only="h", defines="matrix"),
    _command("OPERCOL", "Set the last column in which operands may start.",
             need("the column", "special"), only="h"),
    _command("PICTURE", "Name a picture for PUTPIC.", may("LINES=n", "special"), only="h",
             defines="picture", field="transput"),
    _command("PUTPIC", "Write values into the picture on the next lines.",
             _LIST._replace(required=False), only="h", field="transput"),
    _command("PUTSTRING", "Write a line.", _LIST, only="h", field="transput"),
    _command("REAL", "Declare real ampervariables.", _DECLARED, only="h"),
    _command("RESET", "Start the statistics afresh.", _SPARED, only="h"),
    _command("STORAGE", "Set capacities.", need("a capacity, or S(name),capacity/...", "special"),
             only="h", field="items"),
    _command("SYN", "Name a whole-number constant.", need("the number", "special"), only="h",
             defines="symbol"),
    _command("TABLE", "Define a frequency table.",
             need("what to observe (with `-` after it, its change), IA or RT", "special", "IA RT"),
             *_CLASSES, need("the number of classes, after W if weighted", "special"),
             may("the interval of mode RT"), only="h", defines="table"),
    _command("VCHAR", "VCHAR*n declares strings of varying length.", _DECLARED, only="h"),
    *(_command(name, "Refused: it calls an external program.", _IGNORED, only="h")
      for name in ("CALL", "EXTERNAL")),
    *(_command(name, "Accepted, and not needed.", only="h")
      for name in ("JOB", "LIST", "NOXREF", "PAGE", "REALLOCATE", "UNLIST", "UNLISTCSECHO")),
)
# fmt: on
