"""The M/M/1 queue of mm1.py for cimba, in the form that its own documentation gives."""

import cimba
from cimba import inputs


class Queue(cimba.Model):
    """Two processes and a counter of those who wait, with no object for a customer."""

    gap: cimba.Input[float] = inputs.dist.exponential(mean=1.0)
    service: cimba.Input[float] = inputs.dist.exponential(mean=0.9)
    line: cimba.Container
    mean_line: cimba.Output[float]

    @cimba.process
    def arrivals(self):
        while True:
            cimba.hold(self.gap.next())
            self.line.put(1)

    @cimba.process
    def server(self):
        while True:
            self.line.get(1)
            cimba.hold(self.service.next())

    @cimba.on_end
    def measure(self):
        self.mean_line = self.line.mean_level()


def mean_lines(duration, replications):
    """The mean length of the line in each replication. One customer arrives in a unit of time."""
    model, window = Queue(), cimba.Window(duration=duration)
    experiment = cimba.Experiment(model, replications=replications, window=window, seed=1)
    return experiment.run(workers=1)[model].mean_line
