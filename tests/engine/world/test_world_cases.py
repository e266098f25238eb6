"""The case files of GPSS World use the whole language. tests/engine/test_cases.py runs them."""

import re

from engine.cases import CASES

from gpss.language import language

PASSING = [case for case in CASES if case.dialect == "world" and not case.fault]
FAILING = [case for case in CASES if case.dialect == "world" and case.fault]
WORLD = language("world")


def _code(cases):
    return re.sub(r"^;> .*|;! .*", "", "\n".join(case.model for case in cases), flags=re.M).upper()


def _statements():
    """The verb, the operator and the operands of each line, with brackets and strings emptied."""
    for line in _code(PASSING).splitlines():
        line = re.sub(r'"[^"]*"', "_", line).partition(";")[0]
        while re.search(r"\([^()]*\)", line):
            line = re.sub(r"\([^()]*\)", "_", line)
        words = line.split()
        words = words if words[:1] and words[0] in WORLD.verbs else words[1:]
        if words and (verb := WORLD.verbs.get(words[0])):
            operator = words.pop(1) if words[2:] and words[1] in verb.operators else ""
            yield verb, operator, "".join(words[1:]).split(",")


def test_each_block_and_command_is_used_with_each_operand_and_keyword():
    synonyms = {"BUFFER", "YIELD"}
    wanted, used = set(), set()
    for verb in WORLD.verbs.values():
        wanted.add((verb.name,))
        for letter, operand in zip("ABCDEFGH", verb.operands, strict=False):
            if operand.meaning != "ignored":
                words = set(operand.keywords) - synonyms - {operand.default}
                wanted |= {(verb.name, letter), *((verb.name, letter, word) for word in words)}
    for verb, _, operands in _statements():
        used.add((verb.name,))
        for letter, text in zip("ABCDEFGH", operands, strict=False):
            used |= {(verb.name, letter), (verb.name, letter, text)} if text else set()
    assert sorted(wanted - used) == []


def test_each_sna_is_used():
    code = _code(PASSING)
    patterns = {
        name: rf"\b{name}\b" if row.is_atomic else rf"\b{name}([$*]|\d+\b)"
        for name, row in WORLD.attributes.items()
    }
    assert [name for name, pattern in patterns.items() if not re.search(pattern, code)] == []


def test_each_procedure_is_used():
    """Refused ones count in a case that fails. tests/randomness covers the distributions."""
    code = {True: _code(FAILING), False: _code(PASSING)}
    unused = [
        name
        for name, row in WORLD.procedures.items()
        if row.group != "distribution"
        and not re.search(rf"\b{name}\(", code[row.group == "external"])
    ]
    assert unused == []
