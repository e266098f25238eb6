"""The short page that `gpss explain` gives for each code of an error or a warning.

The pages are in the TOML files of this folder, one file for each subject. A page is a table that
is named by its code:

    [undefined-label]
    title = "A block is named that does not exist"
    text = "What it means, and what to do, in a few sentences. A blank line parts paragraphs."
    wrong = '''
     GENERATE 5
     TRANSFER ,Exit
     START 1
    '''
    right = '''
     GENERATE 5
     TRANSFER ,Exit
    Exit TERMINATE 1
     START 1
    '''

`wrong` and `right` are whole models, and every fault that a model can show should have them. The
tests run both: the first must give the code, and the second must run without it. `command` is the
command line that they run, if it is not `run model.gps`, and `right_command` is the one for the
mended model, if that differs.
"""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

PLAIN_RUN = "run model.gps"


class Explanation(NamedTuple):
    """The page of one code. The module's docstring describes the fields."""

    code: str
    subject: str
    title: str
    text: str
    wrong: str = ""
    right: str = ""
    command: str = PLAIN_RUN
    right_command: str = ""


@cache
def explanations() -> Mapping[str, Explanation]:
    """Every page, by its code."""
    pages: dict[str, Explanation] = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        for code, fields in tomllib.loads(path.read_text("utf-8")).items():
            if code in pages:
                raise ValueError(f"both {pages[code].subject} and {path.stem} explain {code}")
            pages[code] = Explanation(code, path.stem, **fields)
    return pages
