"""The whole estimate at one date, as it is kept, booked and rolled forward."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.unpaid.components import MEASURES
from claimlife.analyses.unpaid.liability import Liability
from claimlife.analyses.valuation.claims import valuation_date

NO_CLAIM = -1
"""The claim_id of an amount that belongs to an injury year."""
YEAR = ["source", "injury_year", "component"]

CLAIM_COLUMNS = [
    *("claim_id", "source", "injury_year", "is_open", "component", "method", "paid"),
    *("case_reserve", *MEASURES, "next_year", "excess_paid", "retention_left", "interest_rate"),
]
_NAMES = ["claim_key", "claim_number"]
YEAR_COLUMNS = [*YEAR, "claims", "paid", "case_reserve", *MEASURES]
PAYMENT_COLUMNS = ["injury_year", "component", "future_year", "amount", "retained"]


@dataclass(frozen=True, eq=False)
class DatedEstimate:
    """The frames have the columns listed above, as in results.unpaid_claims and its fellows."""

    day: date
    claims: pd.DataFrame
    by_year: pd.DataFrame
    payments: pd.DataFrame

    @classmethod
    def served(cls, inputs: Inputs) -> "DatedEstimate":
        """Those in the warehouse, where claims also have their keys and numbers."""
        tables = {
            "claims": [*CLAIM_COLUMNS[:1], *_NAMES, *CLAIM_COLUMNS[1:]],
            "by_year": YEAR_COLUMNS,
            "payments": PAYMENT_COLUMNS,
        }
        frames = (
            inputs.read(f"select {', '.join(columns)} from results.unpaid_{name} order by 1, 2, 3")
            for name, columns in tables.items()
        )
        return cls(valuation_date(inputs).date(), *frames)

    @classmethod
    def of(cls, day: date, liability: Liability) -> "DatedEstimate":
        words = dict.fromkeys(("source", "component", "method"), "str")
        claims = liability.claims[CLAIM_COLUMNS].astype(words)
        return cls(
            day, claims, liability.by_year[YEAR_COLUMNS], liability.payments[PAYMENT_COLUMNS]
        )

    @property
    def totals(self) -> dict[str, float]:
        sums = self.by_year[["paid", "case_reserve", *MEASURES]].sum()
        return {str(name): round(float(amount), 2) for name, amount in sums.items()}

    @cached_property
    def of_years(self) -> pd.DataFrame:
        """What `by_year` has beyond the claims: its own components, and any erased claim."""
        listed = self.claims.groupby(YEAR, observed=True)[MEASURES].sum().reset_index()
        both = pd.concat([self.by_year[[*YEAR, *MEASURES]], negated(listed)])
        both = both.astype({"source": str, "injury_year": int, "component": str})
        rest = both.groupby(YEAR, as_index=False)[MEASURES].sum().round(4)
        return moving(rest).assign(claim_id=NO_CLAIM).reset_index(drop=True)

    def under_present_ids(self, links: pd.DataFrame) -> "DatedEstimate":
        """`links` gives the claim_id of each alias_id. A claim that was held twice has two rows."""
        ids = self.claims["claim_id"].to_numpy(copy=True)
        place = pd.Index(links["alias_id"]).get_indexer(pd.Index(ids))
        ids[place >= 0] = links["claim_id"].to_numpy()[place[place >= 0]]
        return replace(self, claims=self.claims.assign(claim_id=ids))


def negated(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(**{measure: -rows[measure] for measure in MEASURES})


def moving(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that are not nothing in every measure."""
    return rows[(rows[MEASURES].abs() > 0.00005).any(axis="columns")]
