"""Makes up models with long lines, and runs them with or without the short cuts.

A model has streams that wait in one family of ways, and meddlers who change what they wait for and
the waiters themselves. It stops after every few transactions, often in the middle of an instant,
so that its chains can be compared then. The steps are written as in generated.py.
"""

from engine.generated import ModelWriter

import gpss
from gpss.engine import Observer, Simulation
from gpss.engine.inspect.capture import capture
from gpss.loading import program_of

NEVER = 10**9
DEFINITIONS = (
    "ROOM: STORAGE 4; KIND: VARIABLE P2@3+1; NEED: VARIABLE (P2*P2+1)@7@4+1;"
    " ROLL: VARIABLE (X$TICK*X$TICK+X$TICK/3)@11; ONE: VARIABLE V$ROLL@3+1;"
    " TWO: VARIABLE V$ROLL/4+1; MIXED: VARIABLE (P2+X1)@3+1; SHARED: VARIABLE X1@3+1;"
    " HALF: VARIABLE P2/2@4; STIR: VARIABLE (X$TRAIL*31+P2*7+AC1)@99991"
)
PARAMETERS = (
    "SAVEVALUE SERIAL+,1; ASSIGN 2,X$SERIAL; ASSIGN 1,V$KIND; ASSIGN 3,V$NEED; ASSIGN 4,XN1"
)
# A step with the word `world` is left out of the other dialects.
ON_WAITERS = [
    "ALTER CLUB,{count},1,V$ONE",
    "ALTER CLUB,{count},3,V$TWO,1,V$ONE",
    "ALTER CLUB,{count},PR,V$TWO,1,V$ONE",
    "world SCAN CLUB,1,V$ONE,4,4,{a}; world DISPLACE P4,OUT; {a}: BUFFER",
]
ON_VALUES = [
    "SAVEVALUE 1,V$ONE",
    "SAVEVALUE V$ONE,V$TWO; BUFFER; SAVEVALUE V$TWO,0",
    "LOGIC I V$ONE",
    "MSAVEVALUE GRID,V$ONE,1,V$TWO",
    "SAVEVALUE 2,V$TWO; world PLUS Lift(V$ONE)",
]
REDEFINITIONS = [
    "SHARED: VARIABLE P1",
    "HALF: VARIABLE P3+X1",
    "MIXED: VARIABLE P1",
    "BAR: world EQU 3",
    "ROOM: STORAGE 6",
    "CLEAR",
]
# For each family, the ways of waiting and the meddling. PASS ends the wait.
FAMILIES = {
    "shared tests": (
        [
            "GATE LS 1; PASS; LOGIC R 1",
            "TEST GE X1,{kind}; PASS; SAVEVALUE 1-,1; ADVANCE {time}",
            "TEST G X1,X2; PASS; BUFFER; SAVEVALUE 2+,1",
            "TEST G X2,X1; PASS; PRIORITY {kind}; SAVEVALUE 1+,1",
            "TEST E X1,0; PASS; SAVEVALUE 1,2; TEST E X1,3; SAVEVALUE 1,0",
            "TEST GE X1,BAR; PASS; world PLUS Lift(3)",
            "TEST L W${a},1; PASS; {a}: ADVANCE 2",
        ],
        ON_VALUES,
    ),
    "own tests": (
        [
            "TEST E P1,X1; PASS; SAVEVALUE 1,P3",
            "TEST L PR,X1; PASS; SAVEVALUE 1-,1",
            "TEST E P3,X1; PASS; ADVANCE {time}; SAVEVALUE 1,P1",
            "TEST E V$MIXED,P3; PASS; SAVEVALUE 1+,1",
            "ASSIGN 5,P3; ASSIGN 6,P1; ASSIGN 7,P3; TEST E P{far},X1; PASS; SAVEVALUE 1,0",
            "TEST GE M1,X1; TEST E X1,3; PASS",
        ],
        ON_VALUES,
    ),
    "chosen entities": (
        [
            "GATE LS P1; PASS; LOGIC R P1",
            "TEST G X*1,1; PASS; SAVEVALUE P1,0",
            "GATE LS V$MIXED; PASS; LOGIC R V$MIXED",
            "TEST E FN$EITHER,3; PASS",
        ],
        ON_VALUES,
    ),
    "elements": (
        [
            "TEST GE MX$GRID(P1,1),2; PASS; MSAVEVALUE GRID-,P1,1,1",
            "TEST E MX$GRID(P1,1),P3; PASS; MSAVEVALUE GRID,P1,1,0",
            "TEST G MX$GRID(P1,1),X1; PASS",
            "TEST GE MX$GRID(P1,1),BAR; PASS; MSAVEVALUE GRID,1,2,0",
            "TEST G MX$GRID(P1,1),MX$GRID(1,1); PASS; MSAVEVALUE GRID+,1,1,1",
        ],
        [*ON_VALUES, "MSAVEVALUE GRID,V$TWO,1,V$ONE"],
    ),
    "alternatives": (
        [
            f"{choice}; {{a}}: {first}; TRANSFER ,OUT; {{b}}: {second}"
            for choice in (
                "TRANSFER BOTH,{a},{b}",
                "TRANSFER BOTH,,{b}",
                "TRANSFER ALL,{a},{b},5",
                "ASSIGN 5,{b}; TEST E P1,1,{c}; ASSIGN 5,SHUT; {c}: TRANSFER BOTH,{a},P5",
            )
            for first in (
                "SEIZE DESK; PASS; ADVANCE 3; RELEASE DESK",
                "PREEMPT DESK,PR; PASS; ADVANCE 3; RETURN DESK",
                "ENTER ROOM,P3; PASS; ADVANCE 3; LEAVE ROOM,P3",
            )
            for second in ("GATE LS 1; PASS; LOGIC R 1", "TEST E P1,X1; PASS; SAVEVALUE 1,0")
        ],
        [*ON_VALUES[:3], "FUNAVAIL DESK,CO; ADVANCE 1; FAVAIL DESK"],
    ),
    "demands": (
        [
            "ENTER ROOM,P3; PASS; ADVANCE {time}; LEAVE ROOM,S$ROOM",
            "ENTER ROOM,{kind}; PASS; ADVANCE 3; TEST G S$ROOM,0,OUT; LEAVE ROOM",
            "ENTER ROOM,4; PASS",
            "ENTER ROOM,V$SHARED; PASS",
            "ENTER ROOM,V$SHARED; PASS; SAVEVALUE 1+,1",
            "ENTER ROOM,V$MIXED; PASS",
        ],
        [ON_VALUES[0], "SUNAVAIL ROOM; ADVANCE 1; SAVAIL ROOM"]
        + [f"TEST GE S$ROOM,{units},{{a}}; LEAVE ROOM,{units}; {{a}}: BUFFER" for units in "1123"],
    ),
    "user chains": (
        [f"LINK LIST,{order}" for order in ("FIFO", "LIFO", "P1", "PR", "V$HALF", "V$MIXED", "M1")],
        [
            ON_VALUES[0],
            "UNLINK LIST,OUT,1,BACK",
            "UNLINK LIST,OUT,1",
            "UNLINK LIST,OUT,1,1,V$ONE",
            "UNLINK LIST,OUT,2,3,V$ROLL",
            "ASSIGN 2,V$ROLL; UNLINK LIST,OUT,1,2; ASSIGN 2+,7; UNLINK LIST,OUT,1,2",
            "UNLINK G LIST,OUT,1,3,V$ROLL",
        ],
    ),
}


def meddled_model(family, seed, dialect):
    """The text of a model in which transactions wait in the ways of that family."""
    ways, meddling = FAMILIES[family]
    writer = ModelWriter(seed, dialect)
    random, is_world = writer.random, dialect == "world"
    writer.choices |= {"time": ["0", "1", "2"], "far": ["5", "6", "7"], "gap": ["0", "0", "1"]}
    writer.write(f"{DEFINITIONS}; GRID: MATRIX {'' if is_world else 'MX'},3,2; BAR: EQU 2")
    for _ in range(random.randint(1, 3)):
        way = random.choice(ways).replace("PASS", "REMOVE CLUB")
        writer.write(f"GENERATE {{gap}},,{{kind}},{random.randint(8, 20)},{random.choice('112')}")
        writer.write(f"{PARAMETERS}; JOIN CLUB; {way}; TRANSFER ,OUT")
    for act in [*random.sample(meddling, 4), *random.sample(ON_WAITERS, random.randrange(3))]:
        writer.write(f"GENERATE {random.choice('1223')},,,,{{kind}}; SAVEVALUE TICK+,1; {act}")
        writer.write("TERMINATE 1")
    writer.write("SHUT: GATE LS 9; OUT: NOTE; TERMINATE 1")
    for _ in range(5):
        writer.write(f"START {random.randint(1, 40)}")
        if random.random() < 0.3:
            writer.write(random.choice(REDEFINITIONS))
    text = writer.text().replace("X#1", "X*1")
    function = "EITHER  FUNCTION X2,E2\n1,X*1/2,X*3\n"
    if is_world:
        return f"PROCEDURE Lift(Height) BAR = Height;\n{function}{text.replace('world ', '')}"
    kept = [line for line in text.splitlines(keepends=True) if "world " not in line]
    return function + "".join(kept).replace("XN1", "XID1")


def program_from(steps, dialect):
    """The program whose steps are given in one line, with semicolons between them."""
    writer = ModelWriter(0, dialect)
    writer.write(steps)
    return program_of(gpss.parse(writer.text(), dialect=dialect))


class Reports(Observer):
    """Runs a program, and keeps the snapshot of each report, with its chains."""

    def __init__(self, program, long_line, traces=False):
        self.snapshots, self.moves = [], []
        self.simulation = Simulation(program, self)
        self.simulation.machine.long_line = long_line
        self.simulation.trace_all(traces)
        self.simulation.run()

    def moved(self, move):
        self.moves.append(move)

    def report(self, chains):
        self.snapshots.append(capture(self.simulation, chains=True))
