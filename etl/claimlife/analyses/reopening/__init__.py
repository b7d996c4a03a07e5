"""The reserve for closed claims that will reopen, by Balcarek's method."""

from claimlife.analyses.reopening.economy import correlate_with_economy
from claimlife.analyses.reopening.hindsight import backtest
from claimlife.analyses.reopening.reserve import reserve_for_reopenings

__all__ = ["STEPS", "backtest"]

STEPS = (reserve_for_reopenings, correlate_with_economy)
