"""The public face of the installed gpss, as a set of lines: names, arguments, flags, JSON keys.

Run this file before a release. It adds the lines that are new to released.txt, and removes none.
"""

import dataclasses
import inspect
import json
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

import gpss
from gpss.cli.root import root

RELEASED = Path(__file__).with_name("released.txt")

# Between them these two models fill every section of a report.
WORLD_MODEL = """
Work    EQU 3
Pool    STORAGE 2
Stay    TABLE M1,0,2,5
Grid    MATRIX ,2,2
        GENERATE 2,1
        ASSIGN Size,1
        JOIN Club
        JOIN Sizes,4
        QUEUE Line
        SEIZE Desk
        DEPART Line
        ENTER Pool
        ADVANCE Work,1
        LEAVE Pool
        RELEASE Desk
        TABULATE Stay
        SAVEVALUE Done+,1
        MSAVEVALUE Grid,1,1,5
        LOGIC S Open
        LINK Shelf,FIFO
        GENERATE 40
        TERMINATE 1
        START 1
"""
H_MODEL = """
 SIMULATE
 STORAGE S(POOL),2
 GENERATE 2,1
 QUEUE LINE
 SEIZE DESK
 DEPART LINE
 ENTER POOL
 ADVANCE 3,1
 LEAVE POOL
 RELEASE DESK
 TERMINATE 1
 START 10
 END
"""
JSON_COMMANDS = [
    "run world.gps",
    "run h.gps",
    "run world.gps --every 10 --measure Q$Line",
    "experiment world.gps -n 3 --jobs 1 --measure QT$Line --vary Work=2,3 --minimise QT$Line",
]
# The keys below these are the model's own names.
NAMED_BY_THE_MODEL = {"parameters", "settings", "set", "measures", "names"}


def arguments(name, function):
    """A line for each argument, with its position, if it has one, and its default."""
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        yield f"python {name}({argument.name})"
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"python {name}({argument.name}) at {place}"
        if argument.default is not argument.empty:
            yield f"python {name}({argument.name}) is optional"


def required_arguments(function):
    parameters = inspect.signature(function).parameters.values()
    starred = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return [p.name for p in parameters if p.default is p.empty and p.kind not in starred]


def functions():
    """Each public function and method, by the name that a user calls it by."""
    for name in gpss.__all__:
        thing = getattr(gpss, name)
        if not inspect.isclass(thing):
            yield name, thing
            continue
        if name in ("Limits", "Diagnostic"):
            yield name, thing
        for member, value in inspect.getmembers(thing):
            if inspect.isfunction(value) and not member.startswith("_"):
                yield f"{name}.{member}", value


def python_face():
    for name in gpss.__all__:
        yield f"python {name}"
        thing = getattr(gpss, name)
        if inspect.isclass(thing):
            members = set(dir(thing)) - set(dir(tuple)) - set(dir(Exception))
            if dataclasses.is_dataclass(thing):
                members |= {field.name for field in dataclasses.fields(thing)}
            yield from (f"python {name}.{member}" for member in members if member[0] != "_")
    for name, function in functions():
        yield from arguments(name, function)


def command_face(command=root, path="gpss"):
    yield f"command {path}"
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            for flag in [*parameter.opts, *parameter.secondary_opts]:
                yield f"command {path} {flag}" + ("" if parameter.is_flag else " VALUE")
                for choice in getattr(parameter.type, "choices", ()):
                    yield f"command {path} {flag} {choice}"
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from command_face(command.get_command(context, name), f"{path} {name}")


def keys(document, path):
    if isinstance(document, list):
        for item in document:
            yield from keys(item, f"{path}[]")
    elif isinstance(document, dict):
        for key, value in document.items():
            yield f"{path}.{key}"
            if key in NAMED_BY_THE_MODEL and isinstance(value, dict):
                value = list(value.values())
            yield from keys(value, f"{path}.{key}")


def output_face():
    """The keys of the JSON, and the first row of the CSV."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "world.gps").write_text(WORLD_MODEL)
        Path(folder, "h.gps").write_text(H_MODEL)
        for line in JSON_COMMANDS:
            subcommand, model, *flags = line.split()
            words = [subcommand, str(Path(folder, model)), *flags, "--format"]
            document = json.loads(CliRunner().invoke(root, [*words, "json"]).stdout)
            yield f"json {subcommand} version {document['version']}"
            yield from keys(document, f"json {subcommand} ")
            table = CliRunner().invoke(root, [*words, "csv"]).stdout.lstrip("\ufeff")
            for place, column in enumerate(table.splitlines()[0].split(",")):
                yield f"csv {line}: {column} at {place}"


def face():
    return {*python_face(), *command_face(), *output_face()}


def released():
    return set(RELEASED.read_text("utf-8").splitlines())


if __name__ == "__main__":
    RELEASED.touch()
    RELEASED.write_text("".join(f"{line}\n" for line in sorted(released() | face())), "utf-8")
