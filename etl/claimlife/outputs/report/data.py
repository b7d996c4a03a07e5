"""What was loaded, and what cleaning did to it."""

from claimlife.outputs.report.blocks import Blocks, Source, words

TITLE = "Data quality"
ANALYSES = ("quality", "review")


def blocks(source: Source) -> Blocks:
    yield source.grid(
        "Claims to review",
        "What a reviewer would question, by the money at stake. audit.exceptions lists them all.",
        "audit.exceptions order by rank",
        ("Claim", "claim_number", "text"),
        ("At stake", "amount", "whole"),
        ("Question", "detail", "text"),
        ("File", "file", "text"),
        ("Line", "line::varchar", "text"),
        most=10,
    )
    yield source.grid(
        "Claims that look like one",
        "Each pair counts twice until the settings link it. audit.likely_pairs lists them.",
        "audit.likely_pairs where kind != 'duplicate' "
        "group by old_source, old_carrier, new_source, new_carrier, kind order by 1, 2, 3",
        ("From", "concat_ws(', ', old_source, nullif(old_carrier, old_source))", "text"),
        ("To", "concat_ws(', ', new_source, nullif(new_carrier, new_source))", "text"),
        ("Seem to be", "kind", "text"),
        ("Claims", "count(*)", "whole"),
    )
    yield source.grid(
        "Rows by source",
        "Rows read are loaded, filtered or rejected. A loaded row is superseded when a later file "
        "corrects or repeats it. Counts and money were reconciled from the files to the marts.",
        "audit.loads group by source order by source",
        ("Source", "source", "text"),
        ("Files", "count(*)", "whole"),
        *(
            (fate.capitalize(), f"sum(rows_{fate})", "whole")
            for fate in ("read", "loaded", "filtered", "rejected", "superseded")
        ),
    )
    yield source.grid(
        "Each cleaning rule's effect",
        "The rules serve the mortality study. Payments and reopenings use the history as reported.",
        """
        (
            select rule, used, claim_id, lives, deaths,
                row_number() over (partition by rule, claim_id) = 1 as is_first
            from audit.adjustments left join (
                select claim_id, sum(lives) as lives, sum(deaths) as deaths
                from marts.fct_exposures semi join audit.adjustments using (claim_id) group by 1
            ) using (claim_id)
        ) group by rule order by count(*) desc, rule
        """,
        ("Rule", words("rule"), "text"),
        ("Treated as", "if(rule = 'conflicting_age', 'the lowest age', mode(used))", "text"),
        ("Claims", "count(*) filter (is_first)", "whole"),
        ("Adjustments", "count(*)", "whole"),
        ("Their lives in the study", "coalesce(sum(lives) filter (is_first), 0)", "tenths"),
        ("Their deaths", "coalesce(sum(deaths) filter (is_first), 0)", "whole"),
    )
    yield source.grid(
        "Sensitivity to cleaning",
        "The change in each result when one rule is replaced by its alternative.",
        "results.cleaning_sensitivity order by measure, name, abs(relative_change) desc",
        ("Result", f"{words('measure')} || ', ' || name", "text"),
        ("Rule", words("rule"), "text"),
        ("Alternative", "alternative", "text"),
        ("Change", "relative_change", "change"),
    )
    yield source.grid(
        "Rejected rows",
        "The first of each file's. audit.rejects lists them all.",
        "audit.rejects group by file order by count(*) desc, file",
        ("File", "file", "text"),
        ("Rows", "count(*)", "whole"),
        ("First line", "min(line)", "whole"),
        ("Its reason", "min_by(reason, line)", "text"),
    )
