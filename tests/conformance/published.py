"""Bringing a published model and its report out of their author's repository."""

import io
import json
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from gpss.source.decoding import decode

CASES = Path(__file__).with_name("cases.jsonl")
WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


class UnavailableError(Exception):
    """A repository, or a file at the commit that a case names, cannot be had."""


def cases():
    return [json.loads(line) for line in CASES.read_text("utf-8").splitlines()]


def git(*arguments):
    done = subprocess.run(["git", *map(str, arguments)], capture_output=True, check=False)
    if done.returncode:
        raise UnavailableError(done.stderr.decode(errors="replace").strip())
    return done.stdout


def git_folder(repositories, name):
    """The git directory of `owner/name`, at or just under `owner+name`, or None."""
    home = repositories / name.replace("/", "+")
    heads = [*home.glob("HEAD"), *home.glob("*/HEAD"), *home.glob("*/.git/HEAD")]
    return next((head.parent for head in heads if (head.parent / "objects").is_dir()), None)


def clone(repositories, name, host):
    """Clone the history alone. Git fetches each file when it is first asked for."""
    target = repositories / name.replace("/", "+")
    git("clone", "--quiet", "--bare", "--filter=blob:none", f"{host}/{name}", target)


def document_text(element):
    """The text of a Word document: a line for each paragraph, and for each row of a table."""
    tag = element.tag.removeprefix(WORD)
    if tag == "t":
        return element.text or ""
    if tag == "tab":
        return "\t"
    if tag in ("br", "cr"):
        return "" if element.attrib else "\n"  # A break of a page or a column has a type.
    if tag == "pPr" or tag.endswith("}Fallback"):
        return ""
    inner = "".join(map(document_text, element))
    if tag == "tc":
        return inner.removesuffix("\n") + "\t"
    return inner + "\n" if tag in ("p", "tr") else inner


def unzipped(archive, member):
    return zipfile.ZipFile(io.BytesIO(archive)).read(member)


def published_file(repository, pointer):
    """The bytes that a pointer names: a whole file, or some lines of a document."""
    data = git("--git-dir", repository, "show", f"{pointer['commit']}:{pointer['path']}")
    if "zip_member" in pointer:
        data = unzipped(data, pointer["zip_member"])
    if "lines" not in pointer:
        return data
    if zipfile.is_zipfile(io.BytesIO(data)):
        text = document_text(ElementTree.fromstring(unzipped(data, "word/document.xml")))
    else:
        text = decode(data).text
    first, last = pointer["lines"]
    return "".join(f"{line}\n" for line in text.split("\n")[first - 1 : last]).encode()


def lay_out(repositories, case, folder):
    """Write the case's model.gps, its report.txt and its data files into the folder."""
    repository = git_folder(repositories, case["repo"])
    if repository is None:
        raise UnavailableError(f"{case['repo']} is not under {repositories}")
    pointers = {"model.gps": case["model"], "report.txt": case["report"]}
    for name, path in case.get("data", {}).items():
        pointers[name] = {"commit": case["model"]["commit"], "path": path}
    folder.mkdir(parents=True, exist_ok=True)
    for name, pointer in pointers.items():
        (folder / name).write_bytes(published_file(repository, pointer))
