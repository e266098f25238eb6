"""Reads a live simulation into the plain records of `gpss.results`, and leaves it as it was."""
