"""The classes of entity. An entity is known by its class and its number."""

from __future__ import annotations

from enum import StrEnum

PARAMETER_TYPES = ("PH", "PF", "PL", "PB")
"""In GPSS/H and classic GPSS, each type of parameter is numbered as a class of its own."""
FIRST_NAME_NUMBER = 10_000
"""GPSS World numbers the names that have no value from here on."""


class EntityClass(StrEnum):
    """A class of entity. Its value is the word for it in messages."""

    BLOCK = "block"
    FACILITY = "facility"
    STORAGE = "storage"
    QUEUE = "queue"
    TABLE = "table"
    CHAIN = "chain"
    GROUP = "group"
    NUMERIC_GROUP = "numeric group"
    SWITCH = "switch"
    SAVEVALUE = "savevalue"
    MATRIX = "matrix"
    PARAMETER = "parameter"
    FUNCTION = "function"
    VARIABLE = "variable"
    BVARIABLE = "bvariable"
    STREAM = "stream"
    """A stream of random numbers."""
    SYMBOL = "symbol"
    """A name with a value of its own, which GPSS World calls a user variable."""
    FILE = "file"
    """A logical file of GPSS/H."""
    PICTURE = "picture"
