"""The conformance runner, on a repository that the test makes itself."""

import shutil
import zipfile

import pytest
from conformance.check import main
from conformance.published import git

MODEL = " GENERATE 10\n TERMINATE 1\n"
REPORT = ["START TIME END TIME BLOCKS FACILITIES STORAGES", "0.000 30.000 2 0 0"]
DOCUMENT = '<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">'


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_it_clones_and_tells_exact_reports_from_others(tmp_path, capsys):
    origin = tmp_path / "host" / "course" / "labs"
    origin.mkdir(parents=True)
    (origin / "shop.gps").write_text(MODEL)
    paragraphs = "".join(f"<w:p><w:t>{line}</w:t></w:p>" for line in ["Lab 1", *REPORT, "1 2"])
    paragraphs = '<w:br w:type="page"/>' + paragraphs  # which is no line
    with zipfile.ZipFile(origin / "lab.docx", "w") as document:
        document.writestr("word/document.xml", f"{DOCUMENT}{paragraphs}</w:document>")
    git("-C", origin, "init")
    git("-C", origin, "add", ".")
    git("-C", origin, "-c", "user.name=test", "-c", "user.email=test", "commit", "-m", "Add")
    commit = git("-C", origin, "rev-parse", "HEAD").decode().strip()
    case = {
        "dialect": "world",
        "repo": "course/labs",
        "model": {"commit": commit, "path": "shop.gps"},
        "report": {"commit": commit, "path": "lab.docx", "lines": [2, 3]},
    }
    cases = [
        case | {"id": "same", "command": "START 3"},
        case | {"id": "longer", "command": "START 4"},
        case | {"id": "gone", "repo": "course/gone"},
    ]
    words = [str(tmp_path / "clones"), "--clone", "--host", str(tmp_path / "host")]
    assert main(words, cases) == 1
    printed = capsys.readouterr().out
    assert printed.endswith("3 cases: 1 exact, 1 differ, 1 unavailable\n")
    assert "== same" not in printed
    assert main([str(tmp_path / "clones"), "same"], cases) == 0
