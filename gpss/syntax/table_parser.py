"""A parser that follows the LALR tables which Lark has made from a grammar.

Lark could follow them itself, but importing it takes a fifth of a short run, and it would build a
tree only for us to build another. This parser reads and refuses exactly what Lark's does, which a
test checks. `table_making` gets the tables from Lark.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias, TypedDict

END = "$END"
"""The terminal that stands for the end of the text."""

Rule: TypeAlias = tuple[str, int, tuple[int | None, ...], str, bool]
"""One alternative of a rule. It has, in this order:

- the rule's name;
- the number of its symbols;
- the places of the symbols that become children, with None for each part that is left out;
- the name of its node, which is empty if the children join those of the rule around it;
- whether an only child stands for the node.
"""

Build: TypeAlias = Callable[[str, list[Any]], Any]
"""Makes a node, which must not be a list, from its name and its children."""


class Tables(TypedDict):
    """A grammar in the form in which it is run. It is plain data, so that it can be stored."""

    patterns: dict[str, str]
    """The regular expression of each terminal, in the order in which they are tried."""
    keywords: dict[str, list[str]]
    """For a terminal such as NAME, the other terminals that are special cases of it."""
    ignored: list[str]
    """The terminals that are passed over: blanks and comments."""
    rules: list[Rule]
    actions: list[dict[str, int]]
    """What each state does with a symbol: it goes to state n, or for ~n it completes rule n."""
    promotions: list[dict[str, str]]
    """For each state, the terminals at which its node only gets the name of another rule.

    That is by far the commonest step, as when a product turns out to be a whole sum.
    """
    ends: dict[str, tuple[int, int]]
    """The first and the last state of each start rule."""


class Token(str):
    """The text of a terminal, which knows where it starts."""

    start: int


class UnexpectedTextError(Exception):
    """The grammar does not take `found`, which stands at `position` and is empty at the end."""

    def __init__(self, position: int, found: str, expected: set[str]) -> None:
        super().__init__(position, found, expected)
        self.position = position
        self.found = found
        self.expected = expected
        """The terminals that would fit there. It is empty if `found` is no terminal at all."""


_Matcher: TypeAlias = tuple[str, Callable[[str, int], re.Match[str] | None]]


class TableParser:
    """Parses by one grammar. It keeps nothing of a text, so threads may share it."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._matchers: dict[int | None, list[_Matcher]] = {}

    def parse(self, text: str, start: str, build: Build) -> Any:
        """The node that `build` makes of the whole text, read as the rule `start`."""
        actions, promotions = self.tables["actions"], self.tables["promotions"]
        first, last = self.tables["ends"][start]
        states = [first]
        values: list[Any] = []  # for each state but the first, the token or node that led to it
        for terminal, token in self._tokens(text, states):
            while (action := actions[states[-1]].get(terminal)) is not None and action < 0:
                # Complete a rule: its symbols, on top of both stacks, give way to its node.
                rule, size, places, node, may_vanish = self.tables["rules"][~action]
                depth = len(values) - size
                children = _children(values[depth:], places)
                if may_vanish and len(children) == 1:
                    values[depth:] = children
                else:
                    values[depth:] = [build(node, children) if node else children]
                onward = actions[states[depth]]
                state = onward[rule]
                while terminal in promotions[state]:
                    state = onward[promotions[state][terminal]]
                if state == last and terminal == END:
                    return values[0]
                states[depth + 1 :] = [state]
            if action is None:
                raise UnexpectedTextError(token.start, str(token), self._expected(states))
            states.append(action)
            values.append(token)
        raise AssertionError("the end of the text is either accepted or refused")

    def _tokens(self, text: str, states: list[int]) -> Iterator[tuple[str, Token]]:
        """Each terminal with its text. The parser's latest state says which ones to look for."""
        position, ignored = 0, self.tables["ignored"]
        while position < len(text):
            # A terminal that does not fit is still matched, so that the error can show it whole.
            found = self._match(text, position, states[-1]) or self._match(text, position, None)
            if found is None:
                raise UnexpectedTextError(position, text[position], set())
            terminal, written = found
            if terminal not in ignored:
                yield terminal, _token(written, position)
            position += len(written)
        yield END, _token("", position)

    def _match(self, text: str, position: int, state: int | None) -> tuple[str, str] | None:
        """The terminal at the position and its text. With no state, any terminal will do."""
        for terminal, match in self._matchers.get(state) or self._compile(state):
            if found := match(text, position):
                for keyword in self.tables["keywords"].get(terminal, ()):
                    is_wanted = state is None or keyword in self.tables["actions"][state]
                    if is_wanted and re.fullmatch(self.tables["patterns"][keyword], found[0]):
                        return keyword, found[0]
                return terminal, found[0]
        return None

    def _compile(self, state: int | None) -> list[_Matcher]:
        """Compile the patterns that a state needs. A short model never needs most of them."""
        patterns, ignored = self.tables["patterns"], self.tables["ignored"]
        wanted = patterns if state is None else self.tables["actions"][state]
        matchers: list[_Matcher] = [
            (terminal, re.compile(pattern).match)
            for terminal, pattern in patterns.items()
            if terminal in wanted or terminal in ignored
        ]
        self._matchers[state] = matchers
        return matchers

    def _expected(self, states: list[int]) -> set[str]:
        """The terminals with which the parser could go on from those states."""
        return {each for each in self.tables["patterns"] if self._takes(each, states.copy())}

    def _takes(self, terminal: str, states: list[int]) -> bool:
        """Whether the terminal is taken, once the rules that it completes are off the states."""
        actions = self.tables["actions"]
        while (action := actions[states[-1]].get(terminal)) is not None and action < 0:
            rule, size, *_ = self.tables["rules"][~action]
            del states[len(states) - size :]
            states.append(actions[states[-1]][rule])
        return action is not None


def _token(written: str, start: int) -> Token:
    token = Token(written)
    token.start = start
    return token


def _children(values: list[Any], places: tuple[int | None, ...]) -> list[Any]:
    """The values in those places. A list among them is a repetition, and gives its members."""
    children: list[Any] = []
    for place in places:
        value = None if place is None else values[place]
        if type(value) is not list:
            children.append(value)
        elif children:
            children += value
        else:
            children = value  # It is not copied, or a long repetition would take quadratic time.
    return children
