"""Every block and command has an example, which uses it and prints what its comments say."""

import re

import pytest

import gpss
from gpss.language import FAMILIES, commands, language

VERBS = {
    verb.record: verb
    for family in FAMILIES
    for verb in language(family).verbs.values()
    if not issubclass(verb.record, commands.Refused)
}


@pytest.mark.parametrize("verb", VERBS.values(), ids=lambda verb: verb.record.__name__)
def test_example(verb, tmp_path):
    assert re.search(rf"(?m)^\w* +{verb.name}\b", verb.example), "give the record an `example`"
    (tmp_path / "commands.txt").write_text(" START 1,NP\n")
    model = gpss.parse(verb.example, folder=tmp_path)
    results = gpss.run(model)
    assert (model.warnings, results.warnings) == ((), ())
    assert verb.record.only in ("", model.dialect)
    printed = [*results.journal, *results.output.splitlines()]
    assert printed == re.findall(r"[;*] prints (.*)", verb.example)
