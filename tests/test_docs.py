"""The examples in the docs run, and print what the page shows.

A page's fenced blocks are taken in order, in an empty folder that has a copy of `models/`:

- `gpss`: a model, saved under the file name in its first line's comment, or else as model.gps;
- `console`: each `$ gpss ...` line is run, and the lines below it must be its output;
- `sh`: each `gpss ...` line must succeed;
- `python`: it is run, and `pycon` is run as a doctest. A page's blocks share their names.

In any output, `...` stands for anything, and the amount of white space does not matter.
"""

import doctest
import re
import shlex
import shutil

import pytest

from support import MODELS, ROOT, cli

PAGES = [
    "README.md",
    "docs/api.md",
    "docs/experiments.md",
    "docs/guide-pumps.md",
    "docs/tutorial.md",
]
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# These wait for a person, or for another machine.
NOT_RUN = {"shell", "--cluster"}


def save_model(text, folder):
    named = re.match(r"[;*] *(\w+\.gps)", text)
    (folder / (named[1] if named else "model.gps")).write_text(text, encoding="utf-8")


def check_command(line, shown=""):
    if not line.startswith("gpss "):
        return
    arguments = shlex.split(line, comments=True)[1:]
    if NOT_RUN.isdisjoint(arguments):
        result = cli(*arguments)
        assert result.exit_code == shown.startswith("error"), f"{line}\n{result.output}"
        matches = doctest.OutputChecker().check_output(shown or "...", result.output, LOOSELY)
        assert matches, f"{line}\n{result.output}"


def check_doctest(text, names):
    test = doctest.DocTestParser().get_doctest(text, names, "the page", None, 0)
    complaints = []
    doctest.DocTestRunner(optionflags=LOOSELY).run(test, out=complaints.append, clear_globs=False)
    assert not complaints, "".join(complaints)
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_of(page, tmp_path, monkeypatch):
    shutil.copytree(MODELS, tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text("utf-8"), re.M | re.S)
    assert blocks
    names = {}
    for language, text in blocks:
        if language == "gpss":
            save_model(text, tmp_path)
        elif language == "console":
            for step in re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.M)[1:]:
                check_command(*step.split("\n", 1))
        elif language == "sh":
            for line in text.replace("\\\n", "").splitlines():
                check_command(line)
        elif language == "python":
            exec(compile(text, page, "exec"), names)
        elif language == "pycon":
            check_doctest(text, names)
