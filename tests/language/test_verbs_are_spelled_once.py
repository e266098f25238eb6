"""Outside the language and the readers, code asks the records and their traits, not verbs."""

import ast

from gpss.language import PROCEDURES, STATEMENTS, Block
from support import ROOT

# `fitting` writes models, so it must spell them.
MAY_SPELL = ("language", "syntax", "fitting")
# These are also classes of entity, keywords or commands of the shell.
PLAIN_WORDS = {"BUFFER", "HELP", "QUEUE", "RETURN", "SAVEVALUE", "TRACE"}


def nodes():
    for path in sorted((ROOT / "gpss").rglob("*.py")):
        name = path.relative_to(ROOT / "gpss")
        if name.parts[0] not in MAY_SPELL:
            tree = ast.parse(path.read_text("utf-8"))
            yield from ((name.as_posix(), node) for node in ast.walk(tree))


def test_no_block_is_spelled():
    verbs = {record.verb for record in STATEMENTS if issubclass(record, Block)}
    verbs -= PLAIN_WORDS | {row.name for row in PROCEDURES}
    found = [
        f"{name}:{node.lineno} {node.value}"
        for name, node in nodes()
        if isinstance(node, ast.Constant) and node.value in verbs
    ]
    assert found == []


def test_no_verb_is_compared_with_a_string():
    verbs = {record.verb for record in STATEMENTS}
    found = [
        f"{name}:{node.lineno}"
        for name, node in nodes()
        if isinstance(node, ast.Compare) and getattr(node.left, "attr", "") == "verb"
        if any(getattr(part, "value", None) in verbs for part in ast.walk(node))
    ]
    assert found == []
