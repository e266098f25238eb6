"""Opening and saving lose nothing, and reach only the studio's folder."""

import os

import pytest

import gpss
from gpss.source import AccessError
from gpss.studio.documents import LARGEST_FILE, ConflictError, Document, Shelf
from gpss.studio.workspace import workspace_at
from support import cli

WORLD_FILE = b"\x00" * 600 + rb"{\rtf1\ansi GENERATE 5\par TERMINATE 1\par }" + b"\x00"


@pytest.fixture
def shelf(tmp_path):
    (tmp_path / "home").mkdir()
    (tmp_path / "secret.gps").write_text("; secret\n")
    (tmp_path / "home" / "shop.gps").write_bytes(b"; shop\n")
    return Shelf(tmp_path / "home")


@pytest.mark.parametrize(
    "name",
    ["../secret.gps", "..\\secret.gps", "a/../../secret.gps", "{outside}", "run.py", ".hidden.gps"],
)
def test_only_models_of_the_folder_are_read_or_written(shelf, name):
    outside = shelf.root.parent / "secret.gps"
    name = name.format(outside=outside)
    for kept in ("run.py", ".hidden.gps"):
        (shelf.root / kept).write_text("; secret\n")
    with pytest.raises(AccessError):
        shelf.read(name)
    with pytest.raises(AccessError):
        shelf.save(Document("new.gps", "; new"), name, is_confirmed=True)
    with pytest.raises(AccessError):
        shelf.example(name)
    assert outside.read_text() == "; secret\n"
    assert shelf.names() == ["shop.gps"]


@pytest.mark.skipif(os.name == "nt", reason="Windows lets few users make links")
def test_a_link_does_not_lead_out_of_the_folder(shelf):
    (shelf.root / "link.gps").symlink_to(shelf.root.parent / "secret.gps")
    assert shelf.names() == ["shop.gps"]
    with pytest.raises(AccessError):
        shelf.read("link.gps")


def test_the_model_reaches_only_its_own_folder(shelf):
    text = shelf.model_text(Document("shop.gps", ' INCLUDE "../secret.gps"\n'))
    with pytest.raises(gpss.GpssError) as raised:
        text.model()
    assert raised.value.diagnostics[0].code == "outside-folder"


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8", "utf-8-sig", "utf-16"])
def test_saving_keeps_the_encoding_and_the_line_ends(shelf, encoding):
    text = "; очередь к парикмахеру и время обслуживания\r\n GENERATE 5\r\n"
    (shelf.root / "shop.gps").write_bytes(text.encode(encoding))
    document = shelf.read("shop.gps")
    document.text = document.text.replace("5", "6")
    shelf.save(document, "shop.gps")
    assert (shelf.root / "shop.gps").read_bytes() == text.replace("5", "6").encode(encoding)
    document.text += "; 理发师\n"  # which a code page may lack
    shelf.save(document, "shop.gps")
    assert shelf.read("shop.gps").text == document.text


def test_a_file_that_world_saved_is_never_replaced(shelf):
    (shelf.root / "world.gps").write_bytes(WORLD_FILE)
    (shelf.root / "picture.gps").write_bytes(b"\x89PNG....")
    document = shelf.read("world.gps")
    assert "GENERATE 5" in document.text
    assert not document.can_save_in_place
    for name in ("world.gps", "picture.gps"):
        with pytest.raises(AccessError):
            shelf.save(document, name, is_confirmed=True)
    shelf.save(document, document.name_to_propose)
    assert (shelf.root / "world.gps").read_bytes() == WORLD_FILE
    assert (shelf.root / "world-text.gps").read_text() == document.text


def test_text_that_the_user_has_not_seen_is_replaced_only_when_confirmed(shelf):
    document = shelf.read("shop.gps")
    document.text = "; mine\n"
    assert not shelf.is_changed_elsewhere(document)
    (shelf.root / "shop.gps").write_bytes(b"; them\n")
    assert shelf.is_changed_elsewhere(document)
    for saved in (document, Document("shop.gps", "; another\n")):
        with pytest.raises(ConflictError):
            shelf.save(saved, "shop.gps")
    assert (shelf.root / "shop.gps").read_text() == "; them\n"
    shelf.save(document, "shop.gps", is_confirmed=True)
    assert (shelf.root / "shop.gps").read_text() == "; mine\n"
    assert not shelf.is_changed_elsewhere(document)


def test_a_failed_save_leaves_the_file_whole(shelf, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    document = shelf.read("shop.gps")
    document.text = "; mine\n"
    monkeypatch.setattr("pathlib.Path.replace", fail)
    with pytest.raises(AccessError):
        shelf.save(document, "shop.gps")
    assert document.is_changed
    assert {path.name: path.read_text() for path in shelf.root.iterdir()} == {
        "shop.gps": "; shop\n"
    }


def test_unsaved_text_outlives_the_server_and_still_notices_a_change(shelf):
    document = shelf.read("shop.gps")
    document.text = "; mine\n"
    shelf.keep_draft(document)
    (shelf.root / "shop.gps").write_text("; changed while the studio was closed\n")
    later = workspace_at(shelf.root / "shop.gps")
    assert later.editing.document.text == "; mine\n"
    assert later.shelf.is_changed_elsewhere(later.editing.document)
    later.editing.revert()
    assert "closed" in workspace_at(shelf.root / "shop.gps").editing.document.text


def test_an_example_runs_with_its_data_and_is_saved_with_it(shelf):
    document = shelf.example("recorded_arrivals.gps")
    before = gpss.run(shelf.model_text(document).model()).report
    assert shelf.names() == ["shop.gps"]
    shelf.save(document, document.name)
    assert gpss.run(shelf.root / document.name).report == before


def test_a_file_too_large_for_the_page_is_refused(shelf):
    (shelf.root / "large.gps").write_text(";\n" * LARGEST_FILE)
    with pytest.raises(AccessError) as raised:
        shelf.read("large.gps")
    assert raised.value.code == "file-too-large"


@pytest.mark.parametrize("suffix", [".gps", ".gpss", ".gpsh", ".gph"])
def test_the_studio_and_gpss_check_find_the_same_models(shelf, suffix):
    (shelf.root / f"bank{suffix}").write_text(" GENERATE 1\n TERMINATE 1\n START 1\n")
    assert f"bank{suffix}" in shelf.names()
    assert f"bank{suffix}: ok" in cli("check", shelf.root).stdout
