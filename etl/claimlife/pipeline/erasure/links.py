"""Which numbers are one claim, by today's settings: the warehouse may be older, or gone."""

from typing import NoReturn

from claimlife.analyses import links
from claimlife.analyses.context import Context
from claimlife.ingest import load_raw
from claimlife.pipeline.erasure.originals import Originals
from claimlife.warehouse.catalog import catalog, create_empty
from claimlife.warehouse.connection import native, writing


def linked_ids(originals: Originals) -> dict[int, int]:
    """For each id of a claim that has had several, the one that it goes by."""
    settings = originals.settings
    if not any(s.continues or s.renamed_carriers or s.renumbered for s in settings.sources):
        return {}
    with writing(originals.scratch / "links.duckdb", settings.resources) as connection:
        database = native(connection)
        load_raw(database, originals.intake(originals.arrivals), None, in_place=True)
        for table in catalog(settings).values():
            if table.is_source and table.columns and table.schema == "raw":
                create_empty(database, table)
        links.stage(Context(originals.project, settings, connection, _no_side_build))
        return dict(database.execute("select alias_id, claim_id from raw.claim_links").fetchall())


def _no_side_build(**_: object) -> NoReturn:
    raise AssertionError("Linking claims needs no side build.")
