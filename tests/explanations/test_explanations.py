"""Every diagnostic has a code, every code has a page, and the pages' examples are true."""

import ast
import re
import shlex
from functools import cache

import pytest

from gpss.explanations import explanations
from support import ROOT, cli

PAGES = explanations()
MAKERS = {"Diagnostic", "warning"}


@cache
def source_trees():
    paths = sorted((ROOT / "gpss").rglob("*.py"))
    return {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8")) for path in paths}


def nodes(kind):
    for path, tree in source_trees().items():
        yield from ((path, node) for node in ast.walk(tree) if isinstance(node, kind))


def has_code(call):
    by_position = call.func.id == "Diagnostic" and len(call.args) == 6
    return by_position or any(keyword.arg == "code" for keyword in call.keywords)


def codes_given(command, model, folder, monkeypatch):
    monkeypatch.chdir(folder)
    (folder / "model.gps").write_text(model, encoding="utf-8")
    result = cli(*shlex.split(command))
    return result, re.findall(r"gpss explain ([\w-]+)", result.stderr)


def test_every_diagnostic_is_made_with_a_code():
    lacking = [
        f"{path}:{call.lineno}"
        for path, call in nodes(ast.Call)
        if isinstance(call.func, ast.Name) and call.func.id in MAKERS and not has_code(call)
    ]
    assert not lacking, "\n".join(lacking)


def test_every_code_has_a_page():
    lacking = [
        f"{path}:{keyword.lineno} {keyword.value.value!r}"
        for path, keyword in nodes(ast.keyword)
        if keyword.arg == "code" and isinstance(keyword.value, ast.Constant)
        if isinstance(keyword.value.value, str) and keyword.value.value not in PAGES
    ]
    assert not lacking, "\n".join(lacking)


def test_every_page_is_of_a_code_in_use():
    strings = {node.value for _, node in nodes(ast.Constant) if isinstance(node.value, str)}
    assert set(PAGES) - strings == set()


def test_codes_are_lower_case_words():
    assert [code for code in PAGES if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", code)] == []


@pytest.mark.parametrize("code", [code for code, page in PAGES.items() if page.wrong])
def test_the_example_gives_the_code_until_it_is_mended(code, tmp_path, monkeypatch):
    page = PAGES[code]
    result, codes = codes_given(page.command, page.wrong, tmp_path, monkeypatch)
    assert code in codes, result.stderr
    command = page.right_command or page.command
    result, codes = codes_given(command, page.right or page.wrong, tmp_path, monkeypatch)
    assert result.exit_code == 0, result.stderr
    assert code not in codes, result.stderr
