"""The language reference is current, and its examples print what it says."""

import re

import pytest
from language_pages import FOLDER, pages

from support import run

EXAMPLES = [
    pytest.param(*example, id=f"{path.stem}-{number}")
    for path in sorted(FOLDER.glob("*.md"))
    for number, example in enumerate(
        re.findall(r"```gpss\n([^`]*)```\s+```text\n([^`]*)```", path.read_text(encoding="utf-8"))
    )
]


@pytest.mark.parametrize(("name", "text"), pages().items(), ids=list(pages()))
def test_generated_page_is_current(name, text):
    assert (FOLDER / name).read_text(encoding="utf-8") == text, "run tests/language_pages.py"


@pytest.mark.parametrize(("model", "printed"), EXAMPLES)
def test_example(model, printed):
    assert "\n".join(run(model).journal) + "\n" == printed
