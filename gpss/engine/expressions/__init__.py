"""Expressions, as small objects with one virtual method. Compiled."""
