"""The money that rests on a study's table, by which that study's warnings are ranked."""

from claimlife.analyses.context import Context
from claimlife.tables.naming import origins


def resting_on(context: Context, *kinds: str) -> float | None:
    """The case reserves of claims for life, if the first basis uses a table of one of `kinds`.

    A kind is "fitted" or "termination". The studies come before the valuation, so there is no
    reserve of ours to give yet.
    """
    basis = context.settings.bases[0]
    names = origins(basis.table, context.settings)
    if basis.medical_table:
        names |= origins(basis.medical_table, context.settings)
    if not any(name.partition(":")[0] in kinds for name in names):
        return None
    reserves = context.read(
        "select sum(total_case_reserve)::double as amount from intermediate.int_reserve_inputs"
        " where is_latest and is_open and is_lifetime"
    )
    return float(reserves["amount"].fillna(0).iloc[0]) or None
