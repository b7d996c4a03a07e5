"""The actuary's own methods and amounts, matched to claims and kept with their reasons."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.links.lineage import holders
from claimlife.analyses.valuation.side_files import KEY, named_claims
from claimlife.errors import ClaimlifeError, suggestion
from claimlife.settings.unpaid import Override

_COLUMNS = [
    *("position", "applies_to", "claim_id", "source", "injury_year", "method", "unpaid"),
    *("valuation_date", "is_applied", "claims", "change", "reason"),
]


@dataclass(frozen=True, eq=False)
class Matched:
    position: int
    override: Override
    covers: BoolArray
    is_applied: bool

    @property
    def is_for_claim(self) -> bool:
        return self.override.claim_number is not None

    @property
    def scope(self) -> str:
        given = self.override
        parts = [
            given.claim_number and f"claim {given.claim_number}",
            given.injury_year and f"injury year {given.injury_year}",
            given.source and f'source "{given.source}"',
        ]
        return " of ".join(str(part) for part in parts if part) or "the whole book"

    def refusal(self, message: str) -> ClaimlifeError:
        return _refusal(self.position, message)


def match_overrides(inputs: Inputs, claims: pd.DataFrame, *, is_past: bool) -> list[Matched]:
    """Broadest first, so that the narrower has the last word.

    A past valuation takes only the standing choices of method for more than one claim: the rest
    were made with hindsight.
    """
    day = claims["evaluation_date"].max().date()
    matched: dict[tuple[object, ...], Matched] = {}
    for position, given in enumerate(inputs.settings.overrides, 1):
        if is_past and (given.claim_number or given.valuation_date):
            continue
        is_applied = given.valuation_date in (None, day)
        sources = _sources(inputs, claims, position, given)
        if len(sources) == 1:
            given = given.model_copy(update={"source": sources[0]})
        covers = _covered(inputs, claims, position, given, sources, is_applied and not is_past)
        this = Matched(position, given, covers, is_applied)
        target = np.flatnonzero(covers).tobytes() if covers.any() else position
        key = (target, *_breadth(given), given.method is None, given.valuation_date)
        if (rival := matched.setdefault(key, this)) is not this:
            raise this.refusal(f"number {rival.position} is for {this.scope} too. Keep one.")
    return sorted(matched.values(), key=lambda each: _breadth(each.override))


def list_overrides(
    claims: pd.DataFrame, matched: list[Matched], changes: dict[int, float]
) -> pd.DataFrame:
    """The rows of results.unpaid_overrides."""
    rows = [
        {
            **each.override.model_dump(exclude={"claim_number", "carrier"}),
            **_named_claim(claims, each),
            "position": each.position,
            "applies_to": each.scope,
            "is_applied": each.is_applied,
            "claims": int(each.covers.sum()),
            "change": changes.get(each.position),
        }
        for each in matched
    ]
    # Beside a blank, even `convert_dtypes` takes the ids through a float, which rounds them.
    ids = pd.array([row["claim_id"] for row in rows], dtype="Int64")
    return pd.DataFrame(rows, columns=_COLUMNS, dtype=object).convert_dtypes().assign(claim_id=ids)


def _named_claim(claims: pd.DataFrame, each: Matched) -> dict[Hashable, object]:
    if not (each.is_for_claim and each.covers.any()):
        return {"claim_id": None}
    return claims.loc[each.covers, ["claim_id", "source", "injury_year"]].to_dict("records")[0]


def _breadth(given: Override) -> tuple[bool, ...]:
    named = (given.claim_number, given.injury_year, given.source, given.valuation_date)
    return tuple(name is not None for name in named)


def _sources(inputs: Inputs, claims: pd.DataFrame, position: int, given: Override) -> list[str]:
    """Those that have the claims of the one it names. Beside a claim, that only tells which."""
    known = [source.name for source in inputs.settings.sources]
    if given.source and given.source not in (*known, *inputs.former_names):
        hint = suggestion(given.source, known)
        raise _refusal(position, f'no source is named "{given.source}". {hint}')
    if given.claim_number or not given.source:
        return []
    return holders(inputs, given.source, set(claims["source"].unique()))


def _covered(
    inputs: Inputs,
    claims: pd.DataFrame,
    position: int,
    given: Override,
    sources: list[str],
    must_exist: bool,
) -> BoolArray:
    covers = np.ones(len(claims), dtype=bool)
    if given.claim_number:
        key = pd.DataFrame([[given.claim_number.strip(), given.carrier, given.source]], columns=KEY)
        if len(named := named_claims(inputs, key.astype("str").assign(line=position))) > 1:
            problem = f'several claims are numbered "{given.claim_number}".'
            raise _refusal(position, f"{problem} Add its source or carrier.")
        covers &= claims["claim_id"].isin(named["claim_id"]).to_numpy()
    elif sources:
        covers &= claims["source"].isin(sources).to_numpy()
    if given.injury_year:
        covers &= (claims["injury_year"] == given.injury_year).to_numpy()
    # As of an earlier date, a claim or a year may rightly be unknown.
    if must_exist and inputs.as_of is None and not covers.any():
        scope = Matched(position, given, covers, True).scope
        raise _refusal(position, f"the files have nothing for {scope}. Correct it, or remove it.")
    return covers


def _refusal(position: int, message: str) -> ClaimlifeError:
    return ClaimlifeError(f"claimlife.toml, [[override]] number {position}: {message}")
