"""Files as people save them give the same result as the clean file."""

import codecs

import pytest

import gpss

END = "\n TERMINATE 1\n START 2\n"
MODELS = {
    "world": '; {0}\n GENERATE 5 ; {0}\n SAVEVALUE NOTE,"a"\n ADVANCE (3-1)' + END,
    "h": "* {0}\n SIMULATE\n GENERATE 5   {0}\n BPUTSTRING ('a')\n ADVANCE 3-1" + END,
    "classic": "* {0}\n GENERATE K5   {0}\n ADVANCE 2\n TEST G AC1,-1" + END + " END",
}
RUSSIAN, FRENCH = "Приход клиентов в парикмахерскую", "Arrivée des clients à l'hôtel"


def word_processed(text):
    for plain, pair in (('"a"', "“a”"), ("'a'", "‘a’"), ("-", "–"), (" ", "\u00a0")):
        text = text.replace(plain, pair)
    return text


def rtf(text, charset=204):
    """As GPSS World's editor writes it: escapes follow the font, whatever the header says."""
    body = "".join(
        {"\n": "\\par\r\n", "\t": "\\tab "}.get(letter, letter)
        if letter.isascii()
        else f"\\'{letter.encode('cp1251' if charset else 'cp1252')[0]:02x}"
        for letter in text
    )
    fonts = f"{{\\fonttbl{{\\f0\\fmodern\\fcharset{charset}{{\\*\\fname Mono;}}Mono CYR;}}}}"
    head = f"\\rtf1\\ansi\\ansicpg1252\\deff0{fonts}"
    return f"{{{head}\r\n\\uc1\\pard\\f0\\fs20 {body}}}\r\n\0".encode()


def container(tag, body):
    return tag.to_bytes(4, "little") + b"\xaf\x0b" + bytes(9614) + body


FORMS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1251": lambda text: text.encode("cp1251"),
    "cp866": lambda text: text.encode("cp866"),
    "dos": lambda text: text.replace("\n", "\r\n").encode("cp866") + b"\x1a",
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "doubled returns": lambda text: text.replace("\n", "\r\r\n").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "lower case": lambda text: text.lower().encode(),
    "word processor": lambda text: word_processed(text).encode(),
    "word processor, cp1251": lambda text: word_processed(text).encode("cp1251"),
}


def loaded(tmp_path, data, **options):
    (path := tmp_path / "model.gps").write_bytes(data)
    return gpss.load(path, **options)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("dialect", MODELS)
def test_forms(tmp_path, dialect, form):
    data = FORMS[form](MODELS[dialect].format(RUSSIAN))
    model = loaded(tmp_path, data, dialect="classic" if dialect == "classic" else None)
    assert (model.dialect, model.warnings, gpss.run(model).clock) == (dialect, (), 12)


@pytest.mark.parametrize(
    ("words", "encoding"), [(RUSSIAN, "cp1251"), (RUSSIAN, "cp866"), (FRENCH, "cp1252")]
)
def test_the_code_page_is_told_from_the_words(tmp_path, words, encoding):
    data = f' GENERATE 1\n SAVEVALUE 1,"{words}"\n TERMINATE 1\n START 1'.encode(encoding)
    assert gpss.run(loaded(tmp_path, data)).value("X1") == words


@pytest.mark.parametrize(
    "wrap",
    [
        lambda body: container(2003, body),
        lambda body: container(2003, body).replace(b"\0", b" "),
        lambda body: container(2003, body.replace(b"\\rtf1", b"\\urtf1")),
        lambda body: container(2003, body.replace(b"GENERATE", b"GEN\\lang1033\\f0 ERATE")),
        lambda body: container(2003, b"\x1a{ an old error" + body),
        lambda body: body,
    ],
)
@pytest.mark.parametrize(("words", "charset"), [(RUSSIAN, 204), (FRENCH, 0)])
def test_a_model_saved_by_gpss_world(tmp_path, wrap, words, charset):
    text = f' SIMULATE\n\tGENERATE 1\n SAVEVALUE 1,"{words}"\n TERMINATE 1\n START 1\n END\n'
    model = loaded(tmp_path, wrap(rtf(text, charset)))
    assert (model.dialect, gpss.run(model).value("X1")) == ("world", words)


def test_lines_of_a_saved_model_are_numbered_as_in_the_editor(tmp_path):
    with pytest.raises(gpss.GpssError) as raised:
        loaded(tmp_path, container(2003, rtf("; one\n\n GENERAET 1\n")))
    assert raised.value.diagnostics[0].line == 3


@pytest.mark.parametrize(
    ("data", "what"),
    [
        (container(8003, rtf("  A report\n")), "a simulation report"),
        (b"  GPSS World Simulation Report - a.1.1\n\n START TIME  END TIME\n", "simulation report"),
        (b"  GPSS/H RELEASE 2.01\n\n  LINE# STMT#  IF DO\n", "a simulation report"),
        (container(7014, b""), "a simulation saved by GPSS World"),
        (b"%PDF-1.7\n", "a PDF document"),
        (b"PK\x03\x04\0\0", "Word or Excel"),
        (bytes(range(256)) * 4, "a binary file"),
    ],
    ids=range(7),
)
def test_other_files_are_named_for_what_they_are(tmp_path, data, what):
    with pytest.raises(gpss.GpssError, match=what):
        loaded(tmp_path, data)


@pytest.mark.parametrize("dialect", MODELS)
def test_our_own_report_is_known_for_one(tmp_path, dialect):
    report = gpss.run(gpss.parse(MODELS[dialect], dialect=dialect)).report
    with pytest.raises(gpss.GpssError, match="is a simulation report"):
        loaded(tmp_path, report.encode())


def test_a_message_cannot_command_the_terminal(tmp_path):
    with pytest.raises(gpss.GpssError) as raised:
        loaded(tmp_path, b"\x1b[2Jwhat\n")
    assert "\x1b" not in str(raised.value)
