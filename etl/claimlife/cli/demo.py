import re
from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.report import write_project_report
from claimlife.cli.summary import print_estimate
from claimlife.progress import log, step
from claimlife.project import Project


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="By default, ./demo.")] = Path(
        "demo"
    ),
) -> None:
    """Make a sample project from made-up claims, refresh it and show its findings."""
    from claimlife.pipeline.refresh import refresh

    project = write_booked_demo(folder)
    notes = refresh(project).notes
    report = write_project_report(project, folder / "report.html")
    print(f"\nThe demo is in {folder}: a pool of public employers. Its claims are made up.")
    print_estimate(project, notes, studies=())
    print(f"\nOpen {report} for the estimate in full, and each paper's study. Then try:")
    there = f"-p {_quoted(folder)}"
    suggestions = {
        f"export {there} --out estimate.xlsx": "a workbook that re-performs it",
        f"sql {there} unpaid": "or any SQL of your own",
        f"explain {there} WC00007000": "one claim, from files to reserve",
        f"refresh {there}": f"after changing {project.settings_file.name}",
        "init DIR": "a project for your own files",
    }
    width = max(map(len, suggestions))
    for command, purpose in suggestions.items():
        print(f"  claimlife {command:{width}}  # {purpose}")


def write_booked_demo(folder: Path) -> Project:
    """With last year's figure booked, and this year's files in the inbox."""
    from claimlife.pipeline.booking import write_booking
    from claimlife.pipeline.refresh import refresh
    from claimlife.simulation.demo import BOOKED_YEAR, write_demo

    def book(project: Project) -> None:
        refresh(project)
        with step(f"Booking {BOOKED_YEAR}, before the next year's files arrive"):
            # An interrupted demo may have booked it already.
            write_booking(project, f"Made-up accounts for {BOOKED_YEAR}", replace=True)

    log.info("Making up claims")
    return write_demo(folder, book)


def _quoted(folder: Path) -> str:
    """Double quotes suit every shell, Windows' included."""
    return str(folder) if re.fullmatch(r"[\w./\\:-]+", str(folder)) else f'"{folder}"'
