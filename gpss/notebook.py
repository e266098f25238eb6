"""The `%%gpss` cell of IPython and Jupyter, which `%load_ext gpss` provides."""

from __future__ import annotations

import shlex
from importlib import import_module
from typing import Any

import click

from gpss.api import run
from gpss.cli import options
from gpss.cli.terminal import print_diagnostics
from gpss.loading import Model, parse
from gpss.reports.logs import measure_lines
from gpss.session import Results
from gpss.source import GpssError, printable


@click.command("%%gpss", context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("name", required=False)
@options.setting_options
@options.measure_option("Give its final value or, with --every, a chart over time.")
@click.option("--every", type=options.POSITIVE, metavar="TIME", help="Sample at this interval.")
@options.until_option
@options.time_limit_option()
@click.option("--records", is_flag=True, help="Keep a record of each stay.")
@click.option("--summary", is_flag=True, help="Show tables and charts, and not the report.")
@click.option("--no-run", is_flag=True, help="Only check the model, and give NAME the model.")
@options.reading_options
def _cell_options(**flags: Any) -> dict[str, Any]:
    """Run the cell as a GPSS model, and print its report. The variable NAME gets the results."""
    if flags["name"] and not flags["name"].isidentifier():
        raise click.UsageError(f"{flags['name']!r} cannot be the name of a variable")
    return flags


def register(shell: Any) -> None:
    """Give an IPython shell the cell magic."""
    usage_error = import_module("IPython.core.error").UsageError

    def gpss(line: str, cell: str) -> None:
        """Run the cell as a GPSS model. `%%gpss --help` lists the options."""
        try:
            flags = _cell_options.main(_words(line), "%%gpss", standalone_mode=False)
        except click.ClickException as error:
            raise usage_error(error.format_message()) from None
        except ValueError as error:
            raise usage_error(str(error)) from None
        if not isinstance(flags, dict):
            return  # the help has been printed
        try:
            made = _carry_out(cell, flags)
        except GpssError as error:
            # IPython shows this kind of error with no traceback, and still stops "Run all".
            raise usage_error(f"the model has a fault\n{error}") from None
        if flags["name"]:
            shell.user_ns[flags["name"]] = made

    # Otherwise IPython would take the `$Line` of `QT$Line` for a variable of Python's.
    unexpanded = import_module("IPython.core.magic").no_var_expand(gpss)
    shell.register_magic_function(unexpanded, "cell", "gpss")


def _words(line: str) -> list[str]:
    """The arguments on the line. A backslash is GPSS's whole division, and escapes nothing."""
    reader = shlex.shlex(line, posix=True)
    reader.whitespace_split, reader.commenters, reader.escape = True, "", ""
    return list(reader)


def _carry_out(cell: str, flags: dict[str, Any]) -> Model | Results:
    """Check and run the cell, show the outcome, and give what its variable is to hold."""
    # The empty line stands for that of the magic, so that messages count lines as the cell does.
    model = parse(f"\n{cell}", name="cell", **options.loading_arguments(flags))
    if flags["no_run"] or not flags["summary"]:  # a summary shows the warnings itself
        print_diagnostics(model.warnings)
    if flags["no_run"]:
        return model
    results = run(
        model,
        set=flags["settings"],
        history=flags["summary"],
        **{
            name: flags[name]
            for name in ("seed", "measures", "every", "until", "time_limit", "records")
        },
    )
    if flags["summary"]:
        import_module("IPython.display").display(results)
    else:
        _print(results)
    if results.reason == "time limit":
        print_diagnostics([options.time_limit_error(flags["time_limit"], results.clock)])
    return results


def _print(results: Results) -> None:
    """Show what `gpss run` would print, and charts in place of the rows of samples."""
    journal = "".join(f"{entry}\n" for entry in results.journal)
    said = printable(results.output + journal)
    print(said + results.report + measure_lines(results.measures), end="")
    print_diagnostics(results.warnings)
    for chart in results.charts() if results.samples else ():
        import_module("IPython.display").display(chart)
