"""The list of commands in `--help`."""

import inspect
from typing import Any

from typer.core import TyperGroup


class WholeLines(TyperGroup):
    """Wraps each command's first paragraph, which Typer would cut short."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for command in self.commands.values():
            command.short_help = " ".join(
                inspect.cleandoc(command.help or "").split("\n\n")[0].split()
            )
        super().format_commands(ctx, formatter)
