"""Reserves for open claims on each basis, how they moved, and how earlier ones turned out."""

from claimlife.analyses.valuation.backtest import backtest
from claimlife.analyses.valuation.reserves import value_claims
from claimlife.analyses.valuation.roll_forward import roll_forward

STEPS = (value_claims, roll_forward, backtest)
