"""The columns that say which claim a row is about, so that no analyst needs a join for them."""

from collections.abc import Collection

from claimlife.warehouse.catalog import declared_tables

CLAIM_LABELS = """
    select
        claim_id, claim_number, injury_year,
        coalesce(*columns('^(standard_)?claim_key$')) as claim_key,
        coalesce(unpack(columns('^(standard_)?is_open$')::text))::boolean as is_open
    from marts.dim_claims
"""
"""A row for each claim, with these names even if an attribute has taken one in dim_claims."""


def labelled(table: str, rows: str, columns: Collection[str] | None = None) -> str:
    """The query `rows`, which is to be stored in `table`, with the labels that it leaves out.

    If its `columns` are given, they may leave out the claim's key and number too.
    """
    declared = next((each for each in declared_tables() if each.full_name == table), None)
    added = dict.fromkeys(declared.added_labels if declared else ())
    if declared and declared.schema == "results" and "claim_id" in (columns or ()):
        names = {column.name for column in declared.columns}.difference(columns or ())
        added |= dict.fromkeys(sorted(names & {"claim_key", "claim_number"}))
    if not added:
        return rows
    return f"""
        select given.*, {", ".join(f"labels.{name}" for name in added)}
        from ({rows}) as given left join ({CLAIM_LABELS}) as labels using (claim_id)
    """
