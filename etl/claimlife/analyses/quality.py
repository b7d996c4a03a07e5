"""Says what was loaded, what cleaning changed, and what looks wrong with the data."""

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results

MOST_LISTED = 3
SHARE_WORTH_A_WARNING = 0.01


def describe_data(inputs: Inputs) -> Results:
    book = inputs.read(
        """
        select
            count(*) as claims,
            count(*) filter (status != 'closed') as open_claims,
            min(first_evaluation_date) as first,
            max(valuation_date) as last,
            (select count(*) from intermediate.int_reports) as reports
        from marts.dim_claims
        """
    ).iloc[0]
    yield Note.finding(
        f"The warehouse holds {book['reports']:,} reports on {book['claims']:,} claims, evaluated "
        f"from {book['first']:%Y-%m-%d} to {book['last']:%Y-%m-%d}; "
        f"{book['open_claims']:,} are open."
    )
    rules = inputs.read(
        """
        select rule, count(distinct claim_id) as claims
        from audit.adjustments group by rule order by claims desc, rule
        """
    )
    if len(rules):
        counts = ", ".join(f"{rule} {claims:,}" for rule, claims in rules.to_numpy())
        yield Note.finding(f"Claims touched by each cleaning rule: {counts}.")


def warn_of_lost_rows(inputs: Inputs) -> Results:
    lost = inputs.read(
        "select count(*) as claims, count(*) - count(birth_date) as ageless"
        " from intermediate.int_spells"
    ).iloc[0]
    if lost["ageless"]:
        is_few = lost["ageless"] < SHARE_WORTH_A_WARNING * lost["claims"]
        yield (Note.finding if is_few else Note.warning)(
            f"Claims left out of the mortality study for want of a usable birth_date or "
            f"age_at_injury: {lost['ageless']:,}."
        )


def warn_of_untyped_sources(inputs: Inputs) -> Results:
    """Otherwise a header that was not recognised would pass for a book with no pensions."""
    untyped = inputs.read(
        """
        select source, count(*) filter (status != 'closed') as open_claims
        from marts.dim_claims
        -- A file that seems to have such a column has a warning of its own, which names it.
        anti join (
            select source from raw.readings inner join raw.files using (file_id)
            where topic = 'unread_benefit_type'
        ) using (source)
        group by source
        having count(benefit_type) = 0 and not bool_or(is_permanent_disability)
        order by source
        """
    )
    if untyped.empty:
        return
    names = ", ".join(f'"{source}"' for source in untyped["source"])
    whose = f"Source {names} gives" if len(untyped) == 1 else f"Sources {names} give"
    yield Note.warning(
        f"{whose} no benefit type, so no claim there counts as a permanent disability. The open "
        f"claims ({untyped['open_claims'].sum():,}) are estimated as ordinary ones, and none is "
        'valued for life. If the files have such a column, add benefit_type = "HEADER" under '
        "[source.columns]."
    )


def warn_of_short_evaluations(inputs: Inputs) -> Results:
    short = inputs.read(
        """
        with released as (
            select
                source, carrier, evaluations.next_evaluation_date as evaluation_date,
                sum(total_incurred - total_paid)::double as amount
            from marts.dim_claims as claims join marts.dim_evaluations as evaluations
                using (source, carrier)
            where is_disappeared and last_evaluation_date = evaluations.evaluation_date
            group by all
        )
        select source, carrier, evaluation_date, claims_missing, claims_due, coalesce(amount, 0)
        from audit.completeness left join released using (source, carrier, evaluation_date)
        where looks_cut_short order by amount desc nulls last, evaluation_date desc, source, carrier
        """
    )
    for source, carrier, day, missing, due, amount in short.head(MOST_LISTED).to_numpy():
        whose = f'source "{source}"' + ("" if carrier == source else f", carrier {carrier},")
        held = f", and their {amount:,.0f} of case reserves is no longer held" if amount else ""
        yield Note.warning(
            f"The {day:%Y-%m-%d} evaluation of {whose} looks cut short: {missing:,} of the {due:,} "
            f"claims due from the one before are missing{held}. Check the file; if the source "
            "lists open claims only, set open_only = true for it.",
            amount or None,
        )
    if len(short) > MOST_LISTED:
        yield Note.warning(
            f"In all, {len(short)} evaluations look cut short. See audit.completeness."
        )


def describe_quality(inputs: Inputs) -> Results:
    yield from describe_data(inputs)
    yield from warn_of_lost_rows(inputs)
    yield from warn_of_untyped_sources(inputs)
    yield from warn_of_short_evaluations(inputs)
