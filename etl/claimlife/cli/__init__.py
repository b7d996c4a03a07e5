"""The `claimlife` command. Each command imports its work when run, so that `--help` is quick."""

import atexit
import gc
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from claimlife import __version__
from claimlife.cli import (
    book,
    dashboard,
    dbt,
    demo,
    erase,
    explain,
    export,
    fit,
    init,
    inspect,
    publish,
    refresh,
    report,
    sql,
    status,
    table,
    triangle,
    verify,
    withdraw,
)
from claimlife.cli.command_list import WholeLines
from claimlife.cli.error_messages import describe
from claimlife.cli.guards import check_python, guard_commands, prepare_streams
from claimlife.progress import show_progress

app = typer.Typer(
    help="Turn workers' compensation claim files into a SQL warehouse, studies and reserves.",
    cls=WholeLines,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(demo.demo)
app.command()(init.init)
app.command()(inspect.inspect)
app.command()(refresh.refresh)
app.command()(book.book)
app.command()(sql.sql)
app.command()(status.status)
app.command()(withdraw.withdraw)
app.command()(erase.erase)
app.command()(verify.verify)
app.add_typer(table.app, name="table", cls=WholeLines)
app.command()(fit.fit)
app.command()(triangle.triangle)
app.command()(explain.explain)
app.command()(report.report)
app.command()(export.export)
app.command()(publish.publish)
app.command()(dashboard.dashboard)
app.command(context_settings=dbt.PASS_THROUGH)(dbt.dbt)
guard_commands(app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"claimlife {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    show_progress()


def _run(arguments: list[str]) -> None:
    """Setting up every command's options would be a third of a refresh with nothing new."""
    match arguments:
        case ["refresh"]:
            folder = "."
        case ["refresh", "-p" | "--project", folder] if os.name == "posix":
            pass  # On Windows the parser also expands ~ and variables.
        case _:
            app(prog_name="claimlife")
            return
    show_progress()
    try:
        refresh.refresh(Path(folder))
    except KeyboardInterrupt:
        sys.exit(130)


def main() -> None:
    prepare_streams()
    atexit.register(gc.freeze)  # Or Python walks every object of every library as it ends.
    try:
        check_python()
        _run(sys.argv[1:])
    except Exception as error:
        print(f"error: {describe(error)}", file=sys.stderr)
        sys.exit(1)
