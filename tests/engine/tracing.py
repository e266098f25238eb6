"""Lists the block entries of a run, for the tests that look at each move."""

import gpss


class _Entries(gpss.Listener):
    def __init__(self):
        self.moves = []

    def moved(self, move):
        if move.entered:
            self.moves.append(move)


def traced_run(text, dialect):
    """The moves in which a transaction entered a block, and the results."""
    listener = _Entries()
    session = gpss.Session(gpss.parse(text, dialect=dialect), listener=listener)
    session.trace()
    session.run()
    return listener.moves, session.finish()
