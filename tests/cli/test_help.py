import pytest
import typer

from claimlife.cli import app
from support.command import succeed


@pytest.mark.parametrize("columns", ["60", "200"])
@pytest.mark.parametrize("path", [(), ("table",)])
def test_help_gives_each_commands_whole_summary(tmp_path, monkeypatch, path, columns):
    monkeypatch.setenv("COLUMNS", columns)
    group = typer.main.get_command(app)
    for name in path:
        group = group.commands[name]
    listing = succeed(tmp_path, *path, "--help").partition("Commands:")[2]
    assert "..." not in listing
    for name, command in group.commands.items():
        summary = command.help.split("\n\n")[0]
        assert "".join(f"{name} {summary}".split()) in "".join(listing.split())
