"""The rates of death that the estimate used, a column for each table and sex."""

import duckdb
import numpy as np

from claimlife.actuarial.mortality.life_table import force_of
from claimlife.outputs.names import table_name
from claimlife.outputs.workbook.formulas import INDEX, MIN, CellRange, Formula
from claimlife.outputs.workbook.page import FormulaTable, Page

SEXES = {"M": "Men", "F": "Women", "U": "Both"}
NEVER = 999

COLUMNS = """
    select life_table, sex, row_number() over (order by life_table, sex) as rates_column
    from (select distinct life_table, sex from results.life_table_rates)
    where life_table in (select life_table from results.unpaid_annuities)
"""
"""SQL for the place of each table and sex among the sheet's columns of rates."""


class LifeTables:
    def __init__(self, page: Page, connection: duckdb.DuckDBPyConnection) -> None:
        self.page = page
        rates = connection.sql(
            f"from results.life_table_rates join ({COLUMNS}) using (life_table, sex) "
            "order by rates_column, age"
        ).df()
        self._has_rates = not rates.empty
        if not self:
            return
        about = connection.sql(
            "select life_table, source, closing_rule from results.life_tables "
            f"where life_table in (select life_table from ({COLUMNS})) order by 1"
        )
        page.say(
            "The chance of dying within the year of age, over which the force of mortality is "
            "constant. Past a table's last age its last rate holds. A table with improvement is "
            "shown for its base year."
        )
        for name, source, closing_rule in about.fetchall():
            page.say(f"{table_name(name)}. {source} {closing_rule}")
        page.skip()
        tables = [own for _, own in rates.groupby("rates_column")]
        page.line("Column", range(1, len(tables) + 1), "year right")
        self._last_ages = page.line("Last age", [own["age"].max() for own in tables], "whole")
        self._final_ages = page.line(
            "Age that nobody outlives",
            [next(iter(own["age"][own["q"] == 1]), NEVER) for own in tables],
            "whole",
        )
        self._final_forces = page.line(
            "Force for a rate of 1",
            [force_of(np.append(own["q"], 1))[-1] for own in tables],
            "fine",
        )
        ages = np.arange(rates["age"].max() + 1)
        grid = FormulaTable(page, len(ages))
        page.freeze(0, 1)
        page.finishes.append(lambda sheet, _: sheet.repeat_rows(grid.top - 1))
        grid.add("Age", ages, "year left")
        columns = [
            grid.add(
                f"{table_name(own['life_table'].iloc[0])}: {SEXES[own['sex'].iloc[0]].lower()}",
                own.set_index("age")["q"].reindex(ages),
                "fine input",
            )
            for own in tables
        ]
        values = np.stack([column.value for column in columns], axis=1)
        self._rates = CellRange(page.name, grid.top, 1, values)

    def __bool__(self) -> bool:
        return self._has_rates

    def rate(self, column: Formula, age: Formula) -> Formula:
        return INDEX(self._rates, MIN(age, INDEX(self._last_ages, column)) + 1, column)

    def final_age(self, column: Formula) -> Formula:
        return INDEX(self._final_ages, column)

    def final_force(self, column: Formula) -> Formula:
        return INDEX(self._final_forces, column)
