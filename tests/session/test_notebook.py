"""The `%%gpss` cell, in IPython itself."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import gpss

SHOP = """\
Work EQU 15
 GENERATE 10,,,3
 QUEUE Line
 SEIZE Clerk
 DEPART Line
 ADVANCE Work
 RELEASE Clerk
 TERMINATE 1
 START 3
"""


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.chdir(tmp_path)
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.run_cell("%load_ext gpss").raise_error()
    yield shell
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


def test_a_cell_prints_the_report_and_names_the_results(shell, capsys):
    shell.user_ns["Line"] = "a variable that must not be put in"
    shell.run_cell(f"%%gpss shop --set Work=20 --measure QT$Line\n{SHOP}").raise_error()
    printed = capsys.readouterr().out
    assert "Simulation Report" in printed
    assert printed.endswith("QT$Line = 10\n")
    assert shell.user_ns["shop"].clock == 70


def test_a_cell_can_define_a_model(shell, capsys):
    shell.run_cell(f"%%gpss shop --no-run\n{SHOP}").raise_error()
    assert capsys.readouterr().out == ""
    assert gpss.run(shell.user_ns["shop"]).clock == 55


@pytest.mark.parametrize(
    ("line", "said"), [("", "cell:4:2"), ("--sed 3", "--seed"), ("'open", "quotation")]
)
def test_a_fault_stops_the_notebook_with_no_traceback(shell, capsys, line, said):
    assert not shell.run_cell(f"%%gpss {line}\n{SHOP.replace('QUEUE', 'QEUE')}").success
    printed = "".join(capsys.readouterr())
    assert said in printed
    assert "Traceback" not in printed
