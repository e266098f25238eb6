"""`gpss text`"""

import pytest

from support import cli

RTF = (
    rb"{\rtf1\ansi\deff0{\fonttbl{\f0\fcharset204 Mono;}}\uc1\f0"
    rb" ; \'e4\'e0 \u8470?1\par \tab GENERATE 5\par \tab TERMINATE 1\par }" + b"\r\n\0"
)
TEXT = "; да №1\n\tGENERATE 5\n\tTERMINATE 1\n"


@pytest.mark.parametrize(
    "data",
    [
        b"\xd3\x07" + bytes(9618) + RTF,
        b"\x43\x1f" + bytes(3256) + RTF,
        TEXT.replace("\n", "\r\n").encode("utf-16"),
    ],
    ids=["model", "report", "utf-16"],
)
def test_a_saved_file_is_printed_as_utf_8(tmp_path, data):
    (path := tmp_path / "saved").write_bytes(data)
    result = cli("text", path)
    assert (result.exit_code, result.stdout_bytes) == (0, TEXT.encode())


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [(b"%PDF-1.4", [], "is a PDF document"), (RTF, ["--max-file-size", 9], "larger than")],
)
def test_refusals(tmp_path, data, options, message):
    (path := tmp_path / "saved").write_bytes(data)
    result = cli("text", path, *options)
    assert (result.exit_code, result.stdout, message in result.stderr) == (1, "", True)
