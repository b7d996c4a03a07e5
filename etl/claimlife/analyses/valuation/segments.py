"""Which segments of a basis each claim is in."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from claimlife.actuarial.arrays import BoolArray
from claimlife.actuarial.contingencies.by_claim import ByClaim
from claimlife.actuarial.contingencies.lives import distinct
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.links.lineage import carrier_names, holders
from claimlife.analyses.valuation.claims import flags
from claimlife.duck import identifier
from claimlife.settings.basis import Basis, Segment
from claimlife.settings.claim_columns import attribute_column
from claimlife.settings.conditions import FIRST_YEAR, LAST_YEAR, plain
from claimlife.warehouse.connection import offering

_SOURCES = "select distinct source from intermediate.int_books"
_FIXED = ("source", "carrier", "injury_year")
# A claim that has been reported since is read as it was known on the day.
_FACTS = """
    with known_then as (
        select place, {known_then}
        from given
        inner join marts.dim_claims as claims
            on given.claim_id = claims.claim_id and given.day < claims.last_evaluation_date
        inner join intermediate.int_reports as reports
            on given.claim_id = reports.claim_id and reports.evaluation_date <= given.day
        group by place
    )
    select place, {facts}
    from given
    left join marts.dim_claims as claims using (claim_id)
    left join known_then using (place)
"""


def fact_column(key: str) -> str:
    return f"where:{key}"


def keys_of(bases: Iterable[Basis]) -> list[str]:
    """All that their segments choose by."""
    return sorted({key for basis in bases for segment in basis.segments for key in segment.where})


def with_facts(inputs: Inputs, basis: Basis, claims: pd.DataFrame) -> pd.DataFrame:
    """`claims`, with a `fact_column` for all that the segments choose by."""
    keys = [key for key in keys_of([basis]) if fact_column(key) not in claims]
    if not keys:
        return claims
    day = claims["valuation_date" if "valuation_date" in claims else "evaluation_date"]
    given = pd.DataFrame({"claim_id": claims["claim_id"], "day": day})
    with offering(inputs.warehouse.connection, {"given": given.assign(place=range(len(given)))}):
        facts = inputs.read(_query(keys))
    facts = facts.set_index("place").sort_index().set_axis(claims.index)
    facts = as_chosen(facts, flags(claims, "is_survivors"))
    return pd.concat([claims, facts.astype("category").rename(columns=fact_column)], axis=1)


def as_chosen(facts: pd.DataFrame, is_survivors: BoolArray) -> pd.DataFrame:
    """A benefit that has passed to survivors is a death benefit, whatever the file calls it."""
    facts = facts.astype("str")
    if "benefit_type" in facts:
        facts["benefit_type"] = facts["benefit_type"].mask(is_survivors, "death")
    if "sex" in facts:
        facts["sex"] = facts["sex"].fillna("U")
    return facts


def conditions_of(inputs: Inputs, basis: Basis) -> list[Mapping[str, Any]]:
    """Each segment's, in which a source or a carrier also stands for whichever has its claims."""
    stated: list[Mapping[str, Any]] = [segment.where for segment in basis.segments]
    if not {"source", "carrier"}.intersection(keys_of([basis])):
        return stated
    if not (inputs.former_names or any(each.has_links for each in inputs.settings.sources)):
        return stated
    present = set(inputs.warehouse.read_once(_SOURCES)["source"])
    stated = _followed(stated, "source", lambda name: holders(inputs, name, present))
    return _followed(stated, "carrier", lambda name: carrier_names(inputs, name))


def _followed(
    stated: list[Mapping[str, Any]], key: str, other_names: Callable[[str], list[str]]
) -> list[Mapping[str, Any]]:
    """A name that a segment gives is left to that segment."""
    named = {plain(name) for where in stated for name in where.get(key, ())}

    def followed(names: list[str]) -> list[str]:
        others = (each for name in names for each in other_names(name))
        return [*names, *(each for each in others if plain(each) not in named)]

    return [{**where, key: followed(where[key])} if key in where else where for where in stated]


def segments_of(inputs: Inputs, basis: Basis, claims: pd.DataFrame) -> ByClaim[tuple[Segment, ...]]:
    """The segments of the basis that each claim is in. `claims` must have their facts."""
    keys = keys_of([basis])
    if not keys or claims.empty:
        return ByClaim.same((), len(claims))
    facts = {key: claims[fact_column(key)] for key in keys}
    kind, example = distinct(*(pd.factorize(column)[0] + 1 for column in facts.values()))
    values = comparable({key: column.iloc[example] for key, column in facts.items()})
    is_in = np.array([is_chosen(where, values) for where in conditions_of(inputs, basis)])
    mix, first = distinct(*is_in)
    found = (tuple(basis.segments[at] for at in np.flatnonzero(is_in[:, row])) for row in first)
    return ByClaim(tuple(found), mix[kind])


def comparable(facts: Mapping[str, "pd.Series[Any]"]) -> dict[str, NDArray[Any]]:
    """Each as plain text, which is empty for a blank."""
    found = {}
    for key, column in facts.items():
        codes, values = pd.factorize(column)
        found[key] = np.array([*map(plain, values), ""])[codes]
    return found


def is_chosen(where: Mapping[str, Any], facts: Mapping[str, NDArray[Any]]) -> BoolArray:
    """Which claims meet a segment's conditions. `facts` are `comparable`."""
    is_met = []
    for key, wanted in where.items():
        if isinstance(wanted, dict):
            wanted = range(wanted.get("from", FIRST_YEAR), wanted.get("to", LAST_YEAR) + 1)
        is_met.append(np.isin(facts[key], [plain(value) for value in wanted]))
    return np.asarray(np.all(is_met, axis=0))


def _query(keys: list[str]) -> str:
    known_then, facts = ["true as was_earlier"], []
    for key in keys:
        name = identifier(key)
        fact = f"claims.{name}"
        if key not in _FIXED:
            reported = f"reports.{identifier(attribute_column(key))}"
            known_then.append(f"arg_max({reported}, reports.evaluation_date) as {name}")
            fact = f"if(was_earlier, known_then.{name}, {fact})"
        facts.append(f"cast({fact} as varchar) as {name}")
    return _FACTS.format(known_then=", ".join(known_then), facts=", ".join(facts))
