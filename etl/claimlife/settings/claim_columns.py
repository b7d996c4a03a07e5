"""The standard columns of a claim report: what a source's headers and codes are mapped to."""

from typing import Literal

from claimlife.settings.base import slug

Kind = Literal["text", "date", "code", "flag", "integer", "number", "money"]

COLUMNS: dict[str, Kind] = {
    "carrier": "text",
    "claim_number": "text",
    "evaluation_date": "date",
    "injury_date": "date",
    "report_date": "date",
    "status": "code",
    "close_reason": "code",
    "benefit_type": "code",
    "benefit_code": "text",
    "state": "text",
    "sex": "code",
    "birth_date": "date",
    "age_at_injury": "integer",
    "years_employed": "number",
    "injury_kind": "code",
    "entry_date": "date",
    "pension_date": "date",
    "close_date": "date",
    "reopen_date": "date",
    "death_date": "date",
    "medical_paid": "money",
    "medical_incurred": "money",
    "indemnity_paid": "money",
    "indemnity_incurred": "money",
    "expense_paid": "money",
    "expense_incurred": "money",
    "total_paid": "money",
    "total_incurred": "money",
    "recoveries": "money",
    "annual_benefit": "money",
    "weekly_benefit": "money",
    "weekly_wage": "money",
    "pd_incurred": "money",
    "future_medical_award": "flag",
    "is_non_claim": "flag",
    "occupation": "text",
    "body_part": "text",
    "cause": "text",
    "nature": "text",
    "occurrence_number": "text",
}

PARTS = ("medical", "indemnity", "expense")
"""What a claim's total is made of."""
BALANCES = ("paid", "outstanding", "incurred")
"""What a file may state of each part. The last is the sum of the other two."""

CHANGES: dict[str, Kind] = {
    f"{part}{change}": "money"
    for part in ("", *(f"{part}_" for part in PARTS))
    for change in ("payment", "reserve_change", "incurred_change", "amount")
}
"""The money of one transaction. An amount is of whatever kind its row's label says."""

LEDGER_COLUMNS: dict[str, Kind] = {
    "transaction_date": "date",
    "transaction_number": "text",
    "transaction_type": "code",
    "payment_status": "code",
    **CHANGES,
    "reversal": "money",
}

MAPPABLE: dict[str, Kind] = {
    **{name: kind for name, kind in COLUMNS.items() if name != "benefit_code"},
    # The rest are read only to work out or check those above.
    **{f"{part}_outstanding": "money" for part in (*PARTS, "total")},
    "net_paid": "money",
    "net_incurred": "money",
    "birth_year": "integer",
    "age_at_evaluation": "integer",
    "reserve_line": "code",
    **LEDGER_COLUMNS,
}

CODE_VALUES: dict[str, tuple[str, ...]] = {
    "status": ("open", "closed", "reopened"),
    "close_reason": ("death", "other"),
    "benefit_type": (
        "death",
        "permanent_total",
        "permanent_partial",
        "temporary",
        "future_medical",
        "medical_only",
        "other",
    ),
    "sex": ("M", "F", "U"),
    "injury_kind": ("trauma", "disease"),
    "future_medical_award": ("true", "false"),
    "is_non_claim": ("true", "false"),
    "reserve_line": (*PARTS, "recoveries", "total", *BALANCES, "skip"),
    "transaction_type": ("payment", "reserve_change", "recovery", "void", "skip"),
    "payment_status": ("paid", "void"),
}

# Columns that stand beside the attributes somewhere in the warehouse.
RESERVED = frozenset(COLUMNS) | {
    *("medical_outstanding", "indemnity_outstanding", "total_outstanding"),
    *("file_id", "line", "claim_id", "source", "reject_reason"),
    *("first_evaluation_date", "last_evaluation_date", "valuation_date"),
    *("is_birth_date_estimated", "is_deceased", "is_disappeared"),
    *("is_permanent_disability", "is_benefit_derived"),
    *("calendar_year", "age", "duration", "lives", "years", "deaths", "closures"),
    *("benefit_lives", "benefit_years", "benefit_deaths"),
    *("entry_days", "exit_days", "is_observed", "is_terminated", "exit_cause"),
    *("is_exit_date_estimated", "severity", "disability", "injury_year", "entity_group"),
    *("body_part_code", "body_part_group", "cause_code", "cause_group"),
}

# Columns that came after attributes could already have their names. List any new one here.
SHARED_NAMES = frozenset(
    {
        *("report_date", "expense_paid", "expense_incurred", "recoveries"),
        *("weekly_benefit", "weekly_wage", "claim_key", "is_open", "occurrence_number"),
        *("gives_future_medical", "reported_source", "reported_carrier", "estimated_birth_date"),
        *("is_wrong_type", "has_wrong_code", "is_closed_by_dates", "implied_age"),
    }
)


def attribute_column(name: str) -> str:
    """The column that holds an attribute before the marts, apart from any standard namesake.

    In the marts it has its own name, and the standard column is standard_NAME.

    >>> attribute_column("Department"), attribute_column("Report Date")
    ('department', 'report_date__attribute')
    """
    return f"{slug(name)}__attribute" if slug(name) in SHARED_NAMES else slug(name)
