"""A basis's totals, its cash flows and the difference between its medical methods."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.actuarial.contingencies.annuities import YEARS
from claimlife.actuarial.excess.single_claim import excess_at_expected_lifetime
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.analyses.valuation.claim_terms import interest_of
from claimlife.analyses.valuation.method import Method, case_reserves

Reserves = Mapping[tuple[str, str], FloatArray]


def totals_of(
    inputs: Inputs, valuation: BasisValuation, day: pd.Timestamp, reserves: Reserves
) -> Results:
    """The tables of one basis's totals.

    `reserves` holds each claim's reserve by basis and method, for the bases so far.
    """
    basis = valuation.basis
    for method in valuation.methods.values():
        if method.benefits:
            labels = {"basis": basis.name, "method": method.name}
            counts = basis.is_in_total(method.name)
            row = _method_total(valuation, method) | _difference(basis.name, method.name, reserves)
            yield Rows(
                "results.reserve_totals", pd.DataFrame([labels | row]).assign(is_in_total=counts)
            )
            flows = _cash_flows(valuation, method)
            yield Rows("results.cash_flows", flows.assign(**labels, is_in_total=counts))
    described = {
        "basis": basis.name,
        "basis_order": inputs.settings.bases.index(basis) + 1,
        "valuation_date": day,
        "life_table": str(basis.table),
        "interest": interest_of(inputs, basis).rate,
        "medical_method": basis.medical_method,
        "assumptions": basis.model_dump_json(exclude_none=True),
    }
    yield Rows("results.basis_totals", pd.DataFrame([described | _basis_total(valuation)]))
    if split := _medical_difference(valuation):
        yield Rows("results.medical_differences", pd.DataFrame([split]).assign(basis=basis.name))


def _method_total(valuation: BasisValuation, method: Method) -> dict[str, object]:
    gross, excess = method.projection, valuation.excess(method.name)
    amount, reserve = method.annual_amount.sum(), gross.reserve.sum()
    row: dict[str, object] = {
        "claims": method.is_valued.sum(),
        "unvalued_claims": (~method.reasons.isna()).sum(),
        "annual_amount": amount,
        "annuity_factor": reserve / amount if amount else np.nan,
        "reserve": reserve,
        "undiscounted": gross.undiscounted.sum(),
    }
    if excess:
        row |= {"retained": reserve - excess.reserve.sum(), "excess": excess.reserve.sum()}
    case = case_reserves(valuation.claims, method.name)
    has_case = method.is_valued & ~np.isnan(case)
    if has_case.any():
        held = case[has_case].sum()
        row |= {
            "case_reserve": held,
            "case_difference": gross.reserve[has_case].sum() - held,
            "case_difference_undiscounted": gross.undiscounted[has_case].sum() - held,
        }
    return row


def _difference(basis: str, method: str, reserves: Reserves) -> dict[str, object]:
    first = next(name for name, valued in reserves if valued == method)
    change = reserves[basis, method] - reserves[first, method]
    in_both = ~np.isnan(change)
    if first == basis or not in_both.any():
        return {}
    difference, base = change[in_both].sum(), reserves[first, method][in_both].sum()
    share = difference / base if base else np.nan
    return {"compared_with": first, "difference": difference, "difference_share": share}


def _cash_flows(valuation: BasisValuation, method: Method) -> pd.DataFrame:
    gross, excess = method.projection.flows, valuation.excess(method.name)
    layers = {"": gross}
    if excess:
        layers |= {"retained_": gross - excess.flows, "excess_": excess.flows}
    flows = pd.DataFrame({"future_year": np.arange(1, YEARS + 1)})
    for prefix, (discounted, undiscounted) in layers.items():
        flows[f"{prefix}discounted"], flows[f"{prefix}undiscounted"] = discounted, undiscounted
    return flows.head(np.flatnonzero(gross[1] > 1e-6).max(initial=0) + 1)


def _basis_total(valuation: BasisValuation) -> dict[str, object]:
    if not valuation.has_total:
        return {"claims": 0}
    counted = valuation.counted
    pension, medical = (m.projection.reserve.sum() if m.benefits else np.nan for m in counted)
    above = [excess for m in counted if (excess := valuation.excess(m.name))]
    reserve, excess_reserve = np.nansum([pension, medical]), sum(e.reserve.sum() for e in above)
    return {
        "claims": valuation.is_valued.sum(),
        "pension": pension,
        "medical": medical,
        "reserve": reserve,
        "undiscounted": sum(m.projection.undiscounted.sum() for m in counted),
        "retained": reserve - excess_reserve,
        "excess": excess_reserve,
        "excess_undiscounted": sum(e.undiscounted.sum() for e in above),
        "excess_at_expected_lifetime": excess_at_expected_lifetime(
            [m.benefits[0] for m in counted if m.benefits], valuation.unspent, valuation.room
        ),
    }


def _medical_difference(valuation: BasisValuation) -> dict[str, float] | None:
    formula, projected = (valuation.methods[f"medical_{way}"] for way in ("formula", "projected"))
    in_both = formula.is_valued & projected.is_valued
    if not in_both.any():
        return None
    start = formula.projection.reserve[in_both].sum()
    # Bringing past payments up to date is trend, so survival is measured on the formula's amount.
    amount = projected.annual_amount
    lag = 1 - formula.annual_amount / np.where(amount > 0, amount, 1)
    level = (projected.projection.untrended - lag * projected.parts["care"].untrended)[
        in_both
    ].sum()
    trended = projected.projection.undiscounted[in_both].sum()
    discounted = projected.projection.reserve[in_both].sum()
    return {
        "claims": in_both.sum(),
        "medical_formula": start,
        "survival": level - start,
        "trend": trended - level,
        "discount": discounted - trended,
        "medical_projected": discounted,
    }
