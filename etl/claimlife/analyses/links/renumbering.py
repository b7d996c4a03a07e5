"""Joins the numbers under which one claim has been reported. Nothing is joined on a guess."""

import numpy as np
import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.errors import ClaimlifeError
from claimlife.ingest import read_table
from claimlife.ingest.side_table import refuse_line
from claimlife.settings.sources import Source

# Two administrators may each have a claim 1001, so a shared number needs the same injury too.
DAYS_BETWEEN_INJURY_DATES = 31
BOOK = ["book_source", "book_carrier"]
CLAIMS = """
    select
        claim_id, source, carrier, book_source, book_carrier, handovers,
        arg_max(claim_number, evaluation_date) as claim_number,
        upper(any_value(claim_number)) as number,
        arg_max(injury_date, evaluation_date) as injury_date,
        min(evaluation_date) as first_date,
        max(evaluation_date) as last_date
    from (
        select claim_id, source, carrier, claim_number, injury_date, evaluation_date
        from {reports}
        union all
        select
            claim_id, source, carrier, claim_number, injury_date,
            coalesce(transaction_date, end_date)
        from raw.transactions join raw.ledgers using (source)
    ) join {books} using (source, carrier)
    where source in (select unnest(cast(:renumbered as varchar[])))
        or (book_source, book_carrier) in (
            select (book_source, book_carrier) from {books} where handovers > 0
        )
    group by claim_id, source, carrier, book_source, book_carrier, handovers
"""


def link_claims(
    inputs: Inputs, reports: str = "raw.claim_reports", books: str = "raw.book_links"
) -> pd.DataFrame:
    """The rows of raw.claim_links. A linked claim keeps the first id that it had."""
    sources = [source for source in inputs.settings.sources if source.renumbered]
    query = CLAIMS.format(reports=reports, books=books)
    claims = inputs.read(query, renumbered=[source.name for source in sources])
    claims = claims.astype(dict.fromkeys(["source", "carrier", "number", *BOOK], "str"))
    pairs = _same_numbers(claims)
    for source in sources:
        listed = _listed(inputs, source, claims, pairs)
        is_overruled = pairs["claim_id_new"].isin(listed["claim_id_new"]) | pairs[
            "claim_id_old"
        ].isin(listed["claim_id_old"])
        pairs = pd.concat([pairs[~is_overruled], listed[pairs.columns]])

    claims = claims.set_index("claim_id")
    old, new = (claims.index.get_indexer(pd.Index(pairs[end])) for end in pairs.columns)
    first = np.arange(len(claims))
    first[new] = old
    for _ in range(len(claims).bit_length()):
        first = first[first]
    replaced = pd.Series(claims["first_date"].to_numpy()[new], index=old)
    links = claims[["source", "carrier", "claim_number"]].reset_index(names="alias_id")
    links = links.assign(claim_id=claims.index[first], replaced_date=replaced)
    links = links.iloc[np.union1d(old, new)]
    return links.assign(replaced_date=_earliest_successor(links, old, new, len(claims)))


def _earliest_successor(
    links: pd.DataFrame, old: np.ndarray, new: np.ndarray, count: int
) -> "pd.Series[pd.Timestamp]":
    """A number gives way to any later one, even if that brought the claim's past with it."""
    following = np.arange(count)
    following[old] = new
    dates = links["replaced_date"].reindex(range(count)).to_numpy()
    for _ in range(count.bit_length()):
        dates, following = np.fmin(dates, dates[following]), following[following]
    return pd.Series(dates).iloc[links.index]


def read_renumberings(inputs: Inputs, source: Source) -> pd.DataFrame:
    """The lines of the source's file that change a number, with `old` and `new` in capitals."""
    file = str(source.renumbered)
    if not inputs.file(file).exists():
        raise ClaimlifeError(
            f'Source "{source.name}": renumbered names {file}, which is missing.\n'
            "Put it back or correct the name. Without it, each renumbered claim would count twice."
        )
    lines = read_table(
        inputs.file(file),
        dict.fromkeys(("old_number", "new_number", "carrier"), "text"),
        ["old_number", "new_number"],
    )
    is_blank = lines[["old_number", "new_number"]].isna().any(axis="columns")
    if is_blank.any():
        refuse_line(file, lines[is_blank], "a number is blank. Give both, or remove the line.")
    lines = lines.reindex(columns=["old_number", "new_number", "carrier", "line"])
    lines = lines.astype({"carrier": "str"}).rename(columns={"carrier": "given_carrier"})
    lines = lines.assign(old=lines["old_number"].str.upper(), new=lines["new_number"].str.upper())
    return lines.drop_duplicates(["old", "new", "given_carrier"])


def _same_numbers(claims: pd.DataFrame) -> pd.DataFrame:
    """Claims that kept their number when they moved, each paired with its nearest successor."""
    pairs = claims.merge(claims, on=[*BOOK, "number"], suffixes=("_old", "_new"))
    pairs = pairs[(pairs["handovers_old"] > pairs["handovers_new"]) & _is_same_injury(pairs)]
    pairs = pairs.sort_values("handovers_new", ascending=False).drop_duplicates("claim_id_old")
    return pairs.drop_duplicates("claim_id_new", keep=False)[["claim_id_old", "claim_id_new"]]


def _listed(
    inputs: Inputs, source: Source, claims: pd.DataFrame, moved: pd.DataFrame
) -> pd.DataFrame:
    """The pairs that the source's file names. The old number may be a predecessor's."""
    file = str(source.renumbered)
    lines = read_renumberings(inputs, source)
    new = claims[claims["source"] == source.name]
    pairs = lines.merge(new, left_on="new", right_on="number")
    pairs = pairs[pairs["given_carrier"].isna() | (pairs["given_carrier"] == pairs["carrier"])]
    pairs = pairs.merge(
        claims, left_on=[*BOOK, "old"], right_on=[*BOOK, "number"], suffixes=("_new", "_old")
    )
    pairs = pairs[
        (pairs["claim_id_old"] != pairs["claim_id_new"])
        & (pairs["handovers_old"] >= pairs["handovers_new"])
    ]
    # Of several claims with the old number: one that came before, of the same injury, and then
    # the last to bear the number.
    pairs = pairs.assign(
        is_not_earlier=(pairs["handovers_old"] == pairs["handovers_new"])
        & (pairs["first_date_new"] <= pairs["first_date_old"]),
        is_other_injury=~_is_same_injury(pairs),
        has_moved=pairs["claim_id_old"].isin(moved["claim_id_old"]),
    )
    pairs = pairs.sort_values(
        ["line", "is_not_earlier", "is_other_injury", "has_moved", "handovers_old"],
        ascending=[True, True, True, True, False],
    ).drop_duplicates(["line", "claim_id_new"])
    faults = {
        "several carriers have these numbers. Add a column named carrier.": pairs.duplicated(
            "line"
        ),
        "an earlier line gives this claim another new number. Keep one.": pairs.duplicated(
            "claim_id_old"
        ),
        "an earlier line gives this new number to another claim. Keep one.": pairs.duplicated(
            "claim_id_new"
        ),
        "the new number was not first reported after the old one. Swap them, or remove the line.": (
            pairs["is_not_earlier"]
        ),
        "the two were reported side by side with different injury dates, so they are two claims. "
        "Correct or remove the line.": (
            pairs["is_other_injury"] & (pairs["first_date_new"] < pairs["last_date_old"])
        ),
    }
    for message, is_faulty in faults.items():
        if is_faulty.any():
            refuse_line(file, pairs[is_faulty], message)
    return pairs


def _is_same_injury(pairs: pd.DataFrame) -> "pd.Series[bool]":
    days = (pairs["injury_date_old"] - pairs["injury_date_new"]).dt.days
    return days.abs() <= DAYS_BETWEEN_INJURY_DATES
