"""One claim's way from the files to its estimate."""

from decimal import Decimal

import duckdb

from claimlife.errors import ClaimlifeError
from claimlife.outputs.aligned_text import print_table
from claimlife.outputs.made_up import made_up_notice
from claimlife.warehouse.claim_labels import CLAIM_LABELS

_SECTIONS = {
    "Reports, as given": """
        select evaluation_date, status, close_reason, benefit_type, close_date, reopen_date,
            medical_paid, indemnity_paid, total_paid, total_incurred, annual_benefit, file, line
        from marts.fct_evaluations join audit.loads using (file_id)
        where claim_id = ? order by evaluation_date
    """,
    "Rejected rows": "select file, line, reason from audit.rejects where claim_id = ? order by all",
    "To review": """
        select format('{:,.0f}', amount::double) as at_stake, detail, file, line
        from audit.exceptions where claim_id = ? order by rank
    """,
    "Cleaning": """
        select evaluation_date, rule, reported, used from audit.adjustments
        where claim_id = ? order by all
    """,
    "Exposure in the mortality study": """
        select calendar_year, age, duration, lives, years, deaths, closures
        from marts.fct_exposures where claim_id = ? order by all
    """,
    "Reopenings": """
        select closed_date, reopened_date, is_reopened_date_inferred, incurred_after, exclusion
        from marts.fct_reopenings where claim_id = ? order by reopened_date
    """,
    "Forecast of termination": """
        select closes_within_1_year, closes_within_5_years, closes_within_10_years,
            expected_years, life_expectancy, reason
        from results.claim_forecasts where claim_id = ?
    """,
    "Medical payments behind the yearly cost": """
        select * exclude (claim_id, claim_key, injury_year, is_open)
        from marts.fct_medical_costs where claim_id = ?
    """,
    "Reserves by the papers' methods": """
        select
            basis, method, segment,
            coalesce(
                reserves.life_table,
                if(method = 'medical_projected', assumptions ->> 'medical_table', null),
                totals.life_table
            ) as life_table,
            case
                when method = 'medical_formula' then null
                when reserves.life_table is not null
                    then coalesce(reserves.interest::text, 'yield curve')
                when method = 'pension' then totals.interest::text
                else assumptions ->> 'medical_interest'
            end as interest,
            round(age, 2) as age, rated_age,
            format('{:,.2f} x {:.6f} = {:,.2f}',
                annual_amount::double, annuity_factor, reserve::double)
                as "yearly amount x factor = reserve",
            format('{:,.2f}', undiscounted::double) as undiscounted,
            format('{:,.2f}', excess::double) as excess,
            nullif(concat_ws(', ',
                if(is_in_total, null, 'for comparison only'),
                if(is_benefit_derived, 'benefit derived from payments', null),
                if(is_beyond_table, 'older than the table', null),
                if(is_out_of_date, 'valued at an earlier evaluation', null),
                if(is_adjusted, 'adjusted', null)
            ), '') as notes
        -- The warehouse of an earlier release has these for the whole basis only.
        from (
            from results.claim_reserves union all by name
            select null::text as segment, null::text as life_table, null::double as interest
            where false
        ) as reserves
        join (
            select basis, basis_order, life_table, interest, assumptions from results.basis_totals
        ) as totals using (basis)
        where claim_id = ? order by basis_order, method desc
    """,
    "Parts that sum to those reserves": """
        select * exclude (claim_id, claim_key, injury_year, is_open)
        from results.reserve_parts where claim_id = ? order by all
    """,
    "Not valued by the papers' methods": """
        select basis, method, reason from results.unvalued_claims where claim_id = ? order by all
    """,
    "What its estimate starts from": """
        select
            round(duration, 2) as years_since_injury,
            paid_last_year::decimal(18, 2) as paid_last_year,
            if(component = 'open', null, annual_benefit) as annual_benefit,
            if(component = 'open', null, columns('^recurring_')::decimal(18, 2)),
            years.medical_case_reserve, years.indemnity_case_reserve, years.expense_case_reserve
        from results.unpaid_claims
        join intermediate.int_claim_years as years using (claim_id)
        join (from intermediate.int_reserve_inputs where is_latest) using (claim_id)
        where claim_id = ? and years.evaluation_date = valuation_date
    """,
    "Annuities in its estimate": """
        select
            part, person, survivors_line, round(age, 2) as age, sex, life_table, remarriage,
            round(nullif(closure_rate, 0), 4) as closure_rate, amount::decimal(18, 2) as amount,
            nullif(growth, 0) as growth, interest, yield_curve, payments,
            round(nullif(start_years, 0), 2) as start_years, round(end_years, 2) as end_years,
            unpaid::decimal(18, 2) as unpaid, discounted::decimal(18, 2) as discounted
        from results.unpaid_annuities where claim_id = ? order by kind, survivors_line, part desc
    """,
    "How its source's claims run off at that age": """
        select ratios.* exclude (source, duration, is_tail)
        from results.unpaid_claims as claims
        join intermediate.int_claim_years as years using (claim_id)
        join results.unpaid_development as ratios on claims.source = ratios.source
        where claim_id = ? and method not in ('lifetime', 'case_reserve', 'none', 'balcarek')
            and ratios.duration <= years.duration
        order by years.evaluation_date desc, ratios.duration desc limit 1
    """,
}
_ALWAYS_SHOWN = {"Cleaning", "Exposure in the mortality study"}
_ESTIMATE = """
    select
        component, method, reason, segment, occurrence_key,
        format('{:,.2f}', columns([
            'paid', 'case_reserve', 'unpaid', 'medical_unpaid', 'indemnity_unpaid',
            'expense_unpaid', 'next_year', 'beyond_observed', 'discounted', 'excess',
            'retained', 'retained_discounted', 'years_open'
        ])::double)
    from results.unpaid_claims where claim_id = ?
"""


def explain(connection: duckdb.DuckDBPyConnection, claim: str) -> None:
    """Print all that is known of the claim with this number or claim_id."""
    claim_id = _find(connection, claim)
    if notice := made_up_notice(connection):
        print(f"{notice}\n")
    facts = _facts(connection, "from marts.dim_claims where claim_id = ?", claim_id)
    given = [[name, value] for name, value in facts.items()]
    print_table(
        ["Claim", facts["claim_number"]],
        [row for row in given if not row[0].endswith(("_paid", "_incurred"))],
    )
    # The warehouse of an earlier release has no estimate until it is refreshed.
    has_estimate = bool(connection.execute(_ESTIMATE, [claim_id]).fetchall())
    for title, query in _SECTIONS.items():
        if "results.unpaid_" in query and not has_estimate:
            continue
        result = connection.execute(query, [claim_id])
        header, rows = [column[0] for column in result.description], result.fetchall()
        if rows:
            filled = [n for n in range(len(header)) if any(row[n] is not None for row in rows)]
            print(f"\n{title}")
            print_table([header[n] for n in filled], [[row[n] for n in filled] for row in rows])
        elif title in _ALWAYS_SHOWN:
            print(f"\n{title}: none.")
    if has_estimate:
        print()
        print_table(["Estimate", ""], list(_facts(connection, _ESTIMATE, claim_id).items()))


def _facts(connection: duckdb.DuckDBPyConnection, query: str, claim_id: int) -> dict[str, str]:
    """The columns of one row that have something to say."""
    result = connection.execute(query, [claim_id])
    pairs = zip(result.description, result.fetchall()[0], strict=True)
    return {
        column[0]: f"{value:,.2f}" if isinstance(value, Decimal) else str(value)
        for column, value in pairs
        if value is not None and value is not False
    }


def _find(connection: duckdb.DuckDBPyConnection, claim: str) -> int:
    found = connection.execute(
        f"""
        select claim_id, claims.source, claims.carrier from marts.dim_claims as claims
        where claim_id in (
            select claim_id from ({CLAIM_LABELS}) where claim_key = $1
            union all
            select claim_id from marts.claim_aliases
            where upper(claim_number) = upper($1) or alias_id::text = $1
        )
        order by source, carrier
        """,
        [claim.strip()],
    ).fetchall()
    if len(found) == 1:
        return int(found[0][0])
    if found:
        choices = "\n".join(
            f"  {id}  source {source}, carrier {carrier}" for id, source, carrier in found
        )
        raise ClaimlifeError(
            f'{len(found)} claims are numbered "{claim}". Name one by its claim_id:\n{choices}'
        )
    nearest = connection.execute(
        "select claim_number from marts.dim_claims "
        "order by ltrim(claim_number, '0') != ltrim($1, '0'), "
        "levenshtein(lower(claim_number), lower($1)), claim_number limit 1",
        [claim],
    ).fetchall()
    raise ClaimlifeError(f'No claim is numbered "{claim}". The nearest is "{nearest[0][0]}".')
