"""Value the open claims on each basis, and keep the valuation."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.analyses.cover.occurrences import with_policy_terms
from claimlife.analyses.inputs import Inputs
from claimlife.analyses.results import Results, Unsupported
from claimlife.analyses.valuation import history, notes
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.analyses.valuation.claim_results import claim_results
from claimlife.analyses.valuation.claims import read_claims, valuation_date
from claimlife.analyses.valuation.ranges import range_of
from claimlife.analyses.valuation.totals import totals_of
from claimlife.progress import detail


def value_claims(inputs: Inputs) -> Results:
    claims, day = read_claims(inputs), valuation_date(inputs)
    if claims.empty and (pd.isna(day) or not history.kept_files(inputs.history(history.FOLDER))):
        raise Unsupported("No permanent-disability claim is open, so there is nothing to value.")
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
                summaries.append(history.summarise(basis, method))
        yield from totals_of(inputs, valuation, day, reserves)
        yield from range_of(inputs, valuation)
        yield from notes.warn_of_terms(valuation)
        del valuation, method
    yield from notes.warn_of_early_payments(claims, has_medical)
    yield from history.keep(inputs, history.Record(day.date(), claims, reserves, summaries))
