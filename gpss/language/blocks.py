"""The blocks."""

from __future__ import annotations

from gpss.language.verbs import CONDITIONS, EXTREMES, RELATIONS, Operand, Verb, may, need


def _block(
    name: str,
    help: str,
    *operands: Operand,
    only: str = "",
    needs: tuple[str, ...] = (),
    takes: tuple[str, ...] = (),
    field: str = "operands",
) -> Verb:
    return Verb(name, help, operands, True, only, needs or takes, bool(needs), field=field)


_FACILITY = need("the facility", "facility")
_STORAGE = need("the storage", "storage")
_QUEUE = need("the queue", "queue")
_GROUP = need("the group", "group")
_UNITS = may("how many units", default="1")
_SPREAD = may("the half-width of a uniform spread, or a function to multiply by")
_STREAM = may("the data stream", default="1")
_ON_ERROR = may("where to go on an error", "block")
_IF_NONE = may("where to go if there is none", "block")
_IF_TOO_FEW = may("where to go if there are none, or too few", "block")
_HOW_MANY = may("how many at most", default="ALL", words="ALL")
_TESTED = may("the parameter to test, or PR", "parameter", words="PR")
_REFERENCE = may("what to compare it with")
_ARRIVALS = (
    may("the mean time between arrivals", default="0"),
    _SPREAD,
    may("the time of the first arrival"),
    may("how many to make"),
    may("their priority", default="0"),
)
_SEARCH = (
    need("the parameter for the result", "parameter"),
    need("the first entity", "special"),
    need("the last entity", "special"),
    may("what a relation compares with"),
    may("the class of SNA to compare, such as Q", "class"),
)
_PARAMETER = need("the parameter; a `+` or `-` after it adds or subtracts", "special")
_SAVEVALUE = need("the savevalue; a `+` or `-` after it adds or subtracts", "special")
_ELEMENT = (
    need("the matrix; a `+` or `-` after it adds or subtracts", "special"),
    need("the row"),
    need("the column"),
    need("the value"),
)
_COUNTS = may("a count of parameters, such as 4PH or 2PL", "special")
_LIST = need("options such as FILE=name, then a list in brackets", "special")
_SPARED = may("the entities to spare, such as F1 or Q2-Q4", "special")

# fmt: off
BLOCKS = (
    _block("ADOPT", "Move the transaction to another assembly set.", need("the set"), only="world"),
    _block("ADVANCE", "Hold the transaction for a time.", may("the mean time", default="0"),
           _SPREAD),
    _block("ALTER", "Change an attribute of a group's members.", _GROUP, _HOW_MANY,
           need("the parameter to set, or PR", "parameter", "PR"), need("its new value"),
           _TESTED, _REFERENCE, _IF_TOO_FEW, takes=RELATIONS + EXTREMES),
    _block("ASSEMBLE", "Merge members of an assembly set into the first to arrive.",
           need("how many")),
    _block("ASSIGN", "Set a parameter.", _PARAMETER, need("the value"),
           may("a function to multiply it by", "function"), only="world"),
    _block("ASSIGN", "Set a parameter.", _PARAMETER, need("the value"),
           may("a function to multiply it by, or the type", "function", words="PB PH PF PL"),
           may("the type", "word", words="PB PH PF PL"), only="h"),
    _block("BUFFER", "Let other transactions move first."),
    _block("CLOSE", "Close a data stream, and write its file.",
           may("the parameter for the error code", "parameter"), _STREAM, _ON_ERROR, only="world"),
    _block("COUNT", "Count the entities that pass a test.", *_SEARCH,
           needs=(*RELATIONS, *EXTREMES, *CONDITIONS)),
    _block("DEPART", "Leave a queue.", _QUEUE, _UNITS),
    _block("DISPLACE", "Send another transaction to a block.", need("its number"),
           need("where it goes", "block"), may("its parameter for the time left", "parameter"),
           _IF_NONE, only="world"),
    _block("ENTER", "Take units of a storage, or wait for them.", _STORAGE, _UNITS),
    _block("EXAMINE", "Test membership of a group.", _GROUP,
           may("the number to look for, if not the transaction"),
           need("where to go if it is no member", "block")),
    _block("EXECUTE", "Do what another block does.", need("the block", "block")),
    _block("FAVAIL", "Make a facility available.", _FACILITY),
    _block("FUNAVAIL", "Make a facility unavailable.", _FACILITY,
           may("the owner gives up (RE) or continues (CO)", "word", words="RE CO"),
           may("where the owner goes", "block"),
           may("its parameter for the time left", "parameter"),
           may("the preempted give up (RE) or continue (CO)", "word", words="RE CO"),
           may("where they go", "block"),
           may("those waiting give up (RE) or continue (CO)", "word", words="RE CO"),
           may("where they go", "block")),
    _block("GATE", "Wait for a condition, or branch on it.", need("the entity", "special"),
           may("where to go if it is false", "block"), needs=(*CONDITIONS, "M", "NM")),
    _block("GATHER", "Hold members of an assembly set until enough have come.", need("how many")),
    _block("GENERATE", "Make transactions.", *_ARRIVALS, only="world"),
    _block("GENERATE", "Make transactions.", *_ARRIVALS, *[_COUNTS] * 4, only="h"),
    _block("INDEX", "Put a parameter plus a number in parameter 1.",
           need("the parameter", "parameter"), need("the number")),
    _block("INTEGRATION", "Switch the integration of a variable on or off.",
           need("the variable", "symbol"), may("ON or OFF", "word", "ON", "ON OFF"), only="world"),
    _block("JOIN", "Join a group, or add a number to one.", _GROUP, may("the number")),
    _block("LEAVE", "Give back units of a storage.", _STORAGE, _UNITS),
    _block("LINK", "Wait on a user chain.", need("the chain", "chain"),
           need("the order: FIFO, LIFO, PR, M1 or a parameter", "special", "FIFO LIFO"),
           may("where to go while the link indicator is off", "block")),
    _block("LOGIC", "Set (S), reset (R) or invert (I) a switch.", need("the switch", "switch"),
           needs=("S", "R", "I")),
    _block("LOOP", "Count a parameter down, and repeat until it is 0.",
           need("the parameter", "parameter"), may("where the loop starts", "block")),
    _block("MARK", "Note the time.", may("a parameter, if not the mark time", "parameter")),
    _block("MATCH", "Wait for a member of the same set at another MATCH.",
           need("that block", "block")),
    _block("MSAVEVALUE", "Set an element of a matrix.", *_ELEMENT, only="world"),
    _block("MSAVEVALUE", "Set an element of a matrix.", *_ELEMENT,
           may("the type", "word", "MX", "MB MH MX ML H X"), only="h"),
    _block("OPEN", "Open a data stream.", need('the file, or "" for memory'), _STREAM, _ON_ERROR,
           only="world"),
    _block("PLUS", "Evaluate an expression for its effects.", need("the expression"),
           may("the parameter for its value", "parameter"), only="world"),
    _block("PREEMPT", "Take a facility from its owner.", _FACILITY,
           may("PR: only from a lower priority", "word", words="PR"),
           may("where the owner goes", "block"),
           may("its parameter for the time left", "parameter"),
           may("RE: the owner gives up its claim", "word", words="RE")),
    _block("PRINT", "Print the standard report now.", *[may("ignored", "special")] * 4, only="h"),
    _block("PRIORITY", "Change the priority.", need("the priority"),
           may("BU: let others move first", "word", words="BU BUFFER YIELD")),
    _block("QUEUE", "Join a queue, which gathers statistics of waiting.", _QUEUE, _UNITS),
    _block("READ", "Read a line of a data stream.", need("the parameter for it", "parameter"),
           _STREAM, may("where to go at the end or on an error", "block"), only="world"),
    _block("RELEASE", "Give up a facility.", _FACILITY),
    _block("REMOVE", "Leave a group, or take members out of it.", _GROUP, _HOW_MANY,
           may("the number to take out of a numeric group"), _TESTED, _REFERENCE, _IF_TOO_FEW,
           takes=RELATIONS + EXTREMES),
    _block("RETURN", "Give up a preempted facility.", _FACILITY),
    _block("SAVAIL", "Make a storage available.", _STORAGE),
    _block("SAVEVALUE", "Set a savevalue.", _SAVEVALUE, need("the value"), only="world"),
    _block("SAVEVALUE", "Set a savevalue.", _SAVEVALUE, need("the value"),
           may("the type", "word", "XF", "XB XH XF XL H F X"), only="h"),
    _block("SCAN", "Find a member of a group, and copy an attribute of it.", _GROUP, _TESTED,
           _REFERENCE, may("the parameter to copy, or PR", "parameter", words="PR"),
           may("the parameter to copy it to", "parameter"), _IF_NONE, takes=RELATIONS + EXTREMES),
    _block("SEEK", "Go to a line of a data stream.", need("the line"), _STREAM, only="world"),
    _block("SEIZE", "Take a facility, or wait for it.", _FACILITY),
    _block("SELECT", "Find the first entity that passes a test.", *_SEARCH, _IF_NONE,
           needs=(*RELATIONS, *EXTREMES, *CONDITIONS)),
    _block("SPLIT", "Make copies in the same assembly set.", need("how many"),
           may("where they go", "block"), may("a parameter for serial numbers", "parameter"),
           only="world"),
    _block("SPLIT", "Make copies in the same assembly set.", need("how many"),
           may("where they go", "block"), may("a parameter for serial numbers", "parameter"),
           *[_COUNTS] * 4, only="h"),
    _block("SUNAVAIL", "Make a storage unavailable.", _STORAGE),
    _block("TABULATE", "Add an observation to a table.", need("the table", "table"),
           may("its weight", default="1")),
    _block("TERMINATE", "Destroy the transaction.",
           may("what to take off the termination count", default="0")),
    _block("TEST", "Wait for a relation to hold, or branch on it.", need("the left side"),
           need("the right side"), may("where to go if it is false", "block"), needs=RELATIONS),
    _block("TRACE", "Log each move of the transaction."),
    _block("TRANSFER", "Go to another block.",
           may("a probability or a mode", words="BOTH ALL PICK FN P SBR SIM"),
           may("the first choice", "special"), may("the second choice", "special"),
           may("the step of mode ALL", default="1")),
    _block("UNLINK", "Take transactions off a user chain.", need("the chain", "chain"),
           need("where they go", "block"), _HOW_MANY,
           may("BACK, a Boolean variable, or a parameter to test", "special", words="BACK"),
           _REFERENCE, _IF_NONE, takes=RELATIONS),
    _block("UNTRACE", "Stop logging the transaction."),
    _block("WRITE", "Write a line to a data stream.", need("the line"), _STREAM, _ON_ERROR,
           may("ON inserts, OFF replaces", "word", "ON", "ON OFF"), only="world"),
    _block("BCLEAR", "CLEAR, as a block.", _SPARED, only="h"),
    _block("BCLOSE", "CLOSE, as a block.", need("the files", "special"), only="h"),
    _block("BFILEDEF", "FILEDEF, as a block.", need("the logical name, or the path", "special"),
           may("the path", "special"), only="h"),
    _block("BGETLIST", "GETLIST, as a block.", _LIST, only="h", field="transput"),
    _block("BGETSTRING", "GETSTRING, as a block.", _LIST, only="h", field="transput"),
    _block("BLET", "Set an ampervariable, a parameter, a savevalue or an element.",
           need("target=value", "special"), only="h", field="binding"),
    _block("BPUTPIC", "PUTPIC, as a block.", _LIST._replace(required=False), only="h",
           field="transput"),
    _block("BPUTSTRING", "PUTSTRING, as a block.", _LIST, only="h", field="transput"),
    _block("BRESET", "RESET, as a block.", _SPARED, only="h"),
    _block("BRMULT", "RMULT, as a block.", may("the positions of streams 1, 2, ...", "special"),
           only="h"),
    _block("BSTORAGE", "STORAGE, as a block.", need("S(name),capacity/...", "special"), only="h",
           field="items"),
    _block("HELP", "Refused: it calls an external program.", may("ignored", "special"), only="h"),
    _block("BCALL", "Refused: it calls an external program.", may("ignored", "special"), only="h"),
)
# fmt: on
