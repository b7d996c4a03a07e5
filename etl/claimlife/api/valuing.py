"""`claimlife.value`."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from claimlife.actuarial.mortality.life_table import LifeTable
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.api.arguments import as_date, changed_basis
from claimlife.api.claim_frames import read_claims, refuse
from claimlife.errors import ClaimlifeError
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.basis import Basis
from claimlife.warehouse.attaching import in_memory


def value(
    frame: pd.DataFrame,
    table: str | Path | LifeTable = "us_2024",
    *,
    valuation_date: date | str | None = None,
    **keys: object,
) -> pd.DataFrame:
    """Each row's pension and medical care for life, as a refresh values them, with no project.

    A row needs `age` or `birth_date`, and `annual_benefit` or `annual_medical`. It may have `sex`,
    and its own value of a term such as `cost_of_living`. `keys` are those of a [[basis]].

    The result is the frame with `unpaid` and `discounted` added, and the parts of each.

    >>> claims = pd.DataFrame({"sex": ["F"], "age": [60], "annual_benefit": [1_000]})
    >>> value(claims, "us_2011")["unpaid"].round(-2).tolist()  # She can expect 24.5 years.
    [24500.0]
    """
    basis, tables = changed_basis(Basis(), {"table": table, **keys})
    if basis.segments:
        raise ClaimlifeError("value takes no segment. Give the terms that differ as columns.")
    settings = Settings.model_validate({"basis": [basis]})
    day = None if valuation_date is None else as_date("valuation_date", valuation_date)
    with in_memory() as connection:
        inputs = Inputs.of(Project(Path.cwd()), settings, connection)
        inputs = inputs.without_fits().with_tables(tables)
        needs_date = any(_table(inputs, name).is_generational for name in basis.tables.values())
        needs_date |= basis.cost_of_living_month is not None
        has_term = basis.term_years is not None
        claims = read_claims(frame, day, needs_date=needs_date, has_term=has_term)
        valuation = BasisValuation.of(inputs, basis, claims)
    for method in valuation.counted:
        for reason in method.reasons.dropna()[:1]:
            is_unvalued = np.asarray(method.reasons == reason)
            refuse(frame, is_unvalued, f"it cannot be valued, since {reason}.")
    ids = {name: "Int64" for name in frame.select_dtypes("int64") if str(name).endswith("_id")}
    return frame.astype(ids).assign(**_amounts(valuation))


def _table(inputs: Inputs, name: str) -> LifeTable:
    if name not in inputs.library.given and inputs.origin(name).is_own:
        raise ClaimlifeError(
            f'The table "{name}" is fitted to a project\'s claims, and value has no project. Use '
            "claimlife.estimate, or pass a LifeTable."
        )
    return inputs.table(name)


def _amounts(valuation: BasisValuation) -> dict[str, np.ndarray]:
    pension, medical = (method.projection for method in valuation.counted)
    whole = pension + medical
    amounts = {"unpaid": whole.undiscounted, "discounted": whole.reserve}
    for name, part in {"pension": pension, "medical": medical}.items():
        amounts |= {name: part.undiscounted, f"{name}_discounted": part.reserve}
    if valuation.has_retention:
        layers = [each for m in valuation.counted if (each := valuation.excess(m.name))]
        amounts["retained"] = whole.undiscounted - sum(each.undiscounted for each in layers)
        amounts["retained_discounted"] = whole.reserve - sum(each.reserve for each in layers)
    return amounts
