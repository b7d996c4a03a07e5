"""`claimlife.estimate`."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from claimlife.analyses import plan
from claimlife.analyses.cover.cover_tables import occurrence_keys
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.termination.forecasts import claim_curves
from claimlife.analyses.unpaid.components import COMPONENTS
from claimlife.analyses.unpaid.continuity import check_reserve_changes
from claimlife.analyses.unpaid.liability import Liability
from claimlife.analyses.unpaid.whole import WholeEstimate, whole_estimate
from claimlife.api.arguments import changed_basis
from claimlife.api.served_book import ServedBook, served_book
from claimlife.errors import ClaimlifeError, NotEstimable, suggestion
from claimlife.outputs.names import MEASURES
from claimlife.project import Project
from claimlife.settings import Settings
from claimlife.settings.basis import Assumptions, Basis
from claimlife.warehouse.catalog import declared_tables

_FOR_LIFE_ONLY = Assumptions.model_fields.keys() - {
    *("interest", "yield_curve", "medical_interest", "discount_medical", "retention")
}


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """What `claimlife.estimate` returns. Each frame is as a refresh would store it in `results`."""

    valuation_date: date
    basis: dict[str, Any]
    """Every key of the basis that it is on."""
    by_year: pd.DataFrame
    """As results.unpaid_by_year: a row for each source, injury year and component."""
    claims: pd.DataFrame
    """As results.unpaid_claims. What belongs to no claim, such as the unreported, is not here."""
    payments: pd.DataFrame
    """As results.unpaid_payments: a row for each injury year, component and future year."""
    _remark: str

    @property
    def unpaid(self) -> float:
        """Undiscounted, and gross of excess cover."""
        return self._total("unpaid")

    @property
    def discounted(self) -> float:
        return self._total("discounted")

    @property
    def excess(self) -> float:
        """What excess insurers are expected to pay, undiscounted."""
        return round(self.unpaid - self.retained, 2)

    @property
    def retained(self) -> float:
        """Undiscounted, and net of excess cover."""
        return self._total("retained")

    @property
    def retained_discounted(self) -> float:
        return self._total("retained_discounted")

    @property
    def by_component(self) -> pd.DataFrame:
        sums = self.by_year.groupby("component")[["case_reserve", *MEASURES]].sum()
        return sums.loc[[name for name in COMPONENTS if name in sums.index]].round(2)

    def __repr__(self) -> str:
        net = f", retained={self.retained:,.0f}" if self.retained != self.unpaid else ""
        return (
            f"<Estimate at {self.valuation_date}{self._remark}: unpaid={self.unpaid:,.0f}, "
            f"discounted={self.discounted:,.0f}{net}>"
        )

    def _repr_html_(self) -> str:
        rows = self.by_component.rename(index=COMPONENTS).rename_axis(None)
        rows.loc["Total"] = rows.sum()
        if self.retained == self.unpaid:
            rows = rows.drop(columns=["retained", "retained_discounted"])
        table = rows.rename(columns={"case_reserve": "Case reserves", **MEASURES})
        heading = escape(f"Estimate at {self.valuation_date}{self._remark}")
        return f"<p><b>{heading}</b></p>{table.to_html(float_format='{:,.0f}'.format, border=0)}"

    def _total(self, measure: str) -> float:
        return round(float(self.by_year[measure].sum()), 2)


def estimate(project: str | Path = ".", *, base: str | None = None, **keys: object) -> Estimate:
    """All that is unpaid in the warehouse of the project in that folder. Nothing is written.

    It is on the first [[basis]] of claimlife.toml, or the one named as `base`, changed by any keys
    of a basis: `estimate("demo", interest=0.04)`. A table may also be a `LifeTable`.
    """
    with served_book(Project.at(project)) as served:
        settings = served.inputs.settings
        basis, tables = changed_basis(_named_basis(settings, base), keys)
        if "retention" in keys and (file := settings.valuation.retentions):
            raise ClaimlifeError(
                f"retention would not be used, since {file} gives the retentions. Change that "
                "file, and call estimate again."
            )
        inputs = served.inputs.on_basis(basis).with_tables(tables)
        _require_studies(served, inputs, is_as_set=basis.tables == settings.bases[0].tables)
        check_reserve_changes(inputs)
        whole = whole_estimate(inputs, served.book)
        liability = whole.liability
        _warn_of_idle_keys(liability, keys)
        return Estimate(
            served.book.claims["evaluation_date"].max().date(),
            basis.model_dump(),
            _as_stored("unpaid_by_year", liability.by_year),
            _claims(whole, served.labels),
            _as_stored("unpaid_payments", liability.payments),
            _remark(settings, base, keys),
        )


def _named_basis(settings: Settings, name: str | None) -> Basis:
    bases = {basis.name: basis for basis in settings.bases}
    if name is not None and name not in bases:
        raise ClaimlifeError(f'No [[basis]] is named "{name}". {suggestion(str(name), bases)}')
    return settings.bases[0] if name is None else bases[name]


def _require_studies(served: ServedBook, inputs: Inputs, *, is_as_set: bool) -> None:
    """A refresh holds claims at case for want of a fit, and warns. A trial would not be warned."""
    names = inputs.library.behind(
        dict.fromkeys(n for each in inputs.settings.bases[0].variants for n in each.tables.values())
    )
    kinds = {inputs.origin(name).kind for name in names}
    served.require(study for kind, study in plan.FITTED_BY.items() if kind in kinds)
    if inputs.settings.unpaid.closed_claims == "balcarek":
        served.require(["reopening"])
    for name in () if is_as_set else (name for name in names if inputs.origin(name).is_own):
        try:
            claim_curves(inputs) if name == "cox" else inputs.table(name)
        except NotEstimable:
            raise ClaimlifeError(
                f'The last refresh fitted no table "{name}". Check its name, and see why in '
                "results.notes; or name a standard table."
            ) from None


def _warn_of_idle_keys(liability: Liability, keys: Mapping[str, object]) -> None:
    """A figure that does not move would be taken to show that the assumption does not matter."""
    idle = [key for key in keys if key in _FOR_LIFE_ONLY]
    if idle and not liability.claims["method"].isin(["lifetime", "weighted_lifetime"]).any():
        warnings.warn(
            f"No claim is valued on a life table, so nothing is changed by {', '.join(idle)}. "
            "results.unpaid_sensitivity has the effect of medical trend on every claim.",
            stacklevel=3,
        )


def _claims(whole: WholeEstimate, labels: pd.DataFrame) -> pd.DataFrame:
    """With nullable ids: a join that leaves gaps would round plain ones, as floats."""
    claims = whole.liability.claims.assign(**labels.drop(columns="claim_id"))
    cover = whole.excess and whole.excess.cover
    keys = occurrence_keys(claims["claim_key"], cover.occurrences) if cover else None
    claims["occurrence_key"] = pd.Series(keys, claims.index, dtype="str")
    kinds = {"claim_id": "Int64"} | dict.fromkeys(claims.select_dtypes("category"), "str")
    return _as_stored("unpaid_claims", claims.astype(kinds))


def _as_stored(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    table = next(each for each in declared_tables() if each.full_name == f"results.{name}")
    columns = [column.name for column in table.columns if column.name in frame]
    return frame[columns].sort_values(list(table.key), ignore_index=True)


def _remark(settings: Settings, base: str | None, keys: Mapping[str, object]) -> str:
    stated = {"base": base, **keys} if base else keys
    words = [f"{key}={getattr(value, 'name', value)}" for key, value in stated.items()]
    words += ["made-up claims"] * settings.made_up
    return f" ({', '.join(words)})" if words else ""
