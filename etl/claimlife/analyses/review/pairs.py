"""Proposes the settings that would join claims which look like one."""

import json

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.links.renumbering import read_renumberings
from claimlife.analyses.results import Note, Results
from claimlife.phrases import counted

MOST_PROPOSED = 3
# One carrier has become another only if most of the claims that it last had open went there.
GROUPS = """
    -- An attribute in dim_claims may have any name, so only our own columns are taken.
    with own_claims as (
        select
            claim_id, source, carrier, status is distinct from 'closed' as is_open, is_disappeared,
            last_evaluation_date, total_paid, total_incurred
        from marts.dim_claims
    ),

    last_listed as (
        select source, carrier, is_open or is_disappeared as was_open from own_claims
        qualify last_evaluation_date = max(last_evaluation_date) over (partition by source, carrier)
    )

    select
        kind, old_source, old_carrier, new_source, new_carrier,
        count(*) as claims,
        count(*) filter (upper(old_claim_number) != upper(new_claim_number)) as renumbered,
        min(old_claim_number) as old_example,
        arg_min(new_claim_number, old_claim_number) as new_example,
        coalesce(sum(coalesce(unpaid, total_incurred - total_paid)) filter (claims.is_open), 0)
            ::double as held_twice,
        coalesce(sum(discounted) filter (claims.is_open), 0)::double as discounted,
        coalesce(sum(total_paid), 0)::double as paid_twice
    from audit.likely_pairs
    join own_claims as claims on old_claim_id = claim_id
    left join results.unpaid_claims using (claim_id)
    where kind != 'duplicate'
    group by kind, old_source, old_carrier, new_source, new_carrier
    having kind != 'moved' or old_source != new_source or 2 * count(*) >= (
        select count(*) from last_listed
        where was_open and last_listed.source = old_source and last_listed.carrier = old_carrier
    )
    order by greatest(held_twice, paid_twice) desc, old_source, old_carrier, new_source, new_carrier
"""


def propose_links(inputs: Inputs) -> Results:
    groups = inputs.read(GROUPS)
    for _, group in groups.head(MOST_PROPOSED).iterrows():
        yield Note.warning(
            f"{_what_happened(group)}, so {_what_is_doubled(group)}. If audit.likely_pairs is "
            f'right, add {_cure(group)} to source "{group["new_source"]}".',
            group["held_twice"] or group["paid_twice"],
        )
    if len(rest := groups.iloc[MOST_PROPOSED:]):
        yield Note.warning(
            f"audit.likely_pairs has {counted(rest['claims'].sum(), 'more claim')} that may have "
            "moved or been renumbered. Link them with continues, renamed_carriers or renumbered.",
            rest["held_twice"].sum() or rest["paid_twice"].sum(),
        )


def _what_happened(group: pd.Series) -> str:
    claims = "1 claim seems" if group["claims"] == 1 else f"{group['claims']:,} claims seem"
    if group["kind"] == "renumbered":
        return (
            f"{claims} to have been renumbered, such as {group['old_example']} to "
            f"{group['new_example']}"
        )
    what = "carrier" if group["old_source"] == group["new_source"] else "source"
    return (
        f'{claims} to have moved from {what} "{group[f"old_{what}"]}" to "{group[f"new_{what}"]}", '
        f"such as {group['old_example']}"
    )


def _what_is_doubled(group: pd.Series) -> str:
    held, discounted, paid = group[["held_twice", "discounted", "paid_twice"]]
    present = f" ({discounted:,.0f} discounted)" if 0 < discounted < held - 1 else ""
    doubled = [f"{held:,.0f}{present} is reserved twice"] if held else []
    doubled += [f"{paid:,.0f} is counted as paid twice"] if paid else []
    return " and ".join(doubled) or "each has two histories"


def _cure(group: pd.Series) -> str:
    old_source, old, new = (
        json.dumps(group[name], ensure_ascii=False)
        for name in ("old_source", "old_carrier", "new_carrier")
    )
    settings = []
    if group["old_source"] != group["new_source"]:
        settings.append(f"continues = {old_source}")
    if old != new and group["new_carrier"] != group["new_source"]:
        settings.append(f"renamed_carriers = {{ {old} = {new} }}")
    if group["renumbered"]:
        settings.append('renumbered = "FILE", a list of old_number and new_number,')
    return " and ".join(settings)


def warn_of_unused_renumberings(inputs: Inputs) -> Results:
    """Warn of lines in a list of renumberings that link no claims.

    A list may well name claims from before our files, but one known number suggests a slip.
    """
    for source in inputs.settings.sources:
        if not source.renumbered or inputs.as_of:
            continue
        lines = read_renumberings(inputs, source)
        known = inputs.read(
            """
            select upper(claim_number) as number, claim_id, total_paid::double as paid
            from marts.claim_aliases as aliases
            join intermediate.int_claims as claims using (claim_id)
            where claims.source = :source or aliases.source = :source
            """,
            source=source.name,
        ).astype({"number": "str"})
        old, new = (lines.merge(known, left_on=end, right_on="number") for end in ("old", "new"))
        linked = old.merge(new, on=["line", "claim_id"])["line"]
        # An old claim that closed before the change never appears under its new number.
        stray = new[~new["line"].isin(linked)]
        if len(stray) or (len(lines) and linked.empty):
            first = (stray if len(stray) else lines).iloc[0]
            yield Note.warning(
                f"{source.renumbered} has lines that link nothing, such as line {first['line']}: "
                f'no earlier claim of source "{source.name}", or of one that it continues, goes '
                "from its old number to its new. Check the numbers.",
                stray["paid"].sum(),
            )
