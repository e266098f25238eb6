"""Finding the line on which a PLUS definition ends."""

import pytest

from support import run


@pytest.mark.parametrize(
    "body",
    [
        "RETURN X$End+2;",
        "RETURN X$Begin+1;",
        '/* a 5" pipe */ RETURN Length("abcde");',
        '/* not the END;\n of a 5" pipe */ RETURN Length("abcde");',
        "/* BEGIN\n * a starred line\n */ RETURN 5; /* END */",
        'RETURN Length("/*END");',
    ],
)
def test_names_strings_and_comments_do_not_end_it(body):
    rest = " INITIAL X$End,3\n INITIAL X$Begin,4\n GENERATE (Five())\n TERMINATE 1\n START 1"
    assert run(f"PROCEDURE Five() BEGIN\n{body}\nEND;\n{rest}").clock == 5
