"""What was loaded, and what cleaning did to it."""

from claimlife.outputs.report.blocks import Blocks
from claimlife.outputs.report.report_data import ReportData
from claimlife.outputs.report.section import ReportSection

_SOURCES = """
    (
        select source, count(distinct evaluation_date) as evaluations,
            min(evaluation_date) as earliest, max(evaluation_date) as latest
        from marts.dim_evaluations group by source
    ) left join (
        select source, count(*) as claims, sum(is_open::int) as still_open
        from marts.dim_claims group by source
    ) using (source) left join (
        select source, sum(paid) as paid, sum(case_reserve) as case_reserve
        from results.unpaid_by_year group by source
    ) using (source)
    order by source
"""


def _blocks(source: ReportData) -> Blocks:
    yield source.grid(
        "The data relied on",
        "Paid and case reserves are as last reported, to be agreed with each source's own totals.",
        _SOURCES,
        ("Source", "source", "text"),
        (("Evaluations", "Count"), "evaluations", "whole"),
        (("Evaluations", "First"), "earliest", "date"),
        (("Evaluations", "Latest"), "latest", "date"),
        ("Claims", "claims", "sum"),
        ("Open", "still_open", "sum"),
        ("Paid to date", "paid", "sum"),
        ("Case reserves", "case_reserve", "sum"),
    )
    yield source.grid(
        "Claims to review",
        "What a reviewer would question, by the money at stake. The workbook lists them all.",
        "audit.exceptions order by rank",
        ("Claim", "claim_number", "text"),
        ("At stake", "amount", "whole"),
        ("Question", "detail", "text"),
        ("Where", "file || coalesce(', line ' || line, '')", "text"),
        most=10,
    )
    yield source.grid(
        "Claims that look like one",
        "Each pair counts twice until the settings link it.",
        "audit.likely_pairs where kind != 'duplicate' "
        "group by old_source, old_carrier, new_source, new_carrier, kind order by 1, 2, 3",
        ("From", "concat_ws(', ', old_source, nullif(old_carrier, old_source))", "text"),
        ("To", "concat_ws(', ', new_source, nullif(new_carrier, new_source))", "text"),
        ("Seem to be", "kind", "phrase"),
        ("Claims", "count(*)", "whole"),
    )
    yield source.grid(
        "Rows by source",
        "Rows read are loaded, filtered or rejected. A loaded row is superseded when a later file "
        "corrects or repeats it. Counts and money were reconciled from the files to these figures.",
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
        ("Rule", "rule", "code"),
        ("Treated as", "if(rule = 'conflicting_age', 'the lowest age', mode(used))", "phrase"),
        ("Claims", "count(*) filter (is_first)", "whole"),
        ("Adjustments", "count(*)", "whole"),
        ("Their lives in the study", "coalesce(sum(lives) filter (is_first), 0)", "tenths"),
        ("Their deaths", "coalesce(sum(deaths) filter (is_first), 0)", "whole"),
    )
    yield source.grid(
        "Sensitivity to cleaning",
        "The change in each result when one rule is replaced by its alternative.",
        "results.cleaning_sensitivity order by measure, name, abs(relative_change) desc",
        ("Result", "measure", "code"),
        ("On", "name", "life_table"),
        ("Rule", "rule", "code"),
        ("Alternative", "alternative", "phrase"),
        ("Change", "relative_change", "change"),
    )
    yield source.grid(
        "Rejected rows",
        "The first of each file's.",
        "audit.rejects group by file order by count(*) desc, file",
        ("File", "file", "text"),
        ("Rows", "count(*)", "whole"),
        ("First line", "min(line)", "whole"),
        ("Its reason", "min_by(reason, line)", "phrase"),
    )
    yield source.grid(
        "Claim files",
        "The latest first. The archive keeps each under its SHA-256 hash, whose start is shown.",
        "audit.loads order by archived_at desc, file desc",
        ("File", "file", "text"),
        ("Source", "source", "text"),
        ("Received", "archived_at", "date"),
        ("Rows", "rows_read", "whole"),
        ("Superseded", "nullif(rows_superseded, 0)", "whole"),
        ("Hash", "left(sha256, 16)", "text"),
    )


SECTION = ReportSection("data", "Data", _blocks, ("quality", "review", "links"), blocks_first=1)
