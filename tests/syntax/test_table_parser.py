"""Our parser reads, and refuses, exactly what Lark's own does with the same grammar."""

import random
from functools import cache

import pytest
from lark import Lark, Tree, UnexpectedCharacters, UnexpectedToken

from gpss.syntax.grammars import START_RULES, grammar_text
from gpss.syntax.table_making import make_tables
from gpss.syntax.table_parser import TableParser, UnexpectedTextError

# Each text is split into pieces at `~`. The tests drop, repeat, swap and replace the pieces.
SOUND = {
    ("world", "operands"): [
        "~",
        ",~,~3~,",
        "TOTAL~+~,~(~1~+~2~#~-~X$A~^~2~)~'GE'~MX$M~(~1~,~Q*2~)",
        'f~(~)~,~"a""b"~,~M~[~1~,~.5E3~]~ ~AND~ ~NOT~ ~b~|~c~/=~*3~\\~2~@~ORDER',
    ],
    ("world", "items"): ["/~0~,~1~/~.5~,~-~2~#~X1~/~,~(~1~/~2~)~/"],
    ("world", "procedure"): [
        "PROCEDURE~ ~f~(~a~,~b~)~BEGIN~ ~TEMPORARY~ ~x~,~y~;~temporary~ ~MATRIX~ ~m~[~2~]~;~END~;",
        "EXPERIMENT~ ~e~(~)~IF~(~a~)~THEN~ ~RETURN~;~ELSE~ ~l~:~WHILE~ ~1~ ~DO~ ~GOTO~ ~l~;",
        "procedure~ ~p~(~)~begin~/* a\nb */~ending~=~1~;~\n~X$A~=~2~;~g~(~1~)~;~RETURN~ ~1~;~end",
    ],
    ("h", "operands"): [
        ",~.~X1~,~1~PH~,~*~+~2~,~&A~(~1~)~-",
        "NOT~(~Q~(~A~)~'LE'~3~)~OR~ ~'a''b'~||~FN*PH$B~*~2~<>~MX$M~(~1~,~2~)",
    ],
    ("h", "items"): ["S1~,~5~/~X1~-~X3~,~2~*~4~/~LS1~/~,~7"],
    ("h", "binding"): ["&I~=~1~,~&N~+~1~,~2"],
    ("h", "transput"): ["FILE~=~OUT~,~(~(~&A~(~&I~)~,~&I~=~1~,~3~)~)~,~(~1~,~2~)"],
    ("other", "start"): ["a~<=~b~,~(~c~)~<~[~d~ ~e~]~,~if~=~iffy~,~7~<<~7.5~,~at~ ~x~,~!~to~,~%"],
}
# Lark's notation has more than the two families use. A change to their grammars may come to use it.
OTHER_GRAMMAR = r"""
start: pair ("," pair)*
?pair: value | value (LESS | AT_MOST | SHIFT | "=") value | AT NAME
?value: NAME | DIGITS | FRACTION | IF | TO -> to | "%"
      | "(" value ")" | "[" run "]" | "!" value
?run: _names
_names: NAME+
LESS: /[<]/
AT_MOST: /<=/
SHIFT: "<<"
DIGITS: /[0-9]+/
FRACTION: /[0-9]+\.[0-9]+/
IF: "if"
AT.2: "at"
TO.-1: "to"
NAME: /[a-z]+/
%ignore " "
"""
STRAYS = ["?", "'", '"', " ", "é", "$", "1E", "/*", "THEN", "Else", ")", ";", "٣"]
CHANGED_TEXTS = 400


@cache
def parsers(family):
    if family == "other":
        text, rules = OTHER_GRAMMAR, ["start"]
    else:
        text, rules = grammar_text(family), START_RULES[family]
    return TableParser(make_tables(text, rules)), Lark(text, parser="lalr", start=rules)


def by_us(family, rule, text):
    def node(name, children):
        return name, *((each, each.start) if isinstance(each, str) else each for each in children)

    try:
        return parsers(family)[0].parse(text, rule, node)
    except UnexpectedTextError as refusal:
        return "refused", refusal.position, refusal.found, refusal.expected


def by_lark(family, rule, text):
    def plain(node):
        if isinstance(node, Tree):
            return node.data, *map(plain, node.children)
        return node if node is None else (str(node), node.start_pos)

    try:
        return plain(parsers(family)[1].parse(text, rule))
    except UnexpectedCharacters as refusal:
        return "refused", refusal.pos_in_stream, refusal.char, set()
    except UnexpectedToken as refusal:
        position = len(text) if refusal.token.type == "$END" else refusal.pos_in_stream
        return "refused", position, str(refusal.token), refusal.accepts - {"$END"}


def changed(pieces, others, chance):
    pieces = list(pieces)
    for _ in range(chance.randint(1, 2)):
        start = chance.randrange(len(pieces) + 1)
        pieces[start : start + chance.randint(0, 2)] = chance.sample(others, chance.randint(0, 2))
    return "".join(pieces)


def test_each_start_rule_has_texts():
    assert set(SOUND) > {(family, rule) for family in START_RULES for rule in START_RULES[family]}


@pytest.mark.parametrize(("family", "rule"), SOUND)
def test_sound_texts_give_the_same_tree(family, rule):
    for pieces in SOUND[family, rule]:
        text = pieces.replace("~", "")
        assert by_us(family, rule, text) == by_lark(family, rule, text)
        assert by_us(family, rule, text)[0] == rule


@pytest.mark.parametrize(("family", "rule"), SOUND)
def test_changed_texts_give_the_same_tree_or_the_same_refusal(family, rule):
    chance = random.Random(1)
    texts = [pieces.split("~") for pieces in SOUND[family, rule]]
    others = [piece for pieces in texts for piece in pieces] + STRAYS
    outcomes = set()
    for _ in range(CHANGED_TEXTS):
        text = changed(chance.choice(texts), others, chance)
        ours = by_us(family, rule, text)
        assert ours == by_lark(family, rule, text), text
        outcomes.add(ours[0])
    assert outcomes == {rule, "refused"}
