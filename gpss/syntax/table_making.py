"""Having Lark compile a grammar, and writing down the result as plain tables."""

from __future__ import annotations

import re

from lark import Lark, grammar
from lark.lexer import PatternStr, TerminalDef
from lark.parsers.lalr_analysis import Shift

from gpss.syntax.table_parser import Rule, Tables


def make_tables(text: str, start_rules: list[str]) -> Tables:
    """The tables for a grammar that is written in Lark's notation."""
    lark = Lark(text, parser="lalr", start=start_rules)
    table = lark.parse_interactive("", start_rules[0]).parser_state.parse_conf.parse_table
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    terminals = sorted(lark.terminals, key=_rank)
    return Tables(
        patterns={str(each.name): each.pattern.to_regexp() for each in terminals},
        keywords={
            str(each.name): keywords
            for each in terminals
            if (keywords := _keywords(each, terminals))
        },
        ignored=[str(name) for name in lark.ignore_tokens],
        rules=[_rule(rule) for rule in lark.rules],
        actions=[
            {
                str(symbol): target if action is Shift else ~numbers[target]
                for symbol, (action, target) in table.states[state].items()
            }
            for state in range(len(table.states))
        ],
        promotions=[
            {
                str(symbol): str(target.origin.name)
                for symbol, (action, target) in table.states[state].items()
                if action is not Shift and _is_promotion(target)
            }
            for state in range(len(table.states))
        ],
        ends={rule: (table.start_states[rule], table.end_states[rule]) for rule in start_rules},
    )


def _rank(terminal: TerminalDef) -> tuple[int, int, int, str]:
    """The order in which Lark tries terminals: by priority, longest match, length and name."""
    pattern = terminal.pattern
    return -terminal.priority, -pattern.max_width, -len(pattern.value), terminal.name


def _keywords(general: TerminalDef, terminals: list[TerminalDef]) -> list[str]:
    """The fixed words, of the same priority, that a terminal's pattern matches too."""
    if isinstance(general.pattern, PatternStr):
        return []
    return [
        str(word.name)
        for word in terminals
        if isinstance(word.pattern, PatternStr) and word.priority == general.priority
        if re.fullmatch(general.pattern.to_regexp(), word.pattern.value)
    ]


def _is_promotion(rule: grammar.Rule) -> bool:
    """Whether the alternative is just another rule, whose node it passes on unchanged."""
    _, size, places, _, may_vanish = _rule(rule)
    return may_vanish and (size, places) == (1, (0,)) and not rule.expansion[0].name.startswith("_")


def _rule(rule: grammar.Rule) -> Rule:
    """An alternative of a rule, with the shape that Lark's notation gives to its node."""
    name, symbols = str(rule.origin.name), iter(enumerate(rule.expansion))
    places: list[int | None] = []
    # Lark has a flag for each symbol, and a true one for each part in `[]` that is left out.
    for is_left_out in rule.options.empty_indices or [False] * len(rule.expansion):
        if is_left_out:
            places.append(None)
            continue
        place, symbol = next(symbols)
        is_punctuation = isinstance(symbol, grammar.Terminal) and symbol.filter_out
        if not is_punctuation:
            places.append(place)
    node = "" if name.startswith("_") else str(rule.alias or name)
    may_vanish = rule.options.expand1 and not rule.alias
    return name, len(rule.expansion), tuple(places), node, may_vanish
