"""What the triangle methods read: the mart, the exposure and the actuary's selections."""

from datetime import date
from pathlib import Path

import pandas as pd

from claimlife.actuarial.development.selections import Selections
from claimlife.actuarial.development.triangle import Triangle
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Keep, Note, Results, Rows
from claimlife.errors import ClaimlifeError, NotEstimable
from claimlife.ingest import read_table
from claimlife.ingest.triangle_files import read_selections

# A source is compared whole, so each of its carriers must have a triangle with payments.
# One that has ended is left out, or a selection would hold its claims again.
CELLS = """
    with whole_sources as (
        select source
        from (select distinct source, carrier from marts.dim_claims where not is_non_claim)
        left join (
            select distinct source, carrier, true as is_developed
            from marts.fct_development where is_latest and paid is not null
        ) using (source, carrier)
        anti join (from intermediate.int_books where has_ended) using (source, carrier)
        group by source having bool_and(is_developed is true)
    )
    select
        source, carrier, injury_year as origin, development_months as months, evaluation_date,
        limited_paid as paid, limited_incurred as incurred, reported_claims, open_claims
    from marts.fct_development semi join whole_sources using (source)
    where paid is not null
"""


def read_triangle(inputs: Inputs, until: date | None = None) -> Triangle:
    cells = inputs.read(CELLS)
    if until:
        cells = cells[cells["evaluation_date"] <= pd.Timestamp(until)]
    if cells.empty:
        raise NotEstimable(
            "No triangle methods: they need a source that gives paid amounts and lists its closed "
            "claims."
        )
    return Triangle.of(cells, keys=("source", "carrier", "origin"))


def read_exposure(inputs: Inputs) -> "pd.Series[float] | None":
    name = inputs.settings.development.exposure
    if name is None:
        return None
    table = read_table(
        inputs.file(name),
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


def selections_in_force(inputs: Inputs, day: date | None = None) -> Selections:
    """The lines for the valuation at `day`, or else the latest, and those that name none."""
    name = inputs.settings.development.selections
    if name is None:
        return Selections()
    table = read_selections(inputs.file(name), is_dated=True)
    dates = table.get("valuation_date", pd.Series(pd.NaT, table.index))
    when = pd.Timestamp(day or _latest_evaluation(inputs))
    return Selections.of(table[dates.isna() | (dates == when)], name)


def record_selections(inputs: Inputs, selections: Selections) -> Results:
    """Record the actuary's selections. They are listed, and their file is kept."""
    name = inputs.settings.development.selections
    if name is None:
        return
    lines = selections.lines.rename(columns={"origin": "injury_year"})
    years = pd.to_numeric(lines["injury_year"], errors="coerce")
    yield Rows("results.development_selections", lines.assign(injury_year=years))
    if inputs.as_of is not None:
        return
    day = _latest_evaluation(inputs)
    if len(lines):
        yield from _keep(inputs, day, inputs.file(name))
    elif len(read_selections(inputs.file(name), is_dated=True)):
        yield Note.warning(
            f"No line of {name} is for the valuation at {day:%Y-%m-%d}, so nothing is selected. "
            "Add lines with that valuation_date."
        )


def _latest_evaluation(inputs: Inputs) -> date:
    latest = inputs.read("select max(evaluation_date) as day from marts.dim_evaluations")
    return pd.Timestamp(latest["day"][0]).date()


def _keep(inputs: Inputs, day: date, file: Path) -> Results:
    """Copy the file to history/selections/DATE.REVISION, unless the last revision is the same."""
    folder, content = inputs.history("selections"), file.read_bytes()
    last = max(folder.glob(f"{day}.[0-9][0-9][0-9]*"), default=None)
    if last is None or last.read_bytes() != content:
        revision = int(last.name.split(".")[1][:3]) + 1 if last else 1
        yield Keep(folder / f"{day}.{revision:03}{file.suffix}", content)
