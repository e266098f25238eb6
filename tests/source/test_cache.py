"""The cache is where each system keeps caches, and is used only if it is the user's own."""

import os

import pytest

from gpss.source.cache import cache_folder, read_cached, write_cached
from gpss.syntax import grammars
from support import MODELS, process

only_on_unix = pytest.mark.skipif(os.name == "nt", reason="it needs Unix permissions")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))
    return tmp_path / "gpss"


@pytest.mark.parametrize(
    ("system", "place"), [("linux", ".cache"), ("darwin", "Library/Caches"), ("win32", "Local")]
)
def test_the_place_on(system, place, tmp_path, monkeypatch):
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert cache_folder(system) == tmp_path / place / "gpss"


def test_there_is_no_cache_in_the_current_folder(monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", "here")
    assert cache_folder("linux") is None


def test_an_entry_is_read_back_whatever_the_umask(cache):
    before = os.umask(0)
    try:
        write_cached("entry", b"kept")
    finally:
        os.umask(before)
    assert read_cached("entry") == b"kept"


@only_on_unix
def test_an_entry_of_another_user_is_not_read(cache, monkeypatch):
    write_cached("entry", b"kept")
    monkeypatch.setattr(os, "geteuid", lambda: cache.stat().st_uid + 1)
    assert read_cached("entry") is None


@only_on_unix
def test_nor_one_in_a_folder_that_others_may_write_in(cache):
    write_cached("entry", b"kept")
    cache.chmod(0o777)
    assert read_cached("entry") is None


@only_on_unix
def test_tables_that_others_may_have_written_are_made_anew(cache):
    report = process("run", MODELS / "barber.gps").stdout
    tables = next(cache.iterdir())
    tables.chmod(0o666)
    assert read_cached(tables.name) is None
    assert process("run", MODELS / "barber.gps").stdout == report != ""
    assert read_cached(tables.name)


def test_a_changed_grammar_does_not_get_the_old_tables(cache, monkeypatch):
    def comma_pattern():
        return grammars.parser_for.__wrapped__("h").tables["patterns"]["COMMA"]

    assert comma_pattern() == ","
    changed = grammars.grammar_text("h") + 'COMMA: "~"\n'
    monkeypatch.setattr(grammars, "grammar_text", lambda family: changed.replace('","', "COMMA"))
    assert "~" in comma_pattern()


@pytest.mark.parametrize(
    "damage",
    [
        lambda kept: b"",
        lambda kept: kept[: len(kept) // 2],
        lambda kept: kept.replace(b"[0-9]+", b"[0-1]+"),  # which would still load
    ],
    ids=["emptied", "cut short", "altered"],
)
def test_damaged_tables_are_made_anew(cache, damage):
    report = process("run", MODELS / "barber.gps").stdout
    tables = next(cache.iterdir())
    damaged = damage(tables.read_bytes())
    assert damaged != tables.read_bytes()
    tables.write_bytes(damaged)
    assert process("run", MODELS / "barber.gps").stdout == report != ""
    assert tables.read_bytes() != damaged
