"""For the twins: the statistics that GPSS gathers unasked."""

import math


class Level:
    """What GPSS keeps for a queue, a facility, a storage or a user chain."""

    def __init__(self, env):
        self.env = env
        self.content = self.maximum = self.entries = self.zeros = 0
        self.area = self.changed = 0.0

    def _integrate(self):
        now = self.env.now
        self.area += self.content * (now - self.changed)
        self.changed = now
        return now

    def enter(self):
        now = self._integrate()
        self.content += 1
        self.entries += 1
        self.maximum = max(self.maximum, self.content)
        return now

    def leave(self, since=None):
        if self._integrate() == since:
            self.zeros += 1
        self.content -= 1

    def mean_content(self):
        now = self._integrate()
        return self.area / now

    def mean_time(self):
        self._integrate()
        return self.area / self.entries


class Table:
    def __init__(self, first, width, classes):
        self.first, self.width = first, width
        self.frequencies = [0] * classes
        self.count = 0
        self.sum = self.squares = 0.0

    def add(self, value):
        self.count += 1
        self.sum += value
        self.squares += value * value
        index = max(0, math.ceil((value - self.first) / self.width))
        self.frequencies[min(index, len(self.frequencies) - 1)] += 1

    def mean(self):
        return self.sum / self.count
