"""Says what was loaded, what cleaning changed, and what looks wrong with the data."""

from claimlife.analyses.context import Context
from claimlife.analyses.readings import pass_on_readings

MOST_LISTED = 3


def describe_data(context: Context) -> None:
    book = context.read(
        """
        select
            count(*) as claims,
            count(*) filter (status != 'closed') as open_claims,
            min(first_evaluation_date) as first,
            max(valuation_date) as last,
            (select count(*) from marts.fct_evaluations) as reports
        from marts.dim_claims
        """
    ).iloc[0]
    context.finding(
        f"The warehouse holds {book['reports']:,} reports on {book['claims']:,} claims, evaluated "
        f"from {book['first']:%Y-%m-%d} to {book['last']:%Y-%m-%d}; "
        f"{book['open_claims']:,} are open."
    )
    rules = context.read(
        """
        select rule, count(distinct claim_id) as claims
        from audit.adjustments group by rule order by claims desc, rule
        """
    )
    if len(rules):
        counts = ", ".join(f"{rule} {claims:,}" for rule, claims in rules.to_numpy())
        context.finding(f"Claims touched by each cleaning rule: {counts}.")


def warn_of_lost_rows(context: Context) -> None:
    lost = context.read(
        "select count(*) as ageless from intermediate.int_spells where birth_date is null"
    ).iloc[0]
    if lost["ageless"]:
        context.warn(
            f"Claims left out of the mortality study for want of a usable birth_date or "
            f"age_at_injury: {lost['ageless']:,}."
        )


def warn_of_untyped_sources(context: Context) -> None:
    """Otherwise a header that was not recognised would pass for a book with no pensions."""
    untyped = context.read(
        """
        select source, count(*) filter (status != 'closed') as open_claims
        from marts.dim_claims
        group by source
        having count(benefit_type) = 0 and not bool_or(is_permanent_disability)
        order by source
        """
    )
    for source, open_claims in untyped.to_numpy():
        context.warn(
            f'Source "{source}" gives no benefit type, so none of its claims counts as a permanent '
            f"disability, and its open claims ({open_claims:,}) are not valued. If its files have "
            'such a column, add benefit_type = "HEADER" under its [source.columns].'
        )


def warn_of_short_evaluations(context: Context) -> None:
    short = context.read(
        """
        select source, carrier, evaluation_date, claims_missing, claims_due
        from audit.completeness where looks_cut_short order by evaluation_date desc, source, carrier
        """
    )
    for source, carrier, day, missing, due in short.head(MOST_LISTED).to_numpy():
        whose = f'source "{source}"' + ("" if carrier == source else f", carrier {carrier},")
        context.warn(
            f"The {day:%Y-%m-%d} evaluation of {whose} looks cut short: {missing:,} of the {due:,} "
            "claims due from the one before are missing. Check the file; if the source lists "
            "open claims only, set open_only = true for it."
        )
    if len(short) > MOST_LISTED:
        context.warn(f"In all, {len(short)} evaluations look cut short. See audit.completeness.")


STEPS = (
    describe_data,
    pass_on_readings,
    warn_of_lost_rows,
    warn_of_untyped_sources,
    warn_of_short_evaluations,
)
