"""Past a limit there is a clear refusal, in a process that is short of memory and time."""

import pytest

from support import process

resource = pytest.importorskip("resource")

MEMORY, SECONDS = 600 << 20, 30
END = "\n TERMINATE 1\n START 1\n"
DOUBLING = "".join(
    f"M{n} STARTMACRO\nM{n + 1} MACRO\nM{n + 1} MACRO\n ENDMACRO\n" for n in range(19)
)
STEPS = ["--max-steps", 20_000]

# fmt: off
CASES = {
    "file size": (";" * 20_000_001, [], "larger than the limit of 20,000,000 bytes"),
    "lines": ("\n" * 5_000_000, [], "limit of 100,000 lines"),
    "statement": (" RMULT " + "1," * 500_000, [], "over 100,000 characters"),
    "brackets": (f" GENERATE {'(' * 5000}1{')' * 5000}", [], "more than 200 levels"),
    "long sum": (" INTEGER &I\n LET &I=1" + "+1" * 5000, [], "more than 200 levels"),
    "PLUS nesting": ("PROCEDURE A() " + "BEGIN " * 3000 + "END; " * 3000, [], "200 levels"),
    "include loop": (' INCLUDE "model.gps"', [], "includes itself"),
    "macro loop": ("A STARTMACRO\nA MACRO\nA MACRO\n ENDMACRO\nA MACRO", [], "more than 20 deep"),
    "macro growth": (
        f"{DOUBLING}M19 STARTMACRO\n ENDMACRO\nM0 MACRO", ["--max-file-size", 20_000],
        "limit of 20,000 characters",
    ),
    "macro argument": (
        "A STARTMACRO\nA MACRO #A#A#A#A\n ENDMACRO\nA MACRO X", [], "over 1,000 characters"
    ),
    "calls": ("PROCEDURE A(X) RETURN A(X);\n SHOW A(1)", [], "1,000"),
    "circular definition": (f"A VARIABLE V$A+1\n GENERATE V$A{END}", [], "itself"),
    "matrix": (f"A MATRIX ,100000,100000\n GENERATE 1{END}", [], "10,000,000 cells"),
    "array": (f" REAL &A(2000000000)\n GENERATE 1{END}", [], "10,000,000 cells"),
    "table": (f"A TABLE M1,0,1,1E12\n GENERATE 1{END}", [], "10,000,000 cells"),
    "entities": (
        f" GENERATE 1\n QUEUE XN1\n TERMINATE\n GENERATE 1E9{END}", ["--max-entities", 1000],
        "limit of 1,000 entities",
    ),
    "transactions": (
        f" GENERATE 1\n LINK ROW,FIFO\n GENERATE 1E9{END}", ["--max-transactions", 5000],
        "are in block 2, LINK on line 2",
    ),
    "copies": (f" GENERATE 1\n SPLIT 1E12{END}", ["--max-transactions", 5000], "5,000 transac"),
    "blocks in a ring": (f" GENERATE 1\nA TRANSFER .0,A,B\nB ADVANCE{END}", STEPS, "stood still"),
    "PLUS loop": ("PROCEDURE A() WHILE (1) DO B = 1;\n SHOW A()", STEPS, "20,000 steps"),
    "control loop": ("A HERE\n GOTO A\n PUTSTRING ('')", STEPS, "20,000 steps"),
    "string": (' SHOW COPIES("ab",1E10)', [], "20,000,000"),
    "written file": (
        "A PUTSTRING FILE=OUT,('line')\n GOTO A", ["--max-file-size", 1000], "1,000 characters"
    ),
}
# fmt: on


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def refusal(path, *options):
    result = process("run", path, *options, preexec_fn=cap)
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    assert len(result.stderr) < 3000
    return result.stderr


@pytest.mark.parametrize("case", CASES)
def test_refusal(tmp_path, case):
    text, options, message = CASES[case]
    (path := tmp_path / "model.gps").write_text(text)
    printed = refusal(path, *options)
    assert message in printed
    assert "model.gps:" in printed or case == "file size"
    assert not options or options[0] in printed


def test_includes_in_a_long_chain(tmp_path):
    for number in range(12):
        (tmp_path / f"{number}.gps").write_text(f' INCLUDE "{number + 1}.gps"')
    assert "10.gps:1:10" in (printed := refusal(tmp_path / "0.gps"))
    assert "more than 10 deep" in printed


def test_a_flag_raises_a_limit(tmp_path):
    (path := tmp_path / "model.gps").write_text(";" * 20_000_000 + "\n SHOW 7")
    assert "--max-file-size" in refusal(path)
    assert process("check", path, "--max-file-size", 30_000_000).returncode == 0
