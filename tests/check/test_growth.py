"""Work grows in proportion to the model. It is counted in calls, which no load can disturb."""

import sys

import pytest

import gpss


def calls(action):
    count = 0

    def note(*_):
        nonlocal count
        count += 1

    sys.setprofile(note)
    try:
        action()
    finally:
        sys.setprofile(None)
    return count


@pytest.mark.parametrize("dialect", ["world", "h"])
def test_translation(dialect):
    def cost(size):
        part = "AT{0} SEIZE DESK{0}\n TEST L Q$ROW{0},5,AT{0}\n RELEASE DESK{0}\n"
        text = f" GENERATE 1\n{''.join(map(part.format, range(size)))} TERMINATE 1"
        return calls(lambda: gpss.parse(text, dialect=dialect))

    cost(1)  # which loads the grammar
    assert cost(200) < 4.2 * cost(50)


@pytest.mark.parametrize("wait", ["SEIZE DESK", "ENTER ROOM", "GATE LS DOOR", "TEST E X1,1"])
def test_the_scan_passes_over_those_who_still_cannot_move(wait):
    def cost(size):
        model = gpss.parse(
            f"""ROOM STORAGE 1
             GENERATE ,,,{size}
             ADVANCE 1
             {wait}
             ADVANCE 1E6
             TERMINATE
             GENERATE 1
             SEIZE OTHER
             RELEASE OTHER
             TERMINATE 1
             START {size},NP""",
            dialect="h",
        )
        return calls(lambda: gpss.run(model))

    cost(1)
    assert cost(400) < 4.2 * cost(100)
