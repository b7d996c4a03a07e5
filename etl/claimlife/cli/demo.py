import re
from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.report import write_project_report
from claimlife.cli.summary import print_estimate
from claimlife.progress import step


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="By default, ./demo.")] = Path(
        "demo"
    ),
) -> None:
    """Make a sample project from made-up claims, refresh it and show its findings."""
    from claimlife.pipeline.refresh import refresh
    from claimlife.simulation.demo import write_demo

    with step("Making up claims"):
        project = write_demo(folder)
    notes = refresh(project).notes
    report = write_project_report(project, folder / "report.html")
    print(f"\nThe demo is in {folder}. Its claims are made up.\n")
    print_estimate(project, notes, ("mortality", "termination"))
    print(f"\nOpen {report} for charts, warnings and the backtest. Then try:")
    there = f"-p {_quoted(folder)}"
    suggestions = {
        f"sql {there} unpaid": "or any SQL of your own",
        f"explain {there} WC00007000": "one claim, from its files to its reserve",
        f"refresh {there}": f"after changing {project.settings_file.name}",
        "init DIR": "a project for your own files",
    }
    width = max(map(len, suggestions))
    for command, purpose in suggestions.items():
        print(f"  claimlife {command:{width}}  # {purpose}")


def _quoted(folder: Path) -> str:
    """Double quotes suit every shell, Windows' included."""
    return str(folder) if re.fullmatch(r"[\w./\\:-]+", str(folder)) else f'"{folder}"'
