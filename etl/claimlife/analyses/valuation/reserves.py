"""Value the open claims on each basis, and keep the valuation."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.analyses.cover.occurrences import with_policy_terms
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results
from claimlife.analyses.valuation import kept_valuations, valuation_notes
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.analyses.valuation.claim_results import claim_results
from claimlife.analyses.valuation.claims import read_claims, valuation_date
from claimlife.analyses.valuation.lifetime_range import range_of
from claimlife.analyses.valuation.totals import totals_of
from claimlife.errors import NotEstimable
from claimlife.progress import detail


def value_claims(inputs: Inputs) -> Results:
    claims, day = read_claims(inputs), valuation_date(inputs)
    if claims.empty and (
        pd.isna(day) or not kept_valuations.kept_files(inputs.history(kept_valuations.FOLDER))
    ):
        raise NotEstimable("No permanent-disability claim is open, so there is nothing to value.")
    reserves: dict[tuple[str, str], FloatArray] = {}
    summaries, covered = [], with_policy_terms(inputs, claims)
    has_medical = np.zeros(len(claims), dtype=bool)
    for basis in inputs.settings.bases:
        detail(f'Valuing claims on basis "{basis.name}"')
        valuation = BasisValuation.of(inputs, basis, covered)
        for method in valuation.methods.values():
            yield from claim_results(valuation, method)
            if method.name != "pension":
                has_medical |= method.is_valued
            if method.benefits:
                reserves[basis.name, method.name] = method.reserves
                summaries.append(kept_valuations.summarise(basis, method))
        yield from totals_of(inputs, valuation, day, reserves)
        yield from range_of(inputs, valuation)
        yield from valuation_notes.warn_of_terms(valuation)
        del valuation, method
    yield from valuation_notes.warn_of_early_payments(claims, has_medical)
    yield from kept_valuations.keep(
        inputs, kept_valuations.Record(day.date(), claims, reserves, summaries)
    )
