"""The range of the estimate, and the triangle methods beside it."""

from claimlife.actuarial.development.methods import TITLES
from claimlife.actuarial.development.projections import TAIL_SOURCES
from claimlife.outputs.report import charts, development_charts
from claimlife.outputs.report.blocks import Blocks, Source, by_injury_year, named, words

TITLE = "Range and triangles"
ANALYSES = ("development",)

_PARTS = {
    "for_life": "Claims for life",
    "running_off": "Claims that run off",
    "beyond_observed": "Beyond the durations observed",
}

# A method is unknown for a year if it is for any source.
_BY_YEAR = by_injury_year(
    "results.development_by_year",
    "sum(columns('^(paid|incurred|tail|(reported|open|ultimate)_claims)$'))",
    *(f"if(count({m}) = count(*), sum({m}), null) as {m}" for m in TITLES),
    having="sum(reported_claims) > 0",
)


def blocks(source: Source) -> Blocks:
    yield from _range(source)
    summary = source.rows(
        "select tail_factor, tail_source, claim_limit from results.development_summary"
    )
    if not summary:
        return
    ((factor, origin, limit),) = summary
    basis = "Undiscounted" + (f", with each claim limited to {limit:,.0f}" if limit else "")
    (has_weights,) = source.rows(
        "select bool_or(item = 'weight') from results.development_selections"
    )[0]
    methods = [method for method in TITLES if has_weights or method != "selected"]
    yield source.grid(
        "Ultimate by each method",
        f"{basis}. The blend is the mean of the chain ladders and case development. Its tail is an "
        f"assumption: {factor:.3f} on paid, {TAIL_SOURCES[origin]}.",
        _BY_YEAR,
        ("Injury year", "label", "text"),
        ("Paid", "paid", "whole"),
        *((TITLES[m], m, "whole") for m in methods if not m.endswith(("ferguson", "cod"))),
        ("Tail in blend", "tail", "whole"),
    )
    if source.rows("from results.development_by_year where paid_cape_cod is not null limit 1"):
        yield source.grid(
            "Ultimate by the methods that use exposure",
            f"{basis}.",
            _BY_YEAR,
            ("Injury year", "label", "text"),
            *((TITLES[m], m, "whole") for m in methods if m.endswith(("ferguson", "cod"))),
        )
    unpaid = source.frame(
        f"select injury_year, {', '.join(f'sum({m} - paid) as {m}' for m in methods)} "
        "from results.development_by_year group by all order by injury_year"
    ).set_index("injury_year")
    yield charts.chart(
        "Unpaid by each method", f"{basis}.", development_charts.by_method(unpaid, "")
    )
    yield from _workings(source)


def _range(source: Source) -> Blocks:
    yield source.grid(
        "Amount needed at each level of confidence",
        "For the whole estimate, gross of any excess cover. It allows for chance, parameters and "
        "model error. Nothing past ten years of development has been tested.",
        "results.unpaid_range order by confidence",
        ("Confidence", "format('{:.0f}%', 100 * confidence)", "text"),
        ("Undiscounted", "unpaid", "whole"),
        ("Over the estimate", "margin", "whole"),
        ("Discounted", "discounted", "whole"),
    )
    yield source.grid(
        "What the range is made of",
        "Undiscounted. An error is about half the distance to either end of a 90% range.",
        "results.unpaid_range_parts order by unpaid desc",
        ("Part", named("part", _PARTS, otherwise="Held at case reserves"), "text"),
        ("Unpaid", "unpaid", "whole"),
        ("Chance", "chance", "whole"),
        ("Parameters", "parameters", "whole"),
        ("Model", "model", "whole"),
    )


def _workings(source: Source) -> Blocks:
    cells = source.frame(
        "select injury_year as origin, development_months as months, * "
        "from results.development_diagnostics where reported_claims > 0 order by 1, 2"
    )
    yield charts.panels(
        "How each year has developed",
        "A line that leaves the others shows a change in payment, reserving or closing, which the "
        "methods take for a change in cost.",
        development_charts.diagnostic_panels(cells),
    )
    yield source.grid(
        "Claims and average costs",
        "The ultimate average is that of the selected estimate.",
        _BY_YEAR,
        ("Injury year", "label", "text"),
        ("Reported", "reported_claims", "whole"),
        ("Ultimate claims", "ultimate_claims", "whole"),
        ("Closed", "1 - open_claims / reported_claims", "percent"),
        ("Paid over incurred", "paid / nullif(incurred, 0)", "percent"),
        ("Average case reserve", "(incurred - paid) / nullif(open_claims, 0)", "whole"),
        ("Ultimate average", "selected / nullif(ultimate_claims, 0)", "whole"),
    )
    yield source.grid(
        "Development factors",
        "Weighted by volume, unless the basis says otherwise.",
        """(from results.development_factors where measure = 'paid') as p
        left join (from results.development_factors where measure = 'incurred') as i using (lag)
        order by lag""",
        ("From months", "p.development_months", "text"),
        ("Paid", "p.factor", "fraction"),
        ("Basis", "p.source", "text"),
        ("Paid to ultimate", "p.to_ultimate", "fraction"),
        ("Incurred", "i.factor", "fraction"),
        ("Basis", "i.source", "text"),
        ("Incurred to ultimate", "i.to_ultimate", "fraction"),
    )
    yield source.grid(
        "The actuary's selections",
        "",
        "results.development_selections order by line",
        ("Item", words("item"), "text"),
        ("Injury year", "injury_year", "text"),
        ("Lag", "lag", "text"),
        ("Method", words("method"), "text"),
        ("Value", "value", "figure"),
        ("Reason", "reason", "text"),
    )
