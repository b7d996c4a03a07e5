"""Prices the questions that dbt found, adds those that need a reserve, and ranks them."""

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Query, Results
from claimlife.warehouse.claim_labels import CLAIM_LABELS

MOST_SHOWN = 3
# A reserve is far from the case reserve if one is this many times the other, and this much more.
FAR_RATIO, FAR_AMOUNT = 2, 25_000
FEWEST_PEERS = 10

_HELD = "greatest(held, case_reserve)"
# Each kind's money at stake and its words, as SQL. `found` and `expected` are int_questions's.
KINDS = {
    "benefit_far_from_paid": (
        "abs(found - expected) * pension_factor",
        "format('its benefit is {:,.0f} a year, but {:,.0f} is being paid', found, expected)",
    ),
    "benefit_unclear": (
        "greatest(found * pension_factor, indemnity_case_reserve)",
        "format('no benefit is stated and no year of payments is usual: the last was {:,.0f}',"
        " found)",
    ),
    "indemnity_settled": (
        "found * pension_factor",
        "'its indemnity has no case reserve and looks settled, so none is held'",
    ),
    "medical_settled": (
        "found * medical_factor",
        "'its medical care has no case reserve and looks settled, so none is held'",
    ),
    "paid_fell": (
        "expected - found",
        "format('an amount paid to date fell from {:,.0f} to {:,.0f}', expected, found)",
    ),
    "paid_restarted": (
        "expected",
        "format('paid to date starts again, from {:,.0f} to {:,.0f}', expected, found)",
    ),
    "paid_after_death": (
        "found",
        "format('{:,.0f} was paid over three months after the death', found)",
    ),
    "open_after_death": (
        _HELD,
        "'it is open though the worker has died, so it is taken as a benefit to survivors'",
    ),
    "death_withdrawn": (_HELD, "'the worker was reported dead, and later alive'"),
    "reserve_not_open": (
        "found",
        "format('it is closed or no longer reported, with a case reserve of {:,.0f}', found)",
    ),
    "birth_date_changed": (
        f"least(abs(found) * yearly_amount, {_HELD})",
        "format('its birth date has moved by {:.0f} years', abs(found))",
    ),
    "reserve_far_from_case": (
        "abs(found - expected)",
        "format('{:,.0f}{} is estimated against a case reserve of {:,.0f}', found,"
        " if(found < held - 0.5, ', discounted,', ''), expected)",
    ),
    "likely_duplicate": (
        "if(is_open, greatest(held, case_reserve, total_paid), total_paid)",
        "'it looks like the same claim as ' || other_key",
    ),
}

_FACTORS = """
    select
        claim_id,
        sum(annual_amount)::double as yearly_amount,
        max(annuity_factor) filter (method = 'pension') as pension_factor,
        max(annuity_factor) filter (method != 'pension') as medical_factor
    from results.claim_reserves
    where is_in_total and basis = (select arg_min(basis, basis_order) from results.basis_totals)
    group by claim_id
"""


def _by_kind(part: int) -> str:
    cases = " ".join(f"when '{kind}' then {parts[part]}" for kind, parts in KINDS.items())
    return f"case kind {cases} end"


def _is_far(one: str, other: str) -> str:
    return (
        f"abs({one} - {other}) >= {FAR_AMOUNT}"
        f" and greatest({one}, {other}) >= {FAR_RATIO} * least({one}, {other})"
    )


_EXCEPTIONS = f"""
    with factors as ({_FACTORS}),

    -- Where a whole injury year develops, only a claim that stands out from it is in question.
    estimates as (
        select
            *,
            if(
                component = 'open' and count(*) over peers >= {FEWEST_PEERS},
                median(unpaid / nullif(case_reserve, 0)) over peers,
                1
            ) * case_reserve as usual
        from results.unpaid_claims
        where is_open and method != 'override' and case_reserve is not null
        window peers as (partition by source, injury_year, component)
    ),

    questions as (
        from intermediate.int_questions
        where kind not in ('open_after_death', 'paid_after_death') or claim_id not in (
            select claim_id from results.unpaid_annuities where survivors_line is not null
        )
        union all by name
        select
            claim_id, 'reserve_far_from_case' as kind,
            -- Adjusters may or may not discount, so the nearer figure is taken.
            greatest(least(case_reserve, unpaid), discounted)::double as found,
            case_reserve::double as expected
        from estimates
        where
            {_is_far("found", "expected")}
            and {_is_far("found", "coalesce(usual, expected)")}
        union all by name
        select old_claim_id as claim_id, 'likely_duplicate' as kind, new_claim_key as other_key
        from audit.likely_pairs
    ),

    -- What is not valued is priced on the claim's other benefit, or else on the book's usual one.
    placed as (
        select
            questions.* replace (
                coalesce(questions.evaluation_date, last_evaluation_date) as evaluation_date,
                coalesce(questions.file_id, claims.file_id) as file_id,
                coalesce(questions.line, claims.line) as line
            ),
            claims.is_open, unpaid_claims.unpaid as held, yearly_amount, total_paid,
            total_incurred - total_paid as case_reserve,
            indemnity_incurred - indemnity_paid as indemnity_case_reserve,
            coalesce(
                factors.pension_factor, factors.medical_factor,
                (select median(pension_factor) from factors), 1
            ) as pension_factor,
            coalesce(
                factors.medical_factor, factors.pension_factor,
                (select median(medical_factor) from factors), 1
            ) as medical_factor
        from questions
        join intermediate.int_claims as claims using (claim_id)
        left join results.unpaid_claims using (claim_id)
        left join factors using (claim_id)
    ),

    priced as (
        select
            claim_id, kind, evaluation_date, file_id, line,
            round(coalesce({_by_kind(0)}, 0), 2) as amount,
            {_by_kind(1)} as detail
        from placed
    )

    select
        row_number() over (order by amount desc, claim_key, kind, evaluation_date, detail) as rank,
        claim_id, claim_key, claim_number, kind, amount, detail, evaluation_date, file, line
    from priced
    join ({CLAIM_LABELS}) using (claim_id)
    join audit.loads using (file_id)
    order by rank
"""


def list_exceptions(inputs: Inputs) -> Results:
    yield Query("audit.exceptions", _EXCEPTIONS)


def warn_of_exceptions(inputs: Inputs) -> Results:
    first = inputs.read(
        """
        select *, count(*) over () as claims from audit.exceptions
        qualify rank = min(rank) over (partition by claim_id)
        order by rank
        """
    )
    if first.empty:
        return
    shown = first.head(MOST_SHOWN)
    lines = "; ".join(
        f"{row['claim_number']}, {row['amount']:,.0f} at stake: {row['detail']} "
        f"({row['file']}, line {row['line']})"
        for _, row in shown.iterrows()
    )
    amount = shown["amount"].sum()
    part = f", with {amount:,.0f} at stake on the first {len(shown)}" * (len(first) > len(shown))
    yield Note.warning(
        f"Claims to review in audit.exceptions: {len(first):,}{part}. The largest: {lines}. "
        "Correct the file, or give the right amount in the adjustments file.",
        amount,
    )
