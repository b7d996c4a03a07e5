"""The mortality study: actual against expected deaths, then graduated rates."""

from claimlife.analyses.mortality import comparison, graduations

STEPS = (comparison.actual_against_expected, graduations.mortality_fits)
