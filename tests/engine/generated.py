"""Makes up models from a seed, for tests that compare two ways of running the same model.

    text = generated_model(7, "h")
    results = gpss.run(gpss.parse(text, dialect="h"))

A model has a few streams of transactions. Each goes through stages drawn from STAGES, which share a
small set of entities, so that transactions meet, wait and wake each other. No model can fail, and
each ends, though some transactions may wait for ever. Times are whole numbers unless random times
are asked for, so many events fall on one instant and their order matters.

The savevalue TRAIL is a checksum of the order in which transactions passed certain blocks. Each
transaction has four parameters: 1 is its kind, which ALTER may change; 2 is its serial number; 3 is
its demand for units; and 4 takes what blocks hand back, such as the time left after a preemption.
"""

from random import Random

CAPACITY = 4
"""That of each storage at the start. A redefinition may raise it."""
LARGE_CROWD = 40
"""A crowd of this size or more also arrives faster, often all at once, so that lines are long."""

# The steps of a stage are separated by semicolons, and a label ends with a colon. A word in braces
# is drawn from CHOICES once for the stage, but `{a}` to `{d}` are labels. NOTE adds to TRAIL.
STAGES = {
    "facilities": [
        "SEIZE {desk}; ADVANCE {time}; RELEASE {desk}",
        "QUEUE {row}; SEIZE {desk}; DEPART {row}; ADVANCE {time}; RELEASE {desk}",
        "SEIZE {desk}; ADVANCE {time}; RELEASE {desk}; SEIZE {desk}; NOTE; RELEASE {desk}",
        "QUEUE ROW1; QUEUE ROW2,{units}; SEIZE {desk}; DEPART ROW1; ADVANCE {time}; RELEASE {desk};"
        " DEPART ROW2,{units}",
        "SEIZE BAY; ADVANCE {time}; RELEASE BAY",
    ],
    "storages": [
        "ENTER {room},{units}; NOTE; ADVANCE {time}; LEAVE {room},{units}",
        "QUEUE {row}; ENTER {room},{units}; DEPART {row}; ADVANCE {time}; LEAVE {room},{units}",
        "ENTER {room},3; ADVANCE {time}; LEAVE {room}; ADVANCE 1; LEAVE {room},2",
        "ENTER {room},{units}; SEIZE {desk}; ADVANCE {time}; RELEASE {desk}; LEAVE {room},{units}",
    ],
    "preemption": [
        "PREEMPT {desk}; NOTE; ADVANCE {time}; RETURN {desk}",
        "PREEMPT {desk},PR; ADVANCE {time}; RETURN {desk}",
        "SEIZE DESK1; ADVANCE 1; PREEMPT DESK2,PR; ADVANCE {time}; RETURN DESK2; RELEASE DESK1",
        # Only BAY's users are ever sent away, and they hold nothing else.
        "PREEMPT BAY,PR; ADVANCE {time}; RETURN BAY",
        "PREEMPT BAY,PR,AWAY,4,RE; ADVANCE {time}; RETURN BAY",
        "PREEMPT BAY,PR,REDO,4; ADVANCE {time}; RETURN BAY",
    ],
    "availability": [
        "FUNAVAIL {desk}{going_on}; ADVANCE {time}; FAVAIL {desk}",
        "FUNAVAIL BAY{sending_away}; ADVANCE {time}; FAVAIL BAY",
        "SEIZE BAY; ADVANCE {time}; RELEASE BAY; FUNAVAIL BAY{sending_away}; ADVANCE 1; FAVAIL BAY",
        "SUNAVAIL {room}; ADVANCE {time}; SAVAIL {room}",
    ],
    "conditions": [
        "{condition}; NOTE",
        "{condition}; LOGIC {change} {door}",
        "{condition}; SAVEVALUE {level},{number}; ADVANCE {time}",
        "{condition},{a}; ADVANCE {time}; {a}: NOTE",
        "GATE LR {door}; LOGIC S {door}; ADVANCE {time}; LOGIC R {door}",
        "GATE NU {desk}; SEIZE {desk}; ADVANCE {time}; RELEASE {desk}",
        "TEST L X$INSIDE,{limit}; SAVEVALUE INSIDE+,1; NOTE; ADVANCE {time}; SAVEVALUE INSIDE-,1",
        "TEST L W${a},{limit}; {a}: ADVANCE {time}; NOTE",
        "TEST GE TC$STAYS,P2; NOTE",
        "TABULATE STAYS",
        "MSAVEVALUE GRID+,1,2,1; ADVANCE {time}; MSAVEVALUE GRID-,1,2,1",
    ],
    "alternatives": [
        "TRANSFER BOTH,{a},{b}; {a}: SEIZE {desk}; ADVANCE {time}; RELEASE {desk}; TRANSFER ,{c};"
        " {b}: ENTER {room},{units}; ADVANCE 5; LEAVE {room},{units}; {c}: NOTE",
        "TRANSFER BOTH,{a},{b}; {a}: {condition}; ADVANCE 1; {b}: GATE NU {desk}; NOTE",
        "TRANSFER ALL,{a},{b},4; {a}: SEIZE DESK1; ADVANCE {time}; RELEASE DESK1; TRANSFER ,{c};"
        " {b}: SEIZE DESK2; ADVANCE {time}; RELEASE DESK2; {c}: NOTE",
    ],
    "priorities": [
        "PRIORITY {priority}",
        "PRIORITY {priority},BUFFER; NOTE",
        "BUFFER; NOTE",
        "ADVANCE {time}",
    ],
    "families": [
        "SPLIT 2,{a},4; ADVANCE {time}; {a}: NOTE",
        "SPLIT 2,{a},4; NOTE; {a}: ADVANCE P4; ASSEMBLE 3; NOTE",
        "SPLIT 2,{a},4; {a}: SEIZE {desk}; ADVANCE 1; RELEASE {desk}; GATHER 3; NOTE",
        "SPLIT 1,{c},4; ADVANCE {time}; {a}: MATCH {b}; TRANSFER ,{d}; {c}: SEIZE {desk};"
        " ADVANCE 2; RELEASE {desk}; {b}: MATCH {a}; NOTE; TERMINATE; {d}: NOTE",
    ],
    "chains": [
        "LINK {list},{order},{a}; {a}: NOTE; ADVANCE {time}; UNLINK {list},{a},1",
        "TEST L CH${list},{length},{a}; LINK {list},{order}; {a}: UNLINK {list},{b},{taking},,{b};"
        " ADVANCE 1; {b}: NOTE",
        "TEST L CH${list},{length},{a}; LINK {list},{order}; {a}: UNLINK {list},{b},{count},1,P3;"
        " {b}: NOTE",
    ],
    "groups": [
        "JOIN CLUB",
        "REMOVE CLUB",
        "REMOVE CLUB,{count},,1,{kind}",
        "ALTER CLUB,{count},1,{kind}",
        "ALTER CLUB,{count},PR,{priority},1,{kind}",
        "SCAN CLUB,1,{kind},2,4,{a}; NOTE; {a}: EXAMINE CLUB,,{b}; ADVANCE {time}; {b}: NOTE",
    ],
}
CHOICES = {
    "time": ["0", "1", "2", "3", "5", "8", "P1", "V$SPELL"],
    "desk": ["DESK1", "DESK2"],
    "room": ["ROOM1", "ROOM2"],
    "row": ["ROW1", "ROW2"],
    "door": ["DOOR1", "DOOR2"],
    "level": ["LEVEL1", "LEVEL2"],
    "list": ["LIST1", "LIST2"],
    "units": ["1", "2", "4", "P3", "P3"],
    "number": ["0", "1", "2", "3", "P1"],
    "limit": ["1", "2", "3", "V$LIMIT"],
    "kind": ["1", "2", "3"],
    "priority": ["1", "2", "3", "P1"],
    "count": ["1", "2", "ALL"],
    "taking": ["1,", "2,", "ALL,", "1,BACK", "2,BACK"],
    "order": ["FIFO", "LIFO", "P1", "PR"],
    "change": ["S", "R", "I"],
    "relation": ["L", "LE", "E", "NE", "G", "GE"],
    "going_on": ["", ",CO", ",CO,,,CO", ",CO,,,CO,,CO", ",,,,,,CO"],
    "sending_away": [",RE,AWAY,4,RE,AWAY,RE,AWAY", ",,,,,,RE,AWAY", ",RE,AWAY", ",,REDO,4"],
    "condition": [
        *(f"GATE {state} {{door}}" for state in ("LS", "LR")),
        *(f"GATE {state} {{desk}}" for state in ("U", "NU", "FV", "NI")),
        *(f"GATE {state} {{room}}" for state in ("SE", "SNE", "SNF", "SV")),
        "TEST {relation} X${level},{number}",
        "TEST {relation} P1,X${level}",
        "TEST {relation} X$LEVEL1,X$LEVEL2",
        "TEST LE Q${row},{limit}",
        "TEST GE R${room},P3",
        "TEST LE CH${list},{limit}",
        "TEST G PR,X${level}",
        "TEST GE V$LIMIT,X${level}",
        "TEST {relation} MX$GRID(1,2),1",
    ],
}
# These need no parameters, so they can follow a GENERATE at once and hold up its next arrival.
_FIRST_STAGES = [
    "SEIZE {desk}; ADVANCE 2; RELEASE {desk}",
    "ENTER {room},2; ADVANCE 3; LEAVE {room},2",
    "GATE LR {door}",
]
_PARAMETERS = "SAVEVALUE SERIAL+,1; ASSIGN 2,X$SERIAL; ASSIGN 1,V$KIND; ASSIGN 3,V$NEED; ASSIGN 4,0"
# What a stream of its own does now and then, so that conditions keep changing.
_CHORES = [
    "LOGIC I DOOR1",
    "LOGIC I DOOR2",
    "SAVEVALUE LEVEL1,V$PHASE",
    "SAVEVALUE LEVEL2,V$PHASE",
    "TABULATE STAYS",
    "UNLINK {list},AWAY,{count}",
    "ALTER CLUB,{count},1,{kind}",
]
_EXITS = {"REDO": "ADVANCE P4; RELEASE BAY; NOTE; TERMINATE", "AWAY": "NOTE; TERMINATE"}
_DEFINITIONS = (
    f"ROOM1: STORAGE {CAPACITY}; ROOM2: STORAGE {CAPACITY}; STAYS: TABLE M1,2,4,6;"
    " KIND: VARIABLE P2@3+1; NEED: VARIABLE (P2*P2+1)@7@4+1; SPELL: VARIABLE (P2*5)@7;"
    " LIMIT: VARIABLE 2; PHASE: VARIABLE N$CHORES@4; STIR: VARIABLE (X$TRAIL*31+P2*7+P4)@99991"
)
_REDEFINITIONS = [
    "RESET",
    "CLEAR",
    "LIMIT: VARIABLE {kind}",
    "INITIAL X${level},{kind}",
    "{room}: STORAGE 6",
]


class _Draws(dict):
    """The words of one stage. Each is drawn when it is first needed, and then kept."""

    def __init__(self, writer):
        self.writer = writer

    def __missing__(self, word):
        if word in "abcd":
            self[word] = self.writer.new_label()
        else:
            self[word] = self.writer.random.choice(self.writer.choices[word]).format_map(self)
        return self[word]


class ModelWriter:
    """Collects the steps of one model."""

    def __init__(self, seed, dialect, crowd=12, random_times=False):
        self.random = Random(seed)
        self.dialect = dialect
        self.crowd = crowd
        self.spread = "1" if random_times else ""
        self.choices = CHOICES | {"length": [str(crowd // part + 1) for part in (2, 2, 4, 12)]}
        self.labels = 0
        self.steps = []
        self.replaceable = []  # definitions that could replace a block between runs
        if random_times:
            self.choices["time"] = [*CHOICES["time"], "3,2", "5,4", "2,1", "6,3"]
        if dialect != "world":  # which does not test again when only the clock has changed
            self.choices["condition"] = [*CHOICES["condition"], "TEST GE M1,6"]

    def new_label(self):
        self.labels += 1
        return f"AT{self.labels}"

    def write(self, stage):
        self.steps += stage.format_map(_Draws(self)).split("; ")

    def stream(self, stages):
        """A GENERATE and the path of its transactions."""
        choose, source = self.random.choice, self.new_label()
        gap = choose([0, 0, 0, 1, 1, 2] if self.crowd >= LARGE_CROWD else [0, 1, 2, 3, 5, 7])
        limit = self.random.randint(self.crowd // 2 + 1, self.crowd)
        timing = f"{gap},{self.spread if gap > 1 else ''},{choose([1, 2, 4])}"
        self.write(f"{source}: GENERATE {timing},{limit},{choose([1, 1, 2, 3])}")
        self.replaceable.append(f"{source}: GENERATE 4,,,3,2")
        if self.random.random() < 0.2:
            self.write(choose(_FIRST_STAGES))
        self.write(_PARAMETERS)
        if self.random.random() < 0.6:
            self.write("JOIN CLUB")
        for _ in range(self.random.randint(1, 4)):
            first = len(self.steps)
            self.write(choose(stages))
            if self.steps[first].startswith(("TEST", "GATE")):
                label = self.new_label()
                self.steps[first] = f"{label}: {self.steps[first]}"
                self.replaceable += [f"{label}: ADVANCE 0", f"{label}: GATE LR DOOR1"]
        self.write("NOTE; TERMINATE")

    def chores(self):
        self.write(f"CHORES: GENERATE {self.random.choice([3, 4, 7])},,,,{{kind}}")
        for chore in self.random.sample(_CHORES, 4):
            self.write(chore)
        self.write("TERMINATE")

    def redefinition(self):
        replaces_block = self.dialect == "h" and self.random.random() < 0.5
        self.write(self.random.choice(self.replaceable if replaces_block else _REDEFINITIONS))

    def text(self):
        lines = []
        for step in self.steps:
            label, _, statement = step.replace("NOTE", "SAVEVALUE TRAIL,V$STIR").rpartition(": ")
            lines.append(f"{label:8}{statement}\n")
        text = "".join(lines)
        return text.replace("*", "#") if self.dialect == "world" else text


def generated_model(
    seed, dialect, *, subjects=None, crowd=12, runs=3, period=20, random_times=False, settles=False
):
    """The text of a model, which is the same for the same arguments.

    `subjects` are the keys of STAGES to draw from; with none, the seed picks three. `crowd` is the
    most that one GENERATE makes, and a large one gives long lines. The model has `runs` STARTs
    that last `period` each, with a redefinition, a RESET or a CLEAR between them. If it `settles`,
    the timer lets everyone else move, again and again, before it ends a run.
    """
    writer = ModelWriter(seed, dialect, crowd, random_times)
    subjects = subjects or writer.random.sample(sorted(STAGES), 3)
    stages = [stage for subject in subjects for stage in STAGES[subject]]
    writer.write(_DEFINITIONS)
    writer.write("GRID: MATRIX ,2,2" if dialect == "world" else "GRID: MATRIX MX,2,2")
    for _ in range(writer.random.randint(2, 4)):
        writer.stream(stages)
    writer.chores()
    for label, path in _EXITS.items():
        if any(label in step for step in writer.steps):
            writer.write(f"{label}: {path}")
    if settles:
        writer.write(f"GENERATE {period}; ASSIGN 1,20; SETTLE: BUFFER; LOOP 1,SETTLE; TERMINATE 1")
    else:
        # The LOGIC restarts the scan, so the next run begins at the head of the chain.
        priority = writer.random.choice([0, 0, 2])
        writer.write(f"GENERATE {period},,,,{priority}; LOGIC I TICK; TERMINATE 1")
    writer.write("START 1")
    for _ in range(runs - 1):
        writer.redefinition()
        writer.write("START 1")
    return writer.text()
