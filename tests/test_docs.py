"""The examples in the docs run, and print what the page shows.

A page's fenced blocks are taken in order, in an empty folder that has a copy of `models/`:

- `gpss`: a model, saved under the file name in its first line's comment, or else as model.gps;
- any block with `title="NAME"` after its language: a file, saved under that name;
- `console`: each `$ gpss ...` line is run, and the lines below it must be its output;
- `sh`: each `gpss ...` line must succeed;
- `python`: it is run, and `pycon` is run as a doctest. A page's blocks share their names.

A command may end in `> FILE`. In any output, `...` stands for anything, and the amount of white
space does not matter.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from support import MODELS, ROOT, cli

FENCED = re.compile(r'^```(\w*)(?: title="(.*?)")?\n(.*?)^```$', re.M | re.S)
PAGES = [
    path.relative_to(ROOT).as_posix()
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    if FENCED.search(path.read_text("utf-8"))
]
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# These wait for a person, or for another machine.
NOT_RUN = {"shell", "studio", "--cluster"}


def save_model(text, folder):
    named = re.match(r"[;*] *([\w/]+\.gps)", text)
    save_file(folder / (named[1] if named else "model.gps"), text)


def save_file(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def check_command(line, shown=""):
    """A command must succeed, unless the page shows an error or ends it with `# status N`."""
    if not line.startswith("gpss "):
        return
    arguments = shlex.split(line, comments=True)[1:]
    if not NOT_RUN.isdisjoint(arguments):
        return
    is_redirected = arguments[-2:-1] == [">"]
    result = cli(*(arguments[:-2] if is_redirected else arguments))
    if is_redirected:
        Path(arguments[-1]).write_text(result.stdout, encoding="utf-8")
    printed = result.stderr if is_redirected else result.output
    stated = re.search(r"# status (\d+)$", line)
    status = int(stated[1]) if stated else int(shown.startswith("error"))
    assert result.exit_code == status, f"{line}\n{result.output}"
    matches = doctest.OutputChecker().check_output(shown or "...", printed, LOOSELY)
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
    blocks = FENCED.findall((ROOT / page).read_text("utf-8"))
    names = {}
    for language, title, text in blocks:
        if title:
            save_file(tmp_path / title, text)
        elif language == "gpss":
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


def test_the_site_lists_every_page_and_no_other():
    listed = re.findall(r"[\w/-]+\.md$", (ROOT / "mkdocs.yml").read_text("utf-8"), re.M)
    pages = [path.relative_to(ROOT / "docs").as_posix() for path in (ROOT / "docs").rglob("*.md")]
    assert sorted(listed) == sorted(pages)


def test_the_links_outside_the_site_lead_to_files():
    pages = [ROOT / "README.md", ROOT / "CHANGELOG.md", MODELS / "README.md"]
    targets = [
        page.parent / link
        for page in pages
        for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    ]
    assert targets
    assert [target for target in targets if not target.exists()] == []
