"""The block that docs/contributing.md adds works, in a copy of the source, as the page has it."""

import re
import shutil
import subprocess
import sys
import textwrap

from support import ROOT

GUIDE = (ROOT / "docs" / "contributing.md").read_text("utf-8")
SECTION = GUIDE.partition("## Adding a block")[2].partition("\n## ")[0]
# Each step names a file, and then gives the code to put in it.
STEPS = re.findall(r"(?s)here (?:in )?`(gpss/[\w/]+\.py)`.*?   ```py\n(.*?)   ```", SECTION)
MODEL = " GENERATE 10\n TALLY Served\n TERMINATE 1\n START 4,NP\n SHOW X$Served\n"


def test_three_files_add_a_block_that_runs_with_no_warning(tmp_path):
    for part in ("gpss", "grammar"):
        shutil.copytree(
            ROOT / part, tmp_path / part, ignore=shutil.ignore_patterns("*.so", "*.pyd")
        )
    assert len(STEPS) == 3
    for name, code in STEPS:
        with (tmp_path / name).open("a", encoding="utf-8") as file:
            file.write(f"\n\n{textwrap.dedent(code)}")
    (tmp_path / "model.gps").write_text(MODEL)
    command = [sys.executable, "-m", "gpss", "run", "model.gps"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "4\n")  # SHOW and warnings both go there.
