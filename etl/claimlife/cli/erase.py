from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from claimlife.cli.common import ProjectOption, print_notes
from claimlife.project import Project

if TYPE_CHECKING:
    from claimlife.pipeline.erasure.erasing import Erasure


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
    from claimlife.outputs.copies import is_report
    from claimlife.pipeline.erasure.erasing import erasing_claims, erasing_file
    from claimlife.settings import load_settings
    from claimlife.warehouse.lock import exclusive

    if bool(file) == bool(claim):
        raise typer.BadParameter("name either a FILE or a --claim.")
    folder = Project.at(project)
    settings, had_report = load_settings(folder), is_report(folder.root / "report.html")
    working = (
        erasing_claims(folder, settings, claim)
        if claim
        else erasing_file(folder, settings, file or "")
    )
    with exclusive(folder), working as erasure:
        _describe(erasure)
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
        _rebuild(folder, with_report=had_report)
    print(
        "Backups, and exports or reports outside the project, are yours to deal with. If the "
        "warehouse is published, publish it again."
    )


def _describe(erasure: "Erasure") -> None:
    from claimlife.outputs.aligned_text import print_table

    print(f"This erases {erasure.title}:\n")
    print_table(["from", "what goes"], erasure.listing)
    print()
    for caution in erasure.cautions:
        print(caution)


def _rebuild(project: Project, *, with_report: bool) -> None:
    from claimlife.cli.report import write_project_report
    from claimlife.pipeline.refresh import refresh
    from claimlife.warehouse.served import ask_served

    served = ask_served(project, "select as_of from audit.build")
    run = refresh(project, as_of=served[0][0] if served else None)
    print("The warehouse is rebuilt without it.")
    findings = [n for n in run.notes if (n["analysis"], n["kind"]) == ("unpaid", "finding")]
    print_notes(findings[:1])
    if with_report:
        write_project_report(project, project.root / "report.html")
