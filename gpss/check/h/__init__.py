"""What only GPSS/H and classic GPSS need checked."""

from gpss.check.h import h_builders, input_output  # noqa: F401  (they register their builders)
