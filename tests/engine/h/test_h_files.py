"""PUTPIC, GETLIST and their kin."""

import pytest

from support import cli, failure, run


@pytest.mark.parametrize(
    ("items", "picture", "line"),
    [
        ("2.5,-2.5", "*** ***", "  3  -3"),
        ("1234.567", "<*.**>", "<1234.57>"),
        (".5", "***.**", "  0.50"),
        ("-.001", "*.**", "0.00"),
        ("'ab',7", "****|**", "ab  | 7"),
        ("7", "It is **.", "It is  7."),
        ("1", "* and **", "1 and **"),
        ("(&I*2,&I=1,3)", "* * *", "2 4 6"),
        ("(1+2)*3", "END *", "END 9"),
    ],
)
def test_pictures(items, picture, line):
    assert run(f" INTEGER &I\n PUTPIC ({items})\n{picture}", "h").output == f"{line}\n"


def test_a_picture_is_taken_as_it_stands():
    text = " PUTPIC LINES=4,(1,2)\n* a\n\n END\n0 b *\n PUTSTRING ('last')"
    assert run(text, "h").output == "1 a\n\n END\n\n  b 2\nlast\n"


def test_items_beyond_the_fields_are_not_lost_in_silence():
    results = run(" PUTPIC (1,2,3)\n* *", "h")
    assert results.output == "1 2\n"
    assert "more items than" in results.warnings[0].message


def test_a_named_picture():
    text = " PUTPIC PICTURE=ROW,(1)\n PUTPIC PICTURE=ROW,(2)\nROW PICTURE LINES=2\n<*>\n--"
    assert run(text, "h").output == "<1>\n--\n<2>\n--\n"


def test_blocks_and_statements_write_in_order(tmp_path):
    model = """
        OUT FILEDEF 'log.txt'
         PUTSTRING FILE=OUT,('begin')
         GENERATE 2.5
         BPUTPIC FILE=OUT,(XID1,AC1)
        0* at *.*
         BPUTSTRING FILE=OUT,('on')
         TERMINATE 1
         START 2,NP
         PUTSTRING FILE=PLAIN,('end')
    """
    run(model, "h", folder=tmp_path)
    assert (tmp_path / "log.txt").read_text() == "begin\n01 at 2.5\non\n02 at 5.0\non\n"
    assert (tmp_path / "PLAIN").read_text() == "end\n"


def test_each_getlist_starts_on_a_new_line(tmp_path):
    (tmp_path / "DATA.TXT").write_text("2 how many\n1.5 10\n\n2.5 20 dropped\nthe title\nAnn 7\n")
    results = run(
        """
         INTEGER &I,&N,&B(2)
         REAL &A(2)
         VCHAR*20 &TITLE,&NAME
        IN FILEDEF 'data.txt'
         GETLIST FILE=IN,(&N)
         GETLIST FILE=IN,((&A(&I),&B(&I),&I=1,&N))
         GETSTRING FILE=IN,(&TITLE)
         GETLIST FILE=IN,&NAME,X1
         PUTPIC (&A(1)+&A(2),&B(1)+&B(2),&TITLE,&NAME,X1)
        * * * * *
        """,
        "h",
        folder=tmp_path,
    )
    assert results.output == "4 30 the title Ann 7\n"


def test_end_and_err_go_to_their_labels(tmp_path):
    (tmp_path / "IN").write_text("1\ntwo\n3\n")
    results = run(
        """
         INTEGER &N,&SUM
        MORE GETLIST FILE=IN,END=DONE,ERR=MORE,(&N)
         LET &SUM=&SUM+&N
         GOTO MORE
        DONE PUTPIC (&SUM)
        *
        """,
        "h",
        folder=tmp_path,
    )
    assert results.output == "4\n"


def test_blocks_drive_a_model_from_a_file(tmp_path):
    (tmp_path / "gaps.txt").write_text("gaps\n1.5\n2\n")
    results = run(
        """
         VCHAR*10 &HEAD
         GENERATE ,,,1,,1PL
         BFILEDEF IN,'gaps.txt'
         BGETSTRING FILE=IN,(&HEAD)
        MORE BGETLIST FILE=IN,END=DONE,(PL1)
         ADVANCE PL1
         TRANSFER ,MORE
        DONE BCLOSE IN
         BGETSTRING FILE=IN,(&HEAD)
         TERMINATE 1
         START 1
        """,
        "h",
        folder=tmp_path,
    )
    assert (results.clock, results.value("&HEAD")) == (3.5, "gaps")


def test_a_closed_file_can_be_read_back(tmp_path):
    text = " REAL &X\n PUTPIC FILE=F,(1.25)\n*.**\n CLOSE F\n GETLIST FILE=F,(&X)"
    assert run(text, "h", folder=tmp_path).value("&X") == 1.25


def test_the_blanks_that_pad_a_name_do_not_keep_its_file_open(tmp_path):
    text = """
         CHAR*8    &FILE
         INTEGER   &N
         LET       &FILE='OUT'
         PUTSTRING FILE=&FILE,('12')
         CLOSE     &FILE
         GETLIST   FILE=&FILE,&N
    """
    assert run(text, "h", folder=tmp_path).value("&N") == 12


def test_a_file_can_be_defined_under_a_padded_name(tmp_path):
    text = """
         CHAR*8     &FILE
         LET        &FILE='OUT'
         GENERATE   ,,,1
         BFILEDEF   &FILE,'out.txt'
         BPUTSTRING FILE=&FILE,('x')
         TERMINATE  1
         START      1,NP
    """
    run(text, "h", folder=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["out.txt"]


def test_a_file_can_be_named_while_running(tmp_path):
    text = " VCHAR*9 &F\n LET &F='a'||'.txt'\nOUT FILEDEF &F\n PUTSTRING FILE=OUT,('x')"
    run(text, "h", folder=tmp_path)
    assert (tmp_path / "a.txt").read_text() == "x\n"


def test_the_terminal_is_standard_input(tmp_path):
    model = tmp_path / "ask.gps"
    model.write_text(" REAL &A,&B\n GETLIST &A,&B\n PUTPIC (&A*&B)\n*.*\n")
    assert cli("run", model, stdin="1.5\n3\n").stdout == "4.5\n"
    assert "no more values" in cli("run", model, stdin="1.5\n").stderr


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        (" GETLIST FILE=NONE,(&X)", "there is no file `NONE`"),
        (" GETLIST FILE=IN,(&X,&X)", "`x`, in line 2 of `IN`, is not a number"),
        (" GETLIST FILE=IN,(&X)\n GETSTRING FILE=IN,(&S)\n GETLIST FILE=IN,(&X)", "no more"),
        (" GETLIST FILE=IN,(&X)\n PUTSTRING FILE=IN,('a')", "read and written at once"),
        ("F FILEDEF '../out.txt'\n PUTSTRING FILE=F,('a')", "outside the model's folder"),
        ("F FILEDEF 'C:\\out.txt'\n GETLIST FILE=F,(&X)", "outside the model's folder"),
        (" PUTPIC FIEL=F,(1)\n*", "not an option"),
        (" PUTPIC LINES=9,(1)\n*", "lines are not there"),
        (" GETLIST (3)", "cannot be read into"),
        (" GETLIST (Q1)", "cannot be read into"),
    ],
)
def test_faults(tmp_path, statements, message):
    (home := tmp_path / "home").mkdir()
    (home / "IN").write_text("1\nx\n")
    text = f" REAL &X\n VCHAR*9 &S\n PUTSTRING ('')\n{statements}"
    assert message in failure(text, "h", folder=home).message
    assert list(tmp_path.iterdir()) == [home]
