"""What a reader calls each of our codes, in the report and in the workbook.

The estimate's components, methods and steps have their names beside their definitions.
"""

import re
from collections.abc import Mapping
from datetime import date

LIFE_TABLES = {
    "us_1979_81": "US Life Tables 1979-81",
    "us_2011": "US Life Tables 2011",
    "us_2024": "US Life Tables 2024",
    "adb_1959": "1959 Accidental Death Table",
    "adb_1996": "1996 Accidental Death Table",
}
_OWN_TABLES = {
    "fitted": "Fitted to this book's deaths",
    "termination": "Fitted to this book's terminations",
    "cox": "Each claim's own Cox curve",
}

_SEXES = {"F": "Women", "M": "Men", "U": "Unknown"}

CLEANING_RULES = {
    "after_death": "reported after death",
    "blank_status": "blank status",
    "conflicting_age": "conflicting ages",
    "hole": "missing from one evaluation",
    "wrong_benefit_type": "benefit type changed",
}

WAREHOUSE_TABLES = {
    "audit.completeness": "the check of each evaluation's completeness",
    "audit.exceptions": "the list of exceptions",
    "audit.likely_pairs": "the list of claims that look like one",
    "audit.rejects": "the list of rejected rows",
    "marts.keyword_matches": "the list of keyword matches",
    "raw.readings": "the record of how each file was read",
    "results.cleaning_sensitivity": "the sensitivity to cleaning",
    "results.cox_diagnostics": "the Cox diagnostics",
    "results.mortality_fits": "the table of graduations",
    "results.reopening_costs": "the history of reopening costs",
    "results.unpaid_backtest": "the backtest",
    "results.unpaid_development": "the run-off ratios",
    "results.unvalued_claims": "the list of unvalued claims",
}

NAMES = {
    **LIFE_TABLES,
    **CLEANING_RULES,
    "balcarek": "Balcarek's method",
    "complete_case": "complete cases",
    "cox_snell": "Cox-Snell",
    "gompertz": "Gompertz",
    "incurred_bornhuetter_ferguson": "incurred Bornhuetter-Ferguson",
    "incurred_cape_cod": "incurred Cape Cod",
    "makeham": "Makeham",
    "medical_formula": "medical by formula",
    "medical_formula_payments": "medical payments, by formula",
    "medical_projected": "projected medical",
    "medical_projected_payments": "medical payments, projected",
    "paid_bornhuetter_ferguson": "paid Bornhuetter-Ferguson",
    "paid_cape_cod": "paid Cape Cod",
    "table_multiple": "a multiple of the standard table",
    "whittaker_henderson": "Whittaker-Henderson",
}
"""Codes that do not read well with spaces for their underscores, as a sentence has them."""

MEASURES = {
    "unpaid": "Undiscounted",
    "discounted": "Discounted",
    "retained": "Net, undiscounted",
    "retained_discounted": "Net, discounted",
}
ASSUMPTIONS = {"interest": "Interest", "medical_trend": "Medical trend", "mortality": "Mortality"}


def in_words(code: str) -> str:
    """A code as a sentence has it.

    >>> in_words("age_at_injury"), in_words("us_2024")
    ('age at injury', 'US Life Tables 2024')
    """
    return NAMES.get(code) or code.replace("_", " ")


def name_of(code: str, names: Mapping[str, str] | None = None) -> str:
    """A code as a heading or a cell has it, from `names` if they have it.

    >>> name_of("paid_cape_cod"), name_of("open", {"open": "Other open claims"})
    ('Paid Cape Cod', 'Other open claims')
    """
    return capitalised((names or {}).get(code) or in_words(code))


def table_name(name: str) -> str:
    """A life table. One of the user's own keeps the words that they named it with.

    >>> table_name("fitted:gompertz"), table_name("my_rates.csv")
    ("Fitted to this book's deaths (Gompertz)", 'my_rates.csv')
    """
    kind, *details = name.split(":")
    if kind not in _OWN_TABLES:
        return name if "." in name else LIFE_TABLES.get(name, name.replace("_", " "))
    return _OWN_TABLES[kind] + (f" ({', '.join(map(in_words, details))})" if details else "")


def level_name(variable: str, level: str) -> str:
    """One value of a study's variable. Only our own codes are reworded, and no user's text."""
    if variable == "sex":
        return _SEXES.get(level, level)
    return in_words(level) if "benefit_type" in variable else level


def term_name(term: str) -> str:
    """A term or the formula of a Cox model.

    >>> term_name("regroup(cause_group) 2"), term_name("age_at_injury:sex M")
    ('cause group (regrouped) 2', 'age at injury by sex M')
    """
    term = re.sub(r"regroup\((\w+)\)", r"\1 (regrouped)", term)
    return re.sub(r"(?<=\S):(?=\S)", " by ", term).replace("_", " ")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def long_date(day: date) -> str:
    """
    >>> long_date(date(2024, 6, 3))
    '3 June 2024'
    """
    return f"{day.day} {day:%B %Y}"


def percent(rate: float) -> str:
    return f"{100 * rate:.4g}%"
