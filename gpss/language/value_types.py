"""The types that the checker finds for expressions."""

from enum import Enum


class ValueType(Enum):
    """What is known of a value before the run.

    GPSS/H and classic GPSS calculate by it: a whole number divided by a whole number is whole.
    """

    WHOLE = "whole"
    REAL = "real"
    TEXT = "text"
    USUAL = "usual"
    """Whole or real, as the active transaction's parameters are: `P1` in some GPSS/H models."""
    ANY = "any"
    """Only the run will tell, as for a savevalue of GPSS World."""
