from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import ProjectOption
from claimlife.project import Project


def erase(
    file: Annotated[
        str | None,
        typer.Argument(help="A wrongly sent file: its path, its name or the start of its sha256."),
    ] = None,
    claim: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NUMBER", help="A claimant's claim, by number or claim_id. Repeatable."
        ),
    ] = None,
    project: ProjectOption = Path(),
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    no_refresh: Annotated[
        bool, typer.Option("--no-refresh", help="Leave the totals until the next refresh.")
    ] = False,
) -> None:
    """Remove a file, or a claimant, from every place in the project, for good."""
    from claimlife.outputs.aligned_text import print_table
    from claimlife.outputs.note_list import print_notes
    from claimlife.pipeline.erasure.erasing import erasing

    if bool(file) == bool(claim):
        raise typer.BadParameter("name either a FILE or a --claim.")
    folder = Project.at(project)
    with erasing(folder, file or "", claim or ()) as erasure:
        print(f"This erases {erasure.title}:\n")
        print_table(["from", "what goes"], erasure.listing)
        print("", *erasure.cautions, sep="\n")
        if not yes and not typer.confirm("Erase it? This cannot be undone."):
            print("Nothing was changed.")
            raise typer.Exit(1)
        record = erasure.carry_out()
    print(f"Erased. The record is {project / record.relative_to(folder.root)}.")
    if not erasure.leaves_files:
        print("No claim file is left, so the warehouse's tables are empty.")
    elif no_refresh:
        print("The warehouse's totals still count what was erased, until the next refresh.")
    else:
        notes = erasure.rebuild().notes
        print("The warehouse is rebuilt without it.")
        print_notes([n for n in notes if (n["analysis"], n["kind"]) == ("unpaid", "finding")][:1])
    print(
        "Backups, and exports or reports outside the project, are yours to deal with. If the "
        "warehouse is published, publish it again."
    )
