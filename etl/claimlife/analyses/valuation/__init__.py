"""Reserves for open claims, on each basis."""

from claimlife.analyses.valuation.reserves import value_claims

STEPS = (value_claims,)
