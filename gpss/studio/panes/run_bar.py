"""The right of the toolbar: run, step, reset, the speed, the stops, and where the run stands."""

from __future__ import annotations

import math
from functools import partial

from nicegui import ui

from gpss.reports.numbers import brief
from gpss.results.live import Stop
from gpss.studio.messages import Frame, Step
from gpss.studio.panes.widgets import box, button, field, icon_button, main_button, on_enter
from gpss.studio.workspace import Workspace

_SPEEDS = (1.0, 3.0, 10.0, 100.0, 1_000.0, 10_000.0, None)  # in moves a second; None is full speed
_STATES = {
    "ready": "Ready",
    "finished": "Finished",
    "exited": "Finished",
    "failed": "Failed",
    "stop": "Stopped",
}


class RunBar:
    """The controls of the run. One button runs, pauses and continues."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.run = main_button("Run", workspace.run_or_pause, "play_arrow").classes("run")
        self.run.props('title="Ctrl+Enter"')
        button("Step", self.step, "redo").props('title="One move (F10)"')
        self.reset = button("Reset", workspace.reset, "replay")
        self.stops_button = button("Stops", icon="flag").classes("stops-button").props("align=left")
        with self.stops_button, ui.menu(), box("stops"):
            self.stop_list = box("stop-list")
            on_enter(field("Stop at time", "120, then Enter"), self._stop_at_time)
            on_enter(field("Stop when", "Q$Line>5, then Enter"), self._stop_when)
            ui.label("To stop at a line, click its number.").classes("muted")
        self.stops: tuple[Stop, ...] = ()
        with box("speed"):
            self.speed = ui.label().classes("muted")
            ui.slider(
                min=0,
                max=len(_SPEEDS) - 1,
                value=_SPEEDS.index(workspace.chosen.moves_a_second),
                on_change=lambda event: workspace.choose(moves_a_second=_SPEEDS[int(event.value)]),
            ).props("dense markers snap aria-label=Speed")
        with box("standing").props("role=status"):
            self.state = ui.label().classes("state")
            self.clock = ui.label().classes("clock muted")

    async def step(self) -> None:
        await self.workspace.move(Step())

    def _stop_at_time(self, text: str) -> None:
        try:
            time = float(text)
        except ValueError:
            time = math.nan
        if 0.0 <= time < math.inf:
            self.workspace.add_stop(Stop(time=time))
        else:
            ui.notify("A time is a number that is not negative, such as 120 or 7.5.")

    def _stop_when(self, condition: str) -> None:
        self.workspace.add_stop(Stop(condition=condition))

    def refresh(self) -> None:
        workspace = self.workspace
        frame, is_moving = workspace.steering.frame, workspace.steering.is_moving
        has_begun = frame.status is not None and frame.status.is_cut_short
        if is_moving:
            self.run.text, self.run.icon = "Pause", "pause"
        else:
            self.run.text = "Continue" if workspace.can_continue and has_begun else "Run"
            self.run.icon = "play_arrow"
        self.reset.enabled = workspace.steering.model is not None or bool(frame.faults)
        self.state.text = "Running" if is_moving and not frame.wants_input else _state(frame)
        self.clock.text = _clock(frame)
        speed = workspace.chosen.moves_a_second
        moves = "move" if speed == 1 else "moves"
        self.speed.text = f"{speed:,.0f} {moves} a second" if speed else "Speed: flat out"
        if workspace.chosen.stops != self.stops:
            self._list_stops(workspace.chosen.stops)

    def _list_stops(self, stops: tuple[Stop, ...]) -> None:
        self.stops = stops
        self.stops_button.text = f"Stops ({len(stops)})" if stops else "Stops"
        with self.stop_list.clear():
            for stop in stops:
                with box("stop-item"):
                    ui.label(f"Stop {stop}")
                    remove = partial(self.workspace.remove_stop, stop)
                    icon_button("close", f"Remove the stop {stop}", remove)


def _state(frame: Frame) -> str:
    """Where the run stands, in a word or two."""
    if frame.wants_input:
        return "Waiting for input"
    if frame.status is None:
        return "Not running"
    state = _STATES.get(frame.status.reason, "Paused")
    return f"{state} {frame.status.stop}" if frame.status.stop else state


def _clock(frame: Frame) -> str:
    """The run's time, its moves, and how much of its START is done."""
    status = frame.status
    if status is None:
        return ""
    is_measured = status.count_left is not None and 0.0 < status.progress < 1.0
    share = f" · {status.progress:.0%}" if is_measured else ""
    moves = "1 move" if status.moves == 1 else f"{status.moves:,} moves"
    return f"time {brief(status.clock)} · {moves}{share}"
