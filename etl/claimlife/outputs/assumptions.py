"""The settings of a build, with a reader's name for each and its value in words."""

from collections.abc import Mapping
from typing import Any

from claimlife.outputs.names import in_words, level_name, name_of, percent, table_name

TERMS = {
    "table": "Life table",
    "unisex": "One set of rates for both sexes",
    "interest": "Interest",
    "yield_curve": "Yield curve",
    "medical_interest": "Interest on medical costs",
    "discount_medical": "Medical costs discounted as the rest",
    "cost_of_living": "Cost-of-living rises",
    "cost_of_living_month": "Month of each cost-of-living rise",
    "medical_trend": "Medical trend",
    "trend_past_payments": "Past medical costs brought to today's prices",
    "medical_method": "Method for future medical care",
    "medical_table": "Table for medical care",
    "payments": "Pensions are paid",
    "retention": "Retention on each claim",
    "start_age": "Pensions start at age",
    "end_age": "Pensions end at age",
    "term_years": "Pensions last, in years",
    "cap": "Cap on a worker's indemnity",
    "step_down_age": "Benefits step down at age",
    "step_down_share": "Share paid after the step down",
    "closure_rate": "Yearly chance of closing other than by death",
    "spouse_share": "Share of a pension that passes to a spouse",
    "married_share": "Chance that there is a spouse",
    "spouse_age_gap": "Years by which a husband is older",
    "spouse_table": "Life table for spouses",
    "remarriage": "Rates of remarriage",
    "remarriage_years": "Lump sum on remarriage, in years of benefit",
    "child_end_age": "Children's benefits end at age",
}
"""The keys of a basis, in the order shown."""

SECTIONS = {
    "unpaid": "The estimate",
    "development": "Triangles",
    "valuation": "Lifetime valuation",
    "mortality": "Mortality study",
    "termination": "Termination study",
    "reopening": "Reopening study",
}
_SETTINGS = TERMS | {
    "for_life": "Further benefits paid for life",
    "case_factors": "Factors on case reserves where history is thin",
    "tail_factor": "Selected tail factor",
    "history_years": "Years of history learned from",
    "reserve_changes": "Changes in the level of case reserves",
    "closed_claims": "Closed claims are held by",
    "adjustments": "File of adjustments to claims",
    "retentions": "File of retentions and limits",
    "survivors": "File of survivors",
    "selections": "File of selections",
    "claim_limit": "Limit on each claim",
    "trials": "Simulated futures",
    "max_simulated_claims": "Most claims simulated",
    "seed": "Random seed",
    "tables": "Standard tables",
    "min_lives": "Fewest lives at a fitted age",
    "min_deaths": "Fewest deaths for a fit",
    "centre_ages": "Ages centred on the half year",
    "group_by": "Further groupings",
    "holdout": "Share held out for testing",
    "horizon_years": "Latest reopening, in years",
    "cost_years": "Years in the cost ratio",
    "sensitivity": "Sensitivity to cleaning",
}
_RATES = {
    *("interest", "medical_interest", "cost_of_living", "medical_trend", "closure_rate"),
    *("step_down_share", "spouse_share", "married_share", "unallocated_expense"),
    *("confidence", "holdout"),
}
_CODED = {
    *("payments", "medical_method", "for_life", "closed_claims", "cohort", "estimator"),
    *("group_by", "strata", "formula", "pattern", "benefit_type"),
}
_PAYMENTS = {
    "continuous": "continuously",
    **{
        f"{p}_due": f"{w} in advance"
        for p, w in [("annual", "yearly"), ("weekly",) * 2, ("monthly",) * 2]
    },
    **dict.fromkeys(("weekly", "weekly_immediate"), "weekly in arrears"),
    **dict.fromkeys(("monthly", "monthly_immediate"), "monthly in arrears"),
    "annual_immediate": "yearly in arrears",
}
_OF_THE_ESTIMATE = {
    "unpaid": (),
    "valuation": ("adjustments", "retentions", "survivors"),
    "development": ("selections", "claim_limit"),
}
"""The settings of each section that bear on the estimate. With none listed, all do."""
_SHOWN_IF_ZERO = ("interest", "medical_interest", "cost_of_living", "medical_trend")
_OF_SPOUSES = ("married_share", "spouse_age_gap")


def setting_name(key: str) -> str:
    return name_of(key, _SETTINGS)


def value_in_words(key: str, value: Any) -> str:
    """Empty if it is not set. A user's own text, such as a file's name, stays as it is.

    >>> value_in_words("interest", 0.035), value_in_words("payments", "annual_due")
    ('3.5%', 'yearly in advance')
    """
    if isinstance(value, dict):
        parts = ((name, value_in_words(name, item)) for name, item in value.items())
        return "; ".join(f"{in_words(name)}: {text}" for name, text in parts if text)
    if isinstance(value, list):
        return ", ".join(value_in_words(key, item) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return percent(value) if key in _RATES else f"{value:,.12g}"
    if key.endswith(("table", "tables")) and value:
        return table_name(value)
    if key in _CODED and value:
        return _PAYMENTS.get(value, in_words(value))
    return value or ""


def basis_rows(settings: Mapping[str, Any]) -> list[list[str]]:
    """An assumption's name, then its value on each basis. Those that play no part are left out."""
    bases = settings["basis"]
    keys = dict.fromkeys([*TERMS, *(key for basis in bases for key in basis)])
    has_spouses = any(basis.get("spouse_share") for basis in bases)
    return [
        [setting_name(key), *(_term(basis, key) for basis in bases)]
        for key in keys
        if key not in ("name", "segment") and (has_spouses or key not in _OF_SPOUSES)
        if any(_term(basis, key) and (basis[key] or key in _SHOWN_IF_ZERO) for basis in bases)
    ]


def segment_rows(settings: Mapping[str, Any]) -> list[tuple[str, str | None, str, str]]:
    """The basis and name of each segment, the claims that it is for, and what it assumes."""
    return [
        (
            basis["name"],
            segment.get("name"),
            "; ".join(_condition(key, given) for key, given in segment["where"].items()),
            "; ".join(
                f"{setting_name(key)}: {value_in_words(key, value) or 'none'}"
                for key, value in segment.items()
                if key not in ("name", "where")
            ),
        )
        for basis in settings["basis"]
        for segment in basis.get("segment") or ()
    ]


def section_rows(settings: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """The section, name and value of each setting that is given or has a default."""
    return [
        (title, setting_name(key), text)
        for section, title in SECTIONS.items()
        for key, value in settings.get(section, {}).items()
        if (text := value_in_words(key, value))
    ]


def _term(basis: Mapping[str, Any], key: str) -> str:
    """Empty for a rate that another key stands in place of."""
    rival = {"interest": "yield_curve", "medical_interest": "discount_medical"}.get(key, "")
    return "" if basis.get(rival) else value_in_words(key, basis.get(key))


def _condition(key: str, given: Any) -> str:
    if isinstance(given, dict):
        return f"{name_of(key)} " + " ".join(f"{end} {given[end]}" for end in sorted(given))
    return f"{name_of(key)}: " + " or ".join(level_name(key, str(value)) for value in given)


def changed_rows(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """Each assumption of the estimate that differs between two settings: its name, and both values.

    A file that keeps its name is not compared.
    """
    old, new = _of_the_estimate(before), _of_the_estimate(after)
    pairs = ((name, old.get(name, ""), new.get(name, "")) for name in old | new)
    return [(name, was or "none", now or "none") for name, was, now in pairs if was != now]


def _of_the_estimate(settings: Mapping[str, Any]) -> dict[str, str]:
    basis = settings["basis"][0]
    terms = {
        setting_name(key): _term(basis, key) for key in basis if key not in ("name", "segment")
    }
    segments = {
        f"Segment {name or claims}": assumes
        for _, name, claims, assumes in segment_rows({"basis": [basis]})
    }
    others = {
        setting_name(key): value_in_words(key, settings.get(section, {}).get(key))
        for section, keys in _OF_THE_ESTIMATE.items()
        for key in keys or settings.get(section, ())
        if key != "backtest"
    }
    return terms | segments | others


def own_names(settings: Mapping[str, Any]) -> set[str]:
    """What the user has called their sources, bases and tables."""
    return {each["name"] for kind in ("source", "basis", "table") for each in settings[kind]}
