"""`gpss examples`: list the example models, or copy some."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import click

from gpss.source import AccessError, closest, write_atomically
from gpss.source.example_models import data_files_of, example_paths, subject_of


@click.command(short_help="List the example models, or copy some.")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option("--all", "everything", is_flag=True, help="Copy every example.")
@click.option(
    "--to",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Where to put the copies [the current folder].",
)
@click.option("--force", is_flag=True, help="Replace files that exist already.")
def command(names: tuple[str, ...], everything: bool, folder: Path | None, force: bool) -> None:
    """List the example models, or copy those named, with the data files that they need."""
    models = {path.stem: path for path in example_paths()}
    chosen = [_named(name, models) for name in names]
    if chosen or everything:
        _copy(_with_data(models.values() if everything else chosen), folder or Path(), force)
    elif folder or force:
        raise click.UsageError("name the examples to copy, or give --all")
    else:
        width = max(map(len, models))
        for name, path in models.items():
            click.echo(f"{name:{width}}  {subject_of(path)}")
        click.echo("\nTo copy one to this folder: gpss examples barber", err=True)


def _named(name: str, models: dict[str, Path]) -> Path:
    """The example that the user means by a name, which may have its suffix and be in any case."""
    stem = name.lower().removesuffix(".gps")
    if stem not in models:
        likely = closest(stem, models)
        advice = f"did you mean {likely}?" if likely else "`gpss examples` lists them"
        raise click.UsageError(f"there is no example named {name!r}; {advice}")
    return models[stem]


def _with_data(models: Iterable[Path]) -> list[Path]:
    """The models and their data files, each once."""
    files = []
    for model in models:
        files += [model, *data_files_of(model)]
    return list(dict.fromkeys(files))


def _copy(files: list[Path], folder: Path, force: bool) -> None:
    """Copy all the files, or none if one would replace a different file without `force`."""
    try:
        changed = [file for file in files if not _is_copy(folder / file.name, file)]
        copies = [folder / file.name for file in changed]
        in_the_way = [str(copy) for copy in copies if copy.exists() or copy.is_symlink()]
        if in_the_way and not force:
            raise AccessError(
                f"nothing was copied, since it would replace {', '.join(in_the_way)}",
                "choose another folder with `--to`, or allow that with `--force`",
            )
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AccessError(f"cannot copy to `{folder}`: {error.strerror}") from error
    for file in files:
        if file in changed:
            write_atomically(folder / file.name, file.read_bytes())
        click.echo(folder / file.name)


def _is_copy(path: Path, original: Path) -> bool:
    return (
        path.is_file()
        and path.stat().st_size == original.stat().st_size
        and path.read_bytes() == original.read_bytes()
    )
