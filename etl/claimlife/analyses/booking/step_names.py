"""The roll-forward's codes, in the order shown, each with its name for a reader."""

STEPS = {
    "opening": "Opening estimate",
    "corrected_files": "Corrected files",
    "transfers": "Claims brought in or gone",
    "payments": "Payments",
    "assumed_payments": "Payments not in the files",
    "actual_against_expected": "Paid above or below expected",
    "interest": "Unwinding of discount",
    "development": "Development on earlier injuries",
    "new_injuries": "New injuries",
    "overrides": "Overrides and selections",
    "refitted_tables": "Refitted life tables",
    "changed_assumptions": "Changed assumptions",
}

OUTCOMES = {
    "open": "Still open",
    "settled": "Settled",
    "closed": "Closed",
    "died": "Died",
    "reopened": "Reopened",
    "stayed_closed": "Still closed",
    "new": "New injury",
    "late_reported": "Reported late",
    "brought_in": "Brought in",
    "left": "Left the files",
    "removed": "Removed by a correction",
}
