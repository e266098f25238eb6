"""Telling whether a report that GPSS World or GPSS/H saved belongs to a model."""
