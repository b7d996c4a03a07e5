"""What every command gets: streams that take any text, and checks of the paths that it is given."""

import io
import sys
from pathlib import Path
from typing import Any

import typer
from typer.core import TyperCommand

from claimlife.errors import ClaimlifeError, refuse_undecodable

OUTPUT_OPTIONS = ("out", "chart")
INPUT_OPTIONS = ("file", "lives", "incurred", "selections")
_WRITE_LIFE_TABLES = {"fit", "table"}
UNSUPPORTED_PYTHON = (3, 14)


class GuardedCommand(TyperCommand):
    def invoke(self, ctx: Any) -> Any:
        for value in ctx.params.values():
            if isinstance(value, str | Path):
                refuse_undecodable(value)
        for option in OUTPUT_OPTIONS:
            if ctx.params.get(option) is not None:
                from claimlife.outputs.destination import check_destination

                _refuse_own_input(ctx.params, option)
                check_destination(
                    Path(ctx.params[option]),
                    Path(ctx.params.get("project") or "."),
                    is_life_table=ctx.find_root().invoked_subcommand in _WRITE_LIFE_TABLES,
                )
        return super().invoke(ctx)


def _refuse_own_input(given: dict[str, Any], option: str) -> None:
    out = Path(given[option])
    for name in INPUT_OPTIONS:
        if given.get(name) and _is_same(out, Path(given[name])):
            raise typer.BadParameter(
                "it is this command's input, and would be lost.", param_hint=f"--{option}"
            )


def _is_same(out: Path, given: Path) -> bool:
    """Where names ignore case, two that resolve apart may still be one file."""
    return (
        out.samefile(given) if out.exists() and given.exists() else out.resolve() == given.resolve()
    )


def guard_commands(app: typer.Typer) -> None:
    for command in app.registered_commands:
        command.cls = GuardedCommand
    for group in app.registered_groups:
        if group.typer_instance:
            guard_commands(group.typer_instance)


def prepare_streams() -> None:
    """A file or a pipe gets UTF-8. A terminal keeps its encoding, and escapes what that lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def check_python() -> None:
    """Refuse a Python on which dbt does not run.

    Some installers overlook the upper limit that the package declares.
    """
    if sys.version_info >= UNSUPPORTED_PYTHON:
        raise ClaimlifeError(
            "claimlife needs Python 3.11, 3.12 or 3.13, because dbt does not run on "
            f"{sys.version_info[0]}.{sys.version_info[1]}.\nInstall it again with one of those, as "
            "in: uv tool install --python 3.13 ."
        )
