"""Nobody waits who could move: no wake-up is lost, in any dialect.

Generated models are stopped many times, each time after all have had the chance to move. The plain
scanner then judges, from the figures of the report, whether a waiter's next block would take it.
"""

import math
import os
from collections import Counter

import pytest
from engine.generated import generated_model
from engine.plain_scanner import Entity, PlainScanner, Transaction

import gpss

SCALE = int(os.environ.get("GPSS_TEST_MODELS", "1"))
# Those in these blocks wait for another transaction to fetch them.
HOLDING = ("LINK", "ASSEMBLE", "GATHER", "MATCH")


class Stops(gpss.Listener):
    """Runs a model. At each report it keeps the snapshot and those who are held up."""

    def __init__(self, text, dialect):
        self.stops = []
        self.session = gpss.Session(gpss.parse(text, dialect=dialect), listener=self)
        self.session.run()

    def report(self, snapshot):
        chains = self.session.chains(most=None)
        held = (each for each in chains if not each.title.startswith(("Future", "Interrupted")))
        self.stops.append((snapshot, [_plain(row) for chain in held for row in chain.members]))


def _plain(row):
    """A transaction of the report, as the plain scanner has them."""
    parameters = Counter({name.strip("PH()"): value for name, value in row.parameters.items()})
    return Transaction(
        row.number, row.priority, row.assembly_set, row.next, row.current, row.mark_time, parameters
    )


class Judge(PlainScanner):
    """Follows a model's definitions, but at each START takes the state that the engine reached."""

    def __init__(self, text, stops):
        self.stops = iter(stops)
        self.judged = 0
        super().__init__(text)

    def start(self, line):
        snapshot, waiters = next(self.stops)
        self._take_state(snapshot)
        for row in snapshot.facilities:
            assert row.owner or not (row.available and row.interrupted), f"{row.name} is idle"
        for x in waiters:
            block = self.blocks[x.block]
            if block.verb in HOLDING:
                continue
            if block.verb == "TRANSFER":
                self.transfer(x, *block.operands)
            self.judged += 1
            for number in x.tries or [x.next]:
                stranded = f"at {self.clock}, {x} could enter {self.blocks[number]}"
                assert not self.accepts(number, x), stranded

    def _take_state(self, snapshot):
        self.clock = snapshot.end_time
        self.entries = Counter({row.number: row.entries for row in snapshot.blocks})
        self.contents = Counter({row.number: row.current for row in snapshot.blocks})
        self.stays = [0] * snapshot.tables[0].entries
        self.values = Counter({f"X${row.name}": row.value for row in snapshot.savevalues})
        self.values.update({row.name: row.value for row in snapshot.switches})
        self.values["MX$GRID(1,2)"] = snapshot.matrices[0].values[1]
        self.entities.clear()
        for row in (*snapshot.queues, *snapshot.user_chains):
            self.entities[row.name] = Entity(row.content)
        for row in snapshot.storages:
            self.entities[row.name] = Entity(row.content, available=row.available)
        for row in snapshot.facilities:
            self.entities[row.name] = Entity(
                content=int(row.owner != 0),
                available=row.available,
                owner=Transaction(row.owner, math.inf, 0, 0) if row.owner else None,
                preempted=row.preemptor != 0,
            )

    def accepts(self, number, x):
        """Dialects differ on who may oust an owner, so only an idle facility is sure to accept."""
        block = self.blocks[number]
        if block.verb == "PREEMPT" and self.entities[block.operands[0]].owner:
            return False
        return super().accepts(number, x)


@pytest.mark.parametrize("batch", range(10 * SCALE))
@pytest.mark.parametrize(("dialect", "models"), [("world", 8), ("h", 2), ("classic", 1)])
def test_nobody_waits_who_could_move(dialect, models, batch):
    """GPSS World gets the most models, since test_plain_scanner.py covers the other two."""
    judged = 0
    for seed in range(batch * models, (batch + 1) * models):
        text = generated_model(seed, dialect, runs=8, period=5, random_times=seed % 2, settles=True)
        judged += Judge(text, Stops(text, dialect).stops).judged
    assert judged or dialect != "world", "nobody waited, so nothing was tested"
