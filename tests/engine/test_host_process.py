"""A run leaves the Python process as it found it, and no depth of recursion can crash it."""

import gc
import subprocess
import sys
import threading
import weakref

import pytest

import gpss
from gpss.check import read_model, typed_source
from gpss.engine import Observer, Simulation
from gpss.source import Folder
from support import run

SUM_TO_900 = """
PROCEDURE Total(Num) BEGIN IF (Num=0) THEN RETURN 0; RETURN Num+Total(Num-1); END;
 GENERATE 1
 SAVEVALUE Sum,(Total(900))
 TERMINATE 1
 START 2
"""
ENDLESS = {
    "variable": "Self EQU 1\nSelf VARIABLE Value(Value(V1))\n SHOW V$Self",
    "procedure": "PROCEDURE Again() RETURN Value(Value(Again()));\n SHOW Again()",
    "docommand": """
Turns EQU 0
PROCEDURE Dive() BEGIN Turns=Turns+1; IF (Turns@900=0) THEN DoCommand("SHOW V$Self"); END;
Self EQU 1
Self VARIABLE Dive()+Value(Value(Value(V1)))
EXPERIMENT Begin_() DoCommand("SHOW V$Self");
 CONDUCT Begin_()
""",
}
IN_A_SMALL_THREAD = """
import sys, threading, gpss
def attempt():
    for model in sys.argv[1:]:
        try:
            print(gpss.run(gpss.parse(model)).value("X$Sum"))
        except gpss.GpssError as error:
            print(error.diagnostics[0].code)
threading.stack_size(256 * 1024)
thread = threading.Thread(target=attempt)
thread.start()
thread.join()
print(threading.stack_size())
"""


def simulation_of(model, observer, tmp_path):
    source = typed_source("model.gps", model)
    program = read_model(source, "world", (), Folder(tmp_path), gpss.Limits()).program()
    return Simulation(program, observer)


def test_deep_recursion_in_a_thread_with_a_small_stack():
    command = [sys.executable, "-c", IN_A_SMALL_THREAD, SUM_TO_900, *ENDLESS.values()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    errors = ["nested-too-deeply"] * len(ENDLESS)
    assert done.stdout.split() == [str(900 * 901 / 2), *errors, str(256 * 1024)]


@pytest.mark.parametrize("kind", ENDLESS)
def test_endless_recursion_is_an_error(kind):
    with pytest.raises(gpss.GpssError) as caught:
        run(ENDLESS[kind])
    assert caught.value.diagnostics[0].code == "nested-too-deeply"


def test_a_run_that_ends_first_takes_nothing_from_one_in_another_thread(tmp_path):
    """The first run begins before the second, and ends while the second is still at work."""
    limit = sys.getrecursionlimit()
    first_began, second_began = threading.Event(), threading.Event()
    collecting = []

    class First(Observer):
        def journal(self, text):
            first_began.set()
            second_began.wait(30)

    class Second(Observer):
        def journal(self, text):
            collecting.append(gc.isenabled())
            second_began.set()
            thread.join(30)

    second = simulation_of(" SHOW 0" + SUM_TO_900, Second(), tmp_path)
    thread = threading.Thread(target=simulation_of(" SHOW 0" + SUM_TO_900, First(), tmp_path).run)
    thread.start()
    first_began.wait(30)
    second.run()
    assert second.clock == 2
    assert collecting == [True]
    assert sys.getrecursionlimit() == limit


def test_no_part_of_a_simulation_keeps_it_alive(tmp_path):
    simulation = simulation_of(SUM_TO_900, None, tmp_path)
    simulation.run()
    reference = weakref.ref(simulation)
    del simulation
    assert reference() is None
