"""Overloaded models, one for each way of waiting. Each has a line of about `{size}` transactions.

Steps are separated by semicolons, and a label ends with a colon.
"""

_CROWD = "GENERATE ,,1,{size}; SAVEVALUE 1+,1; ASSIGN 1,X1"
_SERVICE = "ADVANCE 2; RELEASE 1; TERMINATE 1"
_COUNTER = "GENERATE 2; SAVEVALUE 2+,1; ASSIGN 1,X2"
_BOTH = ("world", "h")

IDIOMS = {
    "GATE": (_BOTH, f"{_CROWD}; GATE NU 1; SEIZE 1; {_SERVICE}"),
    "TEST": (
        _BOTH,
        f"{_CROWD}; TEST L X3,2; SAVEVALUE 3+,1; ADVANCE 2; SAVEVALUE 3-,1; TERMINATE 1",
    ),
    "Two tests of one facility": (
        _BOTH,
        f"ODD: VARIABLE P1@2; {_CROWD}; TEST E V$ODD,0,SHUT; TEST E F1,0; TRANSFER ,TAKE;"
        f" SHUT: GATE NU 1; TAKE: SEIZE 1; {_SERVICE}",
    ),
    "TRANSFER BOTH": (
        _BOTH,
        f"{_CROWD}; TRANSFER BOTH,ONE,TWO; ONE: SEIZE 1; {_SERVICE};"
        " TWO: SEIZE 2; ADVANCE 3; RELEASE 2; TERMINATE 1",
    ),
    "TEST of its own element": (
        ("world",),
        f"TURNS: MATRIX ,{{size}},1; {_CROWD}; TEST E MX$TURNS(P1,1),1; TERMINATE 1;"
        f" {_COUNTER}; MSAVEVALUE TURNS,P1,1,1; TERMINATE",
    ),
    "GATE M": (
        _BOTH,
        f"{_CROWD}; SPLIT 1,TWIN; GATE M LATE; SOON: MATCH LATE; TERMINATE 1;"
        " TWIN: ADVANCE 50,40; LATE: MATCH SOON; TERMINATE",
    ),
    "ENTER, mixed demands": (
        _BOTH,
        f"POOL: STORAGE 9; NEED: VARIABLE P1@5+1; {_CROWD}; ASSIGN 2,V$NEED; ENTER POOL,P2;"
        " ADVANCE 5,4; LEAVE POOL,P2; TERMINATE 1",
    ),
    "ENTER, a computed demand": (
        _BOTH,
        f"POOL: STORAGE 9; NEED: VARIABLE X5+2; {_CROWD}; ENTER POOL,V$NEED; ADVANCE 5,4;"
        " LEAVE POOL,V$NEED; TERMINATE 1",
    ),
    "PREEMPT": (_BOTH, f"{_CROWD}; PREEMPT 1,PR; ADVANCE 2; RETURN 1; TERMINATE 1"),
    "FUNAVAIL": (
        _BOTH,
        f"{_CROWD}; SEIZE 1; {_SERVICE};"
        " GENERATE 3; FUNAVAIL 1,,,,,,CO; ADVANCE 1; FAVAIL 1; TERMINATE",
    ),
    "REMOVE": (_BOTH, f"{_CROWD}; JOIN 1; LINK 1,FIFO; GENERATE 2; REMOVE 1,1; TERMINATE 1"),
    "UNLINK by a parameter": (
        _BOTH,
        f"{_CROWD}; LINK 1,LIFO; GONE: TERMINATE 1; {_COUNTER}; UNLINK 1,GONE,1,1,X2; TERMINATE",
    ),
    "MATCH": (
        _BOTH,
        "GENERATE ,,1,1; SPLIT {size},ONE; ADVANCE 1; SPLIT {size},TWO; TERMINATE;"
        " ONE: MATCH TWO; TERMINATE 1; TWO: MATCH ONE; TERMINATE",
    ),
    "AN1": (("h",), f"{_CROWD}; ADVANCE 5,4; SAVEVALUE 2,AN1; TERMINATE 1"),
}


def model(idiom, size):
    """The text of an idiom's model, which is the same in each of its dialects."""
    steps = f"{IDIOMS[idiom][1]}; START {{size}},NP".format(size=size).split("; ")
    lines = (step.rpartition(": ") for step in steps)
    return "".join(f"{label:8}{statement}\n" for label, _, statement in lines)
