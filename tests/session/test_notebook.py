"""The `%%gpss` cell and the example notebook, in IPython itself."""

import json
import re

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import gpss
from support import ROOT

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


def test_a_cell_says_that_its_time_limit_has_stopped_it(shell, capsys):
    shell.run_cell("%%gpss --time-limit 0.01\nGENERATE 1\nTERMINATE 1\nSTART 2000000000")
    assert "gpss explain time-limit" in capsys.readouterr().err


def test_the_cell_of_the_manual(shell):
    (cell,) = re.findall(
        r"^%%gpss.*?(?=^```)", (ROOT / "docs/notebooks.md").read_text(), re.M | re.S
    )
    shell.run_cell(cell).raise_error()
    assert shell.user_ns["shop"].blocks[-1].entries == 100


def test_the_example_notebook_goes_from_a_log_to_a_frame(shell):
    notebook = json.loads((ROOT / "docs/log_to_frame.ipynb").read_text("utf-8"))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            shell.run_cell("".join(cell["source"])).raise_error()
    names = shell.user_ns
    assert "EXPONENTIAL" in names["gaps"].operand
    assert names["day"].storages["Clerks"].mean_content == pytest.approx(4.5 / 2.0, rel=0.2)
    shares = names["table"].set_index("Clerks")["mean"]
    assert shares[3] < 0.9 < shares[4] < shares[5] <= 1.0
