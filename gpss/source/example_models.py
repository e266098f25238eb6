"""The example models that come with gpss, and the data files that they need."""

from __future__ import annotations

from pathlib import Path

from gpss.source.files import shipped

_DATA_SUFFIXES = (".txt", ".csv")


def example_paths() -> list[Path]:
    """The files of the examples, in the order of their names."""
    return sorted(shipped("models").glob("*.gps"))


def subject_of(example: Path) -> str:
    """What the example is about, which the first line of its opening comment says."""
    return example.read_text("utf-8").partition("\n")[0].lstrip(";* ")


def data_files_of(example: Path) -> list[Path]:
    """The data files that the example mentions, in a statement or in its opening comment."""
    text = example.read_text("utf-8")
    neighbours = sorted(example.parent.iterdir())
    return [path for path in neighbours if path.suffix in _DATA_SUFFIXES and path.name in text]
