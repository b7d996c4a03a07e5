"""`claimlife table`: look at, build, compare, export and use life tables."""

import re
from pathlib import Path
from typing import Annotated, Literal

import typer

from claimlife.cli.common import ProjectOption

app = typer.Typer(
    help="List, show, build, compare and export life tables; value accidental death benefits.",
    no_args_is_help=True,
)


def _ages(text: str) -> range:
    match = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3})(?:/([1-9]\d?))?)?", text)
    if not match:
        raise typer.BadParameter("write 65, 20-64, or 20-90/10 for every tenth age.")
    return range(int(match[1]), int(match[2] or match[1]) + 1, int(match[3] or 1))


Name = Annotated[
    str, typer.Argument(help='A standard table, a [[table]], a file, a recipe, or "fitted".')
]
Format = Annotated[Literal["table", "csv"], typer.Option()]
Sex = Annotated[Literal["M", "F", "U"] | None, typer.Option(help="Only this sex.")]
Year = Annotated[
    int | None, typer.Option(min=1800, max=2300, help="The calendar year, on a generational table.")
]
Ages = Annotated[
    range | None,
    typer.Option(parser=_ages, metavar="FROM-TO[/STEP]", help="Only these ages, as in 20-90/10."),
]


@app.command("list")
def list_tables(project: ProjectOption = Path(), format: Format = "table") -> None:
    """List the standard tables and the project's own."""
    from claimlife.analyses.tables.served_life_tables import listing
    from claimlife.outputs.frames import print_frame

    print_frame(listing(project), format)


@app.command()
def show(
    name: Name,
    sex: Sex = None,
    ages: Ages = None,
    year: Year = None,
    project: ProjectOption = Path(),
    format: Format = "table",
) -> None:
    """Show a table's rates, per 1, and life expectancies, with its source and closing rule."""
    from claimlife.analyses.tables.served_life_tables import find_tables
    from claimlife.outputs.life_table_output import print_life_table

    (table,) = find_tables(project, name)
    print_life_table(table, format, sex=sex, ages=ages, year=year)


@app.command()
def build(
    recipe: Annotated[str, typer.Argument(help="A recipe file, or adb_1959 or adb_1996.")],
    out: Annotated[Path, typer.Option(help="The table: FILE.csv, or FILE.xml for XTbML.")],
    project: ProjectOption = Path(),
) -> None:
    """Build a table from a recipe. Every step's values go beside it, in FILE.steps.csv."""
    from claimlife.analyses.tables.served_life_tables import build_recipe
    from claimlife.tables.exporting import export_built

    built = build_recipe(project, recipe)
    steps, table = export_built(built, out), built.table
    sexes = " and ".join(table.stated_sexes)
    print(f"Wrote {out}: rates per 1 at ages {table.first_age} to {table.last_age}, sex {sexes}.")
    print(f"Wrote {steps}: every step, with rates per {built.file.recipe.per:,}.")


@app.command()
def compare(
    first: Name,
    second: Name,
    male_share: Annotated[
        float | None, typer.Option(min=0, max=1, help="Mix the sexes: 0.9 for 90% male.")
    ] = None,
    years: Annotated[
        tuple[int, int] | None,
        typer.Option(metavar="FIRST SECOND", help="Each table's year, to show the change a year."),
    ] = None,
    sex: Sex = None,
    ages: Ages = None,
    project: ProjectOption = Path(),
    format: Format = "table",
) -> None:
    """Give the second table's rates as a ratio of the first's, by age."""
    from claimlife.analyses.tables.served_life_tables import find_tables
    from claimlife.outputs.life_table_output import print_comparison
    from claimlife.tables import comparing

    if sex and male_share is not None:
        raise typer.BadParameter("give --sex or --male-share, not both.")
    tables = find_tables(project, first, second)
    both = comparing.compare(*tables, male_share=male_share, years=years)
    print_comparison(both, format, sex=sex, ages=ages)


@app.command()
def export(
    name: Name,
    out: Annotated[
        Path, typer.Option(help="FILE.csv, FILE.xml for XTbML, or FILE.toml for a shipped recipe.")
    ],
    sex: Sex = None,
    year: Year = None,
    project: ProjectOption = Path(),
) -> None:
    """Write a table's rates, per 1, to a file, or copy a shipped recipe to start your own."""
    from claimlife.analyses.tables.served_life_tables import export_named

    written = export_named(project, name, out, sex=sex, year=year)
    print(f"Wrote {' and '.join(map(str, written))}.")


@app.command()
def value(
    lives: Annotated[
        Path,
        typer.Argument(
            help="CSV or Excel: sex, issue_age, age and benefit; "
            "perhaps life_id, expiry_age and risk_factor."
        ),
    ],
    table: Annotated[str, typer.Option(help="The rates of accidental death.")] = "adb_1996",
    survival: Annotated[str, typer.Option(help="The rates of death from any cause.")] = "us_2024",
    interest: Annotated[float, typer.Option(min=-0.05, max=0.25, help="Effective yearly.")] = 0.035,
    risk_factor: Annotated[
        float, typer.Option(min=0.01, help="Scales the accident rates, for lives that state none.")
    ] = 1.0,
    expiry_age: Annotated[
        int | None,
        typer.Option(
            min=1, help="When cover ends, for lives that state none; else the table's end."
        ),
    ] = None,
    paid: Annotated[
        Literal["year_end", "mid_year"], typer.Option(help="When in the year of death.")
    ] = "year_end",
    year: Year = None,
    project: ProjectOption = Path(),
    format: Format = "table",
) -> None:
    """Value an accidental death benefit: each life's net single and level premiums, and reserve."""
    from claimlife.analyses.tables.served_life_tables import find_tables
    from claimlife.outputs.life_table_output import print_premiums
    from claimlife.tables.accident_premiums import AccidentBasis, value_lives

    accidents, all_causes = find_tables(project, table, survival)
    paid_at = 1.0 if paid == "year_end" else 0.5
    basis = AccidentBasis(accidents, all_causes, interest, risk_factor, expiry_age, paid_at, year)
    print_premiums(value_lives(lives, basis), basis, format)
