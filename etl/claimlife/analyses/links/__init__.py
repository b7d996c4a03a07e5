"""Works out which books and claims are one, from the settings, and hands the links to dbt."""

import pandas as pd

from claimlife.analyses.inputs import Inputs
from claimlife.analyses.links.books import link_books
from claimlife.analyses.links.renumbering import link_claims
from claimlife.analyses.results import Results, Rows
from claimlife.settings import Settings
from claimlife.warehouse.connection import offering

_WITH_LATER = (
    "(select {columns} from raw.{table} union all select {columns} from raw.later_reports)"
)
_ALL_BOOKS = _WITH_LATER.format(table="evaluations", columns="source, carrier")
_ALL_REPORTS = _WITH_LATER.format(
    table="claim_reports",
    columns="claim_id, source, carrier, claim_number, injury_date, evaluation_date",
)


def stage_books(inputs: Inputs) -> Results:
    sources = inputs.settings.sources
    if ended := [(source.name, pd.Timestamp(source.ended)) for source in sources if source.ended]:
        yield Rows("raw.ended_sources", pd.DataFrame(ended, columns=["source", "ended"]))
    if has_links(inputs.settings):
        yield Rows("raw.book_links", link_books(inputs))


def stage_claims(inputs: Inputs) -> Results:
    if has_links(inputs.settings):
        yield Rows("raw.claim_links", link_claims(inputs))
        if inputs.as_of is not None:
            with offering(inputs.warehouse.connection, {"books": link_books(inputs, _ALL_BOOKS)}):
                links = link_claims(inputs, _ALL_REPORTS, "books")
            yield Rows("raw.later_links", links.drop(columns="replaced_date"))


def has_links(settings: Settings) -> bool:
    return any(source.has_links for source in settings.sources)
