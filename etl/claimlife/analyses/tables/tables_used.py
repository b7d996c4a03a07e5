"""Stores each table with its rates and, if it was built, its recipe and steps."""

import pandas as pd

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Note, Results, Rows
from claimlife.errors import ClaimlifeError, NotEstimable
from claimlife.tables import is_fitted
from claimlife.tables.building import Built
from claimlife.tables.comparing import rates_with_expectancy
from claimlife.tables.naming import FITTED_NAMES


def record_tables(inputs: Inputs) -> Results:
    settings, library = inputs.settings, inputs.library
    named = [
        *settings.mortality.tables,
        settings.termination.table,
        *(t.name for t in settings.tables),
    ]
    of_bases = [
        name
        for basis in settings.bases
        for each in (basis, *basis.segments)
        for key, name in each.tables.items()
        if each is basis or key in each.model_fields_set
    ]
    # A fit is recorded even if nothing used it, so that it can be shown and exported.
    fits = [*FITTED_NAMES, *filter(is_fitted, library.behind([*named, *of_bases]))]
    tables: dict[str, LifeTable] = {}
    for name in dict.fromkeys([*named, *of_bases, *fits]):
        try:
            tables[name] = library.table(name)
        except NotEstimable as reason:
            if not is_fitted(name):
                yield Note.warning(f"Table {name} could not be made. {reason}")
        except ClaimlifeError:
            # Had any claim needed a basis's table, the valuation would have refused it.
            if name in named:
                raise
    tables |= {name: built.table for name, built in library.built.items() if name not in tables}

    about = [_about(name, table, library.built.get(name)) for name, table in tables.items()]
    yield Rows("results.life_tables", pd.DataFrame(about))
    for name, table in tables.items():
        rates = rates_with_expectancy(table)
        yield Rows("results.life_table_rates", rates.assign(life_table=name))
    for name, built in library.built.items():
        yield Rows("results.life_table_steps", built.steps.assign(life_table=name))
    for caution in dict.fromkeys(library.cautions):
        yield Note.warning(caution)


def _about(name: str, table: LifeTable, built: Built | None) -> dict[str, object]:
    return {
        "life_table": name,
        "source": table.source,
        "all_cause": table.all_cause,
        "first_age": table.first_age,
        "last_age": table.last_age,
        "steps_per_year": table.steps_per_year,
        "closing_rule": table.closing_rule,
        "base_year": table.improvement.base_year if table.improvement else None,
        "recipe": built.file.text if built else None,
        "per": built.file.recipe.per if built else None,
    }
