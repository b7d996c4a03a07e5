"""Works out which books and claims are one, from the settings, and hands the links to dbt."""

import pandas as pd

from claimlife.analyses.context import Context
from claimlife.analyses.links.books import link_books
from claimlife.analyses.links.claims import link_claims


def stage(context: Context) -> None:
    sources = context.settings.sources
    if ended := [(source.name, pd.Timestamp(source.ended)) for source in sources if source.ended]:
        context.write("raw.ended_sources", pd.DataFrame(ended, columns=["source", "ended"]))
    if any(source.continues or source.renamed_carriers or source.renumbered for source in sources):
        books = link_books(context)
        context.write("raw.book_links", books)
        if len(claims := link_claims(context)):
            context.write("raw.claim_links", claims)
