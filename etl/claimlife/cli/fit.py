"""`claimlife fit`: graduate a plain table of deaths by age, with no project."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from claimlife.cli.common import Format
from claimlife.errors import ClaimlifeError


class FitMethod(StrEnum):
    weighted_least_squares = "weighted_least_squares"
    unweighted_least_squares = "unweighted_least_squares"
    maximum_likelihood = "maximum_likelihood"


def fit(
    file: Annotated[
        Path,
        typer.Argument(help="Columns age, deaths, and lives or years (time lived); sex if known."),
    ],
    law: Annotated[
        str, typer.Option(help="The curve to fit. The summary names and compares them all.")
    ] = "makeham",
    method: Annotated[
        FitMethod | None,
        typer.Option(help="By default weighted least squares, where the law has it."),
    ] = None,
    table: Annotated[
        str, typer.Option(help="The standard table, by name or file, to compare with.")
    ] = "us_1979_81",
    min_lives: Annotated[float, typer.Option(min=0, help="Fit only ages with so many lives.")] = 30,
    min_deaths: Annotated[int, typer.Option(min=1, help="Refuse to fit fewer deaths.")] = 50,
    centre_ages: Annotated[
        bool, typer.Option("--centre-ages", help="Lives at age x start their year at x + 1/2.")
    ] = False,
    single_ages: Annotated[
        bool, typer.Option("--single-ages", help="Ages that are years apart are not groups.")
    ] = False,
    blend_years: Annotated[
        int | None,
        typer.Option(min=0, max=50, help="Beyond the ages fitted, pass to the standard table."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet, in a workbook.")] = None,
    out: Annotated[
        Path | None, typer.Option(help="Write the fit as a life table in CSV: sex, age, q.")
    ] = None,
    format: Annotated[
        Format, typer.Option(help="A summary, the rates by age as CSV, or everything as JSON.")
    ] = Format.table,
) -> None:
    """Graduate a table of age, lives and deaths. Needs no project."""
    from claimlife.actuarial.mortality.study import choose_method
    from claimlife.outputs.fit_output import as_csv, as_json, as_text
    from claimlife.tables.file_study import study_file

    try:
        chosen = choose_method(law, method.value if method else None)
    except ClaimlifeError as error:
        raise typer.BadParameter(str(error)) from None
    study = study_file(
        file,
        law,
        chosen,
        table=table,
        sheet=sheet,
        min_lives=min_lives,
        min_deaths=min_deaths,
        centre_ages=centre_ages,
        single_ages=single_ages,
    )
    if out:
        study.write_table(out, blend_years)
    if format is Format.table:
        typer.echo(as_text(study))
    else:
        typer.echo(as_json(study) if format is Format.json else as_csv(study), nl=False)
