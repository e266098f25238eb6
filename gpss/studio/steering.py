"""The server's side of the run: the orders that it gives the runner, and the latest frame."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from gpss.studio.children import Child
from gpss.studio.messages import (
    Download,
    Frame,
    Go,
    Load,
    ModelText,
    Order,
    Problem,
    Refusal,
    Step,
    Typed,
    Wishes,
)

_SECONDS_TO_DROP_A_RUN = 5.0
_CRASHED = Problem(
    "error",
    "the run's process has ended unexpectedly",
    "Your text is safe, and Run begins again. The computer may have run out of memory.",
)


class Steering:
    """Keeps a runner at hand, and replaces one that dies or will not give up its run."""

    def __init__(
        self, changed: Callable[[], None], deliver: Callable[[Refusal | Download], None]
    ) -> None:
        self.changed, self.deliver = changed, deliver
        self.child: Child | None = None
        self.is_listening = False  # the runner has got through Python's start
        self.orders_given = 0
        self.orders_obeyed = 0
        self.last_to_move = 0  # the number of the last order that may make the run move
        self.model: ModelText | None = None  # that of the run
        self.frame = Frame(run=0)

    def start_runner(self) -> Child:
        """The runner's process, which is started if there is none."""
        if self.child is None:
            self.child = Child("gpss.studio.runner", self._hear, self._report_crash)
            self.is_listening = False
            self.orders_given = self.orders_obeyed = self.last_to_move = 0
        return self.child

    def close(self) -> None:
        if self.child:
            self.child.dismiss()
            self.child = None

    @property
    def is_waiting(self) -> bool:
        """Whether the frame does not yet show the effect of the last order."""
        return self.child is not None and self.orders_obeyed < self.orders_given

    @property
    def has_run(self) -> bool:
        """Whether the runner has a run, or is about to."""
        return self.model is not None and (self.frame.status is not None or self.is_waiting)

    @property
    def is_moving(self) -> bool:
        """Whether the run is going, or is busy with an order that may take long."""
        return self.frame.is_going or (self.is_waiting and self.orders_obeyed < self.last_to_move)

    def load(self, model: ModelText | None, wishes: Wishes) -> None:
        """Drop the run, and begin one of the model if there is one. This can always be done."""
        if self.is_listening and self.is_waiting:
            self.close()  # it may never answer
        self.model, self.frame = model, Frame(self.frame.run + 1)
        self.order(Load(model, wishes, self.frame.run))
        if model is None:
            loop = asyncio.get_running_loop()
            loop.call_later(_SECONDS_TO_DROP_A_RUN, self._end_if_still_busy, self.frame.run)

    def order(self, order: Order) -> None:
        """Send the runner an order. Its frames say how many it has obeyed."""
        self.start_runner().send(order)
        self.orders_given += 1
        if isinstance(order, Go | Step | Typed):
            self.last_to_move = self.orders_given

    def _end_if_still_busy(self, run: int) -> None:
        """End a runner that is still busy with a run that has been dropped."""
        if run == self.frame.run and self.is_listening and self.is_waiting:
            self.close()

    def _report_crash(self) -> None:
        """Tell the user that the runner has ended without being asked to."""
        self.close()
        self.model, self.frame = None, Frame(self.frame.run + 1, faults=[_CRASHED])
        self.changed()

    def _hear(self, message: Frame | Refusal | Download) -> None:
        """Take in a message of the runner. A frame of an earlier run is not shown."""
        if not isinstance(message, Frame):
            self.deliver(message)
            return
        self.is_listening, self.orders_obeyed = True, message.orders_obeyed
        if message.run == self.frame.run:
            self.frame = message
        self.changed()
