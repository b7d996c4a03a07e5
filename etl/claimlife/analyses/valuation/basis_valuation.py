"""The claims valued on one basis: every method, and the retention's split of those that count."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import BoolArray, FloatArray
from claimlife.actuarial.contingencies.projection import BenefitStreams, Projection
from claimlife.actuarial.excess.single_claim import project_excess
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.valuation.claim_terms import Terms
from claimlife.analyses.valuation.claims import numbers, term
from claimlife.analyses.valuation.medical import medical_formula, medical_projected
from claimlife.analyses.valuation.method import Method
from claimlife.analyses.valuation.pensions import pension
from claimlife.settings.basis import Basis

METHODS: dict[str, Callable[[Inputs, Basis, pd.DataFrame], Method]] = {
    "pension": pension,
    "medical_formula": medical_formula,
    "medical_projected": medical_projected,
}


@dataclass(frozen=True, eq=False)
class BasisValuation:
    basis: Basis
    claims: pd.DataFrame
    methods: dict[str, Method]
    terms: Terms

    @classmethod
    def of(cls, inputs: Inputs, basis: Basis, claims: pd.DataFrame) -> "BasisValuation":
        terms = Terms.of(inputs, basis, claims)
        methods = {name: build(inputs, basis, terms.claims) for name, build in METHODS.items()}
        return cls(basis, terms.claims, methods, terms)

    @property
    def counted(self) -> list[Method]:
        """The methods in the total."""
        return [self.methods["pension"], self.methods[self.basis.medical_method]]

    @property
    def benefits(self) -> list[BenefitStreams]:
        return [benefit for method in self.counted for benefit in method.benefits]

    @property
    def is_valued(self) -> BoolArray:
        return self.counted[0].is_valued | self.counted[1].is_valued

    @property
    def has_total(self) -> bool:
        """False if a total would be nothing, or would lack a whole method for want of a table."""
        is_short = any(m.table is None and not m.reasons.isna().all() for m in self.counted)
        return bool(self.is_valued.any()) and not is_short

    @cached_property
    def unspent(self) -> FloatArray:
        """What each claim has yet to pay before its retention is spent; infinite if it has none."""
        left = term(self.claims, self.basis, "retention") - numbers(self.claims, "total_paid", 0.0)
        return np.where(self.is_valued & ~np.isnan(left), np.maximum(left, 0), np.inf)

    @cached_property
    def room(self) -> FloatArray:
        """What the excess insurer may still pay on each claim; infinite if there is no limit."""
        past = numbers(self.claims, "total_paid", 0.0) - term(self.claims, self.basis, "retention")
        return np.maximum(numbers(self.claims, "cover_limit", np.inf) - np.fmax(past, 0), 0)

    @property
    def has_retention(self) -> bool:
        return bool(np.isfinite(self.unspent).any())

    @cached_property
    def _excess(self) -> dict[str, Projection]:
        parts = iter(project_excess(self.benefits, self.unspent, self.room))
        nothing = Projection.empty(len(self.claims))
        return {m.name: sum((next(parts) for _ in m.benefits), nothing) for m in self.counted}

    def excess(self, method: str) -> Projection | None:
        """None for the method outside the total, since it does not erode the retention."""
        if not self.has_retention:
            return Projection.empty(len(self.claims))
        return self._excess.get(method)
