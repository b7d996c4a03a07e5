"""The parts of the estimate, and the methods, with their names for a reader."""

MEASURES = ["unpaid", "discounted", "retained", "retained_discounted"]

TESTS_POOLED = 5
"""The latest backtests by which a component is judged, and its range is set."""
FOR_LIFE = ("lifetime", "future_medical")
CLAIM_COMPONENTS = (*FOR_LIFE, "open", "closed")
COMPONENTS = {
    "lifetime": "Claims for life",
    "future_medical": "Future-medical awards",
    "open": "Other open claims",
    "closed": "Closed claims",
    "unreported": "Not yet reported",
    "override": "Overrides of a year",
    "selection": "Selected over claim level",
    "unallocated_expense": "Unallocated expense",
}
"""In the order shown, each with its name for a reader."""

METHODS = {
    "lifetime": "Valued for life",
    "weighted_lifetime": "Valued while the award stays open",
    "regression": "Regression with case development",
    "case_development": "Case development",
    "payments_per_claim": "Payments per open claim",
    "late_payments": "Reopenings and late payments",
    "balcarek": "Balcarek's reopening reserve",
    "case_reserve": "Held at case",
    "override": "Overridden",
    "none": "Nothing held",
}
"""Those of results.unpaid_claims, each with its name for a reader."""

NO_AMOUNTS = "There is no estimate, since the files give no amounts paid or incurred."


def has_amounts(paid: float | None, case_reserve: float | None, unpaid: float | None) -> bool:
    """Whether a book with these totals has an estimate at all."""
    return paid is not None or case_reserve is not None or bool(unpaid)
