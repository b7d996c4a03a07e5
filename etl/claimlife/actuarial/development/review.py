"""A triangle developed by every method, with the selected estimate and its range."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.development import ranges
from claimlife.actuarial.development.cautions import TriangleCaution, find_cautions
from claimlife.actuarial.development.chain_ladder import paired_sums
from claimlife.actuarial.development.diagnostic_ratios import diagnostics
from claimlife.actuarial.development.methods import BLENDED
from claimlife.actuarial.development.outliers import WildCell, wild_cell
from claimlife.actuarial.development.selections import Selections
from claimlife.actuarial.development.ultimates import Projections, Tail
from claimlife.errors import NotEstimable


@dataclass(frozen=True, eq=False, repr=False)
class Development:
    """What `claimlife.develop` returns. Amounts are undiscounted, in the triangle's own unit."""

    projections: Projections
    chosen_tail: Tail
    unpaid_by_cohort: pd.DataFrame
    """By cohort and method."""
    within_by_cohort: pd.DataFrame
    """The part of that which falls by the last lag."""
    selected: pd.DataFrame
    """By cohort: unpaid and tail."""
    misreadings: Sequence[TriangleCaution] = ()
    """Doubts about how a user's triangle was read."""

    @classmethod
    def of(cls, projections: Projections, tail: Tail, weights: Selections) -> "Development":
        triangle = projections.triangle
        measures = [measure for measure in ("paid", "incurred") if triangle.has(measure)]
        if not triangle.cells[measures].fillna(0).to_numpy().any():
            raise NotEstimable("Every amount in the triangle is zero: there is nothing to develop.")
        if not any(np.isfinite(projections.patterns[m].factors).any() for m in measures):
            raise NotEstimable(
                "No origin has a positive amount at two ages a year apart, so no development can "
                "be measured. Add earlier evaluations, or select factors."
            )
        unpaid, within = projections.unpaid(tail)
        if len(lacking := triangle.origins[unpaid["blend"].isna()]):
            raise NotEstimable(
                f"Origin {lacking.iloc[0]} cannot be developed: no older origin had paid anything "
                "at its age. Add incurred amounts, or select a paid_factor for that lag."
            )
        whole, part = (
            weights.weigh(each, triangle.origins, default="blend") for each in (unpaid, within)
        )
        selected = pd.DataFrame({"unpaid": whole, "tail": whole - part})
        return cls(projections, tail, unpaid, within, selected)

    @property
    def unpaid(self) -> float:
        """The selected estimate, with the tail."""
        return float(self.selected["unpaid"].sum())

    @property
    def tail(self) -> float:
        """The part of `unpaid` that falls after the last lag. It is an assumption."""
        return float(self.selected["tail"].sum())

    @property
    def tail_factor(self) -> float:
        """Ultimate over paid at the last lag."""
        return self.chosen_tail.factor

    @property
    def tail_source(self) -> str:
        """One of none, selected, curve, case_reserves and unmeasured."""
        return self.chosen_tail.source

    def quantile(self, p: float) -> float:
        """The amount that is enough to pay what is unpaid, with chance `p`."""
        return self.range.quantile(p)

    @cached_property
    def by_origin(self) -> pd.DataFrame:
        """The latest amounts, and the selected ultimate, unpaid and tail."""
        triangle = self.projections.triangle
        latest = triangle.cohorts.filter(["paid", "incurred"])
        amounts = latest.assign(ultimate=latest["paid"] + self.selected["unpaid"]).join(
            self.selected
        )
        return amounts.groupby(triangle.origins).sum(skipna=False)

    @cached_property
    def ultimates(self) -> pd.DataFrame:
        """By origin and method. NaN where a method has nothing to go on."""
        triangle = self.projections.triangle
        ultimates = self.unpaid_by_cohort.add(triangle.latest("paid"), axis=0)
        return ultimates.groupby(triangle.origins).sum(skipna=False)

    @cached_property
    def factors(self) -> pd.DataFrame:
        """A row for each measure and lag. The last lag's factor is the tail."""
        projections, rows = self.projections, []
        incurred_tail = self.tail_factor * projections.paid_share
        tails = {"paid": self.tail_factor, "incurred": incurred_tail}
        for measure, pattern in projections.patterns.items():
            tail = tails.get(measure, 1.0)
            columns = {
                "measure": measure,
                "lag": np.arange(len(pattern.months)) + 1,
                "months": pattern.months.astype(int),
                "volume": np.append(paired_sums(pattern.ladder.cumulative)[0], np.nan),
                "observed": np.append(pattern.ladder.factors, np.nan),
                "factor": np.append(pattern.factors, tail),
                "source": [*pattern.sources, "tail"],
                "to_ultimate": pattern.to_last_lag * tail,
            }
            rows.append(pd.DataFrame(columns))
        return pd.concat(rows, ignore_index=True)

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        """By origin and age: counts, average costs, closure rates and paid over incurred."""
        return diagnostics(self.projections.triangle)

    @property
    def std_errors(self) -> dict[str, float]:
        """Mack's, of the total at the last lag by each plain chain ladder."""
        patterns = self.projections.patterns
        return {m: patterns[m].ladder.std_error for m in ("paid", "incurred") if m in patterns}

    @property
    def warnings(self) -> list[str]:
        return [caution.message for caution in self.cautions]

    def __repr__(self) -> str:
        low, high = self.quantile(0.05), self.quantile(0.95)
        return (
            f"Development(unpaid={self.unpaid:,.0f}, of which tail={self.tail:,.0f}; "
            f"90% range {low:,.0f} to {high:,.0f})"
        )

    @cached_property
    def cautions(self) -> list[TriangleCaution]:
        """Doubts about the data come first, since they may be the cause of the rest."""
        found = find_cautions(
            self.projections, self.chosen_tail, self.unpaid_by_cohort, self.wild_cell
        )
        return [*self.misreadings, *found]

    @cached_property
    def wild_cell(self) -> WildCell | None:
        return wild_cell(self.projections, self.chosen_tail)

    @cached_property
    def evidence(self) -> ranges.Evidence:
        within = self.unpaid - self.tail
        chance, parameters = self.projections.patterns["paid"].ladder.std_errors(
            self.projections.developing
        )
        if np.isnan(chance):
            chance = parameters = ranges.UNMEASURED_VARIATION * abs(within) / np.sqrt(2)
        methods = self.within_by_cohort.filter(BLENDED).apply(
            lambda each: each.fillna(self.within_by_cohort["blend"])
        )
        apart, lags = float(methods.sum().std(ddof=0)), len(self.projections.triangle.months)
        return ranges.Evidence(within, self.tail, chance, parameters, apart, lags)

    @cached_property
    def range(self) -> ranges.Range:
        has_incurred = "incurred" in self.projections.patterns
        return self.evidence.range(ranges.WITH_INCURRED if has_incurred else ranges.PAID_ONLY)
