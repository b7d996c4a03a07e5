"""Reading the cohort from marts.fct_claim_durations."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.duck import identifier
from claimlife.errors import NotEstimable
from claimlife.settings import Settings

NUMBERS = ("age_at_injury", "years_employed", "injury_year", "severity")
FACTORS = (
    *("sex", "disability", "entity_group", "body_part_group", "body_part_code", "cause_group"),
    *("nature", "injury_kind", "state", "carrier", "source"),
)
BLANK = "(blank)"


class Coverage(NamedTuple):
    share_known: float
    varies: bool


def factors(settings: Settings) -> tuple[str, ...]:
    return FACTORS + settings.attribute_columns


def require_terminations(inputs: Inputs) -> None:
    """Say why there is no study, if there is none."""
    in_cohort, observed, ended = inputs.read(
        """
        select
            count(*), count(*) filter (is_observed), count(*) filter (is_observed and is_terminated)
        from marts.fct_claim_durations
        """
    ).iloc[0]
    if not in_cohort:
        is_narrow = inputs.settings.termination.cohort != "all"
        raise NotEstimable(
            'No claim is marked as a permanent disability. Set [termination] cohort = "all" to '
            "study how long every claim stays open."
            if is_narrow
            else "Every record is a duplicate or for information only, so none is studied."
        )
    if not observed:
        raise NotEstimable(
            "No claim has been followed over time. A source that lists no closed claims needs a "
            "second evaluation, or an entry_date."
        )
    if not ended:
        raise NotEstimable(f"None of the {observed:,} claims observed has ended yet.")


def coverage(inputs: Inputs, columns: Iterable[str]) -> dict[str, Coverage]:
    """How well the observed claims fill each column."""
    values = {column: _value(column) for column in columns}
    measures = (
        f"count({value}) / count(*), coalesce(min({value}) != max({value}), false)"
        for value in values.values()
    )
    row = inputs.read(
        f"select {', '.join(measures)} from marts.fct_claim_durations where is_observed"
    ).iloc[0]
    return {
        column: Coverage(float(share), bool(varies))
        for column, share, varies in zip(values, row.iloc[::2], row.iloc[1::2], strict=True)
    }


def read_claims(inputs: Inputs, columns: Iterable[str], rest: str = "") -> pd.DataFrame:
    """The spells, and `columns` with text as categories and unknown sex as missing."""
    wanted = dict.fromkeys(["entry_days", "exit_days", "is_terminated", *columns])
    selected = ", ".join(f"{_value(column)} as {identifier(column)}" for column in wanted)
    claims = inputs.read(f"select {selected} from marts.fct_claim_durations {rest}")
    for column in wanted.keys() & {*factors(inputs.settings), "exit_cause"}:
        claims[column] = claims[column].astype("str").astype("category")
    return claims


def with_blanks(factor: "pd.Series[str]") -> pd.Categorical:
    """The factor, with its missing values as a level of their own."""
    values = pd.Categorical(factor)
    if BLANK not in values.categories:
        values = values.add_categories([BLANK])
    return pd.Categorical(pd.Series(values).fillna(BLANK))


def some_of(names: Iterable[str], limit: int = 5) -> str:
    """The first few of `names`, for a message."""
    listed = list(names)
    more = f"; and {len(listed) - limit:,} more" if len(listed) > limit else ""
    return "; ".join(listed[:limit]) + more


def _value(column: str) -> str:
    return "nullif(sex, 'U')" if column == "sex" else identifier(column)
