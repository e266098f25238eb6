"""The record of every block, under one name: `blocks.Seize`, `blocks.Transfer` and so on."""

# ruff: noqa: F403
from gpss.language.blocks.assembly_sets import *
from gpss.language.blocks.groups_and_chains import *
from gpss.language.blocks.lifetime import *
from gpss.language.blocks.reading_and_writing import *
from gpss.language.blocks.routing import *
from gpss.language.blocks.servers import *
from gpss.language.blocks.values_and_statistics import *
