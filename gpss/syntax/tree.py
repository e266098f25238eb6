"""The old names of the checked expressions. Import them from `gpss.language` instead."""

# ruff: noqa: F403
from gpss.language import *
