"""The money that rests on a study's table, by which that study's warnings are ranked."""

from claimlife.actuarial.mortality.life_table import kind_of
from claimlife.analyses.inputs import Inputs


def resting_on(inputs: Inputs, *kinds: str) -> float | None:
    """The case reserves of claims for life, if the first basis uses a table of one of `kinds`.

    A kind is "fitted" or "termination". The studies come before the valuation, so there is no
    reserve of ours to give yet.
    """
    used = (use for use in inputs.fits_in_use if use.is_first_basis)
    if not any(kind_of(use.fit) in kinds and use.setting != "spouse_table" for use in used):
        return None
    reserves = inputs.read(
        "select sum(total_case_reserve)::double as amount from intermediate.int_reserve_inputs"
        " where is_latest and is_open and is_lifetime"
    )
    return float(reserves["amount"].fillna(0).iloc[0]) or None
