"""The `[valuation]` section: what is common to every basis."""

from datetime import date

from pydantic import Field

from claimlife.settings.base import InputFile, Section


class Valuation(Section):
    adjustments: InputFile | None = None
    """A file of amounts and terms for single claims."""
    retentions: InputFile | None = None
    """A file of retentions and limits by date of injury. It replaces each basis's `retention`."""
    survivors: InputFile | None = None
    """A file of those who are paid on death claims."""
    roll_forward_from: date | None = None
    """By default, the date of the last valuation kept before this one."""
    backtest_from: date | None = None
    trials: int = Field(default=1000, ge=0, le=1_000_000)
    """Simulated futures. 0 turns the simulation off."""
    max_simulated_claims: int = Field(default=2000, ge=100)
    """A larger book's range is estimated from a weighted sample of this many claims."""
    seed: int = Field(default=1, ge=0)
