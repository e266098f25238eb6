"""`gpss shell` with piped input. The figures are traced by hand."""

import pytest

from support import cli

# Arrivals at 4, 8, 12...; they leave at 13, 22, 31...
MODEL = """\
 BAYS    STORAGE   2
         GENERATE  4
         QUEUE     LINE
 GRAB    SEIZE     JOE
         DEPART    LINE
         ADVANCE   9
         RELEASE   JOE
         TERMINATE 1
         START     3,NP
 BAYS    STORAGE   5
"""
every_dialect = pytest.mark.parametrize("dialect", ["world", "h", "classic"])


@pytest.fixture
def shell(tmp_path):
    def talk(typed, dialect="world", text=MODEL, status=0, flags=()):
        (tmp_path / "model.gps").write_text(text)
        result = cli("shell", tmp_path / "model.gps", "--dialect", dialect, *flags, stdin=typed)
        assert result.exit_code == status, result.stderr
        result.lines = [" ".join(line.split()) for line in result.stdout.splitlines() if line]
        return result

    return talk


@every_dialect
def test_loading_stops_short_of_the_first_start_and_run_goes_on(shell, dialect):
    result = shell("SHOW AC1\nSHOW R$BAYS\nRUN\nSHOW AC1\nSHOW R$BAYS\n", dialect)
    assert result.lines == ["0", "2", "31", "5"]
    assert "`START 3,NP` on line 9" in result.stderr


@every_dialect
def test_step_counts_block_entries(shell, dialect):
    lines = shell("STEP\nSTEP 4\nSHOW W5\nSTEP 2\nSHOW Q$LINE\nSHOW AC1\n", dialect).lines
    assert lines[0].startswith("Stopped at time 4: transaction 1 is about to enter block 2")
    assert (lines[2], *lines[4:]) == ("1", "1", "8")


@every_dialect
def test_stop_and_continue(shell, dialect):
    typed = "STOP 3,GRAB\nSTART 2,NP\nSHOW TG1\nSTOP ,6\nCONTINUE\nSTOP ,,OFF\nCONTINUE\nSHOW AC1"
    first, count, second, clock = shell(typed, dialect).lines
    assert first.startswith("Stopped at time 12: transaction 3 is about to enter block 3")
    assert second.startswith("Stopped at time 13: transaction 1 is about to enter block 6")
    assert (count, clock) == ("2", "22")


@every_dialect
def test_stopping_and_looking_do_not_change_the_report(shell, dialect):
    text = MODEL.replace("GENERATE  4", "GENERATE  8,5")
    looks = "VIEW\nVIEW CHAINS\nVIEW JOE\nSTEP 7\nVIEW BLOCKS\nSTOP ,,OFF\nCONTINUE\n"
    whole = shell("START 20\n", dialect, text).stdout
    assert "Simulation Report" in whole
    assert shell("STOP 9\nSTART 20\n" + looks, dialect, text).stdout.endswith(whole)


@every_dialect
def test_views(shell, dialect):
    def view(what):
        return shell(f"STOP 1,6\nSTART 1\nVIEW {what}\n", dialect).lines[1:]

    line = ["Delay chain of facility JOE: 2", "XACT PRI DUE IN NEXT"]
    line += ["2 0 - 2 3 GRAB SEIZE JOE", "3 0 - 2 3 GRAB SEIZE JOE"]
    assert view("chains")[-4:] == line
    assert "4 0 16.000 - 1 GENERATE 4" in view("chains")
    assert view("joe")[1:] == ["JOE 1 0.692 9.000 1 1 0 0 0 2", *line]
    assert view("QUEUE LINE") == view("QUEUES") == view("LINE")
    assert {"1 1 6 > 5 ADVANCE 9", "3 2 3 2 QUEUE LINE"} <= set(view("BLOCKS"))
    assert {"in block 2 QUEUE LINE", "mark time 8.000"} <= set(view("2"))
    assert {"Time 13, termination count 1", "owns facility JOE"} <= set(view(""))


def test_views_of_data_and_of_other_chains(shell):
    text = """\
Grid MATRIX ,1,1
 GENERATE ,,,2
 ASSIGN Size,7
 TEST E XN1,1,Park
 GATE LS Door
Park LINK Yard,FIFO
 GENERATE 5
 TERMINATE 1
"""
    lines = shell("START 1,NP\nVIEW CHAINS\nVIEW 1\nVIEW Grid\nVIEW TABLES\n", text=text).lines
    expected = {"Retry chain of switch DOOR: 1", "User chain YARD: 1", "parameter SIZE = 7.000"}
    assert expected | {"1 1 0.000", "There are none yet."} <= set(lines)


@every_dialect
def test_tracing_goes_on_and_off(shell, dialect):
    lines = shell("TRACE ON ,RELEASE\nSTART 1,NP\nTRACE OFF\nSTART 1,NP\n", dialect).lines
    assert lines == ["TIME XACT BLOCK LINE MOVE", "13.000 1 6 7 enters RELEASE JOE"]


def test_definitions_of_several_lines(shell):
    typed = """\
Ramp FUNCTION X$At,C3
0,0
; a comment among the points
10,100/20,400
INITIAL X$At,15
SHOW FN$Ramp
PROCEDURE Larger(First, Second) BEGIN

  IF (First > Second) THEN RETURN First;
  ELSE RETURN Second;
END;
SHOW Larger(3, 8)
Run EQU 6
SHOW Run
"""
    assert shell(typed).lines == ["250", "8", "6"]


def test_control_statements_of_several_lines(shell):
    typed = "INTEGER &I\nDO &I=1,2\nSTART 1,NP\nPUTPIC LINES=2,(&I,AC1)\nrun *\nat **\nENDDO\n"
    assert shell(typed + "SHOW AC1 * 2", "h").lines == ["run 1", "at 13", "run 2", "at 22", "44"]


def test_a_start_inside_a_loop_keeps_the_loop_for_run(shell):
    loop = "  INTEGER &I\n  DO &I=1,2\n  START 1,NP\n  ENDDO\n"
    text = MODEL[: MODEL.index("         START")] + loop
    assert shell("SHOW &I\nRUN\nSHOW AC1\n", "h", text).lines == ["0", "22"]


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("STRAT 1", "did you mean `START`"),
        ("STEP 0", "at least 1"),
        ("SHOW", "SHOW"),
        ("STOP ,99", "no block 99"),
        ("STOP ,GRUB", "GRUB"),
        ("STOP 1,2,MAYBE", "OFF"),
        ("VIEW 99", "no transaction 99"),
        ("VIEW CHAIN", "did you mean `CHAINS`"),
        ("TRACE ON GRAB", "TRACE ON ,GRAB"),
        ("HELP SIEZE", "did you mean `SEIZE`"),
        ("LOAD missing.gps", "cannot read"),
    ],
)
def test_an_error_does_not_end_the_shell(shell, dialect, typed, words):
    result = shell(f"{typed}\nSTART 1,NP\nSHOW AC1\n", dialect, status=1)
    assert words in result.stderr.partition("error: ")[2]
    assert result.lines == ["13"]


def test_input_that_ends_inside_a_definition_is_an_error(shell):
    assert "typed:" in shell("PROCEDURE Open_(A) BEGIN\n", status=1).stderr


def test_help_comes_from_the_table_of_the_dialect(shell):
    assert shell("HELP seize").lines[1:] == ["A the facility"]
    assert shell("HELP QT$LINE").lines == ["QT$queue: Its mean time."]
    assert "RVEXPO" in shell("HELP PROCEDURES", "h").stdout
    assert shell("HELP STEP", "h").lines[0].startswith("STEP [count]")


def test_flags_load_and_exit(shell):
    flags = ["--set", "BAYS=7", "-c", "START 1,NP"]
    typed = "SHOW AC1\nLOAD\nSHOW AC1\nSHOW R$BAYS\nexit\nSHOW 1\n"
    assert shell(typed, flags=flags).lines == ["13", "0", "7"]


@every_dialect
def test_without_a_model_it_is_a_calculator(dialect):
    result = cli("shell", "--dialect", dialect, stdin="SHOW 2+3\n")
    assert (result.exit_code, result.stdout, result.stderr) == (0, "5\n", "")


def test_a_model_with_an_error_is_not_loaded(shell):
    assert shell("SHOW 1\n", text=" GENERATE 1\n TERMINAT 1\n", status=1).lines == []


@every_dialect
def test_stops_at_a_line_a_time_and_a_condition(shell, dialect):
    typed = "STOP LINE 7\nstop time 10\nSTOP WHEN Q$LINE 'GE' 2\nRUN\nCONTINUE\nCONTINUE\n"
    typed += "STOP LINE 7 OFF\nVIEW\nSTOP OFF\nCONTINUE\nSHOW AC1\nSHOW R$BAYS\n"
    lines = shell(typed, dialect).lines
    assert lines[0] == "Stopped at time 10"
    assert lines[1].startswith("Stopped at time 12, when Q$LINE")
    assert lines[2] == "Stopped at time 13: transaction 1 is about to enter block 6 RELEASE JOE"
    assert [line[:12] for line in lines if line.startswith("STOP")] == [
        "STOP at time",
        "STOP when Q$",
    ]
    assert lines[-2:] == ["31", "5"]  # CONTINUE has finished the RUN, and not only its START


@every_dialect
def test_watched_values_follow_each_move(shell, dialect):
    typed = "WATCH Q$LINE\nWATCH AC1\nSTEP 7\nSHOW 5\nWATCH ac1 OFF\nSTART 1,NP\nWATCH OFF\nSTEP\n"
    lines = [line for line in shell(typed, dialect).lines if not line.startswith("Stopped")]
    assert lines == ["Q$LINE = 0", "AC1 = 0", "Q$LINE = 1", "AC1 = 8", "5", "Q$LINE = 2"]


def test_enter_repeats_a_step_and_nothing_else(shell):
    flags = [word for typed in ("STEP 2", "", "SHOW N4", "", "RESET", "") for word in ("-c", typed)]
    lines = shell("", flags=flags).lines
    assert [line.split(":")[0] for line in lines] == [
        "Stopped at time 4",
        "Stopped at time 4",
        "1",
        "Stopped at time 8",
    ]
    assert len(shell("STEP\n\n\n").lines) == 1  # a piped file may have blank lines


@pytest.mark.parametrize("name", ["Load", "Watch"])
def test_a_function_may_have_the_name_of_a_command_of_the_shell(shell, name):
    assert shell(f"{name} FUNCTION AC1,D2\n0,7/1,9\nSHOW FN${name}\n").lines == ["7"]


def test_nothing_is_carried_out_after_an_exit_among_the_flags(shell):
    assert shell("SHOW 3\n", flags=["-c", "SHOW 1", "-c", "EXIT", "-c", "SHOW 2"]).lines == ["1"]


def test_watch_and_load_may_have_a_comment(shell):
    typed = 'WATCH AC1 ; the clock\nWATCH "a ;b"\nWATCH AC1 OFF ; no more\nWATCH\nLOAD ; afresh\n'
    assert shell(typed).lines == ["AC1 = 0", '"a ;b" = a ;b', '"a ;b" = a ;b']


def test_view_transaction_asks_for_a_number(shell):
    assert "`VIEW TRANSACTION 7`" in shell("VIEW TRANSACTION\n", status=1).stderr
