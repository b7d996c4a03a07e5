"""Stores each table with its rates and, if it was built, its recipe and steps."""

import pandas as pd

from claimlife.actuarial.life_table import LifeTable
from claimlife.analyses.context import Context, Unsupported
from claimlife.tables import Library, is_fitted
from claimlife.tables.building import Built
from claimlife.tables.comparing import rates_with_expectancy


def record_tables(context: Context) -> None:
    settings = context.settings
    library = Library(context.project.root, settings, context)
    used = [*settings.mortality.tables, *context.tables_used]
    tables: dict[str, LifeTable] = {}
    for name in dict.fromkeys([*used, *(spec.name for spec in settings.tables)]):
        try:
            tables[name] = library.table(name)
        except Unsupported as reason:
            if not is_fitted(name):
                context.warn(f"Table {name} could not be made. {reason}")
    # A fit is recorded even if nothing used it, so that it can be shown and exported.
    tables |= {name: fit for name, fit in context.fitted_tables.items() if ":" not in name}
    tables |= {name: built.table for name, built in library.built.items() if name not in tables}

    about = [_about(name, table, library.built.get(name)) for name, table in tables.items()]
    context.write("results.life_tables", pd.DataFrame(about))
    for name, table in tables.items():
        rates = rates_with_expectancy(table)
        context.write("results.life_table_rates", rates.assign(life_table=name))
    for name, built in library.built.items():
        context.write("results.life_table_steps", built.steps.assign(life_table=name))
    for caution in dict.fromkeys(library.cautions):
        context.warn(caution)


def _about(name: str, table: LifeTable, built: Built | None) -> dict[str, object]:
    return {
        "life_table": name,
        "source": table.source,
        "all_cause": table.all_cause,
        "first_age": table.first_age,
        "last_age": table.last_age,
        "closing_rule": table.closing_rule,
        "base_year": table.improvement.base_year if table.improvement else None,
        "recipe": built.file.text if built else None,
        "per": built.file.recipe.per if built else None,
    }
