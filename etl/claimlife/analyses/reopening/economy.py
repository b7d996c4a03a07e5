"""Whether reopenings move with an economic series, such as the rate of unemployment."""

import pandas as pd

from claimlife.actuarial.unpaid.reopened_claims import correlations
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.errors import ClaimlifeError, NotEstimable
from claimlife.ingest import read_table


def correlate_with_economy(inputs: Inputs) -> Results:
    name = inputs.settings.reopening.economic_series
    if name is None:
        return
    series = _read_series(inputs, name)
    rates = inputs.read(
        """
        select reopening_year, sum(reopenings) / sum(closed_claims) as rate
        from marts.fct_reopening_triangle
        where is_whole_year and years_after_closing = 1
        group by reopening_year
        """
    ).set_index("reopening_year")["rate"]
    table = correlations(rates, series)
    if table.empty:
        raise NotEstimable(
            f"No correlation of reopenings with {name}: it needs five whole years "
            "that both have, over which both vary."
        )
    yield Rows("results.reopening_correlation", table)
    longest = table.iloc[0]
    yield Note.finding(
        f"Over {longest['years']:.0f} years, the first-year reopening rate has a correlation of "
        f"{longest['correlation']:+.2f} with {name} (p = {longest['p_value']:.2g})."
    )


def _read_series(inputs: Inputs, name: str) -> "pd.Series[float]":
    columns = ("year", "value")
    table = read_table(
        inputs.file(name), {"year": "number", "value": "number"}, required=columns
    ).dropna(subset="value")
    is_wrong = (table["year"] % 1 != 0) | table["year"].duplicated()
    if is_wrong.any():
        raise ClaimlifeError(
            f"{name}, line {table['line'][is_wrong].iloc[0]}: the year is blank, repeated or not "
            "a whole number.\nGive one row for each year."
        )
    return table.set_index(table["year"].astype(int))["value"]
