"""What the tests share."""

import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest
from click.testing import CliRunner

import gpss
from gpss.cli.root import root

ROOT = Path(__file__).parent.parent
MODELS = ROOT / "models"
# -P keeps the checkout off the path, so that an installed copy is the one that runs.
COMMAND = [sys.executable, "-P", "-m", "gpss"]


def run(text, dialect="world", **options):
    """The results. `folder`, `commands` and `limits` go to `parse`, the rest to `run`."""
    reading = {key: options.pop(key) for key in ("folder", "commands", "limits") if key in options}
    return gpss.run(gpss.parse(dedent(text), dialect=dialect, **reading), **options)


def failure(text, dialect="world", **options):
    """The first error of a model, in translation or at run time."""
    with pytest.raises(gpss.GpssError) as raised:
        run(text, dialect, **options)
    return raised.value.diagnostics[0]


def cli(*arguments, stdin=None):
    """The command line, in this process: `.exit_code`, `.stdout` and `.stderr`."""
    return CliRunner().invoke(root, list(map(str, arguments)), stdin, catch_exceptions=False)


def process(*arguments, **options):
    """The command line, in a process of its own."""
    options = {"capture_output": True, "text": True, "timeout": 120, **options}
    return subprocess.run([*COMMAND, *map(str, arguments)], check=False, **options)
