"""Reading a user's triangle, and the selections that go with one."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.actuarial.development import layouts, selections
from claimlife.actuarial.development.develop import develop_cells
from claimlife.actuarial.development.review import Development
from claimlife.actuarial.development.selections import Selections
from claimlife.errors import ClaimlifeError
from claimlife.ingest.reading.grid import Grid, Score
from claimlife.ingest.reading.header_rows import Vocabulary
from claimlife.ingest.side_table import Kind, read_columns, read_table

Sheet = tuple[Path, str | None]


def develop_files(
    paid: Sheet,
    incurred: Sheet | None,
    selected: Path | None,
    *,
    tail: bool | float,
    incremental: bool,
) -> Development:
    """Develop the triangle in a file, with any second one of incurred and any selections."""
    cells = read_triangle(paid, incurred, incremental)
    chosen = Selections.of(read_selections(selected), str(selected)) if selected else Selections()
    return develop_cells(cells, tail, chosen, incremental)


def read_triangle(paid: Sheet, incurred: Sheet | None, incremental: bool) -> pd.DataFrame:
    """The cells of a triangle, whose incurred amounts may stand in a second one."""
    cells = _cells(*paid, incremental)
    if incurred is None:
        return cells
    if "incurred" in cells:
        raise ClaimlifeError(
            f"{paid[0]} has incurred amounts of its own. Leave out the second triangle."
        )
    keys = ["origin", "months"]
    second = _cells(*incurred, incremental)[[*keys, "paid"]].rename(columns={"paid": "incurred"})
    if set(cells["origin"]) != set(second["origin"]):
        raise ClaimlifeError(
            f"{incurred[0]} and {paid[0]} are for different origins. Give both the same rows."
        )
    both = cells.drop(columns="line").merge(second, how="outer", on=keys)
    return layouts.tidy(both, f"{paid[0]} with {incurred[0]}")


def read_selections(path: Path, *, is_dated: bool = False) -> pd.DataFrame:
    columns: dict[str, Kind] = {**selections.COLUMNS, "injury_year": "text"}
    if is_dated:
        columns["valuation_date"] = "date"
    return read_table(path, columns, required=("item", "value"), is_strict=True)


class _Headings(Vocabulary):
    def score(self, headers: Sequence[str]) -> Score:
        """A header names an age and an amount, or has ages in even steps as no amounts do."""
        named = set(map(layouts.column_named, headers))
        is_long = bool(named & {"lag", "months"}) and bool(named & {"paid", "incurred"})
        ages = [age for age in map(layouts.age_named, headers) if age is not None]
        steps = set(np.diff(ages).tolist())
        is_wide = bool(steps) and 0 < min(steps) <= max(steps) <= 12
        return Score(int(is_long or is_wide), int(is_long or is_wide))


def _cells(path: Path, sheet: str | None, incremental: bool) -> pd.DataFrame:
    def choose(grid: Grid) -> tuple[dict[str, int], dict[str, Kind]]:
        names = list(grid.header.names)
        if not grid.header.score.required:
            raise ClaimlifeError(
                f"{path} has no header of a triangle.\nName the columns origin, lag and paid, or "
                "head a column for each lag: 1, 2, 3 or 12, 24, 36."
            )
        if "origin" not in map(layouts.column_named, names):
            # A spreadsheet's corner may be blank, or say anything.
            is_filled = [any(row[at] for row in grid.sample) for at in range(len(names))]
            if any(is_filled) and layouts.age_named(names[first := is_filled.index(True)]) is None:
                names[first] = "origin"
        known = [n for n in names if layouts.column_named(n) or layouts.age_named(n) is not None]
        if repeated := [n for n in known if known.count(n) > 1]:
            raise ClaimlifeError(
                f'{path}, line {grid.header.last_line}: two columns are headed "{repeated[0]}". '
                "Keep one triangle to a sheet."
            )
        return (
            {n: names.index(n) for n in known},
            {n: "text" if layouts.column_named(n) == "origin" else "number" for n in known},
        )

    frame = read_columns(path, _Headings(layouts.column_named, (), tallest=1), choose, sheet)
    return layouts.tidy(frame, str(path), incremental)
