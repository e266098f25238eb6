"""A model stays inside its folder, and writes nothing there that is protected."""

import os
import subprocess

import pytest

import gpss
from gpss.source import AccessError, Folder
from gpss.source.folders import is_special_on_windows
from support import cli

only_on_unix = pytest.mark.skipif(os.name == "nt", reason="it needs Unix links or permissions")
only_on_windows = pytest.mark.skipif(os.name != "nt", reason="only Windows has such files")

BLOCKS = " GENERATE 1\n{}\n TERMINATE 1\n START 1,NP\n"
WRITERS = {
    "OPEN": BLOCKS.format(' OPEN ("{}")\n WRITE "written"\n CLOSE'),
    "FILEDEF": " SIMULATE\n OUT FILEDEF '{}'\n PUTSTRING FILE=OUT,('written')\n END\n",
}
INCLUDER = BLOCKS.format(' INCLUDE "{}"')


@pytest.fixture
def home(tmp_path):
    (folder := tmp_path / "home").mkdir()
    return folder


def run_in(home, text, *flags):
    (home / "model.gps").write_text(text, encoding="utf-8")
    return cli("run", home / "model.gps", *flags)


def refusal(folder, name):
    """The code with which writing the file is refused, or None."""
    try:
        folder.check_writable(folder.locate(name))
    except AccessError as error:
        return error.code
    return None


def put(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@only_on_unix
@pytest.mark.parametrize("model", [*WRITERS.values(), INCLUDER], ids=[*WRITERS, "INCLUDE"])
@pytest.mark.parametrize("name", ["loop/../up/out.txt", "up/out.txt", "far"])
def test_no_link_leads_out(home, model, name):
    outside = put(home.parent / "out.txt", " ADVANCE 1\n")
    (home / "loop").symlink_to("loop")
    (home / "up").symlink_to("..")
    (home / "far").symlink_to("missing/../loop/../up/out.txt")
    assert run_in(home, model.format(name)).exit_code == 1
    assert outside.read_text() == " ADVANCE 1\n"


@only_on_unix
def test_a_link_that_stays_inside_is_followed_and_its_target_judged(home):
    (home / "latest.txt").symlink_to(put(home / "runs" / "out.txt"))
    (home / "innocent.txt").symlink_to(".bashrc")
    assert Folder(home).locate("latest.txt") == home.resolve() / "runs" / "out.txt"
    assert refusal(Folder(home), "innocent.txt") == "protected-file"


@pytest.mark.parametrize(
    "name",
    [r"\\host\a\b.txt", "//host/a/b", r"\/host/a", r" \\?\UNC\host\a", r"\\.\pipe\a", r"\??\C:\a"],
)
def test_a_network_name_is_refused_before_any_look_up(home, name, monkeypatch):
    folder = Folder(home)
    with monkeypatch.context() as patch:
        for look_up in ("stat", "lstat", "listdir", "readlink"):
            patch.setattr(os, look_up, None)
        patch.setattr(os.path, "realpath", None)
        patch.setattr(os.path, "lexists", None)
        code = refusal(folder, name)
    assert code == "outside-folder"


@pytest.mark.parametrize(
    "name",
    [
        *(".bashrc", ".git/hooks/pre-commit", r".GIT\config", "a/.hidden/b.txt", "\u200c.git/a"),
        *("setup.py", "SETUP.PY", "run.bat.", "run.Cmd . .", "a.p\u200cy", "site.pth", "a.lnk"),
        *("Makefile", "desktop.ini", "world-1.tables", "Tool.app/Contents/a", "env/bin/activate"),
        *("other.gps", "OTHER.GPS", "saved.txt", "script.txt", "own", "part.txt"),
    ],
)
def test_protected_files(home, name):
    put(home / "env" / "pyvenv.cfg")
    put(home / "other.gps")
    put(home / "saved.txt", "Door generate 5\n terminate 1\n")
    put(home / "script.txt", "#!/bin/sh\n")
    folder = Folder(home, model=put(home / "own"))
    folder.read_included(put(home.resolve() / "part.txt", " ADVANCE 1"), 100, "part.txt")
    assert refusal(folder, name) == "protected-file"
    assert refusal(Folder(home, allow_protected=True), name) is None


@pytest.mark.parametrize(
    "name", ["out.txt", "OUT", "./runs/a.csv", "a/../out.txt", "py", "new.gps", "report.txt"]
)
def test_ordinary_files_may_be_written_even_if_the_folder_is_hidden(tmp_path, name):
    home = tmp_path / ".models"
    put(home / "out.txt", "1\n")
    put(home / "report.txt", gpss.run(gpss.parse(" GENERATE 1\n TERMINATE 1\n START 1")).report)
    assert refusal(Folder(home), name) is None


def test_a_hidden_folder_that_the_user_allows_may_be_written_in(home):
    (home / ".results").mkdir()
    assert refusal(Folder(home, [home / ".results"]), ".results/out.txt") is None


@only_on_unix
def test_the_executable_bit_protects_all_but_data(home):
    for name in ("tool", "on-a-stick.txt"):
        put(home / name, "echo\n").chmod(0o755)
    assert refusal(Folder(home), "tool") == "protected-file"
    assert refusal(Folder(home), "on-a-stick.txt") is None


@only_on_windows
def test_a_file_that_windows_hides_is_protected(home):
    subprocess.run(["attrib", "+h", put(home / "out.txt").name], cwd=home, check=True)
    assert refusal(Folder(home), "out.txt") == "protected-file"


@pytest.mark.parametrize(
    "name", ["NUL", "aux.txt", "a/Com1 .x", "CONOUT$", "a.txt:b", "a.py::$DATA"]
)
def test_devices_and_streams_of_windows(home, name):
    assert is_special_on_windows(name)
    if os.name == "nt":
        assert refusal(Folder(home), name) == "bad-file-name"


@pytest.mark.parametrize("name", ["null.txt", "console", "com10", "C:/a/b.txt"])
def test_names_that_only_look_like_devices(name):
    assert not is_special_on_windows(name)


@pytest.mark.parametrize("verb", WRITERS)
@pytest.mark.parametrize("name", ["model.gps", ".profile", "conftest.py"])
def test_a_run_that_would_write_a_protected_file_fails_and_leaves_it(home, verb, name):
    put(home / name, "kept\n")
    model = WRITERS[verb].format(name)
    result = run_in(home, model)
    assert (result.exit_code, "gpss explain protected-file" in result.stderr) == (1, True)
    assert (home / name).read_text() == (model if name == "model.gps" else "kept\n")
    assert run_in(home, model, "--allow-protected").exit_code == 0
    assert (home / name).read_text().startswith("written\n")


def test_a_model_may_write_again_a_model_that_it_made_in_this_run(home):
    twice = ' OPEN ("made.gps")\n WRITE "; a line"\n CLOSE\n' * 2
    assert run_in(home, BLOCKS.format(twice)).exit_code == 0
    assert (home / "made.gps").read_text() == "; a line\n" * 2


def test_supplied_text_stands_in_for_a_file(home):
    folder = Folder(home, supplied={"Log.csv": "1\n"})
    assert folder.read(folder.locate("./LOG.CSV"), 100).text == "1\n"
    assert folder.read(folder.locate("other.csv"), 100) is None


def test_an_included_file_is_protected(home):
    put(home / "part.txt", " ADVANCE 1\n")
    result = run_in(home, ' INCLUDE "part.txt"\n' + WRITERS["OPEN"].format("part.txt"))
    assert "gpss explain protected-file" in result.stderr
    assert (home / "part.txt").read_text() == " ADVANCE 1\n"


def test_a_named_encoding_serves_for_included_files_and_data(home):
    (home / "part.txt").write_bytes(b' SAVEVALUE Included,"bi\xe8"\n')
    (home / "data.txt").write_bytes(b"ri\xe8\n")
    reading = ' INCLUDE "part.txt"\n OPEN ("data.txt")\n READ Word\n SAVEVALUE Data,P$Word'
    report = run_in(home, BLOCKS.format(reading) + " REPORT\n", "--encoding", "cp1250").stdout
    assert ("bič" in report, "rič" in report) == (True, True)
