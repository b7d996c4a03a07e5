"""A made-up book of claims that are reported late, pay for a while and settle.

Every payment is drawn in advance, so the true cost is known at every date.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from numpy.random import Generator

from claimlife.actuarial.arrays import FloatArray
from claimlife.simulation.book import after, days, elapsed_years
from claimlife.simulation.claim_files import write_table
from claimlife.simulation.design import Dates, month_ends

_EXPENSE_SHARE = 0.08


@dataclass(frozen=True)
class RunOffDesign:
    """All that decides a book. The same design always gives the same book."""

    claims: int = 10_000
    seed: int = 1
    first_injury: date = date(2010, 1, 1)
    first_evaluation: date = date(2015, 12, 31)
    last_evaluation: date = date(2024, 12, 31)
    months_between: int = 12
    growth: float = 0.0
    """Yearly, in the number of injuries."""
    inflation: float = 0.03
    lost_time_share: float = 0.35
    """The other claims are medical only: small, and closed within months."""
    median_cost: float = 20_000.0
    """Of a lost-time claim injured at the last evaluation."""
    cost_spread: float = 1.2
    """The standard deviation of the logarithm of cost."""
    median_years_open: float = 1.5
    """Of a lost-time claim of median cost. Dearer claims stay open longer."""
    settlement_share: float = 0.25
    """The mean share of a lost-time claim's cost that is paid on the day it closes."""
    mean_report_days: float = 20.0
    latent_share: float = 0.02
    """Claims that take a year to be reported, on average."""
    reopening_share: float = 0.04
    case_adequacy: float = 1.0
    """The case reserve over what the open spell has yet to pay, on average."""
    case_noise: float = 0.5
    """The standard deviation of the logarithm of the adjuster's error."""
    stair_step_years: float = 0.0
    """Above 0, an adjuster starts from a typical claim and takes about this long to learn more."""


@dataclass(frozen=True)
class RunOffBook:
    design: RunOffDesign
    claims: pd.DataFrame
    """One row per claim, reported or not. A claim that never reopens has `reopened_cost` 0."""

    @property
    def evaluations(self) -> Dates:
        design = self.design
        return month_ends(design.first_evaluation, design.last_evaluation, design.months_between)

    def paid(self, on: date | np.datetime64) -> FloatArray:
        """Each claim's payments to the end of a day."""
        first, second = self._spells_paid(np.datetime64(on))
        return first + second

    def unpaid(self, on: date | np.datetime64) -> FloatArray:
        """The truth: all that each claim injured by that day has yet to pay."""
        cost = (self.claims["cost"] + self.claims["reopened_cost"]).to_numpy()
        return np.where(
            days(self.claims["injury_date"]) <= np.datetime64(on), cost - self.paid(on), 0
        )

    def reports(self) -> Iterator[pd.DataFrame]:
        """A loss run for each evaluation, indexed by row of `claims`."""
        random = np.random.default_rng([self.design.seed, 1])
        return (self._report(evaluation, random) for evaluation in self.evaluations)

    def write(
        self,
        folder: Path,
        *,
        format: Literal["csv", "parquet"] = "csv",
        omit: Collection[str] = (),
    ) -> list[Path]:
        return [
            write_table([report], folder / f"{evaluation}.{format}", omit)
            for evaluation, report in zip(self.evaluations, self.reports(), strict=True)
        ]

    def _progress(self, start: str, end: str, on: np.datetime64) -> FloatArray:
        began = days(self.claims[start])
        length = elapsed_years(began, days(self.claims[end]) + 1)
        return np.clip(elapsed_years(began, on + 1) / length, 0, 1)

    def _spells_paid(self, on: np.datetime64) -> tuple[FloatArray, FloatArray]:
        progress = self._progress("report_date", "close_date", on)
        settled, pace = self.claims["settlement_share"].to_numpy(), self.claims["pace"].to_numpy()
        share = np.where(progress < 1, (1 - settled) * progress**pace, 1)
        again = self._progress("reopen_date", "reclose_date", on)
        return (
            self.claims["cost"].to_numpy() * share,
            self.claims["reopened_cost"].to_numpy() * again,
        )

    def _report(self, on: np.datetime64, random: Generator) -> pd.DataFrame:
        claims, design = self.claims, self.design
        first, second = self._spells_paid(on)
        has_reopened = (claims["reopened_cost"] > 0).to_numpy() & (
            days(claims["reopen_date"]) <= on
        )
        closes = np.where(has_reopened, days(claims["reclose_date"]), days(claims["close_date"]))
        is_open = on < closes
        seen = np.where(has_reopened, claims["reopened_cost"] - second, claims["cost"] - first)
        if design.stair_step_years:
            known_for = np.maximum(elapsed_years(days(claims["report_date"]), on), 0)
            doubt = np.exp(-known_for / design.stair_step_years)
            seen = seen ** (1 - doubt) * claims["typical_cost"].to_numpy() ** doubt
        # Half of the error's variance stays with the claim, and half is drawn afresh.
        error = (claims["adjuster"].to_numpy() + random.standard_normal(len(claims))) / np.sqrt(2)
        noise = np.exp(design.case_noise * error - design.case_noise**2 / 2)
        paid, case = first + second, is_open * design.case_adequacy * seen * noise
        report = claims[["claim_number", "injury_date", "report_date", "benefit_type"]].assign(
            evaluation_date=np.full(len(claims), on, dtype="datetime64[s]"),
            status=pd.Categorical.from_codes(
                np.where(is_open, has_reopened, 2), pd.Index(["open", "reopened", "closed"])
            ),
        )
        medical = claims["medical_share"].to_numpy() * (1 - _EXPENSE_SHARE)
        shares = {"medical": medical, "indemnity": 1 - _EXPENSE_SHARE - medical}
        for kind, share in (shares | {"expense": np.full(len(claims), _EXPENSE_SHARE)}).items():
            report[f"{kind}_paid"] = np.round(share * paid, 2)
            report[f"{kind}_incurred"] = np.round(share * (paid + case), 2)
        for amount in ("paid", "incurred"):
            report[f"total_{amount}"] = report.filter(like=f"_{amount}").sum(axis=1).round(2)
        return report[days(claims["report_date"]) <= on]


def simulate_run_off(design: RunOffDesign) -> RunOffBook:
    random, size = np.random.default_rng(design.seed), design.claims
    first, last = np.datetime64(design.first_injury), np.datetime64(design.last_evaluation)
    calendar = np.arange(first, last + 1)
    weights = (1 + design.growth) ** elapsed_years(calendar[0], calendar)
    injury = np.sort(random.choice(calendar, size, p=weights / weights.sum()))
    is_latent = random.random(size) < design.latent_share
    delay = random.exponential(np.where(is_latent, 1.0, design.mean_report_days / 365))
    is_lost_time = random.random(size) < design.lost_time_share
    severity = random.standard_normal(size)
    prices = (1 + design.inflation) ** elapsed_years(calendar[-1], injury)
    typical = design.median_cost * np.where(is_lost_time, 1, 0.04) * prices
    cost = typical * np.exp(design.cost_spread * severity)
    years_open = np.where(is_lost_time, design.median_years_open, 0.15) * np.exp(
        0.6 * severity + 0.5 * random.standard_normal(size)
    )
    reported = after(injury, delay)
    closed = after(reported, years_open)
    reopened = after(closed + 1, random.exponential(1.2, size))
    reopens = random.random(size) < design.reopening_share
    settled = design.settlement_share * 2 * random.random(size) * is_lost_time
    claims = pd.DataFrame(
        {
            "claim_number": "RO" + pd.Series(np.arange(1, size + 1)).astype(str).str.zfill(8),
            "benefit_type": pd.Categorical.from_codes(
                is_lost_time.astype(np.int8), pd.Index(["medical_only", "temporary"])
            ),
            "injury_date": injury,
            "report_date": reported,
            "close_date": closed,
            "reopen_date": reopened,
            "reclose_date": after(reopened, random.exponential(1.0, size)),
            "cost": cost,
            "reopened_cost": reopens * cost * random.gamma(2, 0.25, size),
            "typical_cost": typical,
            "settlement_share": np.minimum(settled, 1),
            "pace": random.uniform(0.5, 1.1, size),
            "medical_share": np.where(is_lost_time, random.beta(3, 3, size), 1),
            "adjuster": random.standard_normal(size),
        }
    )
    return RunOffBook(design, claims)
