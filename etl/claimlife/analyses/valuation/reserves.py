"""Value the open claims on each basis, write the results, and keep the valuation."""

import numpy as np
import pandas as pd

from claimlife.actuarial.arrays import FloatArray
from claimlife.analyses.context import Context, Unsupported
from claimlife.analyses.valuation import history, notes
from claimlife.analyses.valuation.basis_valuation import BasisValuation
from claimlife.analyses.valuation.claim_results import write_claim_results
from claimlife.analyses.valuation.claims import read_claims, valuation_date
from claimlife.analyses.valuation.ranges import write_range
from claimlife.analyses.valuation.totals import write_totals
from claimlife.progress import detail


def value_claims(context: Context) -> None:
    claims, day = read_claims(context), valuation_date(context)
    if claims.empty and (pd.isna(day) or not history.kept_files(context.project)):
        raise Unsupported("No permanent-disability claim is open, so there is nothing to value.")
    reserves: dict[tuple[str, str], FloatArray] = {}
    summaries = []
    has_medical = np.zeros(len(claims), dtype=bool)
    for basis in context.settings.bases:
        detail(f'Valuing claims on basis "{basis.name}"')
        valuation = BasisValuation.of(context, basis, claims)
        for method in valuation.methods.values():
            write_claim_results(context, valuation, method)
            if method.name != "pension":
                has_medical |= method.is_valued
            if method.benefits:
                reserves[basis.name, method.name] = method.reserves
                summaries.append(history.summarise(basis, method))
        write_totals(context, valuation, day, reserves)
        write_range(context, valuation)
        notes.warn_of_terms(context, valuation)
        del valuation, method
    notes.state_findings(context)
    notes.warn_of_defaults(context)
    notes.warn_of_gaps(context)
    notes.warn_of_weak_inputs(context, claims, has_medical)
    history.keep(context, history.Record(day.date(), claims, reserves, summaries))
