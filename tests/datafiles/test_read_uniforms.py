import subprocess
import sys

import pytest

from gpss.datafiles import read_uniforms
from gpss.source import GpssError


def read(tmp_path, text, encoding="utf-8", size_limit=10_000):
    path = tmp_path / "numbers.txt"
    path.write_bytes(text.encode(encoding))
    return read_uniforms(path, size_limit)


@pytest.mark.parametrize(
    "text",
    [
        ".0589 .6733\n.4799 1\n",
        "0.0589\r\n0.6733\r\n\r\n0.4799\r\n1.0",
        "0.0589,0.6733,0.4799,1",
        "0.0589, 0.6733,\n0.4799, 1,",
        "0,0589;0,6733\n0,4799;1\n",
        "0,0589\n0,6733\n0,4799\n1\n",
        "0,0589, 0,6733, 0,4799, 1",
        '"0,0589","0,6733"\n"0,4799","1"',
        "5.89e-2\t6.733E-1\t.4799\t1",
        "; 0.5\n* 0.5\n# 0.5\n.0589 ; gap 1\n.6733 # cut\n.4799 ; 1",
        "Table 16.1: 4 random numbers\n\nR\n.0589 .6733 .4799 1",
        "０.０５８９\u00a0.6733 .4799 1",
    ],
)
def test_layouts(tmp_path, text):
    assert read(tmp_path, text) == [0.0589, 0.6733, 0.4799, 1.0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_encodings(tmp_path, encoding):
    assert read(tmp_path, "Случайные числа\n0,25 0,5\n", encoding) == [0.25, 0.5]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (".1 .2\n.3 589\n", ":2:4", "`589` is not from 0 to 1"),
        (".1,-.2\n", ":1:4", "`-.2` is not from 0 to 1"),
        (".1\nnan\n", ":2:1", "`nan` is not a number"),
        (".1;n/a;.3\n", ":1:4", "`n/a` is not a number"),
        ("O.1\n.2\n", ":1:1", "`O.1` is not a number"),
        ("R = .1 .2\n.3\n", ":1:1", "`R` is not a number"),
        ("0.5\n0,1\n", ":2:1", "decimal comma"),
    ],
)
def test_a_fault_has_its_place(tmp_path, text, place, cause):
    with pytest.raises(GpssError) as caught:
        read(tmp_path, text)
    assert f"numbers.txt{place}" in str(caught.value)
    assert cause in str(caught.value)


def test_files_that_cannot_serve(tmp_path):
    with pytest.raises(GpssError, match="holds no numbers"):
        read(tmp_path, "title\n; nothing\n")
    with pytest.raises(GpssError, match="--max-file-size"):
        read(tmp_path, ".5 " * 10, size_limit=20)
    with pytest.raises(GpssError, match="cannot read"):
        read_uniforms(tmp_path / "absent.txt", 100)


def test_numpy_stays_unloaded(tmp_path):
    (tmp_path / "u.txt").write_text(".5")
    program = (
        "import sys, pathlib, gpss.datafiles\n"
        "print(gpss.datafiles.read_uniforms(pathlib.Path(sys.argv[1]), 9),"
        " {'numpy', 'scipy'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", program, tmp_path / "u.txt"])
    assert printed.split() == [b"[0.5]", b"set()"]
