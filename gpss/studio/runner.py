"""The process that runs the model. It obeys the server's orders, and sends it frames."""

from __future__ import annotations

import math
import queue
import time
from collections.abc import Callable

from gpss.results.live import Status
from gpss.source import GpssError
from gpss.studio.children import Pipe, listen
from gpss.studio.live_run import LiveRun
from gpss.studio.messages import (
    Export,
    Frame,
    Go,
    Load,
    Order,
    Pause,
    Problem,
    Step,
    Typed,
    Wishes,
    problem_of,
)

_SLICE = 0.05  # the seconds of running between two looks at the orders
_PATIENCE = 0.3  # the seconds that a slice may go on after a pause is ordered
_SHORTEST_TICK = 0.1  # the seconds between two frames at a chosen speed
_FRAME_GAP = 1.0  # the same at full speed, where drawing takes time from the run
_SIGN_GAP = 1.0  # the seconds between two signs of life from a slice that does not end
_RUNNING_PER_FRAME = 20  # at full speed, the run gets this many times as long as a frame took
_NO_START = Problem(
    "warning",
    "the model has no START, so nothing moves",
    "Add one to the text, or type one such as START 100 in the command box.",
)


def work(pipe: Pipe) -> None:
    """The whole life of the process."""
    Runner(pipe).loop()


class Runner:
    """Moves the run in slices, and between them obeys orders and sends frames."""

    def __init__(self, pipe: Pipe) -> None:
        self.pipe = pipe
        self.orders: queue.SimpleQueue[Order] = queue.SimpleQueue()
        self.orders_obeyed = 0
        self.run: LiveRun | None = None
        self.number = 0  # of the run
        self.faults: list[Problem] = []  # why there is no run
        self.is_going = False
        self.break_off_at = math.inf  # these four are times by the wall clock
        self.next_move_at = 0.0
        self.next_frame_at = 0.0
        self.next_sign_at = math.inf
        self.last_frame = Frame(self.number)
        self.put_off: list[Order] = []  # those that came while the model waited for input
        listen(pipe, self._hear)

    def _hear(self, order: Order) -> None:
        """Queue an order, in the thread that reads the pipe. A pause or a load sets a deadline."""
        if isinstance(order, Pause | Load):
            self.break_off_at = min(self.break_off_at, time.monotonic() + _PATIENCE)
        self.orders.put(order)

    def loop(self) -> None:
        """Obey the orders and move the run, for as long as the process lives."""
        self._send_frame()
        while True:
            order = self._next_order()
            self.next_sign_at = time.monotonic() + _SIGN_GAP
            if order is not None:
                self._obey(order)
                self.orders_obeyed += 1
                if self.orders.empty():
                    self._send_frame()
            elif self.run:
                self._go_on(self.run)

    def _next_order(self) -> Order | None:
        """The next order, or None if it is time to move first."""
        if self.put_off:
            return self.put_off.pop(0)
        wait = max(0.0, self.next_move_at - time.monotonic()) if self.is_going else None
        try:
            return self.orders.get(timeout=wait)
        except queue.Empty:
            return None

    def _obey(self, order: Order) -> None:
        """Carry out an order. With no run, only a `Load` does anything."""
        if isinstance(order, Pause | Load):
            self.is_going, self.break_off_at = False, math.inf
        run = self.run
        if isinstance(order, Load):
            self._load(order)
        elif run is None:
            return
        elif isinstance(order, Go | Step) and run.session.status.reason == "failed":
            return  # the order was given before the fault was known
        elif isinstance(order, Wishes):
            self._grant(run, order)
        elif isinstance(order, Go):
            self.is_going, self.next_move_at = True, 0.0
            self.next_frame_at = time.monotonic() + _FRAME_GAP
        elif isinstance(order, Step):
            self.is_going = False
            self._move(run, run.session.step)
        elif isinstance(order, Typed):
            self._command(run, order.text)
        elif isinstance(order, Export):
            self.pipe.send(run.download(order))

    def _load(self, order: Load) -> None:
        """Drop the run, make one of the order's model, and carry out its definitions."""
        self.run, self.number, self.faults = None, order.run, []
        self.last_frame = Frame(self.number, self.orders_obeyed)
        if order.model is None:
            return
        try:
            run = self.run = LiveRun(order.model, self._poll, self._read_line)
        except GpssError as error:
            self.faults = [problem_of(each, order.model.name) for each in error.diagnostics]
            return
        self._move(run, run.session.start)
        self._grant(run, order.wishes)

    def _grant(self, run: LiveRun, wishes: Wishes) -> None:
        """Take up the user's new choices, and tell the server of those that cannot be used."""
        self.next_move_at = min(self.next_move_at, time.monotonic() + _SHORTEST_TICK)
        for refusal in run.grant(wishes):
            self.pipe.send(refusal)

    def _go_on(self, run: LiveRun) -> None:
        """Run for one slice, or make the moves that the chosen speed has due."""
        speed = run.wishes.moves_a_second
        if speed is None:
            self._move(run, lambda: run.session.run(seconds=_SLICE))
        else:
            moves = math.ceil(speed * _SHORTEST_TICK)
            self.next_move_at = time.monotonic() + moves / speed
            self._move(run, lambda: run.session.step(moves))
        if speed or not self.is_going or time.monotonic() >= self.next_frame_at:
            self._send_frame()

    def _move(self, run: LiveRun, action: Callable[[], Status]) -> None:
        """Do something that carries out the model's own commands, and see how it has ended."""
        try:
            reason = action().reason
        except GpssError as error:
            self._fail(run, error)
            return
        if reason not in ("seconds", "step"):
            self.is_going = False
        run.faults = [_NO_START] if reason == "finished" and run.lacks_start else []
        self._save_files(run)

    def _command(self, run: LiveRun, text: str) -> None:
        """Carry out a typed command. A START among them goes on at the chosen speed."""
        run.journal(f"> {text}")
        try:
            if run.session.command(text, seconds=0.0).reason == "seconds":
                self.is_going = True
        except GpssError as error:
            if run.session.status.reason == "failed" and not run.faults:
                self._fail(run, error)
            for each in error.diagnostics:
                run.journal(f"error: {each.message}. {problem_of(each).advice}")
            return
        if run.session.status.moves and run.session.status.reason != "failed":
            run.faults = []
        self._save_files(run)

    def _fail(self, run: LiveRun, error: GpssError) -> None:
        self.is_going = False
        run.faults = [problem_of(each, run.name) for each in error.diagnostics]

    def _save_files(self, run: LiveRun) -> None:
        """Write the model's open files if its commands are done, as `gpss run` would by now."""
        if run.session.status.reason in ("finished", "exited"):
            self.is_going = False
            try:
                run.session.save_files()
            except GpssError as error:
                self._fail(run, error)

    def _poll(self) -> bool:
        """Say whether to break off. In what cannot pause, such as a CONDUCT, show some life."""
        now = time.monotonic()
        if self.run and now >= self.next_sign_at:
            self.next_sign_at = now + _SIGN_GAP
            status, journal = self.run.session.status, str(self.run.log)
            self.pipe.send(self.last_frame._replace(status=status, journal=journal, is_going=True))
        return now >= self.break_off_at

    def _read_line(self) -> str | None:
        """Wait for the model's input from the command box. A pause or a reset ends the input."""
        assert self.run
        self._send_frame(wants_input=True)
        while not isinstance(order := self.orders.get(), Typed):
            self.put_off.append(order)
            if isinstance(order, Pause | Load):
                return None
        self.orders_obeyed += 1
        self.run.journal(f"> {order.text}")
        return order.text

    def _send_frame(self, wants_input: bool = False) -> None:
        """Send the state of the run, and put off the next frame by how long this one took."""
        began = time.monotonic()
        frame = Frame(self.number, self.orders_obeyed, faults=self.faults)
        if self.run:
            is_going = self.is_going or wants_input
            frame = self.run.frame(frame._replace(is_going=is_going, wants_input=wants_input))
        self.pipe.send(frame)
        self.last_frame = frame._replace(wants_input=False)
        now = time.monotonic()
        self.next_frame_at = now + max(_FRAME_GAP, _RUNNING_PER_FRAME * (now - began))
