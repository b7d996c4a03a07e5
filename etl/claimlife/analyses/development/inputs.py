"""What the triangle methods read: the mart, the exposure and the actuary's selections."""

from datetime import date
from pathlib import Path

import pandas as pd

from claimlife.actuarial.development.selections import Selections
from claimlife.actuarial.development.triangle import Triangle
from claimlife.analyses.context import Context, Unsupported
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.ingest.triangles import read_selections

# A source is compared whole, so each of its carriers must have a triangle with payments.
CELLS = """
    with whole_sources as (
        select source
        from (select distinct source, carrier from marts.dim_claims where not is_non_claim)
        left join (
            select distinct source, carrier, true as is_developed
            from marts.fct_development where is_latest and paid is not null
        ) using (source, carrier)
        group by source having bool_and(is_developed is true)
    )
    select
        source, carrier, injury_year as origin, development_months as months, evaluation_date,
        limited_paid as paid, limited_incurred as incurred, reported_claims, open_claims
    from marts.fct_development semi join whole_sources using (source)
    where paid is not null
"""


def read_triangle(context: Context) -> Triangle:
    cells = context.read(CELLS)
    if cells.empty:
        raise Unsupported(
            "No triangle methods: they need a source that gives paid amounts and lists its closed "
            "claims."
        )
    return Triangle.of(cells, keys=("source", "carrier", "origin"))


def read_exposure(context: Context) -> "pd.Series[float] | None":
    name = context.settings.development.exposure
    if name is None:
        return None
    table = read_table(
        context.project.root / name,
        {"injury_year": "number", "payroll": "number", "premium": "number"},
        required=["injury_year"],
    )
    if len(given := table.columns.intersection(["payroll", "premium"])) != 1:
        raise ClaimlifeError(f"{name} needs a column named payroll or one named premium, not both.")
    table = table.dropna(subset=given[0])
    years = table["injury_year"]
    if (is_wrong := ~years.isin(range(1900, 2200)) | years.duplicated()).any():
        raise ClaimlifeError(
            f"{name}, line {table['line'][is_wrong].iloc[0]}: injury_year is blank, repeated or "
            "not a year.\nGive one row for each year, with four digits."
        )
    return table.set_index(years.astype(int))[given[0]]


def selections_in_force(context: Context) -> Selections:
    """The lines for this valuation, and those that name none. They are recorded and kept."""
    name = context.settings.development.selections
    if name is None:
        return Selections()
    day = context.read("select max(evaluation_date) as day from marts.dim_evaluations")["day"][0]
    table = read_selections(context.project.root / name, is_dated=True)
    dates = table.get("valuation_date", pd.Series(pd.NaT, table.index))
    selections = Selections.of(table[dates.isna() | (dates == day)], name)
    if len(table) and selections.lines.empty and context.as_of is None:
        context.warn(
            f"No line of {name} is for the valuation at {day:%Y-%m-%d}, so nothing is selected. "
            "Add lines with that valuation_date."
        )
    lines = selections.lines.rename(columns={"origin": "injury_year"})
    years = pd.to_numeric(lines["injury_year"], errors="coerce")
    context.write("results.development_selections", lines.assign(injury_year=years))
    if len(lines) and context.as_of is None:
        _keep(context, day.date(), context.project.root / name)
    return selections


def _keep(context: Context, day: date, file: Path) -> None:
    """Copy the file to history/selections/DATE.REVISION, unless the last revision is the same."""
    folder, content = context.project.history / "selections", file.read_bytes()
    last = max(folder.glob(f"{day}.[0-9][0-9][0-9]*"), default=None)
    if last is None or last.read_bytes() != content:
        revision = int(last.name.split(".")[1][:3]) + 1 if last else 1
        context.keep_file(folder / f"{day}.{revision:03}{file.suffix}", content)
