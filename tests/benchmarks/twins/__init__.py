"""Each benchmark: a GPSS model, and its twin in SimPy, which gathers the same statistics.

A module has `model(size)`, `twin(size, seed)`, which gives the statistics by the SNAs that read
them, and `SIZE`, the size at which the two are timed.
"""
