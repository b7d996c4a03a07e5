"""Which numbers are one claim, by today's settings: the warehouse may be older, or gone."""

from claimlife.analyses import links, plan
from claimlife.analyses.running import Runner
from claimlife.ingest import load_raw
from claimlife.pipeline.erasure.originals import Originals
from claimlife.warehouse.catalog import catalog, create_empty
from claimlife.warehouse.connection import native, writing


def linked_ids(originals: Originals) -> dict[int, int]:
    """For each id of a claim that has had several, the one that it goes by."""
    settings = originals.settings
    if not links.has_links(settings):
        return {}
    with writing(originals.scratch / "links.duckdb", settings.resources) as connection:
        database = native(connection)
        load_raw(database, originals.intake(originals.arrivals), None, in_place=True)
        for table in catalog(settings).values():
            if table.is_source and table.columns and table.schema == "raw":
                create_empty(database, table)
        for analysis in plan.named("book_links", "claim_links"):
            Runner(originals.project, settings, connection).run(analysis)
        return dict(database.execute("select alias_id, claim_id from raw.claim_links").fetchall())
