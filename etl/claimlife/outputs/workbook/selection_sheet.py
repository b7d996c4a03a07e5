"""Each method's ultimate beside the claim-level one, and the weights that choose among them."""

from dataclasses import dataclass

import duckdb
import numpy as np
import pandas as pd

from claimlife.actuarial.development.methods import METHODS, TITLES
from claimlife.actuarial.development.ultimates import Projections
from claimlife.analyses.unpaid.components import COMPONENTS
from claimlife.outputs.workbook.checks_sheet import A_CENT, Checks
from claimlife.outputs.workbook.estimate_sheets import EstimateSheets
from claimlife.outputs.workbook.formulas import (
    ABS,
    IF,
    IFERROR,
    ISNUMBER,
    MAX,
    MISSING,
    SUM,
    SUMPRODUCT,
    CellRange,
    Formula,
    added,
)
from claimlife.outputs.workbook.method_formulas import Methods
from claimlife.outputs.workbook.page import FormulaTable, Page
from claimlife.outputs.workbook.triangle_sheets import labels

_OVERRIDDEN_YEARS = """
    select source, injury_year from results.unpaid_overrides
    where is_applied and claim_id is null and change is not null
"""
# Within the limit on each claim, since what lies above it stays whatever is selected.
_OVERRIDDEN_CLAIMS = """
    with claims as (
        select
            claims.source, claims.injury_year, claims.unpaid, overrides.change,
            greatest($limit - coalesce(claims.paid, 0), 0) as room
        from results.unpaid_overrides as overrides
        inner join results.unpaid_claims as claims using (claim_id)
        where overrides.is_applied and overrides.change is not null
    )
    select
        source, injury_year, sum(least(unpaid, room)) as unpaid,
        sum(least(unpaid, room) - least(unpaid - change, room)) as change
    from claims group by all
"""


@dataclass(frozen=True)
class Selection:
    """Its rows are those of results.development_by_year: one for each source and injury year."""

    page: Page
    connection: duckdb.DuckDBPyConnection
    projections: Projections
    methods: Methods
    sheets: EstimateSheets
    checks: Checks
    claim_limit: float | None

    def add(self) -> None:
        grid = self._grid("Ultimate by each method", "Gross and undiscounted.")
        paid = grid.add("Paid", self._by_year(self.methods.paid), is_summed=True)
        found = {"blend": self.methods.ultimates["paid_chain_ladder"]} | self.methods.ultimates
        ultimates = {
            method: grid.add(TITLES[method], self._by_year(found[method]), is_summed=True)
            for method in (*METHODS, "blend")
            if method in found
        }
        ultimates["claim_level"] = grid.add(
            TITLES["claim_level"], self._stored("claim_level"), is_summed=True
        )
        totals = [grid.totals[TITLES[method]] for method in ultimates]
        unpaid = [IFERROR(total - grid.totals["Paid"]) for total in totals]
        self.page.line("Unpaid", unpaid, "whole bold", at=2)
        selected = self._select(paid, ultimates)
        del ultimates["claim_level"]
        self._compare(ultimates | {"selected": selected})
        if self.claim_limit is None:
            claims = self.sheets.claims.sum("paid", ("is_developed", "=", "Yes"))
            self.checks.add("The triangle's latest paid", SUM(paid), "The claims' rows", claims)
        self.page.freeze(0, 1)

    @property
    def _keys(self) -> pd.DataFrame:
        return self.sheets.triangle_methods.frame[["injury_year", "source"]]

    def _grid(
        self, title: str, note: str, *, total: str = "Total", new_page: bool = False
    ) -> FormulaTable:
        self.page.heading(title, note, new_page=new_page)
        keys = self._keys if self._keys["source"].nunique() > 1 else self._keys[["injury_year"]]
        grid = FormulaTable(self.page, len(keys), total=total)
        grid.add("Injury year", labels(keys), "year left")
        return grid

    def _stored(self, column: str) -> list[Formula]:
        return [cell for cells in self.sheets.triangle_methods.ranges(column) for cell in cells]

    def _by_year(self, by_cohort: CellRange) -> list[Formula]:
        rows = self.projections.triangle.cohorts.groupby(["origin", "source"]).indices
        each = ([by_cohort[int(row)] for row in rows[tuple(key)]] for key in self._keys.to_numpy())
        return [cells[0] if len(cells) == 1 else IFERROR(added(list(cells))) for cells in each]

    def _select(self, paid: CellRange, ultimates: dict[str, CellRange]) -> CellRange:
        grid = self._grid(
            "Weights",
            "Change them to select other methods. Each row is divided by its own sum.",
            total="",
        )
        is_fixed = self._is_fixed()
        grid.add("", ["Overridden" if fixed else None for fixed in is_fixed], "note")
        weights = [
            grid.add(TITLES[method], given.replace(0, np.nan), "rate input")
            for method, given in self._weights(list(ultimates), is_fixed).items()
        ]

        def across(columns: list[CellRange], row: int) -> CellRange:
            return CellRange.over([column[row] for column in columns])

        def weighted(row: int) -> Formula:
            weight, amounts = across(weights, row), across(list(ultimates.values()), row)
            is_whole = SUMPRODUCT(weight, ISNUMBER(amounts) * 1) >= SUM(weight) - 1e-9
            return IFERROR(IF(is_whole, SUMPRODUCT(weight, amounts) / SUM(weight), MISSING))

        grid = self._grid(
            "The selection",
            "What it adds to the claim-level estimate is that estimate's component "
            f'"{COMPONENTS["selection"]}".',
            new_page=True,
        )
        selected = grid.add("Weighted ultimate", weighted, "whole bold", is_summed=True)
        overridden = self._overridden()[~is_fixed]
        if overridden["unpaid"].notna().any():
            overridden = overridden.reindex(self._keys.index)
            change = grid.add("Added by claims' overrides", overridden["change"])
            least = grid.add("Those claims' unpaid", overridden["unpaid"])
            mean = selected

            def standing(row: int) -> Formula:
                if least[row].value is None:
                    return mean[row]
                elsewhere = 1 - weights[-1][row] / SUM(across(weights, row))
                raised = MAX(mean[row] + change[row] * elsewhere, paid[row] + least[row])
                return IFERROR(IF(elsewhere > 0, raised, mean[row]))

            selected = grid.add("With those standing", standing, "whole bold", is_summed=True)
        grid.add("Unpaid", lambda r: IFERROR(selected[r] - paid[r]), is_summed=True)
        own = ultimates["claim_level"]
        grid.add("Over claim level", lambda r: IFERROR(selected[r] - own[r]), is_summed=True)
        added_now, years = grid.totals["Over claim level"], self.sheets.years
        held = years.sum("unpaid", ("component", "=", COMPONENTS["selection"]))
        self.page.fact(
            "The whole estimate",
            IFERROR(years.sum("unpaid") - held + added_now),
            "whole bold",
            "With this selection in place of claimlife's, and unallocated expense as it was.",
        )
        against = "The estimate's component"
        self.checks.add("What the selection adds", added_now, against, held, A_CENT * grid.rows)
        return selected

    def _is_fixed(self) -> "pd.Series[bool]":
        keys = self._keys
        is_fixed = pd.Series(False, keys.index)
        for source, year in self.connection.sql(_OVERRIDDEN_YEARS).fetchall():
            is_fixed |= (keys["injury_year"] == year) & (source is None or keys["source"] == source)
        return is_fixed

    def _weights(
        self, methods: list[str], is_fixed: "pd.Series[bool]"
    ) -> "dict[str, pd.Series[float]]":
        """Weighing a one among zeros gives that method's weight."""
        zeros, years = pd.DataFrame(0.0, self._keys.index, methods), self._keys["injury_year"]
        weigh = self.projections.selections.weigh
        return {
            method: weigh(zeros.assign(**{method: 1.0}), years, default="claim_level").mask(
                is_fixed, float(method == "claim_level")
            )
            for method in methods
        }

    def _overridden(self) -> pd.DataFrame:
        limit = {"limit": self.claim_limit or np.inf}
        return self._keys.merge(self.connection.execute(_OVERRIDDEN_CLAIMS, limit).df(), how="left")

    def _compare(self, ultimates: dict[str, CellRange]) -> None:
        self.page.heading(
            "Distance from claimlife's own ultimates",
            "Those are on Triangle methods, in whole cents. Where one has a figure and the other "
            "none, the distance is that figure.",
        )
        grid = FormulaTable(self.page, len(self._keys))
        grid.add("Injury year", self._keys["injury_year"], "year left")
        for method, ours in ultimates.items():
            gaps = [
                ABS(SUM(mine) - SUM(stored))
                for mine, stored in zip(ours, self._stored(method), strict=True)
            ]
            largest = MAX(grid.add(TITLES[method], gaps, "cents"))
            what = f"{TITLES[method]}: the furthest from claimlife in any year"
            self.checks.add(what, largest, "No distance", 0.0, A_CENT)
