"""Each claim's reserve, the parts it is made of, or the reason it has none."""

from typing import Any

import numpy as np
import pandas as pd

from claimlife.actuarial.contingencies.annuities import TICKS
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.lives import FOREVER, CurveLives
from claimlife.actuarial.contingencies.projection import chunks
from claimlife.analyses.results import Results, Rows
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.analyses.valuation.claim_terms import table_age
from claimlife.analyses.valuation.claims import flags, numbers
from claimlife.analyses.valuation.method import Method, case_reserves

ROWS_AT_ONCE = 491_520


def as_text(names: ByClaim[Any]) -> "pd.Categorical[Any]":
    return pd.Categorical(pd.array(names.values, dtype="str")).take(names.index)


def claim_results(valuation: BasisValuation, method: Method) -> Results:
    claims = valuation.claims

    def rows_of(table: str, is_wanted: Any, labels: dict[str, str], **columns: Any) -> Results:
        labels = {"basis": valuation.basis.name, "method": method.name, **labels}
        columns["claim_id"] = claims["claim_id"].to_numpy()
        for rows in chunks(np.flatnonzero(is_wanted), ROWS_AT_ONCE):
            same = np.zeros(len(rows), dtype=np.int8)
            frame = {name: values[rows] for name, values in columns.items()} | {
                name: pd.Categorical.from_codes(same, pd.Index([text]))
                for name, text in labels.items()
            }
            yield Rows(table, pd.DataFrame(frame, copy=False))

    case_reserve = case_reserves(claims, method.name)
    is_listed = ~method.reasons.isna()
    yield from rows_of(
        "results.unvalued_claims", is_listed, {}, reason=method.reasons, case_reserve=case_reserve
    )
    if method.table is None or not method.benefits:
        return

    first = method.benefits[0]
    tables = method.table.map(
        lambda table: "cox" if isinstance(first.lives, CurveLives) else table.name
    )
    gross, excess = method.projection, valuation.excess(method.name)
    excess = excess if valuation.has_retention else None
    layers = excess and {
        "retained": np.maximum(gross.reserve - excess.reserve, 0),
        "excess": excess.reserve,
        "excess_undiscounted": excess.undiscounted,
    }
    yield from rows_of(
        "results.claim_reserves",
        method.is_valued,
        {},
        is_in_total=np.broadcast_to(valuation.basis.is_in_total(method.name), len(claims)),
        valuation_date=claims["valuation_date"].to_numpy(),
        age=claims["age"].to_numpy(),
        segment=valuation.terms.labels,
        life_table=as_text(tables),
        interest=first.curves.array(lambda curve: np.nan if curve.rate is None else curve.rate),
        rated_age=numbers(claims, "rated_age"),
        annual_amount=method.annual_amount,
        annuity_factor=gross.reserve
        / np.where(method.annual_amount > 0, method.annual_amount, np.nan),
        reserve=gross.reserve,
        undiscounted=gross.undiscounted,
        case_reserve=case_reserve,
        is_benefit_derived=flags(claims, "is_benefit_derived") & (method.name == "pension"),
        is_beyond_table=table_age(claims) >= method.table.array(lambda table: table.last_age) + 1,
        is_out_of_date=flags(claims, "is_out_of_date"),
        is_adjusted=flags(claims, "is_adjusted"),
        **(layers or {}),
    )

    streams = [(benefit, stream) for benefit in method.benefits for stream in benefit.streams]
    main = streams[0][1]
    has_parts = (main.start > 0) | (main.end < FOREVER)
    for _, stream in streams[1:]:
        has_parts |= stream.amount > 0
    for benefit, stream in streams if has_parts.any() else ():
        is_lump = stream.name.startswith("procedure")
        yield from rows_of(
            "results.reserve_parts",
            method.is_valued & has_parts & ((stream.amount > 0) | (stream is main)),
            {"part": stream.name},
            amount=stream.amount / TICKS if is_lump else stream.amount,
            growth=benefit.growth,
            start_years=stream.start,
            end_years=np.where(stream.end < FOREVER, stream.end, np.nan),
            reserve=method.parts[stream.name].reserve,
            undiscounted=method.parts[stream.name].undiscounted,
        )
