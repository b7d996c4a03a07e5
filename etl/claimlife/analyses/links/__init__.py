"""Works out which books and claims are one, from the settings, and hands the links to dbt."""

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.links.books import link_books
from claimlife.analyses.links.claims import link_claims
from claimlife.analyses.results import Results, Rows
from claimlife.settings import Settings


def stage_books(inputs: Inputs) -> Results:
    sources = inputs.settings.sources
    if ended := [(source.name, pd.Timestamp(source.ended)) for source in sources if source.ended]:
        yield Rows("raw.ended_sources", pd.DataFrame(ended, columns=["source", "ended"]))
    if has_links(inputs.settings):
        yield Rows("raw.book_links", link_books(inputs))


def stage_claims(inputs: Inputs) -> Results:
    if has_links(inputs.settings):
        yield Rows("raw.claim_links", link_claims(inputs))


def has_links(settings: Settings) -> bool:
    return any(
        each.continues or each.renamed_carriers or each.renumbered for each in settings.sources
    )
