"""What the language declares is complete: each word can be checked, linked and run."""

import pickle
import re

import pytest

import gpss
from gpss.engine.link.linker import link_of
from gpss.language import (
    ANYWHERE,
    ATTRIBUTES,
    DISTRIBUTIONS,
    PROCEDURES,
    STATEMENTS,
    Block,
    EntityClass,
    Reading,
    Subject,
    ValueType,
    Way,
    blocks,
    commands,
    language,
)
from gpss.language.snas import MATCHING
from gpss.loading import program_of
from gpss.randomness import distributions


def program(text, dialect="world"):
    return program_of(gpss.parse(text, dialect=dialect, unfinished=True))


def descendants(base):
    return {each for child in base.__subclasses__() for each in (child, *descendants(child))}


def test_every_record_with_a_verb_is_a_word_of_the_language():
    declared = descendants(Block) | descendants(gpss.language.Command)
    assert {record for record in declared if record.verb} == set(STATEMENTS)


def test_no_two_records_share_a_verb_in_one_dialect():
    for family in ("world", "h"):
        records = {record for record in STATEMENTS if record.only in ("", family)}
        assert {verb.record for verb in language(family).verbs.values()} == records


@pytest.mark.parametrize("record", STATEMENTS, ids=lambda record: record.__name__)
def test_every_record_has_help_and_a_link(record):
    assert re.fullmatch(r"[A-Z].*\.", (record.__doc__ or "").partition("\n")[0])
    if not issubclass(record, commands.Refused):
        assert callable(link_of(record))


def test_the_distributions_that_are_declared_are_those_that_can_be_drawn():
    assert {row.name for row in DISTRIBUTIONS} == set(distributions.DISTRIBUTIONS)


def test_every_procedure_links():
    for row in PROCEDURES:
        if row.group is not Subject.EXTERNAL:
            call = f"{row.name}({','.join('1' for name in row.arguments if name != '...')})"
            model = gpss.parse(f" GENERATE 1\n TERMINATE ({call})", dialect=row.only or "world")
            assert gpss.Session(model).value("AC1") == 0


def test_every_reading_is_that_of_an_sna():
    assert {row.reading for row in (*ATTRIBUTES, MATCHING)} == set(Reading)


def test_every_sna_links():
    definitions = " GENERATE 1\nA FUNCTION 1,D1\n1,1\nA VARIABLE 1\nA BVARIABLE 1\nA STORAGE 1\n"
    definitions += "A TABLE M1,0,1,2\n"
    for row in ATTRIBUTES:
        sna = row.written
        if row.kind is EntityClass.MATRIX:
            sna += "*1(1,1)"
        elif not row.is_atomic:
            sna += "1" if row.kind in (EntityClass.BLOCK, EntityClass.STREAM) else "$A"
        model = gpss.parse(f"{definitions} TERMINATE {sna}", dialect=row.only or "world")
        assert program_of(model).blocks[1].count.attribute == row or row.name == "X"
        assert gpss.Session(model).value("AC1") == 0


def test_operands_have_names_and_defaults():
    (enter,) = program("Desks STORAGE 2\n ENTER Desks ; take one").blocks
    assert (type(enter), enter.storage.name, enter.units.value) == (blocks.Enter, "DESKS", 1)
    assert (enter.takes, enter.entity, enter.can_refuse) == ("storage", enter.storage, True)
    assert (enter.origin.extent.text, enter.origin.comment) == ("ENTER Desks", "take one")


def test_a_semicolon_in_a_string_starts_no_comment():
    (block,) = program(' WRITE "a;b" ; two').blocks
    assert (block.origin.extent.text, block.origin.comment) == ('WRITE "a;b"', "two")


def test_a_record_is_frozen_and_needs_all_its_fields():
    (seize,) = program(" SEIZE Desk").blocks
    with pytest.raises(AttributeError):
        seize.facility = None
    with pytest.raises(TypeError, match="facility"):
        blocks.Seize(origin=seize.origin)
    with pytest.raises(TypeError, match="storage"):
        seize.replace(storage=None)


def test_a_program_pickles_with_its_records():
    text = " INTEGER &I\n GENERATE 5,,,,,2PL\n TERMINATE 1\n DO &I=1,2\n START 1\n ENDDO"
    original = program(text, "h")
    copy = pickle.loads(pickle.dumps(original))
    assert repr(copy.statements) == repr(original.statements)
    assert copy.commands[-1].loop is copy.commands[1]


@pytest.mark.parametrize(
    ("dialect", "expression", "type"),
    [
        ("h", "Q1/2", ValueType.WHOLE),
        ("h", "Q1/2.", ValueType.REAL),
        ("h", "QA1+1", ValueType.REAL),
        ("h", "ABS(XH1)", ValueType.WHOLE),
        ("h", "'a'||'b'", ValueType.TEXT),
        ("world", "Q1/2", ValueType.REAL),
        ("world", "QA1>2", ValueType.WHOLE),
        ("world", "X1", ValueType.ANY),
        ("world", 'Left("ab",1)', ValueType.TEXT),
    ],
)
def test_expressions_know_their_types(dialect, expression, type):
    assert program(f" ADVANCE ({expression})", dialect).blocks[0].mean.type is type


@pytest.mark.parametrize(
    ("block", "edges"),
    [
        ("TRANSFER ,Last", [(6, Way.EXIT)]),
        ("TRANSFER .5,,Last", [(2, Way.NEXT), (6, Way.EXIT)]),
        ("TRANSFER BOTH,3,Last", [(3, Way.EXIT), (6, Way.EXIT)]),
        ("TRANSFER ALL,,Last,2", [(2, Way.NEXT), (4, Way.EXIT), (6, Way.EXIT)]),
        ("TRANSFER P,1", [(ANYWHERE, Way.EXIT)]),
        ("SPLIT 1,Last", [(2, Way.NEXT), (6, Way.DISPATCH)]),
        ("UNLINK Line,3,1,,,Last", [(2, Way.NEXT), (6, Way.EXIT), (3, Way.DISPATCH)]),
        ("LINK Line,FIFO", []),
        ("MATCH Last", [(2, Way.NEXT)]),
        ("EXECUTE Last", [(2, Way.NEXT), (6, Way.PERFORMS)]),
    ],
)
def test_edges(block, edges):
    assert program(f" {block}\n" + " BUFFER\n" * 4 + "Last TERMINATE").edges(1) == edges
