import re
from pathlib import Path
from typing import Annotated

import typer


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="By default, ./demo.")] = Path(
        "demo"
    ),
) -> None:
    """Make a sample project from made-up claims, refresh it and show its findings."""
    from claimlife.outputs.project_outputs import REPORT, write_project_report
    from claimlife.outputs.refresh_summary import print_estimate
    from claimlife.pipeline.new_projects import write_booked_demo
    from claimlife.pipeline.refresh import refresh

    project = write_booked_demo(folder)
    notes = refresh(project).notes
    report = write_project_report(project, folder / REPORT)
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


def _quoted(folder: Path) -> str:
    """Double quotes suit every shell, Windows' included."""
    return str(folder) if re.fullmatch(r"[\w./\\:-]+", str(folder)) else f'"{folder}"'
