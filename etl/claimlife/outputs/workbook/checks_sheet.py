"""The sheet on which each total is set beside the same amount, reached another way."""

from claimlife.outputs.workbook.formulas import (
    ABS,
    COUNTIFS,
    IF,
    IFERROR,
    Cell,
    CellRange,
    Formula,
    joined,
)
from claimlife.outputs.workbook.page import AGREES, DIFFERS, Page

A_CENT = 0.01


class Checks:
    def __init__(self, page: Page) -> None:
        self.page = page
        self._results: list[Cell] = []
        page.skip()
        header = ["Against", "Amount", "Other amount", "Difference", "Allowed", "Result"]
        page.line("Amount checked", header, "header right")
        page.put(page.row - 1, 1, header[0], "header")
        page.freeze(page.row)

    def __bool__(self) -> bool:
        return bool(self._results)

    def add(
        self,
        what: str,
        ours: Formula,
        against: str,
        theirs: Formula | float,
        allowed: Formula | float = 0.005,
    ) -> Cell:
        """Gives the cell of the result."""
        page, row = self.page, self.page.skip()
        page.put(row, 0, what, "wrap")
        page.put(row, 1, against, "wrap")
        gap = page.put(row, 2, ours, "cents") - page.put(row, 3, theirs, "cents")
        result = verdict(
            page.put(row, 4, IFERROR(gap), "cents"), page.put(row, 5, allowed, "factor")
        )
        self._results.append(page.put(row, 6, result, "right"))
        return self._results[-1]

    def overall(self) -> Formula:
        """A sentence on all that have been added."""
        results = CellRange.over(self._results)
        self.page.colour_results(results)
        failed = len(results) - COUNTIFS((results, "=", AGREES))
        return IF(
            failed.equals(0),
            f"{AGREES}: all {len(results)} checks hold.",
            joined(f"{DIFFERS}: ", failed, f" of {len(results)} checks fail. See Checks."),
        )


def verdict(difference: Formula, allowed: Formula) -> Formula:
    """A difference that cannot be worked out is no agreement."""
    return IFERROR(IF(ABS(difference) <= allowed, AGREES, DIFFERS), DIFFERS)
