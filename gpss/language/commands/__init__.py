"""The record of every command, under one name: `commands.Start`, `commands.Table` and so on.

GPSS/H can also give some commands as blocks, with a B before the verb. Such a block is declared
beside its command, and the two share a base class, which has the fields.
"""

# ruff: noqa: F403
from gpss.language.commands.control_statements import *
from gpss.language.commands.defining import *
from gpss.language.commands.directives import *
from gpss.language.commands.h_input_output import *
from gpss.language.commands.run_commands import *
