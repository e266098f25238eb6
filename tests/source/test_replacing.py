"""A file is replaced whole or not at all."""

import pytest

from gpss.source import AccessError, replacing, write_atomically


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "out.txt").write_bytes(b"old")
    return path


def contents(folder):
    return [path.read_bytes() for path in folder.iterdir()]


def test_the_file_changes_only_at_the_end(old):
    with replacing(old) as file:
        file.write(b"new\n" * 10_000)
        assert old.read_bytes() == b"old"
    assert contents(old.parent) == [b"new\n" * 10_000]


def test_an_error_of_the_block_passes_unchanged_and_leaves_the_file(old):
    with pytest.raises(BrokenPipeError), replacing(old):
        raise BrokenPipeError
    assert contents(old.parent) == [b"old"]


@pytest.mark.parametrize("size", [100, 100_000])
def test_a_failure_to_write_names_the_file_and_leaves_it(old, size):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10, limits[1]))
    try:
        with pytest.raises(AccessError, match=old.name):
            write_atomically(old, bytes(size))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(old.parent) == [b"old"]
