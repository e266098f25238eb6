"""What GPSS is, declared once: blocks, commands, SNAs, procedures, expressions and `Program`.

The readers, the checker, the engine, the help and the reference pages all work from it. It uses
nothing of ours but `gpss.source`. `verbs` says how a block or a command is declared.
"""

from gpss.language import blocks, commands
from gpss.language.distribution_table import DISTRIBUTIONS, Distribution
from gpss.language.entity_classes import PARAMETER_TYPES, EntityClass
from gpss.language.plus_steps import Experiment, PlusProcedure
from gpss.language.procedures import Procedure, Subject
from gpss.language.program import (
    ANYWHERE,
    DIALECT_NAMES,
    DIALECTS,
    Declaration,
    Edge,
    Program,
    Way,
    family_of,
)
from gpss.language.snas import ATTRIBUTES, Attribute, Reading, Scope, Truth, attribute_named
from gpss.language.terms import (
    EXTREMES,
    RELATIONS,
    Ampervariable,
    Call,
    Expr,
    Name,
    Number,
    Operation,
    Place,
    Sna,
    Text,
    Unspecified,
    bare,
    key_of,
    parts,
    walk,
)
from gpss.language.value_types import ValueType
from gpss.language.verbs import Block, Command, Mover, Operand, Origin, Role, Shape, Statement
from gpss.language.vocabulary import FAMILIES, PROCEDURES, STATEMENTS, Language, Verb, language

__all__ = [
    "ANYWHERE",
    "ATTRIBUTES",
    "DIALECTS",
    "DIALECT_NAMES",
    "DISTRIBUTIONS",
    "EXTREMES",
    "FAMILIES",
    "PARAMETER_TYPES",
    "PROCEDURES",
    "RELATIONS",
    "STATEMENTS",
    "Ampervariable",
    "Attribute",
    "Block",
    "Call",
    "Command",
    "Declaration",
    "Distribution",
    "Edge",
    "EntityClass",
    "Experiment",
    "Expr",
    "Language",
    "Mover",
    "Name",
    "Number",
    "Operand",
    "Operation",
    "Origin",
    "Place",
    "PlusProcedure",
    "Procedure",
    "Program",
    "Reading",
    "Role",
    "Scope",
    "Shape",
    "Sna",
    "Statement",
    "Subject",
    "Text",
    "Truth",
    "Unspecified",
    "ValueType",
    "Verb",
    "Way",
    "attribute_named",
    "bare",
    "blocks",
    "commands",
    "family_of",
    "key_of",
    "language",
    "parts",
    "walk",
]
