import re
from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import print_notes
from claimlife.progress import step


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path(
        "demo"
    ),
) -> None:
    """Make a sample project from made-up claims, refresh it and show its findings."""
    from claimlife.refresh import refresh
    from claimlife.simulation.demo import write_demo

    with step("Making up claims"):
        project = write_demo(folder)
    run = refresh(project)
    print(f"\nThe demo is in {folder}. Its claims are made up.\n")
    print_notes(run.notes)
    there = f"-p {_quoted(folder)}"
    print(
        "\nTry next:\n"
        f'  claimlife sql {there} "from marts.mortality_by_age"\n'
        f'  claimlife sql {there} "select basis, method, sum(reserve) from results.claim_reserves'
        ' group by all"\n'
        f"  claimlife refresh {there}    after changing {folder / project.settings_file.name}\n"
        "  claimlife init DIR    to start on your own files"
    )


def _quoted(folder: Path) -> str:
    """Double quotes suit every shell, Windows' included."""
    return str(folder) if re.fullmatch(r"[\w./\\:-]+", str(folder)) else f'"{folder}"'
